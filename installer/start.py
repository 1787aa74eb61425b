"""Sets up a private environment in this checkout, then opens the application, tests it or builds it.

python installer/start.py [ARGUMENTS]          run tulipa-desktop
python installer/start.py --test [ARGUMENTS]   run the tests, or pytest with these arguments
python installer/start.py --test-long          run the long random and reference tests
python installer/start.py --build              build the installer for this platform
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
CONSTRAINTS = Path("installer", "constraints.txt")


def set_up(extras: str, environment: Path = CHECKOUT / ".venv") -> str:
    """Gives its Python. Does nothing more if the same dependencies are already installed."""
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted = (CHECKOUT / "pyproject.toml").read_bytes() + (CHECKOUT / CONSTRAINTS).read_bytes() + os.fsencode(CHECKOUT)
    stamp = environment / f"installed{extras}-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if stamp.exists() and python.exists():
        return str(python)
    print(f"Setting up {environment}. This needs the network, and takes a few minutes once.", file=sys.stderr)
    if not python.exists() and subprocess.call([sys.executable, "-m", "venv", "--clear", environment]):
        shutil.rmtree(environment, ignore_errors=True)
        sys.exit("Python could not make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    install = ["install", "--quiet", "--disable-pip-version-check", "-c", str(CONSTRAINTS), "-e", f".{extras}"]
    if subprocess.call([str(python), "-m", "pip", *install], cwd=CHECKOUT, stdout=sys.stderr):
        sys.exit("The dependencies could not be installed. Check the network, and run this command again.")
    stamp.touch()
    return str(python)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python meets first
        sys.exit(f"Tulipa Desktop needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] in (["--test"], ["--test-long"]):
        marked = "long" if arguments[0] == "--test-long" else "not long"
        chosen = arguments[1:] or ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", "-m", marked]
        # The tests start many processes, and each would compile the whole package again.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        return subprocess.call([set_up("[test]"), "-m", "pytest", *chosen], cwd=CHECKOUT)
    if arguments == ["--build"]:
        # An environment of its own, or whatever else is installed might be packed too.
        python = set_up("[build]", CHECKOUT / "build" / "environment")
        return subprocess.call([python, "-m", "installer.build"], cwd=CHECKOUT)
    return subprocess.call([set_up(""), "-m", "tulipa_desktop", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
