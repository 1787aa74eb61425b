"""Our own checks of the solver's word that a model is infeasible or unbounded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.messages import Answer
from tulipa_desktop.solver.modelling.arrays import Arrays

Solve = Callable[[Arrays], Answer]

NOISE = 1e-7  # HiGHS's own tolerance: a smaller amount counts as 0
_LEAST_GAIN = 1e-10  # of what is paid and earned along a direction; a smaller one is rounding


def is_bounded(arrays: Arrays, best_direction: Answer) -> bool:
    """Whether the model of endless directions was solved, and even its best direction gains nothing."""
    if best_direction.status != "optimal" or best_direction.values is None:
        return False
    costs = arrays.cost * np.where(np.abs(best_direction.values) > NOISE, best_direction.values, 0.0)
    return bool(costs.sum() >= -_LEAST_GAIN * np.abs(costs).sum())


def is_feasible(arrays: Arrays, solve: Solve) -> bool:
    """Whether a solution was found that misses no row, in a model in which every row may be missed at a price."""
    height, width = arrays.matrix.shape
    slack = sparse.eye_array(height, format="csr")
    elastic = arrays.with_slacks(sparse.hstack([slack, -slack], format="csr"), np.ones(2 * height))
    values = solve(replace(elastic, offset=0.0)).values
    return values is not None and bool(np.all(values[width:] <= NOISE))
