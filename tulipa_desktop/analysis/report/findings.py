"""A few sentences about a result, each made from its numbers by one plain rule."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tulipa_desktop.analysis.countries import country_names
from tulipa_desktop.analysis.report.path_findings import path_findings, path_notes
from tulipa_desktop.results.breakdown.declarations import ENERGY, NO_REGION, UNSERVED
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.ledger import OTHER_COSTS
from tulipa_desktop.results.business_case import BUSINESS_CASE, CASH_FLOW, NOTHING_BUILT, saves_first
from tulipa_desktop.study.inputs import ends_in
from tulipa_desktop.study.money import money_parts
from tulipa_desktop.study.problems import listed, sentence
from tulipa_desktop.study.units.display import Display, short_text

_WORTH_SAYING = 0.02  # of a total
_MOST_LIMITS, _LEAST_WORTH = 3, 100.0  # the latter in money for each MW and year


def findings(breakdown: Breakdown, display: Display, year: str = "") -> list[str]:
    """`year` is the milestone year that the breakdown is of."""
    breakdown = breakdown.by_technology
    rules = (
        _largest_cost,
        _shortage,
        _product_cost,
        _main_source,
        _trade,
        _prices,
        _curtailment,
        _limits,
    )
    overall = [sentence(each) for rule in (_verdict, _pathway, path_findings) for each in rule(breakdown, display)]
    of_year = [f"{year}: " * bool(year) + sentence(each) for rule in rules for each in rule(breakdown, display)]
    return [*overall, *of_year, *path_notes(breakdown, display)]


def _percent(share: float) -> str:
    return f"{share:.0%}" if 0.095 < abs(share) < 0.995 or share == 1 else f"{share:.1%}"


def _price(breakdown: Breakdown, display: Display, price: float, carrier: str) -> str:
    return display.text(price, f"{breakdown.money}/MWh", carrier)


def _regions(breakdown: Breakdown, carrier: str) -> pd.DataFrame:
    """A client reads Finland more easily than FI."""
    regions = breakdown.regions(carrier)
    return regions.rename(index=country_names(regions.index))


def _verdict(breakdown: Breakdown, display: Display) -> Iterator[str]:
    tables, money = breakdown.ledger.result.tables, breakdown.money
    if BUSINESS_CASE not in tables or breakdown.scope.filters:
        return
    value, note = tables[BUSINESS_CASE]["value"], tables[BUSINESS_CASE]["note"]
    if CASH_FLOW not in tables:
        yield note["investment"]
    elif not (net := tables[CASH_FLOW]["net"].to_numpy()).any():
        is_idle = note["reference"] == NOTHING_BUILT
        lead = "Nothing is worth building: the study costs" if is_idle else "The study pays and saves"
        yield f"{lead} as much as {note['reference']}."
    else:
        worth, back, rate = value[["net_present_value", "payback_years", "internal_rate_of_return"]]
        verdict = (
            f"It {'pays' if worth > 0 else 'does not pay'}: against {note['reference']}, the net present value is "
        )
        verdict += f"{display.text(worth, money)} over {value['project_years']:.0f} years "
        verdict += f"at {short_text(100 * value['discount_rate'])}%."
        gains = [f"is paid back in {back:.1f} years"] * bool(back > 0) + [f"returns {rate:.1%} a year"] * bool(
            np.isfinite(rate)
        )
        yield verdict + f" The investment {' and '.join(gains)}." * bool(gains and not saves_first(net))


def _pathway(breakdown: Breakdown, display: Display) -> Iterator[str]:
    tables = breakdown.ledger.result.tables
    for table, column, words, unit in (
        ("annual_costs", "cost", "The cost of one year goes", breakdown.money),
        ("emissions", "emissions", "Emissions go", "t"),
    ):
        if (
            table in tables
            and not breakdown.scope.filters
            and len(by_year := tables[table][column].groupby("year").sum()) > 1
            and by_year.any()
        ):
            first, last = (f"{display.text(by_year.iloc[at], unit)} in {by_year.index[at]}" for at in (0, -1))
            yield f"{words} from {first} to {last}."


def _largest_cost(breakdown: Breakdown, display: Display) -> Iterator[str]:
    rows = breakdown.cost_rows
    # The remainder is mostly discounting and later cycles, so it is no part of what the others are a share of.
    is_remainder = rows["item"] == OTHER_COSTS
    costs = rows[~is_remainder].groupby("group", sort=False)["cost"].sum()
    if (costs > 0).sum() > 1 and costs.max() >= rows["cost"][is_remainder].sum():
        name = str(costs.idxmax()).replace(UNSERVED, UNSERVED.lower())
        whole = "the total" if (costs >= 0).all() else "all that is paid"
        whole = "the running and deficit costs before discounting" if is_remainder.any() else whole
        amount = display.text(costs.max(), breakdown.money) + breakdown.ledger.in_span
        yield f"The largest cost is {name}: {amount}, or {_percent(costs.max() / costs[costs > 0].sum())} of {whole}."


def _shortage(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in breakdown.carriers * (not breakdown.scope.technology):
        if (balance := breakdown.balance(carrier))["hours_short"] > 0:
            amount, depth = (
                display.text(balance["unserved"], "MWh", carrier),
                display.text(balance["deepest"], "MW", carrier),
            )
            when = breakdown.ledger.time_axes.describe(int(balance["deepest_row"]))
            when = when[0].lower() + when[1:] if when.startswith(("Period", "Timestep")) else when
            hours = f"{short_text(balance['hours_short'])} hours"
            hours += f" of the {breakdown.ledger.span}" * bool(breakdown.ledger.span)
            said = f"{amount} of {carrier} is not served, in {hours}. "
            said += f"The deepest shortage is {depth} ({when})."
            regions = _regions(breakdown, carrier)["unserved"].sort_values(ascending=False)
            worst = [
                f"{name} ({_percent(each / regions.sum())})"
                for name, each in regions.items()
                if each > 0.1 * regions.sum()
            ]
            yield said + f" Most of it is in {listed(worst)}." * bool(len(regions) > 1 and worst)


def _product_cost(breakdown: Breakdown, display: Display) -> Iterator[str]:
    table = breakdown.ledger.result.tables.get("levelised_costs")
    costs = breakdown.cost_rows
    is_served = costs["cost"][costs["item"] == UNSERVED].sum() <= _WORTH_SAYING * abs(costs["cost"].sum())
    if table is not None and not breakdown.scope.filters and is_served:
        for carrier, cost in table[table.index.get_level_values("type") == "total"][
            ["carrier", "levelised_cost"]
        ].to_numpy():
            yield f"All told, the {carrier} that is delivered costs {_price(breakdown, display, cost, carrier)}."


def _main_source(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in breakdown.carriers[:2]:
        supply = breakdown.supply(carrier)
        if len(supply) > 1 and breakdown.of_carrier(carrier, "demand")["taken"].sum() > 0:
            main = [
                f"{name} ({_percent(each / supply.sum())})"
                for name, each in supply[:3].items()
                if each > _WORTH_SAYING * supply.sum()
            ]
            noun, verb = ("sources", "are") if len(main) > 1 else ("source", "is")
            yield f"The main {noun} of {carrier} {verb} {listed(main)}."


def _trade(breakdown: Breakdown, display: Display) -> Iterator[str]:
    trade, names = breakdown.ledger.result.tables.get("trade"), dict(breakdown.elements[["name", "carrier"]].to_numpy())
    for name, deal in trade.iterrows() if trade is not None else ():
        if name in names and deal["sold"] > _WORTH_SAYING * deal["bought"] and deal["sold"] > 1e-3:
            sides = [("sold to it", deal["sold"], deal["earned"]), ("bought from it", deal["bought"], deal["paid"])]
            parts = [
                f"{display.text(energy, 'MWh', names[name])} is {verb} at "
                + _price(breakdown, display, money / energy, names[name])
                for verb, energy, money in sides
                if energy > 1e-3
            ]
            yield f"{name}: {' and '.join(parts)}, on average."


def _prices(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in breakdown.carriers[:1] * (breakdown.has_regions and not breakdown.scope.region):
        prices = _regions(breakdown, carrier)["price"].dropna().sort_values(ascending=False)
        if len(prices) > 1 and prices.iloc[0] > (1 + _WORTH_SAYING) * prices.iloc[-1]:
            texts = {name: f"{name} ({_price(breakdown, display, each, carrier)})" for name, each in prices.items()}
            dearest = [
                texts[name] for name in prices.index[: max(1, min(3, int((prices > 2 * prices.median()).sum())))]
            ]
            middle = f" The median region pays {_price(breakdown, display, prices.median(), carrier)}." * (
                len(prices) > 4
            )
            yield f"{carrier} is dearest in {listed(dearest)}, and cheapest in {texts[prices.index[-1]]}.{middle}"


def _curtailment(breakdown: Breakdown, display: Display) -> Iterator[str]:
    for carrier in breakdown.carriers[:1]:
        own = breakdown.plants[breakdown.plants["curtailment"].notna() & (breakdown.plants["carrier"] == carrier)]
        if (lost := own["curtailment"].sum()) > _WORTH_SAYING * (offered := lost + own["energy"].sum()):
            what = display.text(lost, "MWh", carrier) + f" of {carrier}" * (carrier != ENERGY)
            share = _percent(lost / offered)
            yield f"{what} is curtailed{breakdown.ledger.in_span}, which is {share} of what the weather offers."


def _limits(breakdown: Breakdown, display: Display) -> Iterator[str]:
    limits, names = breakdown.ledger.result.tables.get("binding_limits"), {"CO2", *breakdown.elements["name"]}
    if limits is None:
        return
    ranked = sorted(limits.itertuples(), key=lambda each: each.Index[1] == "Line capacity")
    least = _LEAST_WORTH / money_parts(breakdown.money)[1]
    ranked = [
        each
        for each in ranked
        if (each.Index[0] in names or each.Index[1] == "Limit") and (each.worth > least or "year" not in each.unit)
    ]
    regions = dict(breakdown.ledger.elements[["name", "region"]].to_numpy())
    countries = country_names(set(regions.values()) - {None, NO_REGION})
    regions = {name: countries.get(region, region) for name, region in regions.items()}
    for (name, limit), worth, unit in ranked[:_MOST_LIMITS]:
        per, ends = (
            unit.removeprefix(f"{breakdown.money}/").partition("/"),
            [regions[e] for e in ends_in(name) if e in regions],
        )
        what = limit if name == "CO2" else f"limit '{name}'" if limit == "Limit" else f"{limit.lower()} of {name}"
        if len(set(ends) - {None, NO_REGION}) == 2:
            what = f"{limit.lower()} between {ends[0]} and {ends[1]}"
        yield (
            f"The {what} binds: loosening it by one {per[0].replace('t', 'tonne')} would save "
            f"{display.text(worth, breakdown.money)}{' a year' * bool(per[2])}."
        )
