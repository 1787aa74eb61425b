"""Splits a model into parts that share no row, such as scenarios, and joins their answers."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tulipa_desktop.solver.highs.messages import Answer, Options, Request
from tulipa_desktop.solver.modelling.arrays import Arrays, segments_of

_MOST_PIECES = 64
_LEAST_COLUMNS = 2000  # of a piece without integers; less is not worth a solve of its own
_LARGEST_SCALED_COST = 1e9
_WORST_FIRST = ("infeasible", "failed", "time_limit", "unbounded")


@dataclass(frozen=True)
class Decomposition:
    """`columns` and `rows` give the model's own positions, for the pieces end to end."""

    requests: list[Request]
    columns: np.ndarray
    rows: np.ndarray
    cost_scale: float

    def joined(self, answers: list[Answer]) -> Answer:
        if lacking := [each for each in answers if each.values is None]:
            return min(lacking, key=lambda each: _WORST_FIRST.index(each.status))
        values, duals = np.empty(len(self.columns)), np.empty(len(self.rows))
        values[self.columns] = np.concatenate([each.values for each in answers if each.values is not None])
        own_duals = [each.duals for each in answers if each.duals is not None]
        if has_duals := len(own_duals) == len(answers):
            duals[self.rows] = np.concatenate(own_duals) / self.cost_scale
        status = max(answers, key=lambda each: each.status != "optimal").status
        return Answer(status, values, duals if has_duals else None, self._gap(answers))

    def _gap(self, answers: list[Answer]) -> float | None:
        if all(each.gap is None for each in answers):
            return None
        pieces = zip(self.requests, answers, strict=True)
        costs = [float(request.cost @ answer.values) + request.offset for request, answer in pieces]
        gaps = [(0.0 if each.status == "optimal" else math.inf) if each.gap is None else each.gap for each in answers]
        slack = sum(gap * abs(cost) if gap < math.inf else gap for gap, cost in zip(gaps, costs, strict=True))
        return slack / abs(sum(costs)) if sum(costs) else math.inf if slack else 0.0


def decompose(arrays: Arrays, options: Options, least_weight: float) -> Decomposition:
    """Costs are scaled up, so that HiGHS's tolerances do not swallow those of an unlikely or distant period."""
    room = _LARGEST_SCALED_COST / max(np.abs(arrays.cost).max(initial=0), 1.0)
    scale = 2.0 ** math.floor(math.log2(max(1.0, min(room, 1 / max(least_weight, 1e-30)))))
    of_column, of_row = _assigned(arrays)
    columns, rows = np.argsort(of_column, kind="stable"), np.argsort(of_row, kind="stable")
    count = int(of_column.max(initial=0)) + 1
    column_edges = np.searchsorted(of_column[columns], np.arange(count + 1))
    row_edges = np.searchsorted(of_row[rows], np.arange(count + 1))
    places = np.empty(len(columns), dtype=np.int32)
    places[columns] = np.arange(len(columns)) - column_edges[of_column[columns]]
    column_segment = segments_of(arrays.column_spans, len(columns))
    row_segment = segments_of(arrays.row_spans, len(rows))
    requests = []
    for piece in range(count):
        # A model of one piece is not copied.
        own = columns[column_edges[piece] : column_edges[piece + 1]] if count > 1 else slice(None)
        own_rows = rows[row_edges[piece] : row_edges[piece + 1]] if count > 1 else slice(None)
        matrix = arrays.matrix[own_rows] if count > 1 else arrays.matrix
        requests.append(
            Request(
                arrays.cost[own] * scale,
                0.0 if piece else arrays.offset * scale,
                arrays.column_lower[own],
                arrays.column_upper[own],
                arrays.integer[own],
                arrays.row_lower[own_rows],
                arrays.row_upper[own_rows],
                matrix.indptr.astype(np.int32, copy=False),
                places[matrix.indices] if count > 1 else matrix.indices.astype(np.int32, copy=False),
                matrix.data,
                column_segment[own],
                row_segment[own_rows],
                options,
            )
        )
    return Decomposition(requests, columns, rows, scale)


def _assigned(arrays: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """The piece of each column and of each row. Parts with integers stay apart: searched together, they multiply."""
    matrix, (height, width) = arrays.matrix, arrays.matrix.shape
    if not width or (arrays.offset and arrays.integer.any()):  # a relative gap needs the whole of a constant cost
        return np.zeros(width, dtype=np.int64), np.zeros(height, dtype=np.int64)
    starts = np.concatenate([np.zeros(width, dtype=matrix.indptr.dtype), matrix.indptr])
    graph = sparse.csr_array((np.ones(matrix.nnz), matrix.indices, starts), shape=(width + height,) * 2)
    count, parts = csgraph.connected_components(graph, directed=False)
    widths = np.bincount(parts[:width], minlength=count)
    is_searched = (np.bincount(parts[:width], arrays.integer, count) > 0) & (widths > 1)
    least = max(_LEAST_COLUMNS, width // _MOST_PIECES)
    is_large = ~is_searched & (widths >= least)
    pieces = np.zeros(count, dtype=np.int64)
    pieces[is_searched] = np.arange(is_searched.sum()) % _MOST_PIECES
    pieces[is_large] = _MOST_PIECES + np.arange(is_large.sum())
    is_small = ~is_searched & ~is_large
    # What is left goes in batches; or, if it is little, along with the first piece.
    if widths[is_small].sum() >= least:
        pieces[is_small] = _MOST_PIECES + count + np.cumsum(widths[is_small]) // least
    else:
        pieces[is_small] = pieces[~is_small].min(initial=_MOST_PIECES)
    used = np.unique(pieces[parts[:width]])
    numbers = np.minimum(np.searchsorted(used, pieces), len(used) - 1)
    return numbers[parts[:width]], numbers[parts[width:]]
