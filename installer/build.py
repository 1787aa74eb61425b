"""Builds the application for this platform, packs it into dist/, and tests that. `start.py --build` runs this."""

import json
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from installer.notices import write_notices
from tulipa_desktop import __version__

HERE = Path(__file__).resolve().parent
BUILD, DIST = HERE.parent / "build", HERE.parent / "dist"
FOLDER, BUNDLE = DIST / "tulipa-desktop", DIST / "Tulipa Desktop.app"
ICON = HERE.parent / "resources" / "icons" / "tulipa-desktop.svg"
AWKWARD_NAME = "Énergie & Öl 100%"
MOST_MEGABYTES = 200


def run(*command: str | Path, **environment: str) -> None:
    if subprocess.call([str(each) for each in command], env=os.environ | environment):
        sys.exit(f"The build failed at: {' '.join(map(str, command))}")


def freeze() -> None:
    from PIL import Image
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(1024, 1024))
    reader.read().save(str(BUILD / "icon.png"))
    for suffix in ("ico", "icns"):
        Image.open(BUILD / "icon.png").save(BUILD / f"icon.{suffix}")
    places = ("--distpath", DIST, "--workpath", BUILD / "pyinstaller")
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places, HERE / "application.spec")
    sources = [Path(each) for each in json.loads((BUILD / "contents.json").read_text(encoding="utf-8"))]
    write_notices(sources, (BUNDLE / "Contents" / "Resources" if sys.platform == "darwin" else FOLDER) / "licences")


def unowned(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return entry


def for_linux(name: str, scratch: Path) -> Path:
    """Each of these packs, installs under `scratch` as a user would, and gives the installed command."""
    shutil.copy(ICON, FOLDER)
    shutil.copy(HERE / "linux" / "install.sh", FOLDER)
    with tarfile.open(packed := DIST / f"{name}.tar.gz", "w:gz", compresslevel=6) as archive:
        archive.add(FOLDER, name, filter=unowned)
    run("tar", "-xf", packed, "-C", scratch)
    run(scratch / name / "install.sh", HOME=str(scratch), XDG_DATA_HOME="")
    shutil.rmtree(scratch / name)
    return scratch / ".local" / "bin" / "tulipa-desktop"


def windows_installer() -> Path:
    """Of the Windows application that is in dist/. NSIS makes it on Linux too."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if not (compiler := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        sys.exit(
            f"{FOLDER} is built. To pack it, run this where NSIS 3 is: python -m installer.build windows-installer"
        )
    packed = DIST / f"tulipa-desktop-{__version__}-windows-amd64-setup.exe"
    names = {"VERSION": __version__, "SOURCE": FOLDER, "ICON": BUILD / "icon.ico", "OUT": packed}
    run(compiler, "-V2", *(f"-D{name}={value}" for name, value in names.items()), HERE / "windows" / "setup.nsi")
    return packed


def for_windows(_: str, scratch: Path) -> Path:
    # NSIS takes the folder without quotes, so the command must be one text.
    if subprocess.call(f'"{windows_installer()}" /S /TRIAL /D={scratch / "application"}'):
        sys.exit("The installer failed.")
    return scratch / "application" / "tulipa-desktop.exe"


def for_macos(name: str, scratch: Path) -> Path:
    run("codesign", "--force", "--deep", "--sign", "-", BUNDLE)  # adding the licences broke the seal
    run("ditto", "-c", "-k", "--keepParent", BUNDLE, packed := DIST / f"{name}.zip")
    run("ditto", "-x", "-k", packed, scratch)
    return scratch / BUNDLE.name / "Contents" / "MacOS" / "tulipa-desktop"


def main() -> None:
    if sys.argv[1:] == ["windows-installer"]:
        print(f"Built: {windows_installer()}")
        return
    system, pack = {"win32": ("windows", for_windows), "darwin": ("macos", for_macos)}.get(
        sys.platform, ("linux", for_linux)
    )
    name = f"tulipa-desktop-{__version__}-{system}-{platform.machine().lower()}"
    BUILD.mkdir(exist_ok=True)
    freeze()
    with tempfile.TemporaryDirectory(prefix=AWKWARD_NAME, ignore_cleanup_errors=True) as scratch:
        command = pack(name, Path(scratch))
        without_python = {"PATH": scratch, "PYTHONPATH": "", "PYTHONHOME": "", "TMPDIR": scratch, "TEMP": scratch}
        is_headless = system == "linux" and not os.environ.get("DISPLAY")
        # Analysts start the program with a window, which has no console and so fails in its own ways.
        for program in (command, *command.parent.glob("Tulipa Desktop*")):
            run(program, "self-test", **without_python, **({"QT_QPA_PLATFORM": "offscreen"} if is_headless else {}))
    packed = next(DIST.glob(f"{name}*"))
    if (size := packed.stat().st_size / 1e6) > MOST_MEGABYTES:
        sys.exit(f"{packed} has {size:.0f} MB, and a download may have {MOST_MEGABYTES}. Leave out what is not used.")
    print(f"Built and tested: {packed}, {size:.0f} MB")


if __name__ == "__main__":
    main()
