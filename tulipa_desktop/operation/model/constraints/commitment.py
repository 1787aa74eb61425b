"""Thermal units that are switched on and off."""

import numpy as np

from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.tables.time import carries_over
from tulipa_desktop.operation.time.horizon import HOUR_TOLERANCE
from tulipa_desktop.operation.time.succession import entries_before, repeats_itself, windows_back
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _while_on(system: System, column: str) -> tuple[Linear, Linear]:
    units = system.committed
    return system["thermal_generation"][system.thermal.find(units)], system["thermal_on"] * units[column]


@family()
def most_output_while_on(system: System) -> Rows:
    """A unit gives nothing while off."""
    output, most = _while_on(system, "max_generation_mw")
    return Rows(system.committed, output.at_most(most), where=system.is_committed)


@family()
def least_output_while_on(system: System) -> Rows:
    """A unit gives at least its minimum while on."""
    output, least = _while_on(system, "min_generation_mw")
    has_minimum = system.committed["min_generation_mw"] > 0
    return Rows(system.committed, output.at_least(least), where=system.is_committed & has_minimum)


def _was_on(system: System) -> Linear:
    follows = system.status_before >= 0
    was_on_at_first = ~follows & (system.committed["initial_status"] == "on")
    return system["thermal_on"][system.status_before] * follows.astype(float) + was_on_at_first.astype(float)


@family()
def switching(system: System) -> Rows:
    """A start less a stop is the change of status."""
    change = system["thermal_on"] - _was_on(system)
    return Rows(system.committed, (system["start"] - system["stop"]).equals(change), where=system.switches)


@family()
def no_switch_while_off(system: System) -> Rows:
    """A unit that stays off neither starts nor stops."""
    either = system["thermal_on"] + _was_on(system)
    return Rows(system.committed, (system["start"] + system["stop"]).at_most(either), where=system.switches)


@family()
def no_switch_while_on(system: System) -> Rows:
    """A unit that stays on neither starts nor stops."""
    either = system["thermal_on"] + _was_on(system)
    return Rows(system.committed, (system["start"] + system["stop"] + either).at_most(2.0), where=system.switches)


def _since_initial_state(system: System) -> np.ndarray:
    """In hours. It is infinite in a period that the initial state does not reach."""
    units, horizon = system.committed, system.horizon
    elapsed = horizon.season[units.step] * horizon.starts[-1] + horizon.starts[units.subperiod]
    return np.where(units.in_first_period | carries_over(horizon.inputs), elapsed, np.inf)


def _still_held(system: System, switch: str, time: str) -> Linear:
    """1 while the unit's last such switch, or its history, is more recent than its minimum time."""
    units = system.committed
    least = units[f"min_{time}_h"] - HOUR_TOLERANCE
    history = units[f"initial_{time}_h"] + _since_initial_state(system) < least
    return system[switch].combined(windows_back(units, system.status_before, least)) + history.astype(float)


@family()
def minimum_uptime(system: System) -> Rows:
    """After a start, a unit stays on for its minimum uptime."""
    units, held = system.committed, _still_held(system, "start", "uptime")
    return Rows(units, held.at_most(system["thermal_on"]), where=system.is_committed & units.has("min_uptime_h"))


@family()
def minimum_downtime(system: System) -> Rows:
    """After a stop, a unit stays off for its minimum downtime."""
    units, held = system.committed, _still_held(system, "stop", "downtime")
    has_minimum = system.is_committed & units.has("min_downtime_h")
    return Rows(units, (held + system["thermal_on"]).at_most(1.0), where=has_minimum)


@family()
def maximum_uptime(system: System) -> Rows:
    """In a subperiod and its maximum uptime before it, a unit runs for at most that long."""
    units = system.committed
    most = units["max_uptime_h"]
    # A unit with an initial uptime keeps IARA's window in every period: it wraps only as far as the first subperiod.
    before = entries_before(units, system.is_committed, repeats_itself(units) & ~units.has("initial_uptime_h"))
    run = (system["thermal_on"] * units.hours).combined(windows_back(units, before, most + HOUR_TOLERANCE))
    history = np.nan_to_num(np.minimum(units["initial_uptime_h"], most - _since_initial_state(system))).clip(0)
    return Rows(units, (run + history).at_most(most), where=system.is_committed & units.has("max_uptime_h"))


def _capped(system: System, switch: str, column: str) -> Rows:
    periods = system.committed.at_ends()
    total = system[switch].sums_back(system.committed.find(periods), system.horizon.subperiods)
    return Rows(periods, total.at_most(periods[column]), where=periods.has(column) & periods["commitment"])


@family()
def most_starts(system: System) -> Rows:
    """A unit starts at most so often in a period."""
    return _capped(system, "start", "max_startups")


@family()
def most_stops(system: System) -> Rows:
    """A unit stops at most so often in a period."""
    return _capped(system, "stop", "max_shutdowns")
