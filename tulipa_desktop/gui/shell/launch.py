"""Starts the application."""

from __future__ import annotations

import sys
from pathlib import Path

from tulipa_desktop.gui.shell.requirements import check_display


def launch(path: Path | None) -> int:
    check_display()  # before Qt is loaded, which would abort with a misleading message
    from PySide6.QtCore import Qt, QTimer

    from tulipa_desktop.gui.application import Application, prepare, shut_down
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
    shut_down()
    return code


def launch_self_test() -> bool:
    check_display()
    from tulipa_desktop.gui.shell.self_test import self_test

    return self_test()
