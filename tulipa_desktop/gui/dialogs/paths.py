"""Asks for a file or a folder, starting where the analyst last was."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs.messages import ask

WORKBOOK = {".xlsx": "Excel workbook"}


def _start_folder() -> Path:
    return Path(preferences.text("folder") or Path.home())


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    preferences.remember("folder", str(Path(name).parent))
    return Path(name)


def file_to_open(parent: QWidget, title: str, types: str) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, str(_start_folder()), f"{types};;All files (*)")[0])


def folder(parent: QWidget, title: str) -> Path | None:
    return _remembered(QFileDialog.getExistingDirectory(parent, title, str(_start_folder())))


def file_to_save(parent: QWidget, title: str, name: str | Path, types: dict[str, str]) -> Path | None:
    """`name` is suggested. `types` maps each suffix to its description."""
    filters = {f"{description} (*{suffix})": suffix for suffix, description in types.items()}
    safe = "".join(" " if letter in '\\/:*?"<>|' else letter for letter in str(name))
    usual = next(iter(types))
    suggested = name if isinstance(name, Path) else _start_folder() / f"{' '.join(safe.split())[:80]}{usual}"
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(suggested), ";;".join(filters))
    path = _remembered(chosen)
    if path is None or path.suffix.lower() in types:
        return path
    # The dialog asked about the name as it was typed, and not about this one.
    path = path.with_name(path.name + filters.get(kind, usual))
    return path if not path.exists() or ask(parent, title, f"{path.name} already exists.", "Replace") else None
