"""The charts of a planning result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from tulipa_desktop.study.charts import MOST_SERIES, OTHER, BarChart, ChartView, Choice, LineChart, Series, StackChart
from tulipa_desktop.study.results import Result

_NOISE = 1e-6  # MW


def chart_views(result: Result) -> list[ChartView]:
    time = _Time(result.tables["time"])
    return [
        _costs(result),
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
    """Supply against demand at a consumer, or at a hub together with the consumers that meet no other."""

    def __init__(self, result: Result, time: _Time) -> None:
        self._time = time
        self._flows, self._demand = result.tables["flows"].to_numpy(), result.tables["demand"]
        self._links: dict[str, list[tuple[str, int, float]]] = defaultdict(list)
        for position, (source, target) in enumerate(result.tables["flow_totals"].index):
            self._links[target].append((source, position, 1.0))
            self._links[source].append((target, position, -1.0))
        places = list(result.tables["prices"].columns)
        self._consumers = {place: [place] if place in self._demand else [] for place in places}
        for consumer in self._demand.columns:
            neighbours = {name for name, _, _ in self._links[consumer]}.intersection(places)
            if len(neighbours) == 1 and (hub := neighbours.pop()) not in self._demand:
                self._consumers[hub] += self._consumers.pop(consumer)
        totals = self._demand.sum()
        self._places = sorted(self._consumers, key=lambda place: -sum(totals[name] for name in self._consumers[place]))

    def view(self) -> ChartView:
        choices = (Choice("At", tuple(self._places)), self._time.choice)
        empty = "The study has no consumer or hub at which to show supply and demand."
        return ChartView("Dispatch", choices, self._chart if self._places else None, empty, on_summary=True)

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
        size = {name: (above[name] - below[name]).sum() for name in above if (above[name] - below[name]).max() > _NOISE}
        names = sorted(size, key=lambda name: -size[name])
        line = Series("Demand", self._demand[consumers].to_numpy()[steps].sum(axis=1)) if consumers else None
        return StackChart("Hours", "Power (MW)", edges, _folded(names, above), _folded(names, below), line, dividers)


def _folded(names: list[str], values: dict[str, np.ndarray]) -> tuple[Series, ...]:
    kept = names if len(names) <= MOST_SERIES else names[: MOST_SERIES - 1]
    series = [Series(name, values[name]) for name in kept]
    if rest := names[len(kept) :]:
        series.append(Series(OTHER, np.sum([values[name] for name in rest], axis=0)))
    return tuple(each for each in series if np.abs(each.values).max() > _NOISE)


def _line_choice(label: str, names: Iterable[str]) -> tuple[Choice, list[list[str]]]:
    """All the series together while they can be told apart, and each one alone."""
    names = list(names)
    groups = [[name] for name in names]
    if 1 < len(names) <= MOST_SERIES:
        return Choice(label, ("All", *names)), [names, *groups]
    return Choice(label, tuple(names)), groups


def _lines(frame: pd.DataFrame, names: list[str], steps: np.ndarray | slice) -> tuple[Series, ...]:
    return tuple(Series(name, frame[name].to_numpy()[steps]) for name in names)


def _levels(result: Result, time: _Time) -> ChartView:
    levels = result.tables["storage_levels"]
    choice, groups = _line_choice("Store", levels.columns)

    def chart(group: int, period: int) -> LineChart:
        steps, edges, dividers = time.stretch(period)
        return LineChart("Hours", "Level (MWh)", edges[1:], _lines(levels, groups[group], steps), dividers)

    empty = "The study has no short-term storage."
    return ChartView("Storage levels", (choice, time.choice), chart if groups else None, empty)


def _seasonal_levels(result: Result) -> ChartView:
    levels = result.tables["seasonal_levels"]
    choice, groups = _line_choice("Store", levels.columns)

    def chart(group: int) -> LineChart:
        periods = levels.index.to_numpy(dtype=float)
        return LineChart("Period", "Level (MWh)", periods, _lines(levels, groups[group], slice(None)))

    return ChartView("Seasonal levels", (choice,), chart if groups else None, "The study has no seasonal storage.")


def _prices(result: Result, time: _Time) -> ChartView:
    prices = result.tables["prices"]
    choice, groups = _line_choice("At", prices.columns)

    def chart(group: int, period: int) -> LineChart:
        steps, edges, dividers = time.stretch(period)
        return LineChart("Hours", f"Price ({result.money}/MWh)", edges, _lines(prices, groups[group], steps), dividers)

    empty = "The study has no consumer or hub, so it has no prices."
    return ChartView("Prices", (choice, time.choice), chart if groups else None, empty)


def _investments(result: Result) -> ChartView:
    table = result.tables["investments"]
    built = table[table["capacity"] > _NOISE].sort_values("capacity", ascending=False, kind="stable")
    parts = (Series("Existing", built["initial_capacity"].to_numpy()), Series("New", built["capacity"].to_numpy()))
    chart = BarChart("Capacity (MW)", tuple(built.index), tuple(part for part in parts if part.values.any()))
    empty = "Nothing new is worth building." if len(table) else "Nothing in the study is investable."
    return ChartView("Investments", (), (lambda: chart) if len(built) else None, empty, on_summary=True)


def _costs(result: Result) -> ChartView:
    costs = result.tables["costs"]["cost"]
    chart = BarChart(f"Cost ({result.money})", tuple(costs.index), (Series("Cost", costs.to_numpy()),))
    return ChartView("Costs", (), lambda: chart, "", on_summary=True)
