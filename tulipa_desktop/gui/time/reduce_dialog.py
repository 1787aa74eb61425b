"""Reduces full profiles to representative days or weeks, after showing what that costs in accuracy."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QSpinBox, QTreeWidget, QTreeWidgetItem, QWidget

from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tasks import Task, timer
from tulipa_desktop.gui.widgets.controls import (
    Chooser,
    add_to,
    check_state,
    column,
    holder,
    label,
    row,
    set_headings,
    ticked,
    tooltip,
)
from tulipa_desktop.kind.time_tools import Reduced, Reduction, ReductionOptions
from tulipa_desktop.study.cells import rounded_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError

TITLE = "Reduce to representative periods"
_LENGTHS = {"days": 24, "weeks": 168}
_ERROR_HEADINGS = {"Profile": 220, "Error by timestep": 135, "Error in duration curve": 175, "Change in mean": 0}
_STORES_HELP = "Ticked stores carry energy from one period to the next. The others cycle within each."
_ADVICE = "The full profiles are kept. You can reduce them otherwise later, go back to them, or check a result on them."


def reduce_study(parent: QWidget, document: Document, reduction: Reduction) -> bool:
    with messages.refusals_shown(parent, TITLE):
        whole = Draft(document.inputs)
        remarks = reduction.restore(whole) if reduction.is_reduced(document.inputs) else []
        seasonal = reduction.seasonal_stores(document.inputs)
        dialog = ReduceDialog(parent, whole.inputs, reduction, seasonal, remarks)
        if messages.run(dialog) and (reduced := dialog.reduced):
            step = f"Reduce to {dialog.count.value()} representative {dialog.length.currentText()}"

            def change(draft: Draft) -> None:
                if reduction.is_reduced(draft.inputs):
                    reduction.restore(draft)
                reduced.apply(draft, dialog.seasonal_stores())

            return document.edit(step, change)
    return False


class ReduceDialog(messages.Dialog):
    def __init__(
        self, parent: QWidget, inputs: Inputs, reduction: Reduction, seasonal: list[str], remarks: list[str]
    ) -> None:
        super().__init__(parent, TITLE, "Reduce")
        full = reduction.describe(inputs)
        self._inputs, self._reduction, self._full = inputs, reduction, full
        self._seasonal, self._remarks = seasonal, remarks
        self.reduced: Reduced | None = None
        self._task: Task | None = None
        self._worked_on: ReductionOptions | None = None
        self.length, self.count = Chooser(_LENGTHS), QSpinBox(minimum=1, maximum=9999)
        self.keep_peak, self.blend = QCheckBox("Keep the period of peak demand"), QCheckBox("Blend weights")
        self.blend.setToolTip(tooltip("Describe each period as a mix of several, which follows the seasons better."))
        self.keep_net_peak = QCheckBox("Keep the period of peak net demand")
        self.keep_net_peak.setToolTip(tooltip("When demand most exceeds what wind, sun and the like can give."))
        for box, is_possible in ((self.keep_peak, full.has_peak), (self.keep_net_peak, full.has_net_peak)):
            box.setChecked(is_possible)
            box.setEnabled(is_possible)
        least = 3 if full.has_peak and full.has_net_peak else 2
        self.count.setValue(max(least, min(12, int(full.steps * full.hours_per_step / 48))))
        self.stores, self.errors = QListWidget(), QTreeWidget()
        self.errors.setRootIsDecorated(False)
        set_headings(self.errors, _ERROR_HEADINGS)
        self.errors.setToolTip(tooltip("Root mean square errors, as a share of the profile's own range."))
        self.errors.setFixedHeight(160)
        self.panel, self.summary = ChartPanel("Duration curve"), label(wrap=True)
        preview = column(self.summary, self.panel, self.errors, spacing=8, grow=1)
        self.lay_out(row(self._options(), preview, spacing=14))
        self.resize(1040, 620)
        self._timer = timer(self, 250, self._start)
        boxes = (self.keep_peak, self.keep_net_peak, self.blend)
        for signal in (self.length.activated, self.count.valueChanged, *(each.toggled for each in boxes)):
            signal.connect(self._outdate)
        self.length.activated.connect(self._suggest_stores)
        self.errors.currentItemChanged.connect(self._draw)
        self._suggest_stores()
        self._outdate()

    def _options(self) -> QWidget:
        size = row(label("Reduce to"), self.count, self.length, None)
        options = column(size, self.keep_peak, self.keep_net_peak, self.blend, spacing=8)
        if self._full.stores:
            add_to(options, label("Seasonal storage", "section"), label(_STORES_HELP, "muted", True), self.stores)
        else:
            options.addStretch(1)
        options.addWidget(label(" ".join([*self._remarks, _ADVICE]), "muted", True))
        side = holder(options)
        side.setFixedWidth(290)
        return side

    def _suggest_stores(self) -> None:
        self.stores.clear()
        for store in self._full.stores:
            item = QListWidgetItem(f"{store.name} ({rounded_text(store.hours, 3)} h)", self.stores)
            lasts = store.name in self._seasonal or store.hours > _LENGTHS[self.length.currentText()]
            item.setCheckState(check_state(lasts))

    def seasonal_stores(self) -> list[str]:
        return ticked(self.stores, (store.name for store in self._full.stores))

    def _wanted(self) -> ReductionOptions:
        steps = max(1, round(_LENGTHS[self.length.currentText()] / self._full.hours_per_step))
        switches = self.keep_peak.isChecked(), self.blend.isChecked(), self.keep_net_peak.isChecked()
        return ReductionOptions(steps, self.count.value(), *switches)

    def _outdate(self) -> None:
        self.reduced = None
        self.go.setEnabled(False)
        self.summary.setText("Clustering…")
        self._timer.start()

    def _start(self) -> None:
        if self._task is None:
            self._worked_on = options = self._wanted()
            inputs, reduce = self._inputs.fork(), self._reduction.reduce
            self._task = Task(lambda _: reduce(inputs, options), self._finish)

    def _finish(self, task: Task) -> None:
        self._task = None
        if self._worked_on != self._wanted():
            self._start()
            return
        self.errors.clear()
        try:
            self.reduced = reduced = task.outcome()
        except StudyError as refusal:
            self.summary.setText(refusal.problems[0].message)
            self.panel.show_chart("")
            return
        worst_first = sorted(reduced.errors.items(), key=lambda entry: -entry[1][1])
        rows = [[name, *(f"{round(each, 4) + 0.0:.2%}" for each in figures)] for name, figures in worst_first]
        self.errors.addTopLevelItems([QTreeWidgetItem(cells) for cells in rows])
        mean = float(np.mean([figures[1] for figures in reduced.errors.values()]))
        self.summary.setText(
            f"{self._full.steps:,} timesteps become {reduced.steps:,}. "
            f"The duration curves are off by {mean:.2%} of their range on average."
        )
        self.errors.setCurrentIndex(self.errors.model().index(0, 0))
        self.go.setEnabled(True)

    def _draw(self, item: QTreeWidgetItem | None) -> None:
        if item and self.reduced:
            self.panel.set_title(f"Duration curve of {item.text(0)}")
            self.panel.show_chart(self.reduced.duration_curves(item.text(0)))
