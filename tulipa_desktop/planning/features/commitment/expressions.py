"""What commitment and ramping share: the output above the minimum, and the block before."""

from __future__ import annotations

from typing import Literal

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import OF_STARTS, SWITCH_RAMPS
from tulipa_desktop.planning.features.commitment.units import UNIT_TOLERANCE, existing_units, has_smaller_unit
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.model.expressions.capacity import installed_capacity, minimum_share
from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear

Way = Literal["up", "down"]
SWITCHES = {"up": "start_up", "down": "shut_down"}
_HOUR_TOLERANCE = 1e-6


def unit_power(system: System, blocks: Blocks) -> np.ndarray:
    """What one unit has available. A bid has its demand profile."""
    elements = blocks.elements
    names = np.where(elements["type"] == "consumer", elements["demand_profile"], elements["availability_profile"])
    return system.mean(blocks, "availability_profile", 1.0, names) * blocks["capacity"]


def unit_minimum(system: System, blocks: Blocks) -> np.ndarray:
    """The MW that one unit puts out at least."""
    constant = unit_power(system, blocks) * blocks["min_operating_point"]
    return np.where(blocks["min_output_profile"] != "", minimum_share(system, blocks) * blocks["capacity"], constant)


def units_on_during(system: System, blocks: Blocks) -> Linear:
    """None of an asset without commitment."""
    committed = blocks.chosen(system.is_committed[blocks.elements.rows])
    rows = np.flatnonzero(system.is_committed[blocks.rows])
    return system.during(committed, "units_on").summed(len(blocks), rows, np.arange(len(rows)))


def above_minimum(system: System, blocks: Blocks, on: Linear) -> Linear:
    return system.rated_power(blocks, OUT) - on * unit_minimum(system, blocks)


@cached
def ramps_whole_output(system: System) -> np.ndarray:
    """For each asset: whether its ramps tell starts and stops apart. Others ramp the output above the minimum."""
    is_given = [np.isfinite(system.asset(name)) for name in (*SWITCH_RAMPS, "initial_output")]
    is_needed = np.any([*is_given, system.asset("min_output_profile") != ""], axis=0)
    return is_needed & system.asset("ramping") & system.is_committed & (system.asset("type") != "consumer")


@cached
def counts_starts(system: System) -> np.ndarray:
    """For each asset."""
    is_needed = np.any([system.asset(name) > 0 for name in OF_STARTS], axis=0) | ramps_whole_output(system)
    return (system.asset("unit_commitment") == "3var") | (is_needed & system.is_committed)


def output_before(system: System, blocks: Blocks) -> np.ndarray:
    """MW before each block's representative period or window, or NaN."""
    if system.window and not system.window.is_first:
        return system.window.output_before[blocks.rows]
    return np.where(blocks["initial_units_on"] == 0, 0.0, blocks["initial_output"])


def unit_count(system: System, blocks: Blocks) -> Linear:
    """The units that stand. A smaller one counts with its share of the unit size."""
    size = blocks["capacity"]
    units = installed_capacity(system)[blocks.rows] * np.divide(1.0, size, out=np.zeros(len(size)), where=size > 0)
    whole = units.constant.round()
    is_whole = np.isclose(units.constant, whole, rtol=0, atol=UNIT_TOLERANCE if system.is_physical else 1e-9)
    return Linear(units.matrix, np.where(is_whole, whole, units.constant))


def units_on_before(system: System, blocks: Blocks) -> np.ndarray:
    """Just before each block's representative period or window, or NaN. A smaller unit is the last to be on."""
    if system.window and not system.window.is_first:
        return system.window.units_on_before[blocks.rows]
    on = blocks["initial_units_on"]
    if not np.isfinite(on).any():
        return on
    existing = existing_units(system.years, system.year)[blocks.rows]
    is_all = has_smaller_unit(system.years, system.year)[blocks.rows] & (on == np.ceil(existing))
    return np.where(is_all, existing, on)


def wraps_round(system: System, blocks: Blocks) -> np.ndarray:
    """For each block: whether its period follows itself, as no state before it is given."""
    if not system.is_physical or system.inputs.is_on(ROLLING):
        return np.zeros(len(blocks), dtype=bool)
    is_open = np.isnan(blocks["initial_units_on"]) & np.isnan(blocks["initial_output"])
    return system.periods.repeats[system.span(blocks)] & is_open


def recent_switches(system: System, blocks: Blocks, switches: Linear, way: Way) -> Linear:
    """For each block, the sum of these starts or stops within the minimum time up to it."""
    timesteps, span, entries = system.timesteps, system.span(blocks), np.arange(len(blocks))
    least, length = blocks[f"min_{way}_time"] - _HOUR_TOLERANCE, timesteps.span_hours[span]
    wraps = wraps_round(system, blocks) & (least > 0)
    rounds = np.where(wraps, least // length, 0)
    least, elapsed = least - rounds * length, timesteps.elapsed(blocks.start, span)
    # One clock runs through all blocks, with a gap before each period that no minimum time bridges.
    stretch = np.cumsum(blocks.is_first) - 1
    clock = stretch * 2 * (timesteps.span_hours.max() + 1) + elapsed
    since = np.searchsorted(clock, clock - np.minimum(least, elapsed + 0.5), side="right")
    recent = switches.sums_back(entries, np.maximum(entries + 1 - since, 0))
    if not wraps.any():
        return recent
    first, last = np.flatnonzero(blocks.is_first)[stretch], np.flatnonzero(blocks.is_last)[stretch]
    since = np.searchsorted(clock, clock + length - least, side="right")
    recent += switches.sums_back(last, np.where(wraps, np.maximum(last + 1 - since, 0), 0))
    return recent + switches.sums_back(last, np.where(rounds > 0, last + 1 - first, 0)) * rounds


def held_from_before(system: System, blocks: Blocks, way: Way) -> np.ndarray:
    """The units that the state before the period or window still keeps on, or off."""
    if system.window and not system.window.is_first:
        return system.window.held[way][blocks.rows, blocks.start]
    on = units_on_before(system, blocks)
    if not np.isfinite(on).any():
        return np.zeros(len(blocks))
    units = on if way == "up" else np.maximum(existing_units(system.years, system.year)[blocks.rows] - on, 0)
    hours = blocks["initial_hours"] + system.timesteps.elapsed(blocks.start, system.span(blocks))
    return np.nan_to_num(units) * (hours < blocks[f"min_{way}_time"] - _HOUR_TOLERANCE)


def held_by_minimum_time(system: System, way: Way) -> Linear:
    """On the blocks of the starts: the units that must still be on, or off, after a switch or from the state before."""
    blocks = system.blocks_of("start_up")
    return recent_switches(system, blocks, system.each(SWITCHES[way]), way) + held_from_before(system, blocks, way)


def shortest_blocks(system: System, blocks: Blocks) -> np.ndarray:
    """In timesteps: of any flow out of the asset, in the block's representative period."""
    flows = system.flow_blocks.chosen(np.isin(system.asset_at[OUT], blocks.elements.rows))
    shortest = np.full((len(blocks.elements), len(system.timesteps.numbers)), np.inf)
    owners = np.searchsorted(blocks.elements.rows, system.inputs.referenced("flows", OUT)[flows.rows])
    np.minimum.at(shortest, (owners, system.span(flows)), flows.end - flows.start)
    return shortest[blocks.element, system.span(blocks)]


@cached
def ramping(system: System) -> tuple[Blocks, Linear, Linear]:
    """The blocks of the assets that ramp, the output that ramps, and the units that are on."""
    has_ramps = system.asset("ramping") & ((system.asset("unit_commitment") != "3var") | system.is_physical)
    assets = system.assets(where=has_ramps & system.has_flows(OUT))
    is_committed = system.is_committed[assets.rows]
    numbers = np.where(is_committed, system.fine(assets, OUT, own=True).numbers, system.fine(assets, OUT).numbers)
    blocks = Blocks(assets, system.partitions, numbers)
    on = units_on_during(system, blocks)
    return blocks, above_minimum(system, blocks, on * (1.0 - ramps_whole_output(system)[blocks.rows])), on


def in_block_before(system: System, blocks: Blocks, amounts: Linear, initial: np.ndarray) -> tuple[Linear, np.ndarray]:
    """Also where there is such a block: at the start of a period, only with an `initial` amount or if it repeats."""
    is_given = blocks.is_first & np.isfinite(initial)
    before = amounts[blocks.previous] * (1.0 - is_given) + np.where(is_given, initial, 0.0)
    return before, is_given | ~blocks.is_first | wraps_round(system, blocks)
