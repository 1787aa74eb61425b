"""Rows that have no price: they hold if they can, and otherwise give way by as little as will do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tulipa_desktop.solver.highs.messages import Answer
from tulipa_desktop.study.problems import Problem

if TYPE_CHECKING:
    from tulipa_desktop.solver.modelling.arrays import Arrays

_ROUNDING = 1e-10


def _rows_of(arrays: Arrays, family: str) -> np.ndarray:
    spans = (span for span in arrays.row_spans if span.name == family)
    return np.array([row for span in spans for row in range(span.first, span.first + span.count)], dtype=np.int64)


def _with_upper(arrays: Arrays, rows: np.ndarray, limits: np.ndarray | float) -> Arrays:
    upper = arrays.row_upper.copy()
    upper[rows] = limits
    return replace(arrays, row_upper=upper)


def without_limits(arrays: Arrays, family: str) -> Arrays:
    return _with_upper(arrays, _rows_of(arrays, family), np.inf)


def answer_giving_way(
    arrays: Arrays, family: str, solve: Callable[[Arrays, bool], tuple[Answer, list[Problem]]]
) -> tuple[Answer, list[Problem]]:
    """If need be, with the family's upper limits raised. `solve` is told whether to explain an infeasible model."""
    rows = _rows_of(arrays, family)
    answer, faults = solve(arrays, not len(rows))
    if not len(rows) or answer.status not in ("infeasible", "unbounded"):
        return answer, faults
    misses = arrays.matrix[rows]
    least, faults = solve(replace(without_limits(arrays, family), cost=misses.sum(axis=0), offset=0.0), True)
    if least.values is None or faults:
        return least, faults
    limits = np.maximum(misses @ least.values * (1 + _ROUNDING), arrays.row_upper[rows])
    return solve(_with_upper(arrays, rows, limits), True)
