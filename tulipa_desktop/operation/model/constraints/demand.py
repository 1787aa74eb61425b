"""Flexible demand, which shifts and is curtailed within its windows, and the steps of the deficit."""

import numpy as np

from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.time.entries import sums_by
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def _flexible(system: System) -> tuple[np.ndarray, np.ndarray, Linear]:
    """Of each responsive demand's entries: whether it is flexible, its load, and what is served or in deficit."""
    demands = system.responsive
    at = system.demands.find(demands)
    is_flexible = demands.in_service & (demands["type"] == "flexible")
    return is_flexible, system.load[at], system["served_demand"] + system["deficit"][at]


def _by_window(system: System, power: Linear) -> tuple[Linear, np.ndarray]:
    """Each window's energy, at the first of its entries; and which entries those are."""
    demands, first_of = system.responsive, system.windows
    return sums_by(power * demands.hours, first_of, len(demands)), first_of == np.arange(len(demands))


@family()
def shift_limits(system: System) -> Rows:
    """What a flexible demand is served, with its deficit, stays near its load."""
    demands, (is_flexible, load, met) = system.responsive, _flexible(system)
    least, most = (1 - demands["max_shift_down"]) * load, (1 + demands["max_shift_up"]) * load
    return Rows(demands, Relation(met, least, most), where=is_flexible)


@family()
def window_balance(system: System) -> Rows:
    """A window's load is served, curtailed or in deficit."""
    is_flexible, load, met = _flexible(system)
    surplus, is_first = _by_window(system, met + system["curtailed_demand"] - load)
    return Rows(system.responsive, surplus.equals(0.0), where=is_flexible & is_first)


@family()
def curtailment_limit(system: System) -> Rows:
    """At most a share of a window's load is curtailed."""
    is_flexible, load, _ = _flexible(system)
    excess, is_first = _by_window(system, system["curtailed_demand"] - system.responsive["max_curtailment"] * load)
    return Rows(system.responsive, excess.at_most(0.0), where=is_flexible & is_first)


@family()
def steps_within_deficit(system: System) -> Rows:
    """The cheaper steps are parts of the deficit."""
    demands = system.stepped
    deficit = system["deficit"][system.demands.find(demands)]
    return Rows(demands, deficit.at_least(sum(system[name] for name in system.deficit_steps)), demands.in_service)
