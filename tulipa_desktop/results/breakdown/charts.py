"""The charts of a breakdown, which every kind of study has."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.grouped import NEW, Breakdown
from tulipa_desktop.results.breakdown.listings import REGION_FIGURES
from tulipa_desktop.results.breakdown.scope import GROUPING_LABELS
from tulipa_desktop.results.chart_parts import NOISE, folded_series, stacked_sides
from tulipa_desktop.results.charts import HOURS, BarChart, Chart, ChartView, Choice, ColumnChart, Series, StackChart
from tulipa_desktop.results.declarations import ENERGY, UNSERVED
from tulipa_desktop.results.result import SCENARIO_COSTS, Result
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.results.time_axis import TimeAxis
from tulipa_desktop.study.measure import Measure

_MOST_PRINTED = 3  # carriers


def measure(name: str, carrier: str, unit: str) -> Measure:
    return Measure(name if carrier == ENERGY else f"{name}, {carrier}", unit, carrier)


def in_demand(breakdown: Breakdown, carriers: Sequence[str]) -> tuple[tuple[int, ...], ...]:
    """The options that a report prints: each carrier with a demand, or else the first."""
    wanted = [carrier for carrier in breakdown.carriers if breakdown.balance(carrier)["demand"] > 0][:_MOST_PRINTED]
    options = tuple((at,) for at, carrier in enumerate(carriers) if carrier in wanted)
    return options if len(options) > 1 else ((),)


def _by_carrier(
    id: str, title: str, breakdown: Breakdown, carriers: list[str], chart: Callable[..., Chart], *choices: Choice
) -> ChartView:
    choice = Choice("Carrier", tuple(carriers), is_shared=True)
    draw = (lambda at, *others: chart(carriers[at], *others)) if carriers else None
    return ChartView(id, title, (choice, *choices), draw, "", is_headline=True, printed=in_demand(breakdown, carriers))


def _bars(label: Measure, values: pd.Series, is_coloured: bool = True) -> BarChart:
    parts = (Series(label.name, values.to_numpy(dtype=float)),) if len(values) else ()
    return BarChart(label, tuple(values.index), parts, colours_categories=is_coloured)


def cost_view(whole: Summary, year: str) -> ChartView:
    """Its bars add up to the total cost. A pathway also has the cost of the year in view."""
    spans = {"All years": whole, f"{year} alone": whole.narrowed(year=year)} if len(whole.parts) > 1 else {"": whole}

    def chart(by_item: int, span: int) -> BarChart:
        summary = list(spans.values())[span]
        costs, label = summary.costs, Measure(f"Cost{summary.cost_suffix}", summary.money)
        if by_item:
            return _bars(label, costs.sum().sort_values(ascending=False, kind="stable"), is_coloured=False)
        return BarChart(label, tuple(costs.index), folded_series(costs))

    grouping = GROUPING_LABELS[whole.scope.grouping].lower()
    choices = Choice("Show", (f"By {grouping}", "By sort of cost")), Choice("Of", tuple(spans))
    draw, empty = chart if whole.costs.size else None, "Nothing costs anything."
    return ChartView("costs", "Costs", choices, draw, empty, "small", is_headline=True, is_of_all_years=True)


def capacity_view(breakdown: Breakdown) -> ChartView:
    tables = {each: table for each in breakdown.ledger.carriers if len(table := breakdown.capacity(each))}

    def chart(carrier: str) -> BarChart:
        table = tables[carrier]
        parts = tuple(Series(name, table[name].to_numpy()) for name in table)
        return BarChart(measure("Capacity", carrier, "MW"), tuple(table.index), parts)

    carriers = sorted(tables, key=lambda each: len(tables[each]) < 2)  # one bar is no chart to open with
    view = _by_carrier("capacity", "Capacity", breakdown, carriers, chart)
    return replace(view, on_summary="small") if any(NEW in table for table in tables.values()) else view


def supply_view(breakdown: Breakdown) -> ChartView:
    def chart(carrier: str) -> BarChart:
        return _bars(measure(f"Energy{breakdown.ledger.in_span}", carrier, "MWh"), breakdown.supply(carrier))

    carriers = [each for each in breakdown.carriers if len(breakdown.supply(each))]
    view = _by_carrier("sources", "Sources", breakdown, carriers, chart)
    return replace(view, when_empty="Nothing is supplied.", on_summary="small")


def dispatch_chart(breakdown: Breakdown, carrier: str, time_axis: TimeAxis) -> StackChart:
    above, below, demand = breakdown.dispatch(carrier)
    sides = stacked_sides(*({name: time_axis.of(each) for name, each in side.items()} for side in (above, below)))
    line = None if demand is None else Series("Demand", time_axis.of(demand))
    return StackChart(HOURS, measure("Power", carrier, "MW"), time_axis.edges, *sides, line, time_axis.dividers)


def monthly_view(breakdown: Breakdown) -> ChartView:
    def chart(carrier: str) -> ColumnChart:
        table, demands = breakdown.monthly(carrier), breakdown.of_carrier(carrier, "demand")
        is_demand = table.index.isin(demands["group"]) & (not breakdown.scope.mixes_technologies)
        line = Series("Demand", -table[is_demand].sum().to_numpy()) if is_demand.any() and not is_demand.all() else None
        parts = folded_series((table[~is_demand] if line else table).T)
        return ColumnChart(measure("Energy", carrier, "MWh"), tuple(table.columns), parts, line)

    view = _by_carrier("months", "Months", breakdown, breakdown.carriers if breakdown.ledger.months else [], chart)
    has_demand = any(breakdown.balance(carrier)["demand"] > 0 for carrier in breakdown.carriers)
    return view if has_demand else replace(view, printed=())


def _shows_regions(breakdown: Breakdown) -> bool:
    return breakdown.has_regions and not breakdown.scope.region


def region_view(breakdown: Breakdown) -> ChartView:
    names = ("net_imports", "price", "self_sufficiency")

    def chart(carrier: str, shown: int) -> BarChart | ColumnChart:
        if shown:
            return _of_regions(breakdown, carrier, names[shown - 1])
        mix = breakdown.mix(carrier)
        is_codes = 12 < len(mix) <= 37 and max(map(len, mix.index)) <= 2  # side by side, all are in view at once
        sort = ColumnChart if is_codes else BarChart
        return sort(measure("Energy", carrier, "MWh"), tuple(mix.index), folded_series(mix))

    choice = Choice("Show", ("Mix", *(REGION_FIGURES[name][0] for name in names)))
    carriers = breakdown.carriers if _shows_regions(breakdown) else []
    view = _by_carrier("regions", "Regions", breakdown, carriers, chart, choice)
    return replace(view, printed=(*view.printed, (0, 1)))


def _of_regions(breakdown: Breakdown, carrier: str, name: str) -> BarChart:
    label, unit = REGION_FIGURES[name]
    values = breakdown.regions(carrier)[name].dropna() * (100 if unit == "%" else 1)
    values = values[values.abs() > NOISE].sort_values(ascending=False, kind="stable")
    return _bars(Measure(label, unit.replace("{money}", breakdown.money), carrier), values, is_coloured=False)


def shortage_view(breakdown: Breakdown) -> ChartView:
    names = ("unserved", "hours_short", "deepest") if _shows_regions(breakdown) else ()

    def chart(carrier: str, shown: int) -> Chart:
        if shown < len(names):
            return _of_regions(breakdown, carrier, names[shown])
        short, hours = breakdown.power(breakdown.of_carrier(carrier, "shortage").index), breakdown.ledger.hours
        rows = np.flatnonzero((short > NOISE) & (hours > 0))
        rows = rows[np.argsort(-short[rows], kind="stable")]
        edges, depth = np.append(0.0, np.cumsum(hours[rows])), (Series(UNSERVED, short[rows]),)
        return StackChart("Hours at or above", measure("Shortage", carrier, "MW"), edges, depth, (), None)

    carriers = [each for each in breakdown.carriers if breakdown.balance(each)["hours_short"] > 0]
    choice = Choice("Show", (*(REGION_FIGURES[name][0] for name in names), "Hours and depth"))
    return _by_carrier("shortage", "Shortage", breakdown, carriers, chart, choice)


def levelised_view(breakdown: Breakdown) -> ChartView:
    # The same MWh passes a plant, a store and a consumer, so they never share a bar.
    known = breakdown.levelised_costs("product", "group", "sort")
    counts = Counter(key[:2] for key in known)

    def chart(carrier: str) -> BarChart:
        costs = {}
        for (product, group, sort), cost in known.items():
            if product == carrier:
                is_named = counts[product, group] > 1 or breakdown.scope.mixes_technologies
                costs[f"{group}, {sort}" if is_named else group] = cost
        bars = pd.Series(costs).sort_values(ascending=False, kind="stable")
        return _bars(measure("Levelised cost", carrier, f"{breakdown.money}/MWh"), bars)

    carriers = [carrier for carrier in breakdown.ledger.carriers if any(key[0] == carrier for key in known)]
    view = _by_carrier("levelised_costs", "Levelised costs", breakdown, carriers, chart)
    return replace(view, is_headline=bool((breakdown.elements["built"] > NOISE).any()))


def scenario_view(result: Result) -> ChartView:
    """The dearest first."""
    table = result.tables[SCENARIO_COSTS].sort_values("cost", ascending=False, kind="stable")
    shares = table.get("probability", {})
    names = [f"Scenario {n} ({shares[n]:.1%})" if n in shares else f"Scenario {n}" for n in table.index]
    chart = _bars(Measure(f"Cost{result.basis.of_total_cost}", result.money), table["cost"].set_axis(names), False)
    draw = (lambda: chart) if len(table) > 1 else None
    return ChartView("scenarios", "Scenarios", (), draw, "", is_of_all_years=True)
