"""The planning model of a study: its variables, costs and constraint families."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.planning.model.constraints import FAMILIES
from tulipa_desktop.planning.model.costs.capacity import sunk_cost
from tulipa_desktop.planning.model.costs.objective import objective
from tulipa_desktop.planning.model.infeasibility import explanation
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.results.circulation import circulation
from tulipa_desktop.planning.results.frames import result_tables
from tulipa_desktop.planning.results.solution_warnings import solution_warnings
from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.results.result import Basis
from tulipa_desktop.study.inputs import Inputs


def formulate(inputs: Inputs) -> Formulation:
    pathway = Pathway(inputs)
    pathway.program.set_objective(objective(pathway))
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
        basis=Basis(stands_for=stands_for, is_risk_averse=bool(len(pathway.tail_excess.index))),
        circulation=partial(circulation, pathway),
    )
