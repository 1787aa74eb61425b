"""Turns an ordinary edit, made while a variant is in view, into that variant's changes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from tulipa_desktop.study.cells import exact_text, same_cells, unreadable
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.variants.following import follow_in_variants
from tulipa_desktop.study.variants.resolving import Marks, Variant, cells_at, matching_rows, resolve
from tulipa_desktop.study.variants.tables import (
    ADD,
    CHANGES,
    REMOVE,
    RUN_SEPARATOR,
    SCALE,
    SCALE_COLUMN,
    SET,
    Change,
    RowKey,
    all_changes,
    columns_of,
    row_keys,
    row_text,
)

_SHORTEST_RUN, _LONGEST_RUN = 4, 1000  # values in one change; more might not fit an Excel cell


def record(base: Inputs, variant: Variant, edit: Draft) -> Inputs:
    """The base study after an `edit` of `variant.inputs`. Names, notes and positions are shared by all variants."""
    after, draft = edit.inputs, Draft(base)
    if after is variant.inputs and not edit.scalings:
        return base
    for table, old, new in edit.renames:
        _rename(draft, table, old, new)
    tables = [each for each in after.schema.tables if after.stored(each.name) is not variant.inputs.stored(each.name)]
    tables = list(dict.fromkeys([*tables, *(after.schema[each.table] for each in edit.scalings)]))
    before = resolve(draft.inputs, variant.name) if edit.renames else variant
    changes = all_changes(draft.inputs)
    is_kept, added = np.ones(len(changes), dtype=bool), list[Change]()
    for declared in (each for each in tables if not each.is_what_if):
        recorder = _Recorder(declared, before, edit)
        recorder.share_remarks(draft)
        added += recorder.changes()
        for at, change in enumerate(changes):
            if (change.variant, change.table) == (variant.name, declared.name) and at not in before.faults:
                is_kept[at] = not recorder.replaces(change)
    # Those that stay keep their places, so that an edit that changes nothing leaves the study as it is.
    wanted, known = set(added), set(changes)
    kept = [each for each, stays in zip(changes, is_kept, strict=True) if stays or each in wanted]
    draft.replace(CHANGES.name, columns_of([*kept, *(each for each in added if each not in known)]))
    return draft.inputs


def _rename(draft: Draft, table: str, old: str, new: str) -> None:
    declared = draft.schema[table]
    if declared.series and old in draft.cells(table):
        series_edits.rename_series(draft, table, old, new)
    elif old in (names := draft.inputs.names(table)):
        edits.set_cells(draft, table, [names.index(old)], {declared.key[0]: [new]})
    else:
        follow_in_variants(draft, table, {(old,): (new,)})


class _Recorder:
    """Arrays are by row of the edited table."""

    def __init__(self, table: Table, before: Variant, edit: Draft) -> None:
        self._table, self._before, self._after = table, before, edit.inputs
        self._scalings = [each for each in edit.scalings if each.table == table.name]
        self._cells = self._after.cells(table.name)
        self._was = matching_rows(self._after, before.inputs, table.name)
        self._source = matching_rows(self._after, before.inherited, table.name)
        self._is_in_base = np.zeros(len(self._was), dtype=bool)
        has_same_rows = np.array_equal(self._was, np.arange(before.inputs.length(table.name)))
        scaled = {each.column for each in self._scalings}
        self._untouched = {
            name for name in self._cells if has_same_rows and name not in scaled and not self._touched(name).any()
        }

    @cached_property
    def _keys(self) -> list[RowKey]:
        return row_keys(self._table, self._cells)

    def _touched(self, column: str) -> np.ndarray:
        return ~same_cells(self._cells[column], cells_at(self._before.inputs, self._table.name, column, self._was))

    def _change(self, action: str, key: RowKey | None = None, column: str = "", value: str = "") -> Change:
        return Change(self._before.name, action, self._table.name, row_text(key) if key else "", column, value)

    def replaces(self, change: Change) -> bool:
        return change.change in (ADD, REMOVE) or change.column not in self._untouched

    def share_remarks(self, base: Draft) -> None:
        name = self._table.name
        in_base = matching_rows(self._after, base.inputs, name)
        self._is_in_base = in_base >= 0
        for column in (each.name for each in self._table.columns if each.is_remark):
            rows = self._is_in_base & self._touched(column) & (self._was >= 0)
            base.put(name, column, in_base[rows], self._cells[column][rows])

    def changes(self) -> Iterator[Change]:
        table, inherited = self._table, self._before.inherited.cells(self._table.name)
        gone = np.setdiff1d(np.arange(self._before.inherited.length(table.name)), self._source)
        inherited_keys = row_keys(table, inherited) if len(gone) else []
        yield from (self._change(REMOVE, inherited_keys[row]) for row in gone)
        yield from (self._change(ADD, self._keys[row]) for row in np.flatnonzero(self._source < 0))
        yield from (self._change(REMOVE, column=name) for name in inherited if name not in self._cells)
        yield from (self._change(ADD, column=name) for name in self._cells if name not in inherited)
        for name in (each for each in self._cells if each not in table.key and each not in self._untouched):
            marks = self._marks(table.column(name))
            if marks.column_factor != 1:
                yield self._change(SCALE_COLUMN, None, name, exact_text(marks.column_factor))
            for row in np.flatnonzero((marks.factors != marks.column_factor) & ~marks.is_set):
                yield self._change(SCALE, self._keys[row], name, exact_text(marks.factors[row]))
            if marks.is_set.any():
                yield from self._set_cells(table.column(name), marks.is_set)

    def _marks(self, column: Column) -> Marks:
        name, count = self._table.name, len(self._was)
        marks, touched = Marks(np.zeros(count, dtype=bool), np.ones(count)), self._touched(column.name)
        if old := self._before.marks.get((name, column.name)):
            factors = np.append(old.factors, old.column_factor)
            marks = Marks(np.append(old.is_set, False)[self._was], factors[self._was], old.column_factor)
        touched |= self._was < 0
        for scaling in (each for each in self._scalings if each.column == column.name):
            marks.factors[scaling.rows] *= scaling.factor
            marks.column_factor *= scaling.factor if len(scaling.rows) == count > 1 else 1
            touched[scaling.rows] = False
        inherited = cells_at(self._before.inherited, name, column.name, self._source)
        differs = ~same_cells(self._cells[column.name], inherited)
        marks.is_set[touched], marks.factors[touched & (self._source >= 0)] = differs[touched], 1
        if column.is_remark:
            marks.is_set &= ~self._is_in_base
        if not ((marks.factors == marks.column_factor) & ~marks.is_set).any():
            marks.column_factor = 1
        return marks

    def _set_cells(self, column: Column, is_set: np.ndarray) -> Iterator[Change]:
        cells, is_single = self._cells[column.name], is_set.copy()
        if column.name not in self._table.declared:
            order = self._after.in_time_order(self._table.name)
            is_plain = (is_set & ~unreadable(column, cells))[order]
            for first, end in np.flatnonzero(np.diff(is_plain, prepend=False, append=False)).reshape(-1, 2).tolist():
                for rows in (order[at : min(end, at + _LONGEST_RUN)] for at in range(first, end, _LONGEST_RUN)):
                    if len(rows) >= _SHORTEST_RUN:
                        is_single[rows] = False
                        text = RUN_SEPARATOR.join(map(exact_text, cells[rows].tolist()))
                        yield self._change(SET, self._keys[rows[0]], column.name, text)
        for row in np.flatnonzero(is_single):
            quote = "'" if isinstance(cells[row], str) and column.type is not CellType.TEXT else ""
            yield self._change(SET, self._keys[row], column.name, quote + exact_text(cells[row]))
