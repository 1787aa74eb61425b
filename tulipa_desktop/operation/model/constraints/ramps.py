"""How fast a thermal unit's output can change."""

import numpy as np

from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def ramping(system: System) -> Entries:
    units = system.thermal
    return units.only(units.has("ramp_up_mw_per_min") | units.has("ramp_down_mw_per_min"))


def within_ramps(units: Entries, change: Linear, hours: np.ndarray, where: np.ndarray | bool = True) -> Rows:
    up, down = (np.fmin(60 * hours * units[f"ramp_{way}_mw_per_min"], np.inf) for way in ("up", "down"))
    return Rows(units, Relation(change, -down, up), where=units.in_service & np.isfinite(np.minimum(up, down)) & where)


@family(is_limit=True)
def ramp_limits(system: System) -> Rows:
    """Output changes by at most the ramps, between the middles of subperiods, and from any initial output."""
    units, output = ramping(system), system["thermal_generation"]
    at, follows = system.thermal.find(units), units.subperiod > 0
    is_initial = ~follows & units.in_first_period & units.has("initial_generation_mw")
    earlier = output[at - 1] * (1.0 * follows) + np.where(is_initial, units["initial_generation_mw"], 0.0)
    hours = np.where(follows, (units.hours + system.horizon.hours[units.step - 1]) / 2, units.hours)
    return within_ramps(units, output[at] - earlier, hours, where=follows | is_initial)
