import subprocess
import sys


def test_the_solver_process_starts_without_the_libraries_that_it_may_not_need():
    script = "import sys, tulipa_desktop.solver.process.child; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "highspy" in loaded and not {"pandas", "scipy", "pyomo"} & set(loaded)
