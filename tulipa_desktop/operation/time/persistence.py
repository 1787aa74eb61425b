"""Whether dry and wet spells last from one period to the next, judged from the scenarios."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.operation.tables.time import MOST_STEPS, extent
from tulipa_desktop.operation.time.dates import durations_of
from tulipa_desktop.operation.time.horizon import rows_by_step
from tulipa_desktop.study.inputs import Inputs

# In standard errors. Independent inflows pass this once in 200, and a handful of values cannot pass it at all.
_BEYOND_CHANCE = 2.58
_TABLE = "inflow_m3s"


def persistent_rivers(inputs: Inputs) -> list[str]:
    """The hydro units whose inflow goes with that of the period before. It bears any mistake in the tables."""
    if math.prod(extent(inputs)) > MOST_STEPS or not inputs.length(_TABLE) or not inputs.length("subperiods"):
        return []
    rows, given = rows_by_step(inputs, _TABLE), set(inputs.series_names(_TABLE))
    hours = _finite(durations_of(inputs))
    rivers = (name for name in inputs.series_wanted(_TABLE) if name in given)
    with np.errstate(all="ignore"):
        return [name for name in rivers if _persists(_finite(inputs.values(_TABLE, name))[rows] @ hours)]


def _finite(values: np.ndarray) -> np.ndarray:
    return np.nan_to_num(values, posinf=0, neginf=0)


def _persists(inflows: np.ndarray) -> bool:
    """`inflows` are by period and scenario. By chance, a correlation has the variance 1 / (scenarios - 1)."""
    inflows = np.unique(inflows, axis=1)  # a scenario that is given twice is no further evidence
    spreads = inflows.std(axis=1, keepdims=True)
    varies = spreads[:, 0] > 1e-9 * np.abs(inflows).max(axis=1)
    scores = (inflows - inflows.mean(axis=1, keepdims=True)) / spreads
    correlations = (scores[1:] * scores[:-1]).mean(axis=1)[varies[1:] & varies[:-1]]
    if not len(correlations):
        return False
    return bool(correlations.mean() * math.sqrt(len(correlations) * (inflows.shape[1] - 1)) > _BEYOND_CHANCE)
