"""A table of results, to read and copy."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject

from tulipa_desktop.gui.tables.sheet_model import Look, SheetModel
from tulipa_desktop.study.cells import exact_text, rounded_text
from tulipa_desktop.study.results import Result
from tulipa_desktop.study.schema import Table


class ResultModel(SheetModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._cells: list[np.ndarray] = []

    def show(self, result: Result, table: Table) -> None:
        frame = result.tables[table.name]
        self.money, self.sorting, self.frozen = result.money, None, len(table.key)
        columns = [frame.index.get_level_values(key).to_numpy() for key in table.key]
        columns += [cells.to_numpy() for _, cells in frame.items()]
        self._cells = [cells.astype(float) if cells.dtype.kind in "iu" else cells for cells in columns]
        self.columns = [table.column(name) for name in (*table.key, *frame.columns)]
        self.rearrange()

    def rearrange(self) -> None:
        self.order = self.sorted_rows(np.arange(len(self._cells[0])))
        self.reshape(len(self.order), len(self.columns))

    def cells(self, column: int) -> np.ndarray:
        return self._cells[column]

    def look(self, row: int, column: int) -> Look:
        if row >= len(self.order) or column >= len(self.columns):
            return Look()
        cell = self._cells[column][self.order[row]]
        return Look(rounded_text(cell), True) if isinstance(cell, float) else Look(exact_text(cell))
