"""The charts of a planning result."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.planning.results.energy_charts import Energy
from tulipa_desktop.planning.results.pathway_charts import pathway_views
from tulipa_desktop.planning.results.time_axis import QUANTITIES
from tulipa_desktop.results.breakdown import charts as shared
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.chart_parts import line_choice, range_of
from tulipa_desktop.results.charts import HOURS, MOST_SERIES, PERIODS, ChartView, Choice, LineChart, Series
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.results.result import Result, price_label
from tulipa_desktop.results.series_charts import series_views
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.results.time_axis import TimeAxes, TimeAxis
from tulipa_desktop.study.measure import Measure

_LEVEL = Measure("Level", "MWh")


def chart_views(whole: Summary, year: str) -> list[ChartView]:
    breakdown = whole.parts[year]
    result, time_axes, energy = breakdown.narrowed(QUANTITIES), breakdown.ledger.time_axes, Energy(breakdown)
    views = [
        shared.capacity_view(breakdown),
        shared.supply_view(breakdown),
        energy.dispatch(),
        shared.monthly_view(breakdown),
        shared.region_view(breakdown),
        shared.shortage_view(breakdown),
        shared.levelised_view(breakdown),
        _levels(result, time_axes),
        _seasonal_levels(result),
        _prices(result, time_axes, breakdown),
        *series_views(result, QUANTITIES, time_axes),
        energy.sankey(),
    ]
    if len(whole.parts) > 1:  # a pathway's summary shows all its years
        views = [replace(view, on_summary=None) for view in views]
    return [shared.cost_view(whole, year), *pathway_views(whole), *views]


def _lines(frame: pd.DataFrame, names: list[str], time_axis: TimeAxis | None = None) -> tuple[Series, ...]:
    return tuple(Series(name, (time_axis.of if time_axis else np.asarray)(frame[name].to_numpy())) for name in names)


def _levels(result: Result, time_axes: TimeAxes) -> ChartView:
    levels = result.tables["storage_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int, span: int) -> LineChart:
        time_axis = time_axes.time_axis(span)
        return LineChart(
            HOURS, _LEVEL, time_axis.edges[1:], _lines(levels, groups[group], time_axis), time_axis.dividers
        )

    empty = "The study has no short-term storage."
    return ChartView("storage_levels", "Storage levels", (choice, time_axes.choice), chart if groups else None, empty)


def _seasonal_levels(result: Result) -> ChartView:
    levels = result.tables["seasonal_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int) -> LineChart:
        if (hourly := result.tables["seasonal_levels_by_hour"]).size:
            dates = Dates(result.calendar) if result.calendar else None
            return LineChart(HOURS, _LEVEL, hourly.index.to_numpy(), _lines(hourly, groups[group]), dates=dates)
        periods = levels.index.to_numpy(dtype=float)
        return LineChart(PERIODS, _LEVEL, periods, _lines(levels, groups[group]))

    return ChartView(
        "seasonal_levels", "Seasonal levels", (choice,), chart if groups else None, "The study has no seasonal storage."
    )


def _prices(result: Result, time_axes: TimeAxes, breakdown: Breakdown) -> ChartView:
    """Many places are shown as the range of each carrier's prices."""
    prices, elements = result.tables["prices"], breakdown.ledger.elements
    carriers = dict(zip(elements["name"], elements["carrier"], strict=True))
    choice, groups = line_choice("At", prices.columns)
    alike = {
        each: own
        for each in breakdown.ledger.carriers
        if len(own := [n for n in prices if carriers.get(n) == each]) > 1
    }
    ranges = list(alike.values()) if prices.shape[1] > MOST_SERIES else []
    choice = Choice("At", (*(f"The range of {each}" for each in alike if ranges), *choice.options))

    def chart(group: int, span: int) -> LineChart:
        time_axis, names = time_axes.time_axis(span), [*ranges, *groups][group]
        lines = _lines(prices, names, time_axis)
        lines = range_of(np.array([line.values for line in lines])) if group < len(ranges) else lines
        carrier = own.pop() if len(own := {carriers.get(name, "") for name in names}) == 1 else ""
        return LineChart(HOURS, price_label(result, "Price", carrier), time_axis.edges, lines, time_axis.dividers)

    empty = "The study has no consumer or hub, so it has no prices."
    return ChartView("prices", "Prices", (choice, time_axes.choice), chart if groups else None, empty, is_headline=True)
