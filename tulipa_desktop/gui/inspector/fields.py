"""One editor for each sort of column. Each shows the cells of several rows at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSignalBlocker, QStringListModel, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QCompleter, QLineEdit, QPlainTextEdit

from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.widgets.controls import Chooser
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.column_help import options_for, shown_text, when_empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import CellType, Column

Enter = Callable[[object], None]

SEVERAL = "several values"
_LONG_TEXTS = ("notes", "description")


class Remark(NamedTuple):
    role: str
    text: str


def _common(cells: list[object]) -> str | None:
    texts = set(map(exact_text, cells))
    return texts.pop() if len(texts) == 1 else None


class LineField(QLineEdit):
    def __init__(self, table: str, column: Column, enter: Enter) -> None:
        self._is_typed = False
        super().__init__()
        self._table, self._column, self._enter = table, column, enter
        self._held = ""  # what the study has
        self._known = QStringListModel(self)
        if column.type is CellType.TEXT and not column.required:
            self.setCompleter(QCompleter(self._known, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive))
        self.textEdited.connect(self._note_typing)
        self.editingFinished.connect(self.hand_in)

    def _note_typing(self) -> None:
        self._is_typed = True

    def show_cells(self, inputs: Inputs, cells: list[object]) -> None:
        text = _common(cells)
        self._held = text or ""
        if self._is_typed:
            return
        self.setPlaceholderText(SEVERAL if text is None else when_empty(self._column))
        if self.text() != self._held:
            self.setText(self._held)
            self.setCursorPosition(0)
        if self.completer():
            self._known.setStringList(sorted(set(inputs.cells(self._table)[self._column.name]) - {""}))

    def hand_in(self) -> None:
        if self._is_typed:
            self._is_typed = False
            self._enter(self.text())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self._is_typed:
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False  # with nothing typed here, these are for the study
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._is_typed:
            self.setText(self._held)
            self._is_typed = False
        else:
            super().keyPressEvent(event)


class TextField(QPlainTextEdit):
    def __init__(self, enter: Enter) -> None:
        super().__init__(tabChangesFocus=True)
        self._enter = enter
        self.setFixedHeight(4 * self.fontMetrics().height() + 12)

    def show_cells(self, inputs: Inputs, cells: list[object]) -> None:
        if not self.document().isModified():
            text = _common(cells)
            self.setPlaceholderText(SEVERAL if text is None else "")
            if self.toPlainText() != (text or ""):
                self.setPlainText(text or "")

    def hand_in(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._enter(self.toPlainText())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.hand_in()
        super().focusOutEvent(event)


class TickField(QCheckBox):
    def __init__(self, column: Column, enter: Enter) -> None:
        super().__init__()
        self._column, self._enter = column, enter

    def show_cells(self, inputs: Inputs, cells: list[object]) -> None:
        ticks, states = {self._column.default if cell is None else cell for cell in cells}, Qt.CheckState
        is_mixed = ticks not in ({True}, {False})
        self.setCheckState(states.PartiallyChecked if is_mixed else states.Checked if all(ticks) else states.Unchecked)

    def nextCheckState(self) -> None:
        self._enter(self.checkState() != Qt.CheckState.Checked)


class ChoiceField(Chooser):
    def __init__(self, column: Column, enter: Enter) -> None:
        super().__init__()
        self._column, self._enter = column, enter
        self._values: list[str] = []
        self._held = -1  # the option that the study has
        self.row: int | None = None  # for options that differ from row to row
        self.inherited = ""  # what an empty cell stands for
        self.activated.connect(self._choose)

    def _choose(self, at: int) -> None:
        if at < len(self._values):
            self._enter(self._values[at])
        elif name := messages.ask_text(self, "Add", f"The new {self._column.label.lower()}:"):
            self._enter(name)
        else:
            self.setCurrentIndex(self._held)

    def show_cells(self, inputs: Inputs, cells: list[object]) -> None:
        column, text = self._column, _common(cells)
        text = exact_text(column.default) if text == "" and not self.inherited else text
        may_be_empty = bool(self.inherited) or (not column.required and column.default is None)
        values = [""] if may_be_empty else []
        values += options_for(inputs, column, self.row)
        if text and text not in values:
            values.append(text)
        texts = [shown_text(column, value) or f"({self.inherited or when_empty(column) or 'none'})" for value in values]
        self._values = values
        with QSignalBlocker(self):
            self.offer([*texts, "New…"] if column.takes_new_names else texts)
            self.setPlaceholderText(SEVERAL if text is None else "choose")
            self._held = values.index(text) if text is not None and text in values else -1
            self.setCurrentIndex(self._held)


Field = LineField | TextField | TickField | ChoiceField


def field_for(table: str, column: Column, enter: Enter) -> Field:
    if column.type is CellType.BOOLEAN:
        return TickField(column, enter)
    if column.choices or column.refers_to or (column.options_by_row and not column.refers_by_row):
        return ChoiceField(column, enter)
    return TextField(enter) if column.name in _LONG_TEXTS else LineField(table, column, enter)
