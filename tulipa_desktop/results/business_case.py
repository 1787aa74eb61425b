"""The business case: what a study pays out and saves, year by year, against a reference."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.figures import Figure
from tulipa_desktop.results.charts import ChartView, ColumnChart, Series
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.schema import CellType, Column, Table

BUSINESS_CASE, CASH_FLOW = "business_case", "cash_flow"
NOTHING_BUILT = "the same study with nothing built"
REAL_MONEY = "Money is real, so without inflation, and before tax."
ITEMS = {
    "investment": "Investment",
    "yearly_benefit": "Yearly benefit",
    "net_present_value": "Net present value",
    "internal_rate_of_return": "Internal rate of return",
    "payback_years": "Payback",
}
KINDS_OF_FLOW = {
    "investment": "Investment",
    "benefit": "Benefit",
    "replacement": "Replacement",
    "residual_value": "Residual value",
}
_money = partial(Column, type=CellType.NUMBER, unit="{money}")
BUSINESS_CASE_TABLES = (
    Table(
        BUSINESS_CASE,
        "Business case",
        "figure",
        f"Whether what is built pays, against a reference. {REAL_MONEY}",
        (
            Column("item", "Item", CellType.TEXT, "The figure."),
            Column("value", "Value", CellType.NUMBER, "Its size; empty if there is none."),
            Column("unit", "Unit", CellType.TEXT, "Its unit."),
            Column("note", "Note", CellType.TEXT, "Why it is empty, or what to know about it."),
        ),
        key=("item",),
    ),
    Table(
        CASH_FLOW,
        "Cash flow",
        "year",
        "What the study pays and saves against the reference, at the end of each project year.",
        (
            Column("year", "Year", CellType.INTEGER, "From 0, when the first investment is made."),
            _money("investment", "Investment", help="The overnight cost of what is built."),
            _money("benefit", "Benefit", help="The reference's yearly cost less the study's, without instalments."),
            _money("replacement", "Replacement", help="The overnight cost again, when a lifetime ends."),
            _money("residual_value", "Residual value", help="The share of each lifetime that is left at the end."),
            _money("net", "Net", help="The sum of these."),
            _money("cumulative", "Running sum", help="Of the net flows so far, not discounted."),
        ),
        key=("year",),
    ),
)


@dataclass(frozen=True)
class _Side:
    """By milestone year, or by 0 without any."""

    costs: dict[int, float]  # without instalments
    outlays: dict[int, pd.DataFrame]


def _side(result: Result, called: str) -> _Side:
    if result.is_partial:
        raise StudyError(f"{called} is a quick check of the first steps. Solve it in full.")
    if "outlays" not in result.tables:
        raise StudyError(f"{called} has no solution, or was solved by an earlier version. Solve it again.")
    parts = {int(year): result.part({"year": year}).tables for year in result.facets.get("year", ["0"])}
    costs = {y: t["element_costs"]["cost"].sum() - t["outlays"]["instalments"].sum() for y, t in parts.items()}
    return _Side(costs, {year: tables["outlays"] for year, tables in parts.items()})


def _flows(side: _Side, length: int) -> pd.DataFrame:
    """What one side pays, as negative numbers. A pathway decides on its own replacements."""
    flows, years = pd.DataFrame(0.0, pd.RangeIndex(length + 1, name="year"), list(KINDS_OF_FLOW)), list(side.costs)
    for year in years:
        flows.loc[(start := year - years[0]) + 1 :, "benefit"] = -side.costs[year]
        for outlay, life in side.outlays[year][["outlay", "lifetime"]].itertuples(index=False):
            again = np.arange(int(life), length, int(life)) if len(years) == 1 else np.empty(0, dtype=int)
            flows.loc[start, "investment"] -= outlay
            flows.loc[again, "replacement"] -= outlay
            flows.loc[length, "residual_value"] += outlay * max(0.0, again.max(initial=start) + life - length) / life
    return flows


def rates_of_return(flows: np.ndarray) -> list[float]:
    """Every rate above −100% at which the flows are worth nothing."""
    flows = np.trim_zeros(np.where(np.abs(flows) > 1e-9 * np.abs(flows).max(), flows, 0.0))
    roots = np.roots(flows) if len(flows) > 1 else np.empty(0)
    return sorted({round(float(each.real) - 1, 12) for each in roots if abs(each.imag) < 1e-9 and each.real > 0})


def saves_first(flows: np.ndarray) -> bool:
    return bool(next(iter(flows[flows != 0]), 0.0) > 0)


def payback(flows: np.ndarray) -> float:
    """When the running sum last turns positive; NaN if it ends below 0."""
    total = np.cumsum(flows)
    if not len(behind := np.flatnonzero(total < -1e-9 * np.abs(flows).max())):
        return 0.0
    return np.nan if (last := behind[-1]) == len(flows) - 1 else float(last - total[last] / flows[last + 1])


def business_case(result: Result, reference: Result, called: str, rate: float, years: int) -> dict[str, pd.DataFrame]:
    """`called` names the reference. Raises `StudyError` if the two cannot be compared."""
    own, other = _side(result, "The study"), _side(reference, called[:1].upper() + called[1:])
    if reference.money != result.money:
        raise StudyError(
            f"The study is in {result.money}, and {called} in {reference.money}. Choose another reference."
        )
    if list(own.costs) != list(other.costs) and len(own.costs) + len(other.costs) > 2:
        raise StudyError(f"The study and {called} have different milestone years. Choose another reference.")
    is_pathway = len(own.costs) > 1
    length = max(own.costs) - min(own.costs) + 1 if is_pathway else years
    flows = _flows(own, length) - _flows(other, length)
    flows = flows.mask(flows.abs() < 1e-9 * max(map(abs, [1.0, *own.costs.values()])), 0.0)
    flows["net"] = flows.sum(axis=1)
    flows["cumulative"], net = flows["net"].cumsum(), flows["net"].to_numpy()
    rates, back, money = rates_of_return(net), payback(net) if net.any() else np.nan, result.money
    yearly = {
        n: None for side in (own, other) for t in side.outlays.values() for n, _ in t.index[t["yearly_only"] != 0]
    }
    expenses = f"{listed(list(yearly))}: with no overnight cost, the investment counts as a yearly expense." * bool(
        yearly
    )
    rows = {
        "investment": (0.0 - flows["investment"].iloc[0], money, expenses),
        "yearly_benefit": (flows["benefit"].iloc[1], money, "This is the first year's." * is_pathway),
        "net_present_value": (float(net @ (1 + rate) ** -np.arange(length + 1.0)), money, ""),
        "internal_rate_of_return": (rates[0] if len(rates) == 1 else np.nan, "fraction", _about_rates(net, rates)),
        "payback_years": (
            back,
            "years",
            f"It does not pay back within {length} years." * bool(np.isnan(back) and net.any()),
        ),
        "discount_rate": (rate, "fraction", ""),
        "project_years": (float(length), "years", f"Year 0 is the start of {min(own.costs)}." * is_pathway),
        "reference": (next(iter(other.costs.values())), money, called),
    }
    return {BUSINESS_CASE: _table(rows), CASH_FLOW: flows + 0.0}


def _about_rates(net: np.ndarray, rates: list[float]) -> str:
    if len(rates) > 1:
        return f"The flows change sign more than once, so {listed([f'{each:.1%}' for each in rates])} all fit."
    if rates:
        return "The study saves first and pays later, as with a loan, so a lower rate is better." * saves_first(net)
    if not net.any():
        return "Nothing differs from the reference."
    return "There is no rate of return: " + ("nothing is paid out first." if net.sum() > 0 else "it loses at any rate.")


def _table(rows: dict[str, tuple[float, str, str]]) -> pd.DataFrame:
    index = pd.Index(list(rows), name="item", dtype=object)
    return pd.DataFrame(list(rows.values()), index, ["value", "unit", "note"], dtype=object).astype({"value": float})


def without_reference(called: str, why: str) -> dict[str, pd.DataFrame]:
    rows = dict.fromkeys(ITEMS, (np.nan, "", "")) | {"reference": (np.nan, "", called)}
    return {BUSINESS_CASE: _table(rows | {"investment": (np.nan, "", why)})}


def business_figures(result: Result) -> list[Figure]:
    """Those that have a value."""
    table = result.tables[BUSINESS_CASE].dropna(subset="value") if CASH_FLOW in result.tables else pd.DataFrame()
    return [
        Figure(ITEMS[item], table.at[item, "value"], table.at[item, "unit"]) for item in ITEMS if item in table.index
    ]


def business_remarks(result: Result) -> list[str]:
    table = result.tables[BUSINESS_CASE]
    notes = [each for each in table["note"].drop("reference") if each]
    if CASH_FLOW not in result.tables:
        return notes
    years, rate = table["value"][["project_years", "discount_rate"]]
    basis = f"Against {table.at['reference', 'note']}, over {years:.0f} years, at a discount rate of {100 * rate:.3g}%."
    return [basis, REAL_MONEY, *notes]


def cash_flow_view(result: Result) -> ChartView:
    def chart() -> ColumnChart:
        flows = result.tables[CASH_FLOW]
        parts = tuple(
            Series(label, flows[name].to_numpy()) for name, label in KINDS_OF_FLOW.items() if flows[name].any()
        )
        line = Series("Running sum", flows["cumulative"].to_numpy()) if parts else None
        return ColumnChart(f"Cash flow ({result.money})", tuple(map(str, flows.index)), parts, line=line)

    has_flows = CASH_FLOW in result.tables
    return ChartView(
        "Cash flow by project year",
        (),
        chart if has_flows else None,
        "",
        when_blank="Nothing differs from the reference.",
    )
