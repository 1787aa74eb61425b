"""Runs side by side: their figures, their inputs and their time series. The first is the reference."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd

from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.charts import MOST_SERIES, BarChart, ChartView, Choice, LineChart, Series
from tulipa_desktop.results.result import STATUS_LABELS, WHOLE_UNIT_PRICES, Listing, Result, has_whole_units
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.time_axis import Quantity, TimeAxes
from tulipa_desktop.study.differences import compare
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import listed

_SHOWN = Choice("Show", ("Side by side", "Differences"), is_shared=True)


class Presenter(Protocol):
    """What a comparison needs of a kind of study."""

    @property
    def quantities(self) -> tuple[Quantity, ...]: ...

    @property
    def time_axes(self) -> Callable[[Result], TimeAxes]: ...


def facet_in_words(chosen: Mapping[str, str]) -> str:
    return listed([f"{name} {option}" for name, option in chosen.items()])


def summary_figures(result: Result) -> dict[str, float]:
    """By their headings, with units."""
    if result.objective is None:
        return {}
    figures = {f"Total cost ({result.money})": result.objective}
    return figures | {f"{item} ({unit})": value for item, value, unit in result.tables["key_figures"].itertuples()}


def mean_prices(result: Result, time_axes: TimeAxes) -> pd.Series:
    prices, weights = result.tables["prices"], time_axes.weights
    known = np.isfinite(prices.to_numpy())
    return pd.Series(ratio(weights @ np.where(known, prices.to_numpy(), 0.0), weights @ known), prices.columns)


@dataclass(frozen=True)
class Side:
    """One measure, with a row for each item and a column for each run."""

    title: str
    item: str
    unit: str
    values: pd.DataFrame

    @property
    def differences(self) -> pd.DataFrame:
        first, others = self.values.iloc[:, [0]].to_numpy(), self.values.iloc[:, 1:]
        differences = others - first
        return differences.mask(differences.abs() <= 1e-9 * np.abs(first), 0.0)

    def listing(self) -> Listing:
        unit, reference, differences = f" ({self.unit})" * bool(self.unit), self.values.columns[0], self.differences
        columns = [(self.item, self.values.index.to_numpy(dtype=object))]
        columns += [(f"{name}{unit}", cells.to_numpy()) for name, cells in self.values.items()]
        for name, cells in differences.items():
            columns.append((f"{name} − {reference}{unit}", cells.to_numpy()))
            columns.append((f"{name}, change (%)", 100 * ratio(cells, self.values[reference].abs())))
        return Listing(self.title, columns)

    def view(self) -> ChartView:
        spread = self.values.max(axis=1) - self.values.min(axis=1)
        order = np.lexsort([-self.values.abs().max(axis=1).fillna(0), -spread.fillna(0).round(6)])

        def chart(shows_differences: int) -> BarChart:
            frame = (self.differences if shows_differences else self.values).iloc[order].fillna(0.0)
            frame = frame[frame.abs().max(axis=1) > NOISE] if frame.shape[1] else frame[:0]
            label = f"{self.title} ({self.unit})" + f", less {self.values.columns[0]}" * shows_differences
            parts = tuple(Series(str(name), cells.to_numpy()) for name, cells in frame.items() if len(frame))
            return BarChart(label, tuple(frame.index), parts[:MOST_SERIES], is_grouped=True)

        return ChartView(self.title, (_SHOWN,), chart, "", when_blank="The runs do not differ in this.")


class Comparison:
    def __init__(
        self, runs: Sequence[Run], kind: Presenter, facet: Mapping[str, str], outdated: Sequence[Run] = ()
    ) -> None:
        """`facet` picks the year and scenario of runs that have them."""
        self.outdated = list(outdated)
        self.runs, self._quantities = list(runs), kind.quantities
        self._facets = {run.name: run.result.settled(facet) for run in runs if run.has_solution}
        self._solved = {run.name: run.result.part(facet) for run in runs if run.has_solution}
        self._time_axes = {name: kind.time_axes(result) for name, result in self._solved.items()}
        self._money = " or ".join(dict.fromkeys(each.money for each in self._solved.values()))

    @property
    def has_figures(self) -> bool:
        return bool(self._solved)

    def remarks(self) -> list[str]:
        """What makes the figures less than comparable."""
        found = self._out_of_date() + self._unlike_horizons()
        found += [
            f"{run.name} has no solution: {STATUS_LABELS[run.result.status].lower()}."
            for run in self.runs
            if not run.has_solution
        ]
        found += [f"{name} is a quick check of the first steps." for name, r in self._solved.items() if r.is_partial]
        found += [f"{name} is not a proven optimum." for name, each in self._solved.items() if each.status != "optimal"]
        if len(currencies := list(dict.fromkeys(each.money for each in self._solved.values()))) > 1:
            found.append(f"The runs are in {listed(currencies)}, and nothing is converted.")
        if len({tuple(each.items()) for each in self._facets.values()}) > 1:
            found += [f"{name} is shown for {facet_in_words(each)}." for name, each in self._facets.items() if each]
        if len(self._solved) > MOST_SERIES:
            found.append(f"Charts show the first {MOST_SERIES} runs. Tables have all.")
        return found

    def _out_of_date(self) -> list[str]:
        names = [run.name for run in self.outdated]
        verb = "is out of date: it was" if len(names) == 1 else "are out of date: they were"
        remark = f"{listed(names)} {verb} solved before the study was edited."
        return [f"{remark} Differences may come from those edits, and Inputs lists them."] * bool(names)

    def _unlike_horizons(self) -> list[str]:
        spans: dict[str, list[str]] = {}
        for run in (each for each in self.runs if each.has_solution):
            years = run.result.facets.get("year", [])
            span = f"the discounted total of {years[0]} to {years[-1]}" if len(years) > 1 else "that of one year"
            spans.setdefault(span, []).append(run.name)
        parts = "; ".join(f"for {listed(names)} it is {span}" for span, names in spans.items())
        return [f"The total costs cover different years, so their difference is no saving: {parts}."] * (len(spans) > 1)

    @property
    def scope(self) -> list[str]:
        """For an export, which has no drop-downs."""
        chosen = next((each for each in self._facets.values() if each), None)
        found = [f"Apart from the costs, figures are for {facet_in_words(chosen)}."] if chosen else []
        return found + [WHOLE_UNIT_PRICES] * any(map(has_whole_units, self._solved.values()))

    def _side(self, title: str, item: str, unit: str, read: Callable[[str], pd.Series], absent: float) -> Side:
        """`absent` stands for an element that only other runs have."""
        own = {name: read(name) for name in self._solved}
        items = list(dict.fromkeys(each for series in own.values() for each in series.index))
        columns = {name: series.astype(float).reindex(items, fill_value=absent) for name, series in own.items()}
        return Side(title, item, unit, pd.DataFrame(columns, pd.Index(items, dtype=object)).dropna(how="all"))

    @cached_property
    def summary(self) -> Side:
        return self._side("Summary", "Figure", "", lambda name: pd.Series(summary_figures(self._solved[name])), np.nan)

    @cached_property
    def sides(self) -> list[Side]:
        results, money = self._solved, self._money
        keys = {key for result in results.values() for key in result.tables["statistics"].index}
        shared = pd.Index([name for name, _ in keys])
        shared = set(shared[shared.duplicated()])

        def statistic(column: str) -> Callable[[str], pd.Series]:
            def read(run: str) -> pd.Series:
                values = results[run].tables["statistics"][column]
                return values.set_axis([f"{name} ({kind})" if name in shared else name for name, kind in values.index])

            return read

        def prices(run: str) -> pd.Series:
            return mean_prices(results[run], self._time_axes[run])

        return [
            self._side("Cost", "Part", money, lambda run: results[run].tables["costs"]["cost"], 0.0),
            self._side("Capacity", "Element", "MW", statistic("capacity"), 0.0),
            self._side("Energy", "Element", "MWh", statistic("energy"), 0.0),
            self._side("Mean price", "Place", f"{money}/MWh", prices, np.nan),
        ]

    def inputs(self) -> Listing:
        """What each run's study has otherwise than the first run's."""
        reference, rows = Inputs(self.runs[0].job.study), list[tuple[str, ...]]()
        for run in self.runs[1:]:
            own = Inputs(run.job.study)
            for table in (each for each in own.schema.tables if not each.is_what_if):
                if own.study.tables[table.name] is not reference.study.tables[table.name]:
                    found = compare(reference, own, table.name, briefly=True)
                    rows += [(run.name, table.label, c.action, c.row, c.column, c.old, c.new) for c in found.changes]
                    rows += [(run.name, table.label, "", f"And {found.unlisted:,} more", "", "", "")] * (
                        found.unlisted > 0
                    )
        headings = ("Run", "Table", "Difference", "Row", "Column", f"In {self.runs[0].name}", "In this run")
        remark = "Notes and positions are left out." if rows else "The runs were solved with the same inputs."
        return replace(Listing.of_rows("Inputs", headings, rows), help=remark)

    def listings(self) -> list[Listing]:
        figures = [side.listing() for side in (self.summary, *self.sides)] if self.has_figures else []
        return [*figures[:1], self.inputs(), *figures[1:]]

    def views(self) -> list[ChartView]:
        return [*(side.view() for side in self.sides), self._overlay()]

    def _overlay(self) -> ChartView:
        """The same series of each run, along one time axis."""
        results = dict(list(self._solved.items())[:MOST_SERIES])
        options = list(
            dict.fromkeys(
                (q, name)
                for q in self._quantities
                for each in results.values()
                for name in each.tables.get(q.table, ())
            )
        )
        choice = next(iter(self._time_axes.values())).choice

        def chart(option: int, stretch: int, shows_differences: int) -> LineChart:
            (quantity, name), steps, dates = options[option], {}, set()
            for run, result in results.items():
                own = self._time_axes[run]
                if name in result.tables.get(quantity.table, ()) and choice.options[stretch] in own.choice.options:
                    time_axis = own.time_axis(own.choice.options.index(choice.options[stretch]))
                    steps[run] = time_axis.edges, time_axis.of(result.tables[quantity.table][name].to_numpy())
                    dates.add(time_axis.dates)
            edges = np.unique(np.concatenate([[0.0], *(each.round(9) for each, _ in steps.values())]))
            middles = (edges[:-1] + edges[1:]) / 2
            lines = {run: np.append(v, np.nan)[np.searchsorted(own, middles) - 1] for run, (own, v) in steps.items()}
            unit = next(iter(results.values())).unit_of(quantity.table)
            label = quantity.label + f" ({unit})" * bool(unit)
            if shows_differences and lines:
                first, *others = lines
                lines, label = {run: lines[run] - lines[first] for run in others}, f"{label}, less {first}"
            shown = tuple(Series(run, values) for run, values in lines.items())
            return LineChart("Hours", label, edges, shown, dates=dates.pop() if len(dates) == 1 else None)

        of = Choice("Of", tuple(f"{each.label}: {name}" for each, name in options), is_shared=True)
        return ChartView(
            "Time series",
            (of, choice, _SHOWN),
            chart if options else None,
            "",
            when_blank="Only one of the runs has this.",
        )
