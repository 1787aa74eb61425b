"""Starts a solver process."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path
from typing import IO

from tulipa_desktop.solver.highs.messages import SOLVER_FLAG

# Not multiprocessing: that would run the calling script again in the child.
_START = "import sys; sys.path[:] = sys.argv[1:]; from tulipa_desktop.solver.process.child import main; main()"


def _command() -> list[str]:
    if not getattr(sys, "frozen", False):
        return [sys.executable, "-c", _START, *sys.path]
    # Its program with a console, because the one with a window may have no standard streams.
    return [str(Path(sys.executable).with_stem("tulipa-desktop")), SOLVER_FLAG]


def started(errors: IO[bytes] | None = None) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        _command(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},  # its idle threads would take time from HiGHS
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
