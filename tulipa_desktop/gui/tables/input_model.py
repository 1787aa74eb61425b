"""A table of the study, with a spare row at the end to type in, and a spare column if it holds series."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt

from tulipa_desktop.gui import element_edits
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tables.sheet_model import DISPLAY, TOOLTIP, Index, Look, SheetModel
from tulipa_desktop.gui.widgets.controls import tooltip
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.cells import empty, exact_text, is_empty, same_cells
from tulipa_desktop.study.column_help import empty_cell_text, options_for, shown_text, when_empty
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.entries import unit_of_rows
from tulipa_desktop.study.schema import POSITION, CellType, Column, Table
from tulipa_desktop.study.units.display import Shown
from tulipa_desktop.study.variants.describing import inherited_in_words

_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_WIDE_TABLE = 6  # columns, from which the names are frozen


class InputModel(SheetModel):
    def __init__(self, document: Document, table: Table, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.table = document, table
        self.shows_all_columns = False
        self.filter = ""
        self._has_spare_column = bool(table.series) and not table.series_of
        self._inputs, self._variant = document.inputs, document.variant
        self._seen: set[str] = set()  # once in sight, a column does not vanish under the cursor
        self._series: dict[str, Column] = {}
        self._units: dict[str, Shown] = {}  # of the columns that are not shown as they are stored

    def refresh(self) -> None:
        """Rows keep their places while they are edited and added, even if they no longer fit the sort or filter."""
        earlier, self._inputs, name = self._inputs, self.document.inputs, self.table.name
        self._variant = self.document.variant
        old, new = (inputs.cells(name)[self.table.key[-1]] for inputs in (earlier, self._inputs))
        is_same_rows = len(new) == len(old) or (len(new) > len(old) and same_cells(old, new[: len(old)]).all())
        if self.columns and is_same_rows and (self.sorting or self.filter):
            self._choose_columns()
            self._show(np.concatenate([self.order, np.arange(len(old), len(new))]))
        else:
            self.rearrange()

    def rearrange(self) -> None:
        self._inputs, self._variant = self.document.inputs, self.document.variant
        self._choose_columns()
        rows = np.arange(self._inputs.length(self.table.name))
        searched = [at for at, column in enumerate(self.columns) if column.name in self.table.declared]
        for word in self.filter.casefold().split():
            rows = rows[np.any([self.holding(word, at)[rows] for at in searched], axis=0)]
        self._show(self.sorted_rows(rows))

    def holding(self, word: str, column: int) -> np.ndarray:
        """For each row of the table, whether the cell contains this lower-case text."""
        cells = self.cells(column)
        if cells.dtype != object and word.strip("0123456789.-+e"):
            return np.zeros(len(cells), dtype=bool)
        return np.array([word in exact_text(cell).casefold() for cell in cells.tolist()], dtype=bool)

    def reveal(self, columns: list[str]) -> None:
        if hidden := (set(columns) & set(self.table.declared)) - self._seen:
            self._seen |= hidden
            self.refresh()

    def show_all_columns(self, shows_all: bool) -> None:
        self.shows_all_columns = shows_all
        self._seen.clear()
        self.refresh()

    def _is_wanted(self, column: Column) -> bool:
        inputs, name = self._inputs, self.table.name
        is_relevant = inputs.applies(name, column.name).any() or (not inputs.length(name) and not column.applies)
        return bool(is_relevant and not column.advanced) or not empty(inputs.cells(name)[column.name]).all()

    def _choose_columns(self) -> None:
        table, cells = self.table, self._inputs.cells(self.table.name)
        unseen = (each for each in table.columns if each.name not in self._seen and each.name not in POSITION)
        self._seen |= {each.name for each in unseen if self._is_wanted(each)}
        names = [each.name for each in table.columns if self.shows_all_columns or each.name in self._seen]
        # Undo may switch off the feature of the very table that is in view.
        offered = [name for name in names if self._inputs.is_offered(table.name, name)] or table.key
        shown = [self._inputs.column(table.name, name) for name in offered]
        units = {name: self.document.shown(table.name, name) for name in offered}
        self._units = {name: unit for name, unit in units.items() if unit.factor != 1}
        shown = [replace(each, unit=units[each.name].unit) if each.name in self._units else each for each in shown]
        # An element that needs a series has a column before anything is entered in it.
        names = [*table.series_among(cells), *self._inputs.series_wanted(table.name)]
        if self._has_spare_column:
            names.append(unused_name(table.noun.capitalize(), cells))
        self._series = {name: self._series.get(name) or table.column(name) for name in names}
        if table.described_in and (self._inputs.length(table.described_in) or self.shows_units):
            self._series, self.shows_units = {name: self._inputs.column(table.name, name) for name in names}, True
        self.columns, self.money = [*shown, *self._series.values()], self.document.money
        is_wide = bool(table.series) or len(shown) >= _WIDE_TABLE
        self.frozen = sum(column.name in (table.named_by or table.key) for column in shown) if is_wide else 0

    def _show(self, order: np.ndarray) -> None:
        self.order, self.dated, inputs = order, None, self._inputs
        if self.table.series and (calendar := calendar_of(inputs)):
            keys = {name: inputs.values(self.table.name, name) for name in self.table.key}
            starts = self.document.kind.step_starts(inputs, keys)
            self.dated = (calendar, starts) if starts is not None and np.isfinite(starts).any() else None
        self.reshape(len(order) + 1, len(self.columns))

    def is_spare(self, column: int) -> bool:
        return self._has_spare_column and column >= len(self.columns) - 1

    def cells(self, column: int) -> np.ndarray:
        cells = self._inputs.cells(self.table.name).get(self.columns[column].name)
        return np.full(self._inputs.length(self.table.name), np.nan) if cells is None else cells

    def _as_shown(self, name: str, cell: Any) -> Any:
        return self._units[name].of(cell) if name in self._units and isinstance(cell, float) else cell

    def copied(self, column: int, rows: np.ndarray) -> list[Any]:
        cells, name = super().copied(column, rows), self.columns[column].name
        return [self._as_shown(name, cell) for cell in cells] if name in self._units else cells

    def heading(self, column: int) -> str:
        if self.is_spare(column):
            return f"+ New {self.table.noun}"
        return self.columns[column].name if self.columns[column].name in self._series else super().heading(column)

    def row_at(self, row: int) -> int:
        """The table's row for a row on screen. The spare row is the one past the end."""
        return int(self.order[row]) if row < len(self.order) else self._inputs.length(self.table.name)

    def look(self, row: int, column: int) -> Look:
        if column >= len(self.columns):
            return Look()
        declared, inputs, table = self.columns[column], self._inputs, self.table.name
        has_options = declared.has_options
        if row >= len(self.order) or self.is_spare(column):
            return Look(has_options=has_options)
        row = int(self.order[row])
        cell, problem = self.cells(column)[row], self.document.checker.in_cell(table, row, declared.name)
        severity, is_changed = problem.severity if problem else "", self._is_changed(row, declared)
        is_idle = declared.applies is not None and not inputs.applies(table, declared.name)[row]
        is_faint = is_idle or not inputs.in_use(table)[row]
        is_inherited = self.table.overrides and is_empty(cell) and not is_idle and declared.name not in self.table.key
        if is_inherited:
            declared, cell, is_faint = *self._inherited(declared, row), True
        if declared.type is CellType.BOOLEAN and not isinstance(cell, str):
            if cell is None and not is_inherited and (cell := inputs.ticks(table, declared.name)[row]) is not None:
                is_faint = True
            ticked = bool(declared.default if cell is None else cell)
            box = None if is_idle and not ticked else ticked
            return Look("", False, box, is_faint, is_idle, False, severity, is_changed)
        if is_empty(cell):
            unit, is_faint = self._units.get(declared.name), True
            text = when_empty(declared) if is_inherited else empty_cell_text(inputs, table, declared, [row], unit)
            text = "" if is_idle else text
        else:
            cell = self._as_shown(declared.name, cell)
            text = f"{cell:.10g}" if isinstance(cell, float) else shown_text(declared, str(cell)).replace("\n", " ")
            if declared.row_unit and isinstance(cell, float):
                text = f"{text} {unit_of_rows(inputs, table, declared.name, [row])}".strip()
        return Look(text, declared.is_numeric, None, is_faint, is_idle, has_options, severity, is_changed)

    def _inherited(self, column: Column, row: int) -> tuple[Column, Any]:
        owner, at = str(self.table.belongs_to), self._inputs.owners(self.table.name)[row]
        if column.carried_over and not is_empty(cell := column.carried_over(self._inputs, self.table.name)[row]):
            return column, float(cell)
        return self._inputs.column(owner, column.name), self._inputs.given(owner, column.name)[at] if at >= 0 else None

    def _is_changed(self, row: int, column: Column) -> bool:
        return bool(self._variant and self._variant.differs(self.table.name, column.name)[row])

    def options(self, row: int, column: int) -> list[str]:
        declared, own_row = self.columns[column], self.row_at(row) if row < len(self.order) else None
        return [shown_text(declared, each) for each in options_for(self._inputs, declared, own_row)]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        is_real = index.isValid() and index.row() < len(self.order) and index.column() < len(self.columns)
        if role == Qt.ItemDataRole.EditRole:
            cell = self.cells(index.column())[self.row_at(index.row())] if is_real else ""
            column = self.columns[index.column()] if is_real else self.columns[0]
            return shown_text(column, exact_text(self._as_shown(column.name, cell)))
        if role == TOOLTIP and is_real:
            column, table, row = self.columns[index.column()], self.table.name, self.row_at(index.row())
            if problem := self.document.checker.in_cell(table, row, column.name):
                return tooltip(problem.message)
            if self._variant and self._is_changed(row, column):
                unit = self._units.get(column.name)
                return tooltip(inherited_in_words(self.document.base, self._variant, table, column, row, unit))
            if column.applies and self.look(index.row(), index.column()).is_idle:
                return tooltip(f"This has no effect here: it is for {column.applies.description}.")
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        if value == self.data(index, Qt.ItemDataRole.EditRole):
            return True
        name = self.columns[index.column()].name
        return element_edits.enter(self.document, self.table.name, [self.row_at(index.row())], name, value)
