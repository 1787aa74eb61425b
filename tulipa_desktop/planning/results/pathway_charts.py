"""The charts of a planning result across its years and scenarios."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.charts import in_demand, scenario_view
from tulipa_desktop.results.breakdown.charts import measure as measure_label
from tulipa_desktop.results.chart_parts import NOISE, folded_series
from tulipa_desktop.results.charts import ChartView, Choice, ColumnChart, Series
from tulipa_desktop.results.result import SCENARIO_COSTS
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.measure import Measure

_MEASURES = {"power": ("Assets", "MW"), "energy": ("Storage energy", "MWh"), "transport": ("Transport", "MW")}
_SHOWN = ("Capacity and changes", "Capacity", "Changes")
_of_all_years = partial(ChartView, is_headline=True, is_of_all_years=True)


def _capacity(whole: Summary) -> ChartView:
    breakdown = whole.last
    table, elements = breakdown.ledger.result.tables["capacities"].reset_index(), breakdown.elements
    table = table.merge(elements[~elements["is_unserved"]][["name", "group", "carrier"]], on="name")
    table = table.groupby(["measure", "carrier", "year", "group"], sort=False).sum(numeric_only=True)
    present = set(table[table["capacity"] > NOISE].index.droplevel([2, 3]))
    measures = [(m, c) for m in _MEASURES for c in breakdown.ledger.carriers if (m, c) in present]

    def chart(measure: int, shown: int) -> ColumnChart:
        own, columns = table.xs(measures[measure], level=("measure", "carrier")), {}
        for at, (year, rows) in enumerate(own.groupby("year")):
            rows = rows.droplevel("year")
            if shown != 1:  # the first year's existing capacity is no addition
                columns[f"{year} added"] = rows["built"] + rows["added"] if at else rows["built"]
                columns[f"{year} retired"] = -(rows["retired"] + rows["expired"])
            if shown != 2:
                columns[str(year)] = rows["capacity"]
        frame = pd.DataFrame(columns).T
        frame = frame[(frame.abs().max(axis=1) > NOISE) | frame.index.str.isdigit()]
        sort, carrier = measures[measure]
        label = measure_label("Capacity", carrier, _MEASURES[sort][1])
        return ColumnChart(label, tuple(frame.index), folded_series(frame.fillna(0.0)))

    names = (
        f"{_MEASURES[sort][0]}, {c}" if len(whole.all_carriers) > 1 else _MEASURES[sort][0] for sort, c in measures
    )
    choices, draw = (Choice("Of", tuple(names)), Choice("Show", _SHOWN)), chart if measures else None
    return _of_all_years("capacity_by_year", "Capacity by year", choices, draw, "", "wide", "Nothing changes.")


def _supply(whole: Summary) -> ChartView:
    def chart(at: int) -> ColumnChart:
        table = pd.DataFrame({year: part.supply(whole.carriers[at]) for year, part in whole.parts.items()}).T
        label = measure_label("Energy", whole.carriers[at], "MWh")
        return ColumnChart(label, tuple(table.index), folded_series(table.fillna(0.0)))

    choice, draw = Choice("Carrier", tuple(whole.carriers), is_shared=True), chart if whole.carriers else None
    view = _of_all_years("sources_by_year", "Sources by year", (choice,), draw, "", "small")
    return replace(view, printed=in_demand(whole.last, whole.carriers))


def _by_year(whole: Summary) -> ChartView:
    result, years = whole.result, tuple(whole.parts)

    def costs(column: str) -> tuple[Series, ...]:
        sums = {year: part.cost_rows.groupby("item", sort=False)[column].sum() for year, part in whole.parts.items()}
        return folded_series(pd.DataFrame(sums).T.fillna(0.0))

    lasts = (int(year) + math.ceil(count) - 1 for year, count in whole.times.items())
    spans = tuple(f"{year}–{last}" if last > int(year) else year for year, last in zip(years, lasts, strict=True))
    discounted = Measure("Discounted cost of all these years", result.money)
    charts = {
        "Cost of one year": ColumnChart(Measure("Cost", f"{result.money}/year"), years, costs("cost")),
        "Share of the total cost": ColumnChart(discounted, spans, costs("present_value")),
    }
    if (emissions := result.tables.get("emissions")) is not None:
        tonnes = np.array([part.elements["emissions"].sum() for part in whole.parts.values()])
        charts["Emissions"] = ColumnChart(Measure("Emissions", "t"), years, (Series("Emissions", tonnes),))
        prices = (
            emissions[["price", "shadow_price"]].fillna(0).set_axis(["CO2 price", "Shadow price of the cap"], axis=1)
        )
        charts["Price of CO2"] = ColumnChart(Measure("Price", f"{result.money}/t"), years, folded_series(prices))
    choice, blank = Choice("Show", tuple(charts)), "It is 0 in every year."
    return _of_all_years("by_year", "By year", (choice,), list(charts.values()).__getitem__, "", when_blank=blank)


def pathway_views(whole: Summary) -> list[ChartView]:
    views = [_supply(whole), _capacity(whole), _by_year(whole)] if len(whole.parts) > 1 else []
    if SCENARIO_COSTS in whole.result.tables and not whole.scope.filters:
        views.append(scenario_view(whole.result))
    return views
