"""Two threads enter one library by different modules, as they may SciPy."""

import subprocess
import sys

import pytest

import tulipa_desktop as td
from tests.operation.policy.test_traps import dam, rivers
from tests.solver.rigging import solvers_that_run
from tests.studies import STARTER

# Each of two modules gives the other time to begin, and notes whether both were then being loaded.
MODULE = """
import __main__ as race
race.loading.add(__name__)
if len(race.loading) == 2:
    race.overlap.set()
race.overlap.wait(0.3)
race.loading.remove(__name__)
"""
RACE = """
import importlib, sys, threading
loading, overlap, both = set(), threading.Event(), threading.Barrier(2)
def race():
    sys.path.append({folder!r})
    def by_statement():
        both.wait(60)
        import first
    other = threading.Thread(target=by_statement)
    other.start()
    both.wait(60)
    importlib.import_module("second")
    other.join()
    assert "first" in sys.modules
    return "together" if overlap.is_set() else "one at a time"
"""
STARTS = {
    "window": "from PySide6.QtWidgets import QApplication\nfrom tulipa_desktop.gui.application import prepare\n"
    "prepare(QApplication([]))",
    "command line": f"from tulipa_desktop.cli import main\nmain(['check', {str(STARTER)!r}])",
}


@pytest.fixture
def race(tmp_path):
    for name in ("first", "second"):
        (tmp_path / f"{name}.py").write_text(MODULE)
    return RACE.format(folder=str(tmp_path))


@pytest.mark.parametrize("start", STARTS)
def test_threads_import_one_at_a_time(race, start):
    script = f"{race}\n{STARTS[start]}\nprint(race())"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, timeout=120)
    assert done.stdout.splitlines()[-1] == "one at a time"


def test_so_do_those_of_the_solver_process(race):
    code = (
        "from tulipa_desktop.solver.policy import problem, training\n"
        "training.train = lambda *_: problem.Failure('failed', race())"
    )
    with solvers_that_run(race + code):
        assert "one at a time" in td.solve(dam(rivers(2, 2))).problems[0].message
