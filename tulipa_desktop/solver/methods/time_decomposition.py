"""Cuts a model along time into parts that can be solved alone, and joins their bases. This runs in the solver process.

What a part would take over from the one before, such as a storage level, it takes from its own end instead. So the
parts only resemble the model: they give a start, and never an answer.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tulipa_desktop.solver.highs.instance import BASIC, at_bounds
from tulipa_desktop.solver.highs.messages import Basis, Request

_MOST_LINKING = 400  # every part has a copy of each, and the search for their values slows down


@dataclass(frozen=True)
class Subproblem:
    """`columns` and `rows` give the model's own positions. In the request, the linking variables follow these."""

    request: Request
    columns: np.ndarray
    rows: np.ndarray


@dataclass(frozen=True)
class TimeDecomposition:
    whole: Request
    parts: list[Subproblem]
    linking_variables: np.ndarray  # those that some part has a term in

    def joined(self, bases: list[Basis]) -> Basis:
        """The parts' bases as one of the whole model. Rows that belong to no time segment start basic."""
        whole = self.whole
        columns = at_bounds(np.zeros(len(whole.cost)), whole.column_lower, whole.column_upper)
        rows = np.full(len(whole.row_lower), BASIC, dtype=np.int8)
        for part, basis in zip(self.parts, bases, strict=True):
            columns[part.columns], rows[part.rows] = basis.columns[: len(part.columns)], basis.rows
        return Basis(columns, rows)


def segments_in(request: Request) -> np.ndarray:
    return np.flatnonzero(np.bincount(request.column_segment + 1)[1:])


def decompose_in_time(request: Request, length: int) -> TimeDecomposition | None:
    """Cuts it into parts of `length` segments. None if a column lasts longer, or too many variables link them."""
    present, last = segments_in(request), max(request.column_segment.max(), request.row_segment.max(initial=0))
    part_of = np.append(np.searchsorted(present, np.arange(last + 1)) // length, -1).astype(np.int32)  # by segment
    of_column, of_row = part_of[request.column_segment], part_of[request.row_segment]
    of_term = of_row[request.rows_of_terms()]
    if (targets := _wrapped(request, of_column, of_term)) is None:
        return None
    linking = np.unique(targets[(of_term >= 0) & (of_column[targets] < 0)])
    if len(linking) > _MOST_LINKING:
        return None
    count = int(max(of_column.max(), of_row.max(initial=0))) + 1
    places, widths = np.empty(len(of_column), dtype=np.int64), np.diff(request.starts)
    options, parts = replace(request.options, threads=1), []
    for own, rows, terms in zip(*(_members(each, count) for each in (of_column, of_row, of_term)), strict=True):
        if not len(own):
            continue
        columns = np.concatenate([own, linking])
        places[columns] = np.arange(len(columns))
        # Wrapping may have put two terms of a row on one column.
        cells = np.repeat(np.arange(len(rows)), widths[rows]) * len(columns) + places[targets[terms]]
        cells, merged = np.unique(cells, return_inverse=True)
        part = Request(
            request.cost[columns],
            0.0,
            request.column_lower[columns],
            request.column_upper[columns],
            request.integer[columns],
            request.row_lower[rows],
            request.row_upper[rows],
            np.searchsorted(cells, np.arange(len(rows) + 1) * len(columns)).astype(np.int32),
            (cells % len(columns)).astype(np.int32),
            np.bincount(merged, request.coefficients[terms]).astype(float),
            request.column_segment[columns],
            request.row_segment[rows],
            options,
        )
        parts.append(Subproblem(part, own, rows))
    return TimeDecomposition(request, parts, linking)


def _wrapped(request: Request, of_column: np.ndarray, of_term: np.ndarray) -> np.ndarray | None:
    """The column of each term. One in another part than its row gives way to the same quantity at that part's end."""
    targets = request.columns.copy()
    strays = np.flatnonzero((of_term >= 0) & (of_column[targets] >= 0) & (of_column[targets] != of_term))
    # Columns run through time for one quantity after another.
    quantity = np.concatenate([[0], np.cumsum(np.diff(request.column_segment) < 0)])
    room = int(max(of_column.max(), of_term.max(initial=0))) + 2
    keys, wanted = quantity * room + of_column, quantity[targets[strays]] * room + of_term[strays]
    for at in np.flatnonzero(keys[np.searchsorted(keys, wanted, side="right") - 1] != wanted).tolist():
        wanted[at] = quantity[_opened_by(request, strays[at])] * room + of_term[strays[at]]
    targets[strays] = found = np.searchsorted(keys, wanted, side="right") - 1
    return targets if np.array_equal(keys[found], wanted) else None


def _opened_by(request: Request, term: int) -> int:
    """An opening level is a quantity apart. It stands for the column that its row hands on to the next row, if any."""
    row, column = int(np.searchsorted(request.starts, term, side="right")) - 1, int(request.columns[term])
    own, following, *_ = [*(request.columns[a:b].tolist() for a, b in pairwise(request.starts[row : row + 3])), []]
    return next((each for each in own if each in following and each != column), column)


def _members(numbers: np.ndarray, count: int) -> list[np.ndarray]:
    """The positions of each number from 0."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.searchsorted(numbers[order], np.arange(count)))[1:]
