"""A table view with the selection, keys and clicks of a spreadsheet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QMimeData, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QApplication, QWidget

from tulipa_desktop.files.pasting import block_text
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.pages.page import caveat_of
from tulipa_desktop.gui.tables.delegate import ARROW_WIDTH, ENTER_KEYS, CellDelegate, check_box_in
from tulipa_desktop.gui.tables.frozen_view import FrozenView
from tulipa_desktop.gui.tables.sheet_model import Index, SheetModel
from tulipa_desktop.gui.widgets.controls import Chooser

# Says which decimal mark our own copy uses, so that it pastes back exactly.
MARK_FORMAT = "application/x-tulipa-desktop-mark"

_Move = QAbstractItemView.CursorAction
_Trigger = QAbstractItemView.EditTrigger
_Flag = QItemSelectionModel.SelectionFlag
_End = QAbstractItemDelegate.EndEditHint
_AFTER_EDITING = {
    _End.SubmitModelCache: _Move.MoveDown, _End.EditNextItem: _Move.MoveNext, _End.EditPreviousItem: _Move.MovePrevious,
}  # fmt: skip
_JUMPS: dict[int, _Move] = {
    Qt.Key.Key_Left: _Move.MoveLeft, Qt.Key.Key_Right: _Move.MoveRight, Qt.Key.Key_Up: _Move.MoveUp,
    Qt.Key.Key_Down: _Move.MoveDown, Qt.Key.Key_Home: _Move.MoveHome, Qt.Key.Key_End: _Move.MoveEnd,
}  # fmt: skip


@dataclass(frozen=True)
class Block:
    """Selected rows and columns, by their places on screen."""

    rows: list[int]
    columns: list[int]


class SheetView(FrozenView):
    toggled = Signal(QModelIndex)

    def __init__(self, model: SheetModel) -> None:
        self._anchor: tuple[int, int] | None = None  # where a range that is being extended began
        self._under_mouse = QModelIndex()
        self._is_extending = False
        self.delegate = CellDelegate(model)
        super().__init__(model)
        self.delegate.setParent(self)
        self.setItemDelegate(self.delegate)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)

    def sort_on_click(self) -> None:
        header = self.horizontalHeader()
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(self.sort_by)

    def sort_by(self, column: int) -> None:
        self.delegate.finish()
        self.sheet.sort_by(column)
        self.select([0], [column])
        self.selectColumn(column)

    def block(self) -> Block:
        ranges, now = self.selectionModel().selection().toList(), self.currentIndex()
        if not ranges:
            return Block([max(0, now.row())], [max(0, now.column())])
        rows = {row for each in ranges for row in range(each.top(), each.bottom() + 1)}
        return Block(sorted(rows), sorted({at for each in ranges for at in range(each.left(), each.right() + 1)}))

    def selected_cells(self) -> dict[int, list[int]]:
        """For each selected column, its selected rows on screen, without the spare one."""
        found: dict[int, set[int]] = {}
        for each in self.selectionModel().selection().toList():
            rows = range(each.top(), min(each.bottom() + 1, len(self.sheet.order)))
            for column in range(each.left(), each.right() + 1) if rows else ():
                found.setdefault(column, set()).update(rows)
        return {column: sorted(rows) for column, rows in sorted(found.items())}

    def select(self, rows: list[int], columns: list[int] | None = None) -> None:
        """By places on screen; whole rows if no columns are given."""
        model, selection = self.sheet, QItemSelection()
        across = _runs(list(range(model.columnCount())) if columns is None else columns)
        for top, bottom in _runs(rows):
            for left, right in across:
                selection.select(model.index(top, left), model.index(bottom, right))
        if rows and across:
            self.selectionModel().setCurrentIndex(model.index(min(rows), across[0][0]), _Flag.NoUpdate)
        self.selectionModel().select(selection, _Flag.ClearAndSelect)

    def copy(self, with_headings: bool = False) -> None:
        block, model = self.block(), self.sheet
        rows = model.order[[row for row in block.rows if row < len(model.order)]]
        shown = [at for at in block.columns if not model.is_spare(at)]
        columns, mark = [model.columns[at] for at in shown], preferences.decimal_mark()
        text = block_text(columns, zip(*(model.copied(at, rows) for at in shown), strict=True), mark)
        if with_headings:
            text = block_text([None] * len(shown), [[model.heading(at) for at in shown]], mark) + text
            text += block_text([None], [[caveat]], mark) if (caveat := caveat_of(self)) else ""
        data = QMimeData()
        data.setText(text)
        data.setData(MARK_FORMAT, mark.encode())
        QApplication.clipboard().setMimeData(data)

    def moveCursor(self, move: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        now, model = self.currentIndex(), self.sheet
        if not now.isValid():
            return super().moveCursor(move, modifiers)
        row, column, last = now.row(), now.column(), model.columnCount() - 1
        far, bottom = bool(modifiers & Qt.KeyboardModifier.ControlModifier), max(0, len(model.order) - 1)
        page = max(1, self.viewport().height() // self.rowHeight(0))
        row, column = {
            _Move.MoveLeft: (row, 0 if far else column - 1),
            _Move.MoveRight: (row, last if far else column + 1),
            _Move.MoveUp: (0 if far else row - 1, column),
            _Move.MoveDown: (bottom if far else row + 1, column),
            _Move.MovePageUp: (row - page, column),
            _Move.MovePageDown: (row + page, column),
            _Move.MoveHome: (0 if far else row, 0),
            _Move.MoveEnd: (bottom if far else row, last),
            _Move.MoveNext: (row, column + 1) if column < last else (row + 1, 0),
            _Move.MovePrevious: (row, column - 1) if column or not row else (row - 1, last),
        }[move]
        target = model.index(max(0, min(row, model.rowCount() - 1)), max(0, min(column, last)))
        self.scrollTo(target)
        return target

    def _step(self, move: _Move) -> None:
        target = self.moveCursor(move, Qt.KeyboardModifier.NoModifier)
        self.selectionModel().setCurrentIndex(target, _Flag.ClearAndSelect)

    def setSelection(self, rect: QRect, flags: _Flag) -> None:
        """Qt finds the corners of a range on screen, where the first may have been scrolled away."""
        if self._is_extending and self._anchor and self.currentIndex().isValid():
            end = self._under_mouse if self._under_mouse.isValid() else self.currentIndex()
            self.selectionModel().select(QItemSelection(self.sheet.index(*self._anchor), end), flags)
        else:
            super().setSelection(rect, flags)

    def currentChanged(self, current: Index, previous: Index) -> None:
        self.delegate.current = (current.row(), current.column())
        if not self._is_extending:
            self._anchor = self.delegate.current if current.isValid() else None
        super().currentChanged(current, previous)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, now, modifiers = event.key(), self.currentIndex(), event.modifiers()
        is_editing = self.state() == QAbstractItemView.State.EditingState
        shifted = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        if key in ENTER_KEYS:
            self.delegate.finish()
            self._step(_Move.MoveUp if shifted else _Move.MoveDown)
        elif key == Qt.Key.Key_Space and not is_editing and now.isValid() and modifiers:
            self.selectRow(now.row()) if shifted else self.selectColumn(now.column())
        elif key == Qt.Key.Key_Space and now.isValid() and self.sheet.look(now.row(), now.column()).ticked is not None:
            self.toggled.emit(now)
        elif key == Qt.Key.Key_Down and modifiers & Qt.KeyboardModifier.AltModifier:
            self._drop_down(now)
        elif key in _JUMPS and modifiers & Qt.KeyboardModifier.ControlModifier and now.isValid() and not is_editing:
            self._jump(self.moveCursor(_JUMPS[key], modifiers), shifted)
        else:
            self._is_extending = shifted and key != Qt.Key.Key_Backtab
            super().keyPressEvent(event)
            self._is_extending = False

    def _jump(self, target: QModelIndex, extends: bool) -> None:
        """With Ctrl, Qt would move the cursor and leave the selection behind."""
        start = self.sheet.index(*self._anchor) if extends and self._anchor else target
        self._is_extending = extends
        self.selectionModel().setCurrentIndex(target, _Flag.NoUpdate)
        self.selectionModel().select(QItemSelection(start, target), _Flag.ClearAndSelect)
        self._is_extending = False

    def closeEditor(self, editor: QWidget, hint: _End) -> None:
        was_open = self.state() == QAbstractItemView.State.EditingState
        super().closeEditor(editor, _End.NoHint)
        if was_open and hint in _AFTER_EDITING:
            self._step(_AFTER_EDITING[hint])

    def _drop_down(self, index: QModelIndex) -> None:
        if index.isValid() and self.sheet.look(index.row(), index.column()).has_options:
            self.edit(index)
            if isinstance(self.delegate.editor, Chooser):
                self.delegate.editor.showPopup()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        index, was_current = self.indexAt(at), self.currentIndex()
        is_plain = index.isValid() and event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        has_box = is_plain and self.sheet.look(index.row(), index.column()).ticked is not None
        is_on_box = has_box and check_box_in(self.visualRect(index)).adjusted(-3, -3, 3, 3).contains(at)
        if not (is_on_box and self.selectionModel().isSelected(index)):  # one click ticks a whole selection
            self._is_extending = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            super().mousePressEvent(event)
            self._is_extending = False
        if is_on_box:
            self.toggled.emit(index)
        elif is_plain and index == was_current and at.x() > self.visualRect(index).right() - ARROW_WIDTH:
            self._drop_down(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._under_mouse, self._is_extending = self.indexAt(event.position().toPoint()), True
        super().mouseMoveEvent(event)
        self._under_mouse, self._is_extending = QModelIndex(), False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if not index.isValid() or self.sheet.look(index.row(), index.column()).ticked is None:
            super().mouseDoubleClickEvent(event)


def _runs(numbers: list[int]) -> list[tuple[int, int]]:
    ordered = np.unique(np.array(numbers, dtype=np.int64))
    parts = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1) if len(ordered) else []
    return [(int(part[0]), int(part[-1])) for part in parts]
