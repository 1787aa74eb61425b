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

from tulipa_desktop.imports import import_one_at_a_time
from tulipa_desktop.solver.highs.messages import ModelFile, Request
from tulipa_desktop.solver.highs.writing import write_file
from tulipa_desktop.solver.methods.parallel import solve_all
from tulipa_desktop.solver.policy.helpers import Helping
from tulipa_desktop.solver.policy.problem import Stop, Training
from tulipa_desktop.solver.policy.training import train
from tulipa_desktop.solver.process.starting import started


def main() -> None:
    import_one_at_a_time()  # reading a request imports SciPy's classes, while this thread may be loading SciPy
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then ends us
    # Keep the channel to ourselves: whatever HiGHS prints goes to standard error instead.
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, a library that looks at standard input as it loads would wait for ever behind our own reading.
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    lock = threading.Lock()

    def tell(message: object) -> None:
        with lock:
            pickle.dump(message, channel, pickle.HIGHEST_PROTOCOL)
            channel.flush()

    waiting: queue.SimpleQueue[list[Request] | Training | ModelFile] = queue.SimpleQueue()
    stop, is_asked = threading.Event(), threading.Event()

    def listen() -> None:
        """Also during a solve, so that this process ends with its parent."""
        try:
            requests.peek(1)
            is_asked.set()
            while True:
                if isinstance(message := pickle.load(requests), Stop):
                    stop.set()
                elif isinstance(message, Helping):
                    message.serve(requests, tell)
                else:
                    stop.clear()
                    waiting.put(message)
        except EOFError:  # the parent has gone
            pass
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    try:
        _load_scipy(is_asked)
        while True:
            if isinstance(work := waiting.get(), ModelFile):
                tell(write_file(work))
            else:
                tell(train(work, tell, stop, started) if isinstance(work, Training) else solve_all(work, tell, stop))
    except BaseException:
        traceback.print_exc()
        os._exit(1)  # without waiting for the other pieces


def _load_scipy(is_asked: threading.Event) -> None:
    """While the model is being built. A request that has begun to arrive goes first, as it may not need SciPy."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)  # or the listener would wait its turn after each 64 kB
    for module in ("scipy.sparse", "scipy.linalg", "scipy.sparse.csgraph"):
        if not is_asked.wait(0.002):
            importlib.import_module(module)
    sys.setswitchinterval(usual)
