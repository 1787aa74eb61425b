"""Gives the charts of a result their dates, so that each chart need only count hours."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from tulipa_desktop.results.charts import HOURS, PERIODS, BandChart, Chart, ChartView, LineChart, StackChart
from tulipa_desktop.results.time_axis import TimeAxes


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
