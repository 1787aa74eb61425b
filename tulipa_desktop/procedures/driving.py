"""Drives procedures. One is a generator: it yields what it wants solved side by side, and is sent the outcomes."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.runs.executors import MOST_AT_ONCE, Executor, JobQueue, execute
from tulipa_desktop.solver.cancellation import Cancellation

T = TypeVar("T")
# It yields jobs, each of which gives a run, or other procedures, each of which gives what it returns.
Procedure = Generator[Sequence[Any], list[Any], T]


class Driven:
    """A procedure under way. It brings no threads: whoever holds it solves `take_jobs()`, and answers each."""

    def __init__(self, procedure: Procedure[Any]) -> None:
        self._procedure = procedure
        self.outcome: Any = None
        self.is_done = False
        self._steps: list[Job | Driven] = []
        self._runs: dict[Job, Run | None] = {}
        self._asked: dict[Job, Job | Driven] = {}  # the step behind each job that is out
        self._new: list[Job] = []
        self._advance(None)

    def take_jobs(self) -> list[Job]:
        """Those that it has asked for since the last call."""
        jobs, self._new = self._new, []
        return jobs

    def answer(self, job: Job, run: Run | None) -> None:
        """None cancels the job. The procedure that asked for it then ends, and gives None."""
        step = self._asked.pop(job)
        if isinstance(step, Driven):
            step.answer(job, run)
            self._ask(step)
        else:
            self._runs[job] = run
        if not self._asked:
            self._resume()

    def _ask(self, step: Job | Driven) -> None:
        jobs = step.take_jobs() if isinstance(step, Driven) else [step]
        self._asked |= dict.fromkeys(jobs, step)
        self._new += jobs

    def _resume(self) -> None:
        if None in self._runs.values():
            self.is_done = True
        else:
            self._advance([step.outcome if isinstance(step, Driven) else self._runs[step] for step in self._steps])

    def _advance(self, outcomes: Any) -> None:
        try:
            steps = self._procedure.send(outcomes)
        except StopIteration as end:
            self.outcome, self.is_done = end.value, True
            return
        self._steps, self._runs = [step if isinstance(step, Job) else Driven(step) for step in steps], {}
        for step in self._steps:
            self._ask(step)
        if not self._asked:
            self._resume()


def drive(procedure: Procedure[T], executor: Executor, finished: Callable[[Run], None] = lambda _: None) -> T:
    """To its end, without a window. `finished` is told of each run that is kept."""
    driven, queue, cancellation = Driven(procedure), JobQueue(), Cancellation()
    under_way: set[Future[Run]] = set()
    solve = partial(execute, executor=executor, listener=lambda _: None, cancellation=cancellation)
    with ThreadPoolExecutor(MOST_AT_ONCE) as pool:
        try:
            while not driven.is_done:
                queue.add(driven.take_jobs(), executor, first=True)
                jobs = [job for job, _ in queue.start_next()]
                if len(jobs) == 1 and not under_way and not queue.waiting:  # a script's one solve needs no thread
                    runs = [solve(jobs[0])]
                else:
                    under_way |= {pool.submit(solve, job) for job in jobs}
                    # With a timeout, so that Ctrl+C is heard on Windows, and room that has come free is used.
                    done, under_way = wait(under_way, timeout=0.5, return_when=FIRST_COMPLETED)
                    runs = [future.result() for future in done]
                for run in runs:
                    queue.remove(run.job)
                    driven.answer(run.job, run)
                    if not run.job.serves:
                        finished(run)
        finally:
            cancellation.request()
    outcome: T = driven.outcome
    return outcome
