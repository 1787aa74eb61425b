"""Saves a study as a workbook. One that is this study's already is updated, because it is the analyst's too."""

from __future__ import annotations

from pathlib import Path

from tulipa_desktop.files.safety.atomic import is_ours, replacing
from tulipa_desktop.files.safety.keeping import keeper
from tulipa_desktop.files.safety.seals import STUDY, Seal, is_as_read, seal_archive
from tulipa_desktop.files.workbook.updating.changes import StudyWorkbook
from tulipa_desktop.files.workbook.updating.package import CannotUpdateError
from tulipa_desktop.files.workbook.updating.update import Update
from tulipa_desktop.files.workbook.writing import write_workbook
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, counted, warning
from tulipa_desktop.study.study import Study

_UPDATED = "the analyst's workbook"
_WHOLE = "The whole workbook is replaced, with any formulas, formatting and other sheets."


def save_workbook(study: Study, path: Path, is_current: bool | None = None) -> None:
    """`is_current` says whether the study has all that was typed into the workbook, if the caller can tell."""
    seal, inputs, losses = Seal(STUDY, study.identity), Inputs(study), list[str]()
    if is_current is None:
        is_current = is_as_read(study, path) or is_ours(path, Seal(_UPDATED, study.identity))
    if path.is_file() and not is_ours(path, seal) and (workbook := _of_this_study(path, inputs, is_current)):
        try:
            _update(Update(path, workbook, inputs), path, is_current, study.identity)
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


def _update(update: Update, path: Path, is_current: bool, identity: str) -> None:
    if not update.changes:
        return
    cells = sum(len(row) for sheet in update.changes.values() for row in sheet.cells.values())
    unread = [
        f"{counted(cells, 'cell')} will be set as in the study. What was typed there since the study was last read "
        "from this workbook is lost."
    ] * (not is_current)
    losses, is_asked = [*unread, *update.losses], keeper().policy == "ask"
    needs_care = bool(losses) or (is_asked and bool(update.cautions))
    with replacing(path, needs_care, [*losses, *update.cautions]) as temporary:
        update.write(temporary)
        seal_archive(temporary, keeper().signed(Seal(_UPDATED, identity)))
    keeper().remarks += map(warning, [*update.losses, *update.cautions])
