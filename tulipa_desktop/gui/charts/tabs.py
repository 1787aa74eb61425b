"""A page of charts and tables, each made when its tab is first opened."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.tables.numbers import Numbers
from tulipa_desktop.gui.widgets.controls import column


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


class TabbedPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tabs = QTabWidget()
        self.commands = {"copy": self._copy, "copy_with_headings": partial(self._copy, True), "picture": self._picture}

    def show_tabs(self, makers: Mapping[str, Callable[[], QWidget]]) -> None:
        """The tab of the same title stays open."""
        opened, was_hidden = self.tabs.tabText(self.tabs.currentIndex()), self.tabs.isHidden()
        self.tabs.hide()  # or each tab would be made as its turn comes while the old ones go
        for old in self.tabs.findChildren(_Later):
            old.deleteLater()
        self.tabs.clear()
        for title, make in makers.items():
            self.tabs.addTab(_Later(make), title)
        self.tabs.setCurrentIndex(list(makers).index(opened) if opened in makers else 0)
        self.tabs.setHidden(was_hidden)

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
        if content and len(charts := content.findChildren(ChartPanel)) == 1:
            return next(iter(charts))
        self.document.said.emit("info", "Open the tab of one chart first.")
        return None
