"""The charts of a planning result."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from tulipa_desktop.study.chart_parts import NOISE, cost_view, line_choice, stacked_sides
from tulipa_desktop.study.charts import BarChart, ChartView, Choice, LineChart, Series, StackChart
from tulipa_desktop.study.results import Result


def chart_views(result: Result) -> list[ChartView]:
    time = _Time(result.tables["time"])
    return [
        cost_view(result),
        _investments(result),
        _Dispatch(result, time).view(),
        _levels(result, time),
        _seasonal_levels(result),
        _prices(result, time),
    ]


class _Time:
    """The stretches of timesteps that a chart can show: all of them, or one representative period."""

    def __init__(self, time: pd.DataFrame) -> None:
        self._hours = time["hours"].to_numpy()
        self._numbers = time.index.get_level_values("rep_period").to_numpy()
        numbers = np.unique(self._numbers).tolist()
        self._options = [None, *numbers] if len(numbers) > 1 else numbers
        labels = ("All, end to end" if number is None else str(number) for number in self._options)
        self.choice = Choice("Representative period", tuple(labels))

    def stretch(self, option: int) -> tuple[np.ndarray, np.ndarray, tuple[float, ...]]:
        """The steps, their edges in hours, and where representative periods meet."""
        number = self._options[option]
        steps = np.arange(len(self._hours)) if number is None else np.flatnonzero(self._numbers == number)
        edges = np.concatenate(([0.0], np.cumsum(self._hours[steps])))
        return steps, edges, tuple(edges[1:-1][np.diff(self._numbers[steps]) != 0].tolist())


class _Dispatch:
    """Supply against demand at a consumer, or at a hub with the consumers that hang on it alone or at its price."""

    def __init__(self, result: Result, time: _Time) -> None:
        self._time = time
        self._flows, self._demand = result.tables["flows"].to_numpy(), result.tables["demand"]
        self._links: dict[str, list[tuple[str, int, float]]] = defaultdict(list)
        for position, (source, target) in enumerate(result.tables["flow_totals"].index):
            self._links[target].append((source, position, 1.0))
            self._links[source].append((target, position, -1.0))
        prices = result.tables["prices"]
        places = list(prices.columns)
        self._consumers = {place: [place] if place in self._demand else [] for place in places}
        for consumer in self._demand.columns:
            neighbours = {name for name, _, _ in self._links[consumer]}
            hub, *others = neighbours.intersection(places) or [consumer]
            if others or hub in self._demand:
                continue
            if len(neighbours) == 1 or np.allclose(prices[consumer], prices[hub], equal_nan=True):
                self._consumers[hub] += self._consumers.pop(consumer)
        totals = self._demand.sum()
        self._places = sorted(self._consumers, key=lambda place: -sum(totals[name] for name in self._consumers[place]))

    def view(self) -> ChartView:
        choices = (Choice("At", tuple(self._places)), self._time.choice)
        empty = "The study has no consumer or hub at which to show supply and demand."
        return ChartView("Dispatch", choices, self._chart if self._places else None, empty, on_summary="wide")

    def _chart(self, option: int, period: int) -> StackChart:
        place = self._places[option]
        consumers = self._consumers[place]
        steps, edges, dividers = self._time.stretch(period)
        above: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(steps)))
        below: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(steps)))
        members = dict.fromkeys([place, *consumers])
        for name, position, sign in (link for member in members for link in self._links[member]):
            if name not in members:
                arriving = sign * self._flows[steps, position]
                above[name] += np.maximum(arriving, 0.0)
                below[name] += np.minimum(arriving, 0.0)
        line = Series("Demand", self._demand[consumers].to_numpy()[steps].sum(axis=1)) if consumers else None
        return StackChart("Hours", "Power (MW)", edges, *stacked_sides(above, below), line, dividers)


def _lines(frame: pd.DataFrame, names: list[str], steps: np.ndarray | slice) -> tuple[Series, ...]:
    return tuple(Series(name, frame[name].to_numpy()[steps]) for name in names)


def _levels(result: Result, time: _Time) -> ChartView:
    levels = result.tables["storage_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int, period: int) -> LineChart:
        steps, edges, dividers = time.stretch(period)
        return LineChart("Hours", "Level (MWh)", edges[1:], _lines(levels, groups[group], steps), dividers)

    empty = "The study has no short-term storage."
    return ChartView("Storage levels", (choice, time.choice), chart if groups else None, empty)


def _seasonal_levels(result: Result) -> ChartView:
    levels = result.tables["seasonal_levels"]
    choice, groups = line_choice("Store", levels.columns)

    def chart(group: int) -> LineChart:
        periods = levels.index.to_numpy(dtype=float)
        return LineChart("Period", "Level (MWh)", periods, _lines(levels, groups[group], slice(None)))

    return ChartView("Seasonal levels", (choice,), chart if groups else None, "The study has no seasonal storage.")


def _prices(result: Result, time: _Time) -> ChartView:
    prices = result.tables["prices"]
    choice, groups = line_choice("At", prices.columns)

    def chart(group: int, period: int) -> LineChart:
        steps, edges, dividers = time.stretch(period)
        return LineChart("Hours", f"Price ({result.money}/MWh)", edges, _lines(prices, groups[group], steps), dividers)

    empty = "The study has no consumer or hub, so it has no prices."
    return ChartView("Prices", (choice, time.choice), chart if groups else None, empty)


def _investments(result: Result) -> ChartView:
    table = result.tables["investments"]
    built = table[table["capacity"] > NOISE].sort_values("capacity", ascending=False, kind="stable")
    parts = (Series("Existing", built["initial_capacity"].to_numpy()), Series("New", built["capacity"].to_numpy()))
    chart = BarChart("Capacity (MW)", tuple(built.index), tuple(part for part in parts if part.values.any()))
    empty = "Nothing new is worth building." if len(table) else "Nothing in the study is investable."
    return ChartView("Investments", (), (lambda: chart) if len(built) else None, empty, on_summary="small")
