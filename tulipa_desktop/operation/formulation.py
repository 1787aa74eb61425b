"""The operation model of a study: its variables, costs and constraint families."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.operation.model.constraints import FAMILIES
from tulipa_desktop.operation.model.constraints.hydro import firm_outflows
from tulipa_desktop.operation.model.costs import costs_of
from tulipa_desktop.operation.model.infeasibility import explanation
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.results.frames import result_tables, solution_warnings
from tulipa_desktop.operation.results.policy import OperatingPolicy
from tulipa_desktop.operation.tables.policy import POLICY
from tulipa_desktop.results.result import Basis
from tulipa_desktop.study.inputs import Inputs


def formulate(inputs: Inputs) -> Formulation:
    system = System(inputs)
    costs, horizon, weights = costs_of(system), system.horizon, system.horizon.weight
    system.program.set_objective(cost.amounts * weights[cost.entries.step] for cost in costs)
    is_tree = inputs.setting("mode") != POLICY and len(horizon) > len(horizon.reported)
    return Formulation(
        system.program,
        FAMILIES,
        system,
        partial(result_tables, system, costs),
        partial(explanation, system),
        partial(solution_warnings, system),
        least_weight=float(weights.min()),
        gives_way=firm_outflows.name,
        basis=Basis(is_tree=is_tree),
        policy=partial(OperatingPolicy, system, costs) if inputs.setting("mode") == POLICY else None,
    )
