"""A table view that scrolls sideways as a spreadsheet does: by hiding the columns just after the frozen ones."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QScrollBar, QTableView

from tulipa_desktop.gui.tables.delegate import ARROW_WIDTH
from tulipa_desktop.gui.tables.sheet_model import Index, SheetModel
from tulipa_desktop.study.schema import CellType

_Hint = QAbstractItemView.ScrollHint


class FrozenView(QTableView):
    """`bar` takes the place of the horizontal scroll bar, and is for the owner to lay out."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self.sheet = model
        self.bar = QScrollBar(Qt.Orientation.Horizontal)
        self.bar.setMaximum(0)
        self._widths: dict[str, int] = {}
        self._laid_out: list[str] = []
        self._turned = 0
        self.setModel(model)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        across, down = self.horizontalHeader(), self.verticalHeader()
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(self.fontMetrics().height() + 9)
        down.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        wrapped = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
        across.setDefaultAlignment(Qt.AlignmentFlag(wrapped))
        across.setFixedHeight(2 * self.fontMetrics().height() + 10)
        for header in (across, down):
            # Otherwise, to draw itself, a header asks the model about every cell of a selected row or column.
            header.setSelectionModel(QItemSelectionModel(model, header))
        across.sectionResized.connect(self._remember_width)
        self.bar.valueChanged.connect(self._hide_scrolled)
        self.horizontalScrollBar().valueChanged.connect(self._scroll_instead)
        model.headerDataChanged.connect(self._lay_out)

    def _lay_out(self) -> None:
        headings = [self.sheet.drawn_heading(at) for at in range(len(self.sheet.columns))]
        if headings != self._laid_out:
            self._laid_out = []  # so that the resizing below is not taken for the analyst's
            for at, heading in enumerate(headings):
                self._widths[heading] = self._widths.get(heading) or self._fitting_width(at, heading)
                self.setColumnHidden(at, False)
                self.setColumnWidth(at, self._widths[heading])
            self._laid_out = headings
        self._hide_scrolled()
        widest = "30 May 2030 00:00" if self.sheet.dated else f"{len(self.sheet.cells(0)):02}"
        self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance(widest) + 18)
        for part in (self, self.verticalHeader()):
            part.viewport().update()

    def _fitting_width(self, at: int, heading: str) -> int:
        measure, column = self.fontMetrics().horizontalAdvance, self.sheet.columns[at]
        words = heading.split(" ")
        two_lines = min(max(measure(" ".join(words[:n])), measure(" ".join(words[n:]))) for n in range(len(words)))
        if column.type is CellType.TEXT:
            longest = max(map(str, self.sheet.cells(at)[:500]), key=len, default="")
            content = max(measure(longest), measure(column.empty_means), 80) + ARROW_WIDTH
        else:
            content = max(map(measure, self.sheet.widest_numbers(at) if column.type is CellType.NUMBER else ["0000"]))
        return min(280, max(two_lines + 22, content + 14))

    def _remember_width(self, at: int, _: int, width: int) -> None:
        if width and at < len(self._laid_out) and self._widths[self._laid_out[at]] != width:
            self._widths[self._laid_out[at]] = width
            self._set_range()

    def _scroll_to_show(self, last: int) -> int:
        """The least scrolling that brings a column wholly into view."""
        widths, frozen = [self._widths[heading] for heading in self._laid_out], self.sheet.frozen
        room = self.viewport().width() - sum(widths[:frozen])
        fitting = int(np.searchsorted(np.cumsum(widths[frozen : last + 1][::-1]), room, side="right"))
        return max(0, last + 1 - max(1, fitting) - frozen)

    def _set_range(self) -> None:
        self.bar.setMaximum(self._scroll_to_show(len(self._laid_out) - 1))
        self.bar.setPageStep(max(1, len(self._laid_out) - self.sheet.frozen - self.bar.maximum()))
        if self.bar.parent():
            self.bar.setVisible(self.bar.maximum() > 0)

    def _hide_scrolled(self) -> None:
        self._set_range()
        hidden = range(self.sheet.frozen, self.sheet.frozen + self.bar.value())
        for at in range(len(self._laid_out)):
            if self.isColumnHidden(at) != (at in hidden):
                self.setColumnHidden(at, at in hidden)

    def _scroll_instead(self, value: int) -> None:
        """Qt scrolls by itself when a selection is dragged past the edge."""
        if value:
            with QSignalBlocker(self.horizontalScrollBar()):
                self.horizontalScrollBar().setValue(0)
            self.horizontalHeader().setOffset(0)
            self.bar.setValue(self.bar.value() + (self.state() == QAbstractItemView.State.DragSelectingState))
            self.viewport().update()

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        if not index.isValid():
            return
        if (column := index.column()) >= self.sheet.frozen:
            self.bar.setValue(min(max(self.bar.value(), self._scroll_to_show(column)), column - self.sheet.frozen))
        super().scrollTo(self.sheet.index(index.row(), max(0, self.columnAt(0))), hint)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._turned -= turn.x() or turn.y()
            steps = int(self._turned / 120)
            self._turned -= 120 * steps
            self.bar.setValue(self.bar.value() + steps)
        else:
            super().wheelEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._set_range()
