"""What the charts of every kind of study are made from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from tulipa_desktop.results.charts import FAN, MOST_SERIES, OTHER, Choice, LineChart, Series
from tulipa_desktop.study.measure import Measure

NOISE = 1e-6  # MW or m³/s


def stacked(power: Mapping[str, np.ndarray], by_size: bool = True) -> tuple[tuple[Series, ...], tuple[Series, ...]]:
    """What lies above the axis and what lies below, with the smallest series folded together."""
    sides = [{name: extreme(values, 0.0) for name, values in power.items()} for extreme in (np.maximum, np.minimum)]
    return stacked_sides(*sides, by_size=by_size)


def stacked_sides(
    above: Mapping[str, np.ndarray], below: Mapping[str, np.ndarray], *, by_size: bool = True
) -> tuple[tuple[Series, ...], tuple[Series, ...]]:
    size = {name: (above[name] - below[name]).sum() for name in above if (above[name] - below[name]).max() > NOISE}
    names = sorted(size, key=lambda name: -size[name] * by_size)
    return _folded(names, above), _folded(names, below)


def _folded(names: list[str], values: Mapping[str, np.ndarray]) -> tuple[Series, ...]:
    kept = names if len(names) <= MOST_SERIES else names[: MOST_SERIES - 1]
    series = [Series(name, values[name]) for name in kept]
    if rest := names[len(kept) :]:
        series.append(Series(OTHER, np.sum([values[name] for name in rest], axis=0)))
    return tuple(each for each in series if np.abs(each.values).max() > NOISE)


def fan_of(paths: np.ndarray) -> tuple[Series, ...]:
    """Of values by path and step."""
    return tuple(Series(n, np.quantile(paths, at, axis=0) if at else paths.mean(axis=0)) for n, at in FAN.items())


def range_of(series: np.ndarray) -> tuple[Series, ...]:
    """Of values by series and step."""
    return tuple(map(Series, ("Highest", "Median", "Lowest"), np.quantile(series, [1, 0.5, 0], axis=0)))


def line_choice(label: str, names: Iterable[str]) -> tuple[Choice, list[list[str]]]:
    """All the series together while they can be told apart, and each one alone."""
    names = list(names)
    groups = [[name] for name in names]
    if 1 < len(names) <= MOST_SERIES:
        return Choice(label, ("All", *names)), [names, *groups]
    return Choice(label, tuple(names)), groups


def folded_series(frame: pd.DataFrame) -> tuple[Series, ...]:
    """A series for each column, the largest first, with the smallest folded together."""
    sizes = frame.abs().sum().sort_values(ascending=False, kind="stable")
    return _folded(sizes.index[sizes > NOISE].tolist(), {name: frame[name].to_numpy() for name in frame})


def training_chart(iterations: np.ndarray, bounds: np.ndarray, gaps: np.ndarray, money: str) -> LineChart:
    """The gap is NaN where it was not measured. Between two measurements, the cost is drawn as a straight line."""
    lines = [Series("Bound", bounds)]
    if (is_measured := np.isfinite(gaps)).any():
        costs = np.interp(iterations, iterations[is_measured], (bounds + gaps)[is_measured], left=np.nan, right=np.nan)
        lines.append(Series("Bound plus gap", costs))
    return LineChart("Iteration", Measure("Cost", money), iterations.astype(float), tuple(lines))
