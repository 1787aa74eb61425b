"""What the window shows while no study is open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QSizePolicy, QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.application import ICON, NAME
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.examples import examples
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import column, holder, label, row
from tulipa_desktop.kind_registry import KINDS

_MOST_RECENT = 3
_FILES = "A project, an Excel workbook or a PyPSA network."
_FOLDERS = "CSV files, or a case of Tulipa, PyPSA or IARA."


class Card(QFrame):
    def __init__(self, icon: str, title: str, text: str, run: Callable[[], object]) -> None:
        super().__init__()
        self.title, self._run = title, run
        picture, heading = QLabel(), label(title, scale=1.05)
        picture.setPixmap(theme.icon(icon, theme.ACCENT).pixmap(28, 28))
        words = holder(column(heading, label(text, "muted", wrap=True), spacing=2))
        words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setLayout(row(picture, words, margin=9, spacing=12, grow=1))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(title)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.rect().contains(event.position().toPoint()):
            self._run()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._run()
        else:
            super().keyPressEvent(event)


class StartPage(QScrollArea):
    def __init__(self, files: FileCommands, show_tutorial: Callable[[], object]) -> None:
        super().__init__(widgetResizable=True)
        self._files, self._show_tutorial = files, show_tutorial
        self.setFrameShape(QFrame.Shape.NoFrame)
        theme.announcer.changed.connect(self._fill)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    def _fill(self) -> None:
        files = self._files
        start = [
            Card("file-plus-outline", f"New {kind.label.lower()}", kind.purpose, partial(files.new, kind))
            for kind in KINDS.values()
        ]
        start += [
            Card("folder-open-outline", "Open a file", _FILES, files.choose_file),
            Card("folder-table-outline", "Open a folder", _FOLDERS, files.choose_folder),
            Card("school-outline", "Tutorial", "From an empty study to a chart, in ten minutes.", self._show_tutorial),
        ]
        samples = [Card("book-open-outline", e.title, e.question, partial(files.open_example, e)) for e in examples()]
        recent = [
            Card("history", path.name, str(path.parent), partial(files.open, path))
            for path in preferences.recent_files()[:_MOST_RECENT]
        ]
        logo = QLabel()
        logo.setPixmap(QIcon(str(ICON)).pixmap(56, 56))
        name = column(label(NAME, scale=2), label("Draw an energy system, solve it and present the result.", "muted"))
        left = _section("Start", start) + (_section("Recent", recent) if recent else [])
        right = _section("Examples, with synthetic data", samples)
        halves = row(holder(column(*left, None, spacing=8)), holder(column(*right, None, spacing=8)), spacing=28)
        content = holder(column(row(logo, name, None, spacing=16), halves, spacing=18))
        content.setFixedWidth(min(1120, max(600, self.width() - 60)))
        if old := self.takeWidget():
            old.deleteLater()  # not at once: one of its cards may be what brought us here
        self.setWidget(holder(column(None, row(None, content, None), None, None, margin=20)))


def _section(title: str, cards: list[Card]) -> list[QWidget]:
    return [label(title, "section"), *cards]
