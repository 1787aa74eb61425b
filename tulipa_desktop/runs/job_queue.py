"""Decides which waiting jobs start. The window and the command line each bring their own threads."""

from __future__ import annotations

from collections.abc import Iterable

from tulipa_desktop.kind_registry import memory_needed
from tulipa_desktop.results.run import Job
from tulipa_desktop.runs.executors import Executor
from tulipa_desktop.study.inputs import Inputs

MOST_AT_ONCE = 128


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
