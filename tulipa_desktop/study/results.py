"""What a solve gives: a status, and tables with declared units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.schema import Table

SCENARIO_COSTS = "scenario_costs"

Status = Literal["optimal", "time_limit", "infeasible", "unbounded", "invalid", "failed"]

STATUS_LABELS: dict[Status, str] = {
    "optimal": "Optimal",
    "time_limit": "Time limit reached",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "invalid": "The study has errors",
    "failed": "The solver failed",
}


@dataclass(frozen=True)
class Listing:
    """A table to read or export. Its headings carry the units, and its first `keys` columns name the rows."""

    title: str
    columns: Sequence[tuple[str, np.ndarray]]
    keys: int = 1
    help: str = ""

    @classmethod
    def of_rows(cls, title: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> Listing:
        return cls(title, [(h, np.array([row[at] for row in rows], dtype=object)) for at, h in enumerate(headings)])

    def __len__(self) -> int:
        return len(self.columns[0][1])

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*(cells.tolist() for _, cells in self.columns), strict=True))


@dataclass(eq=False)
class Result:
    """The outcome of one solve. Without a solution, `objective` is None and `tables` is empty.

    Each frame in `tables` is indexed by the key of its entry in `declarations`, which also gives the units.
    """

    status: Status
    money: str
    objective: float | None = None
    gap: float | None = None  # only with whole-number decisions
    variables: int | None = None
    constraints: int | None = None
    problems: list[Problem] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=lambda: {"build": 0.0, "solve": 0.0})
    is_partial: bool = False  # only the first steps were solved
    fingerprint: str = field(default="", repr=False)  # of the inputs that were solved
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    declarations: tuple[Table, ...] = field(default=(), repr=False)

    @property
    def scenario_objectives(self) -> dict[int, float] | None:
        """The cost of each scenario, by its number, if the study has scenarios and a solution."""
        if SCENARIO_COSTS not in self.tables:
            return None
        return {int(number): float(cost) for number, cost in self.tables[SCENARIO_COSTS]["cost"].items()}

    def unit_of(self, table: str) -> str:
        """Of the series in that table."""
        return next(each.series.unit_in(self.money) for each in self.declarations if each.name == table and each.series)

    @property
    def filled_tables(self) -> list[Table]:
        """Without those about a sort of element that the study does not have."""
        return [each for each in self.declarations if each.name in self.tables and self.tables[each.name].shape[1]]
