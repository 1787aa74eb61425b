"""Work on a background thread or at a later time, so that the window keeps answering."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, QThread, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from tulipa_desktop.files import progress
from tulipa_desktop.solver.cancellation import Cancellation, Cancelled

T = TypeVar("T")
Slot = Callable[..., object]

_QUIET_MILLISECONDS = 350
# Qt aborts the process if a thread's object goes while it runs, so tasks have no parent and are kept here.
_running: set[Task] = set()


class Task(QThread):
    """It starts at once. `done` is called on the window's thread with this task, and `progressed` with its reports."""

    progressed = Signal(object)
    done = Signal(object)
    has_any_ended = False

    def __init__(self, work: Callable[[Task], Any], done: Slot | None = None, progressed: Slot | None = None) -> None:
        super().__init__()
        self._work = work
        self._value: Any = None
        self._fault: BaseException | None = None
        self.cancellation = Cancellation()
        self.is_done = False
        self.finished.connect(self._end)
        if done:
            self.done.connect(done)
        if progressed:
            self.progressed.connect(progressed)
        _running.add(self)
        self.start()

    def run(self) -> None:
        try:
            self._value = self._work(self)
        except BaseException as fault:
            self._fault = fault

    def _end(self) -> None:
        self.wait()
        self.is_done = Task.has_any_ended = True
        _running.discard(self)
        self.done.emit(self)

    def outcome(self) -> Any:
        """What the work returned. Raises what it raised."""
        if self._fault:
            raise self._fault
        return self._value


def timer(parent: QObject, milliseconds: int, run: Slot, repeats: bool = False) -> QTimer:
    """It is not started yet."""
    made = QTimer(parent, singleShot=not repeats, interval=milliseconds)
    made.timeout.connect(run)
    return made


def has_left_garbage() -> bool:
    """Whether a collection is worth its time: no task is filling the memory, or one has ended since the last."""
    has_ended, Task.has_any_ended = Task.has_any_ended, False
    return has_ended or not _running


def are_running() -> bool:
    return bool(_running)


def finish_all() -> None:
    for task in list(_running):
        task.cancellation.request()
        task.wait()


def with_progress(parent: QWidget, title: str, work: Callable[[], T], writes: bool = False) -> T:
    """Waits for `work`, behind a progress dialog if it takes long. Raises what it raises, or `Cancelled`.

    Work that `writes` is waited for even when cancelled, so that what we then say about the file is true.
    """

    def watched(task: Task) -> T:
        def report(activity: str, fraction: float | None) -> None:
            task.cancellation.raise_if_requested()
            task.progressed.emit((activity, fraction))

        with progress.reported_to(report):
            return work()

    loop, dialog = QEventLoop(), _Progress(parent.window(), title)
    task = Task(watched, loop.quit, dialog.advance)
    QTimer.singleShot(_QUIET_MILLISECONDS, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not task.is_done:
        dialog.canceled.connect(loop.quit)
        dialog.show()
        loop.exec()
    if not task.is_done:
        task.cancellation.request()
        while writes and not task.is_done:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    dialog.hide()
    dialog.deleteLater()
    if not task.is_done:
        raise Cancelled
    outcome: T = task.outcome()
    return outcome


class _Progress(QProgressDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(f"{title}…", "Cancel", 0, 0, parent)
        self._bar = QProgressBar(self, maximum=0)
        self.setBar(self._bar)
        self.reset()  # or it would show itself after a while
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self.setModal(True)

    def advance(self, report: tuple[str, float | None]) -> None:
        activity, fraction = report
        self.setLabelText(f"{activity}…")
        # On the bar itself: the dialog's own setValue runs the event loop, and so would be entered again.
        self._bar.setMaximum(0 if fraction is None else 100)
        self._bar.setValue(round(100 * (fraction or 0)))
