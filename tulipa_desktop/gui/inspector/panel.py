"""The inspector beside the canvas and the tables, and the page of settings, which is the same form."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.inspector.fields import Remark
from tulipa_desktop.gui.inspector.form import Form
from tulipa_desktop.gui.inspector.sparkline import Sparkline
from tulipa_desktop.gui.pages.page import Page, with_caveats
from tulipa_desktop.gui.widgets.controls import (
    Notice,
    Scrolling,
    add_to,
    clear,
    column,
    focus_on,
    label,
    push_button,
    row,
    set_property,
)
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.schema import SETTINGS

_ROLES = ("error", "warning", "changed", "muted")  # the most pressing first
_HINT = "Select something to see and change its data. Select several to change them all at once."
_SCHEDULER_HELP = (
    "An address such as tcp://host:8786, to solve variants and sweeps on a cluster. Use one only on a network that you "
    "trust. It is kept on this computer, and not in the study."
)
_FIGURES = (
    ("investments", "capacity", "Built"),
    ("investments", "storage_capacity", "Storage built"),
    ("statistics", "energy", "Energy"),
    ("levelised_costs", "levelised_cost", "Levelised cost"),
)


def _on_focus_change(follow: Callable[[], None]) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.focusChanged.connect(follow)


class Remarks(Scrolling):
    """What there is to say about the fields. It is always `lines` high, so that they never shift under the mouse."""

    def __init__(self, lines: int, *first: QWidget) -> None:
        labels = column(spacing=4)
        super().__init__(column(*first, labels, None, margin=8, spacing=4))
        self._labels, self.shown = labels, list[Remark]()
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 18)

    def say(self, remarks: Iterable[Remark]) -> None:
        ordered = sorted(dict.fromkeys(remarks), key=lambda remark: _ROLES.index(remark.role))
        if ordered != self.shown:
            self.shown = ordered
            clear(self._labels)
            add_to(self._labels, *(label(text, role, wrap=True) for role, text in ordered))
            self.verticalScrollBar().setValue(0)


class Outcome(QWidget):
    """The results of the selected element."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._parts = document, column(spacing=3)
        self.plots: dict[str, Sparkline] = {}
        self._shown: tuple[Result | None, str, str, bool] | None = None
        self.setLayout(self._parts)

    def _figures(self, result: Result, name: str, carrier: str) -> str:
        display, found = self._document.display, []
        for table, measure, words in _FIGURES:
            if (frame := result.tables.get(table)) is None:
                continue
            values = frame[measure][frame.index.get_level_values("name") == name].dropna()
            if len(values) == 1:
                declared = next(each for each in result.declarations if each.name == table).column(measure)
                found.append(f"{words}: {display.text(values.iloc[0], declared.unit_in(result.money), carrier)}")
        return "\n".join(found)

    def refresh(self) -> None:
        document, result = self._document, self._document.results.part
        table, row = document.selection[0] if len(document.selection) == 1 else ("", 0)
        name = document.inputs.names(table)[row] if table else ""
        is_stale = result is not None and document.is_stale(result)
        if self._shown == (result, table, name, is_stale):
            return
        self._shown, self.plots = (result, table, name, is_stale), {}
        clear(self._parts)
        owned = (quantity for quantity in document.kind.quantities if table in quantity.owners)
        quantities = [quantity for quantity in owned if result and name in result.tables.get(quantity.table, ())]
        if not (result and quantities and (whole := document.results.result)):
            return
        heading = ", ".join(["Results", *whole.settled(document.results.facet).values()])
        carrier, time_axes = document.carrier_of(table, [row]), document.kind.ledger(result).time_axes
        heading = with_caveats(heading, is_stale, result.is_partial)
        self._parts.addWidget(label(heading, "warning" if is_stale else "section"))
        if figures := self._figures(result, name, carrier):
            self._parts.addWidget(label(figures, wrap=True))
        for quantity in quantities:
            values = result.tables[quantity.table][name].to_numpy()[time_axes.order]
            if (values == values).any():
                self.plots[quantity.label] = plot = Sparkline()
                shown = document.display.for_result(result.unit_of(quantity.table), np.nanmax(np.abs(values)), carrier)
                plot.show_values(values * float(shown.factor), time_axes.weights[time_axes.order])
                add_to(self._parts, label(f"{quantity.label} ({shown.unit})"), plot)


class QuestionBox(Notice):
    """What the selected element leaves open, with a button for each likely answer."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.text, self._buttons = document, label(wrap=True), column(spacing=3)
        self._answers: dict[str, Any] = {}
        self.setLayout(column(self.text, self._buttons, margin=6, spacing=4))
        set_property(self, "severity", "info")
        self.hide()

    def refresh(self) -> None:
        document = self._document
        asked = document.kind.question(document.inputs, document.selection[0]) if len(document.selection) == 1 else None
        self.setVisible(asked is not None)
        earlier, self._answers = list(self._answers), dict(asked.answers) if asked else {}
        self.text.setText(asked.text if asked else "")
        if list(self._answers) != earlier:
            clear(self._buttons)
            for answer in self._answers:
                button = push_button(answer, partial(self._answer, answer), removes_itself=True)
                self._buttons.addWidget(button)
                button.show()

    def _answer(self, answer: str) -> None:
        if change := self._answers.get(answer):
            self._document.edit(answer, change)


class Inspector(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.forms: dict[str, Form] = {}
        self._captions: dict[str, QLabel] = {}
        self.title = label(scale=1.15, wrap=True)
        self._hint, self._forms = label(_HINT, "muted", wrap=True), column(spacing=10)
        self.outcome, self.question = Outcome(document), QuestionBox(document)
        content = column(self.title, self._hint, self.outcome, self._forms, None, margin=12, spacing=4)
        self.remarks = Remarks(7, self.question)
        self.setLayout(column(Scrolling(content), self.remarks))
        self.setMinimumWidth(300)
        for signal in (document.selection_changed, document.problems_changed, document.result_changed):
            signal.connect(self.refresh)
        _on_focus_change(self._explain)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        document, schema = self._document, self._document.schema
        chosen = edits.by_table(document.selection)
        self.title.setText(edits.in_words(document.inputs, document.selection) if chosen else "Nothing selected")
        self._hint.setVisible(not chosen)
        self.outcome.refresh()
        self.question.refresh()
        for name in (each for each in schema.by_name if each in chosen and each not in self.forms):
            self.forms[name], self._captions[name] = Form(document, schema[name]), label(scale=1.05)
            add_to(self._forms, self._captions[name], self.forms[name])
        for name, form in self.forms.items():
            rows = chosen.get(name, [])
            form.show_rows(rows)
            form.setVisible(bool(rows))
            self._captions[name].setVisible(bool(rows) and len(chosen) > 1)
            self._captions[name].setText(counted(len(rows), schema[name].noun))
        self.remarks.setVisible(bool(chosen))
        self._explain()

    def focus_first_field(self) -> None:
        shown = (field for form in self.forms.values() for field in form.fields.values() if field.isVisible())
        if field := next(shown, None):
            focus_on(field)

    def _explain(self) -> None:
        focused = QApplication.focusWidget()
        self.remarks.say(each for form in self.forms.values() for each in form.remarks(focused))


class SettingsPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.form = Form(document, document.schema[SETTINGS], explains=True)
        self.form.setMaximumWidth(720)
        self.scheduler = QLineEdit(preferences.text("scheduler"), placeholderText="none: solve on this computer")
        self.scheduler.setAccessibleName("Dask scheduler")
        self.scheduler.textChanged.connect(lambda text: preferences.remember("scheduler", text.strip()))
        self.form.add_extra("This computer", "Dask scheduler", self.scheduler, _SCHEDULER_HELP)
        content = column(label("Settings", scale=1.3), row(self.form, None, grow=0), None, margin=20)
        self._area, self.remarks = Scrolling(content), Remarks(2)
        self.setLayout(column(self._area, self.remarks))
        self.setFocusProxy(next(iter(self.form.fields.values())))
        document.problems_changed.connect(self.outdate)
        _on_focus_change(self._explain)

    def show_field(self, name: str) -> None:
        field = self.form.fields[name]
        focus_on(field)
        QTimer.singleShot(0, self, lambda: self._area.ensureWidgetVisible(field, 0, 120))  # once it is laid out

    def refresh(self) -> None:
        self.form.show_rows([0])
        self._explain()

    def _explain(self) -> None:
        self.remarks.say(self.form.remarks(QApplication.focusWidget()))
