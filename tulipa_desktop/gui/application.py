"""What holds for the whole process: its name, its look, and how memory is collected."""

from __future__ import annotations

import gc
import sys
from pathlib import Path

import shiboken6
from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from tulipa_desktop import __version__
from tulipa_desktop.bundled import RESOURCES
from tulipa_desktop.gui import preferences, tasks
from tulipa_desktop.gui.style import theme
from tulipa_desktop.imports import import_one_at_a_time

NAME = "Tulipa Desktop"
ICON = RESOURCES / "icons" / "tulipa-desktop.svg"


class Application(QApplication):
    file_handed = Signal(object)  # macOS sends a double-clicked file as an event, not as an argument

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_handed.emit(Path(event.file()))
        return super().event(event)


def prepare(application: QApplication) -> None:
    application.setApplicationName(NAME)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("tulipa-desktop")
    application.setWindowIcon(QIcon(str(ICON)))
    application.setStyle("Fusion")
    theme.apply(preferences.text("theme"))
    application.styleHints().colorSchemeChanged.connect(lambda: theme.apply(preferences.text("theme")))
    import_one_at_a_time()
    # The window gets its turn sooner while a worker builds a model.
    sys.setswitchinterval(0.001)
    # A Qt object that is collected on a worker thread crashes the process, so only this thread collects.
    gc.disable()
    tasks.timer(application, 1000, _collect, repeats=True).start()


def shut_down() -> None:
    """Left to Python's exit, Qt's objects go in any order and after what they need, which can crash."""
    clipboard = QApplication.clipboard()
    if (copied := clipboard.mimeData()) and shiboken6.createdByPython(copied):
        clipboard.setText(copied.text())  # it can still be pasted, and no longer needs Python
    tasks.finish_all()
    for window in QApplication.topLevelWidgets():
        if shiboken6.createdByPython(window):
            window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    tasks.finish_all()
    gc.collect()


def _collect() -> None:
    due = [generation for generation in range(3) if gc.get_count()[generation] > gc.get_threshold()[generation]]
    if tasks.has_left_garbage() and due:
        # A solve's model may have grown old while it ran, and a sweep would otherwise keep them all.
        gc.collect(2 if tasks.are_running() else max(due))
