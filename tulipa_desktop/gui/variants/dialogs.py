"""The questions about a new variant, the variants to solve, the values of a sweep and the inputs of a sensitivity."""

from __future__ import annotations

import math
import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QListWidget, QListWidgetItem, QRadioButton, QSpinBox, QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs.messages import Dialog
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import (
    Chooser,
    check_state,
    column,
    label,
    row,
    search_box,
    set_property,
    ticked,
)
from tulipa_desktop.procedures.sensitivity.inputs import candidates, usual_choice
from tulipa_desktop.procedures.sweep import axes as sweeps
from tulipa_desktop.procedures.sweep.axes import Target
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, counted, listed
from tulipa_desktop.study.schema import Cell, CellType, Column
from tulipa_desktop.study.units.display import Shown
from tulipa_desktop.study.variants.tables import BASE

_NUMBER = Column("", "", CellType.NUMBER, "")


class NewVariantDialog(Dialog):
    def __init__(self, parent: QWidget, name: str, others: list[str], in_view: str) -> None:
        super().__init__(parent, "New variant", "Add")
        self.setMinimumWidth(420)
        self.name, self.based_on = QLineEdit(name), Chooser([BASE, *others], "Based on")
        self.name.selectAll()
        self.based_on.setCurrentIndex(["", *others].index(in_view))
        self.name.setAccessibleName("Name")
        hint = label("A variant holds only what you change in it. All else follows what it is based on.", "muted", True)
        self.lay_out(label("Name"), self.name, label("Based on"), self.based_on, hint, spacing=8)
        self.name.setFocus()

    @property
    def parent_variant(self) -> str:
        return self.based_on.currentText() if self.based_on.currentIndex() else ""


class VariantsDialog(Dialog):
    def __init__(self, parent: QWidget, names: list[str]) -> None:
        super().__init__(parent, "Solve variants", "Solve")
        self.list, self._names = QListWidget(), ["", *names]
        self.list.setAccessibleName("Variants")
        for name in self._names:
            QListWidgetItem(name or BASE, self.list).setCheckState(Qt.CheckState.Checked)
        self.list.itemChanged.connect(lambda: self.go.setEnabled(bool(self.chosen)))
        self.lay_out(label("Solve these in the background:"), self.list, spacing=8)

    @property
    def chosen(self) -> list[str]:
        return ticked(self.list, self._names)


class AxisForm(QWidget):
    """Which number is swept, and over which values."""

    changed = Signal()

    def __init__(self, document: Document, target: sweeps.Target | None) -> None:
        super().__init__()
        self._document, self._given = document, target
        self._inputs = inputs = document.inputs
        self._tables = [t for t in inputs.schema.tables if not t.series and not t.is_what_if and self._numbers(t.name)]
        self.table, self.element, self.quantity = Chooser(each.label for each in self._tables), Chooser(), Chooser()
        self.first, self.last, self.count, self.listed = (QLineEdit() for _ in range(4))
        self.is_range, self.is_list = QRadioButton("From"), QRadioButton("These")
        self.is_range.setChecked(True)
        self.in_percent = QCheckBox("These are changes in percent, such as -20 to 20")
        self.in_percent.toggled.connect(self._suggest)
        self.listed.setPlaceholderText("such as 10; 20; 50")
        names = ("Table", "Element", "Number", "From", "To", "Number of values", "List of values")
        fields = (self.table, self.element, self.quantity, self.first, self.last, self.count, self.listed)
        for name, field in zip(names, fields, strict=True):
            field.setAccessibleName(name)
        for each in (self.is_range, self.is_list):
            each.setMinimumWidth(70)
            each.toggled.connect(self.changed)
        choices = self.table, self.element, self.quantity
        what = label(self._heading(target), scale=1.05, wrap=True) if target else row(*choices)
        spread = row(self.is_range, self.first, label("to"), self.last, label("in"), self.count, label("values"))
        self.setLayout(column(what, spread, row(self.is_list, self.listed), self.in_percent, spacing=8))
        for line in (self.first, self.last, self.count, self.listed):
            line.textEdited.connect((self.is_list if line is self.listed else self.is_range).click)
            line.textChanged.connect(self.changed)
        self.table.currentIndexChanged.connect(self._list_elements)
        self.element.activated.connect(self._list_numbers)
        self.quantity.activated.connect(self._suggest)
        self._suggest() if target else self._list_elements()

    def _numbers(self, table: str, at: int | None = None) -> list[Column]:
        inputs, declared = self._inputs, self._inputs.schema[table]
        numbers = (c for c in declared.columns if c.is_numeric and not c.is_remark and c.name not in declared.key)
        return [c for c in numbers if inputs.counts(table, c.name)[slice(None) if at is None else at].any()]

    def _list_elements(self) -> None:
        self.element.clear()
        self.element.addItems(sweeps.row_names(self._inputs, self._tables[self.table.currentIndex()].name))
        self.element.setEnabled(self.element.count() > 1)
        self._list_numbers()

    def _list_numbers(self) -> None:
        self._columns = self._numbers(self._tables[self.table.currentIndex()].name, self.element.currentIndex())
        self.quantity.clear()
        self.quantity.addItems([each.label for each in self._columns])
        self._suggest()

    def _target(self) -> sweeps.Target:
        if self._given:
            return self._given
        if not self._columns:
            raise StudyError("This element is switched off, or has no numbers. Choose another.")
        table, name = self._tables[self.table.currentIndex()].name, self._columns[self.quantity.currentIndex()].name
        return sweeps.target_of(self._inputs, table, [self.element.currentIndex()], name)

    def _shown(self, target: sweeps.Target) -> Shown:
        return self._document.shown(target.table, target.column)

    def _heading(self, target: sweeps.Target) -> str:
        return re.sub(r"\([^()]*\)$", f"({unit})", target.label) if (unit := self._shown(target).unit) else target.label

    def _suggest(self, *_: object) -> None:
        """From half to one and a half times what it is now."""
        target = self._target() if self._given or self._columns else None
        now = float(self._inputs.values(target.table, target.column)[target.rows[0]]) if target else math.nan
        now = self._shown(target).of(now) if target else now
        for field, factor, percent in ((self.first, 0.5, "-20"), (self.last, 1.5, "20")):
            text = f"{now * factor:.10g}" if math.isfinite(now) and now else ""
            text = percent if self.in_percent.isChecked() else text
            field.setText(text.replace(".", preferences.decimal_mark()))
        self.count.setText("5")
        self.changed.emit()

    def axis(self) -> sweeps.Axis:
        """Raises `StudyError` while the fields do not make one."""
        target, values = self._target(), [each for each in self.values() if isinstance(each, float)]
        if self.in_percent.isChecked():
            return sweeps.relative(self._inputs, target), [float(f"{1 + each / 100:.12g}") for each in values]
        return target, [self._shown(target).stored(each) for each in values]

    def values_in_words(self) -> str:
        unit = "%" if self.in_percent.isChecked() else f" {self._shown(self._target()).unit}"
        return (listed(list(map(exact_text, self.values())), 8) + unit).strip()

    def values(self) -> list[Cell]:
        mark = preferences.decimal_mark()

        def numbers(*texts: str) -> list[Cell]:
            texts = tuple(each.strip().removesuffix("%") for each in texts) if self.in_percent.isChecked() else texts
            return sweeps.parse_values(_NUMBER, texts, "," if mark == "," else "plain")

        if self.is_list.isChecked():
            return numbers(*re.split(r"\s*;\s*|,\s+|\s+", self.listed.text().strip(" ;\n\t")))
        texts = [each.text() for each in (self.first, self.last, self.count)]
        if not all(map(str.strip, texts)):
            raise StudyError("Enter the first value, the last, and how many there are.")
        given = [each for each in numbers(*texts) if isinstance(each, float) and math.isfinite(each)]
        if len(given) != 3 or given[2] < 2 or given[2] % 1:
            raise StudyError("Enter two finite numbers, and a whole number of values from 2 up.")
        return sweeps.spread(given[0], given[1], int(given[2]))


class SweepDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, targets: list[sweeps.Target]) -> None:
        super().__init__(parent, "Sweep", "Solve")
        self.setMinimumWidth(600)
        self.forms = [AxisForm(document, target) for target in [*targets, None, None][:2]]
        self.is_grid = QCheckBox("Vary a second number too, and solve every combination")
        self.is_grid.setChecked(len(targets) > 1)
        self.outcome = label(wrap=True)
        self.lay_out(self.forms[0], self.is_grid, self.forms[1], self.outcome, None, spacing=12)
        for signal in (self.is_grid.toggled, *(form.changed for form in self.forms)):
            signal.connect(self._judge)
        self._judge()
        self.forms[0].first.setFocus()
        self.forms[0].first.selectAll()

    def axes(self) -> list[sweeps.Axis]:
        return [form.axis() for form in self.forms[: 1 + self.is_grid.isChecked()]]

    def _judge(self) -> None:
        self.forms[1].setVisible(self.is_grid.isChecked())
        try:
            count = sweeps.check_axes(self.axes())
            values = ", each with ".join(form.values_in_words() for form in self.forms[: 1 + self.is_grid.isChecked()])
            text, role = f"{counted(count, 'run')}: {values}. The study itself stays as it is.", "muted"
        except StudyError as refusal:
            text, role = refusal.problems[0].message, "error"
        self.outcome.setText(text)
        set_property(self.outcome, "role", role)
        self.go.setEnabled(role != "error")


class SensitivityDialog(Dialog):
    def __init__(self, parent: QWidget, inputs: Inputs) -> None:
        super().__init__(parent, "Sensitivity", "Solve")
        found = candidates(inputs)
        self._targets, self.list, search = [target for target, _ in found], QListWidget(), search_box("Find")
        self.list.setAccessibleName("Inputs")
        usual = usual_choice(inputs, found)
        self._targets.sort(key=lambda target: target not in usual)  # so that all that is ticked is in view
        for target in self._targets:
            QListWidgetItem(target.label, self.list).setCheckState(check_state(target in usual))
        self.percent = QSpinBox(minimum=1, maximum=99, suffix="%")
        self.percent.setValue(20)
        self.percent.setAccessibleName("Change")
        self._outcome = label(role="muted")
        lead = row(label("Move each of these down and up by"), self.percent, None, search)
        self.lay_out(lead, self.list, self._outcome, spacing=8)
        self.resize(560, 480)
        self.list.itemChanged.connect(self._count)
        search.textChanged.connect(self._filter)
        self._count()

    @property
    def chosen(self) -> list[Target]:
        return ticked(self.list, self._targets)

    def _count(self) -> None:
        self.go.setEnabled(bool(count := len(self.chosen)))
        runs = f"{counted(2 * count + 1, 'run')}. The study itself stays as it is."
        self._outcome.setText(runs if count else "Tick at least one input.")

    def _filter(self, text: str) -> None:
        for at, target in enumerate(self._targets):
            self.list.item(at).setHidden(text.casefold() not in target.label.casefold())
