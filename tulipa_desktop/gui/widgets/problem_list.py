"""Problems as a list. Choosing one leads to its cell."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidgetItem,
)

from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import List, column, holder, push_button, row
from tulipa_desktop.study.problems import Problem, sentence
from tulipa_desktop.study.schema import SETTINGS, Schema

NONE_FOUND = "No problems found."
_MOST_LISTED = 1000

Offer = tuple[str, Callable[[], object]]


def place_in_words(schema: Schema, problem: Problem) -> str:
    if not (table := schema.by_name.get(problem.table or "")):
        return problem.table or "Study"
    number = f"row {problem.row}" if problem.row and table.name != SETTINGS else None
    heading = table.declared[problem.column].label if problem.column in table.declared else problem.column
    return ", ".join(filter(None, (table.label, number, heading)))


class _Wrapping(QStyledItemDelegate):
    """A tree measures its rows as if they had no right edge, and would cut a long message short."""

    def __init__(self, owner: List) -> None:
        super().__init__(owner)
        self._owner = owner

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        fitted = QStyleOptionViewItem(option)
        fitted.rect = QRect(0, 0, self._owner.columnWidth(index.column()), 1)
        return super().sizeHint(fitted, index)


class ProblemList(List):
    chosen = Signal(object)

    def __init__(self, schema: Schema) -> None:
        super().__init__("Problems")
        self._schema = schema
        self.problems: list[Problem] = []
        self.remedies_of: Callable[[Problem], list[Offer]] = lambda _: []
        self.setColumnCount(3)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.header().setMinimumSectionSize(0)
        self.setHeaderHidden(True)
        self.setWordWrap(True)
        self.setItemDelegate(_Wrapping(self))
        self.header().sectionResized.connect(self._wrap_again)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setColumnWidth(0, 260)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_problems(self, problems: list[Problem], when_empty: str = NONE_FOUND) -> None:
        self.say_when_empty(when_empty)
        if problems == self.problems:
            return
        self.problems = problems
        self.clear()
        self.setColumnWidth(2, 0)
        for problem in problems[:_MOST_LISTED]:
            item = QTreeWidgetItem(self, [place_in_words(self._schema, problem), problem.message])
            item.setIcon(0, theme.severity_icon(problem.severity))
            if offers := self.remedies_of(problem):
                self._offer(item, offers)
        if len(problems) > _MOST_LISTED:
            QTreeWidgetItem(self, ["", f"And {len(problems) - _MOST_LISTED:,} more."])

    def _offer(self, item: QTreeWidgetItem, offers: list[Offer]) -> None:
        """A button for each remedy, after the message that they answer."""
        buttons = [push_button(text, run, removes_itself=True) for text, run in offers]
        pairs = [row(*buttons[at : at + 2], None) for at in range(0, len(buttons), 2)]
        offered = holder(column(*pairs, None, margin=2))
        self.setItemWidget(item, 2, offered)
        self.setColumnWidth(2, max(self.columnWidth(2), offered.sizeHint().width()))

    def _choose(self, item: QTreeWidgetItem) -> None:
        self.chosen.emit(self.problems[self.indexOfTopLevelItem(item)])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText("\n".join(sentence(str(problem)) for problem in self.problems))
        else:
            super().keyPressEvent(event)

    def _wrap_again(self) -> None:
        self.scheduleDelayedItemsLayout()
