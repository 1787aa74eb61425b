"""The charts of an operation result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.operation.results.declarations import RESULT_TABLES
from tulipa_desktop.operation.results.elements import ELECTRICITY
from tulipa_desktop.operation.results.path_charts import PathCharts
from tulipa_desktop.operation.results.time_axis import QUANTITIES
from tulipa_desktop.results.breakdown import charts as shared
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.chart_parts import fan_of, line_choice, range_of, stacked
from tulipa_desktop.results.charts import (
    HOURS,
    MOST_SERIES,
    BandChart,
    ChartView,
    Choice,
    LineChart,
    SankeyChart,
    SankeyNode,
    Series,
    StackChart,
)
from tulipa_desktop.results.result import Result, price_label
from tulipa_desktop.results.sankey import sankey
from tulipa_desktop.results.series_charts import series_views
from tulipa_desktop.results.statistics import AT_LIMIT
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.study.measure import Measure

_DECLARED = {table.name: table for table in RESULT_TABLES}
_SOURCES = ("renewable", "hydro", "thermal", "battery", "net_import", "deficit")
_UNITS = {
    "Thermal": "thermal_generation",
    "Hydro": "hydro_generation",
    "Renewable": "renewable_generation",
    "Battery": "battery_output",
}
_LOADINGS = {"50 to 80%": (0.5, 0.8), "Over 80%": (0.8, AT_LIMIT), "At its limit": (AT_LIMIT, np.inf)}
_MOST_BANDS = 300
_POWER = Measure("Power", "MW")


def chart_views(whole: Summary, year: str) -> list[ChartView]:
    breakdown = whole.parts[year]
    result, time_axes = breakdown.narrowed(QUANTITIES), breakdown.ledger.time_axes
    charts, of_paths = _Charts(result, time_axes), PathCharts(result)
    return [
        shared.cost_view(whole, year),
        shared.supply_view(breakdown),
        *of_paths.bands(),
        *of_paths.water_values(),
        *of_paths.risks(),
        charts.dispatch(breakdown),
        shared.monthly_view(breakdown),
        shared.region_view(breakdown),
        shared.shortage_view(breakdown),
        shared.capacity_view(breakdown),
        charts.units(),
        charts.prices(),
        charts.paths("reservoirs", "Reservoirs", "volume", "Volume", "Hydro unit"),
        charts.paths("water_values", "Water values", "water_values_per_mwh", "Water value", "Hydro unit"),
        charts.paths("batteries", "Batteries", "battery_charge", "Charge", "Battery"),
        charts.commitment(),
        charts.lines(),
        *series_views(result, QUANTITIES, time_axes),
        charts.sankey(not whole.scope.filters),
        shared.scenario_view(result),
        *of_paths.training(),
        *of_paths.inflow_fit(),
    ]


class _Charts:
    def __init__(self, result: Result, time_axes: TimeAxes) -> None:
        self._tables, self._money, self._unit_of = result.tables, result.money, result.unit_of
        self._price_label = price_label(result, "Marginal cost")
        self._scenario, first = time_axes.choice, time_axes.time_axis(0)
        self._rows = [time_axes.time_axis(option).rows for option in range(len(self._scenario.options))]
        self._names = tuple(f"Scenario {number}" for number in self._scenario.options)
        self._edges, self._dividers = first.edges, first.dividers

    def _columns(self, frame: pd.DataFrame, scenario: int) -> dict[str, np.ndarray]:
        return dict(zip(frame.columns, frame.to_numpy()[self._rows[scenario]].T, strict=True))

    def sankey(self, is_whole: bool) -> ChartView:
        def chart(scenario: int) -> SankeyChart:
            power, totals = self._columns(self._tables["balance"], scenario), self._tables["totals"].iloc[scenario]
            energy = {name: float(values @ np.diff(self._edges)) for name, values in power.items()}
            grid, shown = SankeyNode("electricity", "carrier"), _DECLARED["balance"].declared
            sources = {name: SankeyNode(shown[name].label, "source") for name in _SOURCES}
            uses = {f"{kind.capitalize()} demand": totals[f"served_{kind}_demand"] for kind in ("elastic", "flexible")}
            uses["Other demand" if any(uses.values()) else "Demand"] = energy["demand"] - sum(uses.values())
            movements = [(node, grid, energy[name]) for name, node in sources.items()]
            movements += [(grid, SankeyNode(name, "use"), amount) for name, amount in uses.items()]
            movements.append((sources["renewable"], SankeyNode("Curtailed", "loss"), totals["renewable_curtailment"]))
            return sankey(movements)

        return ChartView("sankey", "Sankey", (self._scenario,), chart if is_whole else None, "")

    def dispatch(self, breakdown: Breakdown) -> ChartView:
        shown, places = _DECLARED["balance"].declared, dict[str, tuple[str, str]]()
        for noun in ("zone", "bus"):
            names = self._tables[f"{noun}_balance"].index.unique(noun).tolist()
            if len(names) > 1 and not breakdown.scope.filters:
                places |= {f"{name} ({noun})": (f"{noun}_balance", name) for name in names}

        def chart(place: int, scenario: int) -> StackChart:
            if not place:
                return shared.dispatch_chart(breakdown, ELECTRICITY, breakdown.ledger.time_axes.time_axis(scenario))
            table, name = list(places.values())[place - 1]
            power = self._columns(self._tables[table].xs(name), scenario)
            above, below = stacked({shown[each].label: power[each] for each in _SOURCES}, by_size=False)
            demand = Series("Demand", power["demand"])
            return StackChart(HOURS, _POWER, self._edges, above, below, demand, self._dividers)

        choice = Choice("At", (breakdown.scope.in_words or "The whole system", *places))
        return ChartView("dispatch", "Dispatch", (choice, self._scenario), chart, "", "wide", is_headline=True)

    def units(self) -> ChartView:
        frames = {label: self._tables[name] for label, name in _UNITS.items() if self._tables[name].shape[1]}

        def chart(sort: int, scenario: int) -> StackChart:
            above, below = stacked(self._columns(list(frames.values())[sort], scenario))
            return StackChart(HOURS, _POWER, self._edges, above, below, None, self._dividers)

        return ChartView(
            "units", "Units", (Choice("Type", tuple(frames)), self._scenario), chart if frames else None, ""
        )

    def prices(self) -> ChartView:
        frame = self._tables["prices"]
        (choice, groups), is_one = line_choice("At", frame.columns), len(self._names) <= MOST_SERIES
        if frame.shape[1] > MOST_SERIES:
            choice, groups = Choice("At", ("The range of all", *choice.options)), [[], *groups]

        def chart(group: int, scenario: int) -> LineChart:
            prices = self._columns(frame, scenario)
            lines = tuple(Series(name, prices[name]) for name in groups[group]) or range_of(
                np.array(list(prices.values()))
            )
            return LineChart(HOURS, self._price_label, self._edges, lines, self._dividers)

        return ChartView(
            "prices", "Prices", (choice, self._scenario), chart if groups else None, "", is_headline=is_one
        )

    def paths(self, id: str, title: str, table: str, quantity: str, noun: str) -> ChartView:
        """One element through every scenario, or their bands if they are many."""
        frame, unit = self._tables[table], self._unit_of(table)
        largest_first = np.argsort(-frame.fillna(0).abs().max().to_numpy(), kind="stable")

        def chart(option: int) -> LineChart:
            x, names, at = self._edges, self._names, largest_first[option]
            paths = frame.to_numpy()[:, at][np.array(self._rows)]
            if table == "volume":
                openings = self._tables["opening_volume"].to_numpy()[[rows[:1] for rows in self._rows], at]
                paths = np.hstack([openings, paths])
                x, paths = x[~np.isnan(paths[0])], paths[:, ~np.isnan(paths[0])]
            elif table == "battery_charge":
                x = x[1:]
            names = (frame.columns[at],) if len(paths) == 1 else names
            lines = fan_of(paths) if (is_fan := len(paths) > MOST_SERIES) else tuple(map(Series, names, paths))
            return LineChart(HOURS, Measure(quantity, unit), x, lines, self._dividers, is_fan=is_fan)

        choice = Choice(noun, tuple(frame.columns[largest_first]))
        is_headline = table == "volume" and len(self._names) == 1 and bool(np.nan_to_num(frame.std()).any())
        return ChartView(id, title, (choice,), chart if frame.shape[1] else None, "", is_headline=is_headline)

    def _bands(self, frame: pd.DataFrame, scenario: int, classes: dict[str, tuple[float, float]]) -> BandChart:
        """The rows that are highest for longest come first."""
        values = frame.to_numpy()[self._rows[scenario]].T
        order = np.argsort(-(np.nan_to_num(values) ** 8) @ np.diff(self._edges), kind="stable")[:_MOST_BANDS]
        parts = (Series(name, (values[order] >= low) & (values[order] < high)) for name, (low, high) in classes.items())
        return BandChart(HOURS, self._edges, tuple(frame.columns[order]), tuple(parts), self._dividers)

    def commitment(self) -> ChartView:
        frame = pd.concat([self._tables["thermal_on"], self._tables["hydro_on"]], axis=1)

        def chart(scenario: int) -> BandChart:
            return self._bands(frame, scenario, {"On": (0.5, np.inf)})

        return ChartView("commitment", "Commitment", (self._scenario,), chart if frame.shape[1] else None, "")

    def lines(self) -> ChartView:
        frame = pd.concat(
            [self._tables[f"{name}_loading"] for name in ("branch", "dc_line", "interconnection")], axis=1
        )

        def chart(scenario: int) -> BandChart:
            return self._bands(frame, scenario, _LOADINGS)

        return ChartView("line_loading", "Line loading", (self._scenario,), chart if frame.shape[1] else None, "")
