"""How well the inflows that a policy is trained on resemble those of the scenarios."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.periods import Periods
from tulipa_desktop.operation.model.rivers import production_downstream
from tulipa_desktop.operation.results.paths import stacked_frame
from tulipa_desktop.operation.tables.time import periods_in_a_year
from tulipa_desktop.results.statistics import ratio

ALL_RIVERS = "All, as energy"
_LEAST_PATHS = 2000


def inflow_fit(periods: Periods) -> dict[str, pd.DataFrame]:
    """Nothing if no inflow is uncertain."""
    model, rivers = periods.inflow_model, periods.rivers
    count, scenarios, _ = model.inflows.shape
    varying = np.flatnonzero((model.inflows != model.inflows[:, :1]).any(axis=(0, 1)))
    if not len(varying):
        return {}
    turns = np.tile(np.arange(scenarios), (count, math.ceil(_LEAST_PATHS / scenarios)))
    drawn = model.along(np.random.default_rng(0).permuted(turns, axis=1))
    factors = rivers.by_stage(production_downstream).reshape(rivers.shape)[:, 0]
    year, parts = max(1, round(periods_in_a_year(rivers.horizon.inputs))), {}
    subjects = {ALL_RIVERS: -1} if len(varying) > 1 else {}
    for name, at in (subjects | {rivers.names()[at]: at for at in varying.tolist()}).items():
        given, modelled = (_statistics(each, factors, at, year, len(varying) > 1) for each in (model.inflows, drawn))
        for statistic, values in given.items():
            unit = "" if statistic.startswith("Correlation") else "MW" if at < 0 else "m³/s"
            own = {"period": np.arange(count) + 1, "scenarios": values, "model": modelled[statistic], "unit": unit}
            parts[statistic, name] = own
    return {"inflow_fit": stacked_frame(parts, ("statistic", "name", "period"))}


def _statistics(
    inflows: np.ndarray, factors: np.ndarray, at: int, year: int, has_others: bool
) -> dict[str, np.ndarray]:
    energy = inflows @ factors
    own = energy if at < 0 else inflows[:, :, at]
    totals, ends = np.cumsum(np.vstack([0 * own[:1], own]), axis=0), np.arange(len(own)) + 1
    starts = np.maximum(ends - year, 0)
    over_a_year = (totals[ends] - totals[starts]) / (ends - starts)[:, None]
    statistics = {
        "Spread of the past year's mean": over_a_year.std(axis=1),
        "Correlation with the period before": np.append(np.nan, _correlation(own[1:], own[:-1])),
        "Mean": own.mean(axis=1),
        "Spread": own.std(axis=1),
    }
    if has_others and at >= 0:
        statistics["Correlation with the other rivers"] = _correlation(own, energy - own * factors[at])
    return statistics


def _correlation(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """By period. It is empty where one of them is the same on every path."""
    scores = [ratio(x - x.mean(axis=1, keepdims=True), _spread(x)) for x in (first, second)]
    return np.asarray((scores[0] * scores[1]).mean(axis=1))


def _spread(values: np.ndarray) -> np.ndarray:
    spread = values.std(axis=1, keepdims=True)
    return np.where(spread > 1e-9 * np.abs(values).max(axis=1, keepdims=True, initial=0), spread, 0.0)
