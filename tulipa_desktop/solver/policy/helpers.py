"""Shares batches of solves with further solver processes. Threads would not do: much of the work is Python."""

from __future__ import annotations

import pickle
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np

from tulipa_desktop.solver import channel, machine
from tulipa_desktop.solver.policy.future_cost import FutureCost
from tulipa_desktop.solver.policy.period_solver import PeriodSolver, Solved
from tulipa_desktop.solver.policy.problem import Failure, Unsolved

Start = Callable[[], "subprocess.Popen[bytes]"]
SECONDS_ALONE = 0.7  # a shorter training is over before a helper is ready
_MOST_HELPERS = 7
_BYTES_TO_START = 100e6
_COPIES = 3  # a helper has the periods as a message and as arrays, and then what it solves


@dataclass(frozen=True)
class Batches:
    """Solves of one period. Each part is its states and its scenarios."""

    solver: int
    parts: list[tuple[np.ndarray | None, np.ndarray]]
    future: FutureCost | None
    in_full: bool
    mip_gap: float | None

    def share(self, at: int, count: int) -> Batches:
        first, last = (len(self.parts) * each // count for each in (at, at + 1))
        return replace(self, parts=self.parts[first:last])

    def solved(self, solvers: list[PeriodSolver]) -> Solved | Failure:
        try:
            solver = solvers[self.solver]
            return Solved.joined([solver.solve(*each, self.future, self.in_full, self.mip_gap) for each in self.parts])
        except Unsolved as unsolved:
            return unsolved.failure


@dataclass(frozen=True)
class Helping:
    """The message that makes a solver process a helper."""

    solvers: list[PeriodSolver]

    def serve(self, requests: IO[bytes], tell: Callable[[object], None]) -> None:
        tell(True)
        while True:
            tell(pickle.load(requests).solved(self.solvers))


class _Helper:
    def __init__(self, start: Start, helping: bytes) -> None:
        self.process, self.is_ready = start(), False
        threading.Thread(target=self._prepare, args=(helping,), daemon=True).start()

    def _prepare(self, helping: bytes) -> None:
        channel.send(self.process, helping)
        self.receive()

    def receive(self) -> Any:
        message = channel.receive(self.process)
        self.is_ready = message is not None
        return message

    def end(self) -> None:
        self.process.kill()
        self.process.wait()


class Helpers:
    """The further processes. Any gives the same answer, so it does not matter when they join, or if one dies."""

    def __init__(self, solvers: list[PeriodSolver], start: Start | None, solves_at_once: int) -> None:
        self._solvers, self._start, self._since = solvers, start, time.monotonic()
        self._solves_at_once = solves_at_once
        self._helpers: list[_Helper] = []

    def _start_helpers(self, start: Start) -> None:
        """Starts as many as fit in this training's share of the cores, and of half the free memory."""
        idle_cores = machine.cores() // self._solves_at_once - 1
        if idle_cores < 1:
            return
        helping = pickle.dumps(Helping(self._solvers), pickle.HIGHEST_PROTOCOL)
        memory = machine.free_memory() / 2 / self._solves_at_once
        with suppress(OSError):
            for _ in range(min(_MOST_HELPERS, idle_cores, int(memory / (_BYTES_TO_START + _COPIES * len(helping))))):
                self._helpers.append(_Helper(start, helping))

    def solve(self, batches: Batches) -> Solved:
        if self._start and len(batches.parts) > 1 and time.monotonic() - self._since >= SECONDS_ALONE:
            self._start_helpers(self._start)
            self._start = None
        ready = [each for each in self._helpers if each.is_ready][: len(batches.parts) - 1]
        own, *others = (batches.share(at, len(ready) + 1) for at in range(len(ready) + 1))
        for helper, share in zip(ready, others, strict=True):
            channel.send(helper.process, share)
        answers = [own.solved(self._solvers)]
        answers += [each.receive() or share.solved(self._solvers) for each, share in zip(ready, others, strict=True)]
        for failure in (each for each in answers if isinstance(each, Failure)):
            raise Unsolved(failure)
        return Solved.joined([each for each in answers if isinstance(each, Solved)])

    def close(self) -> None:
        for helper in self._helpers:
            helper.end()
