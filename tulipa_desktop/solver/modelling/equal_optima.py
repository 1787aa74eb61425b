"""The solutions that cost the same as an optimum, as a model in which to choose among them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.solver.highs.magnitude import typical_size
from tulipa_desktop.solver.modelling.arrays import Arrays, stretches_of

_NO_PRICE = 1e-8  # of a typical cost
_SAME_COST = 1e-10  # of all that is paid and earned


def equal_optima(arrays: Arrays, values: np.ndarray, duals: np.ndarray, preference: np.ndarray) -> Arrays:
    """Its variables are changes from the optimum, so that rounding cannot make it infeasible.

    Whatever has a price stays where it is, and so the duals still hold. Sizes and whole numbers stay too.
    """
    least, levels = _NO_PRICE * typical_size(arrays.cost), arrays.matrix @ values
    is_priced, is_binding = np.abs(arrays.cost - arrays.matrix.T @ duals) > least, np.abs(duals) > least
    is_held = is_priced | arrays.integer | (stretches_of(arrays.column_spans, len(values)) < 0)
    return replace(
        arrays,
        cost=np.pad(preference, (0, len(values) - len(preference))),  # a script may have added variables
        offset=0.0,
        integer=np.zeros_like(arrays.integer),
        column_lower=np.where(is_held, 0.0, np.minimum(arrays.column_lower - values, 0.0)),
        column_upper=np.where(is_held, 0.0, np.maximum(arrays.column_upper - values, 0.0)),
        row_lower=np.where(is_binding, 0.0, np.minimum(arrays.row_lower - levels, 0.0)),
        row_upper=np.where(is_binding, 0.0, np.maximum(arrays.row_upper - levels, 0.0)),
    )


def costs_no_more(arrays: Arrays, values: np.ndarray, change: np.ndarray) -> bool:
    return bool(arrays.cost @ change <= _SAME_COST * (np.abs(arrays.cost) @ np.abs(values)))
