"""The cost of each step, in the parts that the results report."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.model.system import HM3_PER_M3S_HOUR, System
from tulipa_desktop.operation.time.entries import Entries, sums_by
from tulipa_desktop.operation.time.stages import Stage
from tulipa_desktop.solver.modelling.linear import Linear

# Emergency water costs this much more than the deficit that it could avoid.
_EMERGENCY_MARKUP = 1.1


def step_costs(system: System) -> dict[str, Linear]:
    """Before discounting and probability."""

    def total(entries: Entries, quantity: Linear, price: np.ndarray | float) -> Linear:
        return sums_by(quantity * entries.up_to(price), entries.step, len(system.horizon))

    def energy(entries: Entries, power: Linear, column: str) -> Linear:
        return total(entries, power, entries[column] * entries.hours)

    hydro, committed, some, deficit_cost = (
        system.hydro,
        system.committed,
        system.responsive,
        system.setting("deficit_cost_per_mwh"),
    )
    volume = HM3_PER_M3S_HOUR * hydro.hours
    emergency_price = _EMERGENCY_MARKUP * deficit_cost * hydro.by_stage(production_downstream) / HM3_PER_M3S_HOUR
    worth = some.up_to(some.series("elastic_price_per_mwh") * some.hours, some["type"] == "elastic")
    curtailing = some.up_to(some["curtailment_cost_per_mwh"] * some.hours, some["type"] == "flexible")
    deficit = total(system.demands, system["deficit"], deficit_cost * system.demands.hours)
    for name, cost in system.deficit_steps.items():
        deficit += total(system.stepped, system[name], (cost - deficit_cost) * system.stepped.hours)
    reserves = system.reserves
    shortfall_cost = np.where(reserves.has("shortfall_cost_per_mwh"), reserves["shortfall_cost_per_mwh"], deficit_cost)
    return {
        "Thermal running": energy(system.thermal, system["thermal_generation"], "om_cost_per_mwh"),
        "Start-ups": total(committed, system["start"], committed["startup_cost"]),
        "Shut-downs": total(committed, system["stop"], committed["shutdown_cost"]),
        "Hydro running": energy(hydro, system.hydro_generation, "om_cost_per_mwh"),
        "Spill": total(hydro, system["spill"], hydro["spill_cost_per_hm3"] * volume),
        "Outflow shortfall": total(hydro, system["outflow_shortfall"], hydro["min_outflow_penalty_per_hm3"] * volume),
        "Emergency water": total(hydro, system["emergency_water"], emergency_price * volume),
        "Renewable running": energy(system.renewables, system["renewable_generation"], "om_cost_per_mwh"),
        "Renewable curtailment": energy(
            system.costly_renewables, system["renewable_curtailment"], "curtailment_cost_per_mwh"
        ),
        "Battery holding": total(
            system.batteries, system.before(system.charge), system.batteries["storage_cost_per_mwh"]
        ),
        "Deficit": deficit,
        "Demand curtailment": total(some, system["curtailed_demand"], curtailing),
        "Elastic demand served": total(some, system["served_demand"], -worth),
        "Reserve holding": energy(system.offers, system["reserve_held"], "cost_per_mwh"),
        "Reserve shortfall": total(reserves, system["reserve_shortfall"], shortfall_cost * reserves.hours),
    }


def production_downstream(stage: Stage) -> np.ndarray:
    """Each unit's production factor, and those of all the units that its turbined water passes."""
    factors = np.nan_to_num(stage.inputs.values("hydro_units", "production_factor_mw_per_m3s"))
    receivers = np.append(stage.inputs.referenced("hydro_units", "turbine_to"), -1)
    totals, at = np.zeros(len(factors)), np.arange(len(factors))
    while (at >= 0).any():
        totals, at = totals + np.append(factors, 0.0)[at], receivers[at]
    return totals
