"""The solutions that cost the same as an optimum, as a model in which to choose among them."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.solver.highs.magnitude import typical_size
from tulipa_desktop.solver.modelling.arrays import Arrays, Span, segments_of

_NO_PRICE = 1e-8  # of a typical cost
_SAME_COST = 1e-10  # of all that is paid and earned


def equal_optima(
    arrays: Arrays, values: np.ndarray, duals: np.ndarray, preference: np.ndarray
) -> tuple[np.ndarray, Arrays]:
    """The columns that may change, and a model of their changes, which rounding therefore cannot make infeasible.

    Whatever has a price stays where it is, so that the duals still hold. So do linking and integer variables.
    """
    least, levels = _NO_PRICE * typical_size(arrays.cost), arrays.matrix @ values
    is_priced, is_binding = np.abs(arrays.cost - arrays.matrix.T @ duals) > least, np.abs(duals) > least
    free = np.flatnonzero(~(is_priced | arrays.integer | (segments_of(arrays.column_spans, len(values)) < 0)))
    lower, upper = np.minimum(arrays.column_lower - values, 0)[free], np.maximum(arrays.column_upper - values, 0)[free]
    row_lower = np.where(is_binding, 0.0, np.minimum(arrays.row_lower - levels, 0.0))
    row_upper = np.where(is_binding, 0.0, np.maximum(arrays.row_upper - levels, 0.0))
    matrix = arrays.matrix[:, free]
    matrix.eliminate_zeros()
    # With the linking variables fixed, most rows bound one column. HiGHS would need much memory to find that out.
    single, rows = np.flatnonzero(np.diff(matrix.indptr) == 1), np.flatnonzero(np.diff(matrix.indptr) > 1)
    columns, factors = matrix.indices[matrix.indptr[single]], matrix.data[matrix.indptr[single]]
    ends = row_lower[single] / factors, row_upper[single] / factors
    np.maximum.at(lower, columns, np.minimum(*ends))
    np.minimum.at(upper, columns, np.maximum(*ends))
    cost = np.pad(preference, (0, len(values) - len(preference)))[free]  # a script may have added variables
    integer, sides = np.zeros(len(free), dtype=bool), (row_lower[rows], row_upper[rows])
    spans = [Span("change", 0, len(free))], [Span("change", 0, len(rows))]
    return free, Arrays(cost, 0.0, lower, upper, integer, matrix[rows], *sides, *spans)


def costs_no_more(arrays: Arrays, values: np.ndarray, change: np.ndarray) -> bool:
    return bool(arrays.cost @ change <= _SAME_COST * (np.abs(arrays.cost) @ np.abs(values)))
