"""The results: a summary, a tab for each chart, and the numbers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QStackedWidget, QTabWidget, QWidget

from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.charts.view_panel import ViewPanel, Viewpoint
from tulipa_desktop.gui.document import Document
from tulipa_desktop.gui.page import Page
from tulipa_desktop.gui.runs.status import headline_figures
from tulipa_desktop.gui.tables.result_model import ResultModel
from tulipa_desktop.gui.tables.view import SheetView
from tulipa_desktop.gui.widgets import Banner, Chooser, Empty, Sheet, action, column, holder, label, row, tool_bar
from tulipa_desktop.study.charts import ChartView
from tulipa_desktop.study.results import STATUS_LABELS, Result
from tulipa_desktop.study.schema import Table
from tulipa_desktop.study.statistics import STATISTICS


class Numbers(QWidget):
    def __init__(self, result: Result, tables: list[Table]) -> None:
        super().__init__()
        self._result, self._tables = result, tables
        self.chooser, self._help = Chooser(each.label for each in self._tables), label(role="muted", wrap=True)
        self.model = ResultModel(self)
        self.view = SheetView(self.model)
        self.view.sort_on_click()
        copy = action(self, "Copy table", self._copy, "content-copy", tip="Copy the whole table, to paste into Excel")
        self.setLayout(
            column(
                tool_bar(*[self.chooser] * (len(tables) > 1), copy),
                self.view,
                self.view.bar,
                column(self._help, margin=6),
            )
        )
        self.chooser.currentIndexChanged.connect(self._show)
        self._show(0)

    def _show(self, at: int) -> None:
        self.view.selectionModel().clear()
        self.model.show(self._result, self._tables[at])
        self._help.setText(self._tables[at].help)

    def _copy(self) -> None:
        self.view.selectAll()
        self.view.copy(with_headings=True)


class _Later(QWidget):
    """A tab that is made when it is first opened."""

    def __init__(self, make: Callable[[], QWidget]) -> None:
        super().__init__()
        self._make = make
        self.content: QWidget | None = None
        self._room = column()
        self.setLayout(self._room)

    def showEvent(self, event: QShowEvent) -> None:
        if self.content is None:
            self.content = self._make()
            self._room.addWidget(self.content)
            self.content.show()


class ResultsPage(Page):
    def __init__(self, document: Document, solve: Callable[[], None], chosen: dict[tuple[str, str], str]) -> None:
        super().__init__(document)
        self._solve = solve
        self._shown: Result | None = None
        self._viewpoint = Viewpoint(chosen)
        self.banner, self.tabs, self.empty = Banner(closable=False), QTabWidget(), Empty()
        self._body = QStackedWidget()
        self._body.addWidget(self.empty)
        self._body.addWidget(self.tabs)
        self._banner_room = holder(column(self.banner, margin=6))
        self.setLayout(column(self._banner_room, self._body, grow=1))
        self.setFocusProxy(self.tabs)
        self.commands = {"copy": self._copy, "copy_with_headings": partial(self._copy, True), "picture": self._picture}
        document.result_changed.connect(self.outdate)

    def refresh(self) -> None:
        result, failure = self.document.result, self.document.failure
        failed = f"The last solve gave no result: {STATUS_LABELS[failure.status].lower()}." if failure else ""
        self.empty.text.setText(f"{failed} See Problems." if failed else "Press Solve (F5) to see results here.")
        self._body.setCurrentIndex(result is not None)
        self.banner.hide()
        if result and failure:
            self.banner.say("error", f"{failed} What you see here is from an earlier solve.", Solve=self._solve)
        elif result and self.document.is_stale(result):
            self.banner.say("warning", "These results are out of date: the study has changed.", Solve=self._solve)
        elif result and (said := [each.message for each in result.problems if each.table is None]):
            self.banner.say(
                "warning", "\n".join(["This is not a proven optimum."] * (result.status != "optimal") + said)
            )
        self._banner_room.setVisible(bool(self.banner.message))
        if result and result is not self._shown:
            self._shown = result
            self._fill(result)

    def _fill(self, result: Result) -> None:
        opened, views = self.tabs.tabText(self.tabs.currentIndex()), self.document.kind.charts(result)
        self.tabs.hide()  # or each tab would be made as its turn comes while the old ones go
        for old in self.tabs.findChildren(_Later):
            old.deleteLater()
        self.tabs.clear()
        makers: dict[str, Callable[[], QWidget]] = {"Summary": partial(self._summary, result, views)}
        makers |= {view.title: partial(self._panel, view) for view in views if view.chart}
        makers[STATISTICS.label] = partial(Numbers, result, [STATISTICS])
        makers["Tables"] = partial(Numbers, result, result.filled_tables)
        for title, make in makers.items():
            self.tabs.addTab(_Later(make), title)
        self.tabs.setCurrentIndex(list(makers).index(opened) if opened in makers else 0)
        self.tabs.show()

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
        summary.setLayout(column(row(*tiles, margin=12, spacing=12), grid, grow=1))
        return summary

    def content(self) -> QWidget | None:
        tab = self.tabs.currentWidget()
        return tab.content if isinstance(tab, _Later) else None

    def _copy(self, with_headings: bool = False) -> None:
        content = self.content()
        if isinstance(content, Numbers):
            content.view.copy(with_headings)
        elif chart := self._chart():
            chart.copy_picture()

    def _picture(self) -> None:
        if chart := self._chart():
            chart.save_picture()

    def _chart(self) -> ChartPanel | None:
        if isinstance(content := self.content(), ChartPanel):
            return content
        self.document.said.emit("info", "Open the tab of one chart first.")
        return None
