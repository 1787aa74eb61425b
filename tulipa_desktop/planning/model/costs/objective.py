"""The objective, in the parts that the results report."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.costs.capacity import FIXED, capacity_costs, fixed_costs, labelled_fleets
from tulipa_desktop.planning.model.costs.running import running_cost_rates, running_costs
from tulipa_desktop.planning.model.expressions.markets import peak_costs
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.solver.modelling.linear import Linear

RISK = "Risk (CVaR)"


def year_costs(pathway: Pathway, year: int) -> list[tuple[str, Linear]]:
    system, weight = pathway.systems[year], pathway.years.operating_weight(year) * (1 - pathway.risk_weight)
    return capacity_costs(pathway, year) + running_costs(system, weight)


def annual_costs(pathway: Pathway, year: int) -> list[tuple[str, Linear]]:
    """What is paid in that one year, before discounting."""
    system = pathway.systems[year]
    instalments = [(label, fleet.instalments(year)) for label, fleet in labelled_fleets(pathway)]
    fixed = [(FIXED, each) for each in fixed_costs(pathway, year)]
    return instalments + fixed + running_costs(system, 1.0)


def scenario_costs(pathway: Pathway) -> Linear:
    """The running cost of each scenario, over all years and discounted."""
    program, count = pathway.program, len(pathway.scenarios)
    total = program.zeros(count)
    for year, system in pathway.systems.items():
        weights = pathway.years.operating_weight(year) * system.periods.scenario_weights
        total += peak_costs(system) * pathway.years.operating_weight(year)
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
        tail = pathway.probabilities / (1 - pathway.years.inputs.setting("risk_aversion_confidence_level_alpha"))
        if pathway.years.is_physical:  # probabilities that fall just short of 1 must not let the value at risk sink
            tail = tail / pathway.probabilities.sum()
        risk = program.each(pathway.value_at_risk) + program.total(pathway.tail_excess, tail)
        program.add_cost(RISK, risk * pathway.risk_weight)
