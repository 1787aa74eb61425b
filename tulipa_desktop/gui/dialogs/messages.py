"""Plain questions and refusals."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QMessageBox, QPlainTextEdit, QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.widgets.controls import Part, column, label
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.asking import SMALLEST_RATE, Asker, Exchange
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.parsing import parse_number, why_unreadable
from tulipa_desktop.study.problems import Problem, StudyError, counted, error, sentence
from tulipa_desktop.study.schema import CellType, Column


class Dialog(QDialog):
    """`button_box` holds Cancel and `go`, the button that goes ahead. It is for the subclass to lay out."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.button_box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.button_box.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        self.button_box.accepted.connect(self.accept)
        self.button_box.rejected.connect(self.reject)

    def lay_out(self, *parts: Part, spacing: int = 10, grow: int | None = None) -> None:
        """One above the other, with the buttons below."""
        self.setLayout(column(*parts, self.button_box, margin=14, spacing=spacing, grow=grow))


def run(dialog: QDialog) -> bool:
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


def ask(parent: QWidget, title: str, text: str, *answers: str, cancel: str = "Cancel") -> str | None:
    """The answer that was chosen; the first is the default. None if the analyst backs out."""
    box = QMessageBox(QMessageBox.Icon.Question, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    roles = QMessageBox.ButtonRole
    buttons = [box.addButton(each, roles.ActionRole if at else roles.AcceptRole) for at, each in enumerate(answers)]
    box.setEscapeButton(box.addButton(cancel, roles.RejectRole))
    box.setDefaultButton(buttons[0])
    run(box)
    return next((each for each, button in zip(answers, buttons, strict=True) if button is box.clickedButton()), None)


def tell(parent: QWidget, title: str, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Information) -> None:
    box = QMessageBox(icon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    run(box)


def refuse(parent: QWidget, title: str, problems: Sequence[Problem]) -> None:
    if len(problems) == 1:
        tell(parent, title, problems[0].message, QMessageBox.Icon.Warning)
        return
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    text = QPlainTextEdit("\n\n".join(sentence(str(problem)) for problem in problems), readOnly=True)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
    buttons.accepted.connect(dialog.accept)
    heading = label(f"{title}: {counted(len(problems), 'problem')}. Nothing was changed.")
    dialog.setLayout(column(heading, text, buttons, margin=14, spacing=10))
    dialog.resize(760, 420)
    run(dialog)


def confirm(parent: QWidget, title: str, lead: str, details: Sequence[str], verb: str) -> bool:
    """A question with a list that may be long."""
    dialog = Dialog(parent, title, verb)
    dialog.lay_out(label(lead, wrap=True), QPlainTextEdit("\n\n".join(details), readOnly=True))
    dialog.resize(760, 380)
    return run(dialog)


@contextmanager
def refusals_shown(parent: QWidget, title: str) -> Iterator[None]:
    """Ends the block quietly if the analyst cancels, and with a message if something is refused."""
    try:
        yield
    except Cancelled:
        pass
    except StudyError as refusal:
        refuse(parent, title, refusal.problems)
    except MemoryError:
        refuse(parent, title, [error("There is not enough memory. Close other programs, and try again.")])


class _Prompt(Dialog):
    def __init__(self, parent: QWidget, verb: str, question: str, text: str, title: str = "") -> None:
        super().__init__(parent, title or verb, verb)
        self.setMinimumWidth(380)
        self.field, self.objection = QLineEdit(text), label(role="error", wrap=True)
        self.field.selectAll()
        self.lay_out(label(question, wrap=True), self.field, self.objection, spacing=8)
        self.field.setFocus()


def ask_text(parent: QWidget, verb: str, question: str, text: str = "") -> str | None:
    prompt = _Prompt(parent, verb, question, text)
    return prompt.field.text() if run(prompt) else None


def ask_number(
    parent: QWidget, verb: str, question: str, text: str = "", least: float = -math.inf, title: str = ""
) -> float | None:
    prompt = _Prompt(parent, verb, question, text, title)

    def judge(text: str) -> None:
        number = parse_number(text, preferences.typing_mark())
        prompt.go.setEnabled(number is not None and number >= least)
        why = why_unreadable(Column("", "", CellType.NUMBER, ""), text.strip())
        objection = f"This is {why}" if number is None else f"Enter {least:g} or more."
        prompt.objection.setText(objection if text.strip() and not prompt.go.isEnabled() else "")

    prompt.field.textChanged.connect(judge)
    judge(text)
    return parse_number(prompt.field.text(), preferences.typing_mark()) if run(prompt) else None


class DialogAsker(Asker):
    """Puts the questions of an edit to the analyst. Backing out of one cancels the edit."""

    def __init__(self, parent: QWidget) -> None:
        self._parent = parent
        self._rates: dict[Exchange, float] = {}  # the last that were given, to offer again

    def rate(self, exchange: Exchange) -> float:
        earlier = exact_text(self._rates.get(exchange)).replace(".", preferences.decimal_mark())
        rate = ask_number(self._parent, "Convert", exchange.question, earlier, SMALLEST_RATE, "Exchange rate")
        if rate is None:
            raise Cancelled
        self._rates[exchange] = rate
        return rate

    def agrees(self, question: str, yes: str, no: str) -> bool:
        if (answer := ask(self._parent, "Before the change", question, no, yes)) is None:
            raise Cancelled
        return answer == yes
