"""The solver process: requests on standard input, then progress and the answers on standard output."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import traceback

from tulipa_desktop.solver.messages import Answer, Progress
from tulipa_desktop.solver.parallel import solve_all


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then ends us
    # Keep the channel to ourselves: whatever HiGHS prints goes to standard error instead.
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    lock = threading.Lock()

    def tell(message: Progress | list[Answer]) -> None:
        with lock:
            pickle.dump(message, channel, pickle.HIGHEST_PROTOCOL)
            channel.flush()

    try:
        requests = pickle.load(sys.stdin.buffer)
    except EOFError:
        return
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        tell(solve_all(requests, tell))
    except BaseException:
        traceback.print_exc()
        os._exit(1)  # without waiting for the other pieces
    os._exit(0)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
