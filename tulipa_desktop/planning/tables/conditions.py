"""Which assets and flows a column applies to."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.schema import Condition, StudyView, where

SIZED_TYPES = ("producer", "storage", "conversion")
YEAR_TABLE_OF = {"assets": "asset_years", "flows": "flow_years"}


def flow_ends(inputs: StudyView) -> tuple[np.ndarray, np.ndarray]:
    """The row of the asset that each flow leaves, and of the one that it reaches; -1 if there is no such asset."""
    return inputs.referenced("flows", "from_asset"), inputs.referenced("flows", "to_asset")


def end_types(inputs: StudyView, end: str) -> np.ndarray:
    """The type of the asset at each flow's `from_asset` or `to_asset` end; empty if there is no such asset."""
    return np.append(inputs.values("assets", "type"), "")[inputs.referenced("flows", end)]


def ever(inputs: StudyView, table: str, flag: str) -> np.ndarray:
    """Whether it is ticked in the element's own row, or for some year or vintage."""
    ticked = np.append(inputs.values(table, flag) & inputs.is_on(inputs.column(table, flag).feature), False)
    others = [YEAR_TABLE_OF[table]]
    if table == "assets" and flag == "decommissionable":
        others.append("asset_vintages")
    for other in others:
        if inputs.length(other):
            ticked[inputs.owners(other)[inputs.values(other, flag) & inputs.in_use(other)]] = True
    return ticked[:-1]


def _changes(inputs: StudyView, table: str) -> np.ndarray:
    return ever(inputs, table, "investable") | ever(inputs, table, "decommissionable")


def _has_end(inputs: StudyView, *types: str) -> np.ndarray:
    return np.isin(end_types(inputs, "from_asset"), types) | np.isin(end_types(inputs, "to_asset"), types)


def is_line(inputs: StudyView) -> np.ndarray:
    """For each flow: whether it joins two hubs or consumers."""
    ends = (np.isin(end_types(inputs, end), ("hub", "consumer")) for end in ("from_asset", "to_asset"))
    is_loop = inputs.values("flows", "from_asset") == inputs.values("flows", "to_asset")
    return np.logical_and(*ends) & ~is_loop


def _has_efficiency(inputs: StudyView, _: str) -> np.ndarray:
    return _has_end(inputs, "storage", "conversion") | (is_line(inputs) & is_physical(inputs))


SIZED = where("type", *SIZED_TYPES, called="producers, storage and conversion")
CONSUMER = where("type", "consumer", called="consumers")
MARKET = where("type", "market", called="markets")
STORE = where("type", "storage", called="storage")
CONVERTER = where("type", "conversion", called="conversion")
SEASONAL = STORE & where("is_seasonal", True, called="if seasonal")
SHORT_TERM = STORE & where("is_seasonal", False, called="if not seasonal")
INVESTABLE = Condition("if investable", lambda inputs, table: ever(inputs, table, "investable"))
CHANGING = Condition("if investable", _changes)  # or if it can be retired
TRANSPORT = where("is_transport", True, called="transport flows")
LOSSY = Condition(
    "flows into or out of storage or conversion and, under physical rules, those between two hubs or consumers",
    _has_efficiency,
)
CONVERTED = Condition("flows into or out of conversion", lambda inputs, _: _has_end(inputs, "conversion"))
