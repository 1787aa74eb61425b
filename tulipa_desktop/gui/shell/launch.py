"""Starts the application."""

from __future__ import annotations

import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from tulipa_desktop.gui.shell.requirements import check_display

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget


def launch(path: Path | None) -> int:
    check_display()  # before Qt is loaded, which would abort with a misleading message
    from PySide6.QtCore import Qt, QTimer

    from tulipa_desktop.gui.application import Application, prepare
    from tulipa_desktop.gui.shell import faults
    from tulipa_desktop.gui.shell.window import MainWindow

    application = Application(sys.argv[:1])
    prepare(application)
    faults.catch_all()
    window = MainWindow()
    application.file_handed.connect(window.files.open, Qt.ConnectionType.QueuedConnection)
    window.show()
    QTimer.singleShot(0, window, lambda: window.files.begin(path))
    code = application.exec()
    shut_down(window)
    return code


def shut_down(window: QWidget) -> None:
    """Left to Python's exit, widgets go in any order and after what they need, which can crash."""
    from PySide6.QtCore import QCoreApplication, QEvent

    from tulipa_desktop.gui import tasks

    tasks.finish_all()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    tasks.finish_all()
    gc.collect()


def launch_self_test() -> bool:
    check_display()
    from tulipa_desktop.gui.shell.self_test import self_test

    return self_test()
