"""The queue of solves. Each runs on a QThread, through the same function as on the command line."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Signal

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tasks import Task
from tulipa_desktop.kind_registry import Checked
from tulipa_desktop.procedures.driving import Driven, Procedure
from tulipa_desktop.procedures.solving import solve_study
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.runs.executors import Executor, JobQueue, LocalExecutor, execute
from tulipa_desktop.solver.highs.messages import Gap, Iteration, Log, Phase, Progress
from tulipa_desktop.study.variants.resolving import without_variants
from tulipa_desktop.study.variants.tables import BASE, VARIANT_TABLES


@dataclass
class Activity:
    """How far a job has come."""

    job: Job
    procedure: Driven  # that has asked for it
    executor: Executor
    is_direct: bool = False  # asked for with Solve, so the analyst is waiting for it
    is_in_batch: bool = False
    task: Task | None = None
    phase: str = "wait"
    gap: Gap | None = None
    training: list[Iteration] = field(default_factory=list)
    since: float = field(default_factory=time.monotonic)
    log: list[str] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.since

    @property
    def is_stopping(self) -> bool:
        return bool(self.task and self.task.cancellation.stop.is_requested)

    @property
    def has_something_to_keep(self) -> bool:
        is_searching = self.phase == "solve" and self.gap is not None and self.gap.has_solution
        return not self.is_stopping and (is_searching or (self.phase in ("train", "measure") and bool(self.training)))


class Runner(QObject):
    started = Signal(object)  # a direct solve, by its activity
    ended = Signal(object)  # a direct solve, by its run, or None if it was cancelled
    batch_ended = Signal(list, object)  # the runs that were done, and what the last procedure made of them
    queue_changed = Signal()
    advanced = Signal()
    logged = Signal(object, str)  # a job, and more of its log

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._job_queue, self._here = document, JobQueue(), LocalExecutor()
        self.activities: dict[Job, Activity] = {}
        self.batch_runs: list[Run] = []
        self._clusters: set[Executor] = set()

    @property
    def is_running(self) -> bool:
        return bool(self.activities)

    @property
    def direct(self) -> Activity | None:
        """The direct solve of the variant in view."""
        own = (each for each in self.activities.values() if each.job.variant == self._document.variant_name)
        return next((each for each in own if each.is_direct), None)

    def solve(self, first_steps: int | None = None, policy: Result | None = None) -> None:
        """The variant in view, on this machine, ahead of whatever waits. Another study's policy is only run."""
        if self.direct:
            return
        document = self._document
        document.typing_ends.emit()
        name = document.variant_name or BASE
        if first_steps:
            name += ", quick check"
        # Edits make a new study, so the analyst may go on working.
        inputs = without_variants(document.inputs)
        is_only_run = policy is not None and not policy.can_train_on(inputs.fingerprint)
        study = inputs.study
        if is_only_run:
            name, study = f"{name}, saved policy", study.with_settings(iteration_limit=0)
        job = Job(name, study, document.variant_name, first_steps, policy=policy)
        if document.checker.is_current and not is_only_run:
            of_variants = [table.name for table in VARIANT_TABLES]
            own = [each for each in document.checker.problems if each.table not in of_variants]
            self._here.checked[job] = Checked(inputs.fork(), own)
        self._queue(Driven(solve_study(job)), self._here, first=True)
        self.activities[job].is_direct = True
        self._start_next()
        self.started.emit(self.activities[job])

    def saved_policy(self) -> Result | None:
        """The latest that was trained on the study in view; or else the one in view, or the latest of all."""
        document = self._document
        results = [*(run.result for run in document.runs.all), *filter(None, [document.results.result])]
        trained = [each for each in results if each.iterations is not None and not each.is_partial]
        return max(reversed(trained), key=lambda each: not document.is_stale(each), default=None)

    def is_completing(self, run: Run) -> bool:
        return any(job.serves is run for job in self.activities)

    def start(self, procedure: Procedure[Any]) -> None:
        """On this machine, ahead of whatever waits."""
        self._queue(Driven(procedure), self._here, first=True)
        self._start_next()

    def enqueue(self, procedure: Driven, cluster: Executor | None = None) -> int:
        """Gives how many runs it begins with. The cluster is closed when its last job ends."""
        self._clusters |= {cluster} if cluster else set()
        count = self._queue(procedure, cluster or self._here, is_in_batch=True)
        self._start_next()
        return count

    def _queue(self, procedure: Driven, executor: Executor, first: bool = False, is_in_batch: bool = False) -> int:
        jobs = procedure.take_jobs()
        self.activities |= {job: Activity(job, procedure, executor, is_in_batch=is_in_batch) for job in jobs}
        self._job_queue.add(jobs, executor, first)
        return len(jobs)

    def _answer(self, activity: Activity, run: Run | None) -> None:
        activity.procedure.answer(activity.job, run)
        self._queue(activity.procedure, activity.executor, True, activity.is_in_batch)
        if activity.job.serves and not self.is_completing(activity.job.serves):
            self._document.runs.note_amended(activity.job.serves)

    def cancel(self, jobs: list[Job] | None = None) -> None:
        """A solver process is ended at once. A thread that is still building stops at its next step, unheard."""
        wanted = list(self.activities) if jobs is None else jobs
        cancelled = [self._drop(job) for job in wanted if job in self.activities]
        for activity in cancelled:
            self._answer(activity, None)
        for task in (each.task for each in cancelled if each.task):
            task.cancellation.request()
        self._start_next()
        if any(each.is_direct for each in cancelled):
            self.ended.emit(None)
        if in_batch := [each for each in cancelled if each.is_in_batch]:
            self._note_end_of_batch(in_batch[-1])

    @property
    def can_stop(self) -> bool:
        return bool(self.direct and self.direct.has_something_to_keep)

    def stop(self) -> None:
        """Ends the search or the training in view, and keeps the best that it has."""
        if self.direct and self.direct.task:
            self.direct.task.cancellation.stop.request()
            self.advanced.emit()

    def _drop(self, job: Job) -> Activity:
        self._job_queue.remove(job)
        return self.activities.pop(job)

    def _start_next(self) -> None:
        for job, executor in self._job_queue.start_next():
            self._start(self.activities[job], executor)
        for idle in self._clusters - {*self._job_queue.waiting.values(), *self._job_queue.running.values()}:
            self._clusters.remove(idle)
            Task(lambda _, idle=idle: idle.close())  # type: ignore[misc]
        self.queue_changed.emit()

    def _start(self, activity: Activity, executor: Executor) -> None:
        job = activity.job

        def work(task: Task) -> Run:
            return execute(job, executor, lambda step: task.progressed.emit((job, step)), task.cancellation)

        activity.phase, activity.since = "check", time.monotonic()
        activity.task = Task(work, self._finish, self._advance)

    def _advance(self, report: tuple[Job, Progress]) -> None:
        job, step = report
        if not (activity := self.activities.get(job)):
            return
        match step:
            case Log(text):
                activity.log.append(text)
                self.logged.emit(job, text)
                return
            case Phase(name):
                activity.phase = name
            case Gap():
                activity.gap = step
            case Iteration():
                activity.training.append(step)
        self.advanced.emit()

    def _finish(self, task: Task) -> None:
        if not (activity := next((each for each in self.activities.values() if each.task is task), None)):
            return
        self._drop(activity.job)
        run = None
        try:
            run = task.outcome()
            if not run.job.serves:
                self.batch_runs += [run] if activity.is_in_batch else []
                self._document.results.take(run, is_awaited=activity.is_direct)
        finally:
            self._answer(activity, run)
            self._start_next()
            if activity.is_direct:
                self.ended.emit(run)
            elif activity.is_in_batch:
                self._note_end_of_batch(activity)

    @property
    def has_batch(self) -> bool:
        return any(activity.is_in_batch for activity in self.activities.values())

    def _note_end_of_batch(self, last: Activity) -> None:
        if not self.has_batch:
            runs, self.batch_runs = self.batch_runs, []
            self.batch_ended.emit(runs, last.procedure.outcome)
