"""Decides which waiting jobs start. The window and the command line each bring their own threads."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from tulipa_desktop.kind_registry import memory_needed
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.runs.executors import Executor, execute
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.study.inputs import Inputs


class JobQueue:
    """Jobs start in their order, each when its place has room."""

    def __init__(self) -> None:
        self.waiting: dict[Job, Executor] = {}
        self.running: dict[Job, Executor] = {}
        self._memory: dict[Job, int] = {}

    def add(self, jobs: Iterable[Job], executor: Executor, first: bool = False) -> None:
        added = dict.fromkeys(jobs, executor)
        self.waiting = added | self.waiting if first else self.waiting | added

    def start_next(self) -> list[tuple[Job, Executor]]:
        started, full = [], set()
        for job, executor in list(self.waiting.items()):
            if executor in full:
                continue
            others = [self._needs(each) for each, where in self.running.items() if where is executor]
            if executor.has_room(others, self._needs(job) if others else 0):
                self.running[job] = self.waiting.pop(job)
                started.append((job, executor))
            else:
                full.add(executor)
        return started

    def _needs(self, job: Job) -> int:
        if job not in self._memory:
            self._memory[job] = memory_needed(Inputs(job.study))
        return self._memory[job]

    def remove(self, job: Job) -> None:
        for held in (self.waiting, self.running, self._memory):
            held.pop(job, None)


def run_all(jobs: Sequence[Job], executor: Executor, finished: Callable[[Run], None] = lambda _: None) -> list[Run]:
    """In the order of `jobs`. A job without a solution does not stop the others."""
    job_queue, cancellation, runs, under_way = JobQueue(), Cancellation(), {}, set[Future[Run]]()
    job_queue.add(jobs, executor)
    with ThreadPoolExecutor(max(1, len(jobs))) as pool:
        try:
            while job_queue.waiting or under_way:
                for job, _ in job_queue.start_next():
                    under_way.add(pool.submit(execute, job, executor, lambda _: None, cancellation))
                # With a timeout, so that Ctrl+C is heard on Windows, and room that has come free is used.
                done, under_way = wait(under_way, timeout=0.5, return_when=FIRST_COMPLETED)
                for run in (future.result() for future in done):
                    job_queue.remove(run.job)
                    runs[run.job] = run
                    finished(run)
        finally:
            cancellation.request()
    return [runs[job] for job in jobs]
