"""Vectors of linear expressions, so that a constraint family reads like its equation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

Values = np.ndarray | float


def with_entries(matrix: sparse.csr_array, data: np.ndarray) -> sparse.csr_array:
    """It gets indices of its own. SciPy sorts them in place, even to read, which would scramble the other matrix."""
    return sparse.csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)


@dataclass(frozen=True)
class Linear:
    """`matrix @ variables + constant`: one expression for each row."""

    matrix: sparse.csr_array
    constant: np.ndarray

    # Makes `array * linear` call __rmul__ once, instead of once for each entry.
    __array_ufunc__ = None

    @classmethod
    def of_terms(cls, shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray, coefficients: Values) -> Linear:
        if not shape[0]:
            return _nothing(shape[1])
        data = np.broadcast_to(np.asarray(coefficients, dtype=float), rows.shape)
        places = (rows.astype(np.int32), columns.astype(np.int32))
        return cls(sparse.csr_array((data, places), shape=shape), np.zeros(shape[0]))

    def __len__(self) -> int:
        return len(self.constant)

    @property
    def has_terms(self) -> np.ndarray:
        """For each expression: whether any variable changes it."""
        return abs(self.matrix).sum(axis=1) > 0

    def __add__(self, other: Linear | Values) -> Linear:
        if not len(self):
            return self
        if isinstance(other, Linear):
            return Linear(sparse.csr_array(self.matrix + other.matrix), self.constant + other.constant)
        return Linear(self.matrix, self.constant + other)

    __radd__ = __add__

    def __neg__(self) -> Linear:
        return self * -1.0

    def __sub__(self, other: Linear | Values) -> Linear:
        return self + -other

    def __mul__(self, factor: Values) -> Linear:
        if not len(self):
            return self
        old = self.matrix
        scale = np.repeat(factor, np.diff(old.indptr)) if isinstance(factor, np.ndarray) else factor
        return Linear(with_entries(old, old.data * scale), self.constant * factor)

    __rmul__ = __mul__

    def __getitem__(self, rows: np.ndarray) -> Linear:
        return Linear(self.matrix[rows], self.constant[rows]) if len(rows) else _nothing(self.matrix.shape[1])

    def combined(self, weights: Any) -> Linear:
        """Weighted sums of these expressions, one for each row of the sparse matrix `weights`."""
        return Linear(sparse.csr_array(weights @ self.matrix), weights @ self.constant)

    def summed(self, count: int, rows: np.ndarray, entries: np.ndarray) -> Linear:
        """`count` sums, of which sum `rows[i]` has expression `entries[i]`."""
        if not count:
            return _nothing(self.matrix.shape[1])
        return self.combined(sparse.csr_array((np.ones(len(rows)), (rows, entries)), shape=(count, len(self))))

    def sums_back(self, last: np.ndarray, counts: np.ndarray | int) -> Linear:
        """For each of `last`, the sum of that many expressions up to and including it, as over a minimum up time."""
        starts = np.concatenate([[0], np.cumsum(np.broadcast_to(counts, last.shape))])
        chosen = np.arange(starts[-1]) + np.repeat(last + 1 - starts[1:], np.diff(starts))
        return self.combined(sparse.csr_array((np.ones(len(chosen)), chosen, starts), shape=(len(last), len(self))))

    def value(self, variables: np.ndarray) -> np.ndarray:
        return self.matrix @ variables[: self.matrix.shape[1]] + self.constant

    def at_most(self, other: Linear | Values) -> Relation:
        return Relation(self - other, -np.inf, 0.0)

    def at_least(self, other: Linear | Values) -> Relation:
        return Relation(self - other, 0.0, np.inf)

    def equals(self, other: Linear | Values) -> Relation:
        return Relation(self - other, 0.0, 0.0)

    def compares(self, senses: np.ndarray, other: Linear | Values) -> Relation:
        """Each sense is ==, <= or >=."""
        return Relation(self - other, np.where(senses == "<=", -np.inf, 0.0), np.where(senses == ">=", np.inf, 0.0))


def stacked(parts: Sequence[Linear], width: int) -> Linear:
    """One after another."""
    if not parts:
        return _nothing(width)
    matrix = sparse.csr_array(sparse.vstack([each.matrix for each in parts], format="csr"))
    return Linear(matrix, np.concatenate([each.constant for each in parts]))


@lru_cache(maxsize=8)
def _nothing(width: int) -> Linear:
    """A study leaves most families empty, and SciPy is slow to make even an empty matrix."""
    return Linear(sparse.csr_array((0, width)), np.zeros(0))


@dataclass(frozen=True)
class Relation:
    """`lower ≤ body ≤ upper`, row by row."""

    body: Linear
    lower: Values
    upper: Values
