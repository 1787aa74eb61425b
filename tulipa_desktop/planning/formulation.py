"""The planning model of a study: its variables, costs and constraint families."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.planning.features.scenarios.model import risk_cost
from tulipa_desktop.planning.model.constraints import FAMILIES
from tulipa_desktop.planning.model.costs.capacity import capacity_costs, sunk_cost
from tulipa_desktop.planning.model.costs.running import running_costs
from tulipa_desktop.planning.model.infeasibility import explanation
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.results.circulation import circulation, solution_warnings
from tulipa_desktop.planning.results.frames import result_tables
from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.results.result import Basis
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.study.inputs import Inputs


def _objective(pathway: Pathway) -> Iterator[Linear]:
    """Capacity costs + (1 − λ) × expected running costs + λ × CVaR, where λ is the risk weight."""
    for year, system in pathway.systems.items():
        shares = pathway.probabilities * pathway.years.operating_weight(year) * (1 - pathway.risk.weight)
        yield from (cost.weighted for cost in capacity_costs(system))
        yield from (pathway.program.total(cost.variables, cost.weighted(shares)) for cost in running_costs(system))
    if pathway.risk.counts:
        yield risk_cost(pathway)


def formulate(inputs: Inputs) -> Formulation:
    pathway = Pathway(inputs)
    pathway.program.set_objective(_objective(pathway))
    years = pathway.years
    stands_for = {str(year): float(years.duration(year)) for year in years.numbers if year != NO_YEAR}
    return Formulation(
        pathway.program,
        FAMILIES,
        pathway,
        partial(result_tables, pathway),
        partial(explanation, pathway),
        partial(solution_warnings, pathway),
        least_weight=min(*years.discounts.values(), *map(years.operating_weight, years.numbers)),
        sunk_cost=sunk_cost(pathway),
        basis=Basis(stands_for=stands_for, is_risk_averse=pathway.risk.counts),
        circulation=partial(circulation, pathway),
    )
