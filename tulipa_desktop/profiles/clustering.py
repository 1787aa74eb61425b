"""Chooses representative periods for long time series, and the weights that rebuild the series from them."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

_SMALLEST_WEIGHT = 0.01
_DECIMALS = 6


@dataclass(frozen=True)
class Clusters:
    representatives: np.ndarray  # by representative, step and series
    weights: np.ndarray  # by period and representative; a last, shorter period adds up to less than 1
    firsts: np.ndarray  # the step at which each representative begins
    holds_peak: np.ndarray

    def rebuilt(self, steps: int) -> np.ndarray:
        shares = self.weights / self.weights.sum(axis=1, keepdims=True)
        return np.tensordot(shares, self.representatives, axes=1).reshape(-1, self.representatives.shape[2])[:steps]


def peak_periods(peaks_of: Sequence[np.ndarray], length: int) -> dict[int, int]:
    """The periods in which each of these series is highest, and the steps at which they are taken to begin."""
    # A peak in the shorter last period is kept with the steps that lead up to it.
    firsts = (min(int(np.argmax(each)) // length * length, len(each) - length) for each in peaks_of)
    return {-(-first // length): first for first in firsts}


def cluster(
    series: np.ndarray, weighed: np.ndarray, length: int, count: int, peaks: Mapping[int, int], blend: bool
) -> Clusters:
    """`series` has a row for each step. Only the `weighed` ones decide, each by its own range.

    The periods of the `peaks` stay as they are, among the `count`.
    """
    whole, rest = divmod(len(series), length)
    deciding = series[:, weighed]
    deciding = deciding / np.where(np.ptp(deciding, axis=0) > 0, np.ptp(deciding, axis=0), 1.0)
    periods = deciding[: whole * length].reshape(whole, length, -1)
    ordinary = np.array([period for period in range(whole) if period not in peaks], dtype=np.int64)
    medoids, assigned = _medoids(periods[ordinary], min(count - len(peaks), len(ordinary)))
    representatives, firsts = periods[ordinary[medoids]], ordinary[medoids] * length
    weights = np.zeros((whole + bool(rest), len(representatives) + len(peaks)))
    weights[ordinary, assigned] = 1.0
    for period in (each for each in range(len(weights)) if each not in peaks and (blend or each == whole)):
        actual = deciding[period * length : (period + 1) * length]
        candidates = representatives[:, : len(actual)].reshape(len(representatives), -1)
        weights[period, : len(representatives)] = _mix(candidates, actual.ravel(), blend)
    for at, (period, first) in enumerate(peaks.items(), start=len(representatives)):
        weights[period, at] = 1.0
        firsts = np.append(firsts, first)
    weights[whole:] *= rest / length
    used = np.flatnonzero(weights.sum(axis=0))
    in_time = used[np.argsort((weights[:, used] > 0).argmax(axis=0), kind="stable")]
    weights, firsts, holds_peak = weights[:, in_time], firsts[in_time], in_time >= len(representatives)
    return Clusters(representatives_of(series, firsts, length, weights, holds_peak), weights, firsts, holds_peak)


def representatives_of(
    series: np.ndarray, firsts: np.ndarray, length: int, weights: np.ndarray, holds_peak: np.ndarray
) -> np.ndarray:
    """Any series, reduced by periods that have been chosen already."""
    return _with_means(series[firsts[:, None] + np.arange(length)], weights.sum(axis=0), series, ~holds_peak)


def _medoids(periods: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Which periods are chosen, and which of those stands for each."""
    if count >= len(periods):
        return np.arange(len(periods)), np.arange(len(periods))
    import tsam  # slow to import

    _, length, width = periods.shape
    # Every step counts as an hour here: only their number matters to the clustering.
    frame = pd.DataFrame(periods.reshape(-1, width), columns=[f"{at:06}" for at in range(width)])
    frame.index = pd.date_range("2001-01-01", periods=len(frame), freq="h")
    with warnings.catch_warnings(action="ignore"):
        found = tsam.aggregate(frame, count, period_duration=length, temporal_resolution=1, preserve_column_means=False)
    numbers = found.cluster_representatives.index.get_level_values(0).unique().tolist()
    chosen = found.cluster_representatives[frame.columns].to_numpy().reshape(len(numbers), length, width)
    # tsam scales and scales back, which leaves dust on the values.
    exact = [np.abs(periods - each).sum(axis=(1, 2)).argmin() for each in chosen]
    return np.array(exact), np.array([numbers.index(number) for number in found.cluster_assignments])


def _mix(candidates: np.ndarray, actual: np.ndarray, blend: bool) -> np.ndarray:
    """Weights that add up to 1: of the nearest candidate alone, or of the nearest mix."""
    if not blend:
        return np.eye(len(candidates))[((candidates - actual) ** 2).sum(axis=1).argmin()]
    from scipy.optimize import nnls

    # With differences as columns, the nearest mix is in proportion to this least-squares solution.
    system = np.vstack([(candidates - actual).T, np.ones(len(candidates))])
    weights = nnls(system, np.append(np.zeros(len(actual)), 1.0))[0]
    weights[weights < min(_SMALLEST_WEIGHT * weights.sum(), weights.max())] = 0.0
    weights = np.round(weights / weights.sum(), _DECIMALS)
    weights[weights.argmax()] = round(weights.max() + 1 - weights.sum(), _DECIMALS)
    return weights


def _with_means(chosen: np.ndarray, weights: np.ndarray, series: np.ndarray, adjustable: np.ndarray) -> np.ndarray:
    """Scaled, within the range of each series, so that the year keeps its energy."""
    chosen, wanted = chosen.copy(), series.sum(axis=0)
    lowest, highest = series.min(axis=0), series.max(axis=0)
    for _ in range(50):
        totals = weights[:, None] * chosen.sum(axis=1)
        free, missing = totals[adjustable].sum(axis=0), wanted - totals.sum(axis=0)
        off = (np.abs(missing) > 1e-9 * np.abs(wanted)) & (free > 0) & (lowest >= 0)
        if not off.any():
            break
        factor = 1 + np.divide(missing, free, out=np.zeros(len(free)), where=off)
        chosen[adjustable] = np.clip(chosen[adjustable] * factor, lowest, highest)
    return chosen
