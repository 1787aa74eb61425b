"""Saves a study as a workbook. One that is this study's already is updated, because it is the analyst's too."""

from __future__ import annotations

import zipfile
from collections.abc import Sequence
from pathlib import Path

from tulipa_desktop.files.safety.atomic import is_ours, replacing
from tulipa_desktop.files.safety.keeping import keeper
from tulipa_desktop.files.safety.seals import STUDY, Seal, is_as_read, seal_archive
from tulipa_desktop.files.workbook.reading import explained_damage
from tulipa_desktop.files.workbook.updating.changes import StudyWorkbook
from tulipa_desktop.files.workbook.updating.formulas import Formula, dependants, formulas_in
from tulipa_desktop.files.workbook.updating.package import CannotUpdateError, write_updated
from tulipa_desktop.files.workbook.writing import write_workbook
from tulipa_desktop.files.workbook.xlsx import EXCEL_CHARACTERS, EXCEL_COLUMNS, EXCEL_ROWS
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, counted, warning
from tulipa_desktop.study.study import Study

_UPDATED = "the analyst's workbook"
_WHOLE = "The whole workbook is replaced, with any formulas, formatting and other sheets."
_MOST_LISTED = 40


def save_workbook(study: Study, path: Path, is_current: bool | None = None) -> None:
    """`is_current` says whether the study has all that was typed into the workbook, if the caller can tell."""
    seal, inputs, losses = Seal(STUDY, study.identity), Inputs(study), list[str]()
    if is_current is None:
        is_current = is_as_read(study, path) or is_ours(path, Seal(_UPDATED, study.identity))
    if path.is_file() and not is_ours(path, seal) and (workbook := _of_this_study(path, inputs, is_current)):
        try:
            _update(_Update(path, workbook, inputs), path, is_current, study.identity)
            return
        except CannotUpdateError as refusal:
            losses = [f"{path.name} cannot be updated in place. {refusal}", _WHOLE]
    if path.suffix.lower() != ".xlsx":
        why = losses[:1] or [f"{path.name} is not a workbook of this study."]
        raise StudyError(f"{why[0]} Name an .xlsx file instead.")
    write_workbook(study, path, losses)
    keeper().remarks += map(warning, losses)


def _of_this_study(path: Path, inputs: Inputs, is_current: bool) -> StudyWorkbook | None:
    try:
        workbook = StudyWorkbook(path)
    except (StudyError, OSError):
        return None
    is_same_kind = workbook.inputs.schema is inputs.schema
    return workbook if is_same_kind and (is_current or workbook.shares_elements_with(inputs)) else None


class _Update:
    """An update of a workbook in place: what it would cost the analyst, and carrying it out."""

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
    if rest := formulas[_MOST_LISTED:]:
        named.append(f"The same holds for {len(rest):,} more formulas.")
    return named


def _update(update: _Update, path: Path, is_current: bool, identity: str) -> None:
    if not update.changes:
        return
    losses, is_asked = list(update.losses), keeper().policy == "ask"
    if not is_current:
        cells = counted(sum(len(row) for sheet in update.changes.values() for row in sheet.cells.values()), "cell")
        lost = "What was typed there since the study was last read from this workbook is lost."
        losses.insert(0, f"{cells} will be set as in the study. {lost}")
    needs_care = bool(losses) or (is_asked and bool(update.cautions))
    with replacing(path, needs_care, [*losses, *update.cautions]) as temporary:
        update.write(temporary)
        seal_archive(temporary, keeper().signed(Seal(_UPDATED, identity)))
    keeper().remarks += map(warning, [*update.losses, *update.cautions])
