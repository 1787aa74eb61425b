"""The numbers behind a chart, as a table with its headings in the first row."""

from __future__ import annotations

from typing import Any

import numpy as np

from tulipa_desktop.results.charts import (
    BandChart,
    BarChart,
    Chart,
    ColumnChart,
    HeatChart,
    LineChart,
    SankeyChart,
    StackChart,
)
from tulipa_desktop.results.dates import Dates


def numbers_of(chart: Chart) -> list[list[Any]]:
    columns: list[tuple[str, Any]]
    match chart:
        case SankeyChart():
            return [
                ["From", "To", f"Energy ({chart.unit})"],
                *([k.source.name, k.target.name, k.value] for k in chart.links),
            ]
        case BarChart() | ColumnChart():
            parts = (*chart.parts, *filter(None, [getattr(chart, "line", None)]))
            columns = [("Name", chart.categories), *((f"{p.name}: {chart.value_label}", p.values) for p in parts)]
        case HeatChart(axes=(across, down)):
            rows = ((f"{down} {at}, {chart.value_label}", each) for at, each in enumerate(chart.series.values, start=1))
            columns = [(across, np.arange(1.0, chart.series.values.shape[1] + 1)), *rows]
        case HeatChart():
            hours = ((f"{hour}:00, {chart.value_label}", values) for hour, values in enumerate(chart.series.values))
            columns = [("Day", np.arange(1.0, chart.series.values.shape[1] + 1)), *hours]
        case BandChart():
            names = np.select([part.values for part in chart.parts], [part.name for part in chart.parts], "")
            columns = [*_spans(chart.x_label, chart.edges), *zip(chart.categories, names, strict=True)]
        case StackChart():
            named = [(each.name.strip(), each) for each in (*chart.above, *filter(None, [chart.line]))]
            named += [(f"{each.name.strip()}, taken", each) for each in chart.below]
            columns = [*_spans(chart.x_label, chart.edges), *((f"{n}: {chart.y_label}", s.values) for n, s in named)]
        case LineChart():
            columns = _spans(chart.x_label, chart.x) if _is_steps(chart) else [(chart.x_label, chart.x)]
            columns += [(f"{each.name.strip()}: {chart.y_label}", each.values) for each in chart.lines]
    if isinstance(chart, StackChart | LineChart | BandChart | HeatChart) and chart.dates:
        columns.insert(0, _dates(chart, chart.dates))
    cells = (np.asarray(values).tolist() for _, values in columns)
    return [[name for name, _ in columns], *map(list, zip(*cells, strict=True))]


def _is_steps(chart: LineChart) -> bool:
    return any(len(chart.x) > len(each.values) for each in chart.lines)


def _dates(chart: StackChart | LineChart | BandChart | HeatChart, dates: Dates) -> tuple[str, Any]:
    if isinstance(chart, HeatChart):
        hours = dates.hours(np.arange(chart.series.values.shape[1]) + 0.5)
    elif isinstance(chart, LineChart):
        hours = dates.hours(chart.x[:-1]) if _is_steps(chart) else dates.hours(chart.x, is_end=True)
    else:
        hours = dates.hours(chart.edges[:-1])
    return dates.calendar.heading, dates.calendar.sortable_texts(hours)


def _spans(label: str, edges: np.ndarray) -> list[tuple[str, Any]]:
    if edges[0] == 0.5:  # each step is centred on its number
        return [(label, edges[:-1] + 0.5)]
    return [(f"{label}, from", edges[:-1]), (f"{label}, to", edges[1:])]
