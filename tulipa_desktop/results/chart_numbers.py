"""The numbers of a chart: in the units that a person reads, and as a table with its headings in the first row."""

from __future__ import annotations

from dataclasses import replace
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
    Series,
    StackChart,
)
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.units.display import Display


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


def _size(*stacks: tuple[Series, ...]) -> float:
    """The height of the tallest stack."""
    sums = [
        np.abs(np.nan_to_num([each.values for each in stack], posinf=0, neginf=0)).sum(axis=0)
        for stack in stacks
        if stack
    ]
    return max((float(each.max(initial=0)) for each in sums), default=0.0)


def _times(series: tuple[Series, ...], factor: float) -> tuple[Series, ...]:
    return series if factor == 1 else tuple(Series(each.name, each.values * factor) for each in series)


def readable(chart: Chart, display: Display) -> Chart:
    match chart:
        case BarChart():
            size = _size(*((each,) for each in chart.parts)) if chart.is_grouped else _size(chart.parts)
            label, factor = display.for_heading(chart.value_label, size)
            return replace(chart, value_label=label, parts=_times(chart.parts, factor))
        case ColumnChart():
            line = (chart.line,) if chart.line else ()
            label, factor = display.for_heading(chart.value_label, _size(chart.parts, line))
            return replace(
                chart, value_label=label, parts=_times(chart.parts, factor), line=next(iter(_times(line, factor)), None)
            )
        case StackChart():
            line = (chart.line,) if chart.line else ()
            label, factor = display.for_heading(chart.y_label, _size(chart.above, chart.below, line))
            above, below, lines = (_times(each, factor) for each in (chart.above, chart.below, line))
            return replace(chart, y_label=label, above=above, below=below, line=next(iter(lines), None))
        case LineChart():
            label, factor = display.for_heading(chart.y_label, _size(*((each,) for each in chart.lines)))
            along, x_factor = display.for_heading(chart.x_label, _size((Series("", chart.x),)))
            return replace(chart, x_label=along, x=chart.x * x_factor, y_label=label, lines=_times(chart.lines, factor))
        case HeatChart():
            label, factor = display.for_heading(chart.value_label, _size((chart.series,)))
            return replace(chart, value_label=label, series=_times((chart.series,), factor)[0])
    return chart
