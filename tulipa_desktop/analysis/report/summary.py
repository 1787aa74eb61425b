"""The page for a decision maker: the key figures, what is built, and the findings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.analysis.report.blocks import Heading, Paragraph, Text, TextTable, Tiles
from tulipa_desktop.analysis.report.findings import findings
from tulipa_desktop.results.breakdown.figures import Figure, headline, key_figures
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.business_case import business_figures
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.units.display import Display

_LEAST_BUILT, _MOST_BUILT, _MOST_FIGURES = 1e-4, 7, 12


@dataclass(frozen=True)
class Built:
    name: str
    carrier: str
    power: float
    energy: float  # NaN but for stores
    outlay: float  # NaN without an overnight cost
    year: str = ""


def summary_figures(breakdown: Breakdown, most: int = _MOST_FIGURES) -> list[Figure]:
    """The cost, the business case if it is of what is shown, and each carrier's figures."""
    cost, *others = key_figures(breakdown)
    cost = Figure("Net income", -cost.value, cost.unit) if cost.value < 0 and cost.name == "Total cost" else cost
    business = business_figures(breakdown.ledger.result) * (not breakdown.scope.filters)
    return headline([cost, *business, *others], most)


def what_is_built(breakdown: Breakdown, year: str = "") -> list[Built]:
    """By group and carrier, the dearest first."""
    tables, own = breakdown.ledger.result.tables, breakdown.by_technology.elements
    if "investments" not in tables:
        return []
    own = own.assign(energy=tables["investments"]["storage_capacity"].reindex(own["name"]).to_numpy())
    outlays = tables["outlays"]["outlay"].reindex(own.index).to_numpy() if len(tables.get("outlays", ())) else np.nan
    own = own.assign(outlay=np.where(outlays == 0, np.nan, outlays))[
        (own["built"] > _LEAST_BUILT) | (own["energy"] > _LEAST_BUILT)
    ]
    sums = own.groupby(["group", "carrier"])[["built", "energy", "outlay"]].sum(min_count=1)
    rows = sums.sort_values(["outlay", "built"], ascending=False).itertuples()
    return [Built(name, carrier, power, energy, outlay, year) for (name, carrier), power, energy, outlay in rows]


def sizes_in_words(built: list[Built], display: Display) -> str:
    """Empty if one chart of capacities says it all, as it does for one carrier without storage."""
    has_several = len({each.carrier for each in built}) > 1
    if not has_several and not any(each.energy > _LEAST_BUILT for each in built):
        return ""
    parts = []
    for each in built[:_MOST_BUILT]:
        sizes = [display.text(each.energy, "MWh", each.carrier), display.text(each.power, "MW", each.carrier)]
        parts.append(f"{each.name}, {' and '.join(filter(None, sizes))}" + f" of {each.carrier}" * has_several)
    more = [f"and {counted(len(built) - _MOST_BUILT, 'other item')}"] * (len(built) > _MOST_BUILT)
    return f"Built: {'; '.join(parts + more)}."


def built_table(built: list[Built], display: Display) -> TextTable:
    columns = {
        "Year": [each.year for each in built],
        "What": [each.name for each in built],
        "Carrier": [each.carrier for each in built],
        "Capacity": [display.text(each.power, "MW", each.carrier) for each in built],
        "Storage": [display.text(each.energy, "MWh", each.carrier) for each in built],
        "Investment": [display.text(each.outlay, display.money) for each in built],
    }
    kept = {heading: cells for heading, cells in columns.items() if any(cells)}
    return TextTable(list(kept), list(zip(*kept.values(), strict=True)), list(kept).index("Capacity"))


def decision_page(
    breakdown: Breakdown, display: Display, year: str, built: list[Built], of_other_runs: Sequence[str] = ()
) -> list[Text]:
    """The findings `of_other_runs` lead. A pathway's list of what is built covers all years, so it may be longer."""
    most = _MOST_BUILT * (2 if year else 1)
    blocks: list[Text] = [Tiles({each.name: each.text(display) for each in summary_figures(breakdown)})]
    if built:
        largest = sorted(built, key=lambda each: (-np.nan_to_num(each.outlay), -each.power))[:most]
        blocks += [Heading("What is built", 2), built_table(sorted(largest, key=lambda each: each.year), display)]
        blocks += [Paragraph(f"And {counted(len(built) - most, 'smaller item')}.", "muted")] * (len(built) > most)
    found = [Paragraph(each, "bullet") for each in (*of_other_runs, *findings(breakdown, display, year))]
    return [*blocks, *[Heading("Findings", 2)] * bool(found), *found]
