"""The objective, in the parts that the results report."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.tables.settings import COMMITMENT, EMISSIONS, FUEL, STORAGE, YEARS
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Variables

RISK = "Risk (CVaR)"


@dataclass(frozen=True)
class RunningCost:
    """A running cost: what one unit of each variable costs for one pass through its block."""

    label: str
    blocks: Blocks
    variables: Variables
    rates: np.ndarray


def running_cost_rates(system: System) -> list[RunningCost]:
    """A flow that is split by vintage pays through its parts."""
    flows, parts, is_on = system.flow_blocks, system.vintage_blocks, system.inputs.is_on
    is_whole = ~system.has_vintage_flows[flows.element]

    def charge(label: str, variable: str, per_hour: np.ndarray) -> RunningCost:
        blocks = system.blocks_of(variable)
        return RunningCost(label, blocks, system.variables[variable], per_hour * system.hours(blocks))

    found = [
        charge("Variable costs", "flow", flows["variable_cost"] * is_whole),
        charge("Variable costs", "vintage_flow", parts["variable_cost"]),
    ]
    if is_on(FUEL):
        price = flows["commodity_price"] * system.mean(flows, "commodity_price_profile", 1.0)
        efficiency = system.of_vintages(parts.elements, "producer_efficiency")[parts.element]
        found.append(charge("Fuel", "flow", price / flows["producer_efficiency"] * is_whole))
        found.append(charge("Fuel", "vintage_flow", parts["commodity_price"] / efficiency))
    if is_on(EMISSIONS):
        found.append(charge("CO2", "flow", flows["emission_factor"] * system.inputs.study.setting("co2_price")))
    if is_on(COMMITMENT):
        found.append(charge("Units on", "units_on", system.blocks_of("units_on")["units_on_cost"]))
    return found


def capacity_costs(pathway: Pathway, year: int) -> list[tuple[str, Linear]]:
    """Those of one milestone year, as they count in the objective."""
    years, is_on = pathway.years, pathway.years.inputs.is_on
    labels = ("Investment in assets", "Investment in transport", "Investment in storage energy")
    costs = [
        (label, fleet.overnight_cost(year) * years.investment_weight(fleet.sizing.table, year))
        for label, fleet in list(zip(labels, pathway.fleets, strict=True))[: 2 + is_on(STORAGE)]
    ]
    fixed = (fleet.fixed_cost(year) * years.operating_weight(year) for fleet in pathway.fleets if is_on(YEARS))
    return costs + [("Fixed costs", each) for each in fixed]


def running_costs(system: System, weights: np.ndarray) -> list[tuple[str, Linear]]:
    """One expression for each charge, given a weight for each representative period."""
    return [
        (each.label, system.program.total(each.variables, each.rates * weights[system.span(each.blocks)]))
        for each in running_cost_rates(system)
    ]


def year_costs(pathway: Pathway, year: int) -> list[tuple[str, Linear]]:
    system, weight = pathway.systems[year], pathway.years.operating_weight(year) * (1 - pathway.risk_weight)
    return capacity_costs(pathway, year) + running_costs(system, weight * system.periods.rep_period_weights)


def scenario_costs(pathway: Pathway) -> Linear:
    """The running cost of each scenario, over all years and discounted."""
    program, count = pathway.program, len(pathway.scenarios)
    total = program.zeros(count)
    for year, system in pathway.systems.items():
        weights = pathway.years.operating_weight(year) * system.periods.scenario_weights
        for each in running_cost_rates(system):
            paid = np.flatnonzero(each.rates)
            by_span = program.terms(
                weights.shape[1], system.span(each.blocks)[paid], each.variables, paid, each.rates[paid]
            )
            total += by_span.combined(sparse.csr_array(weights))
    return total


def add_costs(pathway: Pathway) -> None:
    program = pathway.program
    for label, cost in (each for year in pathway.systems for each in year_costs(pathway, year)):
        program.add_cost(label, cost, float(cost.constant.sum()))
    if len(pathway.tail_excess.index):
        tail = pathway.probabilities / (1 - pathway.years.inputs.study.setting("risk_aversion_confidence_level_alpha"))
        risk = program.each(pathway.value_at_risk) + program.total(pathway.tail_excess, tail)
        program.add_cost(RISK, risk * pathway.risk_weight)
