"""What commitment and ramping share: the output above the minimum, and the block before."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.model.window import Window
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear


def unit_power(system: System, blocks: Blocks) -> np.ndarray:
    """What one unit has available. A bid has its demand profile."""
    elements = blocks.elements
    names = np.where(elements["type"] == "consumer", elements["demand_profile"], elements["availability_profile"])
    return system.mean(blocks, "availability_profile", 1.0, names) * blocks["capacity"]


def above_minimum(system: System, blocks: Blocks, on: Linear) -> Linear:
    return system.load(blocks, OUT) - on * (unit_power(system, blocks) * blocks["min_operating_point"])


def shortest_blocks(system: System, blocks: Blocks) -> np.ndarray:
    """In timesteps: of any flow out of the asset, in the block's representative period."""
    flows, _ = system.flows(np.isin(system.asset_at[OUT], blocks.elements.rows))
    shortest = np.full((len(blocks.elements), len(system.timesteps.numbers)), np.inf)
    owners = np.searchsorted(blocks.elements.rows, system.inputs.referenced("flows", OUT)[flows.rows])
    np.minimum.at(shortest, (owners, system.span(flows)), flows.end - flows.start)
    return np.asarray(shortest[blocks.element, system.span(blocks)])


@cached
def ramping(system: System) -> tuple[Blocks, Linear, Linear]:
    """The blocks of the assets that ramp, the output above the minimum, and the units that are on."""
    has_ramps = system.asset("ramping") & ((system.asset("unit_commitment") != "3var") | system.is_physical)
    assets = system.assets(where=has_ramps & system.has_flows(OUT))
    is_committed = system.is_committed[assets.rows]
    numbers = np.where(is_committed, system.fine(assets, OUT, own=True).numbers, system.fine(assets, OUT).numbers)
    blocks = Blocks(assets, system.partitions, numbers)
    committed = Blocks(assets.chosen(is_committed), system.partitions, numbers[is_committed])
    rows = np.flatnonzero(is_committed[blocks.element])
    on = system.during(committed, "units_on").summed(len(blocks), rows, np.arange(len(rows)))
    return blocks, above_minimum(system, blocks, on), on


def in_block_before(
    system: System, blocks: Blocks, amounts: Linear, before_window: Callable[[Window], np.ndarray]
) -> tuple[Linear, np.ndarray]:
    """Also where there is such a block: not at the start of a period, unless a window continues an earlier one."""
    earlier = amounts[blocks.previous]
    if not system.window or system.window.is_first:
        return earlier, ~blocks.is_first
    given = np.where(blocks.is_first, before_window(system.window)[blocks.rows], 0.0)
    return earlier * (~blocks.is_first).astype(float) + given, np.ones(len(blocks), dtype=bool)
