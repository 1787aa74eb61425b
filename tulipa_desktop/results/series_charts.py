"""Duration curves and heat maps of any series, and the dates along any chart."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tulipa_desktop.results.charts import (
    HOURS,
    PERIODS,
    BandChart,
    Chart,
    ChartView,
    Choice,
    HeatChart,
    LineChart,
    Series,
    StackChart,
)
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.time_axis import Quantity, TimeAxes
from tulipa_desktop.study.calendar import Calendar
from tulipa_desktop.study.measure import Measure

_MOST_DAYS = 20_000


def series_views(result: Result, quantities: tuple[Quantity, ...], time_axes: TimeAxes) -> list[ChartView]:
    options = [(each, name) for each in quantities for name in result.tables.get(each.table, ())]
    choices = (
        Choice("Of", tuple(f"{each.label}: {name}" for each, name in options), is_shared=True),
        time_axes.outcomes,
    )

    # Steps of a day or more say nothing of the hour of the day, so the scenarios are set against each other instead.
    is_coarse = bool(time_axes.whole and np.diff(time_axes.whole(0).edges).min() >= 24)
    has_heat = options and time_axes.whole and (not is_coarse or len(time_axes.outcomes.options) > 1)

    def chosen(option: int) -> tuple[str, str, np.ndarray]:
        quantity, name = options[option]
        return (
            name,
            Measure(quantity.label, result.unit_of(quantity.table)),
            result.tables[quantity.table][name].to_numpy(),
        )

    def duration(option: int, outcome: int) -> LineChart:
        (name, label, values), hours = chosen(option), time_axes.counted(outcome)
        rows = np.flatnonzero(hours > 0) if hours.any() else np.arange(len(hours))
        rows = rows[np.argsort(-values[rows], kind="stable")]
        edges = np.concatenate([[0.0], np.cumsum(hours[rows])])
        return LineChart("Hours at or above", label, edges, (Series(name, values[rows]),))

    def heat(option: int, outcome: int = 0) -> HeatChart:
        assert time_axes.whole
        (name, label, values), time_axis = chosen(option), time_axes.whole(outcome)
        if is_coarse:
            grid = np.array([time_axes.whole(each).of(values) for each in range(len(time_axes.outcomes.options))])
            step = "Period" if len(time_axis.dividers) + 1 == grid.shape[1] else "Step"
            return HeatChart(label, Series(name, grid), axes=(step, time_axes.outcomes.label))
        grid = _by_hour_and_day(time_axis.edges, time_axis.of(values))
        if not (dates := time_axis.dates):
            return HeatChart(label, Series(name, grid))
        grid, days = _by_the_clock(grid, dates, time_axis.edges[-1])
        return HeatChart(label, Series(name, grid), days)

    return [
        ChartView("duration", "Duration", choices, duration if options else None, ""),
        ChartView("heat_map", "Heat map", choices[: 2 - is_coarse], heat if has_heat else None, ""),
    ]


def _by_the_clock(grid: np.ndarray, dates: Dates, length: float) -> tuple[np.ndarray, Dates]:
    """From elapsed hours to those of the study's clock, in which the days begin at midnight."""
    values = grid.T.ravel()[: max(1, math.ceil(length - 1e-9))]
    clock = dates.calendar.clock(dates.starts[0] + np.arange(len(values)))
    midnight, known = clock[0].astype("datetime64[D]"), np.isfinite(values)
    cells = (clock - midnight).astype("timedelta64[h]").astype(np.int64)
    size = 24 * (cells.max() // 24 + 1)
    totals, counts = (np.bincount(cells[known], each, size) for each in (values[known], None))
    means = np.divide(totals, counts, out=np.full(size, np.nan), where=counts > 0)
    return means.reshape(-1, 24).T, Dates(Calendar.read(str(midnight)), (0.5,), (0.0,), 24.0)


def _by_hour_and_day(edges: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The mean of each clock hour, counted from the start; empty past the end."""
    days, known = min(_MOST_DAYS, math.ceil(edges[-1] / 24 - 1e-9)), np.isfinite(values)
    hours = np.arange(24 * max(days, 1) + 1.0)
    total, covered = (
        np.diff(np.interp(hours, edges, np.concatenate([[0.0], np.cumsum(each * np.diff(edges))])))
        for each in (np.where(known, values, 0.0), known)
    )
    return np.asarray(
        np.divide(total, covered, out=np.full(len(total), np.nan), where=covered > 1e-9).reshape(-1, 24).T
    )


def with_dates(views: Iterable[ChartView], time_axes: TimeAxes) -> list[ChartView]:
    return [_dated(view, time_axes) if view.chart and time_axes.calendar else view for view in views]


def _dated(view: ChartView, time_axes: TimeAxes) -> ChartView:
    def chart(*options: int) -> Chart:
        assert view.chart
        plain = view.chart(*options)
        if not isinstance(plain, StackChart | LineChart | BandChart) or plain.dates:
            return plain
        if plain.x_label is PERIODS:
            return replace(plain, dates=time_axes.period_ends)
        if plain.x_label is not HOURS:
            return plain
        chosen = (option for option, each in zip(options, view.choices, strict=True) if each == time_axes.choice)
        return replace(plain, dates=time_axes.time_axis(next(chosen, 0)).dates)

    return replace(view, chart=chart)
