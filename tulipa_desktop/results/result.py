"""What a solve gives: a status, and tables with declared units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from tulipa_desktop.study.calendar import Calendar
from tulipa_desktop.study.problems import Problem, counted
from tulipa_desktop.study.schema import Table

WHOLE_UNIT_PRICES = (
    "Prices are those with the whole-unit decisions held fixed, so they need not cover the cost of building or "
    "running a unit."
)
POLICY_MEANS = "Energy, prices and the costs of each technology are means over the scenario paths."
RISK_ADJUSTED_BOUND = "Risk-adjusted bound"
LATER_CYCLES = "After the cycles shown"
SCENARIO_COSTS = "scenario_costs"
TRAINING, CUTS = "training", "cuts"

Status = Literal[
    "optimal",
    "time_limit",
    "stopped",
    "converged",
    "stopped_early",
    "simulated",
    "infeasible",
    "unbounded",
    "invalid",
    "failed",
]

STATUS_LABELS: dict[Status, str] = {
    "optimal": "Optimal",
    "time_limit": "Time limit reached",
    "stopped": "Stopped and kept",
    "converged": "Converged",
    "stopped_early": "Stopped early",
    "simulated": "Run by a saved policy",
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
    # Where rows differ in what they measure: each one's unit and carrier. Headings with their own unit are exempt.
    row_units: Sequence[tuple[str, str]] = ()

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
    gap: float | None = None  # a fraction; only with whole-number decisions, or for a policy
    variables: int | None = None
    constraints: int | None = None
    problems: list[Problem] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=lambda: {"build": 0.0, "solve": 0.0})
    is_partial: bool = False  # only the first steps were solved
    fingerprint: str = field(default="", repr=False)  # of the inputs that were solved
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    declarations: tuple[Table, ...] = field(default=(), repr=False)
    calendar: Calendar | None = field(default=None, repr=False)
    _known: dict[str, Any] = field(default_factory=dict, repr=False, init=False)  # worked out from the tables

    @property
    def scenario_objectives(self) -> dict[int, float] | None:
        """The cost of each scenario, by its number, if the study has scenarios and a solution."""
        if SCENARIO_COSTS not in self.tables:
            return None
        return {int(number): float(cost) for number, cost in self.tables[SCENARIO_COSTS]["cost"].items()}

    @property
    def has_policy(self) -> bool:
        return self.status in ("converged", "stopped_early", "simulated")

    @property
    def is_settled(self) -> bool:
        """Whether it is as near to the optimum as the settings ask."""
        return self.status in ("optimal", "converged")

    @property
    def bound(self) -> float | None:
        """Of a policy: no other has a lower cost."""
        return float(self.tables[TRAINING]["bound"].iloc[-1]) if self.has_policy and TRAINING in self.tables else None

    @property
    def iterations(self) -> int | None:
        """For how many a policy was trained."""
        return int(self.tables[TRAINING].index[-1]) if self.has_policy and TRAINING in self.tables else None

    def can_train_on(self, fingerprint: str) -> bool:
        """Whether it holds a policy that was trained on the inputs with this fingerprint."""
        return self.status in ("converged", "stopped_early") and self.fingerprint == fingerprint and not self.is_partial

    def _facet_levels(self, table: str) -> list[str]:
        declared = next(each for each in self.declarations if each.name == table)
        return [name for name in self.tables[table].index.names if declared.column(name).is_facet]

    @cached_property
    def facets(self) -> dict[str, list[str]]:
        """The years and scenarios that its tables are given for, if any."""
        index = self.tables["time"].index if self.tables else None
        names = self._facet_levels("time") if index is not None else []
        return {name: [str(each) for each in index.unique(name)] for name in names if index is not None}

    def settled(self, wanted: Mapping[str, str]) -> dict[str, str]:
        """The first year or scenario stands in for one that it does not have."""
        return {name: wanted[name] if wanted.get(name) in own else own[0] for name, own in self.facets.items()}

    def part(self, wanted: Mapping[str, str]) -> Result:
        """The same result with the tables of one year and scenario."""
        chosen, tables = self.settled(wanted), dict(self.tables)
        for name, frame in self.tables.items() if chosen else ():
            if levels := self._facet_levels(name):
                is_chosen = np.all([frame.index.get_level_values(n).astype(str) == chosen[n] for n in levels], axis=0)
                tables[name] = frame[is_chosen].droplevel(levels)
        return replace(self, tables=tables) if chosen else self

    def unit_of(self, table: str) -> str:
        """Of the series in that table."""
        return next(each.series.unit_in(self.money) for each in self.declarations if each.name == table and each.series)

    @property
    def filled_tables(self) -> list[Table]:
        """Without those about a sort of element that the study does not have."""
        return [
            each
            for each in self.declarations
            if each.name in self.tables
            and self.tables[each.name].shape[1]
            and (len(self.tables[each.name]) or not each.is_rare)
        ]


def has_whole_units(result: Result) -> bool:
    return result.gap is not None and not result.has_policy


def price_label(result: Result, name: str) -> str:
    return f"{name}{', whole units fixed' * has_whole_units(result)} ({result.money}/MWh)"


def training_text(result: Result) -> str:
    """The gap of a policy that has a bound, with its interval and its iterations."""
    last = result.tables[TRAINING].iloc[-1]
    gap, low, high = (last[name] / max(1.0, abs(last["bound"])) for name in ("gap", "gap_low", "gap_high"))
    iterations = counted(result.iterations or 0, "iteration")
    return f"{gap:.2%} (95% interval {low:.2%} to {high:.2%}) after {iterations}"
