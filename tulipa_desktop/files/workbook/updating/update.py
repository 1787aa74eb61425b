"""An update of a workbook in place: what it would cost the analyst, and carrying it out."""

from __future__ import annotations

import zipfile
from collections.abc import Sequence
from pathlib import Path

from tulipa_desktop.files.workbook.reading import explained_damage
from tulipa_desktop.files.workbook.updating.changes import StudyWorkbook
from tulipa_desktop.files.workbook.updating.formulas import Formula, dependants, formulas_in
from tulipa_desktop.files.workbook.updating.package import CannotUpdateError, write_updated
from tulipa_desktop.files.workbook.xlsx import EXCEL_CHARACTERS, EXCEL_COLUMNS, EXCEL_ROWS
from tulipa_desktop.study.inputs import Inputs

_MOST_LISTED = 40


class Update:
    def __init__(self, path: Path, workbook: StudyWorkbook, inputs: Inputs) -> None:
        self._path, self._inputs, self.changes = path, inputs, workbook.changes_for(inputs)
        with explained_damage(path), zipfile.ZipFile(path) as archive:
            self._formulas = list(formulas_in(archive))
            lost = [each for each in self._formulas if each.is_overwritten(self.changes)]
            kept = [each for each in self._formulas if not each.is_overwritten(self.changes)]
            changed = {name: [(n, at) for n in e.cells for at in e.cells[n]] for name, e in self.changes.items()}
            cleared = {name: [at for at in changed[name] if at[0] in e.removed] for name, e in self.changes.items()}
            stale = [each for each in dependants(archive, kept, changed) if workbook.reads(*each.place)]
            dangling = dependants(archive, kept, cleared, at_once=True)
        self.losses = _listed(lost, "cannot be kept, because the study has another value there, or none")
        self.cautions = _listed(stale, "is kept, but depends on a changed cell, so Excel may give it another value")
        self.cautions += _listed(dangling, "is kept, but points at a row that was deleted")

    def write(self, target: Path) -> None:
        """Raises `CannotUpdateError` unless the result reads back as the study."""
        for name, each in self.changes.items():
            cells = [(at, cell) for row in each.cells.values() for at, cell in row.items()]
            is_too_long = any(isinstance(cell, str) and len(cell) > EXCEL_CHARACTERS for _, cell in cells)
            if max(each.cells) > EXCEL_ROWS or max(at for at, _ in cells) >= EXCEL_COLUMNS or is_too_long:
                raise CannotUpdateError(f"The table '{name}' no longer fits on its sheet.")
        with explained_damage(self._path), zipfile.ZipFile(self._path) as archive:
            write_updated(archive, self.changes, self._formulas, target)
        if not (written := StudyWorkbook(target)).holds(self._inputs):
            errors = [each.message for each in written.reading.problems if each.severity == "error"]
            raise CannotUpdateError(" ".join(["It would not read back as this study.", *errors[:3]]))


def _listed(formulas: Sequence[Formula], what: str) -> list[str]:
    named = [f"Sheet '{each.sheet}', cell {each.address}: ={each.text} {what}." for each in formulas[:_MOST_LISTED]]
    rest = formulas[_MOST_LISTED:]
    return named + [f"The same holds for {len(rest):,} more formulas."] * bool(rest)
