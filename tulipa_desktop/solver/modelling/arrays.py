"""A model as the flat arrays that HiGHS takes, with a way back from each row and column to its element."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.modelling.linear import Values
from tulipa_desktop.solver.modelling.program import Place


@dataclass(frozen=True)
class Span:
    """A run of rows or columns that come from one component."""

    name: str
    first: int
    count: int
    place: Callable[[int], Place | None] = lambda _: None
    segments: Callable[[], np.ndarray] | None = None


@dataclass(frozen=True)
class Arrays:
    cost: np.ndarray
    offset: float
    column_lower: np.ndarray
    column_upper: np.ndarray
    integer: np.ndarray
    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    column_spans: list[Span]
    row_spans: list[Span]

    def with_slacks(self, terms: sparse.csr_array, penalties: np.ndarray, most: Values = np.inf) -> Arrays:
        """With further columns, which have these `terms` in the rows. No other column costs anything."""
        count = len(penalties)
        return replace(
            self,
            cost=np.append(np.zeros(len(self.cost)), penalties),
            column_lower=np.append(self.column_lower, np.zeros(count)),
            column_upper=np.append(self.column_upper, np.full(count, most)),
            integer=np.append(self.integer, np.zeros(count, dtype=bool)),
            matrix=sparse.csr_array(sparse.hstack([self.matrix, terms], format="csr")),
        )


def locate(spans: list[Span], position: int) -> tuple[str, Place | None]:
    """The component and the element behind a row or a column."""
    span = next(span for span in spans if span.first <= position < span.first + span.count)
    return span.name, span.place(position - span.first)


def segments_of(spans: list[Span], count: int) -> np.ndarray:
    """The time segment of each row or column, or -1."""
    segments = np.full(count, -1, dtype=np.int32)
    for span in spans:
        if span.segments and span.count:
            segments[span.first : span.first + span.count] = span.segments()
    return segments
