"""How a policy's bound and cost close in on each other, while it is trained and afterwards."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.results.charts import LineChart, Series
from tulipa_desktop.study.measure import Measure


def training_chart(iterations: np.ndarray, bounds: np.ndarray, gaps: np.ndarray, money: str) -> LineChart:
    """The gap is NaN where it was not measured. Between two measurements, the cost is drawn as a straight line."""
    lines = [Series("Bound", bounds)]
    if (is_measured := np.isfinite(gaps)).any():
        costs = np.interp(iterations, iterations[is_measured], (bounds + gaps)[is_measured], left=np.nan, right=np.nan)
        lines.append(Series("Bound plus gap", costs))
    return LineChart("Iteration", Measure("Cost", money), iterations.astype(float), tuple(lines))
