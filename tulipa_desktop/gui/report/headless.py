"""A report from the command line, where there may be no display."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.report.writing import report_writer, subject_of
from tulipa_desktop.gui.style import theme
from tulipa_desktop.report.sections import saved_layout
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.study import Study

_applications: list[QApplication] = []  # Qt's must outlive everything that it has drawn


def _unless_about_windows(_: object, __: object, message: str) -> None:
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


def write_without_a_window(study: Study, run: Run, name: str, path: Path) -> None:
    """With the sections that are saved in the study. `name` is the title of a study that has none."""
    if not QApplication.instance():
        if sys.platform != "win32":  # there, only the usual platform finds the fonts, and it needs no display
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        qInstallMessageHandler(_unless_about_windows)
        _applications.append(QApplication([]))
        _applications[0].setStyle("Fusion")
        theme.apply("light")
    title = " · ".join(filter(None, (run.job.study.setting("title") or name, run.job.variant)))
    document = Document(Project(run.job.study.with_settings(title=title), [run]), path.stem)
    document.checker.stop()
    document.results.open_run(run)
    try:
        report_writer(document, path.suffix, saved_layout(Inputs(study)), subject_of(document, {}))(path)
    finally:  # no event loop runs here, so the charts would be left to Python's exit
        document.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
