"""Runs one solve at a time on a QThread, through the same function as the command line."""

from __future__ import annotations

import time

from PySide6.QtCore import QObject, Signal

from tulipa_desktop.gui.document import Document
from tulipa_desktop.gui.tasks import Task
from tulipa_desktop.solver.messages import Gap, Log, Phase, Progress


class Runner(QObject):
    started = Signal()
    advanced = Signal()
    logged = Signal(str)
    ended = Signal(object)  # the result, or None if it was cancelled

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._task: Task | None = None
        self._started_at = 0.0
        self.phase = "check"
        self.gap: float | None = None

    @property
    def is_running(self) -> bool:
        return self._task is not None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started_at

    def solve(self, first_steps: int | None = None) -> None:
        if self._task:
            return
        self._document.typing_ends.emit()
        study = self._document.inputs.study  # edits make a new one, so the analyst may go on working

        def work(task: Task) -> object:
            from tulipa_desktop import running  # SciPy would slow the window's start

            return running.run(
                study, None, lambda step: task.progressed.emit((task, step)), task.cancellation, first_steps
            )

        self._task, self._started_at, self.phase, self.gap = Task(work), time.monotonic(), "check", None
        self._task.progressed.connect(self._advance)
        self._task.done.connect(self._finish)
        self._task.begin()
        self.started.emit()

    def cancel(self) -> None:
        """The solver process is ended at once. A thread that is still building stops at its next step, unheard."""
        if self._task:
            task, self._task = self._task, None
            task.cancellation.request()
            self.ended.emit(None)

    def _advance(self, report: tuple[Task, Progress]) -> None:
        task, step = report
        if task is not self._task:
            return
        match step:
            case Log(text):
                self.logged.emit(text)
                return
            case Phase(name):
                self.phase = name
            case Gap(value):
                self.gap = value
        self.advanced.emit()

    def _finish(self, task: Task) -> None:
        if task is not self._task:
            return
        self._task, result = None, None
        try:
            result = task.outcome()
            self._document.take(result)
        finally:
            self.ended.emit(result)
