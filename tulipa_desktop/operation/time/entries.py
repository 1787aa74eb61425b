"""What variables and rows are indexed by: some rows of a table, each at some steps."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from tulipa_desktop.operation.time.horizon import Horizon
from tulipa_desktop.operation.time.offers import OFFERS, offer_names
from tulipa_desktop.operation.time.stages import Stage
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Place, segment_of_steps


class Entries:
    """Element by element, and within each, step by step. All arrays have a value for each entry."""

    def __init__(
        self, horizon: Horizon, table: str, rows: np.ndarray | None = None, steps: np.ndarray | None = None
    ) -> None:
        self.horizon, self.table = horizon, table
        self.rows = np.arange(horizon.inputs.length(table)) if rows is None else rows
        self.steps = horizon.steps if steps is None else steps
        self.row, self.step = np.repeat(self.rows, len(self.steps)), np.tile(self.steps, len(self.rows))
        self._columns: dict[str, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self.row)

    def by_stage(self, of_rows: Callable[[Stage], np.ndarray]) -> np.ndarray:
        """Something that each row of the table has, as it stands in each entry's period."""
        return np.array(list(map(of_rows, self.horizon.stages)))[self.horizon.stage[self.step], self.row]

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in self._columns:
            self._columns[column] = self.by_stage(lambda stage: stage.inputs.values(self.table, column))
        return self._columns[column]

    def has(self, column: str) -> np.ndarray:
        return self.in_service & ~np.isnan(self[column])

    def referenced(self, column: str) -> np.ndarray:
        return self.by_stage(lambda stage: stage.inputs.referenced(self.table, column))

    def series(self, table: str) -> np.ndarray:
        """0 for an element that needs no such series."""
        inputs, rows = self.horizon.inputs, self.horizon.series_rows(table)[self.steps]
        known, values = set(inputs.series_names(table) if inputs.length(table) else ()), np.zeros(self.shape)
        for at, name in enumerate(self.names()):
            if name in known:
                values[at] = np.nan_to_num(inputs.values(table, name)[rows], posinf=0, neginf=0)
        return values.ravel()

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.steps)

    @cached_property
    def in_service(self) -> np.ndarray:
        return self.by_stage(lambda stage: stage.in_service(self.table))

    def up_to(self, most: np.ndarray | float, where: np.ndarray | bool = True) -> np.ndarray:
        """An upper bound, which is 0 out of service."""
        return np.where(self.in_service & where, most, 0.0)

    @cached_property
    def hours(self) -> np.ndarray:
        return self.horizon.hours[self.step]

    @cached_property
    def subperiod(self) -> np.ndarray:
        return self.horizon.subperiod[self.step]

    @cached_property
    def in_first_period(self) -> np.ndarray:
        return self.horizon.season[self.step] == 0

    def only(self, chosen: np.ndarray) -> Entries:
        """The elements with any chosen entry."""
        return Entries(self.horizon, self.table, self.rows[chosen.reshape(self.shape).any(axis=1)], self.steps)

    def at_ends(self) -> Entries:
        """One entry for each copy of the period, at its last subperiod."""
        return Entries(self.horizon, self.table, self.rows, self.horizon.last_steps)

    def find(self, other: Entries, step: np.ndarray | None = None) -> np.ndarray:
        """Where each of the other's entries is among these; or where its element is at `step`."""
        steps = other.step if step is None else step
        return np.searchsorted(self.rows, other.row) * len(self.steps) + np.searchsorted(self.steps, steps)

    def names(self) -> list[str]:
        inputs = self.horizon.inputs
        names = offer_names(inputs) if self.table == OFFERS else inputs.names(self.table)
        return [names[row] for row in self.rows.tolist()]

    def keys(self) -> list[Any]:
        times = list(zip(*(each.tolist() for each in self.horizon.key_columns(self.steps)), strict=True))
        return [(name, *time) for name in self.names() for time in times]

    def place(self, entry: int) -> Place:
        return Place(self.table, int(self.row[entry]), self.horizon.describe(self.step[entry]))

    def segments(self) -> np.ndarray:
        return segment_of_steps(np.bincount(self.horizon.copy))[self.step]


def sums_by(terms: Linear, groups: np.ndarray, count: int) -> Linear:
    """The sum for each of `count` groups. A term of a negative group is left out."""
    kept = np.flatnonzero(groups >= 0)
    return terms.summed(count, groups[kept], kept)
