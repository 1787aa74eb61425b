"""What a solve gives: a status, and tables with declared units."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from tulipa_desktop.study.calendar import Calendar
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.problems import Problem, counted, listed
from tulipa_desktop.study.schema import Table

WHOLE_UNIT_PRICES = (
    "Prices are those with the whole-unit decisions held fixed, so they need not cover the cost of building or "
    "running a unit."
)
EXPECTED = "Expected"  # the scenario that stands for the mean of all
SCENARIO_COSTS = "scenario_costs"
TRAINING, CUTS = "training", "cuts"

_YEAR, _LONGEST_YEAR = 8760, 53 * 168
T = TypeVar("T")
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

    id: str
    title: str
    columns: Sequence[tuple[str, np.ndarray]]
    keys: int = 1
    help: str = ""
    # Where rows differ in what they measure: each one's own. Columns with a unit of their own are exempt.
    row_units: Sequence[Measure] = ()

    @classmethod
    def of_rows(cls, id: str, title: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> Listing:
        columns = (np.array([row[at] for row in rows], dtype=object) for at in range(len(headings)))
        return cls(id, title, list(zip(headings, columns, strict=True)))

    def __len__(self) -> int:
        return len(self.columns[0][1])

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*(cells.tolist() for _, cells in self.columns), strict=True))


@dataclass(frozen=True)
class Basis:
    """What a result's figures cover, and how exact its cost is."""

    hours: float = 0.0  # that the time series of one year and scenario stand for
    stands_for: Mapping[str, float] = field(default_factory=dict)  # how many years, by milestone year
    is_endless: bool = False  # its cost includes all the cycles after those shown
    is_tree: bool = False  # its totals are of more paths than its time series show
    is_risk_averse: bool = False
    margin: float = 0.0  # by how much its cost may differ from the optimum

    @property
    def span(self) -> str:
        """Such as '5 years', where totals could be mistaken for those of one year."""
        years = sum(self.stands_for.values()) or round(self.hours / _YEAR, 1)
        if years > 1 and (self.stands_for or self.hours > _LONGEST_YEAR):
            return f"{years:g} years"
        return f"{self.hours:,.0f} hours" if self.is_endless else ""

    @property
    def is_yearly(self) -> bool:
        """Whether its time series stand for one year."""
        return abs(self.hours / _YEAR - 1) <= 0.02

    @property
    def of_total_cost(self) -> str:
        """The words that follow the total cost."""
        if self.is_endless:
            return ""
        return f" in {self.span}" if self.span else " per year" if self.is_yearly else ""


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
    basis: Basis = field(default_factory=Basis, repr=False)
    _known: dict[object, Any] = field(default_factory=dict, repr=False, init=False)  # worked out from the tables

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
        part = self
        for level, option in self.settled(wanted).items():
            part = part.remembered((level, option), partial(part._with_only, level, option))
        return part

    def _with_only(self, level: str, option: str) -> Result:
        tables = dict(self.tables)
        for name, frame in self.tables.items():
            if level in self._facet_levels(name):
                at = frame.index.names.index(level)
                codes = np.flatnonzero(frame.index.levels[at].astype(str) == option)
                rows = np.flatnonzero(np.isin(frame.index.codes[at], codes))
                is_one_piece = len(rows) and rows[-1] - rows[0] < len(rows)  # a slice shares its memory
                tables[name] = frame.iloc[slice(rows[0], rows[-1] + 1) if is_one_piece else rows].droplevel(level)
        return replace(self, tables=tables)

    def remembered(self, key: object, work_out: Callable[[], T]) -> T:
        """Something that follows from the tables, worked out once."""
        if key not in self._known:
            self._known[key] = work_out()
        known: T = self._known[key]
        return known

    def amend(self, tables: Mapping[str, pd.DataFrame], replacing: Collection[str] = ()) -> None:
        """Adds the tables of a procedure, in place of its earlier ones."""
        self.tables = {name: frame for name, frame in self.tables.items() if name not in replacing} | dict(tables)
        self._known = {}

    def unit_of(self, table: str) -> str:
        """Of the series in that table."""
        return next(each.series.unit_in(self.money) for each in self.declarations if each.name == table and each.series)

    @property
    def filled_tables(self) -> list[Table]:
        """Without those about a sort of element that the study does not have."""
        frames = ((table, self.tables[table.name]) for table in self.declarations if table.name in self.tables)
        return [table for table, frame in frames if frame.shape[1] and (len(frame) or not table.is_rare)]


def caveat(is_outdated: bool, is_partial: bool) -> str:
    said = [words for words, holds in (("out of date", is_outdated), ("partial", is_partial)) if holds]
    return f"These results are {listed(said)}" if said else ""


def has_whole_units(result: Result) -> bool:
    return result.gap is not None and not result.has_policy


def price_label(result: Result, name: str, carrier: str = "") -> Measure:
    return Measure(f"{name}, whole units fixed" if has_whole_units(result) else name, f"{result.money}/MWh", carrier)


def training_text(result: Result) -> str:
    """The gap of a policy that has a bound, with its interval and its iterations."""
    last = result.tables[TRAINING].iloc[-1]
    gap, low, high = (last[name] / max(1.0, abs(last["bound"])) for name in ("gap", "gap_low", "gap_high"))
    iterations = counted(result.iterations or 0, "iteration")
    return f"{gap:.2%} (95% interval {low:.2%} to {high:.2%}) after {iterations}"
