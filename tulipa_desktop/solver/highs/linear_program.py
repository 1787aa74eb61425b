"""A linear program as SciPy matrices, for the methods that reshape one. This runs in the solver process."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tulipa_desktop.solver.highs.messages import Options, Request


def connected_labels(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The connected component of each row and of each column."""
    height, width = matrix.shape
    starts = np.append(matrix.indptr, np.full(width, matrix.nnz))
    graph = sparse.csr_array((np.ones(matrix.nnz), matrix.indices + height, starts), shape=(height + width,) * 2)
    labels = csgraph.connected_components(graph, directed=False)[1]
    return labels[:height], labels[height:]


@dataclass(frozen=True)
class LinearProgram:
    matrix: sparse.csr_array
    cost: np.ndarray
    offset: float
    lower: np.ndarray
    upper: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray

    @classmethod
    def of_request(cls, request: Request) -> LinearProgram:
        shape = len(request.row_lower), len(request.cost)
        # A copy, because SciPy sorts a matrix in place.
        matrix = sparse.csr_array((request.coefficients, request.columns, request.starts), shape=shape, copy=True)
        bounds = request.column_lower, request.column_upper, request.row_lower, request.row_upper
        return cls(matrix, request.cost, request.offset, *bounds)

    @classmethod
    def of_highs(cls, lp: Any) -> LinearProgram:
        terms = lp.a_matrix_
        parts = np.array(terms.value_), np.array(terms.index_, dtype=np.int32), np.array(terms.start_, dtype=np.int32)
        matrix = sparse.csc_array(parts, shape=(lp.num_row_, lp.num_col_)).tocsr()
        bounds = map(np.array, (lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_))
        return cls(matrix, np.array(lp.col_cost_), lp.offset_, *bounds)

    def with_rows(self, matrix: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> LinearProgram:
        both = sparse.vstack([self.matrix, matrix], format="csr")
        lower, upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)
        return replace(self, matrix=both, row_lower=lower, row_upper=upper)

    def restricted(self, rows: np.ndarray, columns: np.ndarray) -> LinearProgram:
        """With only these rows and columns."""
        bounds = self.lower[columns], self.upper[columns], self.row_lower[rows], self.row_upper[rows]
        return LinearProgram(self.matrix[rows][:, columns], self.cost[columns], self.offset, *bounds)

    def request(self, options: Options, integer: np.ndarray | None = None) -> Request:
        height, width = self.matrix.shape
        return Request(
            self.cost,
            self.offset,
            self.lower,
            self.upper,
            np.zeros(width, dtype=bool) if integer is None else integer,
            self.row_lower,
            self.row_upper,
            self.matrix.indptr.astype(np.int32, copy=False),
            self.matrix.indices.astype(np.int32, copy=False),
            self.matrix.data,
            np.full(width, -1, dtype=np.int32),
            np.full(height, -1, dtype=np.int32),
            options,
        )
