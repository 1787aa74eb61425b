"""Running costs: a function for each part, which `running_cost_rates` lists."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.model.expressions.vintages import has_vintage_flows, vintage_blocks
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.tables.commitment import COMMITMENT
from tulipa_desktop.planning.tables.emissions import EMISSIONS
from tulipa_desktop.planning.tables.fuel import FUEL
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Variables


@dataclass(frozen=True)
class RunningCost:
    """A running cost: what one unit of each variable costs for one pass through its block."""

    label: str
    blocks: Blocks
    variables: Variables
    rates: np.ndarray


def _per_hour(system: System, label: str, variable: str, rates: np.ndarray) -> RunningCost:
    blocks = system.blocks_of(variable)
    return RunningCost(label, blocks, system.variables[variable], rates * system.hours(blocks))


def _variable_costs(system: System) -> Iterator[RunningCost]:
    """A flow that is split by vintage pays through its parts."""
    flows = system.flow_blocks
    is_whole = ~has_vintage_flows(system)[flows.element]
    yield _per_hour(system, "Variable costs", "flow", flows["variable_cost"] * is_whole)
    yield _per_hour(system, "Variable costs", "vintage_flow", vintage_blocks(system)["variable_cost"])


def _fuel(system: System) -> Iterator[RunningCost]:
    flows, parts = system.flow_blocks, vintage_blocks(system)
    price = flows["commodity_price"] * system.mean(flows, "commodity_price_profile", 1.0)
    is_whole = ~has_vintage_flows(system)[flows.element]
    efficiency = system.of_vintages(parts.elements, "producer_efficiency")[parts.element]
    yield _per_hour(system, "Fuel", "flow", price / flows["producer_efficiency"] * is_whole)
    yield _per_hour(system, "Fuel", "vintage_flow", parts["commodity_price"] / efficiency)


def _co2(system: System) -> Iterator[RunningCost]:
    price = system.inputs.setting("co2_price")
    yield _per_hour(system, "CO2", "flow", system.flow_blocks["emission_factor"] * price)


def _units_on(system: System) -> Iterator[RunningCost]:
    yield _per_hour(system, "Units on", "units_on", system.blocks_of("units_on")["units_on_cost"])


_BY_FEATURE = (("", _variable_costs), (FUEL, _fuel), (EMISSIONS, _co2), (COMMITMENT, _units_on))


@cached
def running_cost_rates(system: System) -> list[RunningCost]:
    return [each for feature, costs in _BY_FEATURE if system.inputs.is_on(feature) for each in costs(system)]


def running_costs(system: System, weights: np.ndarray) -> list[tuple[str, Linear]]:
    """One expression for each part, given a weight for each representative period."""
    return [
        (each.label, system.program.total(each.variables, each.rates * weights[system.span(each.blocks)]))
        for each in running_cost_rates(system)
    ]
