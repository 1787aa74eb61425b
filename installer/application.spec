# PyInstaller's recipe for the application folder. build.py runs it.
import json
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

from tulipa_desktop import __version__

HERE = Path(SPECPATH)
CHECKOUT = HERE.parent
ICON = {"win32": "icon.ico", "darwin": "icon.icns"}.get(sys.platform)
ICON = ICON and str(CHECKOUT / "build" / ICON)

found = Analysis(
    [str(HERE / "frozen_main.py")],
    pathex=[str(CHECKOUT)],
    hiddenimports=["anyascii._data"],
    datas=[
        *collect_data_files("anyascii"),
        (str(CHECKOUT / "resources"), "tulipa_desktop/resources"),
        *((str(each), "tulipa_desktop/docs") for each in (CHECKOUT / "docs").glob("*.*") if each.suffix != ".py"),
    ],
    # readline is under the GPL. The others are imported by libraries only for uses that are not ours.
    excludes=["readline", "tkinter", "pip", "setuptools", "PIL", "pyomo.environ", "pyqtgraph.opengl", "sqlite3"],
)
# GTK's theme would bring all of GTK along. The rest is for devices, or needs parts of Qt that are under the GPL.
UNWANTED = ("libqgtk3", "egldeviceintegrations", "libqeglfs", "virtualkeyboard", "libqvnc", "libqlinuxfb")
found.binaries = [each for each in found.binaries if not any(part in each[0].lower() for part in UNWANTED)]
(CHECKOUT / "build" / "contents.json").write_text(
    json.dumps(sorted({source for _, source, _ in [*found.pure, *found.binaries] if source})), encoding="utf-8"
)

archive = PYZ(found.pure)
# Only Windows and macOS tell a program with a console from one with a window.
programs = {"tulipa-desktop": True} | ({} if sys.platform == "linux" else {"Tulipa Desktop": False})
folder = COLLECT(
    *(
        EXE(archive, found.scripts, exclude_binaries=True, name=name, console=console, icon=ICON, upx=False)
        for name, console in programs.items()
    ),
    found.binaries,
    found.datas,
    name="tulipa-desktop",
    upx=False,
)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Tulipa Desktop.app",
        icon=ICON,
        bundle_identifier="tulipa-desktop",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "Tulipa Desktop",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "Tulipa Desktop project", "CFBundleTypeExtensions": ["tulipa"],
                 "CFBundleTypeRole": "Editor"},
            ],
        },
    )
