"""The commands that act on whichever study is open."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QWidget

from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.shell.workspace import Workspace
from tulipa_desktop.gui.variants.commands import WhatIfCommands

# What these commands are called in a text field, which gets them while it has the focus.
_TEXT_COMMANDS = {"cut": "cut", "copy": "copy", "paste": "paste", "select_all": "selectAll"}


class WorkspaceCommands:
    """The menus offer these only while a study is open."""

    def __init__(self, window: QWidget, open_workspace: Callable[[], Workspace]) -> None:
        self._window, self._open_workspace = window, open_workspace

    @property
    def workspace(self) -> Workspace:
        return self._open_workspace()

    @property
    def document(self) -> Document:
        return self.workspace.document

    @property
    def what_if(self) -> WhatIfCommands:
        return self.workspace.what_if

    def run_on_page(self, command: str) -> None:
        focused = QApplication.focusWidget()
        if isinstance(focused, QLineEdit | QPlainTextEdit) and command in _TEXT_COMMANDS:
            getattr(focused, _TEXT_COMMANDS[command])()
        else:
            self.workspace.page.commands[command]()

    def show_page(self, key: str) -> None:
        self.workspace.open_page(key)
        self.workspace.focus_page()

    def focus_panel(self, tab: int) -> None:
        if widget := self.workspace.panel.widget(tab):
            self.workspace.show_panel(widget)
            widget.setFocus()

    def sweep(self) -> None:
        """Of the selected number, or of one that the dialog asks for."""
        page = self.workspace.page
        page.commands["sweep"]() if "sweep" in page.commands else self.what_if.sweep("", [])

    def solve_variants(self) -> None:
        self.what_if.solve_variants()

    def solve_from_policy(self) -> None:
        self.workspace.runner.solve(policy=self.workspace.runner.saved_policy())

    def quick_check(self) -> None:
        question = "Solve only the first steps, and leave the study as it is. How many steps?"
        if count := messages.ask_number(self._window, "Solve", question, "24", least=1, title="Quick check"):
            self.workspace.runner.solve(int(min(count, 1e9)))

    def set_monthly_time(self) -> None:
        document = self.document
        question = (
            "The study gets twelve months that repeat, and learns what water is worth in each. For how many years do "
            "you have inflows?"
        )
        years = messages.ask_number(self._window, "Set", question, "10", least=1, title="Plan by month")
        change = document.kind.monthly_time
        if years and change and document.edit("Plan by month", lambda draft: change(draft, int(min(years, 1000)))):
            rate = document.inputs.setting("annual_discount_rate")
            said = f"Done, with a discount rate of {100 * rate:g}%. Import the inflows with a year for each scenario."
            document.said.emit("info", said)

    def make_profile(self) -> None:
        from tulipa_desktop.gui.time.recipe_dialog import make_profile  # it draws charts

        document = self.document
        table = next(each for each in document.schema.tables if each.step_hours)
        if make_profile(self._window, document, table):
            self.show_page(table.name)

    def propose_labels(self) -> None:
        document, before = self.document, self.document.inputs
        assert document.kind.propose_labels
        document.edit("Propose technologies and regions", document.kind.propose_labels)
        if document.inputs is before:
            said = "The names suggest nothing new. They need a form such as NL_Solar and BE_Solar."
        else:
            self.show_page("assets")
            said = "Technologies and regions were proposed from the names. Correct any that are wrong."
        document.said.emit("info", said)

    def restore(self) -> None:
        from tulipa_desktop.gui.time.reduce_dialog import restore_study

        document = self.document
        document.typing_ends.emit()
        assert document.kind.reduction
        restore_study(document, document.kind.reduction)

    def reduce(self) -> None:
        from tulipa_desktop.gui.time.reduce_dialog import reduce_study  # it draws charts

        document = self.document
        document.typing_ends.emit()
        if document.kind.reduction and reduce_study(self._window, document, document.kind.reduction):
            document.said.emit("info", f"{document.history.undoText()}: done. See the tables under Time.")
