"""The charts of a planning result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.results.energy_charts import Energy
from tulipa_desktop.planning.results.pathway_charts import pathway_views
from tulipa_desktop.planning.results.time_axis import QUANTITIES, time_axes_of
from tulipa_desktop.results.chart_parts import NOISE, cost_view, line_choice
from tulipa_desktop.results.charts import BarChart, ChartView, LineChart, Series
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.results.result import Result, price_label
from tulipa_desktop.results.series_charts import series_views
from tulipa_desktop.results.time_axis import TimeAxes, TimeAxis


def chart_views(result: Result) -> list[ChartView]:
    result = result.part({})
    time_axes = time_axes_of(result)
    energy = Energy(result, time_axes)
    return [
        cost_view(result),
        *pathway_views(result),
        _investments(result),
        energy.sources(),
        energy.dispatch(),
        _levels(result, time_axes),
        _seasonal_levels(result),
        _prices(result, time_axes),
        *series_views(result, QUANTITIES, time_axes),
        energy.sankey(),
    ]


def _lines(frame: pd.DataFrame, names: list[str], time_axis: TimeAxis | None = None) -> tuple[Series, ...]:
    return tuple(Series(name, (time_axis.of if time_axis else np.asarray)(frame[name].to_numpy())) for name in names)


def _levels(result: Result, time_axes: TimeAxes) -> ChartView:
    levels = result.tables["storage_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int, stretch: int) -> LineChart:
        time_axis = time_axes.time_axis(stretch)
        return LineChart(
            "Hours", "Level (MWh)", time_axis.edges[1:], _lines(levels, groups[group], time_axis), time_axis.dividers
        )

    empty = "The study has no short-term storage."
    return ChartView("Storage levels", (choice, time_axes.choice), chart if groups else None, empty)


def _seasonal_levels(result: Result) -> ChartView:
    levels = result.tables["seasonal_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int) -> LineChart:
        if (hourly := result.tables.get("seasonal_levels_by_hour")) is not None and hourly.size:
            dates = Dates(result.calendar) if result.calendar else None
            return LineChart(
                "Hours", "Level (MWh)", hourly.index.to_numpy(), _lines(hourly, groups[group]), dates=dates
            )
        periods = levels.index.to_numpy(dtype=float)
        return LineChart("Period", "Level (MWh)", periods, _lines(levels, groups[group]))

    return ChartView("Seasonal levels", (choice,), chart if groups else None, "The study has no seasonal storage.")


def _prices(result: Result, time_axes: TimeAxes) -> ChartView:
    prices = result.tables["prices"]
    choice, groups = line_choice("At", prices.columns)

    def chart(group: int, stretch: int) -> LineChart:
        time_axis, label = time_axes.time_axis(stretch), price_label(result, "Price")
        return LineChart("Hours", label, time_axis.edges, _lines(prices, groups[group], time_axis), time_axis.dividers)

    empty = "The study has no consumer or hub, so it has no prices."
    return ChartView("Prices", (choice, time_axes.choice), chart if groups else None, empty)


def _investments(result: Result) -> ChartView:
    table = result.tables["investments"]
    built = table[table["capacity"] > NOISE].sort_values("capacity", ascending=False, kind="stable")
    parts = (Series("Existing", built["initial_capacity"].to_numpy()), Series("New", built["capacity"].to_numpy()))
    chart = BarChart("Capacity (MW)", tuple(built.index), tuple(part for part in parts if part.values.any()))
    empty = "Nothing new is worth building." if len(table) else "Nothing in the study is investable."
    return ChartView("Investments", (), (lambda: chart) if len(built) else None, empty, "small" if len(table) else None)
