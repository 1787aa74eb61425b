"""The business case as a result holds it: its tables, its figures and its chart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from tulipa_desktop.results.charts import ChartView, ColumnChart, Series
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.summary import ESSENTIAL, BySubject, Figure, Summary
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.schema import CellType, Column, Table

BUSINESS_CASE, CASH_FLOW = "business_case", "cash_flow"
REFERENCE, AVOIDED, BREAK_EVEN = "reference", "unserved_energy_avoided", "break_even_value_of_lost_load"
REAL_MONEY = "Money is real, so without inflation, and before tax."
CASH_FIGURES = ("investment", "yearly_benefit", "net_present_value", "internal_rate_of_return", "payback_years")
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
            Column("figure", "Id", CellType.TEXT, "The item without its carrier."),
            Column("of", "Of", CellType.TEXT, "Its carrier. For the reference: the run, unless it has nothing built."),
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
            _money(
                "benefit",
                "Benefit",
                help="The reference's yearly cost less the study's, without instalments and penalties.",
            ),
            _money("replacement", "Replacement", help="The overnight cost again, when a lifetime ends."),
            _money("residual_value", "Residual value", help="The share of each lifetime that is left at the end."),
            _money("net", "Net", help="The sum of these."),
            _money("cumulative", "Running sum", help="Of the net flows so far, not discounted."),
        ),
        key=("year",),
    ),
)


class Row(NamedTuple):
    figure: str
    value: float
    unit: str
    note: str = ""
    of: str = ""


def business_table(rows: Sequence[Row]) -> pd.DataFrame:
    counts = Counter(row.figure for row in rows)
    items = [row.figure if counts[row.figure] == 1 else f"{row.figure}, {row.of}" for row in rows]
    table = pd.DataFrame(rows, pd.Index(items, name="item", dtype=object), Row._fields, dtype=object)
    return table[["value", "unit", "note", "figure", "of"]].astype({"value": float})


def _figure(id: str, label: str, unit: str, of: Literal["study", "carrier"] = "study", **options: Any) -> Figure:
    def read(summary: Summary) -> BySubject:
        if CASH_FLOW not in summary.result.tables or not summary.is_whole:
            return {}
        table = summary.result.tables[BUSINESS_CASE]
        return dict(table[table["figure"] == id][["of", "value"]].to_numpy())

    return Figure(id, label, unit, read, of, **options)


def _in_first_year(summary: Summary, _: str) -> str:
    return f" in {min(summary.parts)}" if len(summary.parts) > 1 else ""


NET_PRESENT_VALUE = _figure("net_present_value", "Net present value", "{money}", shows_zero=True, rank=ESSENTIAL)
BUSINESS_FIGURES = (
    _figure("investment", "Investment", "{money}", shows_zero=True, suffix=_in_first_year),
    _figure("yearly_benefit", "Yearly benefit", "{money}", shows_zero=True, rank=7, suffix=_in_first_year),
    NET_PRESENT_VALUE,
    _figure("internal_rate_of_return", "Internal rate of return", "fraction", shows_zero=True),
    _figure("payback_years", "Payback", "years", shows_zero=True),
    _figure(AVOIDED, "No longer unserved", "MWh", of="carrier", rank=ESSENTIAL, suffix=lambda *_: " per year"),
    _figure(BREAK_EVEN, "Breaks even if lost load is worth", "{money}/MWh", of="carrier", rank=ESSENTIAL),
)


def reference_name(run: str) -> str:
    return f"the run {run}" if run else "the same study with nothing built"


def why_none(result: Result) -> str:
    """Empty unless a business case was wanted, and there is none."""
    is_lacking = BUSINESS_CASE in result.tables and CASH_FLOW not in result.tables
    return str(result.tables[BUSINESS_CASE].at[REFERENCE, "note"]) if is_lacking else ""


def saves_first(flows: np.ndarray) -> bool:
    return bool(next(iter(flows[flows != 0]), 0.0) > 0)


def business_remarks(result: Result) -> list[str]:
    table = result.tables[BUSINESS_CASE]
    notes = [note for note in dict.fromkeys(table["note"]) if note]
    if CASH_FLOW not in result.tables:
        return notes
    years, rate = table["value"][["project_years", "discount_rate"]]
    against = reference_name(table.at[REFERENCE, "of"])
    return [f"Against {against}, over {years:.0f} years, at a discount rate of {100 * rate:.3g}%.", REAL_MONEY, *notes]


def cash_flow_view(result: Result) -> ChartView:
    def chart() -> ColumnChart:
        flows = result.tables[CASH_FLOW]
        parts = tuple(
            Series(label, flows[name].to_numpy()) for name, label in KINDS_OF_FLOW.items() if flows[name].any()
        )
        line = Series("Running sum", flows["cumulative"].to_numpy()) if parts else None
        return ColumnChart(Measure("Cash flow", result.money), tuple(map(str, flows.index)), parts, line)

    draw, blank = chart if CASH_FLOW in result.tables else None, "No cash differs from the reference."
    return ChartView(CASH_FLOW, "Cash flow by project year", (), draw, "", when_blank=blank, is_of_all_years=True)
