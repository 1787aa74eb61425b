"""Where the built application starts: as the window, as a command, or as its own solver process."""

import multiprocessing
import os
import sys
from pathlib import Path

from tulipa_desktop.solver.highs.messages import SOLVER_FLAG


def main() -> int:
    multiprocessing.freeze_support()  # scikit-learn may start helpers
    if sys.argv[1:] == [SOLVER_FLAG]:
        from tulipa_desktop.solver.process import child

        child.main()
    if Path(sys.executable).stem != "Tulipa Desktop":
        from tulipa_desktop import cli

        return cli.main()
    # Without a console these are None, and libraries write to them all the same.
    nowhere = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115 - for as long as the process lives
    sys.stdout, sys.stderr = sys.stdout or nowhere, sys.stderr or nowhere
    from tulipa_desktop.gui.shell.launch import launch, launch_self_test

    if sys.argv[1:] == ["self-test"]:
        return 0 if launch_self_test() else 1
    return launch(Path(sys.argv[1]) if sys.argv[1:] else None)


sys.exit(main())
