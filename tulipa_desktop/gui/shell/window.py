"""The main window: the start page, or one open study."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QPlainTextEdit, QStackedWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.application import NAME
from tulipa_desktop.gui.commands.exchange import ExchangeCommands
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.manual.viewer import Manual
from tulipa_desktop.gui.shell.menus import Menus
from tulipa_desktop.gui.shell.start_page import StartPage
from tulipa_desktop.gui.shell.workspace import Workspace

# What these commands are called in a text field, which gets them while it has the focus.
_TEXT_COMMANDS = {"cut": "cut", "copy": "copy", "paste": "paste", "select_all": "selectAll"}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.manual: Manual | None = None
        self.files, self.exchange = FileCommands(self), ExchangeCommands(self)
        self.menus, self.start_page, self._body = (
            Menus(self),
            StartPage(self.files, self.show_tutorial),
            QStackedWidget(),
        )
        self._body.addWidget(self.start_page)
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
            self.menus.list_tables()
            runner, document = workspace.runner, workspace.document
            for signal in (workspace.page_changed, runner.queue_changed, document.file_changed):
                signal.connect(self._update)
            document.history.indexChanged.connect(self._update)
            workspace.focus_page()
        self._update()

    def _update(self) -> None:
        self.menus.update()
        self.statusBar().setVisible(self.workspace is not None)
        self.setWindowTitle(f"{self.document.name.replace('[*]', '')}[*] – {NAME}" if self.workspace else NAME)
        self.setWindowModified(self.workspace is not None and self.document.is_modified)

    def run_on_page(self, command: str) -> None:
        focused = QApplication.focusWidget()
        if isinstance(focused, QLineEdit | QPlainTextEdit) and command in _TEXT_COMMANDS:
            getattr(focused, _TEXT_COMMANDS[command])()
        else:
            self.open_workspace.page.commands[command]()

    def show_page(self, key: str) -> None:
        self.open_workspace.open_page(key).setFocus()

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

    def focus_inspector(self) -> None:
        self.open_workspace.inspector.focus_first_field()

    def focus_panel(self, tab: int) -> None:
        if widget := self.open_workspace.panel.widget(tab):
            self.open_workspace.show_panel(widget)
            widget.setFocus()

    def sweep(self) -> None:
        """Of the selected number, or of one that the dialog asks for."""
        page = self.open_workspace.page
        page.commands["sweep"]() if "sweep" in page.commands else self.open_workspace.what_if.sweep("", [])

    def quick_check(self) -> None:
        question = "Solve only the first steps, and leave the study as it is. How many steps?"
        if (count := messages.ask_number(self, "Solve", question, "24", least=1)) is not None:
            self.open_workspace.runner.solve(int(min(count, 1e9)))

    def reduce(self) -> None:
        from tulipa_desktop.gui.time.reduce_dialog import reduce_study  # it draws charts

        self.document.typing_ends.emit()
        if self.document.kind.reduction and reduce_study(self, self.document, self.document.kind.reduction):
            self.document.said.emit("info", f"{self.document.history.undoText()}: done. See the tables under Time.")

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
