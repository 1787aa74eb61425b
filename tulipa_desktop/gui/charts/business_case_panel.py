"""The business case of the results in view, and the choice of its reference."""

from __future__ import annotations

from PySide6.QtWidgets import QPushButton

from tulipa_desktop.gui.charts.tiles import tiles
from tulipa_desktop.gui.charts.view_panel import ChartSelection, ViewPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.widgets.controls import Chooser, Empty, Sheet, column, label, row
from tulipa_desktop.results.business_case import (
    BUSINESS_CASE,
    CASH_FLOW,
    business_figures,
    business_remarks,
    cash_flow_view,
)
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.schema import SETTINGS

_INVITATION = (
    "Does it pay? The business case compares this study with a reference, and gives the net present value, the rate of "
    "return and the payback. Choose the reference above, and press Work it out."
)


class BusinessCasePanel(Sheet):
    def __init__(self, document: Document, runner: Runner, run: Run) -> None:
        super().__init__()
        self._document, self._runner, self._run = document, runner, run
        self._others = [each for each in document.runs.all if each.has_solution and each is not run]
        self.reference = Chooser(["Nothing built", *(f"The run {each.name}" for each in self._others)])
        self.reference.setAccessibleName("Reference")
        self.go, result = QPushButton("Work it out", autoDefault=False), run.result
        self.go.clicked.connect(self._work_out)
        self.go.setEnabled(not (is_waiting := runner.is_judging(run)))
        choice = row(label("Against", "muted"), self.reference, self.go, None, margin=8)
        remarks = " ".join(business_remarks(result)) if BUSINESS_CASE in result.tables else _INVITATION
        self.chart: ViewPanel | None = None
        if is_waiting or CASH_FLOW not in result.tables:
            self.setLayout(column(choice, Empty("The reference is being solved…" if is_waiting else remarks), grow=1))
            return
        called = result.tables[BUSINESS_CASE].at["reference", "note"]
        self.reference.setCurrentIndex(max(0, self.reference.findText(called[:1].upper() + called[1:])))
        self.chart = ViewPanel(cash_flow_view(result), document.colours, ChartSelection({}), document.display)
        figures = tiles({each.name: each.text(document.display) for each in business_figures(result)})
        self.setLayout(column(choice, figures, self.chart, row(label(remarks, "muted", wrap=True), margin=10), grow=2))

    def _work_out(self) -> None:
        document = self._document
        if at := self.reference.currentIndex():
            other = self._others[at - 1]
            document.judge_against(self._run, other.result, f"the run {other.name}")
            return
        self._runner.solve_reference(self._run)
        if not document.inputs.setting("use_business_case"):
            document.edit(
                "Switch on the business case", lambda draft: draft.put(SETTINGS, "use_business_case", [0], [True])
            )
