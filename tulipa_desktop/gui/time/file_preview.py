"""The first rows of a download, with a drop-down above each column that says what it is."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from tulipa_desktop.files.series.layout import Layout
from tulipa_desktop.files.series.roles import Role
from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import Chooser
from tulipa_desktop.study.cells import exact_text

_ROWS, _COLUMNS = 60, 400


class FilePreview(QTableWidget):
    role_chosen = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self.choosers: list[Chooser] = []
        self.setAccessibleName("The file")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def show_file(self, layout: Layout | None, roles: list[Role]) -> None:
        self.setRowCount(0)
        self.setColumnCount(min(len(roles), _COLUMNS))
        self.choosers = []
        if layout is None:
            return
        self.setRowCount(min(len(layout.lines), _ROWS) + 1)
        self.setVerticalHeaderLabels(["Is", *map(str, layout.lines[:_ROWS])])
        self.setRowHeight(0, self.fontMetrics().height() + 12)
        for at, role in enumerate(roles[:_COLUMNS]):
            heading = QTableWidgetItem(layout.headings[at] or column_letters(at))
            heading.setToolTip(heading.text())
            self.setHorizontalHeaderItem(at, heading)
            self.choosers.append(chooser := Chooser(Role, f"What {layout.called(at)} is"))
            chooser.setCurrentText(role)
            chooser.activated.connect(lambda chosen, at=at: self._choose(at, list(Role)[chosen]))
            self.setCellWidget(0, at, chooser)
            texts = [exact_text(cell) for cell in layout.columns[at][:_ROWS]]
            for row, text in enumerate(texts, start=1):
                self.setItem(row, at, QTableWidgetItem(text))
            widest = max(map(self.fontMetrics().horizontalAdvance, [*texts[:5], heading.text()[:24], f"{role}      "]))
            self.setColumnWidth(at, min(320, max(110, widest + 24)))
            self._shade(at, role)

    def _choose(self, at: int, role: Role) -> None:
        self._shade(at, role)
        self.role_chosen.emit(at, role)

    def _shade(self, at: int, role: Role) -> None:
        for item in filter(None, (self.item(row, at) for row in range(1, self.rowCount()))):
            item.setData(Qt.ItemDataRole.ForegroundRole, theme.MUTED if role is Role.UNUSED else None)
