import os
import subprocess
import sys

import pytest

import tulipa_desktop as td
from tests.solver.rigging import solvers_that_run
from tests.studies import STARTER
from tulipa_desktop.solver.process.ending import cause_of_death

WITH_SIGNALS = pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals.")
DOOMED = """
import os, signal
from tulipa_desktop.solver.methods import parallel
def doomed(*_):
    {fate}
parallel.solve_all = doomed
"""


def test_the_solver_process_starts_without_the_libraries_that_it_may_not_need():
    script = "import sys, tulipa_desktop.solver.process.child; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "highspy" in loaded and not {"pandas", "scipy", "pyomo"} & set(loaded)


def said_after(code):
    with solvers_that_run(code):
        result = td.solve(td.load(STARTER))
    assert (result.status, result.objective) == ("failed", None)
    return result.problems[0].message


@pytest.mark.parametrize(
    ("fate", "words", "is_memory"),
    [
        ("raise ImportError('no such thing\\nat all')", "met an error (ImportError: no such thing)", False),
        ("raise MemoryError", "ran out of memory", True),
        ("os._exit(3)", "ended unexpectedly (exit code 3)", False),
        pytest.param("os.kill(os.getpid(), signal.SIGSEGV)", "crashed (SIGSEGV", False, marks=WITH_SIGNALS),
        pytest.param("os.kill(os.getpid(), signal.SIGTERM)", "ended from outside (SIGTERM)", False, marks=WITH_SIGNALS),
        pytest.param("os.kill(os.getpid(), signal.SIGKILL)", "killed from outside", True, marks=WITH_SIGNALS),
    ],
)
def test_a_dead_solver_is_said_to_have_died_as_it_did(fate, words, is_memory):
    said = said_after(DOOMED.format(fate=fate))
    assert words in said and ("memory" in said) == is_memory and ("fewer timesteps" in said) == is_memory


def test_an_error_in_reading_a_request_is_told_too():
    said = said_after("import pickle\npickle.load = lambda _: 1 / 0")
    assert "met an error (ZeroDivisionError: division by zero)" in said


@pytest.mark.parametrize(
    ("code", "printed", "words"),
    [
        (0xC0000005, "", "crashed (exit code 0xc0000005)"),
        (0xC0000017, "", "ran out of memory"),
        (0xC0000409, "terminate called after throwing 'std::bad_alloc'\r\n  what():  std::bad_alloc\r\n", "of memory"),
    ],
)
def test_the_exit_codes_of_windows_are_read(code, printed, words):
    assert words in cause_of_death(code, printed)
