"""Finds, from the matrix alone, the linking variables and rows, and an order that makes the other rows a band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tulipa_desktop.solver.highs.linear_program import LinearProgram

# The lengths from which a column and a row count as linking. Each pair is tried.
_THRESHOLDS = ((60, 150), (14, 40))
_WIDEST_BORDER = 600
_NARROW = 24


@dataclass(frozen=True)
class Structure:
    """A capacity row has at most one column that is not linking, so it folds into that column's diagonal entry."""

    linking_variables: np.ndarray
    capacity_rows: np.ndarray
    band_rows: np.ndarray  # in the order of the band
    linking_rows: np.ndarray  # such as a CO2 cap
    width: int  # of the band, beside its diagonal

    @property
    def border(self) -> int:
        return len(self.linking_variables) + len(self.linking_rows)

    @property
    def work(self) -> float:
        """How many multiplications one factorisation takes."""
        return float(len(self.band_rows)) * (self.width + self.border) ** 2


def structure_of(program: LinearProgram) -> Structure | None:
    """The structure that is cheapest to factorise, or None if the border would be too wide."""
    matrix = program.matrix
    pattern = sparse.csr_array((np.ones(matrix.nnz, np.float32), matrix.indices, matrix.indptr), shape=matrix.shape)
    lengths, found = np.bincount(pattern.indices, minlength=pattern.shape[1]), list[Structure]()
    for long_column, long_row in _THRESHOLDS:
        if all(each.width > _NARROW for each in found):
            found += filter(None, [_bordered(program, pattern, lengths > long_column, long_row)])
    return min(found, key=lambda each: each.work, default=None)


def _bordered(program: LinearProgram, pattern: sparse.csr_array, is_linking: np.ndarray, long: int) -> Structure | None:
    others = pattern @ (~is_linking).astype(np.float32)
    is_capacity = (others <= 1) & (program.row_lower < program.row_upper)
    is_dense = ~is_capacity & ((others > long) | (others == 0))
    linking, rows = np.flatnonzero(is_linking), np.flatnonzero(~is_capacity & ~is_dense)
    if len(linking) + is_dense.sum() > _WIDEST_BORDER or not len(rows):
        return None
    body = pattern[rows][:, ~is_linking]
    neighbours = sparse.csr_array(body @ body.T)
    order = csgraph.reverse_cuthill_mckee(neighbours, symmetric_mode=True)
    place = np.empty(len(rows), dtype=np.int64)
    place[order] = np.arange(len(rows))
    width = int((np.repeat(place, np.diff(neighbours.indptr)) - place[neighbours.indices]).max(initial=1))
    return Structure(linking, np.flatnonzero(is_capacity), rows[order], np.flatnonzero(is_dense), width)
