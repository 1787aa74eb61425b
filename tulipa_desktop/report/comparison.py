"""Runs side by side: their figures, their inputs and their time series. The first is the reference."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from tulipa_desktop.procedures.full_year_check import FullYearCheck
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.scope import EVERYTHING, GROUPING_LABELS, Scope
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.charts import HOURS, MOST_SERIES, BarChart, ChartView, Choice, LineChart, Series
from tulipa_desktop.results.declarations import NO_REGION
from tulipa_desktop.results.figures import mean_prices
from tulipa_desktop.results.result import STATUS_LABELS, Listing, caveat
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.summary import Presenter, Summary, side_by_side
from tulipa_desktop.study.differences import compare
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.problems import in_sentence, listed

_MOST_CHANGES = 15
_DIFFERENCES, EITHER = "Differences", "so either may be the cheaper."
_SHOWN = Choice("Show", ("Side by side", _DIFFERENCES), is_shared=True)
_DIFFERENCES_FIRST = Choice("Show", _SHOWN.options[::-1])


def facet_in_words(chosen: Mapping[str, str]) -> str:
    return listed([f"{name} {option}" for name, option in chosen.items()])


@dataclass(frozen=True)
class Side:
    """One measure, with a row for each item and a column for each run."""

    id: str
    title: str
    item: str
    unit: str  # empty if its items are measures, each with its own
    values: pd.DataFrame
    shown: Choice = _SHOWN

    @property
    def differences(self) -> pd.DataFrame:
        first, others = self.values.iloc[:, [0]].to_numpy(), self.values.iloc[:, 1:]
        differences = others - first
        return differences.mask(differences.abs() <= 1e-9 * np.abs(first), 0.0)

    def listing(self) -> Listing:
        reference, items = self.values.columns[0], self.values.index.to_numpy(dtype=object)
        columns = [
            (self.item, items),
            *((Measure(name, self.unit), cells.to_numpy()) for name, cells in self.values.items()),
        ]
        for name, cells in self.differences.items():
            columns.append((Measure(f"{name} − {reference}", self.unit), cells.to_numpy()))
            columns.append((Measure(f"{name}, change", "%"), 100 * ratio(cells, self.values[reference].abs())))
        return Listing(self.id, self.title, columns, row_units=() if self.unit else list(items))

    def view(self) -> ChartView:
        spread = self.values.max(axis=1) - self.values.min(axis=1)
        order = np.lexsort([-self.values.abs().max(axis=1).fillna(0), -spread.fillna(0).round(6)])

        def chart(option: int) -> BarChart:
            shows_differences = self.shown.options[option] == _DIFFERENCES
            frame = (self.differences if shows_differences else self.values).iloc[order].fillna(0.0)
            frame = frame[frame.abs().max(axis=1) > NOISE] if frame.shape[1] else frame[:0]
            ending = f", less {self.values.columns[0]}" if shows_differences else ""
            label = Measure(self.title, self.unit, ending=ending)
            parts = tuple(Series(str(name), cells.to_numpy()) for name, cells in frame.items() if len(frame))
            return BarChart(label, tuple(frame.index), parts[:MOST_SERIES], is_grouped=True)

        return ChartView(self.id, self.title, (self.shown,), chart, "", when_blank="The runs do not differ in this.")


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
        self._solved = {run.name: run.result for run in runs if run.has_solution}
        scenario = {"scenario": facet.get("scenario", "")}
        self._summaries = {name: Summary(result, kind, scope, scenario) for name, result in self._solved.items()}
        years = {name: chosen.get("year", "") for name, chosen in self._facets.items()}
        self._breakdowns = {name: summary.parts[years[name]] for name, summary in self._summaries.items()}
        self._time_axes = {name: each.ledger.time_axes for name, each in self._breakdowns.items()}
        self._scope = scope
        self._carriers = {carrier for each in self._summaries.values() for carrier in each.all_carriers}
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
            and len({(each.money, each.basis.is_risk_averse and not each.has_policy) for each in results}) == 1
        )

    def remarks(self) -> list[str]:
        """What makes the figures less than comparable."""
        found = self._out_of_date() + self._unlike_horizons()
        for name in filter(self.is_within_gaps, list(self._solved)[1:]):
            found.append(f"{name} and {self.runs[0].name} differ in cost by less than their gaps, {EITHER}")
        solved = [run for run in self.runs if run.has_solution]
        for full, run in product(solved, solved):
            if full.job.parent and full.job.parent == run.result.fingerprint:
                found.append(FullYearCheck(run, full).verdict())
        for run in (run for run in self.runs if not run.has_solution):
            found.append(f"{run.name} has no solution: {STATUS_LABELS[run.result.status].lower()}.")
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
        return [f"{remark} Differences may come from those edits, and Inputs lists them."] if names else []

    def _unlike_horizons(self) -> list[str]:
        spans: dict[str, list[str]] = {}
        for name, result in self._solved.items():
            first = next(iter(result.basis.stands_for), "") if result.basis.span else ""
            span = "all time" if result.basis.is_endless else result.basis.span or "a year or less"
            spans.setdefault(f"{span} from {first}" if first else span, []).append(name)
        parts = "; ".join(f"{span} for {listed(names)}" for span, names in spans.items())
        remark = f"The totals cover different times, so their difference is no saving: {parts}."
        return [remark] if len(spans) > 1 else []

    def is_within_gaps(self, name: str) -> bool:
        """Whether its cost differs from the reference's by less than the two may differ from their optima."""
        own, reference = self._solved[name], self.runs[0].result
        margin = own.basis.margin + reference.basis.margin
        if own.objective is None or reference.objective is None or margin <= 1e-9 * abs(own.objective):
            return False
        return abs(own.objective - reference.objective) < margin

    @property
    def scope(self) -> list[str]:
        """For an export, which has no drop-downs."""
        chosen = next((each for each in self._facets.values() if each), None)
        found = [f"Capacity, energy, prices and payments are for {facet_in_words(chosen)}."] if chosen else []
        found += [f"Only {self._scope.in_words} is counted."] if self._scope.filters else []
        return [*found, *dict.fromkeys(note for summary in self._summaries.values() for note in summary.notes)]

    @property
    def caveat(self) -> str:
        return caveat(bool(self.outdated), any(run.result.is_partial for run in self.runs))

    def _side(
        self, id: str, title: str, item: str, unit: str, read: Callable[[str], pd.Series], absent: float = 0.0
    ) -> Side:
        """`absent` stands for an element that only other runs have."""
        own = {name: read(name) for name in self._solved}
        items = list(dict.fromkeys(each for series in own.values() for each in series.index))
        columns = {name: series.astype(float).reindex(items, fill_value=absent) for name, series in own.items()}
        return Side(id, title, item, unit, pd.DataFrame(columns, pd.Index(items, dtype=object)).dropna(how="all"))

    @cached_property
    def summary(self) -> Side:
        """The headlines of all years, and then those of each. Whatever the runs call their cost, it has one row."""
        runs = [
            each.with_each_year(lambda part: part.headlines(carriers=self._carriers))
            for each in self._summaries.values()
        ]
        rows = side_by_side(runs)
        first, *others = dict.fromkeys(values[0].name for values in runs)
        cost = Measure(" or ".join([first, *map(in_sentence, others)]), self._money)
        index = pd.Index([cost, *(value.measure for value, _ in rows[1:])], dtype=object)
        numbers = pd.DataFrame([row for _, row in rows], index, list(self._solved))
        return Side("summary", "Summary", "Figure", "", numbers)

    @cached_property
    def payments(self) -> dict[str, pd.Series]:
        return {name: breakdown.payments for name, breakdown in self._breakdowns.items()}

    @cached_property
    def sides(self) -> list[Side]:
        breakdowns, money, group = self._breakdowns, self._money, GROUPING_LABELS[self._scope.grouping]

        def by_carrier(read: Callable[[Breakdown, str], pd.Series]) -> Callable[[str], pd.Series]:
            def of(run: str) -> pd.Series:
                amounts = {}
                for carrier in breakdowns[run].ledger.carriers:
                    for name, amount in read(breakdowns[run], carrier).items():
                        label = f"{name}, {carrier}" if len(self._carriers) > 1 else name
                        amounts[Measure(label, "", carrier)] = amount
                return pd.Series(amounts.values(), pd.Index(amounts, dtype=object), dtype=float)

            return of

        def supplied(breakdown: Breakdown, carrier: str) -> pd.Series:
            sums = breakdown.of_carrier(carrier).groupby("group")["supplied"].sum()
            return sums[sums > NOISE]

        def prices(run: str) -> pd.Series:
            return mean_prices(breakdowns[run].narrowed(self._quantities), self._time_axes[run])

        def payments(run: str) -> pd.Series:
            parties = self.payments[run].index
            names = [party if region == NO_REGION else f"{party}, {region}" for party, region in parties]
            return self.payments[run].set_axis(names)

        by_group = f"cost_by_{self._scope.grouping.replace('name', 'element')}"
        capacity = by_carrier(lambda breakdown, carrier: breakdown.capacity(carrier).sum(axis=1))
        return [
            self._side("cost", "Cost", "Part", money, lambda run: self._summaries[run].costs.sum()),
            self._side(
                by_group,
                f"Cost by {group.lower()}",
                group,
                money,
                lambda run: self._summaries[run].costs.sum(axis=1),
            ),
            self._side("capacity", "Capacity", group, "MW", capacity),
            self._side("energy", "Energy", group, "MWh", by_carrier(supplied)),
            self._side("mean_price", "Mean price", "Place", f"{money}/MWh", prices, np.nan),
            replace(self._side("who_pays", "Who pays", "Party", money, payments), shown=_DIFFERENCES_FIRST),
        ]

    def changes(self) -> Listing:
        """The total cost, and then the largest differences, each measured against all that its table holds."""
        rows = [(np.inf, self.summary.values.index[0], self.summary.values.iloc[0])]
        for side, noun in zip(self.sides[1:4], ("Cost of", "Capacity of", "Energy from"), strict=True):
            sizes = side.differences.abs().max(axis=1) / (side.values.abs().sum().max() or 1)
            for item, size in sizes[sizes > 1e-4].items():
                measure = Measure(f"{noun} {item}", side.unit, getattr(item, "carrier", ""))
                rows.append((size, measure, side.values.loc[item]))
        _, measures, numbers = zip(*sorted(rows, key=lambda row: -row[0])[:_MOST_CHANGES], strict=True)
        values = pd.DataFrame(np.array(numbers), pd.Index(measures, dtype=object), list(self._solved))
        listing = Side("what_changed_most", "What changed most", "Figure", "", values).listing()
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
                    if found.unlisted:
                        rows.append((run.name, table.label, "", f"And {found.unlisted:,} more", "", "", ""))
        headings = ("Run", "Table", "Difference", "Row", "Column", f"In {self.runs[0].name}", "In this run")
        remark = "Notes and positions are left out." if rows else "The runs were solved with the same inputs."
        return replace(Listing.of_rows("inputs", "Inputs", headings, rows), help=remark)

    def listings(self) -> list[Listing]:
        figures = [side.listing() for side in (self.summary, *self.sides)] if self.has_figures else []
        return [*figures[:1], *([self.changes()] if figures else []), self.inputs(), *figures[1:]]

    def views(self) -> list[ChartView]:
        return [*(side.view() for side in self.sides if len(side.values)), self._overlay()]

    def _overlay(self) -> ChartView:
        """The same series of each run, along one time axis."""
        results = {name: each.narrowed(self._quantities) for name, each in list(self._breakdowns.items())[:MOST_SERIES]}
        pairs = product(self._quantities, results.values())
        found = ((quantity, name) for quantity, run in pairs for name in run.tables.get(quantity.table, ()))
        options = list(dict.fromkeys(found))
        choice = next(iter(self._time_axes.values())).choice

        def chart(option: int, span: int, shows_differences: int) -> LineChart:
            (quantity, name), steps, dates = options[option], {}, set()
            for run, result in results.items():
                own = self._time_axes[run]
                if name in result.tables.get(quantity.table, ()) and choice.options[span] in own.choice.options:
                    time_axis = own.time_axis(own.choice.options.index(choice.options[span]))
                    steps[run] = time_axis.edges, time_axis.of(result.tables[quantity.table][name].to_numpy())
                    dates.add(time_axis.dates)
            edges = np.unique(np.concatenate([[0.0], *(each.round(9) for each, _ in steps.values())]))
            middles = (edges[:-1] + edges[1:]) / 2
            lines = {run: np.append(v, np.nan)[np.searchsorted(own, middles) - 1] for run, (own, v) in steps.items()}
            unit, ending = next(iter(results.values())).unit_of(quantity.table), ""
            if shows_differences and lines:
                first, *others = lines
                lines, ending = {run: lines[run] - lines[first] for run in others}, f", less {first}"
            shown = tuple(Series(run, values) for run, values in lines.items())
            return LineChart(
                HOURS,
                Measure(quantity.label, unit, ending=ending),
                edges,
                shown,
                dates=dates.pop() if len(dates) == 1 else None,
            )

        of = Choice("Of", tuple(f"{each.label}: {name}" for each, name in options), is_shared=True)
        draw, blank = chart if options else None, "Only one of the runs has this."
        return ChartView("time_series", "Time series", (of, choice, _SHOWN), draw, "", when_blank=blank)
