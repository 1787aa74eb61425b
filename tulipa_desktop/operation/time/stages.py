"""The study as it stands from each period at which `period_changes` alters it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.operation.tables.time import IN_SERVICE, changeable_columns, extent
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import parse_cell, simplified
from tulipa_desktop.study.schema import Cell, Column

CHANGES = "period_changes"


@dataclass(frozen=True)
class Change:
    """`row` is its row in the table of changes, and `element` the row that it changes, or -1."""

    row: int
    period: float
    table: str
    element: int
    column: Column | None
    value: Cell


@dataclass(frozen=True)
class Stage:
    first_period: int
    inputs: Inputs
    withdrawn: frozenset[tuple[str, int]] = frozenset()
    changes: tuple[Change, ...] = ()  # those that take effect here

    def in_service(self, table: str) -> np.ndarray:
        serving = self.inputs.in_use(table).copy()
        serving[[row for name, row in self.withdrawn if name == table]] = False
        return serving


def changes_in(inputs: Inputs) -> list[Change]:
    changes, rows_of = [], dict[str, dict[str, int]]()
    cells = inputs.keys(CHANGES, ("from_period", "table", "name", "column", "value"))
    for row, (period, table, name, heading, text) in enumerate(cells):
        columns = changeable_columns(table)
        if table not in rows_of:
            rows_of[table] = {each: at for at, each in enumerate(inputs.names(table))} if columns else {}
        column = next((c for c in columns.values() if simplified(heading) in map(simplified, (c.name, c.label))), None)
        value = parse_cell(column, text) if column else None
        changes.append(Change(row, period, table, rows_of[table].get(name, -1), column, value))
    return changes


def stages_of(inputs: Inputs) -> list[Stage]:
    """For a study whose changes have passed their checks. The first stage starts at period 1."""
    by_period: dict[float, list[Change]] = {1: []}
    for change in changes_in(inputs):
        by_period.setdefault(change.period, []).append(change)
    stages, withdrawn, periods = [], set[tuple[str, int]](), extent(inputs)[0]
    for period in sorted(each for each in by_period if each <= periods):
        draft = Draft(inputs)
        for change in by_period[period]:
            assert change.column
            if change.column is not IN_SERVICE:
                draft.put(change.table, change.column.name, [change.element], [change.value])
            else:
                (withdrawn.discard if change.value else withdrawn.add)((change.table, change.element))
        inputs = draft.inputs
        stages.append(Stage(int(period), inputs, frozenset(withdrawn), tuple(by_period[period])))
    return stages
