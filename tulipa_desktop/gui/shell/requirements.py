"""Says what Linux lacks to show a window. Qt's own message blames one library, whichever is missing."""

from __future__ import annotations

import ctypes
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tulipa_desktop.study.problems import StudyError

# Where Debian's name does not follow from the library's.
_PACKAGES = {"libglib-2.0": "libglib2.0-0", "libgthread-2.0": "libglib2.0-0", "libz": "zlib1g"}
_PLUGINS = {"xcb": "plugins/platforms/libqxcb.so", "offscreen": "plugins/platforms/libqoffscreen.so"}


def check_display() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "").split(":")[0]
    if not platform and not os.environ.get("WAYLAND_DISPLAY"):
        if not os.environ.get("DISPLAY"):
            raise StudyError(
                "There is no display to open the window on. Start it from a desktop, or use a command such as "
                "'tulipa-desktop solve STUDY'."
            )
        platform = "xcb"
    spec = importlib.util.find_spec("PySide6")
    needed = Path(str(spec and spec.origin)).parent / "Qt" / _PLUGINS.get(platform, "lib/libQt6Gui.so.6")
    if needed.exists() and (missing := missing_libraries(needed)):
        packages = " ".join(sorted(set(map(debian_package, missing))))
        raise StudyError(
            f"The window needs system libraries that are not installed: {', '.join(missing)}. "
            f"On Debian or Ubuntu: sudo apt install {packages}"
        )


def missing_libraries(library: Path) -> list[str]:
    try:
        ctypes.CDLL(str(library), os.RTLD_LAZY)
    except OSError as fault:
        # The loader names only the first, and ldd all of them.
        listing = shutil.which("ldd") and subprocess.run(["ldd", library], capture_output=True, text=True).stdout
        found = re.findall(r"(\S+) => not found", listing or "") or re.findall(r"(\S+): cannot open", str(fault))
        return sorted(set(found))
    return []


def debian_package(library: str) -> str:
    name, _, version = library.lower().partition(".so.")
    return _PACKAGES.get(name) or f"{name}{'-' if name[-1].isdigit() else ''}{version}"
