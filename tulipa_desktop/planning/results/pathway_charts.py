"""The charts of a planning result across its years and scenarios."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd

from tulipa_desktop.planning.tables.conditions import is_unserved_energy
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.charts import MOST_SERIES, OTHER, BarChart, ChartView, Choice, ColumnChart, Series
from tulipa_desktop.results.result import SCENARIO_COSTS, Result

_MEASURES = {"power": ("Assets", "MW"), "energy": ("Storage energy", "MWh"), "transport": ("Transport", "MW")}
_SHOWN = ("Capacity and changes", "Capacity", "Changes")


def _series(frame: pd.DataFrame) -> tuple[Series, ...]:
    """A series for each column, the largest first."""
    sizes = frame.abs().max().sort_values(ascending=False, kind="stable")
    names = sizes.index[sizes > NOISE].tolist()
    kept = names if len(names) <= MOST_SERIES else names[: MOST_SERIES - 1]
    rest = [Series(OTHER, frame[names[len(kept) :]].sum(axis=1).to_numpy())] * (len(kept) < len(names))
    return (*(Series(name, frame[name].to_numpy()) for name in kept), *rest)


def _capacity(result: Result) -> ChartView:
    table = result.tables["capacities"]
    table = table[[not is_unserved_energy(name) for name in table.index.get_level_values("name")]]
    measures = [each for each in _MEASURES if each in table.index.get_level_values("measure")]

    def chart(measure: int, shown: int) -> ColumnChart:
        own, columns = table.xs(measures[measure], level="measure"), {}
        for at, (year, rows) in enumerate(own.groupby("year")):
            rows = rows.droplevel("year")
            if shown != 1:  # the first year's existing capacity is no addition
                columns[f"{year} added"] = rows["built"] + rows["added"] * bool(at)
                columns[f"{year} retired"] = -(rows["retired"] + rows["expired"])
            if shown != 2:
                columns[str(year)] = rows["capacity"]
        frame = pd.DataFrame(columns).T
        frame = frame[(frame.abs().max(axis=1) > NOISE) | frame.index.str.isdigit()]
        return ColumnChart(f"Capacity ({_MEASURES[measures[measure]][1]})", tuple(frame.index), _series(frame))

    choices = Choice("Of", tuple(_MEASURES[each][0] for each in measures)), Choice("Show", _SHOWN)
    return ChartView("Capacity by year", choices, chart if measures else None, "", when_blank="Nothing changes.")


def _by_year(result: Result) -> ChartView:
    costs = result.tables["costs_by_year"]["cost"].unstack("item", sort=False)
    years = tuple(map(str, costs.index))
    charts = {}
    if (annual := result.tables.get("annual_costs")) is not None:  # a run of release 0.1 has none
        parts = _series(annual["cost"].unstack("item", sort=False))
        charts["Cost of one year"] = ColumnChart(f"Cost ({result.money}/year)", years, parts)
    spans = (f"{year}–{later - 1}" if later > year + 1 else str(year) for year, later in pairwise([*costs.index, 0]))
    label = f"Discounted cost of all these years ({result.money})"
    charts["Share of the total cost"] = ColumnChart(label, tuple(spans), _series(costs))
    if (emissions := result.tables.get("emissions")) is not None:
        charts["Emissions"] = ColumnChart(
            "Emissions (t)", years, (Series("Emissions", emissions["emissions"].to_numpy()),)
        )
        prices = (
            emissions[["price", "shadow_price"]].fillna(0).set_axis(["CO2 price", "Shadow price of the cap"], axis=1)
        )
        charts["Price of CO2"] = ColumnChart(f"Price ({result.money}/t)", years, _series(prices))
    choice = Choice("Show", tuple(charts))
    return ChartView(
        "By year", (choice,), lambda at: charts[choice.options[at]], "", when_blank="It is 0 in every year."
    )


def _by_scenario(result: Result) -> ChartView:
    costs = result.tables[SCENARIO_COSTS]
    names = tuple(f"{number} ({share:.1%})" for number, share in costs["probability"].items())
    chart = BarChart(f"Total cost ({result.money})", names, (Series("Cost", np.asarray(costs["cost"])),))
    return ChartView("Scenarios", (), lambda: chart, "")


def pathway_views(result: Result) -> list[ChartView]:
    views = [_capacity(result), _by_year(result)] if "capacities" in result.tables else []
    return [*views, _by_scenario(result)] if SCENARIO_COSTS in result.tables else views
