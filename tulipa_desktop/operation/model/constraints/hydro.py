"""Water through a cascade, and the power that it gives."""

from functools import partial

import numpy as np

from tulipa_desktop.operation.model.last_resorts import missed_outflow
from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR, has_firm_outflow, reached_by
from tulipa_desktop.operation.model.system import System, most_hydro_output
from tulipa_desktop.operation.tables.policy import POLICY
from tulipa_desktop.operation.time.entries import Entries, sums_by
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def water_balance(system: System) -> Rows:
    """The volume grows by the inflow and what comes from upstream, and falls by what is turbined and spilled."""
    units, steps = system.hydro, system.water.steps
    gain = system["emergency_water"] + units.series("inflow_m3s")
    for release, route in (("turbining", "turbine_to"), ("spill", "spill_to")):
        receivers = units.by_stage(partial(reached_by, route=route))
        arrivals = np.where(receivers >= 0, receivers * len(units.steps) + units.step, -1)
        gain += sums_by(system[release], arrivals, len(units)) - system[release]
    volumes = gain * (HM3_PER_M3S_HOUR * units.hours)
    gained = volumes.sums_back(units.find(steps), len(units.steps) // len(steps.steps))
    return Rows(steps, system["volume"].equals(system.before(system.water) + gained), where=steps.in_service)


@family(is_limit=True)
def hydro_output_limit(system: System) -> Rows:
    """A hydro unit gives at most its maximum output."""
    units, most = system.hydro, system.hydro["max_generation_mw"]
    return Rows(units, system.hydro_generation.at_most(most), where=units.has("max_generation_mw"))


@family()
def minimum_outflow(system: System) -> Rows:
    """What is turbined and spilled makes up the minimum outflow, but for the shortfall."""
    units, least = system.hydro, system.hydro["min_outflow_m3s"]
    outflow = system["turbining"] + system["spill"] + system["outflow_shortfall"]
    return Rows(units, outflow.at_least(least), where=units.in_service & (least > 0))


@family()
def firm_outflows(system: System) -> Rows:
    """Minimum outflows without a penalty are met. If they cannot be, each scenario, or the tree, misses the least."""
    units, horizon = system.hydro, system.horizon
    firm = units.only(units.by_stage(has_firm_outflow) & (system.setting("mode") != POLICY))
    wholes = Entries(horizon, units.table, firm.rows[:1], horizon.ends[:1] if horizon.is_tree else horizon.ends)
    if not len(wholes):
        return Rows(wholes, system.program.zeros(0).at_most(0.0))
    weights = units.hours * horizon.probability[units.step]
    whole = np.zeros(len(units), dtype=np.int64) if horizon.is_tree else horizon.scenario[units.step]
    return Rows(wholes, sums_by(missed_outflow(system) * (weights / weights.min()), whole, len(wholes)).at_most(0.0))


@family()
def most_hydro_while_on(system: System) -> Rows:
    """A hydro unit with commitment gives nothing while off."""
    units = system.committed_hydro
    most = system["hydro_on"] * most_hydro_output(units)
    output = system.hydro_generation[system.hydro.find(units)]
    return Rows(units, output.at_most(most), where=units.in_service & units["commitment"])


@family()
def least_hydro_while_on(system: System) -> Rows:
    """A hydro unit with commitment gives at least its minimum while on."""
    units = system.committed_hydro
    output, least = system.hydro_generation[system.hydro.find(units)], system["hydro_on"] * units["min_generation_mw"]
    return Rows(units, output.at_least(least), where=units.in_service & units["commitment"])
