"""The few figures that sum a result up, each for one carrier."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from tulipa_desktop.results.breakdown.declarations import ENERGY, UNSERVED
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.ledger import OTHER_COSTS
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.units.display import Display

COST_WITH_RISK = "Cost with risk"
_MOST_CARRIERS = 3
_DISPENSABLE = (
    "Hours of shortage",
    "Self-sufficiency",
    "Curtailment",
    "Sold",
    "Bought",
    "Yearly benefit",
    "Converter intake",
    "Storage power",
)


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str  # as it is stored
    carrier: str = ""
    in_span: str = ""  # follows a total that is not of one year

    def text(self, display: Display) -> str:
        return display.text(self.value, self.unit, self.carrier) + self.in_span


def cost_name(result: Result) -> str:
    if any("CVaR" in item for item in result.tables["costs"].index):
        return COST_WITH_RISK
    return "Expected cost" if len(result.scenario_objectives or ()) > 1 else "Total cost"


def key_figures(breakdown: Breakdown, compared: Collection[str] = ()) -> list[Figure]:
    """Those that are zero are left out, and of the smaller carriers all but a shortage.

    `compared` holds the carriers of all the runs that stand side by side, which must name and give their figures alike.
    """
    has_several = len(compared or breakdown.ledger.carriers) > 1
    figures = [
        each
        for rank, carrier in enumerate(breakdown.carriers)
        for each in _of_carrier(breakdown, carrier, has_several and carrier != ENERGY)
        if compared or rank < _MOST_CARRIERS or each.name.startswith(UNSERVED)
    ]
    figures.append(Figure("Emissions", breakdown.elements["emissions"].sum(), "t"))
    stored = breakdown.ledger.result.tables["key_figures"]["value"]
    figures.append(Figure("CO2 shadow price", stored.get("CO2 shadow price", 0.0), f"{breakdown.money}/t"))
    return _of_money(breakdown) + [
        replace(each, in_span=breakdown.ledger.in_span * (each.unit in ("MWh", "h", "t")))
        for each in figures
        if math.isfinite(each.value) and abs(each.value) > NOISE
    ]


def _of_money(breakdown: Breakdown) -> list[Figure]:
    result, money, rows = breakdown.ledger.result, breakdown.money, breakdown.cost_rows
    yearly, whole = float(rows["cost"].sum()), result.objective or 0.0
    in_span = breakdown.ledger.in_span
    if breakdown.scope.filters:
        figures = [Figure(f"Cost of {breakdown.scope.in_words}", yearly, money, in_span=in_span)]
    elif math.isclose(yearly, whole, rel_tol=1e-6, abs_tol=NOISE):
        figures = [Figure(cost_name(result), whole, money)]
    else:
        is_pathway = "annual_costs" in result.tables
        figures = [
            Figure(cost_name(result), whole, money),
            Figure("Cost of this " + ("year" if is_pathway else "outcome"), yearly, money),
        ]
    # Elements' costs are not discounted, and under a policy they are those of the scenario paths.
    of_elements = float(rows["cost"][rows["item"] != OTHER_COSTS].sum())
    if result.has_policy and not breakdown.scope.filters and not math.isclose(of_elements, whole, rel_tol=1e-3):
        figures.append(Figure("Scenario paths, undiscounted", yearly := of_elements, money, in_span=in_span))
    if (unserved := rows["cost"][rows["item"] == UNSERVED].sum()) > NOISE and yearly > 0:
        figures.append(Figure("Of which unserved energy", unserved / max(yearly, of_elements), "fraction"))
    return figures


def _of_carrier(breakdown: Breakdown, carrier: str, is_named: bool) -> list[Figure]:
    balance, own = breakdown.balance(carrier), breakdown.plants[breakdown.plants["carrier"] == carrier]
    giving = {port.name for port in breakdown.ledger.ports if port.carrier == carrier and port.sign > 0}
    is_store, is_intake = own["type"] == "storage", (own["type"] == "conversion") & ~own["name"].isin(giving)
    trade, is_whole = breakdown.of_carrier(carrier, "market"), not breakdown.scope.technology
    is_open = is_whole and balance["demand"] > NOISE and (bool(breakdown.scope.region) or len(trade) > 0)
    figures = {
        "Demand": (balance["demand"], "MWh"),
        "Average price": (balance["price"], f"{breakdown.money}/MWh"),
        "Supplied": (breakdown.of_carrier(carrier)["supplied"].sum() * (not is_whole), "MWh"),
        "Capacity": (own["capacity"].sum() * (not is_whole), "MW"),
        "Generation built": (own["built"][~is_store & ~is_intake].sum(), "MW"),
        "Converter intake built": (own["built"][is_intake].sum(), "MW"),
        "Storage power built": (own["built"][is_store].sum(), "MW"),
        "Bought": (trade["supplied"].sum() * is_whole, "MWh"),
        "Sold": (trade["taken"].sum() * is_whole, "MWh"),
        "Net imports": (balance["net_imports"] * (is_whole and bool(breakdown.scope.region) and trade.empty), "MWh"),
        "Self-sufficiency": (balance["self_sufficiency"] * is_open, "fraction"),
        "Curtailment": (own["curtailment"].sum(), "MWh"),
        UNSERVED: (balance["unserved"], "MWh"),
        "Hours of shortage": (balance["hours_short"], "h"),
    }
    return [Figure(name + f", {carrier}" * is_named, float(v), unit, carrier) for name, (v, unit) in figures.items()]


def headline(figures: list[Figure], most: int) -> list[Figure]:
    """The most telling of them, in their order. The first and any shortage are the last to go."""

    def rank(figure: Figure) -> int:
        if figure is figures[0] or figure.name.startswith(UNSERVED):
            return -1
        return next((at for at, name in enumerate(_DISPENSABLE, 1) if figure.name.startswith(name)), 0)

    kept = sorted(figures, key=rank)
    return [each for each in figures if each in kept[:most]]
