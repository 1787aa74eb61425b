"""The charts of a planning result across its years and scenarios."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.charts import measure as measure_label
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.chart_parts import NOISE, folded_series
from tulipa_desktop.results.charts import BarChart, ChartView, Choice, ColumnChart, Series
from tulipa_desktop.results.result import SCENARIO_COSTS, Result

_MEASURES = {"power": ("Assets", "MW"), "energy": ("Storage energy", "MWh"), "transport": ("Transport", "MW")}
_SHOWN = ("Capacity and changes", "Capacity", "Changes")


def _capacity(breakdown: Breakdown) -> ChartView:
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
                columns[f"{year} added"] = rows["built"] + rows["added"] * bool(at)
                columns[f"{year} retired"] = -(rows["retired"] + rows["expired"])
            if shown != 2:
                columns[str(year)] = rows["capacity"]
        frame = pd.DataFrame(columns).T
        frame = frame[(frame.abs().max(axis=1) > NOISE) | frame.index.str.isdigit()]
        sort, carrier = measures[measure]
        label = measure_label("Capacity", carrier, _MEASURES[sort][1])
        return ColumnChart(label, tuple(frame.index), folded_series(frame.fillna(0.0)), carrier)

    names = (_MEASURES[sort][0] + f", {carrier}" * (len(breakdown.ledger.carriers) > 1) for sort, carrier in measures)
    choices = Choice("Of", tuple(names)), Choice("Show", _SHOWN)
    return ChartView(
        "Capacity by year", choices, chart if measures else None, "", when_blank="Nothing changes.", is_headline=True
    )


def _by_year(result: Result) -> ChartView:
    costs = result.tables["costs_by_year"]["cost"].unstack("item", sort=False)
    years = tuple(map(str, costs.index))
    charts = {}
    if (annual := result.tables.get("annual_costs")) is not None:  # a run of release 0.1 has none
        parts = folded_series(annual["cost"].unstack("item", sort=False))
        charts["Cost of one year"] = ColumnChart(f"Cost ({result.money}/year)", years, parts)
    spans = (f"{year}–{later - 1}" if later > year + 1 else str(year) for year, later in pairwise([*costs.index, 0]))
    label = f"Discounted cost of all these years ({result.money})"
    charts["Share of the total cost"] = ColumnChart(label, tuple(spans), folded_series(costs))
    if (emissions := result.tables.get("emissions")) is not None:
        charts["Emissions"] = ColumnChart(
            "Emissions (t)", years, (Series("Emissions", emissions["emissions"].to_numpy()),)
        )
        prices = (
            emissions[["price", "shadow_price"]].fillna(0).set_axis(["CO2 price", "Shadow price of the cap"], axis=1)
        )
        charts["Price of CO2"] = ColumnChart(f"Price ({result.money}/t)", years, folded_series(prices))
    choice = Choice("Show", tuple(charts))
    return ChartView(
        "By year",
        (choice,),
        lambda at: charts[choice.options[at]],
        "",
        when_blank="It is 0 in every year.",
        is_headline=True,
    )


def _by_scenario(result: Result) -> ChartView:
    costs = result.tables[SCENARIO_COSTS]
    names = tuple(f"{number} ({share:.1%})" for number, share in costs["probability"].items())
    chart = BarChart(f"Total cost ({result.money})", names, (Series("Cost", np.asarray(costs["cost"])),))
    return ChartView("Scenarios", (), lambda: chart, "")


def pathway_views(breakdown: Breakdown) -> list[ChartView]:
    """Costs over all years and scenarios are only known for the whole study."""
    result, is_whole = breakdown.ledger.result, not breakdown.scope.filters
    views = [_capacity(breakdown), *[_by_year(result)] * is_whole] if "capacities" in result.tables else []
    return [*views, _by_scenario(result)] if SCENARIO_COSTS in result.tables and is_whole else views
