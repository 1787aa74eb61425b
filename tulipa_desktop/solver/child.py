"""The solver process: one request on standard input, then progress and an answer on standard output."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading

from tulipa_desktop.solver import highs
from tulipa_desktop.solver.messages import Answer, Progress


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then ends us
    # Keep the channel to ourselves: whatever HiGHS prints goes to standard error instead.
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    lock = threading.Lock()

    def tell(message: Progress | Answer) -> None:
        with lock:
            pickle.dump(message, channel, pickle.HIGHEST_PROTOCOL)
            channel.flush()

    try:
        request = pickle.load(sys.stdin.buffer)
    except EOFError:
        return
    threading.Thread(target=_end_with_parent, daemon=True).start()
    tell(highs.solve(request, tell))
    os._exit(0)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
