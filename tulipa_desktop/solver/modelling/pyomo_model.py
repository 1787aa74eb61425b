"""Makes the Pyomo model of a program, and reads any such model back as arrays, with whatever a script changed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var, minimize
from pyomo.core.base.component import ActiveComponent
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from tulipa_desktop.solver.modelling.arrays import Arrays, Span
from tulipa_desktop.solver.modelling.components import ArrayVar, MatrixConstraint, VectorObjective, array_vars
from tulipa_desktop.solver.modelling.program import Program, Solution
from tulipa_desktop.study.problems import StudyError

_UNDERSTOOD = ("Block", "Constraint", "Objective", "Suffix")
_WHOLE = 1e-6


def pyomo_model(program: Program) -> ConcreteModel:
    model = ConcreteModel("tulipa_desktop")
    model._program = program
    components: dict[str, Any] = {
        **{family.name: ArrayVar(family) for family in program.variables},
        **{family.name: MatrixConstraint(family) for family in program.constraints},
        "total_cost": VectorObjective(program.cost, program.constant_cost),
    }
    for name, component in components.items():
        model.add_component(name, component)
        component.is_pending = True
    return model


class ModelReader:
    """Untouched components give their arrays as they are. The others are read object by object."""

    def __init__(self, model: ConcreteModel) -> None:
        _refuse_unknown_components(model)
        self._program: Program = model._program
        own = array_vars(model)
        self._variables = own + [part for part in model.component_objects(Var) if not isinstance(part, ArrayVar)]
        self._constraints = list(model.component_objects(Constraint, active=True))
        self._column_of: dict[int, int] = {}
        self._entries: dict[str, np.ndarray] = {}

        column_spans, column_lower, column_upper, integer = self._read_columns()
        # Given a fractional bound on a whole number, HiGHS's presolve can cut off sound solutions.
        column_lower = np.where(integer, np.ceil(column_lower - _WHOLE), column_lower) + 0.0
        column_upper = np.where(integer, np.floor(column_upper + _WHOLE), column_upper)
        self._width = len(integer)
        cost, offset = self._read_objective(model)
        row_spans, matrix, row_lower, row_upper = self._read_rows()
        self.arrays = Arrays(
            cost, offset, column_lower, column_upper, integer, matrix, row_lower, row_upper, column_spans, row_spans
        )

    @property
    def counted_rows(self) -> int:
        """The model's size as Tulipa counts it: limits that are held as bounds count as rows."""
        program = self._program
        own_rows = sum(len(family.entries) for family in program.constraints)
        return len(self.arrays.row_lower) - own_rows + sum(program.counted_rows.values())

    def accept(self, values: np.ndarray, duals: np.ndarray | None) -> Solution:
        """Puts a solution into the model's variables, and sorts its duals by family."""
        for component, span in zip(self._variables, self.arrays.column_spans, strict=True):
            part = values[span.first : span.first + span.count]
            if isinstance(component, ArrayVar):
                component.set_solution(part)
            else:
                for variable, value in zip(component.values(), part.tolist(), strict=True):
                    variable.set_value(value, skip_validation=True)
        by_family = {family.name: np.full(len(family.index), np.nan) for family in self._program.constraints}
        for span in self.arrays.row_spans:
            if duals is not None and span.name in self._entries:
                entries = self._entries[span.name]
                by_family[span.name][entries[entries >= 0]] = duals[span.first : span.first + span.count][entries >= 0]
        objective = float(self.arrays.cost @ values + self.arrays.offset)
        return Solution(objective, values[: self._program.width], by_family)

    def _read_columns(self) -> tuple[list[Span], np.ndarray, np.ndarray, np.ndarray]:
        spans: list[Span] = []
        lowers, uppers, integers = [], [], []
        first = 0
        for component in self._variables:
            if getattr(component, "is_pending", False):
                lower, upper, integer = component.family.lower, component.family.upper, component.family.integer
            else:
                variables = list(component.values())
                self._column_of.update((id(variable), first + at) for at, variable in enumerate(variables))
                lower, upper = _bounds([(v.value, v.value) if v.fixed else v.bounds for v in variables])
                integer = np.array([variable.is_integer() and not variable.fixed for variable in variables], dtype=bool)
            span = Span(component.name, first, len(lower))
            if isinstance(component, ArrayVar):
                index = component.family.index
                is_whole = len(index) == len(lower)  # a script may have deleted some
                span = replace(span, place=index.place, segments=index.segments if is_whole else None)
            spans.append(span)
            first += len(lower)
            lowers.append(lower)
            uppers.append(upper)
            integers.append(integer)
        return spans, np.concatenate(lowers), np.concatenate(uppers), np.concatenate(integers)

    def _read_objective(self, model: ConcreteModel) -> tuple[np.ndarray, float]:
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) != 1 or objectives[0].sense != minimize:
            raise StudyError("The model needs exactly one active objective, and it must be minimised.")
        objective, cost = objectives[0], np.zeros(self._width)
        if getattr(objective, "is_pending", False):
            cost[: len(objective.costs)] = objective.costs
            return cost, objective.constant
        columns, coefficients, constant = self._linear(objective.expr, objective.name)
        cost[columns] = coefficients
        return cost, constant

    def _read_rows(self) -> tuple[list[Span], sparse.csr_array, np.ndarray, np.ndarray]:
        spans: list[Span] = []
        matrices, lowers, uppers = [sparse.csr_array((0, self._width))], [np.empty(0)], [np.empty(0)]
        first = 0
        for component in self._constraints:
            if getattr(component, "is_pending", False):
                family = component.family
                own, lower, upper = family.matrix, family.lower, family.upper
                matrix = sparse.csr_array((own.data, own.indices, own.indptr), shape=(len(lower), self._width))
                self._entries[component.name] = family.entries
            else:
                matrix, lower, upper = self._read_objects(component)
            spans.append(self._row_span(component, first, len(lower)))
            first += len(lower)
            matrices.append(matrix)
            lowers.append(lower)
            uppers.append(upper)
        matrix = sparse.csr_array(sparse.vstack(matrices, format="csr"))
        return spans, matrix, np.concatenate(lowers), np.concatenate(uppers)

    def _read_objects(self, component: Any) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        rows = [row for row in component.values() if row.active]
        if isinstance(component, MatrixConstraint):
            entry_of = {key: entry for entry, key in enumerate(component.family.index.keys())}
            self._entries[component.name] = np.array([entry_of.get(row.index(), -1) for row in rows], dtype=int)
        starts, columns, coefficients, constants = [0], [], [], []
        for row in rows:
            row_columns, row_coefficients, constant = self._linear(row.body, component.name)
            columns += row_columns
            coefficients += row_coefficients
            constants.append(constant)
            starts.append(len(columns))
        terms = (np.array(coefficients, dtype=float), np.array(columns, dtype=np.int32), np.array(starts))
        lower, upper = _bounds([(row.lb, row.ub) for row in rows])
        return sparse.csr_array(terms, shape=(len(rows), self._width)), lower - constants, upper - constants

    def _linear(self, expression: Any, name: str) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise StudyError(f"'{name}' is not linear. Only linear constraints and costs can be solved.")
        if any(id(variable) not in self._column_of for variable in terms.linear_vars):
            raise StudyError(f"'{name}' uses a variable that is not part of this model. Add the variable to it.")
        columns = [self._column_of[id(variable)] for variable in terms.linear_vars]
        return columns, list(terms.linear_coefs), float(terms.constant)

    def _row_span(self, component: Any, first: int, count: int) -> Span:
        if component.name not in self._entries:
            return Span(component.name, first, count)
        entries, index = self._entries[component.name], component.family.index
        return Span(
            component.name,
            first,
            count,
            lambda row: index.place(int(entries[row])) if entries[row] >= 0 else None,
            lambda: np.append(index.segments(), -1)[entries],
        )


def _bounds(pairs: list[tuple[float | None, float | None]]) -> tuple[np.ndarray, np.ndarray]:
    lower = np.array([-np.inf if pair[0] is None else pair[0] for pair in pairs], dtype=float)
    upper = np.array([np.inf if pair[1] is None else pair[1] for pair in pairs], dtype=float)
    return lower, upper


def _refuse_unknown_components(model: ConcreteModel) -> None:
    for component in model.component_objects(active=True):
        if isinstance(component, ActiveComponent) and component.ctype.__name__ not in _UNDERSTOOD:
            raise StudyError(
                f"'{component.name}' is a {component.ctype.__name__}, which HiGHS cannot take. "
                "Write it as linear constraints."
            )
