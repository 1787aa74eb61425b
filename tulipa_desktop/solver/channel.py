"""Pickled messages over the pipes to a solver process, which may die at any time."""

import pickle
from contextlib import suppress
from subprocess import Popen
from typing import Any


def send(process: Popen[bytes], message: object) -> None:
    """`bytes` are a message that is pickled already. If the process has died, the next `receive` says so."""
    assert process.stdin
    with suppress(OSError, ValueError):
        if isinstance(message, bytes):
            process.stdin.write(message)
        else:
            pickle.dump(message, process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()


def receive(process: Popen[bytes]) -> Any:
    """None if the process has died."""
    assert process.stdout
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        return pickle.load(process.stdout)
    return None
