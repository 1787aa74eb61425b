"""Runs side by side: their figures, their inputs and their time series. The first is the reference."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd

from tulipa_desktop.analysis.full_year_check import full_year_verdict
from tulipa_desktop.results.breakdown.basis import basis_notes
from tulipa_desktop.results.breakdown.figures import COST_WITH_RISK, cost_name, key_figures
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.ledger import Ledger
from tulipa_desktop.results.breakdown.scope import EVERYTHING, GROUPING_LABELS, Scope
from tulipa_desktop.results.business_case import business_figures
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.charts import MOST_SERIES, BarChart, ChartView, Choice, LineChart, Series
from tulipa_desktop.results.result import STATUS_LABELS, WHOLE_UNIT_PRICES, Listing, Result, has_whole_units
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.time_axis import Quantity, TimeAxes
from tulipa_desktop.study.differences import compare
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import listed
from tulipa_desktop.study.units.display import Display

_MOST_CHANGES = 15
_SHOWN = Choice("Show", ("Side by side", "Differences"), is_shared=True)
_DIFFERENCES_FIRST = Choice("Show", _SHOWN.options[::-1])
WHO_PAYS = "Who pays"


class Presenter(Protocol):
    """What a comparison needs of a kind of study."""

    @property
    def quantities(self) -> tuple[Quantity, ...]: ...

    @property
    def ledger(self) -> Callable[[Result], Ledger]: ...


def facet_in_words(chosen: Mapping[str, str]) -> str:
    return listed([f"{name} {option}" for name, option in chosen.items()])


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
    units: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # by item, with its carrier, if they differ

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
        return Listing(self.title, columns, row_units=[self.units[each] for each in self.values.index if self.units])

    def view(self) -> ChartView:
        spread = self.values.max(axis=1) - self.values.min(axis=1)
        order = np.lexsort([-self.values.abs().max(axis=1).fillna(0), -spread.fillna(0).round(6)])

        choice = _DIFFERENCES_FIRST if self.title == WHO_PAYS else _SHOWN

        def chart(option: int) -> BarChart:
            shows_differences = choice.options[option] == "Differences"
            frame = (self.differences if shows_differences else self.values).iloc[order].fillna(0.0)
            frame = frame[frame.abs().max(axis=1) > NOISE] if frame.shape[1] else frame[:0]
            label = f"{self.title} ({self.unit})" + f", less {self.values.columns[0]}" * shows_differences
            parts = tuple(Series(str(name), cells.to_numpy()) for name, cells in frame.items() if len(frame))
            return BarChart(label, tuple(frame.index), parts[:MOST_SERIES], is_grouped=True)

        return ChartView(self.title, (choice,), chart, "", when_blank="The runs do not differ in this.")


class Comparison:
    def __init__(
        self,
        runs: Sequence[Run],
        kind: Presenter,
        facet: Mapping[str, str],
        outdated: Sequence[Run] = (),
        scope: Scope = EVERYTHING,
    ) -> None:
        """`facet` picks the year and scenario of runs that have them."""
        self.outdated = list(outdated)
        self.runs, self._quantities = list(runs), kind.quantities
        self._facets = {run.name: run.result.settled(facet) for run in runs if run.has_solution}
        self._solved = {run.name: run.result.part(facet) for run in runs if run.has_solution}
        self._breakdowns = {name: Breakdown(kind.ledger(result), scope) for name, result in self._solved.items()}
        self._time_axes = {name: each.ledger.time_axes for name, each in self._breakdowns.items()}
        self._scope = scope
        self._carriers = {carrier for each in self._breakdowns.values() for carrier in each.ledger.carriers}
        self._money = " or ".join(dict.fromkeys(each.money for each in self._solved.values()))

    @property
    def has_figures(self) -> bool:
        return bool(self._solved)

    @property
    def is_like_for_like(self) -> bool:
        """Whether a difference in the total cost from the first run is what the other's changes cost."""
        results = self._solved.values()
        return (
            len(results) > 1
            and self.runs[0].has_solution
            and not (self.outdated or self._scope.filters or self._unlike_horizons())
            and not any(each.is_partial for each in results)
            and len({(each.money, cost_name(each) == COST_WITH_RISK) for each in results}) == 1
        )

    def remarks(self) -> list[str]:
        """What makes the figures less than comparable."""
        found = self._out_of_date() + self._unlike_horizons()
        solved = [run for run in self.runs if run.has_solution]
        for full, run in (
            (a, b) for a in solved for b in solved if a.job.parent and a.job.parent == b.result.fingerprint
        ):
            found.append(full_year_verdict(run.result, full.result, Display(run.result.money)))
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
        found = [f"The total costs cover different years, so their difference is no saving: {parts}."] * (
            len(spans) > 1
        )
        covered = {name: each.ledger.span or "a year or less" for name, each in self._breakdowns.items()}
        parts = listed([f"{span} for {name}" for name, span in covered.items()])
        return found + [f"Energy and money are totals of different times: {parts}."] * (len(set(covered.values())) > 1)

    @property
    def scope(self) -> list[str]:
        """For an export, which has no drop-downs."""
        chosen = next((each for each in self._facets.values() if each), None)
        found = [f"Apart from the costs, figures are for {facet_in_words(chosen)}."] if chosen else []
        found += [f"Only {self._scope.in_words} is counted."] * bool(self._scope.filters)
        notes = [basis_notes(each.ledger) for each in self._breakdowns.values()]
        found += [note for own in notes[:1] for note in own if all(note in each for each in notes)]
        return found + [WHOLE_UNIT_PRICES] * any(map(has_whole_units, self._solved.values()))

    def _side(self, title: str, item: str, unit: str, read: Callable[[str], pd.Series], absent: float) -> Side:
        """`absent` stands for an element that only other runs have."""
        own = {name: read(name) for name in self._solved}
        items = list(dict.fromkeys(each for series in own.values() for each in series.index))
        columns = {name: series.astype(float).reindex(items, fill_value=absent) for name, series in own.items()}
        return Side(title, item, unit, pd.DataFrame(columns, pd.Index(items, dtype=object)).dropna(how="all"))

    @cached_property
    def summary(self) -> Side:
        """A figure that only other runs have is 0 here, unless it is a price, a share or part of a business case."""
        own, found = {}, {name: key_figures(each, self._carriers) for name, each in self._breakdowns.items()}
        # Whatever each run calls its cost, they share a row.
        called = list(dict.fromkeys(figures[0].name for figures in found.values()))
        shared = " or ".join([*called[:1], *map(str.lower, called[1:])])
        for name, (cost, *others) in found.items():
            figures = [replace(cost, name=shared), *others]
            figures += business_figures(self._solved[name]) * (not self._scope.filters)
            own[name] = {f"{figure.name} ({figure.unit})": figure for figure in figures}
        units = {item: (each.unit, each.carrier) for figures in own.values() for item, each in figures.items()}
        side = self._side(
            "Summary", "Figure", "", lambda run: pd.Series({n: f.value for n, f in own[run].items()}), np.nan
        )
        is_amount = np.array([units[item][0] in ("MW", "MWh", "t", "h") for item in side.values.index], dtype=bool)
        return replace(side, values=side.values.mask(side.values.isna() & is_amount[:, None], 0.0), units=units)

    @cached_property
    def sides(self) -> list[Side]:
        breakdowns, money, group = self._breakdowns, self._money, GROUPING_LABELS[self._scope.grouping]
        has_several = len(self._carriers) > 1

        def by_carrier(read: Callable[[Breakdown, str], pd.Series]) -> Callable[[str], pd.Series]:
            def of(run: str) -> pd.Series:
                parts = ((carrier, read(breakdowns[run], carrier)) for carrier in breakdowns[run].ledger.carriers)
                return pd.Series(
                    {name + f", {c}" * has_several: v for c, own in parts for name, v in own.items()}, dtype=float
                )

            return of

        def supplied(breakdown: Breakdown, carrier: str) -> pd.Series:
            sums = breakdown.of_carrier(carrier).groupby("group")["supplied"].sum()
            return sums[sums > NOISE]

        def parts(run: str) -> pd.Series:
            is_whole = not self._scope.filters
            costs = self._solved[run].tables["costs"]["cost"] if is_whole else breakdowns[run].costs.sum()
            return costs[costs.abs() > NOISE]

        def prices(run: str) -> pd.Series:
            return mean_prices(breakdowns[run].narrowed(self._quantities), self._time_axes[run])

        return [
            self._side("Cost", "Part", money, parts, 0.0),
            self._side(f"Cost by {group.lower()}", group, money, lambda run: breakdowns[run].costs.sum(axis=1), 0.0),
            self._side(
                "Capacity", group, "MW", by_carrier(lambda each, carrier: each.capacity(carrier).sum(axis=1)), 0.0
            ),
            self._side("Energy", group, "MWh", by_carrier(supplied), 0.0),
            self._side("Mean price", "Place", f"{money}/MWh", prices, np.nan),
            self._side(WHO_PAYS, "Party", money, lambda run: breakdowns[run].payments, 0.0),
        ]

    def changes(self) -> Listing:
        """The total cost, and then the largest differences, each measured against all that its table holds."""
        cost = self.summary.values.iloc[:1]
        rows = [(np.inf, str(cost.index[0]), self.summary.units[cost.index[0]], cost.iloc[0])]
        for side, noun in zip(self.sides[1:4], ("Cost of", "Capacity of", "Energy from"), strict=True):
            sizes = side.differences.abs().max(axis=1) / (side.values.abs().sum().max() or 1)
            for item, size in sizes[sizes > 1e-4].items():
                rows.append(
                    (
                        size,
                        f"{noun} {item} ({side.unit})",
                        (side.unit, str(item).rpartition(", ")[2]),
                        side.values.loc[item],
                    )
                )
        rows = sorted(rows, key=lambda row: -row[0])[:_MOST_CHANGES]
        values = pd.DataFrame([row[3].to_numpy() for row in rows], [row[1] for row in rows], cost.columns)
        listing = Side("What changed most", "Figure", "", values, {name: unit for _, name, unit, _ in rows}).listing()
        return replace(listing, help="The total cost, and then the largest differences in cost, capacity and energy.")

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
        return [*figures[:1], *([self.changes()] if figures else []), self.inputs(), *figures[1:]]

    def views(self) -> list[ChartView]:
        return [*(side.view() for side in self.sides if len(side.values)), self._overlay()]

    def _overlay(self) -> ChartView:
        """The same series of each run, along one time axis."""
        results = {name: each.narrowed(self._quantities) for name, each in list(self._breakdowns.items())[:MOST_SERIES]}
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
