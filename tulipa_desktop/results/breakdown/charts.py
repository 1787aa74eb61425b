"""The charts of a breakdown, which every kind of study has."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.declarations import ENERGY
from tulipa_desktop.results.breakdown.grouped import LINE_TYPES, Breakdown
from tulipa_desktop.results.breakdown.listings import REGION_FIGURES, with_headings
from tulipa_desktop.results.chart_parts import NOISE, folded_series, stacked_sides
from tulipa_desktop.results.charts import BarChart, Chart, ChartView, Choice, ColumnChart, Series, StackChart
from tulipa_desktop.results.time_axis import TimeAxis

_BY_GROUP, _BY_ITEM = "By {}", "By sort of cost"
_SORTS = {"consumer": "consumers", "storage": "stores"}


def measure(name: str, carrier: str, unit: str) -> str:
    return name + f", {carrier}" * (carrier != ENERGY) + f" ({unit})"


def _by_carrier(
    title: str,
    carriers: list[str],
    chart: Callable[..., Chart],
    *choices: Choice,
    when_empty: str = "",
    **options: object,
) -> ChartView:
    choice = Choice("Carrier", tuple(carriers), is_shared=True)
    draw = (lambda at, *others: chart(carriers[at], *others)) if carriers else None
    return ChartView(title, (choice, *choices), draw, when_empty, **options)  # type: ignore[arg-type]


def _bars(label: str, values: pd.Series, carrier: str = "", is_coloured: bool = True) -> BarChart:
    parts = (Series(label.partition(" (")[0], values.to_numpy(dtype=float)),) if len(values) else ()
    return BarChart(label, tuple(values.index), parts, carrier=carrier, colours_categories=is_coloured)


def cost_view(breakdown: Breakdown) -> ChartView:
    costs, label = breakdown.costs, f"Cost ({breakdown.money})"
    grouping = breakdown.scope.grouping.replace("name", "element")

    def chart(by_item: int) -> BarChart:
        if by_item:
            return _bars(label, costs.sum().sort_values(ascending=False, kind="stable"), is_coloured=False)
        return BarChart(label, tuple(costs.index), folded_series(costs))

    choice = Choice("Show", (_BY_GROUP.format(grouping), _BY_ITEM))
    return ChartView(
        "Costs", (choice,), chart if costs.size else None, "Nothing costs anything.", "small", is_headline=True
    )


def capacity_view(breakdown: Breakdown) -> ChartView:
    tables = {each: table for each in breakdown.ledger.carriers if len(table := breakdown.capacity(each))}
    is_built = any("New" in each for each in tables.values())

    def chart(carrier: str) -> BarChart:
        table = tables[carrier]
        parts = tuple(Series(name, table[name].to_numpy()) for name in table)
        return BarChart(measure("Capacity", carrier, "MW"), tuple(table.index), parts, carrier=carrier)

    carriers = sorted(tables, key=lambda each: len(tables[each]) < 2)  # one bar is no chart to open with
    return _by_carrier("Capacity", carriers, chart, on_summary="small" if is_built else None, is_headline=True)


def supply_view(breakdown: Breakdown) -> ChartView:
    def chart(carrier: str) -> BarChart:
        return _bars(measure(f"Energy{breakdown.ledger.in_span}", carrier, "MWh"), breakdown.supply(carrier), carrier)

    carriers = [each for each in breakdown.carriers if len(breakdown.supply(each))]
    return _by_carrier(
        "Sources", carriers, chart, when_empty="Nothing is supplied.", on_summary="small", is_headline=True
    )


def dispatch_chart(breakdown: Breakdown, carrier: str, time_axis: TimeAxis) -> StackChart:
    above, below, demand = breakdown.dispatch(carrier)
    sides = stacked_sides(*({name: time_axis.of(each) for name, each in side.items()} for side in (above, below)))
    line = None if demand is None else Series("Demand", time_axis.of(demand))
    label = measure("Power", carrier, "MW")
    return StackChart("Hours", label, time_axis.edges, *sides, line, time_axis.dividers, carrier=carrier)


def monthly_view(breakdown: Breakdown) -> ChartView:
    def chart(carrier: str) -> ColumnChart:
        table, demands = breakdown.monthly(carrier), breakdown.of_carrier(carrier, "demand")
        is_demand = table.index.isin(demands["group"]) & (breakdown.scope.grouping in ("technology", "name"))
        line = Series("Demand", -table[is_demand].sum().to_numpy()) if is_demand.any() and not is_demand.all() else None
        parts = folded_series((table[~is_demand] if line else table).T)
        return ColumnChart(measure("Energy", carrier, "MWh"), tuple(table.columns), parts, carrier, line)

    return _by_carrier("Months", breakdown.carriers * bool(breakdown.ledger.months), chart, is_headline=True)


def region_view(breakdown: Breakdown) -> ChartView:
    names = [name for name in REGION_FIGURES if name in ("net_imports", "price", "self_sufficiency")]

    def chart(carrier: str, shown: int) -> BarChart | ColumnChart:
        if shown:
            return _of_regions(breakdown, carrier, names[shown - 1])
        mix = breakdown.mix(carrier)
        is_codes = 12 < len(mix) <= 37 and max(map(len, mix.index)) <= 2  # side by side, all are in view at once
        sort = ColumnChart if is_codes else BarChart
        return sort(measure("Energy", carrier, "MWh"), tuple(mix.index), folded_series(mix), carrier=carrier)

    choice = Choice("Show", ("Mix", *(REGION_FIGURES[name].partition(" (")[0] for name in names)))
    is_wanted = breakdown.has_regions and not breakdown.scope.region
    return _by_carrier("Regions", breakdown.carriers * is_wanted, chart, choice, is_headline=True)


def _of_regions(breakdown: Breakdown, carrier: str, name: str) -> BarChart:
    table = with_headings(breakdown.regions(carrier), {name: REGION_FIGURES[name]}, breakdown.money).dropna()
    values = table.iloc[:, 0] if table.size else pd.Series(dtype=float)
    values = values[values.abs() > NOISE].sort_values(ascending=False, kind="stable")
    return _bars(REGION_FIGURES[name].replace("{money}", breakdown.money), values, carrier, is_coloured=False)


def shortage_view(breakdown: Breakdown) -> ChartView:
    names = ("unserved", "hours_short", "deepest") * (breakdown.has_regions and not breakdown.scope.region)

    def chart(carrier: str, shown: int) -> Chart:
        if shown < len(names):
            return _of_regions(breakdown, carrier, names[shown])
        short, hours = breakdown.power(breakdown.of_carrier(carrier, "shortage").index), breakdown.ledger.hours
        rows = np.flatnonzero((short > NOISE) & (hours > 0))
        rows = rows[np.argsort(-short[rows], kind="stable")]
        edges, depth = np.append(0.0, np.cumsum(hours[rows])), (Series("Unserved energy", short[rows]),)
        return StackChart(
            "Hours at or above", measure("Shortage", carrier, "MW"), edges, depth, (), None, carrier=carrier
        )

    carriers = [each for each in breakdown.carriers if breakdown.of_carrier(each, "shortage")["supplied"].sum() > 1e-3]
    choice = Choice("Show", (*(REGION_FIGURES[name].partition(" (")[0] for name in names), "Hours and depth"))
    return _by_carrier("Shortage", carriers, chart, choice, is_headline=True)


def levelised_view(breakdown: Breakdown) -> ChartView:
    elements = breakdown.elements
    known = elements[elements.reindex(columns=["levelised_cost"])["levelised_cost"].notna() & ~elements["is_unserved"]]
    known = known[~known["type"].isin(LINE_TYPES)]
    known = known.reindex(columns=["group", "type", "product", "levelised_cost", "rated_energy"])

    def chart(carrier: str) -> BarChart:
        own = known[known["product"] == carrier]
        # The same MWh passes a plant, a store and a consumer, so they never share a bar.
        sorts = own["type"].map(lambda each: _SORTS.get(each, "plants"))
        is_named = (sorts.groupby(own["group"]).transform("nunique") > 1) | breakdown.scope.mixes_technologies
        bars = own["group"].where(~is_named, own["group"] + ", " + sorts)
        own = own.assign(paid=own["levelised_cost"] * own["rated_energy"])
        sums = own.groupby(bars)[["paid", "rated_energy"]].sum()
        costs = (sums["paid"] / sums["rated_energy"]).sort_values(ascending=False, kind="stable")
        return _bars(measure("Levelised cost", carrier, f"{breakdown.money}/MWh"), costs, carrier)

    carriers = [each for each in breakdown.ledger.carriers if each in set(known["product"])]
    return _by_carrier("Levelised costs", carriers, chart, is_headline=bool((elements["built"] > NOISE).any()))
