"""The one smaller unit that is left of a capacity after its whole units.

It is the full unit scaled down, costs included. `units_on` and the starts and stops count it with its share of the unit
size, so all other rows hold as they are. Those here tell it apart from the full units.
"""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.commitment.expressions import (
    SWITCHES,
    Way,
    held_from_before,
    in_block_before,
    recent_switches,
    unit_count,
    units_on_before,
)
from tulipa_desktop.planning.features.commitment.units import beyond_whole, chooses_smaller_unit
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _size(system: System, blocks: Blocks) -> Linear:
    """As a share of the unit size."""
    units, counted = unit_count(system, blocks), system.variables["full_units"]
    is_chosen = chooses_smaller_unit(system.years)[blocks.rows]
    rows, owners = np.flatnonzero(is_chosen), np.flatnonzero(chooses_smaller_unit(system.years))
    full = system.program.terms(len(blocks), rows, counted, np.searchsorted(owners, blocks.rows[rows]))
    return units * is_chosen - full + beyond_whole(units.constant) * ~is_chosen


def _share_on(system: System, blocks: Blocks) -> Linear:
    """That size while it is on, and else 0."""
    return system.during(blocks, "units_on") - system.during(blocks, "full_units_on")


def _own_part(system: System, blocks: Blocks, units: np.ndarray) -> np.ndarray:
    """Of a number of units from before the period. A unit whose size is still to be chosen was off."""
    return beyond_whole(np.nan_to_num(units)) * ~chooses_smaller_unit(system.years)[blocks.rows]


@family()
def smaller_unit_off(system: System) -> Rows:
    """The smaller unit counts for nothing while it is off."""
    blocks = system.blocks_of("smaller_unit_on")
    most = np.minimum(system.program.highest(_size(system, blocks)), 1.0)
    return Rows(blocks, _share_on(system, blocks).at_most(system.each("smaller_unit_on") * most))


@family()
def smaller_unit_whole(system: System) -> Rows:
    """All of it counts while it is on."""
    blocks = system.blocks_of("smaller_unit_on")
    size = _size(system, blocks)
    spared = (-system.each("smaller_unit_on") + 1.0) * np.minimum(system.program.highest(size), 1.0)
    return Rows(blocks, _share_on(system, blocks).at_least(size - spared))


@family()
def smaller_unit_sign(system: System) -> Rows:
    """Where its size is chosen, it never counts for less than nothing."""
    blocks = system.own(system.assets(where=chooses_smaller_unit(system.years)))
    return Rows(blocks, _share_on(system, blocks).at_least(0.0))


@family()
def smaller_unit_limit(system: System) -> Rows:
    """Nor does it count for more than that size."""
    blocks = system.own(system.assets(where=chooses_smaller_unit(system.years)))
    return Rows(blocks, _share_on(system, blocks).at_most(_size(system, blocks)))


@family()
def smaller_unit_logic(system: System) -> Rows:
    """It changes by its own starts and stops."""
    blocks = system.blocks_of("smaller_start_up")
    on, given = _share_on(system, blocks), units_on_before(system, blocks)
    initial = np.where(np.isfinite(given), _own_part(system, blocks, given), np.nan)
    before, is_known = in_block_before(system, blocks, on, initial)
    change = system.each("smaller_start_up") - system.each("smaller_shut_down")
    return Rows(blocks, (on - before).equals(change), where=is_known)


def _switches(system: System, way: Way, is_smaller: bool) -> Linear:
    smaller = system.each(f"smaller_{SWITCHES[way]}")
    return smaller if is_smaller else system.during(system.blocks_of("smaller_start_up"), SWITCHES[way]) - smaller


def _kept(system: System, way: Way, is_smaller: bool) -> Rows:
    """Without a minimum time, a switch holds for its own block."""
    blocks, switches = system.blocks_of("smaller_start_up"), _switches(system, way, is_smaller)
    if not len(blocks):
        return Rows(blocks, switches.at_most(0.0))
    before = held_from_before(system, blocks, way)
    own = _own_part(system, blocks, before)
    held = recent_switches(system, blocks, switches, way) + switches * (blocks[f"min_{way}_time"] == 0)
    if is_smaller:
        on, units, held = _share_on(system, blocks), _size(system, blocks), held + own
    else:
        on, units = system.during(blocks, "full_units_on"), unit_count(system, blocks) - _size(system, blocks)
        held += np.floor(before - own + 1e-9)
    return Rows(blocks, held.at_most(on if way == "up" else units - on))


@family()
def smaller_unit_up_time(system: System) -> Rows:
    """It stays on for its minimum up time."""
    return _kept(system, "up", is_smaller=True)


@family()
def smaller_unit_down_time(system: System) -> Rows:
    """It stays off for its minimum down time."""
    return _kept(system, "down", is_smaller=True)


@family()
def full_units_up_time(system: System) -> Rows:
    """The full units stay on for theirs, without its help."""
    return _kept(system, "up", is_smaller=False)


@family()
def full_units_down_time(system: System) -> Rows:
    """And they stay off for theirs."""
    return _kept(system, "down", is_smaller=False)


@family()
def full_units_start(system: System) -> Rows:
    """Its starts are among all starts."""
    return Rows(system.blocks_of("smaller_start_up"), _switches(system, "up", is_smaller=False).at_least(0.0))


@family()
def full_units_stop(system: System) -> Rows:
    """Its stops are among all stops."""
    return Rows(system.blocks_of("smaller_start_up"), _switches(system, "down", is_smaller=False).at_least(0.0))
