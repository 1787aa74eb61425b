"""The statistics that every kind of study reports alike."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.results.declarations import Owner
from tulipa_desktop.study.schema import CellType, Column, Table

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)

STATISTICS = Table(
    "statistics",
    "Statistics",
    "element",
    "Each element over the whole time, weighted, and averaged over any scenarios.",
    (
        _text("name", "Name", help="The element."),
        _text("type", "Type", help="What sort of element it is."),
        _number("capacity", "Capacity", help="With what is built; forward, for a line.", unit="MW"),
        _number("energy", "Energy", help="What it puts out, is served, or carries either way.", unit="MWh"),
        _number(
            "capacity_factor",
            "Capacity factor",
            help="Its energy, as a share of running at capacity.",
            unit="p.u.",
        ),
        _number("curtailment", "Curtailment", help="What its availability profile offers and is not used.", unit="MWh"),
        _number(
            "revenue",
            "Revenue",
            help="Its output at marginal prices; for a line, the congestion rent.",
            unit="{money}",
        ),
        _number(
            "cost",
            "Cost",
            help="Its running and investment costs, and what it takes in at marginal prices.",
            unit="{money}",
        ),
        _number(
            "market_value",
            "Market value",
            help="The mean price of its output, or of a demand.",
            unit="{money}/MWh",
        ),
        _number("cycles", "Storage cycles", help="What is drawn from a store, over its storage capacity."),
        _number("hours_congested", "Hours congested", help="How long a line runs at its limit.", unit="h"),
        _number("built", "Built", help="The new capacity of that year.", unit="MW"),
        _number("storage_built", "Storage built", help="The energy that it can hold.", unit="MWh"),
        _number("outlay", "Outlay", help="The overnight cost of what is built.", unit="{money}"),
        _number("emissions", "Emissions", help="Of its flows.", unit="t"),
        _number(
            "limit_payments",
            "Paid under limits",
            help="Permits less certificates, at the shadow prices of the limits that bind.",
            unit="{money}",
        ),
    ),
    key=("name", "type"),
)
AT_LIMIT = 1 - 1e-6


def ratio(top: Any, bottom: Any) -> np.ndarray:
    """Empty where there is next to nothing to divide by."""
    top, bottom = np.broadcast_arrays(np.asarray(top, dtype=float), np.asarray(bottom, dtype=float))
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=np.abs(bottom) > 1e-9))


def with_investments(statistics: pd.DataFrame, investments: pd.DataFrame, outlays: pd.DataFrame) -> pd.DataFrame:
    built = {
        (name, kind): sizes for name, kind, *sizes in investments[["type", "capacity", "storage_capacity"]].itertuples()
    }
    paid = {owner: outlay for owner, outlay in outlays["outlay"].items() if outlay}
    sizes = np.array([built.get(owner, (np.nan, np.nan)) for owner in statistics.index]).reshape(-1, 2)
    outlay = [paid.get(owner, np.nan) for owner in statistics.index]
    return statistics.assign(built=sizes[:, 0], storage_built=sizes[:, 1], outlay=np.array(outlay, dtype=float))


def statistics_of(owners: Sequence[Owner], **columns: Any) -> pd.DataFrame:
    """The columns that are not given do not apply."""
    names, cells = list(STATISTICS.declared)[2:], np.full((len(STATISTICS.declared) - 2, len(owners)), np.nan)
    for name, values in columns.items():
        cells[names.index(name)] = values + 0.0
    index = pd.MultiIndex.from_arrays(np.array(owners, dtype=object).reshape(-1, 2).T, names=STATISTICS.key)
    return pd.DataFrame(cells.T, index, names)
