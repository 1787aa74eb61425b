"""The cost of fuel."""

from __future__ import annotations

from collections.abc import Iterator

from tulipa_desktop.planning.model.expressions.rates import RunningCost, per_hour, per_mwh_sent
from tulipa_desktop.planning.model.expressions.vintages import vintage_blocks
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.results.costs import CostItem

_FUEL = CostItem("Fuel")


def fuel_costs(system: System) -> Iterator[RunningCost]:
    flows, parts = system.flow_blocks, vintage_blocks(system)
    price = flows["commodity_price"] * system.mean(flows, "commodity_price_profile", 1.0)
    efficiency = system.of_vintages(parts.elements, "producer_efficiency")[parts.element]
    profile = system.mean(parts, "commodity_price_profile", 1.0) if system.is_physical else 1.0
    yield from per_mwh_sent(system, _FUEL, price / flows["producer_efficiency"], is_by_vintage=True)
    yield per_hour(system, _FUEL, "vintage_flow", parts["commodity_price"] * profile / efficiency)
