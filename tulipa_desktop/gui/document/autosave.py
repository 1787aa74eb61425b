"""Keeps a document's unsaved edits on the disk, and finds those that an earlier run left behind."""

from __future__ import annotations

import secrets
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject

from tulipa_desktop.files.project.recovery import Journal, Unsaved, unsaved_in
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tasks import Task, timer
from tulipa_desktop.home import home
from tulipa_desktop.study.problems import StudyError

_DELAY_MILLISECONDS = 200


def _root() -> Path:
    return home() / "unsaved"


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # it is free once its process has ended, and never because of its age
    return lock


def _discard(folder: Path, lock: QLockFile) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    lock.unlock()


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._journal = Journal(_root() / secrets.token_hex(8))
        self._lock = _lock_of(self._journal.folder)
        self._task: Task | None = None
        self._is_closed = self._has_failed = False
        self._timer = timer(self, _DELAY_MILLISECONDS, self._start)
        document.file_changed.connect(self._schedule)

    def _schedule(self) -> None:
        # Not restarted by later edits: steady typing must not put it off.
        if not self._timer.isActive() and not self._is_closed:
            self._timer.start()

    def _about(self) -> Unsaved:
        return Unsaved(self._document.file.name, self._document.file.path, self._document.file.stamp)

    def _start(self) -> None:
        if self._task:
            self._timer.start()
            return
        inputs, about, is_needed = self._document.base, self._about(), self._document.has_unsaved_edits
        self._take_lock()
        journal = self._journal
        self._task = Task(lambda _: journal.record(inputs, about) if is_needed else journal.clear(), self._finish)

    def record_now(self) -> None:
        """Raises `StudyError` if it cannot."""
        self._wait()
        self._take_lock()
        self._journal.record(self._document.base, self._about())

    def _take_lock(self) -> None:
        if not self._lock.isLocked():
            with suppress(OSError):  # writing the journal then says what is wrong
                _root().mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)

    def _finish(self, task: Task) -> None:
        self._task, had_failed, self._has_failed = None, self._has_failed, False
        try:
            task.outcome()
        except (StudyError, OSError):
            self._has_failed = True
            if not had_failed and not self._is_closed:
                message = f"Edits cannot be kept in {_root()}, so a crash would lose them. Free some space; save often."
                self._document.said.emit("warning", message)

    def _wait(self) -> None:
        if self._task:
            self._task.wait()

    def close(self) -> None:
        """The analyst has saved the edits or let them go."""
        self._is_closed = True
        self._timer.stop()
        self._wait()
        _discard(self._journal.folder, self._lock)


@dataclass(frozen=True)
class RecoverableWork:
    """The unsaved work of a process that has ended. No other window is offered it while this exists."""

    folder: Path
    about: Unsaved
    lock: QLockFile

    def discard(self) -> None:
        _discard(self.folder, self.lock)


def recoverable_work() -> list[RecoverableWork]:
    """The newest first."""
    found = []
    for folder in (path for path in _root().glob("*") if path.is_dir()):
        lock = _lock_of(folder)
        if lock.tryLock(0):
            if about := unsaved_in(folder):
                found.append(RecoverableWork(folder, about, lock))
            else:
                _discard(folder, lock)
    return sorted(found, key=lambda each: -each.about.time)
