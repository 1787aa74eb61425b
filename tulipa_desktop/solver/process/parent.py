"""Runs HiGHS in a child process, so that cancelling is immediate and a crash takes nothing with it."""

from __future__ import annotations

import atexit
import contextlib
import os
import subprocess
import tempfile
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

from tulipa_desktop.solver import channel
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Answer, Listener, ModelFile
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.solver.methods.decomposition import Decomposition
from tulipa_desktop.solver.policy.problem import Failure, Simulated, Stop, Trained, Training
from tulipa_desktop.solver.process.ending import cause_of_death
from tulipa_desktop.solver.process.starting import started

_MOST_COLUMNS_KEPT = 20_000  # after a larger model, the process ends to give its memory back
_SECONDS_TO_END = 10


class _Child:
    def __init__(self) -> None:
        self.parent = os.getpid()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - closed in close
        self.process = started(self._errors)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        self.end()
        for stream in (self.process.stdin, self.process.stdout, self._errors):
            with contextlib.suppress(OSError):  # closing flushes, and the reader is gone
                assert stream
                stream.close()

    def cause_of_death(self) -> str:
        try:
            code = self.process.wait(_SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            self.end()
            return "its process sent something that could not be read"
        self._errors.seek(0)
        return cause_of_death(code, self._errors.read().decode(errors="replace"))


# Starting a process takes longer than solving a small model, so one waits for the next solve.
_idle: list[_Child] = []
_in_use: set[SolverProcess] = set()


def _taken_idle() -> _Child | None:
    with contextlib.suppress(IndexError):
        if (child := _idle.pop()).parent == os.getpid():  # a fork must leave its parent's alone
            if child.process.poll() is None:
                return child
            child.close()
    return None


@atexit.register
def end_idle() -> None:
    while child := _taken_idle():
        child.close()


class SolverProcess:
    """Starts at once, so that HiGHS is imported while the model is being built."""

    def __init__(self, cancellation: Cancellation) -> None:
        self._cancellation, self._child = cancellation, _taken_idle() or _Child()
        self._lock, self._is_ours, self._is_fit = threading.Lock(), True, True
        self._sending = threading.Lock()
        cancellation.on_request(self._kill)

    def __enter__(self) -> Self:
        _in_use.add(self)
        return self

    def _kill(self) -> None:
        with self._lock:
            if self._is_ours:
                self._is_fit = False
                self._child.process.kill()

    def end(self) -> None:
        self._kill()
        self._child.process.wait()

    def renew(self) -> None:
        """Before a solve: the last may have ended the process, or left it at work on other pieces."""
        if not self._is_fit:
            with self._lock:
                self._child.close()
                self._child, self._is_fit = _Child(), True
        self._cancellation.raise_if_requested()

    def __exit__(self, fault: object, *_: object) -> None:
        _in_use.discard(self)
        with self._lock:
            self._is_ours = False
        if self._is_fit and not fault and not _idle:
            _idle.append(self._child)
        else:
            self._child.close()

    def _receive(self) -> Any:
        """None if the process has died."""
        if (message := channel.receive(self._child.process)) is None:
            self._is_fit = False
            self._cancellation.raise_if_requested()
        return message

    def _ask(self, work: object) -> None:
        def stop() -> None:
            with self._sending, self._lock:
                if self._is_ours:
                    channel.send(self._child.process, Stop())

        with self._sending:
            channel.send(self._child.process, work)
        self._cancellation.stop.on_request(stop)

    def train(self, training: Training, tell: Listener, take: Callable[[Simulated], None]) -> Trained | Failure:
        self._ask(replace(training, solves_at_once=max(1, len(_in_use))))
        self._is_fit &= sum(each.cost.size for each in training.periods) <= _MOST_COLUMNS_KEPT
        while not isinstance(message := self._receive(), Trained | Failure):
            if message is None:
                return Failure("failed", self._child.cause_of_death())
            take(message) if isinstance(message, Simulated) else tell(message)
        return message

    def write(self, wanted: ModelFile) -> None:
        self._ask(wanted)
        self._is_fit &= len(wanted.column_names) <= _MOST_COLUMNS_KEPT
        if (fault := self._receive()) != "":
            raise OSError(fault or self._child.cause_of_death())

    def solve(self, pieces: Decomposition, tell: Listener, bases: BasisCache | None = None) -> Answer:
        self._ask(bases.started(pieces.requests) if bases else pieces.requests)
        while not isinstance(message := self._receive(), list):
            if message is None:
                return Answer("failed", reason=self._child.cause_of_death())
            tell(message)
        # With fewer answers than pieces, it may still be at work on the others.
        is_done = len(message) == len(pieces.requests) and all(answer.status != "failed" for answer in message)
        self._is_fit &= is_done and len(pieces.columns) <= _MOST_COLUMNS_KEPT
        if bases:
            bases.keep(pieces.requests, [answer.basis for answer in message])
        return pieces.joined(message)
