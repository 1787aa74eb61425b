"""How fast output may change, within a representative period."""

import numpy as np

from tulipa_desktop.planning.model.constraints.commitment import above_minimum, unit_power
from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _shortest_blocks(system: System, blocks: Blocks) -> np.ndarray:
    """In timesteps: of any flow out of the asset, in the block's representative period."""
    flows, _ = system.flows(np.isin(system.asset_at[OUT], blocks.elements.rows))
    shortest = np.full((len(blocks.elements), len(system.timesteps.numbers)), np.inf)
    owners = np.searchsorted(blocks.elements.rows, system.inputs.referenced("flows", OUT)[flows.rows])
    np.minimum.at(shortest, (owners, system.span(flows)), flows.end - flows.start)
    return np.asarray(shortest[blocks.element, system.span(blocks)])


def _ramps(system: System) -> tuple[Blocks, Linear, Linear, np.ndarray]:
    """The change since the block before, the units that are on, and what a ramp of 1 allows for each."""
    method = system.asset("unit_commitment")
    assets = system.assets(where=system.asset("ramping") & (method != "3var") & system.has_flows(OUT))
    is_committed = system.is_committed[assets.rows]
    numbers = np.where(is_committed, system.fine(assets, OUT, own=True).numbers, system.fine(assets, OUT).numbers)
    blocks = Blocks(assets, system.partitions, numbers)
    committed = Blocks(assets.chosen(is_committed), system.partitions, numbers[is_committed])
    rows = np.flatnonzero(is_committed[blocks.element])
    on = system.during(committed, "units_on").summed(len(blocks), rows, np.arange(len(rows)))
    above, reach = above_minimum(system, blocks, on), unit_power(system, blocks) * _shortest_blocks(system, blocks)
    return blocks, above - above[blocks.previous], on + 1.0 * ~is_committed[blocks.element], reach


@family()
def ramp_up(system: System) -> Rows:
    """Output above the minimum rises by at most the ramp of the units that are on; without commitment, of one unit."""
    blocks, change, units, reach = _ramps(system)
    return Rows(blocks, change.at_most(units * (reach * blocks["max_ramp_up"])), where=~blocks.is_first)


@family()
def ramp_down(system: System) -> Rows:
    """It falls by at most the ramp of the units that were on; without commitment, of one unit."""
    blocks, change, units, reach = _ramps(system)
    return Rows(
        blocks, change.at_least(units[blocks.previous] * (-reach * blocks["max_ramp_down"])), where=~blocks.is_first
    )
