"""A chart in the units that a person reads: GWh and million EUR, where the tables have MWh and EUR."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.results.charts import BarChart, Chart, ColumnChart, HeatChart, LineChart, Series, StackChart
from tulipa_desktop.study.units.display import Display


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
            along, stretch = display.for_heading(chart.x_label, _size((Series("", chart.x),)))
            return replace(chart, x_label=along, x=chart.x * stretch, y_label=label, lines=_times(chart.lines, factor))
        case HeatChart():
            label, factor = display.for_heading(chart.value_label, _size((chart.series,)))
            return replace(chart, value_label=label, series=_times((chart.series,), factor)[0])
    return chart
