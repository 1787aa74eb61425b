"""The business case of the results in view, and the choice of its reference."""

from __future__ import annotations

from tulipa_desktop.gui.charts.tiles import tiles
from tulipa_desktop.gui.charts.view_panel import ViewPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.widgets.controls import Chooser, Empty, Sheet, column, label, push_button, row
from tulipa_desktop.procedures.business_case.procedure import add_business_case, business_case
from tulipa_desktop.report.first_page import texts_of
from tulipa_desktop.results.business_case import (
    BUSINESS_CASE,
    BUSINESS_FIGURES,
    CASH_FLOW,
    REFERENCE,
    business_remarks,
    cash_flow_view,
)
from tulipa_desktop.results.charts import ChartSelection
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.summary import Summary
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
        self.reference = Chooser(["Nothing built", *(f"The run {each.name}" for each in self._others)], "Reference")
        self.go, result = push_button("Work it out", self._work_out), run.result
        self.go.setEnabled(not (is_waiting := runner.is_completing(run)))
        choice = row(label("Against", "muted"), self.reference, self.go, None, margin=8)
        remarks = " ".join(business_remarks(result)) if BUSINESS_CASE in result.tables else _INVITATION
        self.chart: ViewPanel | None = None
        if is_waiting or CASH_FLOW not in result.tables:
            self.setLayout(column(choice, Empty("The reference is being solved…" if is_waiting else remarks), grow=1))
            return
        names, called = ["", *(each.name for each in self._others)], result.tables[BUSINESS_CASE].at[REFERENCE, "of"]
        self.reference.setCurrentIndex(names.index(called) if called in names else 0)
        self.chart = ViewPanel(cash_flow_view(result), document.colours, ChartSelection({}), document.display)
        figures = tiles(texts_of(Summary(result, document.kind).values(BUSINESS_FIGURES), document.display))
        self.setLayout(column(choice, figures, self.chart, row(label(remarks, "muted", wrap=True), margin=10), grow=2))

    def _work_out(self) -> None:
        document, run = self._document, self._run
        # The project years can change without putting a run out of date.
        settings = run.job.study if document.is_stale(run.result) else document.inputs.study
        if at := self.reference.currentIndex():
            other = self._others[at - 1]
            add_business_case(run.result, settings, other.result, other.name)
            document.runs.note_amended(run)
            return
        self._runner.start(business_case(run, settings))
        if not document.inputs.setting("use_business_case"):
            step = "Switch on the business case"
            document.edit(step, lambda draft: draft.put(SETTINGS, "use_business_case", [0], [True]))
