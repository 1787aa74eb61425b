"""The charts of a planning result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.results.energy_charts import Energy
from tulipa_desktop.planning.results.pathway_charts import pathway_views
from tulipa_desktop.planning.results.time_axis import QUANTITIES, courses_of
from tulipa_desktop.results.chart_parts import NOISE, cost_view, line_choice
from tulipa_desktop.results.charts import BarChart, ChartView, LineChart, Series
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.series_charts import series_views
from tulipa_desktop.results.time_axis import Course, Courses


def chart_views(result: Result) -> list[ChartView]:
    result = result.part({})
    courses = courses_of(result)
    energy = Energy(result, courses)
    return [
        cost_view(result), *pathway_views(result), _investments(result), energy.sources(),
        energy.dispatch(), _levels(result, courses),
        _seasonal_levels(result), _prices(result, courses), *series_views(result, QUANTITIES, courses), energy.sankey(),
    ]  # fmt: skip


def _lines(frame: pd.DataFrame, names: list[str], course: Course | None = None) -> tuple[Series, ...]:
    return tuple(Series(name, (course.of if course else np.asarray)(frame[name].to_numpy())) for name in names)


def _levels(result: Result, courses: Courses) -> ChartView:
    levels = result.tables["storage_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int, stretch: int) -> LineChart:
        course = courses.course(stretch)
        return LineChart(
            "Hours", "Level (MWh)", course.edges[1:], _lines(levels, groups[group], course), course.dividers
        )

    empty = "The study has no short-term storage."
    return ChartView("Storage levels", (choice, courses.choice), chart if groups else None, empty)


def _seasonal_levels(result: Result) -> ChartView:
    levels = result.tables["seasonal_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int) -> LineChart:
        periods = levels.index.to_numpy(dtype=float)
        return LineChart("Period", "Level (MWh)", periods, _lines(levels, groups[group]))

    return ChartView("Seasonal levels", (choice,), chart if groups else None, "The study has no seasonal storage.")


def _prices(result: Result, courses: Courses) -> ChartView:
    prices = result.tables["prices"]
    choice, groups = line_choice("At", prices.columns)

    def chart(group: int, stretch: int) -> LineChart:
        course, label = courses.course(stretch), f"Price ({result.money}/MWh)"
        return LineChart("Hours", label, course.edges, _lines(prices, groups[group], course), course.dividers)

    empty = "The study has no consumer or hub, so it has no prices."
    return ChartView("Prices", (choice, courses.choice), chart if groups else None, empty)


def _investments(result: Result) -> ChartView:
    table = result.tables["investments"]
    built = table[table["capacity"] > NOISE].sort_values("capacity", ascending=False, kind="stable")
    parts = (Series("Existing", built["initial_capacity"].to_numpy()), Series("New", built["capacity"].to_numpy()))
    chart = BarChart("Capacity (MW)", tuple(built.index), tuple(part for part in parts if part.values.any()))
    empty = "Nothing new is worth building." if len(table) else "Nothing in the study is investable."
    return ChartView("Investments", (), (lambda: chart) if len(built) else None, empty, "small" if len(table) else None)
