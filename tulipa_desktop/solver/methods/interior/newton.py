"""Solves the linear system of one interior point step, by a banded Cholesky factor and a small dense border.

With limits G, equations A and weights W, the system is G'WG dx − A' dy = rhs, and A dx = residual. Among the ordinary
columns G'WG is diagonal, so they are eliminated. That leaves a band in dy, bordered by the linking rows and variables.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import blas, lapack

from tulipa_desktop.solver.methods.interior.standard_form import StandardForm

_RIDGE = 1e-10  # keeps a free column, and a row that repeats others, from making the system singular
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-8, 1e-5)  # of the diagonal, tried in turn when rounding spoils the factor
_LEAST_BLOCK = 12  # a narrower band is solved column by column


class Singular(Exception):
    pass


def _by_rows(matrix: sparse.csr_array, factors: np.ndarray) -> sparse.csr_array:
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


class Newton:
    def __init__(self, form: StandardForm) -> None:
        self._count, self._height = count, height = form.ordinary, len(form.structure.band_rows)
        self._width = width = form.structure.width
        self._ordinary, self._of_linking = form.equations[:, :count], form.equations[:, count:]
        self._ordinary_t, self._dense_t = self._ordinary.T.tocsr(), self._ordinary[height:].T.tocsr()
        of_ordinary, of_linking = form.limits[:, :count], form.limits[:, count:]
        self._is_linked = np.diff(of_linking.indptr) > 0
        self._squares = of_ordinary.power(2).T.tocsr()
        self._linked, self._linking = of_ordinary[self._is_linked], of_linking[self._is_linked]
        self._linked_t = self._linked.T.tocsr()
        self._places, self._products = _band_products(self._ordinary[:height].tocsc(), width)
        self._band = np.zeros((-(-height // width) + 1) * width * (width + 1))  # whole blocks, and one to spare
        self._border = np.zeros((len(self._band) // (width + 1), form.structure.border))

    def factor(self, weights: np.ndarray) -> None:
        height, linked = self._height, weights[self._is_linked]
        self._inverse = inverse = 1 / (self._squares @ weights + _RIDGE)
        # How far each ordinary column follows each linking variable.
        self._follows = follows = _by_rows(self._linked_t @ _by_rows(self._linking, linked), inverse)
        self._follows_t = follows.T.tocsr()
        # As sums of squares, because the plain difference of two large numbers would cancel.
        gaps, loose = self._linking - self._linked @ follows, self._squares @ (weights * ~self._is_linked) + _RIDGE
        stiffness = (gaps.T @ _by_rows(gaps, linked) + self._follows_t @ _by_rows(follows, loose)).toarray()
        self._factor_band(self._products @ inverse)
        dense = self._ordinary @ _by_rows(self._dense_t, inverse)
        edge = sparse.hstack([dense, self._of_linking - self._ordinary @ follows], format="csr")
        edge[:height].toarray(out=self._border[:height])
        self._forward_border()
        corner, count = edge[height:].toarray(), dense.shape[1]
        schur = np.vstack([corner, np.hstack([corner[:, count:].T, -stiffness])]) - self._border.T @ self._border
        schur[np.diag_indices(count)] += _RIDGE
        if not np.isfinite(schur).all():
            raise Singular
        self._unit = 1 / np.sqrt(np.abs(schur.diagonal()) + 1e-300)
        self._schur = linalg.lu_factor(schur * self._unit * self._unit[:, None], check_finite=False)

    def _factor_band(self, entries: np.ndarray) -> None:
        band, step = self._band, self._width + 1
        for shift in _SHIFTS:
            band[:] = 0
            band[self._places] = entries
            band[::step] = band[::step] * (1 + shift) + _RIDGE / 10
            band[self._height * step :: step] = 1
            self._factor, failed = lapack.dpbtrf(band.reshape(-1, step).T, lower=1, overwrite_ab=1)
            if not failed:
                return
        raise Singular

    def _forward_border(self) -> None:
        """Divides the border by the factor, in place."""
        width, border = self._width, self._border
        if not border.size:
            return
        if width < _LEAST_BLOCK or border.shape[1] < _LEAST_BLOCK:
            border[:] = lapack.dtbtrs(self._factor, border, uplo="L")[0]
            return
        # Read with a stride of one less, LAPACK's band holds each diagonal block and then the block below it.
        blocks = self._band.reshape(-1, width * (width + 1))
        rows, square = border.reshape(-1, width, border.shape[1]), width * width
        for at in range(len(blocks) - 1):
            if at:
                below = blocks[at - 1, width : width + square].reshape(width, width).T
                rows[at] -= blas.dtrmm(1.0, below, rows[at - 1].T, side=1, trans_a=1).T
            diagonal = blocks[at, :square].reshape(width, width).T
            blas.dtrsm(1.0, diagonal, rows[at].T, side=1, lower=1, trans_a=1, overwrite_b=1)

    def solve(self, rhs: np.ndarray, residual: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Gives dx and dy, from the last factor."""
        count, height, width = self._count, self._height, self._width
        own, dense = rhs[:count], len(residual) - height
        rest, along = residual - self._ordinary @ (self._inverse * own), np.zeros(len(self._border))
        along[:height] = rest[:height]
        along = blas.dtbsv(width, self._factor, along, lower=1, overwrite_x=1)
        edge = np.concatenate([rest[height:], self._follows_t @ own - rhs[count:]]) - along @ self._border
        edge = self._unit * linalg.lu_solve(self._schur, self._unit * edge, check_finite=False)
        along = blas.dtbsv(width, self._factor, along - self._border @ edge, lower=1, trans=1, overwrite_x=1)
        dy, linking = np.concatenate([along[:height], edge[:dense]]), edge[dense:]
        return np.concatenate([self._inverse * (own + self._ordinary_t @ dy) - self._follows @ linking, linking]), dy


def _band_products(matrix: sparse.csc_array, width: int) -> tuple[np.ndarray, sparse.csr_array]:
    """Where the band of A D A' has entries in LAPACK's storage, and the matrix that gives them from D."""
    matrix.sort_indices()
    lengths = np.diff(matrix.indptr)
    column = np.repeat(np.arange(matrix.shape[1]), lengths)
    after = np.repeat(matrix.indptr[1:], lengths) - np.arange(matrix.nnz)  # terms from each to its column's end
    first = np.repeat(np.arange(matrix.nnz), after)
    second = first + np.arange(len(first)) - np.repeat(np.cumsum(after) - after, after)
    cells = matrix.indices[first].astype(np.int64) * width + matrix.indices[second]
    places, entry = np.unique(cells, return_inverse=True)
    products = matrix.data[first] * matrix.data[second]
    return places, sparse.csr_array((products, (entry, column[first])), shape=(len(places), matrix.shape[1]))
