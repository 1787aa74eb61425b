"""The results: a summary, a tab for each chart, and the numbers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QSizePolicy, QStackedWidget, QWidget

from tulipa_desktop.gui.charts.business_case_panel import BusinessCasePanel
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.charts.tabs import TabbedPage
from tulipa_desktop.gui.charts.tiles import tiles
from tulipa_desktop.gui.charts.view_panel import ViewPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.result_choosers import (
    BUSINESS_TAB,
    LIMITS_TAB,
    STATISTICS_TAB,
    SUMMARY_TAB,
    TABLES_TAB,
    FacetBar,
    ScopeBar,
)
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.runs.status import shows_gap, status_text
from tulipa_desktop.gui.tables.numbers import Numbers
from tulipa_desktop.gui.widgets.controls import Banner, Empty, Sheet, column, holder, label, row
from tulipa_desktop.report.first_page import sizes_in_words, summary_figures, texts_of, what_is_built
from tulipa_desktop.results.breakdown.listings import LIMITS, figures_by_part, limit_listing, listings_of
from tulipa_desktop.results.business_case import BUSINESS_CASE
from tulipa_desktop.results.chart_parts import training_chart
from tulipa_desktop.results.charts import ChartSelection, ChartView
from tulipa_desktop.results.result import STATUS_LABELS, Result
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.problems import counted

_MOST_TILES, _MOST_SMALL_CHARTS, _LEAST_CHART_HEIGHT = 12, 2, 260
_MOST_CHART_TABS = 6
_MOST_REMARKS, _MOST_LETTERS = 3, 320


class ResultsPage(TabbedPage):
    def __init__(
        self, document: Document, runner: Runner, solve: Callable[[], None], chosen: dict[tuple[str, str], str]
    ) -> None:
        super().__init__(document)
        self._solve, self._runner = solve, runner
        self._shown: tuple[object, ...] = ()
        self._viewpoint = ChartSelection(chosen, document.results.zooms)
        self.banner, self.empty = Banner(closable=False), Empty()
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self.tabs)
        self.training = ChartPanel("Training the policy")
        self._body.addWidget(self.training)
        self._redraw = QTimer(self, singleShot=True, interval=400)
        self._redraw.timeout.connect(self._show_training)
        runner.advanced.connect(lambda: self._redraw.isActive() or self._redraw.start())
        self._banner_room = holder(column(self.banner, margin=6))
        self.facets, self.scope = FacetBar(document), ScopeBar(document)
        self.facets.setToolTip("The figures of the summary cover all years.")
        self._facet_room = holder(row(self.scope, self.facets, None, margin=4))
        self.setLayout(column(self._banner_room, self._facet_room, self._body, grow=2))
        self.setFocusProxy(self.tabs)
        for signal in (document.result_changed, runner.queue_changed):
            signal.connect(self.outdate)

    @property
    def caveat(self) -> str:
        return self.document.results.caveat

    def _show_training(self) -> bool:
        """While a policy is trained, its progress takes the place of the results."""
        if not (activity := self._runner.direct) or not activity.training:
            return False
        steps = np.array([(i.number, i.bound, i.gap) for i in {i.number: i for i in activity.training}.values()])
        self.training.display = self.document.display
        self.training.show_chart(training_chart(steps[:, 0], steps[:, 1], steps[:, 2], self.document.money))
        self._body.setCurrentWidget(self.training)
        self._banner_room.hide()
        self._facet_room.hide()
        return True

    def refresh(self) -> None:
        if self._show_training():
            return
        result, failure = self.document.results.part, self.document.results.failure
        self.facets.offer([self.document.results.result])
        self.scope.offer([result] if result else [])
        self._facet_room.setVisible(result is not None)
        failed = f"The last solve gave no result: {STATUS_LABELS[failure.status].lower()}." if failure else ""
        self.empty.text.setText(f"{failed} See Problems." if failed else "Press Solve (F5) to see results here.")
        self._body.setCurrentIndex(result is not None)
        self.banner.hide()
        if (run := self.document.results.opened_run) and self.document.is_stale(run.result):
            message = f"These are the results of the run {run.name}. Its inputs differ from the study in view."
            self.banner.say("info", message, Close=lambda: self.document.results.open_run(None))
        elif result and failure:
            self.banner.say("error", f"{failed} What you see here is from an earlier solve.", Solve=self._solve)
        elif result and self.document.is_stale(result):
            self.banner.say("warning", "These results are out of date: the study has changed.", Solve=self._solve)
        elif result and (said := self._remarks_on(result)):
            if len(said) > _MOST_REMARKS or (said[1:] and len("".join(said)) > _MOST_LETTERS):  # leave the charts room
                said = [f"{said[0]} Problems has {counted(len(said) - 1, 'more remark')}."]
            caution = ["This is not a proven optimum."] if result.status in ("time_limit", "stopped") else []
            self.banner.say("warning", "\n".join(caution + said))
        self._banner_room.setVisible(bool(self.banner.message))
        run = self.document.results.run
        is_waiting = bool(run and self._runner.is_completing(run))
        tables = id(run.result.tables) if run else 0  # a procedure may have added to them
        shown = (
            result,
            self.document.results.scope,
            self.document.display,
            tables,
            is_waiting,
            len(self.document.runs.all),
        )
        if result and shown != self._shown:
            self._shown = shown
            self._fill(result, run)

    def _remarks_on(self, result: Result) -> list[str]:
        own = (each.message for each in result.problems if each.table is None)
        return [*filter(None, [self.document.results.business_case_warning]), *own]

    def _fill(self, result: Result, run: Run | None) -> None:
        document, display = self.document, self.document.display
        whole, scope = document.results.result, document.results.scope
        assert whole
        chosen = whole.settled(document.results.facet)
        views = document.kind.charts(whole, scope, chosen)
        summary = Summary(whole, document.kind, scope, {"scenario": chosen.get("scenario", "")})
        makers: dict[str, Callable[[], QWidget]] = {SUMMARY_TAB: partial(self._summary, summary, views)}
        if any(len(options) > 1 for options in whole.facets.values()):
            title = "Figures by year" if len(summary.parts) > 1 else "Figures by scenario"
            makers[title] = lambda: Numbers.of_listings(figures_by_part(summary), display)
        if (
            run
            and (len(result.tables.get("investments", ())) or BUSINESS_CASE in result.tables)
            and not result.is_partial
        ):
            makers[BUSINESS_TAB] = partial(BusinessCasePanel, document, self._runner, run)
        makers |= {view.title: partial(self._panel, view) for view in views if view.chart}
        if len(result.tables.get(LIMITS, ())):
            makers[LIMITS_TAB] = lambda: Numbers.of_listings([limit_listing(result)], display)
        makers[STATISTICS_TAB] = lambda: Numbers.of_listings(listings_of(summary, chosen.get("year", "")), display)
        makers[TABLES_TAB] = partial(Numbers.of_result, result, result.filled_tables, display)
        charts = sorted((view for view in views if view.chart), key=lambda view: not view.is_headline)
        self.show_tabs(makers, [view.title for view in charts[_MOST_CHART_TABS:]])

    def _panel(self, view: ChartView) -> ViewPanel:
        return ViewPanel(view, self.document.colours, self._viewpoint, self.document.display)

    def _summary(self, whole: Summary, views: list[ChartView]) -> QWidget:
        result, grid = whole.result, QGridLayout()
        figures = texts_of(summary_figures(whole, _MOST_TILES), self.document.display)
        if result.status != "optimal" or result.is_partial or shows_gap(result):
            figures["Status"] = status_text(result)
        chosen = [view for view in views if view.on_summary and view.chart]
        small = [view for view in chosen if view.on_summary == "small"][:_MOST_SMALL_CHARTS]
        for at, view in enumerate(small):
            grid.addWidget(self._panel(view), 0, at)
            grid.setColumnStretch(at, 1)
        grid.setRowStretch(0, 5 if small else 0)
        for at, view in enumerate((each for each in chosen if each.on_summary == "wide"), start=1):
            grid.addWidget(self._panel(view), at, 0, 1, max(1, len(small)))
            grid.setRowStretch(at, 5)
        summary, content = QScrollArea(widgetResizable=True), Sheet()
        summary.setFrameShape(QFrame.Shape.NoFrame)
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # it must not widen the window
        for at in range(grid.count()):  # or else a note that wraps makes each chart as tall as it would like
            if (item := grid.itemAt(at)) and (panel := item.widget()):
                panel.setSizePolicy(panel.sizePolicy().horizontalPolicy(), QSizePolicy.Policy.Ignored)
        for at in range(grid.rowCount()):
            grid.setRowMinimumHeight(at, _LEAST_CHART_HEIGHT if grid.rowStretch(at) else 0)
        notes = [row(label(" ".join(whole.notes), "muted", wrap=True), margin=8)] if whole.notes else []
        top = column(tiles(figures))
        if sizes := sizes_in_words(what_is_built(whole), self.document.display):
            top.addLayout(line := row(label(sizes, wrap=True)))
            line.setContentsMargins(12, 2, 12, 6)
        content.setLayout(column(top, grid, *notes, grow=1))
        summary.setWidget(content)
        return summary
