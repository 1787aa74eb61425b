"""The terms of the objective, each with the element that it belongs to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR, emergency_price, production_downstream
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.results.costs import CostItem, CostKind
from tulipa_desktop.solver.modelling.linear import Linear

_DEFICIT = CostItem("Deficit", CostKind.UNSERVED)
_DRAWN_DOWN = CostItem("Stores drawn down", CostKind.PENALTY)


@dataclass(frozen=True)
class Cost:
    """An amount for each entry, before discounting and probability."""

    item: CostItem
    entries: Entries
    amounts: Linear

    def by_element(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """With a weight for each step."""
        weighted = self.amounts.value(values) * weights[self.entries.step]
        return weighted.reshape(self.entries.shape).sum(axis=1)


def costs_of(system: System) -> list[Cost]:
    return [*_of_units(system), *_of_water(system), *_of_demands(system), *_of_reserves(system)]


def _priced(item: CostItem, entries: Entries, quantity: Linear, price: np.ndarray | float) -> Cost:
    return Cost(item, entries, quantity * entries.up_to(price))


def _per_mwh(label: str, entries: Entries, power: Linear, column: str) -> Cost:
    return _priced(CostItem(label), entries, power, entries[column] * entries.hours)


def _of_units(system: System) -> Iterator[Cost]:
    committed, batteries, unused = system.committed, system.batteries, system["renewable_curtailment"]
    yield _per_mwh("Thermal running", system.thermal, system["thermal_generation"], "om_cost_per_mwh")
    yield _priced(CostItem("Start-ups"), committed, system["start"], committed["startup_cost"])
    yield _priced(CostItem("Shut-downs"), committed, system["stop"], committed["shutdown_cost"])
    yield _per_mwh("Hydro running", system.hydro, system.hydro_generation, "om_cost_per_mwh")
    yield _per_mwh("Renewable running", system.renewables, system["renewable_generation"], "om_cost_per_mwh")
    yield _per_mwh("Renewable curtailment", system.costly_renewables, unused, "curtailment_cost_per_mwh")
    held = system.before(system.charge)
    yield _priced(CostItem("Battery holding"), batteries, held, batteries["storage_cost_per_mwh"])
    yield _priced(_DRAWN_DOWN, system.ending_batteries, system["charge_drawn_down"], system.end_value)


def _of_water(system: System) -> Iterator[Cost]:
    hydro, lakes = system.hydro, system.ending_reservoirs
    emergency = emergency_price(system.setting("deficit_cost_per_mwh"), hydro.by_stage(production_downstream))
    for label, variable, per_hm3 in (
        ("Spill", "spill", hydro["spill_cost_per_hm3"]),
        ("Outflow shortfall", "outflow_shortfall", np.nan_to_num(hydro["min_outflow_penalty_per_hm3"])),
        ("Emergency water", "emergency_water", emergency),
    ):
        price = per_hm3 * (HM3_PER_M3S_HOUR * hydro.hours)
        yield _priced(CostItem(label, CostKind.PENALTY), hydro, system[variable], price)
    worth = system.end_value * lakes.by_stage(production_downstream) / HM3_PER_M3S_HOUR
    yield _priced(_DRAWN_DOWN, lakes, system["water_drawn_down"], worth)


def _of_demands(system: System) -> Iterator[Cost]:
    some, deficit_cost = system.responsive, system.setting("deficit_cost_per_mwh")
    yield _priced(_DEFICIT, system.demands, system["deficit"], deficit_cost * system.demands.hours)
    for name, cost in system.deficit_steps.items():
        yield _priced(_DEFICIT, system.stepped, system[name], (cost - deficit_cost) * system.stepped.hours)
    curtailing = some.up_to(some["curtailment_cost_per_mwh"] * some.hours, some["type"] == "flexible")
    yield _priced(CostItem("Demand curtailment"), some, system["curtailed_demand"], curtailing)
    worth = some.up_to(some.series("elastic_price_per_mwh") * some.hours, some["type"] == "elastic")
    yield _priced(CostItem("Elastic demand served", CostKind.SALES), some, system["served_demand"], -worth)


def _of_reserves(system: System) -> Iterator[Cost]:
    reserves = system.reserves
    yield _per_mwh("Reserve holding", system.offers, system["reserve_held"], "cost_per_mwh")
    price = np.nan_to_num(reserves["shortfall_cost_per_mwh"]) * reserves.hours
    yield _priced(CostItem("Reserve shortfall", CostKind.PENALTY), reserves, system["reserve_shortfall"], price)
