"""The planning model of a study: its variables, costs and constraint families."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.kind import Formulation
from tulipa_desktop.planning.constraints import FAMILIES
from tulipa_desktop.planning.costs import add_costs
from tulipa_desktop.planning.explanation import explanation
from tulipa_desktop.planning.results import result_tables
from tulipa_desktop.planning.system import System
from tulipa_desktop.study.inputs import Inputs


def formulate(inputs: Inputs) -> Formulation:
    system = System(inputs)
    add_costs(system)
    return Formulation(system.program, FAMILIES, system, partial(result_tables, system), partial(explanation, system))
