"""Real solver processes that wait, die or err on cue, so that no test depends on how long a solve takes."""

from contextlib import contextmanager

import pytest

from tulipa_desktop.solver.process import parent, starting

_START = starting._START

# It loads the model and says that it is solving, and goes on only when its time limit has run out.
HELD = """
import time
from tulipa_desktop.solver.highs.instance import HighsInstance
run = HighsInstance.run
def held(model):
    while time.monotonic() < model.deadline:
        time.sleep(0.01)
    return run(model)
HighsInstance.run = held
"""

# A search waits at its first solution until it is asked to stop.
HELD_AT_A_SOLUTION = """
import math
from tulipa_desktop.solver.highs.messages import Gap
from tulipa_desktop.solver.methods.integer.search import Search
def held(search, gap):
    if math.isfinite(gap):
        search.tell(Gap(gap))
        search._stop.wait()
Search.report = held
"""


def start_with(code):
    """What starts a solver process that runs `code` first."""
    return f"import sys; sys.path[:] = sys.argv[1:]\n{code}\n{_START}"


@contextmanager
def solvers_that_run(code):
    parent.end_idle()
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(starting, "_START", start_with(code))
            yield
    finally:
        parent.end_idle()
