"""The main window: the start page, or one open study."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.application import NAME
from tulipa_desktop.gui.commands.exchange import ExchangeCommands
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.manual.viewer import Manual
from tulipa_desktop.gui.shell.menus import Menus
from tulipa_desktop.gui.shell.search import search
from tulipa_desktop.gui.shell.start_page import StartPage
from tulipa_desktop.gui.shell.workspace import Workspace
from tulipa_desktop.gui.widgets.controls import stacked


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.manual: Manual | None = None
        self.files = FileCommands(self, host=self)
        self.exchange = ExchangeCommands(self, host=self, files=self.files)
        find, workspace = lambda: search(self, self.workspace), lambda: self.open_workspace
        self.menus = Menus(self, self.files, self.exchange, workspace, self.show_manual, self.show_tutorial, find)
        self.start_page = StartPage(self.files, self.show_tutorial)
        self._body = stacked(self.start_page)
        self.setCentralWidget(self._body)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(preferences.state("geometry")):
            room = self.screen().availableGeometry()
            self.resize(min(1500, room.width()), min(920, room.height() - 30))
        self._update()

    @property
    def open_workspace(self) -> Workspace:
        """For the commands that are available only while a study is open."""
        assert self.workspace
        return self.workspace

    @property
    def document(self) -> Document:
        return self.open_workspace.document

    def show_document(self, document: Document | None) -> None:
        if old := self.workspace:
            old.shut()
            self.statusBar().removeWidget(old.status)
            self._body.removeWidget(old)
            old.status.deleteLater()
            old.deleteLater()
        self.workspace = workspace = Workspace(document, self.menus.actions) if document else None
        if workspace:
            workspace.stack.addActions(self.menus.page_actions)
            self._body.setCurrentIndex(self._body.addWidget(workspace))
            self.statusBar().addWidget(workspace.status, 1)
            self.menus.list_tables(workspace)
            runner, document = workspace.runner, workspace.document
            for signal in (workspace.page_changed, runner.queue_changed, document.file_changed):
                signal.connect(self._update)
            runner.advanced.connect(lambda: self.menus.actions["stop"].setEnabled(runner.can_stop))
            document.history.indexChanged.connect(self._update)
            workspace.focus_page()
        self._update()

    def _update(self) -> None:
        self.menus.update(self.workspace)
        self.statusBar().setVisible(self.workspace is not None)
        self.setWindowTitle(f"{self.document.file.name.replace('[*]', '')}[*] – {NAME}" if self.workspace else NAME)
        self.setWindowModified(self.workspace is not None and self.document.is_modified)

    def show_manual(self) -> Manual:
        self.manual = manual = self.manual or Manual(self)
        manual.setWindowState(manual.windowState() & ~Qt.WindowState.WindowMinimized)
        manual.show()
        manual.raise_()
        manual.activateWindow()
        return manual

    def show_tutorial(self) -> None:
        if (manual := self.show_manual()).page != "tutorial.md":
            manual.open_page("tutorial.md")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(event.mimeData().urls()[0].toLocalFile())
        event.acceptProposedAction()
        # Later, or the program that the file came from would wait for our dialogs.
        QTimer.singleShot(0, self, lambda: self.exchange.take_dropped(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.may_leave():
            preferences.remember("geometry", self.saveGeometry())
            self.show_document(None)
            if self.manual:
                self.manual.close()
        else:
            event.ignore()
