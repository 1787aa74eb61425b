"""A few sentences about a result, each made from its numbers by one plain rule."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.report.path_findings import path_findings
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.business_case import (
    AVOIDED,
    BREAK_EVEN,
    BUSINESS_CASE,
    BUSINESS_FIGURES,
    CASH_FLOW,
    NET_PRESENT_VALUE,
    REFERENCE,
    reference_name,
    saves_first,
)
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.declarations import ENERGY, NO_REGION, UNSERVED
from tulipa_desktop.results.figures import DELIVERED_COST, EMITTED, TOTAL_COST, UNSERVED_COST, worst_shortage
from tulipa_desktop.results.result import training_text
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.countries import country_names
from tulipa_desktop.study.inputs import ends_in
from tulipa_desktop.study.money import money_parts
from tulipa_desktop.study.problems import in_sentence, listed, sentence
from tulipa_desktop.study.units.display import Display, short_text

_WORTH_SAYING, _LEAST_UNSERVED = 0.02, 1e-6  # of a total
_MOST_LIMITS, _LEAST_WORTH = 3, 100.0  # the latter in money for each MW and year


def findings(summary: Summary, display: Display) -> list[str]:
    """Shortages and limits are sought in every year. The mix is of the first and the last, and prices of the last."""
    years = {year: part.by_technology for year, part in summary.parts.items()}
    first, last = min(years), max(years)

    def of(rule: Callable[[Breakdown, Display], Iterator[str]], *chosen: str) -> list[str]:
        said = ((year, sentence(each)) for year in dict.fromkeys(chosen) for each in rule(years[year], display))
        return [f"{year}: {each}" if year else each for year, each in said]

    return [
        *_verdict(summary, display),
        *of(_shortage, *years),
        *_worst_scenario(summary),
        *_pathway(summary, display),
        *path_findings(summary),
        *_largest_cost(summary, display),
        *_product_cost(summary, display),
        *of(_main_source, first, last),
        *(each for rule in (_trade, _prices, _curtailment) for each in of(rule, last)),
        *_limits(summary, display),
        *path_notes(summary),
    ]


def _percent(share: float) -> str:
    return f"{share:.0%}" if 0.095 < abs(share) < 0.995 or share == 1 else f"{share:.1%}"


def _price(breakdown: Breakdown, display: Display, price: float, carrier: str) -> str:
    return display.text(price, f"{breakdown.money}/MWh", carrier)


def _regions(breakdown: Breakdown, carrier: str) -> pd.DataFrame:
    """A client reads Finland more easily than FI."""
    regions = breakdown.regions(carrier)
    return regions.rename(index=country_names(regions.index))


def _verdict(summary: Summary, display: Display) -> Iterator[str]:
    tables = summary.result.tables
    if CASH_FLOW not in tables or not summary.is_whole:
        return
    values = {value.figure.id: value for value in summary.values(BUSINESS_FIGURES)}
    (run, remark), net = tables[BUSINESS_CASE].loc[REFERENCE, ["of", "note"]], tables[CASH_FLOW]["net"].to_numpy()
    years, rate, back, returns = tables[BUSINESS_CASE]["value"][
        ["project_years", "discount_rate", "payback_years", "internal_rate_of_return"]
    ]
    if net.any():
        worth = values[NET_PRESENT_VALUE.id]
        verdict = f"It {'pays' if worth.number > 0 else 'does not pay'}{' in cash' if AVOIDED in values else ''}: "
        verdict += f"against {reference_name(run)}, the net present value is {worth.text(display)} "
        verdict += f"over {years:.0f} years at {short_text(100 * rate)}%."
        gains = [f"is paid back in {back:.1f} years"] if back > 0 else []
        gains += [f"returns {returns:.1%} a year"] if np.isfinite(returns) else []
        yield f"{verdict} The investment {' and '.join(gains)}." if gains and not saves_first(net) else verdict
    else:
        lead = "The study pays and saves" if run or AVOIDED in values else "Nothing is worth building: the study costs"
        yield f"{lead} as much as {reference_name(run)}."
    if (avoided := values.get(AVOIDED)) and avoided.number > 0 and BREAK_EVEN in values:
        said = f"It also serves {avoided.text(display)} that the reference does not, which is no cash."
        even = values[BREAK_EVEN]
        yield f"{said} It breaks even if that is worth {even.text(display)}." if even.number else said
    yield from filter(None, [remark])


def _pathway(summary: Summary, display: Display) -> Iterator[str]:
    if len(summary.parts) < 2:
        return
    ends = [summary.narrowed(year=year) for year in (min(summary.parts), max(summary.parts))]
    for figure, words in ((TOTAL_COST, "The cost goes"), (EMITTED, "Emissions go")):
        first, last = (end.values([figure])[0] for end in ends)
        if first.number or last.number:
            yield f"{words} from {first.text(display)} in {first.year} to {last.text(display)} in {last.year}."


def _largest_cost(summary: Summary, display: Display) -> Iterator[str]:
    rows = summary.cost_rows
    costs = rows.groupby("technology" if summary.scope.mixes_technologies else "group", sort=False)["amount"].sum()
    if (costs > 0).sum() > 1:
        name = in_sentence(UNSERVED) if costs.idxmax() == UNSERVED else costs.idxmax()
        whole = "the total" if (costs >= 0).all() else "all that is paid"
        amount = display.text(costs.max(), summary.money) + summary.cost_suffix
        yield f"The largest cost is {name}: {amount}, or {_percent(costs.max() / costs[costs > 0].sum())} of {whole}."


def _shortage(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in () if breakdown.scope.technology else breakdown.carriers:
        balance, ledger = breakdown.balance(carrier), breakdown.ledger
        if not balance["hours_short"] and balance["unserved"] < _LEAST_UNSERVED * balance["demand"] + NOISE:
            continue
        said = f"{display.text(balance['unserved'], 'MWh', carrier)} of {carrier} is not served{ledger.in_span}"
        said += (
            f", or {_percent(balance['unserved'] / balance['demand'])} of the demand." if balance["demand"] > 0 else "."
        )
        if balance["hours_short"]:
            depth = display.text(balance["deepest"], "MW", carrier)
            when = ledger.time_axes.describe(int(balance["deepest_row"]))
            said += f" It is short for {short_text(balance['hours_short'])} hours, by up to {depth} ({when})."
        regions = _regions(breakdown, carrier)["unserved"].sort_values(ascending=False)
        worst = [f"{name} ({_percent(share)})" for name, share in (regions / regions.sum()).items() if share > 0.1]
        yield f"{said} Most of it is in {listed(worst)}." if len(regions) > 1 and worst else said


def _worst_scenario(summary: Summary) -> Iterator[str]:
    for carrier in summary.carriers if len(summary.result.scenario_objectives or ()) > 1 else ():
        share, where = worst_shortage(summary, carrier)
        if share > _LEAST_UNSERVED:
            yield f"At worst, {_percent(share)} of the demand for {carrier} is not served, in {where}."


def _product_cost(summary: Summary, display: Display) -> Iterator[str]:
    total, unserved = (value.number for value in summary.values([TOTAL_COST, UNSERVED_COST]))
    for value in summary.values([DELIVERED_COST]) if unserved <= _WORTH_SAYING * abs(total) else ():
        yield f"All told, the {value.subject} that is delivered costs {value.text(display)}."


def _main_source(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in breakdown.carriers[:2]:
        supply = breakdown.supply(carrier)
        shares = (supply / supply.sum()).drop(UNSERVED, errors="ignore")
        main = [f"{name} ({_percent(share)})" for name, share in shares[:3].items() if share > _WORTH_SAYING]
        if main and len(shares) > 1 and breakdown.balance(carrier)["demand"] > 0:
            noun, verb = ("sources", "are") if len(main) > 1 else ("source", "is")
            yield f"The main {noun} of {carrier} {verb} {listed(main)}."


def _trade(breakdown: Breakdown, display: Display) -> Iterator[str]:
    carriers = dict(breakdown.elements[["name", "carrier"]].to_numpy())
    for name, deal in breakdown.ledger.result.tables.get("trade", pd.DataFrame()).iterrows():
        if name in carriers and deal["sold"] > max(_WORTH_SAYING * deal["bought"], 1e-3):
            carrier, parts = carriers[name], []
            for verb, energy, money in (
                ("sold to it", deal.sold, deal.earned),
                ("bought from it", deal.bought, deal.paid),
            ):
                if energy > 1e-3:
                    price = _price(breakdown, display, money / energy, carrier)
                    parts.append(f"{display.text(energy, 'MWh', carrier)} is {verb} at {price}")
            yield f"{name}: {' and '.join(parts)}, on average."


def _prices(breakdown: Breakdown, display: Display) -> Iterator[str]:
    if not (breakdown.carriers and breakdown.has_regions) or breakdown.scope.region:
        return
    carrier = breakdown.carriers[0]
    prices = _regions(breakdown, carrier)["price"].dropna().sort_values(ascending=False)
    if len(prices) > 1 and prices.iloc[0] > (1 + _WORTH_SAYING) * prices.iloc[-1]:
        texts = [f"{name} ({_price(breakdown, display, price, carrier)})" for name, price in prices.items()]
        outliers = int(np.clip((prices > 2 * prices.median()).sum(), 1, 3))
        said = f"{carrier} is dearest in {listed(texts[:outliers])}, and cheapest in {texts[-1]}."
        median = _price(breakdown, display, prices.median(), carrier)
        yield f"{said} The median region pays {median}." if len(prices) > 4 else said


def _curtailment(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in breakdown.carriers[:1]:
        own = breakdown.plants[breakdown.plants["curtailment"].notna() & (breakdown.plants["carrier"] == carrier)]
        if (lost := own["curtailment"].sum()) > _WORTH_SAYING * (offered := lost + own["energy"].sum()):
            what = display.text(lost, "MWh", carrier) + ("" if carrier == ENERGY else f" of {carrier}")
            share = _percent(lost / offered)
            yield f"{what} is curtailed{breakdown.ledger.in_span}, which is {share} of what the weather offers."


def _limits(summary: Summary, display: Display) -> Iterator[str]:
    """Each in the year in which it is worth most. Lines come last."""
    least, found = _LEAST_WORTH / money_parts(summary.money)[1], dict[Any, tuple[float, str, Any]]()
    for year, part in summary.parts.items():
        names = set(part.elements["name"])
        for row in part.ledger.result.tables.get("binding_limits", pd.DataFrame()).itertuples():
            is_in_view = row.kind in ("co2_cap", "limit") or row.Index[0] in names
            if is_in_view and (row.worth > least or row.per != "MW") and row.worth > found.get(row.Index, (0,))[0]:
                found[row.Index] = row.worth, year, row
    regions = dict(summary.last.ledger.elements[["name", "region"]].to_numpy())
    countries = country_names(set(regions.values()) - {NO_REGION})
    for worth, year, row in sorted(found.values(), key=lambda each: (each[2].kind == "line", -each[0]))[:_MOST_LIMITS]:
        name, label = row.Index
        what = {"co2_cap": label, "limit": f"limit '{name}'"}.get(row.kind, f"{in_sentence(label)} of {name}")
        ends = [countries.get(regions[end], regions[end]) for end in ends_in(name) if end in regions]
        if len(set(ends) - {NO_REGION}) == 2:
            what = f"{in_sentence(label)} between {ends[0]} and {ends[1]}"
        saving = display.text(worth, summary.money) + (" a year" if row.per == "MW" else "")
        when, unit = f" in {year}" if year else "", "tonne" if row.per == "t" else row.per
        said = f"The {what} binds{when}: loosening it by one {unit} would save {saving}."
        price = display.text(row.equivalent_price, f"{summary.money}/t")
        yield f"{said} With the CO2 price, it acts like one of {price}." if row.equivalent_price > worth else said


def path_notes(summary: Summary) -> Iterator[str]:
    """How the figures came about, which a reader wants last."""
    yield from filter(None, [" ".join(summary.notes)])
    if summary.result.bound is not None and not summary.scope.filters:
        yield f"The gap to the best policy is {training_text(summary.result)}."
