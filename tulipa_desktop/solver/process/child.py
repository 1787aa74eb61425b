"""The solver process: requests on standard input, then progress and the answers on standard output."""

from __future__ import annotations

import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable

from tulipa_desktop.solver.highs.messages import Request
from tulipa_desktop.solver.methods.parallel import solve_all
from tulipa_desktop.solver.policy.helpers import Helping
from tulipa_desktop.solver.policy.problem import Stop, Training
from tulipa_desktop.solver.policy.training import train
from tulipa_desktop.solver.process.starting import started


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then ends us
    # Keep the channel to ourselves: whatever HiGHS prints goes to standard error instead.
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    lock = threading.Lock()

    def tell(message: object) -> None:
        with lock:
            pickle.dump(message, channel, pickle.HIGHEST_PROTOCOL)
            channel.flush()

    waiting: queue.SimpleQueue[list[Request] | Training] = queue.SimpleQueue()
    stop = threading.Event()
    threading.Thread(target=_listen, args=(waiting, stop, tell), daemon=True).start()
    _load_scipy(waiting)
    try:
        while True:
            work = waiting.get()
            tell(train(work, tell, stop, started) if isinstance(work, Training) else solve_all(work, tell, stop))
    except BaseException:
        traceback.print_exc()
        os._exit(1)  # without waiting for the other pieces


def _load_scipy(waiting: queue.SimpleQueue[list[Request] | Training]) -> None:
    """While the model is being built. A request that has come is small, and goes first."""
    for module in ("scipy.sparse", "scipy.linalg", "scipy.sparse.csgraph"):
        if waiting.empty():
            importlib.import_module(module)


def _listen(
    waiting: queue.SimpleQueue[list[Request] | Training], stop: threading.Event, tell: Callable[[object], None]
) -> None:
    """Also during a solve, so that this process ends with its parent."""
    try:
        while True:
            if isinstance(message := pickle.load(sys.stdin.buffer), Stop):
                stop.set()
            elif isinstance(message, Helping):
                message.serve(sys.stdin.buffer, tell)
            else:
                stop.clear()
                waiting.put(message)
    finally:
        os._exit(1)
