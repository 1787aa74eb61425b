"""A linear program, collected family by family as arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.modelling.linear import Linear, Relation, Values


@dataclass(frozen=True)
class Place:
    """The element behind a variable or a row, and its time block in words."""

    table: str
    position: int
    when: str = ""


class Index(Protocol):
    """What the entries of a family stand for."""

    def __len__(self) -> int: ...

    def keys(self) -> list[Any]: ...

    def place(self, entry: int) -> Place: ...

    def segments(self) -> np.ndarray:
        """The time segment in which each entry starts, or -1 if it belongs to no one time."""


def segment_of_steps(span_lengths: np.ndarray) -> np.ndarray:
    """Numbers runs of 24 steps, which in an hourly study are its days. No run crosses from one span into the next."""
    steps = np.arange(span_lengths.sum()) - np.repeat(np.cumsum(span_lengths) - span_lengths, span_lengths)
    return np.cumsum(steps % 24 == 0, dtype=np.int32) - 1


@dataclass(frozen=True)
class Variables:
    name: str
    description: str
    index: Index
    first: int  # its first column in the program
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray

    @property
    def columns(self) -> slice:
        return slice(self.first, self.first + len(self.index))


@dataclass(frozen=True)
class Rows:
    """What a constraint family returns: a relation for each entry of `index`, or for those that `where` selects."""

    index: Index
    relation: Relation
    where: np.ndarray | None = None


@dataclass(frozen=True)
class Family:
    name: str
    description: str
    build: Callable[[Any], Rows]
    is_limit: bool  # a limit on a single variable becomes its bound; a balance stays a row, for its price
    is_counted: bool  # in the model's reported size


def family(*, is_limit: bool = False, is_counted: bool = True) -> Callable[[Callable[[Any], Rows]], Family]:
    """Declares a constraint family, named after its function and described by its docstring."""
    return lambda build: Family(build.__name__, " ".join((build.__doc__ or "").split()), build, is_limit, is_counted)


@dataclass(frozen=True)
class Constraints:
    name: str
    description: str
    index: Index
    entries: np.ndarray  # the entry of `index` behind each row
    matrix: sparse.csr_array
    lower: np.ndarray
    upper: np.ndarray


class Program:
    """Add all variables first: expressions are as wide as the program is when they are made."""

    def __init__(self) -> None:
        self.variables: list[Variables] = []
        self.constraints: list[Constraints] = []
        self.width = 0
        self.cost = np.zeros(0)  # of each variable
        self.constant_cost = 0.0
        self.counted_rows: dict[str, int] = {}

    def add_variables(
        self,
        name: str,
        description: str,
        index: Index,
        lower: Values = 0.0,
        upper: Values = np.inf,
        integer: np.ndarray | bool = False,
    ) -> Variables:
        count = len(index)
        bounds = (np.full(count, lower, dtype=float), np.full(count, upper, dtype=float))
        added = Variables(name, description, index, self.width, *bounds, np.full(count, integer, dtype=bool))
        self.variables.append(added)
        self.width += count
        return added

    def terms(
        self, count: int, rows: np.ndarray, variables: Variables, entries: np.ndarray, coefficients: Values = 1.0
    ) -> Linear:
        """`count` expressions, in which row `rows[i]` has `coefficients[i]` times entry `entries[i]` of `variables`."""
        return Linear.of_terms((count, self.width), rows, variables.first + entries, coefficients)

    def each(self, variables: Variables) -> Linear:
        entries = np.arange(len(variables.index))
        return self.terms(len(entries), entries, variables, entries)

    def zeros(self, count: int) -> Linear:
        return Linear(sparse.csr_array((count, self.width)), np.zeros(count))

    def total(self, variables: Variables, coefficients: np.ndarray) -> Linear:
        """One expression: the weighted sum of the variables."""
        entries = np.flatnonzero(coefficients)
        return self.terms(1, np.zeros(len(entries), dtype=np.int64), variables, entries, coefficients[entries])

    def highest(self, expressions: Linear) -> np.ndarray:
        """The most that each can be, within the bounds of its variables."""
        lower, upper = (np.concatenate([getattr(each, side) for each in self.variables]) for side in ("lower", "upper"))
        terms = expressions.matrix.copy()
        terms.eliminate_zeros()
        terms.data *= np.where(terms.data > 0, upper[terms.indices], lower[terms.indices])
        return terms.sum(axis=1) + expressions.constant

    def set_objective(self, costs: Iterable[Linear]) -> None:
        """The sum of all these expressions."""
        self.cost, self.constant_cost = np.zeros(self.width), 0.0
        for cost in costs:
            np.add.at(self.cost, cost.matrix.indices, cost.matrix.data)
            self.constant_cost += float(cost.constant.sum())

    def add_family(self, declared: Family, context: Any) -> None:
        rows = declared.build(context)
        body = rows.relation.body
        matrix = body.matrix.copy()
        matrix.eliminate_zeros()
        lower, upper = rows.relation.lower - body.constant, rows.relation.upper - body.constant
        kept = np.ones(len(body), dtype=bool) if rows.where is None else rows.where.copy()
        self.counted_rows[declared.name] = int(kept.sum()) * declared.is_counted
        if declared.is_limit and len(body):
            single = kept & (np.diff(matrix.indptr) == 1)
            terms = matrix.indptr[:-1][single]
            self._tighten(matrix.indices[terms], matrix.data[terms], lower[single], upper[single])
            kept &= ~single
        entries = np.flatnonzero(kept)
        if len(entries) < len(body):
            matrix, lower, upper = matrix[entries], lower[entries], upper[entries]
        added = Constraints(declared.name, declared.description, rows.index, entries, matrix, lower, upper)
        self.constraints.append(added)

    def _tighten(self, columns: np.ndarray, coefficients: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        least = np.where(coefficients > 0, lower, upper) / coefficients
        most = np.where(coefficients > 0, upper, lower) / coefficients
        for variables in self.variables:
            entries = columns - variables.first
            own = (entries >= 0) & (entries < len(variables.index))
            np.maximum.at(variables.lower, entries[own], least[own])
            np.minimum.at(variables.upper, entries[own], most[own])


@dataclass(frozen=True)
class Solution:
    """`duals` holds, for each family, the cost of raising each entry's right-hand side; NaN where unknown."""

    objective: float
    values: np.ndarray
    duals: dict[str, np.ndarray]
