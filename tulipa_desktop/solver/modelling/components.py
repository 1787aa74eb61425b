"""Pyomo components that keep their arrays, and fill in ordinary Pyomo objects only when someone asks for them.

Every way into a Pyomo component goes through one attribute (`_data`, or `_args_` for an objective), so intercepting
that serves Pyomo's solvers and writers and any script. Once filled in, the objects are the truth: a script may have
changed them.

Only `pyomo.core` may be imported: `pyomo.environ` fails once PySide6 is loaded, unless matplotlib is installed.
"""

from __future__ import annotations

import math
from typing import Any as Anything

import numpy as np
from pyomo.core import Any, Integers, Reals
from pyomo.core.base.constraint import IndexedConstraint
from pyomo.core.base.objective import ScalarObjective
from pyomo.core.base.var import IndexedVar, VarData
from pyomo.core.expr.numeric_expr import LinearExpression

from tulipa_desktop.solver.modelling.program import Constraints, Variables


class _FilledOnDemand:
    is_pending = False

    @property
    def _data(self) -> dict[Anything, Anything]:
        if self.is_pending:
            self.is_pending = False
            self._fill()
        return self.__dict__["_data"]

    @_data.setter
    def _data(self, data: dict[Anything, Anything]) -> None:
        self.__dict__["_data"] = data

    def _fill(self) -> None:
        raise NotImplementedError


class ArrayVar(_FilledOnDemand, IndexedVar):
    def __init__(self, family: Variables) -> None:
        IndexedVar.__init__(self, Any, dense=False, doc=family.description)
        self.family = family
        self.solved: np.ndarray | None = None

    def _fill(self) -> None:
        family = self.family
        columns = (family.index.keys(), family.lower.tolist(), family.upper.tolist(), family.integer.tolist())
        for key, lower, upper, integer in zip(*columns, strict=True):
            variable = self._data[key] = VarData(self)
            variable._index = key
            variable.domain = Integers if integer else Reals
            variable.bounds = (_finite(lower), _finite(upper))
        self.set_solution(self.solved)

    def set_solution(self, values: np.ndarray | None) -> None:
        self.solved = values
        if values is not None and not self.is_pending:
            for variable, value in zip(self.values(), values.tolist(), strict=True):
                variable.set_value(value, skip_validation=True)

    def _getitem_when_not_present(self, index: Anything) -> VarData:
        # Pyomo would make a new, unconnected variable for a misspelt key.
        raise KeyError(f"{self.name} has no entry {index!r}. Its keys look like {next(iter(self._data), None)!r}.")


class MatrixConstraint(_FilledOnDemand, IndexedConstraint):
    def __init__(self, family: Constraints) -> None:
        IndexedConstraint.__init__(self, Any, doc=family.description)
        self.family = family

    def _fill(self) -> None:
        family, matrix = self.family, self.family.matrix
        variables, keys = _columns(self.parent_block()), family.index.keys()
        for row, entry in enumerate(family.entries.tolist()):
            terms = slice(matrix.indptr[row], matrix.indptr[row + 1])
            body = _expression(variables, matrix.indices[terms], matrix.data[terms])
            lower, upper = float(family.lower[row]), float(family.upper[row])
            self[keys[entry]] = (body, lower) if lower == upper else (_finite(lower), body, _finite(upper))


class VectorObjective(ScalarObjective):
    is_pending = False

    def __init__(self, costs: np.ndarray, constant: float) -> None:
        ScalarObjective.__init__(self, expr=0.0, doc="The total cost.")
        self.costs, self.constant = costs, constant

    @property
    def _args_(self) -> Anything:
        if self.is_pending:
            columns = np.flatnonzero(self.costs)
            self._args_ = (_expression(_columns(self.parent_block()), columns, self.costs[columns], self.constant),)
        return self.__dict__["_terms"]

    @_args_.setter
    def _args_(self, terms: Anything) -> None:
        self.is_pending = False
        self.__dict__["_terms"] = terms


def array_vars(model: Anything) -> list[ArrayVar]:
    """The program's own variables, in the order of its columns."""
    return [getattr(model, family.name) for family in model._program.variables]


def _columns(model: Anything) -> list[VarData]:
    return [variable for component in array_vars(model) for variable in component.values()]


def _expression(
    variables: list[VarData], columns: np.ndarray, coefficients: np.ndarray, constant: float = 0.0
) -> LinearExpression:
    chosen = [variables[column] for column in columns.tolist()]
    return LinearExpression(constant=constant, linear_coefs=coefficients.tolist(), linear_vars=chosen)


def _finite(bound: float) -> float | None:
    return None if math.isinf(bound) else bound
