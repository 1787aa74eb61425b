"""The figures of a sweep, against its values."""

from __future__ import annotations

from collections.abc import Callable

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.variants.exhibit_page import ExhibitPage
from tulipa_desktop.gui.widgets.controls import Chooser, column, enable, label, tool_bar
from tulipa_desktop.procedures.sensitivity.procedure import SENSITIVITY, SensitivityResults
from tulipa_desktop.procedures.sweep.procedure import SweepResults
from tulipa_desktop.report import sections
from tulipa_desktop.report.contents import Exhibit
from tulipa_desktop.results.result import caveat
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.variants.tables import BASE

_HINT = "To see how the result depends on a number, right-click it in a table or the inspector, and choose Sweep."
_OUTDATED = "This sweep is out of date: it was solved before the study was edited."


class SweepPage(ExhibitPage):
    def __init__(self, document: Document, solve_again: Callable[[list[Run]], None]) -> None:
        super().__init__(document, solve_again, _HINT)
        self.chooser, self.extent = Chooser(name="Sweep", letters=26), label(role="muted")
        self.results: SweepResults | SensitivityResults | None = None
        self._shown: list[Run] = []
        self._display = document.display
        tools = tool_bar(self.chooser, self.extent, None, *self.exports)
        self.setLayout(column(tools, self.banner, self._body, grow=2))
        self.setFocusProxy(self.chooser)
        self.chooser.activated.connect(self.outdate)
        document.runs.changed.connect(self.outdate)

    def refresh(self) -> None:
        sweeps = self.document.runs.sweeps()
        if self.chooser.offer(sweeps):
            self.chooser.setCurrentIndex(len(sweeps) - 1)
        runs = sweeps.get(self.chooser.currentText(), [])
        self._body.setCurrentIndex(bool(runs))
        enable(runs, *self.exports, self.chooser)
        self.banner.hide()
        if runs and self.document.is_outdated(runs[0]):
            self.banner.say("warning", _OUTDATED, **{"Solve again": lambda: self._solve_again(runs)})
        if runs != self._shown or self._display != self.document.display:
            self._shown, self._display = runs, self.document.display
            sort = SensitivityResults if runs and runs[0].job.procedure == SENSITIVITY else SweepResults
            self.results = sort(runs, self.document.kind) if runs else None
            self.extent.setText(f"  {self._extent()}" if runs else "")
            if results := self.results:
                chart, table = lambda: self._panel(results.view()), lambda: self._table(results.listing())
                self.show_tabs({"Chart": chart, "Table": table})

    def _extent(self) -> str:
        runs = self._shown
        parts = [f"{counted(len(runs), 'run')} of {runs[0].job.variant or BASE}"]
        if unsolved := sum(not run.has_solution for run in runs):
            parts.append(f"{unsolved} without a solution")
        if (unproven := sum(run.result.status != "optimal" for run in runs) - unsolved) > 0:
            parts.append(f"{unproven} not proven optimal")
        return ", ".join(parts)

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
