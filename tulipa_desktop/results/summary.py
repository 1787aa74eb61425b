"""A whole result, over all its years and scenarios, as one filter sees it. The declared figures are read from this."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal, Protocol

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.grouped import Breakdown, costs_by_group
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.declarations import ENERGY
from tulipa_desktop.results.ledger import Ledger
from tulipa_desktop.results.result import EXPECTED, WHOLE_UNIT_PRICES, Result, has_whole_units
from tulipa_desktop.results.time_axis import Quantity
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.units.display import Display

BySubject = Mapping[str, float]  # by carrier or element, or by "" for the study
_MOST_CARRIERS = 3
ESSENTIAL, USUAL = 0, 1  # ranks. Higher ones are the first to go where room is short


class Presenter(Protocol):
    """What the shared results need of a kind of study."""

    @property
    def quantities(self) -> tuple[Quantity, ...]: ...

    @property
    def figures(self) -> tuple[Figure, ...]: ...

    def ledger(self, result: Result) -> Ledger: ...


@dataclass(frozen=True)
class Figure:
    """It is declared once, for the summary, Compare, sweeps, the workbook, the report and the command line."""

    id: str
    label: str | Callable[[Summary], str]  # it may have {} for its element or carrier
    unit: str  # with {money}
    read: Callable[[Summary], BySubject]
    of: Literal["study", "carrier", "element"] = "carrier"
    rank: int | None = USUAL  # None if it is no headline
    is_headline: Callable[[Summary], bool] = lambda _: True
    suffix: Callable[[Summary, str], str] | None = None  # follows its value; by default, the span of a total
    shows_zero: bool = False
    absent: float = math.nan  # beside other runs that have it


@dataclass(frozen=True)
class Value:
    figure: Figure
    subject: str
    measure: Measure  # its name, its unit as it is stored, and its carrier
    number: float
    suffix: str = ""
    year: str = ""  # if it is of one milestone year

    @property
    def name(self) -> str:
        return self.measure.name

    def text(self, display: Display) -> str:
        return display.text(self.number, self.measure.unit, self.measure.carrier) + self.suffix


class Summary:
    """`facet` may name one year or one scenario. Without them, it covers all years, with the mean of the scenarios."""

    def __init__(
        self, result: Result, kind: Presenter, scope: Scope = EVERYTHING, facet: Mapping[str, str] | None = None
    ) -> None:
        self.result, self.kind, self.scope, self.money = result, kind, scope, result.money
        chosen = {name: option for name, option in result.settled(facet or {}).items() if name in (facet or {})}
        self.year, self.scenario = chosen.get("year", ""), chosen.get("scenario", EXPECTED)
        years = [self.year] if self.year else result.facets.get("year", [""])
        self.parts = {
            year: Breakdown(kind.ledger(result.part({"year": year, "scenario": self.scenario})), scope)
            for year in years
        }
        self.times = {year: 1.0 if self.year else result.basis.stands_for.get(year, 1.0) for year in years}
        self.in_span = f" in {result.basis.span}" if result.basis.span and not self.year else ""

    def narrowed(self, **facet: str) -> Summary:
        own = {"scenario": self.scenario} | ({"year": self.year} if self.year else {})
        return Summary(self.result, self.kind, self.scope, own | facet)

    @property
    def is_whole(self) -> bool:
        return not (self.year or self.scope.filters) and self.scenario == EXPECTED

    @property
    def last(self) -> Breakdown:
        return list(self.parts.values())[-1]

    def total(self, read: Callable[[Breakdown], float]) -> float:
        return sum(read(part) * self.times[year] for year, part in self.parts.items())

    @cached_property
    def carriers(self) -> list[str]:
        return list(dict.fromkeys(carrier for part in self.parts.values() for carrier in part.carriers))

    @cached_property
    def all_carriers(self) -> list[str]:
        """Also those that the filter hides, or that nothing moves."""
        return list(dict.fromkeys(carrier for part in self.parts.values() for carrier in part.ledger.carriers))

    @cached_property
    def cost_rows(self) -> pd.DataFrame:
        """The ledger's costs. Their `amount` adds up to the total cost, or to the cost of the one year."""
        rows = [part.cost_rows for part in self.parts.values()]
        joined = pd.concat(rows, ignore_index=True) if len(rows) > 1 else rows[0]
        return joined if self.year else joined.assign(amount=joined["present_value"])

    @cached_property
    def costs(self) -> pd.DataFrame:
        return costs_by_group(self.cost_rows, "amount")

    @property
    def cost_suffix(self) -> str:
        if self.year:
            return " per year" if self.result.basis.is_yearly else ""
        return self.result.basis.of_total_cost

    def values(self, figures: Iterable[Figure] | None = None, carriers: Collection[str] = ()) -> list[Value]:
        """Of all but the elements' figures, unless some are given. `carriers` are those of all the runs compared."""
        if figures is None:
            figures = (figure for figure in self.kind.figures if figure.of != "element")
        found = []
        for figure in figures:
            label = figure.label if isinstance(figure.label, str) else figure.label(self)
            unit = figure.unit.replace("{money}", self.money)
            for subject, number in figure.read(self).items():
                name, carrier = label, subject if figure.of == "carrier" else ""
                if subject and "{}" in label:
                    name = label.format(subject)
                elif carrier not in ("", ENERGY) and len(carriers or self.all_carriers) > 1:
                    name = f"{label}, {carrier}"
                if math.isfinite(number):
                    suffix = self.in_span if unit in ("MWh", "h", "t") else ""
                    suffix = figure.suffix(self, subject) if figure.suffix else suffix
                    measure = Measure(name, unit, carrier)
                    found.append(Value(figure, subject, measure, float(number) + 0.0, suffix, self.year))
        return found

    def with_each_year(self, read: Callable[[Summary], list[Value]]) -> list[Value]:
        """Its own values, and then those of each milestone year, named with that."""
        values = read(self)
        for year in self.parts if len(self.parts) > 1 else ():
            for value in read(self.narrowed(year=year)):
                measure = value.measure
                values.append(replace(value, measure=Measure(f"{year}: {measure.name}", measure.unit, measure.carrier)))
        return values

    def headlines(self, most: int | None = None, carriers: Collection[str] = ()) -> list[Value]:
        """Those that are not zero, carrier by carrier. With `most`, of the smaller carriers only the essential ones."""
        figures = [figure for figure in self.kind.figures if figure.rank is not None and figure.is_headline(self)]
        cost, *others = self.values(figures, carriers)
        place = {carrier: at for at, carrier in enumerate(self.all_carriers)}
        others = [value for value in others if abs(value.number) > NOISE or value.figure.shows_zero]
        of_carriers = [value for value in others if value.figure.of == "carrier"]
        places = iter(sorted(of_carriers, key=lambda value: place.get(value.subject, 0)))
        values = [cost, *(next(places) if value.figure.of == "carrier" else value for value in others)]
        if most is None:
            return values
        minor = self.carriers[_MOST_CARRIERS:]
        candidates = [value for value in values if value.subject not in minor or value.figure.rank == ESSENTIAL]
        kept = sorted(candidates, key=lambda value: value.figure.rank or 0)[:most]
        return [value for value in values if value in kept]

    @property
    def notes(self) -> list[str]:
        """What must be said beside its figures: which time and which paths they cover."""
        result, basis, notes = self.result, self.result.basis, []
        if result.has_policy:
            notes.append("Costs are those of the sampled paths. Energy and prices are means over the scenario paths.")
        elif basis.is_tree:
            notes.append("Totals are those of the whole tree of draws. Charts over time show the scenario paths.")
        if basis.span and not self.year:
            notes.append(f"Energy and hours are totals of {basis.span}, and costs are discounted.")
        if basis.is_endless:
            notes.append("The costs include all the cycles that follow.")
        return [*notes, WHOLE_UNIT_PRICES] if has_whole_units(result) else notes


def key_figures(result: Result, kind: Presenter) -> pd.DataFrame:
    """The result table of that name: the figures of each year and scenario."""
    keys, values = [], []
    for options in product(*result.facets.values()):
        facet = dict(zip(result.facets, options, strict=True))
        own = Summary(result, kind, facet=facet).values()
        levels = [int(option) if name == "year" else option for name, option in facet.items()]
        keys += [(*levels, value.name) for value in own]
        values += own
    index = pd.MultiIndex.from_tuples(keys, names=[*result.facets, "item"])
    index = index if result.facets else pd.Index(index.get_level_values("item"), dtype=object)
    texts = [(value.measure.unit, value.figure.id, value.measure.carrier) for value in values]
    table = pd.DataFrame(texts, index, ["unit", "figure", "carrier"], dtype=object)
    table.insert(0, "value", [value.number for value in values])
    return table


def side_by_side(runs: Sequence[Sequence[Value] | None]) -> list[tuple[Value, np.ndarray]]:
    """For each figure, subject and year: a value, and its number in each run. None is a run without a solution."""
    found: dict[tuple[str, str, str], tuple[Value, np.ndarray]] = {}
    order: list[tuple[str, str, str]] = []
    for at, values in enumerate(runs):
        before = None
        for value in values or ():
            if (key := (value.figure.id, value.subject, value.year)) not in found:
                found[key] = value, np.array([math.nan if run is None else value.figure.absent for run in runs])
                # What the earlier runs lack goes where this one has it.
                order.insert(len(order) if not at or before is None else order.index(before) + 1, key)
            found[key][1][at], before = value.number, key
    return [found[key] for key in order]
