"""How fast a thermal unit's output can change."""

import numpy as np

from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.tables.policy import POLICY
from tulipa_desktop.operation.time.entries import Entries, sums_by
from tulipa_desktop.operation.time.horizon import HOUR_TOLERANCE
from tulipa_desktop.operation.time.succession import entries_before
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def ramping(system: System) -> Entries:
    units = system.thermal
    return units.only(units.has("ramp_up_mw_per_min") | units.has("ramp_down_mw_per_min"))


def _ramps(units: Entries, hours: np.ndarray) -> list[np.ndarray]:
    return [np.fmin(60 * hours * units[f"ramp_{way}_mw_per_min"], np.inf) for way in ("up", "down")]


def _hours_since_the_last(units: Entries, follows: np.ndarray) -> np.ndarray:
    return np.where(follows, (units.hours + units.horizon.hours[units.step - 1]) / 2, units.hours)


def _beyond_ramps(system: System, units: Entries, hours: np.ndarray) -> list[np.ndarray]:
    """Up and down: what a start or stop needs beyond the ramp, to span the minimum output. IARA allows nothing."""
    least = units.up_to(units["min_generation_mw"], units["commitment"] & system.is_physical)
    return [(least - ramp).clip(0) for ramp in _ramps(units, hours)]


def switching_jump(system: System, units: Entries, hours: np.ndarray, steps: np.ndarray) -> Linear:
    """For each entry: the part of the change of output into `steps` that its ramps do not limit."""
    up, down = _beyond_ramps(system, units, hours)
    slow = np.flatnonzero(up + down)
    at = system.committed.find(units, steps)[slow]
    return sums_by(system["start"][at] * up[slow] - system["stop"][at] * down[slow], slow, len(units))


def within_ramps(units: Entries, change: Linear, hours: np.ndarray, where: np.ndarray | bool = True) -> Rows:
    up, down = _ramps(units, hours)
    return Rows(units, Relation(change, -down, up), where=units.in_service & np.isfinite(np.minimum(up, down)) & where)


@family(is_limit=True)
def ramp_limits(system: System) -> Rows:
    """Output changes by at most the ramps, between the middles of subperiods, and from any initial output."""
    units, output = ramping(system), system["thermal_generation"]
    at, before = system.thermal.find(units), entries_before(units, units.in_service)
    follows = before >= 0
    is_initial = ~follows & units.in_first_period & units.has("initial_generation_mw")
    earlier = output[at[before]] * follows.astype(float) + np.where(is_initial, units["initial_generation_mw"], 0.0)
    hours = _hours_since_the_last(units, follows)
    change = output[at] - earlier - switching_jump(system, units, hours, units.step)
    return within_ramps(units, change, hours, where=follows | is_initial)


def _slow_ramps(system: System) -> list[np.ndarray]:
    """Of the committed units, up and down, and at most their maximum output, which limits nothing.

    The families below follow from the others while units are whole, and only shorten the search. A policy is trained
    without whole units, so there they would change its bound.
    """
    units, most = system.committed, np.nan_to_num(system.committed["max_generation_mw"])
    hours = _hours_since_the_last(units, units.subperiod > 0)
    jumps = np.any(_beyond_ramps(system, units, hours), axis=0)
    applies = system.is_committed & (units.subperiod > 0) & ~jumps & (system.setting("mode") != POLICY)
    return [np.where(applies, np.minimum(each, most), most) for each in _ramps(units, hours)]


def _ramp_while_on(system: System, is_down: bool) -> Rows:
    units, ramp, least = system.committed, _slow_ramps(system)[is_down], system.committed["min_generation_mw"]
    output, at = system["thermal_generation"][system.thermal.find(units)], np.arange(len(units))
    high, low = (at - 1, at) if is_down else (at, at - 1)
    room = system["thermal_on"][high] * ramp - system["start" if is_down else "stop"] * least
    return Rows(units, (output[high] - output[low]).at_most(room), where=ramp < units["max_generation_mw"] - least)


@family(is_counted=False)
def ramp_up_while_on(system: System) -> Rows:
    """Output rises only while a unit is on, and falls by its minimum when it stops."""
    return _ramp_while_on(system, is_down=False)


@family(is_counted=False)
def ramp_down_while_on(system: System) -> Rows:
    """Output falls only if a unit was on, and rises by its minimum when it starts."""
    return _ramp_while_on(system, is_down=True)


@family(is_counted=False)
def output_around_a_switch(system: System) -> Rows:
    """A unit is within a ramp of nothing just after a start, and just before a stop."""
    units, most = system.committed, np.nan_to_num(system.committed["max_generation_mw"])
    (up, down), following = _slow_ramps(system), np.roll(np.arange(len(units)), -1)
    cannot_do_both = (up == most) | (units["min_uptime_h"] - units.hours > 2 * HOUR_TOLERANCE)
    before_a_stop = (most - down)[following] * cannot_do_both
    room = system["thermal_on"] * most - system["start"] * (most - up) - system["stop"][following] * before_a_stop
    output = system["thermal_generation"][system.thermal.find(units)]
    return Rows(units, output.at_most(room), where=(up < most) | (before_a_stop > 0))


TIGHTER_RAMPS = (ramp_up_while_on, ramp_down_while_on, output_around_a_switch)
