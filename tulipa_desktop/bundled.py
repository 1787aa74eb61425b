"""The icons, examples and manual that ship with the application."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).parent
# Inside the package once installed, and beside it in a checkout.
_HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES, DOCS = _HOME / "resources", _HOME / "docs"


def example_folders() -> list[Path]:
    return sorted(folder for folder in (RESOURCES / "examples").iterdir() if folder.is_dir())
