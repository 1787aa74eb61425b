"""Shows what an import would add, change and remove, and what is wrong with it, before anything happens."""

from __future__ import annotations

import math
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QLineEdit,
    QRadioButton,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from tulipa_desktop.files import importing
from tulipa_desktop.files.importing import Choice, Preview
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.tasks import timer, with_progress
from tulipa_desktop.gui.widgets.controls import (
    Banner,
    check_state,
    column,
    holder,
    label,
    push_button,
    row,
    set_headings,
    tooltip,
)
from tulipa_desktop.gui.widgets.problem_list import ProblemList
from tulipa_desktop.study.asking import SMALLEST_RATE
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.differences import Change, Differences
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import counted

_ICONS = {"added": ("plus", theme.GOOD), "changed": ("pencil", theme.ACCENT), "removed": ("minus", theme.ERROR)}
_MOST_OPENED = 200


class ImportDialog(messages.Dialog):
    def __init__(self, parent: QWidget, path: Path, inputs: Inputs, reading: Reading, preview: Preview) -> None:
        super().__init__(parent, f"Import {path.name}", "Import")
        self._inputs, self._reading, self.preview = inputs, reading, preview
        self.opens_as_new = False
        self.exactly = QRadioButton("Make each table the same as in the file")
        self.updating = QRadioButton("Only update and add: remove nothing")
        self.changes, self.problems, self.tabs = QTreeWidget(), ProblemList(inputs.schema), QTabWidget()
        set_headings(self.changes, {"Row": 290, "Column": 230, "Now": 190, "From the file": 0})
        self.changes.setUniformRowHeights(True)
        self.tables = {
            table.name: QTreeWidgetItem(self.changes) for table in inputs.schema.tables if table.name in reading.sheets
        }
        self.tabs.addTab(self.changes, "Changes")
        self.tabs.addTab(self.problems, "Problems")
        self.verdict = Banner(closable=False)
        buttons = self.button_box
        if reading.is_whole:
            buttons.addButton("Open as a new study", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._open)
        advice = label("Untick a table to leave it as it is. One Undo takes the whole import back.", "muted")
        modes = row(self.exactly, self.updating, None, spacing=24)
        self.question, self.rate = label(wrap=True), QLineEdit()
        self.same_money = push_button("It is the same money", self._take_as_it_is)
        self.rate.setFixedWidth(110)
        self.rate.setAccessibleName("Exchange rate")
        self.rate.setText(exact_text(preview.choice.rate).replace(".", preferences.decimal_mark()))
        asking = row(self.question, self.rate, self.same_money, spacing=8)
        asking.setStretch(0, 1)
        self._asking = holder(asking)
        parts = (modes, self.tabs, self.verdict, self._asking, row(advice, buttons))
        self.setLayout(column(*parts, margin=14, spacing=10, grow=1))
        self.resize(980, 580)
        self._show()
        self.tabs.setCurrentIndex(len(preview.obstacles) > self._lacks_rate)
        if self._lacks_rate:
            self.rate.setFocus()
        self._typing = timer(self, 400, self._compare_again)
        self.rate.textEdited.connect(self._await_rate)
        self.exactly.toggled.connect(self._compare_again)
        # Queued, because showing the new comparison rebuilds the very item that is reporting.
        self.changes.itemChanged.connect(self._compare_again, Qt.ConnectionType.QueuedConnection)

    @property
    def _lacks_rate(self) -> bool:
        return self.preview.exchange is not None and self.preview.choice.rate is None

    def _await_rate(self) -> None:
        """What is shown is not yet at this rate, so it cannot be imported."""
        self.go.setEnabled(False)
        self._typing.start()

    def _take_as_it_is(self) -> None:
        self.rate.setText("1")
        self._compare_again()

    def _open(self) -> None:
        self.opens_as_new = True
        self.reject()

    def _compare_again(self) -> None:
        left_out = frozenset(name for name, item in self.tables.items() if item.checkState(0) != Qt.CheckState.Checked)
        rate = parse_number(self.rate.text(), preferences.typing_mark())
        rate = rate if rate is not None and SMALLEST_RATE <= rate < math.inf else None
        choice, inputs, reading = Choice(left_out, self.exactly.isChecked(), rate), self._inputs, self._reading
        if choice != self.preview.choice:
            with messages.refusals_shown(self, "The tables were not compared"):
                self.preview = with_progress(self, "Comparing", lambda: importing.preview(inputs, reading, choice))
        self._show()

    def _show(self) -> None:
        preview = self.preview
        with QSignalBlocker(self.exactly), QSignalBlocker(self.changes):
            (self.exactly if preview.choice.exactly else self.updating).setChecked(True)
            for name, item in self.tables.items():
                self._show_table(item, name, preview.differences.get(name))
        self.problems.show_problems(preview.problems)
        self.tabs.setTabText(1, f"Problems ({len(preview.problems):,})" if preview.problems else "Problems")
        errors = sum(problem.severity == "error" for problem in preview.problems)
        self.go.setEnabled(not preview.obstacles and preview.changes_anything)
        self._asking.setVisible(preview.exchange is not None)
        if preview.exchange:
            self.question.setText(preview.exchange.question)
            self.same_money.setVisible(not preview.exchange.is_between_names)
        if self._lacks_rate and len(preview.obstacles) == 1:
            self.verdict.say("warning", "Say below what the file's money is worth. Its costs are then converted.")
        elif preview.obstacles:
            self.verdict.say("error", "The file cannot be read whole. Correct it, or untick the tables with errors.")
        elif errors:
            to_correct = counted(errors, "error")
            self.verdict.say("warning", f"{preview.summary()} The study will have {to_correct} to correct.")
        else:
            self.verdict.say("warning" if preview.problems else "info", preview.summary())

    def _show_table(self, item: QTreeWidgetItem, name: str, differences: Differences | None) -> None:
        is_blocked = any(problem.table == name for problem in self.preview.obstacles)
        state = "left as it is" if differences is None else "has errors" if is_blocked else str(differences)
        item.setText(0, f"{self._inputs.schema[name].label}: {state or 'no changes'}")
        item.setCheckState(0, check_state(differences is not None))
        item.setFirstColumnSpanned(True)
        font = self.font()
        font.setBold(bool(state) and differences is not None)
        item.setFont(0, font)
        item.takeChildren()
        if differences:
            item.addChildren(list(map(_item_for, differences.changes)))
            if differences.unlisted:
                QTreeWidgetItem(item, [f"And {differences.unlisted:,} more."])
            item.setExpanded(len(differences.changes) <= _MOST_OPENED)


def _item_for(change: Change) -> QTreeWidgetItem:
    blank = "(empty)" if change.action == "changed" else ""
    old, new = change.old or blank, change.new or blank
    item = QTreeWidgetItem([change.row, change.column or f"({change.action})", old, new])
    item.setIcon(0, theme.icon(*_ICONS[change.action]))
    for at, text in ((2, old), (3, new)):
        item.setToolTip(at, tooltip(text))
    return item
