"""The planning model of a study: its variables, costs and constraint families."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.planning.model.constraints import FAMILIES
from tulipa_desktop.planning.model.costs.objective import add_costs
from tulipa_desktop.planning.model.infeasibility import explanation
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.results.circulation import circulation
from tulipa_desktop.planning.results.frames import result_tables
from tulipa_desktop.planning.results.solution_warnings import solution_warnings
from tulipa_desktop.study.inputs import Inputs


def formulate(inputs: Inputs) -> Formulation:
    pathway = Pathway(inputs)
    add_costs(pathway)
    return Formulation(
        pathway.program,
        FAMILIES,
        pathway,
        partial(result_tables, pathway),
        partial(explanation, pathway),
        partial(solution_warnings, pathway),
        least_weight=min(*pathway.years.discounts.values(), *map(pathway.years.operating_weight, pathway.systems)),
        circulation=partial(circulation, pathway),
    )
