"""Where a job is solved, how many fit there at once, and which of those that wait start next."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Protocol
from weakref import WeakKeyDictionary

from tulipa_desktop.kind_registry import Checked, memory_needed
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.solver import machine
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Listener, Log, Progress
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.study.inputs import Inputs

_LONGEST_LOG = 400_000  # characters


class Executor(Protocol):
    def has_room(self, running: list[int], wanted: int) -> bool:
        """Whether another job can start, given the bytes of memory that each is expected to take."""

    def solve(self, job: Job, listener: Listener, cancellation: Cancellation) -> Result:
        """Waits for the result. Raises `Cancelled` if asked to stop."""

    def close(self) -> None: ...


class LocalExecutor:
    def __init__(self, keeps_bases: bool = True) -> None:
        self._bases = BasisCache() if keeps_bases else None
        self._free = 0
        self.checked: WeakKeyDictionary[Job, Checked] = WeakKeyDictionary()

    def has_room(self, running: list[int], wanted: int) -> bool:
        if not running:
            self._free = machine.free_memory()  # now, because a running job may not have taken its share yet
            return True
        is_within = sum(running) + wanted <= self._free and wanted <= machine.free_memory()
        return is_within and len(running) < machine.cores()

    def solve(self, job: Job, listener: Listener, cancellation: Cancellation) -> Result:
        from tulipa_desktop.runs.pipeline import run  # SciPy would slow the window's start

        bases = None if job.serves else self._bases  # those of the study itself are worth more
        return run(
            job.study, None, listener, cancellation, job.first_steps, bases, self.checked.pop(job, None), job.policy
        )

    def close(self) -> None:
        self._bases = None


def execute(job: Job, executor: Executor, listener: Listener, cancellation: Cancellation) -> Run:
    lines: list[str] = []

    def listen(progress: Progress) -> None:
        if isinstance(progress, Log):
            lines.append(progress.text)
        listener(progress)

    result, log, half = executor.solve(job, listen, cancellation), "".join(lines), _LONGEST_LOG // 2
    log = log if len(log) <= _LONGEST_LOG else f"{log[:half]}\n[The middle of this log is left out.]\n{log[-half:]}"
    return Run(job.name, job, result, log, time.time())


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
