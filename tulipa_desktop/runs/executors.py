"""Where a job is solved, and how many fit there at once."""

from __future__ import annotations

import time
from typing import Protocol
from weakref import WeakKeyDictionary

from tulipa_desktop.kind_registry import Checked
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.solver import machine
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Listener, Log, Progress
from tulipa_desktop.solver.methods.basis_cache import BasisCache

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
