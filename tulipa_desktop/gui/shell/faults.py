"""An unexpected exception goes to a log file and a dialog, and the application carries on."""

from __future__ import annotations

import sys
import time
import traceback
from types import TracebackType

from PySide6.QtCore import Qt, QThread, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from tulipa_desktop import __version__
from tulipa_desktop.home import home

_MOST_LOG_BYTES = 2_000_000
_SECONDS_BEFORE_REPEATING = 10
_shown_at: dict[str, float] = {}


def catch_all() -> None:
    sys.excepthook = report


def report(kind: type[BaseException], fault: BaseException, trace: TracebackType | None) -> None:
    if issubclass(kind, KeyboardInterrupt):
        QApplication.closeAllWindows()
        return
    details = "".join(traceback.format_exception(kind, fault, trace))
    # A fault in painting comes again with every repaint.
    is_repeat = time.monotonic() - _shown_at.get(details, -_SECONDS_BEFORE_REPEATING) < _SECONDS_BEFORE_REPEATING
    _shown_at[details] = time.monotonic()
    if not is_repeat:
        logged = _log(details)
        if QApplication.instance() and QThread.isMainThread():
            QTimer.singleShot(0, lambda: _show(f"{kind.__name__}: {fault}", details, logged))


def _log(details: str) -> str:
    path = home() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} Tulipa Desktop {__version__}\n{details}\n")
    except OSError:
        return "The details could not be written to the log; they are below."
    return f"The details are in {path}."


def _show(summary: str, details: str, logged: str) -> None:
    box = QMessageBox(QMessageBox.Icon.Critical, "Unexpected error", "", parent=QApplication.activeWindow())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"Something went wrong in the application. Your study is still open, and can be saved.\n\n{summary}")
    box.setInformativeText(logged)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()
