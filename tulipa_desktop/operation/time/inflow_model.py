"""Inflows with memory: a periodic autoregressive model, fitted to the scenarios.

A river's inflow is its forecast from its own past inflows, times a surprise. A draw takes the surprises of all rivers
from one scenario, which keeps the correlation between them. Always drawing one scenario gives its inflows back.
"""

from __future__ import annotations

import numpy as np

# A forecast is at least this share of the period's mean, so that no surprise is without bounds.
_LEAST_FORECAST = 0.02
_REWEIGHTINGS = 25


class InflowModel:
    """`inflows` are the means of the periods, by period, scenario and river. A past is by lag, from 1, and river.

    The surprise is a factor, so that no inflow is negative. For a river that can be, as `is_signed` says, it is added.
    """

    def __init__(self, inflows: np.ndarray, is_signed: np.ndarray, memory: int, periods_per_year: float) -> None:
        self.inflows, self.is_signed, self.memory = inflows, is_signed, memory
        periods, _, rivers = inflows.shape
        self.slopes = np.zeros((periods, memory, rivers))
        seasons = np.arange(periods) % (periods if periods_per_year % 1 else int(periods_per_year))
        for river in range(rivers if memory else 0):
            self.slopes[:, :, river] = _slopes(inflows[:, :, river], bool(is_signed[river]), memory, seasons)
        # The part of each scenario's forecast that comes from its past, and the whole forecast.
        self.remembered = np.array([self._from(period, self._past(inflows, period)) for period in range(periods)])
        self.forecasts = self.remembered + (inflows - self.remembered).mean(axis=1, keepdims=True)

    def _past(self, inflows: np.ndarray, period: int) -> np.ndarray:
        past = np.zeros((inflows.shape[1], self.memory, inflows.shape[2]))
        for lag in range(min(self.memory, period)):
            past[:, lag] = inflows[period - 1 - lag]
        return past

    def _from(self, period: int, past: np.ndarray) -> np.ndarray:
        return (past * self.slopes[period]).sum(axis=1)

    def gains(self, period: int, flows: np.ndarray) -> np.ndarray:
        """How far each of these flows, by scenario and river, moves with the forecast."""
        forecasts = self.forecasts[period]
        return np.divide(flows, forecasts, out=np.ones(flows.shape), where=~self.is_signed & (forecasts > 0))

    def along(self, draws: np.ndarray) -> np.ndarray:
        """The inflows by period, path and river, given the scenario that each path draws in each period."""
        paths = np.zeros((*draws.shape, self.inflows.shape[2]))
        for period, drawn in enumerate(draws):
            own, news = self.inflows[period], self._from(period, self._past(paths, period))
            paths[period] = own[drawn] + self.gains(period, own)[drawn] * (news - self.remembered[period, drawn])
        return paths


def _slopes(inflows: np.ndarray, is_signed: bool, memory: int, seasons: np.ndarray) -> np.ndarray:
    """By period and lag. The periods of a season are fitted together, each measured against its own scenarios."""
    means, spreads = inflows.mean(axis=1), inflows.std(axis=1)
    varies = spreads > 1e-9 * np.abs(means)
    scales = np.where(varies, spreads if is_signed else means, 1.0)
    relative = (inflows - means[:, None] * is_signed) / scales[:, None]
    slopes, fits = np.zeros((len(inflows), memory)), dict[tuple[int, ...], np.ndarray]()

    def lags_of(period: int) -> set[int]:
        return {lag for lag in range(1, min(memory, period) + 1) if varies[period] and varies[period - lag]}

    for period in range(len(inflows)):
        if not (lags := sorted(lags_of(period))):
            continue
        if (key := (seasons[period], *lags)) not in fits:
            in_season = np.flatnonzero(seasons == seasons[period]).tolist()
            alike = np.array([other for other in in_season if lags_of(other) >= set(lags)])
            past = np.column_stack([relative[alike - lag].ravel() for lag in lags])
            fits[key] = _fitted(past, relative[alike].ravel(), is_signed)
        back = np.array(lags)
        slopes[period, back - 1] = fits[key] * scales[period] / scales[period - back]
    return slopes


def _fitted(past: np.ndarray, present: np.ndarray, is_signed: bool) -> np.ndarray:
    """Least squares, with no weight below 0: a wet month never makes a later one drier."""
    from scipy.optimize import nnls  # slow to import

    if is_signed:
        return nnls(past, present)[0]
    # Weighted by 1 / forecast, the surprises have a mean of 1 and do not go with the forecast, which keeps the mean.
    terms, forecast = np.column_stack([np.ones(len(past)), past]), np.ones(len(past))
    for _ in range(_REWEIGHTINGS):
        scale = 1 / np.sqrt(forecast)
        weights = nnls(terms * scale[:, None], (present - _LEAST_FORECAST) * scale)[0]
        forecast = (forecast + _LEAST_FORECAST + terms @ weights) / 2
    return weights[1:] * min(1.0, (1 - _LEAST_FORECAST) / max(weights[1:].sum(), 1e-300))
