"""The files that the open study has come from and gone to."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from tulipa_desktop.files.importing import Choice
from tulipa_desktop.files.safety.seals import Stamp, stamp_of
from tulipa_desktop.study.inputs import Inputs


class FileState(QObject):
    changed = Signal()

    def __init__(self, name: str, base: Inputs, parent: QObject) -> None:
        super().__init__(parent)
        self.name = name
        self.path: Path | None = None  # of its project file
        self.stamp: Stamp | None = None
        self.saved: Inputs | None = base  # None if no file holds the study
        self.source: Path | None = None  # the workbook or folder that it was last exchanged with
        self.source_stamp: Stamp | None = None  # as it was then, if the study has had all that it held
        self.inputs_at_source = base
        self.last_import: Choice | None = None

    def mark_saved(self, path: Path, stamp: Stamp | None, base: Inputs) -> None:
        self.path, self.name, self.stamp, self.saved = path, path.stem, stamp, base
        self.changed.emit()

    def mark_unsaved(self) -> None:
        self.saved = None
        self.changed.emit()

    def link_to(self, source: Path, base: Inputs, imported: Choice | None = None) -> None:
        """The study has just been exported there, or imported from there."""
        self.source, self.inputs_at_source, self.last_import = source, base, imported
        self.source_stamp = stamp_of(source) if imported in (None, Choice(frozenset(), True)) else None
        self.changed.emit()
