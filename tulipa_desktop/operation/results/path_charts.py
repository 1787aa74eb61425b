"""The charts that describe many paths at once, and those that describe a policy."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.operation.results.path_declarations import (
    FILLING,
    LEVELS,
    PRICE,
    STORED_ENERGY,
    THERMAL_OUTPUT,
    VOLUME,
    WHOLE_SYSTEM,
)
from tulipa_desktop.results.chart_parts import training_chart
from tulipa_desktop.results.charts import FAN, MOST_SERIES, PERIODS, BarChart, ChartView, Choice, LineChart, Series
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.results.result import TRAINING, Result
from tulipa_desktop.study.measure import Measure

_FILLINGS = (10, 30, 50, 70, 90)


def _subjects(table: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """Each quantity and element, by the words for them."""
    pairs = dict.fromkeys(zip(*(table.index.get_level_values(each) for each in ("quantity", "name")), strict=True))
    return {quantity if name == WHOLE_SYSTEM else f"{quantity}: {name}": (quantity, name) for quantity, name in pairs}


def _rows(table: pd.DataFrame, **keys: str) -> pd.DataFrame:
    return table[np.all([table.index.get_level_values(name) == each for name, each in keys.items()], axis=0)]


def _with_unit(words: str, rows: pd.DataFrame) -> Measure:
    return Measure(words, rows["unit"].iloc[0])


class PathCharts:
    def __init__(self, result: Result) -> None:
        self._result, self._tables = result, result.tables
        time = result.tables["time"]
        self._periods = len(time.index.unique("period"))
        hours = float(time["hours"].sum()) / self._periods / len(time.index.unique("scenario"))
        self._dates = Dates(result.calendar, hours_per_unit=hours) if result.calendar else None
        self._sets = tuple(result.tables["bands"].index.unique("paths")) if "bands" in result.tables else ()

    def _by_period(
        self, label: str, lines: tuple[Series, ...], at_ends: bool = False, is_fan: bool = False
    ) -> LineChart:
        count = len(lines[0].values)
        x = np.arange(count) + 1.0 if at_ends and count > 1 else np.arange(count + 1) + (0.0 if self._dates else 0.5)
        return LineChart(PERIODS, label, x, lines, dates=self._dates, is_fan=is_fan)

    def bands(self) -> list[ChartView]:
        if not self._sets:
            return []
        table = self._tables["bands"]
        subjects = dict(sorted(_subjects(table).items(), key=lambda each: each[1][0] != FILLING))

        def chart(subject: int, paths: int) -> LineChart:
            quantity, name = list(subjects.values())[subject]
            rows = _rows(table, paths=self._sets[paths], quantity=quantity, name=name)
            lines = tuple(Series(n, rows[each].to_numpy()) for n, each in zip(FAN, (*LEVELS, "mean"), strict=True))
            return self._by_period(
                _with_unit(quantity, rows), lines, quantity in (FILLING, STORED_ENERGY, VOLUME), is_fan=True
            )

        firsts = {quantity: at for at, (quantity, _) in reversed(list(enumerate(subjects.values())))}
        printed = tuple((firsts[each],) for each in (FILLING, PRICE, THERMAL_OUTPUT) if each in firsts)
        choices = Choice("Of", tuple(subjects)), Choice("Paths", self._sets, is_shared=True)
        is_long = self._periods > 2
        view = ChartView("bands", "Bands", choices, chart, "", is_headline=is_long, printed=printed)
        return [replace(view, on_summary="wide") if is_long and FILLING in firsts else view]

    def risks(self) -> list[ChartView]:
        if not self._sets:
            return []
        table, subjects = self._tables["exceedance"], _subjects(self._tables["exceedance"])

        def exceedance(subject: int) -> LineChart:
            quantity, name = list(subjects.values())[subject]
            parts = {each: _rows(table, paths=each, quantity=quantity, name=name) for each in self._sets}
            first, noun = parts[self._sets[0]], "periods" if quantity == PRICE else "paths"
            lines = tuple(Series(each, rows["value"].to_numpy()) for each, rows in parts.items())
            shares = 100 * first.index.get_level_values("share").to_numpy(dtype=float)
            return LineChart(f"Share of {noun} at or above (%)", _with_unit(quantity, first), shares, lines)

        def deficit(by: int) -> LineChart | BarChart:
            risk, label = self._tables["deficit_risk_by_year" if by else "deficit_risk"], "Chance of a deficit (%)"
            chances = tuple(Series(n, 100 * _rows(risk, paths=n)["probability"].to_numpy()) for n in self._sets)
            years = tuple(f"Year {at + 1}" for at in range(len(chances[0].values)))
            return BarChart(label, years, chances, is_grouped=True) if by else self._by_period(label, chances)

        is_at_risk = self._tables["deficit_risk"]["probability"].any()
        by = Choice("By", ("period", "year"), is_numbered=True)
        return [
            ChartView("deficit_risk", "Deficit risk", (by,), deficit if is_at_risk else None, "", is_headline=True),
            ChartView(
                "exceedance",
                "Exceedance",
                (Choice("Of", tuple(subjects)),),
                exceedance,
                "",
                is_headline=self._periods > 2,
            ),
        ]

    def water_values(self) -> list[ChartView]:
        if not (table := self._tables.get("water_value_curves", pd.DataFrame())).notna().to_numpy().any():
            return []
        label, periods = Measure("Water value", f"{self._result.money}/MWh"), table.index.unique("period").tolist()
        spans = [periods[at : at + MOST_SERIES] for at in range(0, len(periods), MOST_SERIES)]
        shown = ("By period", *(f"By filling, periods {span[0]} to {span[-1]}" for span in spans))

        def chart(reservoir: int, show: int) -> LineChart:
            values = table.iloc[:, reservoir].unstack("filling")
            if not show:
                lines = tuple(Series(f"{each}% full", values[float(each)].to_numpy()) for each in _FILLINGS)
                return self._by_period(label, lines, at_ends=True)
            lines = tuple(Series(f"Period {each}", values.loc[each].to_numpy()) for each in spans[show - 1])
            return LineChart("Filling (%)", label, values.columns.to_numpy(dtype=float), lines)

        choices = Choice("Reservoir", tuple(table.columns), is_numbered=True), Choice("Show", shown)
        return [ChartView("value_of_water", "Value of water", choices, chart, "", is_headline=self._result.has_policy)]

    def training(self) -> list[ChartView]:
        if (table := self._tables.get(TRAINING)) is None:
            return []
        columns = table.index.to_numpy(), table["bound"].to_numpy(), table["gap"].to_numpy()
        return [ChartView("training", "Training", (), lambda: training_chart(*columns, self._result.money), "")]

    def inflow_fit(self) -> list[ChartView]:
        if (table := self._tables.get("inflow_fit")) is None:
            return []
        pairs = list(dict.fromkeys(table.index.droplevel("period")))

        def chart(option: int) -> LineChart:
            rows = _rows(table, statistic=pairs[option][0], name=pairs[option][1])
            lines = Series("Scenarios", rows["scenarios"].to_numpy()), Series("Trained on", rows["model"].to_numpy())
            return self._by_period(_with_unit(pairs[option][0], rows), lines)

        return [
            ChartView(
                "inflow_fit", "Inflow fit", (Choice("Of", tuple(f"{s}: {name}" for s, name in pairs)),), chart, ""
            )
        ]
