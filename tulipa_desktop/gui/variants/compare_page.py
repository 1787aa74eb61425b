"""Runs side by side."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import with_caveats
from tulipa_desktop.gui.pages.result_choosers import FacetBar, ScopeBar
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.variants.exhibit_page import ExhibitPage
from tulipa_desktop.gui.widgets.controls import (
    Chooser,
    List,
    check_state,
    column,
    enable,
    holder,
    label,
    row,
    side_by_side,
    tool_bar,
    tooltip,
)
from tulipa_desktop.report.comparison import Comparison
from tulipa_desktop.report.comparison_findings import comparison_findings
from tulipa_desktop.report.contents import Exhibit
from tulipa_desktop.report.sections import COMPARISON
from tulipa_desktop.results.run import Run

_HINT = "Tick two or more runs to compare them. Each solve makes a run: solve the base study, then a variant."


def _purpose(run: Run) -> object:
    return run.job.variant, run.job.swept, run.job.first_steps, bool(run.job.parent)


class ComparePage(ExhibitPage):
    def __init__(self, document: Document, solve_again: Callable[[list[Run]], None]) -> None:
        super().__init__(document, solve_again, _HINT)
        self._renewing: list[Run] = []  # each gives way to the next current run of its variant
        self.list, self.reference = List("Runs to compare", "No runs yet."), Chooser(name="Reference", letters=18)
        self.facets, self.scope = FacetBar(document), ScopeBar(document)
        self._viewed: tuple[object, ...] = ()
        self.comparison: Comparison | None = None
        self.items: dict[Run, QTreeWidgetItem] = {}
        self._chosen: list[Run] | None = None  # until the analyst chooses, the latest run of each variant
        self._shown: list[tuple[Run, str, bool]] = []
        self.list.setHeaderLabels(["Runs"])
        self._banner_room = holder(column(self.banner, margin=6))
        right = holder(column(row(self.scope, None, margin=4), self._banner_room, self._body, grow=2))
        split = side_by_side({self.list: 200, right: 920})
        split.setStretchFactor(1, 1)
        tools = tool_bar(label(" Differences are from ", "muted"), self.reference, self.facets, None, *self.exports)
        self.setLayout(column(tools, split, grow=1))
        self.setFocusProxy(self.list)
        self.list.itemChanged.connect(self._tick)
        self.reference.activated.connect(self._choose_reference)
        document.result_changed.connect(self.outdate)

    def compare(self, runs: list[Run]) -> None:
        self._chosen, self._renewing = runs, []
        self.outdate()

    def compare_new(self, runs: list[Run]) -> None:
        """Runs that were solved again have taken their places already."""
        if not (self._renewing and set(runs) <= set(self._runs())):
            self.compare(runs)

    def _current_twin(self, run: Run) -> Run | None:
        alike = (each for each in reversed(self.document.runs.all) if _purpose(each) == _purpose(run))
        return next((each for each in alike if not self.document.is_outdated(each)), None)

    def _renew(self) -> None:
        self._chosen = self._runs()
        self._renewing = [run for run in self._chosen if self.document.is_outdated(run)]
        if lacking := [run for run in self._renewing if not self._current_twin(run)]:
            self._solve_again(lacking)
        self.outdate()

    def _runs(self) -> list[Run]:
        runs = self.document.runs.all
        if self._chosen is not None:
            chosen = (self._current_twin(run) or run if run in self._renewing else run for run in self._chosen)
            return [run for run in dict.fromkeys(chosen) if run in runs]
        whole = [run for run in runs if run.has_solution and not run.result.is_partial and not run.job.sweep]
        latest = {(run.job.variant, bool(run.job.parent)): run for run in whole}
        return sorted(latest.values(), key=lambda run: bool(run.job.variant)) if len(latest) > 1 else whole[-2:]

    def _tick(self, item: QTreeWidgetItem) -> None:
        run = next(run for run, each in self.items.items() if each is item)
        others = [each for each in self._runs() if each is not run]
        self.compare([*others, run] if item.checkState(0) == Qt.CheckState.Checked else others)

    def _choose_reference(self, at: int) -> None:
        runs = self._runs()
        self.compare([runs.pop(at), *runs])

    def refresh(self) -> None:
        document, runs = self.document, self._runs()
        with QSignalBlocker(self.list):
            if list(self.items) != document.runs.all:
                self.list.clear()
                self.items = {run: QTreeWidgetItem(self.list) for run in document.runs.all}
            for run, item in self.items.items():
                is_outdated = document.is_outdated(run)
                item.setText(0, run.name)
                item.setIcon(0, theme.icon("history", theme.WARNING) if is_outdated else QIcon())
                item.setToolTip(0, tooltip(with_caveats(run.name, is_outdated)))
                item.setCheckState(0, check_state(run in runs))
        self.facets.offer(run.result for run in runs)
        shown = [(run, run.name, document.is_outdated(run)) for run in runs]
        viewed = (self.facets.chosen, document.results.scope, document.display, [id(run.result.tables) for run in runs])
        if (shown, viewed) != (self._shown, self._viewed) or not runs:
            self._shown, self._viewed = shown, viewed
            self.scope.offer(run.result for run in runs if run.has_solution)
            self.scope.setVisible(len(runs) > 1)
            outdated = [run for run, _, is_outdated in shown if is_outdated]
            chosen, scope = self.facets.chosen, document.results.scope
            self._show(Comparison(runs, document.kind, chosen, outdated, scope) if len(runs) > 1 else None)

    def _show(self, comparison: Comparison | None) -> None:
        self.comparison, remarks = comparison, comparison.remarks() if comparison else []
        self.reference.offer(name for _, name, _ in self._shown)
        self._body.setCurrentIndex(comparison is not None)
        # Two runs of one variant are a before and after, which solving again would undo.
        runs = comparison.runs if comparison else []
        can_renew = comparison and comparison.outdated and len(set(map(_purpose, runs))) == len(runs)
        self.banner.say("warning", " ".join(remarks[:6]), **({"Solve again": self._renew} if can_renew else {}))
        self._banner_room.setVisible(bool(remarks))
        enable(comparison, *self.exports, self.reference)
        makers: dict[str, Callable[[], QWidget]] = {}
        if comparison and comparison.has_figures:
            makers["What changed most"] = lambda: self._table(comparison.changes())
            makers["Summary"] = lambda: self._table(comparison.summary.listing())
        if comparison:
            makers["Inputs"] = lambda: self._table(comparison.inputs())
        if comparison and comparison.has_figures:
            makers |= {view.title: partial(self._panel, view) for view in comparison.views() if view.chart}
            makers["Tables"] = lambda: self._table(*(side.listing() for side in comparison.sides))
        self.show_tabs(makers)

    def exhibit(self) -> Exhibit | None:
        self.refresh()
        if not (comparison := self.comparison):
            return None
        listings, views = comparison.listings(), comparison.views() if comparison.has_figures else []
        remarks, found = comparison.scope + comparison.remarks(), comparison_findings(comparison, self.document.display)
        chosen = self._viewpoint.chosen
        return Exhibit(COMPARISON, "Comparison", listings, listings[:3], views, chosen, remarks, found, self.caveat)

    @property
    def caveat(self) -> str:
        return self.comparison.caveat if self.comparison else ""
