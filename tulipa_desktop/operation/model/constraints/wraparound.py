"""The step from a period's last subperiod back to its first, for thermal units.

Where the period repeats itself, the families of commitment run round it, with a start or stop at its opening. Where the
state before it is given, and under IARA's rules, that switch is free, and only the rows here tie the two ends together.
"""

import numpy as np

from tulipa_desktop.operation.model.constraints.ramps import ramping, switching_jump, within_ramps
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.tables.time import wraps_round
from tulipa_desktop.operation.time.horizon import HOUR_TOLERANCE
from tulipa_desktop.operation.time.succession import repeats_itself
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def wraparound_ramp(system: System) -> Rows:
    """The ramps also hold from the last subperiod to the first."""
    units, output, horizon = ramping(system).at_ends(), system["thermal_generation"], system.horizon
    last = system.thermal.find(units)
    change, hours = output[last + 1 - horizon.subperiods] - output[last], (units.hours + horizon.durations[0]) / 2
    jump = switching_jump(system, units, hours, units.step + 1 - horizon.subperiods)
    change -= jump * repeats_itself(units).astype(float)
    return within_ramps(units, change, hours, where=wraps_round(horizon.inputs))


def _opens_on(system: System) -> Linear:
    return system["thermal_on"][system.committed.find(system.wraps) + 1 - system.horizon.subperiods]


def _with(system: System, column: str) -> np.ndarray:
    return system.wraps.has(column) & system.wraps["commitment"]


def _late(system: System, terms: Linear, since: np.ndarray) -> Linear:
    """For each period of a unit, the sum of its `terms` over the subperiods that start after `since`."""
    first = np.searchsorted(system.horizon.starts, since, side="right")
    counts = np.where(np.isnan(since), 0, (system.horizon.subperiods - first).clip(0))
    return terms.sums_back(system.committed.find(system.wraps), counts)


def _still_held(system: System, switch: str, column: str) -> Linear:
    since = system.horizon.starts[-1] - system.wraps[column] + HOUR_TOLERANCE
    return _late(system, system[switch], since)


@family()
def wraparound_uptime(system: System) -> Rows:
    """A unit that starts late in the period is on at its opening."""
    held = _still_held(system, "start", "min_uptime_h")
    return Rows(system.wraps, held.at_most(_opens_on(system)), where=_with(system, "min_uptime_h"))


@family()
def wraparound_downtime(system: System) -> Rows:
    """A unit that stops late in the period is off at its opening."""
    held = _still_held(system, "stop", "min_downtime_h")
    return Rows(system.wraps, (held + _opens_on(system)).at_most(1.0), where=_with(system, "min_downtime_h"))


@family()
def wraparound_maximum_uptime(system: System) -> Rows:
    """The first subperiod counts as following the last ones."""
    units, horizon, most = system.wraps, system.horizon, system.wraps["max_uptime_h"]
    hours_on = system["thermal_on"] * system.committed.hours
    late = _late(system, hours_on, horizon.starts[-1] - most - HOUR_TOLERANCE)
    run = late + _opens_on(system) * horizon.durations[0]
    return Rows(units, run.at_most(most), where=_with(system, "max_uptime_h"))
