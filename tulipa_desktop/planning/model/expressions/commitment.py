"""What commitment and ramping share: the output above the minimum, and the block before."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import minimum_share
from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.model.window import Window
from tulipa_desktop.planning.tables.commitment import OF_STARTS, SWITCH_RAMPS
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear

_HOUR_TOLERANCE = 1e-6


def unit_power(system: System, blocks: Blocks) -> np.ndarray:
    """What one unit has available. A bid has its demand profile."""
    elements = blocks.elements
    names = np.where(elements["type"] == "consumer", elements["demand_profile"], elements["availability_profile"])
    return system.mean(blocks, "availability_profile", 1.0, names) * blocks["capacity"]


def unit_minimum(system: System, blocks: Blocks) -> np.ndarray:
    """The MW that one unit puts out at least."""
    is_varying, constant = (
        blocks["min_output_profile"] != "",
        unit_power(system, blocks) * blocks["min_operating_point"],
    )
    return np.where(is_varying, minimum_share(system, blocks) * blocks["capacity"], constant)


def above_minimum(system: System, blocks: Blocks, on: Linear) -> Linear:
    return system.load(blocks, OUT) - on * unit_minimum(system, blocks)


@cached
def ramps_whole_output(system: System) -> np.ndarray:
    """For each asset: whether its ramps tell starts and stops apart. Others ramp the output above the minimum."""
    is_given = [np.isfinite(system.asset(name)) for name in (*SWITCH_RAMPS, "initial_output")]
    is_needed = np.any([*is_given, system.asset("min_output_profile") != ""], axis=0)
    return np.asarray(is_needed & system.asset("ramping") & system.is_committed & (system.asset("type") != "consumer"))


@cached
def counts_starts(system: System) -> np.ndarray:
    """For each asset."""
    is_needed = np.any([system.asset(name) > 0 for name in OF_STARTS], axis=0) | ramps_whole_output(system)
    return np.asarray((system.asset("unit_commitment") == "3var") | (is_needed & system.is_committed))


def output_before(blocks: Blocks) -> np.ndarray:
    """MW before each block's representative period, or NaN."""
    return np.where(blocks["initial_units_on"] == 0, 0.0, blocks["initial_output"])


def held_by_minimum_time(system: System, way: Literal["up", "down"]) -> Linear:
    """On the blocks of the starts: the units that must still be on, or off, after a switch or from the state before."""
    blocks, timesteps = system.blocks_of("start_up"), system.timesteps
    least = blocks[f"min_{way}_time"] - _HOUR_TOLERANCE
    elapsed, entries = timesteps.elapsed(blocks.start, system.span(blocks)), np.arange(len(blocks))
    # One clock runs through all blocks, with a gap before each period that no minimum time bridges.
    clock = np.cumsum(blocks.is_first) * 2 * (timesteps.span_hours.max() + 1) + elapsed
    since = np.searchsorted(clock, clock - np.minimum(least, elapsed + 0.5), side="right")
    recent = system.each("start_up" if way == "up" else "shut_down").sums_back(
        entries, np.maximum(entries + 1 - since, 0)
    )
    if system.window and not system.window.is_first:
        return recent + system.window.held[way][blocks.rows, blocks.start]
    on, size = blocks["initial_units_on"], np.where(blocks["capacity"] > 0, blocks["capacity"], np.inf)
    units = on if way == "up" else np.maximum(system.power_fleet.existing(system.year)[blocks.rows] / size - on, 0)
    return recent + np.nan_to_num(units) * (blocks["initial_hours"] + elapsed < least)


def shortest_blocks(system: System, blocks: Blocks) -> np.ndarray:
    """In timesteps: of any flow out of the asset, in the block's representative period."""
    flows, _ = system.flows(np.isin(system.asset_at[OUT], blocks.elements.rows))
    shortest = np.full((len(blocks.elements), len(system.timesteps.numbers)), np.inf)
    owners = np.searchsorted(blocks.elements.rows, system.inputs.referenced("flows", OUT)[flows.rows])
    np.minimum.at(shortest, (owners, system.span(flows)), flows.end - flows.start)
    return np.asarray(shortest[blocks.element, system.span(blocks)])


@cached
def ramping(system: System) -> tuple[Blocks, Linear, Linear]:
    """The blocks of the assets that ramp, the output that ramps, and the units that are on."""
    has_ramps = system.asset("ramping") & ((system.asset("unit_commitment") != "3var") | system.is_physical)
    assets = system.assets(where=has_ramps & system.has_flows(OUT))
    is_committed = system.is_committed[assets.rows]
    numbers = np.where(is_committed, system.fine(assets, OUT, own=True).numbers, system.fine(assets, OUT).numbers)
    blocks = Blocks(assets, system.partitions, numbers)
    committed = Blocks(assets.chosen(is_committed), system.partitions, numbers[is_committed])
    rows = np.flatnonzero(is_committed[blocks.element])
    on = system.during(committed, "units_on").summed(len(blocks), rows, np.arange(len(rows)))
    return blocks, above_minimum(system, blocks, on * (1.0 - ramps_whole_output(system)[blocks.rows])), on


def in_block_before(
    system: System, blocks: Blocks, amounts: Linear, initial: np.ndarray, before_window: Callable[[Window], np.ndarray]
) -> tuple[Linear, np.ndarray]:
    """Also where there is such a block: at the start of a period, only with an `initial` amount or a window before."""
    if system.window and not system.window.is_first:
        initial = before_window(system.window)[blocks.rows]
    is_given = blocks.is_first & np.isfinite(initial)
    return amounts[blocks.previous] * (1.0 - is_given) + np.where(is_given, initial, 0.0), is_given | ~blocks.is_first
