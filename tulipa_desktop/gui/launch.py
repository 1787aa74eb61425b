"""Starts the application."""

from __future__ import annotations

import sys
from pathlib import Path

from tulipa_desktop.gui.requirements import check_display


def launch(path: Path | None) -> int:
    check_display()  # before Qt is loaded, which would abort with a misleading message
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from tulipa_desktop.gui import faults, tasks
    from tulipa_desktop.gui.application import prepare
    from tulipa_desktop.gui.window import MainWindow

    application = QApplication(sys.argv[:1])
    prepare(application)
    faults.catch_all()
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: window.files.begin(path))
    code = application.exec()
    tasks.finish_all()
    return code
