"""What a spreadsheet view needs of its model, whether it shows inputs or results."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from tulipa_desktop.gui.widgets.controls import tooltip
from tulipa_desktop.study.calendar import Calendar
from tulipa_desktop.study.cells import empty, exact_text
from tulipa_desktop.study.column_help import full_help
from tulipa_desktop.study.measure import unit_of
from tulipa_desktop.study.schema import Column

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
DISPLAY, TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole


class Look(NamedTuple):
    text: str = ""
    is_number: bool = False
    ticked: bool | None = None  # None for a cell without a check box
    is_faint: bool = False  # a default, or a row that is not in use
    is_idle: bool = False  # it does not apply to this row
    has_options: bool = False
    severity: str = ""
    is_changed: bool = False  # by the variant in view


class SheetModel(QAbstractTableModel):
    """`order` gives the table's row for each row on screen, after sorting and filtering."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.columns: list[Column] = []
        self.order = np.empty(0, dtype=np.int64)
        self.frozen, self.shows_units = 0, False
        self.money, self.number_width = "", 12  # in digits
        self.sorting: tuple[str, bool] | None = None  # a column, and whether it descends
        self.dated: tuple[Calendar, np.ndarray] | None = None  # with the hours from its start to each row
        self._shape = (0, 0)

    def look(self, row: int, column: int) -> Look:
        raise NotImplementedError

    def cells(self, column: int) -> np.ndarray:
        raise NotImplementedError

    def copied(self, column: int, rows: np.ndarray) -> list[Any]:
        """With every digit, in the unit of `heading`."""
        return list(self.cells(column)[rows].tolist())

    def rearrange(self) -> None:
        raise NotImplementedError

    def options(self, row: int, column: int) -> list[str]:
        return []

    def widest_numbers(self, column: int) -> list[str]:
        """What a column of numbers needs room for."""
        return ["0" * self.number_width + (" MWh" if self.columns[column].row_unit else "")]

    def is_spare(self, column: int) -> bool:
        return False

    def heading(self, column: int) -> str:
        return self.columns[column].heading(self.money)

    def shown_heading(self, column: int) -> str:
        return self.heading(column)

    def drawn_heading(self, column: int) -> str:
        own = self.columns[column].heading(self.money)  # that of a series of shares leaves the unit out
        return self.shown_heading(column) if unit_of(own) == "p.u." or not self.shows_units else own

    def _row_name(self, row: int) -> str:
        date = self.dated[0].text(self.dated[1][row]) if self.dated and row < len(self.dated[1]) else ""
        return date or str(row + 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role in (DISPLAY, Qt.ItemDataRole.AccessibleTextRole) and index.isValid():
            look = self.look(index.row(), index.column())
            return look.text if look.ticked is None else exact_text(look.ticked)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY and role != TOOLTIP:
            return None
        if orientation == Qt.Orientation.Vertical:
            name = self._row_name(self.order[section]) if section < len(self.order) else "+"
            return name if role == DISPLAY else None
        if section >= len(self.columns):
            return None
        if role == TOOLTIP:
            return tooltip(full_help(self.columns[section], self.money))
        arrow = "▲▼"[self.sorting[1]] if self.sorting and self.sorting[0] == self.columns[section].name else ""
        return f"{self.drawn_heading(section)} {arrow}".strip()

    def sort_by(self, column: int) -> None:
        """Up, then down, then as entered."""
        name = self.columns[column].name
        self.sorting = {(name, False): (name, True), (name, True): None}.get(self.sorting or ("", False), (name, False))
        self.rearrange()

    def sorted_rows(self, rows: np.ndarray) -> np.ndarray:
        names = [column.name for column in self.columns]
        if not self.sorting or self.sorting[0] not in names:
            return rows
        cells, descends = self.cells(names.index(self.sorting[0]))[rows], self.sorting[1]
        blank = empty(cells)
        keys = [(1, cell.casefold()) if isinstance(cell, str) else (0, cell) for cell in cells[~blank].tolist()]
        ranked = sorted(range(len(keys)), key=keys.__getitem__, reverse=descends)
        return np.concatenate([rows[~blank][ranked], rows[blank]])

    def reshape(self, rows: int, columns: int) -> None:
        """Never a reset, which would lose the cursor and close the editor in mid-keystroke."""
        steps = (
            (rows, self.beginInsertRows, self.endInsertRows, self.beginRemoveRows, self.endRemoveRows),
            (columns, self.beginInsertColumns, self.endInsertColumns, self.beginRemoveColumns, self.endRemoveColumns),
        )
        for axis, (new, begin_insert, end_insert, begin_remove, end_remove) in enumerate(steps):
            if (old := self._shape[axis]) != new:
                (begin_insert if new > old else begin_remove)(ROOT, min(old, new), max(old, new) - 1)
                self._shape = (self._shape[0], new) if axis else (new, self._shape[1])
                (end_insert if new > old else end_remove)()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
