"""Sets up a private environment in this checkout, then opens the application or runs its tests.

python installer/start.py [ARGUMENTS]          run tulipa-desktop
python installer/start.py --test [ARGUMENTS]   run pytest
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ENVIRONMENT = CHECKOUT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CONSTRAINTS = Path("installer", "constraints.txt")


def set_up(extras: str) -> None:
    """Does nothing if the same dependencies are already installed."""
    wanted = (CHECKOUT / "pyproject.toml").read_bytes() + (CHECKOUT / CONSTRAINTS).read_bytes() + os.fsencode(CHECKOUT)
    stamp = ENVIRONMENT / f"installed{extras}-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print(f"Setting up {ENVIRONMENT}. This needs the network, and takes a few minutes once.", file=sys.stderr)
    if not PYTHON.exists() and subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        sys.exit("Python could not make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    install = ["install", "--quiet", "--disable-pip-version-check", "-c", str(CONSTRAINTS), "-e", f".{extras}"]
    if subprocess.call([str(PYTHON), "-m", "pip", *install], cwd=CHECKOUT, stdout=sys.stderr):
        sys.exit("The dependencies could not be installed. Check the network, and run this command again.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python meets first
        sys.exit(f"Tulipa Desktop needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["--test"]:
        set_up("[test]")
        return subprocess.call(
            [str(PYTHON), "-m", "pytest", *(arguments[1:] or ["-n", "auto", "--maxprocesses", "4"])], cwd=CHECKOUT
        )
    set_up("")
    return subprocess.call([str(PYTHON), "-m", "tulipa_desktop", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
