"""Units in which a period's numbers are near 1. Stocks of 1e8 and costs of 1e11 would drown HiGHS's tolerances."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.solver.highs.magnitude import typical_size
from tulipa_desktop.solver.policy.problem import Period

_PASSES = 4
_TYPICAL_QUANTITY = 128.0


@dataclass(frozen=True)
class Units:
    """What 1 stands for in each column, in each row and in the cost. All are powers of 2, so nothing is rounded."""

    columns: np.ndarray
    rows: np.ndarray
    money: float


def units_of(periods: list[Period]) -> list[Units]:
    """They share one unit of money, because each period's cuts hold the costs of the later ones."""
    quantities = [_quantities(period) for period in periods]
    costs = [
        np.abs(period.cost).max(axis=0) * columns for period, (columns, _) in zip(periods, quantities, strict=True)
    ]
    money = typical_size(np.concatenate(costs))
    return [Units(columns, rows, money) for columns, rows in quantities]


def _quantities(period: Period) -> tuple[np.ndarray, np.ndarray]:
    terms, (height, width) = period.matrix.tocoo(), period.matrix.shape
    size, columns, rows = np.log2(np.abs(terms.data)), np.zeros(width), np.zeros(height)
    per_row, per_column = (np.bincount(at, minlength=n).clip(1) for at, n in ((terms.row, height), (terms.col, width)))
    for _ in range(_PASSES):
        rows = np.bincount(terms.row, size + columns[terms.col], height) / per_row
        columns = np.bincount(terms.col, rows[terms.row] - size, width) / per_column
    columns, rows = 2.0 ** columns.round(), 2.0 ** rows.round()
    limits = [period.column_upper[0] / columns, period.row_lower[0] / rows, period.row_upper[0] / rows]
    common = typical_size(np.concatenate(limits), _TYPICAL_QUANTITY) / _TYPICAL_QUANTITY
    return np.where(period.integer, 1.0, columns * common), rows * common
