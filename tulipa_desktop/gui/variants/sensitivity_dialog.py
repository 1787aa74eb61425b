"""Asks which inputs to move down and up, and by how much."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QSpinBox, QWidget

from tulipa_desktop.gui.dialogs.messages import buttons_for
from tulipa_desktop.gui.widgets.controls import column, label, row, search_box
from tulipa_desktop.procedures.sensitivity.inputs import candidates, usual_choice
from tulipa_desktop.procedures.sweep.axes import Target
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import counted


class SensitivityDialog(QDialog):
    def __init__(self, parent: QWidget, inputs: Inputs) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sensitivity")
        found = candidates(inputs)
        self._targets, self.list, search = [target for target, _ in found], QListWidget(), search_box("Find")
        self.list.setAccessibleName("Inputs")
        usual = usual_choice(inputs, found)
        self._targets.sort(key=lambda target: target not in usual)  # so that all that is ticked is in view
        for target in self._targets:
            is_ticked = target in usual
            QListWidgetItem(target.label, self.list).setCheckState(
                Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
            )
        self.percent = QSpinBox(minimum=1, maximum=99, suffix="%")
        self.percent.setValue(20)
        self.percent.setAccessibleName("Change")
        self._outcome = label(role="muted")
        buttons, self._go = buttons_for(self, "Solve")
        lead = row(label("Move each of these down and up by"), self.percent, None, search)
        self.setLayout(column(lead, self.list, self._outcome, buttons, margin=14, spacing=8))
        self.resize(560, 480)
        self.list.itemChanged.connect(self._count)
        search.textChanged.connect(self._filter)
        self._count()

    @property
    def chosen(self) -> list[Target]:
        return [
            each for at, each in enumerate(self._targets) if self.list.item(at).checkState() == Qt.CheckState.Checked
        ]

    def _count(self) -> None:
        self._go.setEnabled(bool(count := len(self.chosen)))
        runs = f"{counted(2 * count + 1, 'run')}. The study itself stays as it is."
        self._outcome.setText(runs if count else "Tick at least one input.")

    def _filter(self, text: str) -> None:
        for at, target in enumerate(self._targets):
            self.list.item(at).setHidden(text.casefold() not in target.label.casefold())
