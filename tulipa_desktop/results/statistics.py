"""The statistics and key figures that every kind of study reports alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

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
    ),
    key=("name", "type"),
)
KEY_FIGURES = Table(
    "key_figures",
    "Key figures",
    "figure",
    "The study in a few numbers, averaged over any scenarios.",
    (
        _text("item", "Item", help="The figure."),
        _number("value", "Value", help="Its size."),
        _text("unit", "Unit", help="Its unit."),
    ),
    key=("item",),
)
AT_LIMIT = 1 - 1e-6


def ratio(top: Any, bottom: Any) -> np.ndarray:
    """Empty where there is next to nothing to divide by."""
    top, bottom = np.broadcast_arrays(np.asarray(top, dtype=float), np.asarray(bottom, dtype=float))
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=np.abs(bottom) > 1e-9))


def statistics_of(names: Sequence[str], types: Any, **columns: Any) -> pd.DataFrame:
    """The columns that are not given do not apply."""
    keys = [np.array(names, dtype=object), np.broadcast_to(np.asarray(types, dtype=object), len(names))]
    cells = {name: columns.get(name, np.nan) + np.zeros(len(names)) for name in list(STATISTICS.declared)[2:]}
    return pd.DataFrame(cells, pd.MultiIndex.from_arrays(keys, names=STATISTICS.key))


def key_figures(figures: Mapping[str, tuple[float, str]]) -> pd.DataFrame:
    """Those that have no value are left out."""
    known = {item: figure for item, figure in figures.items() if np.isfinite(figure[0])}
    values, units = np.array([value for value, _ in known.values()], dtype=float), [unit for _, unit in known.values()]
    index = pd.Index(list(known), name="item", dtype=object)
    return pd.DataFrame({"value": values, "unit": pd.Series(units, index, dtype=object)}, index)
