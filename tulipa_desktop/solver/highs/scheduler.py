"""A HiGHS that may have another number of threads than the one before it."""

from __future__ import annotations

import threading
from typing import Any

import highspy

from tulipa_desktop.solver import machine

_MOST_THREADS = 8  # several solves may run at once, and each starts its threads whether it has work for them or not
_scheduler = threading.local()


class Highs(highspy.Highs):
    """HiGHS sizes a scheduler at the first run on each calling thread, and then refuses any other number of threads.

    So each call that computes first replaces a scheduler of the wrong size.
    """

    def __init__(self, threads: int) -> None:
        """With 0 threads it takes half the cores, as HiGHS would, but only of those that this process may use."""
        super().__init__()
        self._threads = threads or min(_MOST_THREADS, (machine.cores() + 1) // 2)
        self.setOptionValue("threads", self._threads)

    def _fit_scheduler(self) -> None:
        if getattr(_scheduler, "threads", None) != self._threads:
            self.resetGlobalScheduler(True)
            _scheduler.threads = self._threads

    def run(self) -> Any:
        self._fit_scheduler()
        return super().run()

    def presolve(self) -> Any:
        self._fit_scheduler()
        return super().presolve()

    def postsolve(self, *found: Any) -> Any:
        self._fit_scheduler()
        return super().postsolve(*found)

    def crossover(self, start: Any) -> Any:
        self._fit_scheduler()
        return super().crossover(start)
