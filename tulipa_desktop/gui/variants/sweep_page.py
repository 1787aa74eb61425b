"""The figures of a sweep, against its values."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QStackedWidget

from tulipa_desktop.gui.charts.tabs import TabbedPage
from tulipa_desktop.gui.charts.view_panel import ViewPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tables.numbers import Numbers
from tulipa_desktop.gui.variants.exports import export_actions
from tulipa_desktop.gui.widgets.controls import Banner, Chooser, Empty, column, enable, label, tool_bar
from tulipa_desktop.procedures.sensitivity.procedure import SENSITIVITY, SensitivityResults
from tulipa_desktop.procedures.sweep.procedure import SweepResults
from tulipa_desktop.report import sections
from tulipa_desktop.report.contents import Exhibit
from tulipa_desktop.results.charts import ChartSelection
from tulipa_desktop.results.result import caveat
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.variants.tables import BASE

_HINT = "To see how the result depends on a number, right-click it in a table or the inspector, and choose Sweep."
_OUTDATED = "This sweep is out of date: it was solved before the study was edited."


class SweepPage(TabbedPage):
    def __init__(self, document: Document, solve_again: Callable[[list[Run]], None]) -> None:
        super().__init__(document)
        self._solve_again, self.banner = solve_again, Banner(closable=False)
        self.chooser, self.extent, self._body = Chooser(), label(role="muted"), QStackedWidget()
        self.results: SweepResults | SensitivityResults | None = None
        self._names: list[str] = []
        self._shown: list[Run] = []
        self._viewpoint, self._display = ChartSelection({}), document.display
        self.chooser.setMinimumContentsLength(26)
        self.chooser.setAccessibleName("Sweep")
        self.exports = export_actions(self, document, self.exhibit)
        self._body.addWidget(Empty(_HINT))
        self._body.addWidget(self.tabs)
        self.setLayout(
            column(tool_bar(self.chooser, self.extent, None, *self.exports), self.banner, self._body, grow=2)
        )
        self.setFocusProxy(self.chooser)
        self.chooser.activated.connect(self.outdate)
        document.runs.changed.connect(self.outdate)

    def refresh(self) -> None:
        sweeps = self.document.runs.sweeps()
        if list(sweeps) != self._names:
            self._names = list(sweeps)
            self.chooser.clear()
            self.chooser.addItems(self._names)
            self.chooser.setCurrentIndex(len(sweeps) - 1)
        runs = sweeps.get(self.chooser.currentText(), [])
        self._body.setCurrentIndex(bool(runs))
        enable(runs, *self.exports, self.chooser)
        self.banner.hide()
        if runs and self.document.is_outdated(runs[0]):
            self.banner.say("warning", _OUTDATED, **{"Solve again": lambda: self._solve_again(runs)})
        if runs != self._shown or self._display != self.document.display:
            self._display = self.document.display
            sort = SensitivityResults if runs and runs[0].job.procedure == SENSITIVITY else SweepResults
            self._shown, self.results, display = runs, sort(runs, self.document.kind) if runs else None, self._display
            self.extent.setText(f"  {self._extent()}" if runs else "")
            if results := self.results:
                chart, table = lambda: ViewPanel(results.view(), None, self._viewpoint, display), results.listing
                self.show_tabs({"Chart": chart, "Table": lambda: Numbers.of_listings([table()], display)})

    def _extent(self) -> str:
        runs = self._shown
        unsolved, unproven = (
            sum(not run.has_solution for run in runs),
            sum(run.result.status != "optimal" for run in runs),
        )
        remarks = f", {unsolved} without a solution" * bool(unsolved)
        remarks += f", {unproven - unsolved} not proven optimal" * (unproven > unsolved)
        return f"{counted(len(runs), 'run')} of {runs[0].job.variant or BASE}{remarks}"

    def exhibit(self) -> Exhibit | None:
        self.refresh()
        if not self.results:
            return None
        whole, title = self.results.listing(), f"{self.chooser.currentText()}: {self._extent()}"
        view = self.results.view()
        chosen = self._viewpoint.chosen
        figures = sorted(self.results.figures, key=lambda figure: figure != chosen.get(view.key_of(view.choices[0])))
        found = self.results.findings(figures[0], self._display) if figures and not self.caveat else []
        printed, remarks = self.results.listing(*figures[:1]), [title, *filter(None, [self.banner.message])]
        return Exhibit(sections.SWEEP, whole.title, [whole], [printed], [view], chosen, remarks, found, self.caveat)

    @property
    def caveat(self) -> str:
        return caveat(bool(self._shown) and self.document.is_outdated(self._shown[0]), is_partial=False)
