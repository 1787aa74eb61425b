"""The cost of each step, in the parts that the results report."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR, emergency_price, production_downstream
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.time.entries import Entries, sums_by
from tulipa_desktop.solver.modelling.linear import Linear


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
    conjuring = emergency_price(deficit_cost, hydro.by_stage(production_downstream))
    worth = some.up_to(some.series("elastic_price_per_mwh") * some.hours, some["type"] == "elastic")
    curtailing = some.up_to(some["curtailment_cost_per_mwh"] * some.hours, some["type"] == "flexible")
    deficit = total(system.demands, system["deficit"], deficit_cost * system.demands.hours)
    for name, cost in system.deficit_steps.items():
        deficit += total(system.stepped, system[name], (cost - deficit_cost) * system.stepped.hours)
    reserves = system.reserves
    shortfall_cost = np.nan_to_num(reserves["shortfall_cost_per_mwh"])
    outflow_penalty = np.nan_to_num(hydro["min_outflow_penalty_per_hm3"])
    lakes, end_value = system.ending_reservoirs, system.end_value
    drawn_down = total(system.ending_batteries, system["charge_drawn_down"], end_value) + total(
        lakes, system["water_drawn_down"], end_value * lakes.by_stage(production_downstream) / HM3_PER_M3S_HOUR
    )
    return {
        "Thermal running": energy(system.thermal, system["thermal_generation"], "om_cost_per_mwh"),
        "Start-ups": total(committed, system["start"], committed["startup_cost"]),
        "Shut-downs": total(committed, system["stop"], committed["shutdown_cost"]),
        "Hydro running": energy(hydro, system.hydro_generation, "om_cost_per_mwh"),
        "Spill": total(hydro, system["spill"], hydro["spill_cost_per_hm3"] * volume),
        "Outflow shortfall": total(hydro, system["outflow_shortfall"], outflow_penalty * volume),
        "Emergency water": total(hydro, system["emergency_water"], conjuring * volume),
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
        "Stores drawn down": drawn_down,
    }
