"""A chart of many hours as one of days, because a year of hours is a smear on any screen or page."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.results.charts import HOURS, BandChart, Chart, LineChart, Series, StackChart

LEAST_HOURS = 70 * 24  # in view, for days to take the place of hours


def time_extent(chart: Chart | None) -> float | None:
    """How many hours its axis spans, if that is time."""
    if isinstance(chart, StackChart | LineChart | BandChart) and chart.x_label is HOURS:
        return round(float((chart.x if isinstance(chart, LineChart) else chart.edges)[-1]), 6)
    return None


def daily_means(chart: Chart) -> StackChart | LineChart | None:
    """None unless it is a long one, in steps of less than half a day."""
    if not isinstance(chart, StackChart | LineChart) or not time_extent(chart):
        return None
    edges = chart.edges if isinstance(chart, StackChart) else chart.x
    days = np.append(np.arange(edges[0], edges[-1] - 1e-6, 24.0), edges[-1])
    if edges[-1] - edges[0] < LEAST_HOURS or len(edges) <= 2 * len(days):
        return None

    def summed(values: np.ndarray) -> np.ndarray:
        return np.diff(np.interp(days, edges, np.append(0.0, np.cumsum(values * np.diff(edges)))))

    def means(series: tuple[Series, ...]) -> tuple[Series, ...]:
        steps = ((each.name, each.values[-(len(edges) - 1) :]) for each in series)
        with np.errstate(invalid="ignore", divide="ignore"):
            return tuple(Series(n, summed(np.where(np.isfinite(v), v, 0)) / summed(np.isfinite(v))) for n, v in steps)

    if isinstance(chart, LineChart):
        return replace(chart, x=days, lines=means(chart.lines))
    line = chart.line and means((chart.line,))[0]
    return replace(chart, edges=days, above=means(chart.above), below=means(chart.below), line=line)


def busiest_week(chart: StackChart) -> tuple[float, float]:
    """Its first and last hour. It holds the day with the highest demand, or else with the most supply."""
    days = daily_means(chart)
    assert isinstance(days, StackChart)
    supply = np.sum([series.values for series in days.above], axis=0)
    height = days.line.values if days.line and np.ptp(days.line.values) > 1e-6 else supply
    first = float(days.edges[np.clip(np.argmax(height) - 3, 0, len(days.edges) - 8)])
    return first, first + 168
