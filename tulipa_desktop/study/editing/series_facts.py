"""What is remembered of series: their units, and the peaks by which they were made shares."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft, Rows
from tulipa_desktop.study.inputs import Inputs


def remember(draft: Draft, table: str, facts: Mapping[str, Mapping[str, Any]]) -> None:
    """By series, in place of what was known. Whoever had taken the old peak gets the new one."""
    if not (about := draft.schema[table].described_in):
        return
    before = draft.inputs
    forget(draft, table, facts)
    columns = {name: [each.get(name) for each in facts.values()] for name in draft.schema[about].declared}
    draft.append(about, len(facts), columns | {draft.schema[about].key[0]: list(facts)})
    for user in draft.schema.tables:
        for column in (each for each in user.columns if each.peak_fills and each.refers_to == table):
            rows = np.flatnonzero(np.isin(before.values(user.name, column.name), list(facts)))
            take_peaks(draft, before, user.name, column.name, rows)


def forget(draft: Draft, table: str, names: Collection[str]) -> None:
    if about := draft.schema[table].described_in:
        known = draft.cells(about)[draft.schema[about].key[0]]
        draft.keep(about, [row for row, name in enumerate(known) if name not in names])


def follow_rename(draft: Draft, table: str, old: str, new: str) -> None:
    declared = draft.schema[table]
    if declared.described_in:
        forget(draft, table, [new])
        key = draft.schema[declared.described_in].key[0]
        rows = np.flatnonzero(draft.cells(declared.described_in)[key] == old)
        draft.fill(declared.described_in, key, rows, new)
    if (whole := declared.kept_whole_in) and old in draft.cells(whole):
        draft.replace(whole, {new if n == old else n: cells for n, cells in draft.cells(whole).items() if n != new})


def follow_deletion(draft: Draft, table: str, names: Collection[str]) -> None:
    forget(draft, table, names)
    if whole := draft.schema[table].kept_whole_in:
        draft.drop_series(whole, names)


def take_peaks(draft: Draft, before: Inputs, table: str, name: str, rows: Rows) -> None:
    """These rows name other series than they did `before`. A peak that the analyst has typed stays."""
    column, now = draft.schema[table].column(name), draft.inputs
    target, cells = now.schema[table].column(column.peak_fills), now.cells(table)[column.peak_fills]
    is_free = empty(cells) & now.applies(table, target.name)
    is_free &= empty(now.given(table, target.instead_of)) if target.instead_of else True

    def peak(inputs: Inputs, row: int) -> Any:
        series = inputs.cells(table)[name][row] if row < inputs.length(table) else ""
        facts = inputs.facts_of(str(column.refers_to), series)
        return facts.get("peak") if facts.get("unit", target.unit) == target.unit else None

    for row in map(int, rows):
        if (new := peak(now, row)) is not None and (is_free[row] or cells[row] == peak(before, row)):
            draft.put(table, target.name, [row], [new])
