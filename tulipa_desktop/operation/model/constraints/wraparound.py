"""The step from a period's last subperiod back to its first, for thermal units.

That step needs no start or stop of its own: one would only rule out what the period's own minimum times already do.
"""

import numpy as np

from tulipa_desktop.operation.model.constraints.commitment import recent
from tulipa_desktop.operation.model.constraints.ramps import ramping, within_ramps
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.time.horizon import HOUR_TOLERANCE
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def wraparound_ramp(system: System) -> Rows:
    """The ramps also hold from the last subperiod to the first."""
    units, output, horizon = ramping(system).at_ends(), system["thermal_generation"], system.horizon
    last = system.thermal.find(units)
    change, hours = output[last + 1 - horizon.subperiods] - output[last], (units.hours + horizon.durations[0]) / 2
    return within_ramps(units, change, hours, where=system.setting("thermal_wraparound"))


def _opens_on(system: System) -> Linear:
    return system["thermal_on"][system.committed.find(system.wraps) + 1 - system.horizon.subperiods]


def _with(system: System, column: str) -> np.ndarray:
    return np.asarray(system.wraps.has(column) & system.wraps["commitment"])


def _still_held(system: System, switch: str, column: str) -> Linear:
    since = system.horizon.starts[-1] - system.wraps[column] + HOUR_TOLERANCE
    return recent(system, system[switch], system.wraps, since, least=0)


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
    late = recent(system, hours_on, units, horizon.starts[-1] - most - HOUR_TOLERANCE, least=0)
    return Rows(
        units, (late + _opens_on(system) * horizon.durations[0]).at_most(most), where=_with(system, "max_uptime_h")
    )
