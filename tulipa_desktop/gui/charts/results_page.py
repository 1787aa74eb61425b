"""The results: a summary, a tab for each chart, and the numbers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QStackedWidget, QWidget

from tulipa_desktop.gui.charts.tabs import TabbedPage
from tulipa_desktop.gui.charts.view_panel import ChartSelection, ViewPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.facets import FacetBar
from tulipa_desktop.gui.runs.status import headline_figures
from tulipa_desktop.gui.tables.numbers import Numbers
from tulipa_desktop.gui.widgets.controls import Banner, Empty, Sheet, column, holder, label, row
from tulipa_desktop.results.charts import ChartView
from tulipa_desktop.results.result import STATUS_LABELS, WHOLE_UNIT_PRICES, Result, has_whole_units
from tulipa_desktop.results.statistics import STATISTICS

_MOST_TILES_ACROSS = 9


class ResultsPage(TabbedPage):
    def __init__(self, document: Document, solve: Callable[[], None], chosen: dict[tuple[str, str], str]) -> None:
        super().__init__(document)
        self._solve = solve
        self._shown: Result | None = None
        self._viewpoint = ChartSelection(chosen)
        self.banner, self.empty = Banner(closable=False), Empty()
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self.tabs)
        self._banner_room = holder(column(self.banner, margin=6))
        self.facets = FacetBar(document)
        hint = label("The total cost, and what is given by year or scenario, are of the whole study.", "muted")
        self._facet_room = holder(row(self.facets, hint, None, margin=4))
        self.setLayout(column(self._banner_room, self._facet_room, self._body, grow=2))
        self.setFocusProxy(self.tabs)
        document.result_changed.connect(self.outdate)

    def refresh(self) -> None:
        result, failure = self.document.part, self.document.failure
        self.facets.offer([self.document.result])
        self._facet_room.setVisible(bool(self.facets.choosers))
        failed = f"The last solve gave no result: {STATUS_LABELS[failure.status].lower()}." if failure else ""
        self.empty.text.setText(f"{failed} See Problems." if failed else "Press Solve (F5) to see results here.")
        self._body.setCurrentIndex(result is not None)
        self.banner.hide()
        if (run := self.document.opened_run) and self.document.is_stale(run.result):
            message = f"These are the results of the run {run.name}. Its inputs differ from the study in view."
            self.banner.say("info", message, Close=lambda: self.document.open_run(None))
        elif result and failure:
            self.banner.say("error", f"{failed} What you see here is from an earlier solve.", Solve=self._solve)
        elif result and self.document.is_stale(result):
            self.banner.say("warning", "These results are out of date: the study has changed.", Solve=self._solve)
        elif result and (said := [each.message for each in result.problems if each.table is None]):
            self.banner.say(
                "warning", "\n".join(["This is not a proven optimum."] * (result.status == "time_limit") + said)
            )
        self._banner_room.setVisible(bool(self.banner.message))
        if result and result is not self._shown:
            self._shown = result
            self._fill(result)

    def _fill(self, result: Result) -> None:
        views = self.document.kind.charts(result)
        makers: dict[str, Callable[[], QWidget]] = {"Summary": partial(self._summary, result, views)}
        makers |= {view.title: partial(self._panel, view) for view in views if view.chart}
        makers[STATISTICS.label] = partial(Numbers.of_result, result, [STATISTICS])
        makers["Tables"] = partial(Numbers.of_result, result, result.filled_tables)
        self.show_tabs(makers)

    def _panel(self, view: ChartView) -> ViewPanel:
        return ViewPanel(view, self.document.colours, self._viewpoint)

    def _summary(self, result: Result, views: list[ChartView]) -> QWidget:
        tiles = [
            column(label(name, "muted"), label(text, scale=1.15)) for name, text in headline_figures(result).items()
        ]
        grid, chosen = QGridLayout(), [view for view in views if view.on_summary]
        small = [view for view in chosen if view.on_summary == "small"]
        for at, view in enumerate(small):
            grid.addWidget(self._panel(view), 0, at)
            grid.setColumnStretch(at, 1)
        grid.setRowStretch(0, 4)
        for at, view in enumerate((each for each in chosen if each.on_summary == "wide"), start=1):
            grid.addWidget(self._panel(view), at, 0, 1, max(1, len(small)))
            grid.setRowStretch(at, 5)
        summary = Sheet()
        summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # it must not widen the window
        figures, across = QGridLayout(), len(tiles) if len(tiles) <= _MOST_TILES_ACROSS else (len(tiles) + 1) // 2
        figures.setContentsMargins(12, 12, 12, 6)
        figures.setHorizontalSpacing(12)
        for at, tile in enumerate(tiles):
            figures.addLayout(tile, *divmod(at, across))
        notes = [row(label(WHOLE_UNIT_PRICES, "muted", wrap=True), margin=8)] if has_whole_units(result) else []
        summary.setLayout(column(figures, grid, *notes, grow=1))
        return summary
