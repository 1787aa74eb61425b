"""The solve as the analyst follows it: a line in the status bar, and the solver's log."""

from __future__ import annotations

import math

from PySide6.QtGui import QFontDatabase, QIcon, QTextCursor
from PySide6.QtWidgets import QFrame, QLabel, QPlainTextEdit, QProgressBar, QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.runs.runner import Activity, Runner
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.tasks import timer
from tulipa_desktop.gui.widgets.controls import label, push_button, row
from tulipa_desktop.results.result import STATUS_LABELS, Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.units.display import Display

_PHASES = {
    "wait": "Waiting for a free core",
    "check": "Checking the study",
    "build": "Building the model",
    "load": "Loading the solver",
    "solve": "Solving",
    "price": "Finding prices",
    "train": "Training the policy",
    "measure": "Measuring the gap",
    "simulate": "Running the policy along its paths",
    "explain": "Looking for the cause",
    "results": "Collecting the results",
}
_MOST_LOG_LINES = 20_000
_SMALLEST_GAP_SHOWN = 5e-5


def duration_text(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{seconds:.1f} s" if not minutes else f"{minutes} min {rest:02} s"


def shows_gap(result: Result) -> bool:
    return (result.gap or 0) >= _SMALLEST_GAP_SHOWN or result.bound is not None


def status_text(result: Result) -> str:
    status = "Partial: a quick check" if result.is_partial and result.is_settled else STATUS_LABELS[result.status]
    return f"{status}, gap {result.gap:.2%}" if shows_gap(result) else status


def outcome_parts(result: Result) -> tuple[str, str, str]:
    """Its status, its total cost and the time that it took."""
    cost = ""
    if result.objective is not None:
        cost = Display(result.money).text(result.objective, result.money) + result.basis.of_total_cost
    return status_text(result), cost, duration_text(sum(result.seconds.values()))


def outcome_text(result: Result) -> str:
    return " · ".join(filter(None, outcome_parts(result)))


def outcome_icon(result: Result) -> QIcon:
    if result.is_settled and not result.is_partial:
        return theme.icon("check-circle", theme.GOOD)
    return theme.severity_icon("error" if result.objective is None else "warning")


def activity_text(activity: Activity) -> str:
    text = f"{_PHASES[activity.phase]}… {duration_text(activity.seconds)}"
    if activity.gap is not None and activity.phase == "solve":
        gap = activity.gap.value
        text += f" · gap {gap:.{2 if gap > 1e-3 else 4}%}" if math.isfinite(gap) else " · no solution yet"
    if activity.training and activity.phase in ("train", "measure"):
        text += f" · iteration {activity.training[-1].number:,}"
        if measured := next((each for each in reversed(activity.training) if each.has_gap), None):
            text += f" · gap {measured.share(measured.gap):.2%}"
    return f"{text} · stopping" if activity.is_stopping else text


class RunStatus(QWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self._was_cancelled = False
        self._icon, self._text = QLabel(), label()
        self._bar = QProgressBar(maximum=0, textVisible=False)
        self._bar.setFixedSize(90, 10)
        self.stop = push_button("Stop and keep", runner.stop)
        self.stop.setToolTip("End now, and keep the best solution or policy so far.")
        self.setLayout(row(self._icon, self._bar, self.stop, self._text, None, margin=3))
        self._clock = timer(self, 100, self._refresh, repeats=True)
        for signal in (runner.queue_changed, runner.advanced, theme.announcer.changed):
            signal.connect(self._refresh)
        for signal in (document.changed, document.result_changed):
            signal.connect(self._follow_study)
        runner.ended.connect(self._end)
        self._refresh()

    @property
    def text(self) -> str:
        return self._text.text()

    def _follow_study(self) -> None:
        self._was_cancelled = False
        self._refresh()

    def _end(self, run: Run | None) -> None:
        self._was_cancelled = run is None
        self._refresh()

    def _refresh(self) -> None:
        runner, run = self._runner, self._document.results.failure or self._document.results.result
        icon = theme.icon("information-outline", theme.MUTED)
        self._was_cancelled &= not runner.is_running
        if not runner.direct:
            self._clock.stop()
        elif not self._clock.isActive():
            self._clock.start()
        if runner.direct:
            text = activity_text(runner.direct)
        elif runner.activities and all(job.serves for job in runner.activities):
            text = f"Solving {next(iter(runner.activities)).name}…"
        elif runner.is_running:
            done, left = len(runner.batch_runs), sum(not job.serves for job in runner.activities)
            text = f"Solving in the background: {done:,} of {counted(done + left, 'run')} done"
        elif self._was_cancelled:
            text = "The solve was cancelled."
        elif run is None:
            text = "Not solved yet. Press F5 to solve."
        elif self._document.is_stale(run):
            text, icon = f"Changed since the last solve ({outcome_text(run)})", theme.severity_icon("warning")
        else:
            text, icon = outcome_text(run), outcome_icon(run)
        self._text.setText(text)
        self._icon.setPixmap(icon.pixmap(16, 16))
        self._icon.setVisible(not runner.is_running)
        self._bar.setVisible(runner.is_running)
        self.stop.setVisible(runner.can_stop)


class SolverLog(QPlainTextEdit):
    def __init__(self, runner: Runner) -> None:
        super().__init__(readOnly=True, placeholderText="What HiGHS reports while it solves appears here.")
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setMaximumBlockCount(_MOST_LOG_LINES)
        self._runner = runner
        self._job: Job | None = None
        runner.started.connect(lambda activity: self.follow(activity.job))
        runner.logged.connect(self._add)
        runner.ended.connect(self._end)

    def follow(self, wanted: Run | Job) -> None:
        self._job = wanted.job if isinstance(wanted, Run) else wanted
        self.clear()
        if isinstance(wanted, Run):
            self._add(wanted.job, f"{wanted.log}\n{wanted.name}: {outcome_text(wanted.result)}")
        elif activity := self._runner.activities.get(wanted):
            self._add(wanted, "".join(activity.log))

    def _add(self, job: Job | None, text: str) -> None:
        if job is not self._job:
            return
        bar, cursor = self.verticalScrollBar(), QTextCursor(self.document())
        follows = bar.value() == bar.maximum()
        cursor.movePosition(QTextCursor.MoveOperation.End)
        cursor.insertText(text)
        if follows:
            bar.setValue(bar.maximum())

    def _end(self, run: Run | None) -> None:
        self._add(run.job if run else self._job, f"\n{outcome_text(run.result) if run else 'Cancelled.'}")
