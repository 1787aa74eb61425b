"""The items that a cost is booked under, and the book in which a solve enters them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from tulipa_desktop.results.declarations import ELEMENT_COSTS, UNSERVED, WHOLE_STUDY, Owner


class CostKind(StrEnum):
    INVESTMENT = "investment"
    FIXED = "fixed"
    RUNNING = "running"
    PURCHASES = "purchases"
    SALES = "sales"
    PEAK_CHARGE = "peak_charge"
    UNSERVED = "unserved"
    PENALTY = "penalty"
    RISK = "risk"


# They steer the model, and nobody pays them.
NO_CASH = (CostKind.UNSERVED, CostKind.PENALTY, CostKind.RISK)


@dataclass(frozen=True)
class CostItem:
    """Code reads its kind, and people its label."""

    label: str
    kind: CostKind = CostKind.RUNNING


LOST_LOAD = CostItem(UNSERVED, CostKind.UNSERVED)
_BY_SCRIPT = CostItem("Added by script", CostKind.PENALTY)


class CostBook:
    """The costs of one year and scenario."""

    def __init__(self) -> None:
        self._entries: dict[tuple[Owner, CostItem], np.ndarray] = defaultdict(lambda: np.zeros(2))

    def add(self, owners: Sequence[Owner], item: CostItem, costs: np.ndarray, present_values: np.ndarray) -> None:
        """Each owner's cost before discounting, and what that adds to the total cost."""
        for row in np.flatnonzero((costs != 0) | (present_values != 0)).tolist():
            self._entries[owners[row], item] += costs[row], present_values[row]

    def add_script_costs(self, objective: float, books: Sequence[CostBook]) -> None:
        """What a script has added to the objective, beyond these books."""
        booked = np.array([entry[1] for book in books for entry in book._entries.values()])
        if abs(added := objective - booked.sum()) > 1e-9 * (1 + np.abs(booked).sum()):
            self.add([WHOLE_STUDY], _BY_SCRIPT, np.zeros(1), np.array([added]))

    def table(self) -> pd.DataFrame:
        keys = np.array([(*owner, item.label) for owner, item in self._entries], dtype=object).reshape(-1, 3)
        index = pd.MultiIndex.from_arrays(keys.T, names=ELEMENT_COSTS.key)
        costs, present_values = np.array(list(self._entries.values())).reshape(-1, 2).T
        kinds = pd.Series([item.kind.value for _, item in self._entries], index, dtype=object)
        return pd.DataFrame({"kind": kinds, "cost": costs, "present_value": present_values}, index)


def by_item(entries: pd.DataFrame, column: str, items: Sequence[CostItem] = ()) -> pd.DataFrame:
    """The sums of a column of the ledger. `items` come first, even if they are 0."""
    sums = dict.fromkeys((item.label for item in items), 0.0)
    for label, amount in zip(entries.index.get_level_values("item"), entries[column].tolist(), strict=True):
        sums[label] = sums.get(label, 0.0) + amount
    return pd.DataFrame({"cost": list(sums.values())}, pd.Index(list(sums), name="item", dtype=object), dtype=float)
