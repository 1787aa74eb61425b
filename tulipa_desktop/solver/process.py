"""Runs HiGHS in a child process, so that cancelling is immediate and a crash takes nothing with it."""

from __future__ import annotations

import contextlib
import pickle
import subprocess
import sys
import tempfile
from typing import Self

from tulipa_desktop.solver.bases import Bases
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.messages import Answer, Listener
from tulipa_desktop.solver.pieces import Pieces

# Not multiprocessing: that would run the calling script again in the child.
_START = "import sys; sys.path[:] = sys.argv[1:]; from tulipa_desktop.solver.child import main; main()"


class SolverProcess:
    """Starts at once, so that HiGHS is imported while the model is being built."""

    def __init__(self, cancellation: Cancellation) -> None:
        self._cancellation = cancellation
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - closed in __exit__
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        cancellation.on_request(self._process.kill)

    def __enter__(self) -> Self:
        return self

    def end(self) -> None:
        self._process.kill()
        self._process.wait()

    def __exit__(self, *_: object) -> None:
        self.end()
        for stream in (self._process.stdin, self._process.stdout, self._errors):
            with contextlib.suppress(OSError):  # closing flushes, and the reader is gone
                assert stream
                stream.close()

    def solve(self, pieces: Pieces, tell: Listener, bases: Bases | None = None) -> Answer:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        with contextlib.suppress(OSError):  # if the process has died, the first read says so
            pickle.dump(bases.started(pieces.requests) if bases else pieces.requests, requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
        while True:
            try:
                message = pickle.load(replies)
            except (EOFError, OSError, pickle.UnpicklingError):
                self._cancellation.raise_if_requested()
                return Answer("failed", reason=self._cause_of_death())
            if isinstance(message, list):
                if bases:
                    bases.keep(pieces.requests, [each.basis for each in message])
                return pieces.joined(message)
            tell(message)

    def _cause_of_death(self) -> str:
        code = self._process.wait()
        self._errors.seek(0)
        last_words = self._errors.read().decode(errors="replace").strip().splitlines()[-1:]
        detail = "; ".join([f"exit code {code}", *last_words])
        return f"its process ended unexpectedly ({detail}), perhaps for lack of memory"
