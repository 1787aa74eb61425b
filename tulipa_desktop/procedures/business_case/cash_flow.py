"""What a study pays out and saves against its reference, year by year, from the ledgers of the two."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.business_case import (
    AVOIDED,
    BREAK_EVEN,
    BUSINESS_CASE,
    CASH_FLOW,
    KINDS_OF_FLOW,
    REFERENCE,
    Row,
    business_table,
    saves_first,
)
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.costs import NO_CASH
from tulipa_desktop.results.declarations import Owner
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.problems import listed


def is_pathway(result: Result) -> bool:
    return sum(result.basis.stands_for.values()) > 1


class _Timeline:
    """Project year n runs from n − 1 to n, and its benefit comes at its end."""

    def __init__(self, summary: Summary, project_years: int) -> None:
        lengths = np.array(list(summary.times.values()) if is_pathway(summary.result) else [project_years], dtype=float)
        self.starts = np.array([int(year or 0) for year in summary.parts]) - int(next(iter(summary.parts)) or 0)
        self.length = math.ceil((self.starts + lengths).max())
        ends = np.arange(self.length + 1.0)[:, None]
        # By project year and milestone: how much of the one the other stands for.
        self.shares = np.clip(np.minimum(ends, self.starts + lengths) - np.maximum(ends - 1, self.starts), 0, 1)


@dataclass
class _Lot:
    amount: float  # MW or MWh
    price: float  # of each
    worn_out: int  # the project year in which it is


def _yearly_cash(part: Breakdown) -> float:
    """Its outlays take the place of the instalments."""
    costs, outlays = part.cost_rows, part.ledger.result.tables["outlays"]
    return float(costs["cost"][~costs["kind"].isin(NO_CASH)].sum() - outlays["instalments"].sum())


def _purchases(summary: Summary, timeline: _Timeline) -> Iterator[tuple[int, dict[int, tuple[float, float]]]]:
    """For each element's power and its storage: its lifetime, and the amount and the outlay by project year."""
    built = defaultdict[tuple[Owner, bool, int], dict[int, tuple[float, float]]](dict)
    for start, part in zip(timeline.starts.tolist(), summary.parts.values(), strict=True):
        for row in part.ledger.result.tables["outlays"].itertuples():
            built[row.Index, False, int(row.lifetime)][start] = row.built, row.outlay - row.storage_outlay
            built[row.Index, True, int(row.lifetime)][start] = row.storage_built, row.storage_outlay
    return ((life, bought) for (_, _, life), bought in built.items())


def _add_capital(flows: np.ndarray, life: int, built: dict[int, tuple[float, float]], timeline: _Timeline) -> None:
    """In the model, a unit serves until the first milestone after its life, so it is replaced if it wears out before.

    What is left of that replacement then stands in for what the model builds again, or else comes back as money.
    """
    investment, replacement, residual = flows
    serving: dict[int, list[_Lot]] = defaultdict(list)  # by the project year until which the model counts on them
    for year in range(timeline.length + 1):
        spare = [lot for lot in serving.pop(year, ()) if lot.worn_out > year]
        amount, outlay = built.get(year, (0.0, 0.0))
        if amount > 0:
            until = min((int(s) for s in timeline.starts if s >= year + life), default=timeline.length)
            price = outlay / amount
            for lot in spare:
                kept = min(lot.amount, amount)
                serving[until].append(_Lot(kept, lot.price, lot.worn_out))
                lot.amount, amount = lot.amount - kept, amount - kept
            serving[until].append(_Lot(amount, price, year + life))
            investment[year] -= amount * price
        residual[year] += sum(lot.amount * lot.price * (lot.worn_out - year) / life for lot in spare)
        for lot in (lot for lots in serving.values() for lot in lots if lot.worn_out == year):
            replacement[year] -= lot.amount * lot.price
            lot.worn_out += life


def _flows(summary: Summary, timeline: _Timeline) -> pd.DataFrame:
    """What one side pays, as negative numbers."""
    capital = np.zeros((3, timeline.length + 1))
    for life, built in _purchases(summary, timeline):
        _add_capital(capital, life, built, timeline)
    columns = dict(zip(("investment", "replacement", "residual_value"), capital, strict=True))
    columns["benefit"] = -timeline.shares @ [_yearly_cash(part) for part in summary.parts.values()]
    return pd.DataFrame(columns, pd.RangeIndex(timeline.length + 1, name="year"), list(KINDS_OF_FLOW))


def rates_of_return(flows: np.ndarray) -> list[float]:
    """Every rate r above −100% at which Σ flow(t) / (1 + r)^t is 0. They are the roots of a polynomial in 1 + r."""
    flows = np.trim_zeros(np.where(np.abs(flows) > 1e-9 * np.abs(flows).max(), flows, 0.0))
    roots = np.roots(flows) if len(flows) > 1 else np.empty(0)
    return sorted({round(float(root.real) - 1, 12) for root in roots if abs(root.imag) < 1e-9 and root.real > 0})


def payback(flows: np.ndarray) -> float:
    """When the running sum last turns positive; NaN if it ends below 0."""
    total = np.cumsum(flows)
    if not len(behind := np.flatnonzero(total < -1e-9 * np.abs(flows).max())):
        return 0.0
    return np.nan if (last := behind[-1]) == len(flows) - 1 else float(last - total[last] / flows[last + 1])


def _about_rates(net: np.ndarray, rates: list[float]) -> str:
    if len(rates) > 1:
        return f"The flows change sign more than once, so {listed([f'{each:.1%}' for each in rates])} all fit."
    if rates:
        return (
            "The study saves first and pays later, as with a loan, so a lower rate is better."
            if saves_first(net)
            else ""
        )
    if not net.any():
        return "No cash differs from the reference."
    return "There is no rate of return: " + ("nothing is paid out first." if net.sum() > 0 else "it loses at any rate.")


def _lost_load(own: Summary, other: Summary, timeline: _Timeline, discounts: np.ndarray, worth: float) -> Iterator[Row]:
    """What the reference sheds and the study serves. It is no cash, so it stands beside the net present value."""
    avoided = {}
    for carrier in dict.fromkeys([*own.all_carriers, *other.all_carriers]):
        short, shed = (
            timeline.shares @ [part.balance(carrier)["unserved"] for part in side.parts.values()]
            for side in (own, other)
        )
        if np.abs(shed - short).max() > NOISE * max(1.0, shed.max()):
            avoided[carrier] = shed - short
    for carrier, energy in avoided.items():
        note = "Lost load is no cash, so the net present value leaves it out."
        yield Row(AVOIDED, energy[1:].mean(), "MWh", note, carrier)
        if len(avoided) == 1:  # a MWh of heat and one of power have no common value
            break_even = float(np.maximum(ratio(-worth, discounts @ energy), 0))
            yield Row(BREAK_EVEN, break_even, f"{own.money}/MWh", "", carrier)


def business_tables(
    own: Summary, other: Summary, run: str, rate: float, years: int, remark: str
) -> dict[str, pd.DataFrame]:
    timeline, money = _Timeline(own, years), own.money
    paid = _flows(own, timeline)
    flows = paid - _flows(other, timeline)
    flows = flows.mask(flows.abs() < 1e-9 * max(1.0, paid["benefit"].abs().max()), 0.0)
    flows["net"] = flows.sum(axis=1)
    flows["cumulative"], net = flows["net"].cumsum(), flows["net"].to_numpy()
    discounts = (1 + rate) ** -np.arange(timeline.length + 1.0)
    worth, rates, back = float(net @ discounts), rates_of_return(net), payback(net) if net.any() else np.nan
    outlays = (part.ledger.result.tables["outlays"] for side in (own, other) for part in side.parts.values())
    yearly = list({name: None for table in outlays for name, _ in table.index[table["yearly_only"] != 0]})
    expenses = f"{listed(yearly)}: with no overnight cost, the investment counts as a yearly expense." if yearly else ""
    first = next(iter(own.parts)) if is_pathway(own.result) else ""
    never = f"It does not pay back within {timeline.length} years." if np.isnan(back) and net.any() else ""
    rows = [
        Row("investment", 0.0 - flows["investment"].iloc[0], money, expenses),
        Row("yearly_benefit", flows["benefit"].iloc[1], money),
        Row("net_present_value", worth, money),
        Row("internal_rate_of_return", rates[0] if len(rates) == 1 else np.nan, "fraction", _about_rates(net, rates)),
        Row("payback_years", back, "years", never),
        *_lost_load(own, other, timeline, discounts, worth),
        Row("discount_rate", rate, "fraction"),
        Row("project_years", timeline.length, "years", first and f"Year 0 is the start of {first}."),
        Row(REFERENCE, _yearly_cash(next(iter(other.parts.values()))), money, remark, run),
    ]
    return {BUSINESS_CASE: business_table(rows), CASH_FLOW: flows + 0.0}
