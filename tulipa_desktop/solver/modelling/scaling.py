"""Units in which a model's numbers suit HiGHS, whose tolerances are absolute.

Every factor is a power of 2, so nothing is rounded.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from tulipa_desktop.solver.highs.magnitude import typical_size
from tulipa_desktop.solver.highs.messages import Answer
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.linear import with_entries

# A model whose middling amount and cost lie within these is left as it is.
_SOUND_AMOUNTS, _SOUND_COSTS = (1e-2, 1e7), (1e-2, 1e7)
_LARGEST_SOUND_COEFFICIENT, _LARGEST_COST = 1e8, 1e12
_AIMED_AMOUNT, _AIMED_COST = 128.0, 32.0
_PASSES = 4


@dataclass(frozen=True)
class Scaled:
    """A model in other units, and what 1 stands for in each of its columns, each of its rows and its cost."""

    arrays: Arrays
    columns: np.ndarray
    rows: np.ndarray
    money: float

    def restored(self, answer: Answer) -> Answer:
        values = None if answer.values is None else answer.values * self.columns
        duals = None if answer.duals is None else answer.duals * (self.money / self.rows)
        return replace(answer, values=values, duals=duals)


def unscaled(arrays: Arrays) -> Scaled:
    return Scaled(arrays, np.ones(len(arrays.cost)), np.ones(len(arrays.row_lower)), 1.0)


def scaled(arrays: Arrays, even_if_sound: bool = False) -> Scaled:
    rows, columns = (np.ones(count) for count in arrays.matrix.shape)
    is_sound = _SOUND_AMOUNTS[0] <= _typical_amount(arrays, columns, rows) <= _SOUND_AMOUNTS[1]
    if even_if_sound or not is_sound or np.abs(arrays.matrix.data).max(initial=0) >= _LARGEST_SOUND_COEFFICIENT:
        columns, rows = _balanced(arrays)
        arrays = _in_units(arrays, columns, rows)
    typical, largest, money = typical_size(arrays.cost), np.abs(arrays.cost).max(initial=1e-300), 1.0
    if even_if_sound or not _SOUND_COSTS[0] <= typical <= _SOUND_COSTS[1] or largest > _LARGEST_COST:
        money = max(typical / _AIMED_COST, float(2.0 ** np.ceil(np.log2(largest) - np.log2(_LARGEST_COST))))
        arrays = replace(arrays, cost=arrays.cost / money, offset=arrays.offset / money)
    return Scaled(arrays, columns, rows, money)


def _typical_amount(arrays: Arrays, columns: np.ndarray, rows: np.ndarray) -> float:
    bounds = (arrays.column_upper / columns)[~arrays.integer]
    return typical_size(np.concatenate([bounds, arrays.row_lower / rows, arrays.row_upper / rows]), _AIMED_AMOUNT)


def _balanced(arrays: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Units in which the coefficients are near 1 and the limits moderate. Whole numbers keep their unit."""
    terms, (height, width) = arrays.matrix.tocoo(), arrays.matrix.shape
    row, column, data = (each[terms.data != 0] for each in (terms.row, terms.col, terms.data))
    size, is_free = np.log2(np.abs(data)), ~arrays.integer
    per_row, per_column = np.bincount(row, minlength=height).clip(1), np.bincount(column, minlength=width).clip(1)
    rows, columns = np.zeros(height), np.zeros(width)
    for _ in range(_PASSES):
        columns = (columns + np.log2(_typical_amount(arrays, 2.0**columns, 2.0**rows) / _AIMED_AMOUNT)) * is_free
        rows = np.bincount(row, size + columns[column], height) / per_row
        columns = np.bincount(column, rows[row] - size, width) / per_column * is_free
        rows = np.bincount(row, size + columns[column], height) / per_row
    return 2.0 ** columns.round(), 2.0 ** rows.round()


def _in_units(arrays: Arrays, columns: np.ndarray, rows: np.ndarray) -> Arrays:
    matrix = arrays.matrix
    data = matrix.data * columns[matrix.indices] / np.repeat(rows, np.diff(matrix.indptr))
    return replace(
        arrays,
        cost=arrays.cost * columns,
        column_lower=arrays.column_lower / columns,
        column_upper=arrays.column_upper / columns,
        matrix=with_entries(matrix, data),
        row_lower=arrays.row_lower / rows,
        row_upper=arrays.row_upper / rows,
    )
