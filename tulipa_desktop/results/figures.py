"""The figures that every kind of study has. Energy, capacity and prices are only ever given for one carrier."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.costs import CostKind
from tulipa_desktop.results.declarations import UNSERVED, WHOLE_STUDY
from tulipa_desktop.results.result import EXPECTED, Result
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.summary import ESSENTIAL, BySubject, Figure, Summary
from tulipa_desktop.results.time_axis import TimeAxes

Reading = Callable[[Summary], BySubject]


def _over_years(read: Callable[..., float]) -> Reading:
    """For each carrier, over all the years that the milestone years stand for."""
    return lambda summary: {carrier: summary.total(partial(read, carrier=carrier)) for carrier in summary.carriers}


def _total(entry: str) -> Reading:
    return _over_years(lambda part, carrier: part.balance(carrier)[entry])


def _mean(top: Reading, bottom: Reading) -> Reading:
    def read(summary: Summary) -> BySubject:
        bottoms = bottom(summary)
        return {subject: float(ratio(amount, bottoms[subject])) for subject, amount in top(summary).items()}

    return read


def _of_plants(part: Breakdown, carrier: str, column: str, sort: str = "") -> float:
    """A converter that gives none of the carrier is rated by its intake."""
    names, types, carriers, amounts = (part.plants[name].to_numpy() for name in ("name", "type", "carrier", column))
    giving = {port.name for port in part.ledger.ports if port.carrier == carrier and port.sign > 0}
    is_intake = (types == "conversion") & np.array([name not in giving for name in names], dtype=bool)
    sorts = np.select([types == "storage", is_intake], ["storage", "intake"], "generation")
    return float(np.nansum(amounts[(carriers == carrier) & ((sorts == sort) | (not sort))]))


def _built(sort: str = "") -> Reading:
    return lambda summary: {
        carrier: sum(_of_plants(part, carrier, "built", sort) for part in summary.parts.values())
        for carrier in summary.all_carriers
    }


def _capacity(summary: Summary) -> BySubject:
    return {carrier: _of_plants(summary.last, carrier, "capacity") for carrier in summary.all_carriers}


def _existing(summary: Summary) -> BySubject:
    first = next(iter(summary.parts.values()))
    return {c: _of_plants(first, c, "capacity") - _of_plants(first, c, "built") for c in summary.all_carriers}


def _emissions(summary: Summary) -> BySubject:
    return {"": summary.total(lambda part: part.elements["emissions"].sum())}


def _cost_label(summary: Summary) -> str:
    if summary.scope.filters:
        return f"Cost of {summary.scope.in_words}"
    if summary.year:
        return "Cost"
    if summary.scenario != EXPECTED or len(summary.result.scenario_objectives or ()) < 2:
        return "Total cost"
    has_risk = summary.result.basis.is_risk_averse and not summary.result.has_policy
    return "Cost with risk" if has_risk else "Expected cost"


def _cost(summary: Summary) -> BySubject:
    return {"": float(summary.cost_rows["amount"].sum())}


def _unserved_cost(summary: Summary) -> BySubject:
    rows = summary.cost_rows
    return {"": float(rows["amount"].to_numpy()[rows["kind"].to_numpy() == CostKind.UNSERVED].sum())}


def worst_shortage(summary: Summary, carrier: str) -> tuple[float, str]:
    """The highest share of its demand that is unserved in any one year and scenario, and which those are."""
    result, shares = summary.result, {}
    if summary.year or summary.scenario != EXPECTED or _unserved(summary).get(carrier, 0.0) <= NOISE:
        return math.nan, ""
    for year, part in summary.parts.items():
        outcomes = part.ledger.time_axes.outcomes.options
        if scenarios := result.facets.get("scenario", [])[1:]:
            for scenario in scenarios:
                own = summary.narrowed(year=year, scenario=scenario)
                shares[year, scenario] = unserved_share(own).get(carrier, 0.0)
        elif len(outcomes) > 1:
            short, asked = (part.power(part.of_carrier(carrier, role).index) for role in ("shortage", "demand"))
            for at, scenario in enumerate(outcomes):
                hours = part.ledger.time_axes.counted(at)
                shares[year, scenario] = float(ratio(short @ hours, -asked @ hours))
        else:
            shares[year, ""] = float(ratio(part.balance(carrier)["unserved"], part.balance(carrier)["demand"]))
    year, scenario = max(shares, key=lambda key: np.nan_to_num(shares[key]))
    where = ", ".join(filter(None, [year, scenario and f"scenario {scenario}"]))
    return (shares[year, scenario], where) if len(shares) > 1 else (math.nan, "")


def _delivered(column: str) -> Reading:
    """The whole cost falls on a product only if it is the only one."""

    def read(summary: Summary) -> BySubject:
        sums = defaultdict[str, float](float)
        for year, part in summary.parts.items():
            table = part.ledger.result.tables.get("levelised_costs")
            if table is None or WHOLE_STUDY not in table.index or summary.scope.filters:
                return {}
            sums[table.at[WHOLE_STUDY, "carrier"]] += table.at[WHOLE_STUDY, column] * summary.times[year]
        return sums if len(sums) == 1 else {}

    return read


def _of_one_year(read: Callable[[Breakdown], pd.Series]) -> Reading:
    """By name and type, which is added to the name only where two elements share that."""

    def named(summary: Summary) -> BySubject:
        values = read(summary.last).dropna() if len(summary.parts) == 1 else pd.Series()
        counts = Counter(name for name, _ in values.index)
        return {name if counts[name] == 1 else f"{name}, {kind}": value for (name, kind), value in values.items()}

    return named


def _from_table(table: str, column: str) -> Reading:
    return _of_one_year(lambda part: part.ledger.result.tables.get(table, {}).get(column, pd.Series()))


def mean_prices(result: Result, time_axes: TimeAxes) -> pd.Series:
    prices, weights = result.tables["prices"], time_axes.weights
    known = np.isfinite(prices.to_numpy())
    return pd.Series(ratio(weights @ np.where(known, prices.to_numpy(), 0.0), weights @ known), prices.columns)


def _place_prices(summary: Summary) -> BySubject:
    ledger = summary.last.ledger
    return mean_prices(ledger.result, ledger.time_axes).to_dict() if len(summary.parts) == 1 else {}


def _cost_items(summary: Summary) -> BySubject:
    return {} if summary.year else summary.cost_rows.groupby("item", sort=False)["amount"].sum().to_dict()


def _is_of_a_technology(summary: Summary) -> bool:
    return bool(summary.scope.technology)


def _is_of_all_technologies(summary: Summary) -> bool:
    return not summary.scope.technology


def _supplied(summary: Summary) -> BySubject:
    """Of all technologies together, it would count a MWh again at each store."""
    return _total("supplied")(summary) if summary.scope.technology else {}


def _self_sufficiency(summary: Summary) -> BySubject:
    """Only where something can come from outside."""
    bought, demand = _total("bought")(summary), _total("demand")(summary)
    shares = _mean(_total("own_supply"), _total("used"))(summary)
    return {c: share for c, share in shares.items() if demand[c] > NOISE and (summary.scope.region or bought[c] >= 0)}


def _net_imports(summary: Summary) -> BySubject:
    bought, imports = _total("bought")(summary), _total("net_imports")(summary)
    return {carrier: net for carrier, net in imports.items() if summary.scope.region and math.isnan(bought[carrier])}


_PRICE = "{money}/MWh"
_unserved = _total("unserved")
unserved_share = _mean(_unserved, _total("demand"))
_amount = partial(Figure, absent=0.0)
_money = partial(Figure, unit="{money}", of="study", suffix=lambda summary, _: summary.cost_suffix)
_of_element = partial(Figure, of="element", rank=None)

TOTAL_COST = _money("total_cost", _cost_label, read=_cost, rank=ESSENTIAL)
DELIVERED_COST = Figure(
    "delivered_cost",
    "Cost of delivered {}",
    "{money}/MWh",
    _mean(_delivered("cost"), _delivered("energy")),
    rank=None,
)
UNSERVED_ENERGY = _amount("unserved_energy", UNSERVED, "MWh", _unserved, rank=ESSENTIAL)
UNSERVED_COST = _money("unserved_cost", "Cost of unserved energy", read=_unserved_cost, absent=0.0, rank=2)
EMITTED = _amount("emissions", "Emissions", "t", _emissions, "study")
FIGURES = (
    UNSERVED_COST,
    _amount("demand", "Demand", "MWh", _total("demand")),
    _amount("demand_served", "Demand served", "MWh", _total("received"), rank=None),
    Figure("average_price", "Average price", _PRICE, _mean(_total("paid"), _total("received"))),
    DELIVERED_COST,
    _amount("supplied", "Supplied", "MWh", _supplied),
    _amount("capacity", "Capacity", "MW", _capacity, is_headline=_is_of_a_technology),
    _amount("existing_capacity", "Existing capacity", "MW", _existing, rank=None),
    _amount("capacity_built", "Capacity built", "MW", _built(), rank=None),
    _amount("generation_built", "Generation built", "MW", _built("generation")),
    _amount("intake_built", "Converter intake built", "MW", _built("intake"), rank=8),
    _amount("storage_power_built", "Storage power built", "MW", _built("storage"), rank=9),
    _amount("bought", "Bought", "MWh", _total("bought"), rank=6, is_headline=_is_of_all_technologies),
    _amount("sold", "Sold", "MWh", _total("sold"), rank=5, is_headline=_is_of_all_technologies),
    _amount("net_imports", "Net imports", "MWh", _net_imports, is_headline=_is_of_all_technologies),
    Figure(
        "self_sufficiency",
        "Self-sufficiency",
        "fraction",
        _self_sufficiency,
        rank=3,
        is_headline=_is_of_all_technologies,
    ),
    _amount("curtailment", "Curtailment", "MWh", _over_years(partial(_of_plants, column="curtailment")), rank=4),
    UNSERVED_ENERGY,
    _amount("unserved_share", "Share of demand unserved", "fraction", unserved_share),
    _amount(
        "worst_unserved_share",
        "Unserved at worst",
        "fraction",
        lambda summary: {carrier: worst_shortage(summary, carrier)[0] for carrier in summary.carriers},
        rank=ESSENTIAL,
        suffix=lambda summary, carrier: f" of demand, in {worst_shortage(summary, carrier)[1]}",
    ),
    _amount("hours_short", "Hours of shortage", "h", _total("hours_short"), rank=2),
    EMITTED,
    _of_element("cost_item", "Cost: {}", "{money}", _cost_items, absent=0.0),
    _of_element("element_capacity", "Capacity of {}", "MW", _from_table("statistics", "capacity")),
    _of_element("element_energy", "Energy of {}", "MWh", _from_table("statistics", "energy")),
    _of_element("place_price", "Mean price at {}", _PRICE, _place_prices),
    _of_element("levelised_cost", "Levelised cost of {}", _PRICE, _from_table("levelised_costs", "levelised_cost")),
)
