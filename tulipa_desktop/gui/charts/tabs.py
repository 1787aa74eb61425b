"""A page of charts and tables, each made when its tab is first opened."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QMenu, QTabWidget, QToolButton, QWidget

from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.tables.numbers import Numbers
from tulipa_desktop.gui.tasks import timer
from tulipa_desktop.gui.widgets.controls import column, menu_item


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
        self.tabs, self.more, self._menu = QTabWidget(), QToolButton(autoRaise=True), QMenu(self)
        self._aside: list[int] = []
        self._discard_later = timer(self, 1000, self._discard_old_tabs)
        self.more.setText("More charts")
        self.more.setMenu(self._menu)
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.tabs.setCornerWidget(self.more)
        self.more.hide()
        self.tabs.currentChanged.connect(self._put_aside)
        self.commands = {"copy": self._copy, "copy_with_headings": partial(self._copy, True), "picture": self._picture}

    def show_tabs(self, makers: Mapping[str, Callable[[], QWidget]], aside: Collection[str] = ()) -> None:
        """The tab of the same title stays open. Those that are `aside` are in a menu, and in sight only while open."""
        opened, was_hidden = self.tabs.tabText(self.tabs.currentIndex()), self.tabs.isHidden()
        self.tabs.hide()  # or each tab would be made as its turn comes while the old ones go
        self._aside = []
        self.tabs.clear()
        self._discard_old_tabs()
        for title, make in makers.items():
            self.tabs.addTab(_Later(make), title)
        self.tabs.setCurrentIndex(list(makers).index(opened) if opened in makers else 0)
        self._aside = [at for at, title in enumerate(makers) if title in aside]
        self._menu.clear()
        for title in map(self.tabs.tabText, self._aside):
            menu_item(self._menu, title, partial(self.open_tab, title))
        self.more.setVisible(bool(self._aside))
        self._put_aside()
        self.tabs.setHidden(was_hidden)

    def _discard_old_tabs(self) -> None:
        """Not while a dialog or a menu is open, which may be about to save one of their charts."""
        if QApplication.activeModalWidget() or QApplication.activePopupWidget():
            self._discard_later.start()
            return
        for each in self.tabs.findChildren(_Later):
            if self.tabs.indexOf(each) < 0:
                each.deleteLater()

    @property
    def titles(self) -> list[str]:
        return [self.tabs.tabText(at) for at in range(self.tabs.count())]

    def open_tab(self, title: str) -> None:
        self.tabs.setTabVisible(at := self.titles.index(title), True)
        self.tabs.setCurrentIndex(at)

    def _put_aside(self) -> None:
        for at in self._aside:
            self.tabs.setTabVisible(at, at == self.tabs.currentIndex())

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
