"""The page for a decision maker: the key figures, what is built, and the findings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tulipa_desktop.report.blocks import Heading, Paragraph, Text, TextTable, Tiles, tables_of
from tulipa_desktop.report.findings import findings
from tulipa_desktop.results.breakdown.listings import figures_by_part
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.summary import Summary, Value
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.units.display import Display

_LEAST_BUILT, _MOST_BUILT, _MOST_FIGURES, MOST_WARNINGS = 1e-4, 7, 12, 5


@dataclass(frozen=True)
class Built:
    name: str
    carrier: str
    power: float
    energy: float  # NaN but for stores
    outlay: float  # NaN without an overnight cost
    year: str = ""


def summary_figures(summary: Summary, most: int = _MOST_FIGURES) -> list[Value]:
    """A cost below 0 is an income."""
    cost, *others = summary.headlines(most)
    if cost.number < 0 and summary.is_whole:
        cost = replace(cost, measure=Measure("Net income", summary.money), number=-cost.number)
    return [cost, *others]


def texts_of(values: Iterable[Value], display: Display) -> dict[str, str]:
    return {value.name: value.text(display) for value in values}


def warnings_on(result: Result) -> list[str]:
    """Those about the solve come first, and then those about cells."""
    return list(
        dict.fromkeys(each.message for each in sorted(result.problems, key=lambda each: each.table is not None))
    )


def first_warnings(result: Result, most: int, others_are: str) -> list[str]:
    warnings = warnings_on(result)
    more = [f"And {counted(len(warnings) - most, 'further warning')}, {others_are}."] if len(warnings) > most else []
    return warnings[:most] + more


def what_is_built(summary: Summary) -> list[Built]:
    """By year, group and carrier, the dearest first."""
    found = []
    for year, part in summary.parts.items():
        own = part.by_technology.elements
        own = own[(own["built"] > _LEAST_BUILT) | (own["storage_built"] > _LEAST_BUILT)]
        sums = own.groupby(["group", "carrier"])[["built", "storage_built", "outlay"]].sum(min_count=1)
        rows = sums.sort_values(["outlay", "built"], ascending=False).itertuples()
        found += [Built(name, carrier, power, energy, outlay, year) for (name, carrier), power, energy, outlay in rows]
    return found


def sizes_in_words(built: list[Built], display: Display) -> str:
    """Empty if one chart of capacities says it all, as it does for a pathway, or for one carrier without storage."""
    has_several = len({each.carrier for each in built}) > 1
    if any(each.year for each in built) or not (has_several or any(each.energy > _LEAST_BUILT for each in built)):
        return ""
    parts = []
    for each in built[:_MOST_BUILT]:
        sizes = [display.text(each.energy, "MWh", each.carrier), display.text(each.power, "MW", each.carrier)]
        of_carrier = f" of {each.carrier}" if has_several else ""
        parts.append(f"{each.name}, {' and '.join(filter(None, sizes))}{of_carrier}")
    more = [f"and {counted(len(built) - _MOST_BUILT, 'other item')}"] if len(built) > _MOST_BUILT else []
    return f"Built: {'; '.join(parts + more)}."


def built_table(built: list[Built], display: Display) -> TextTable:
    names = {
        "Year": [each.year for each in built],
        "What": [each.name for each in built],
        "Carrier": [each.carrier for each in built],
    }
    numbers = {
        "Capacity": [display.text(each.power, "MW", each.carrier) for each in built],
        "Storage": [display.text(each.energy, "MWh", each.carrier) for each in built],
        "Investment": [display.text(each.outlay, display.money) for each in built],
    }
    kept = {heading: cells for heading, cells in (names | numbers).items() if any(cells)}
    return TextTable(list(kept), list(zip(*kept.values(), strict=True)), len(kept.keys() & names.keys()))


def first_page(summary: Summary, display: Display, of_other_runs: Sequence[str] = ()) -> Iterator[Text]:
    """It covers all years and scenarios. The findings `of_other_runs` lead."""
    yield from (
        Paragraph(each, "warning") for each in first_warnings(summary.result, MOST_WARNINGS, "after the assumptions")
    )
    if summary.scope.filters:
        yield Paragraph(f"Only {summary.scope.in_words} is counted.", "muted")
    yield Tiles(texts_of(summary_figures(summary), display))
    if found := [*of_other_runs, *findings(summary, display)]:
        yield Heading("Findings", 2)
        yield from (Paragraph(finding, "bullet") for finding in found)
    if built := what_is_built(summary):
        most = _MOST_BUILT * min(2, len(summary.parts))
        largest = sorted(built, key=lambda each: (-np.nan_to_num(each.outlay), -each.power))[:most]
        yield from (Heading("What is built", 2), built_table(sorted(largest, key=lambda each: each.year), display))
        if len(built) > most:
            yield Paragraph(f"And {counted(len(built) - most, 'smaller item')}.", "muted")
    for listing in figures_by_part(summary):
        yield Heading(listing.title, 2)
        yield from tables_of(listing, display)
