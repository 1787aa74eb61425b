"""The one version number of the project, workbook and CSV folder formats, and how older ones are brought to it."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.recording import record
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError, has_errors, warning
from tulipa_desktop.study.schema import SETTINGS, Cell, Schema
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.variants.resolving import resolve
from tulipa_desktop.study.variants.tables import ADD, all_changes, variant_names

FORMAT_VERSION = 3


def check_version(stated: object, container: str) -> int:
    version = parse_number(str(stated))
    if version is None or version < 1 or version % 1:
        raise StudyError(f"{container} has the format version '{stated}'. It should be {FORMAT_VERSION}.")
    if version > FORMAT_VERSION:
        raise StudyError(
            f"{container} was saved by a newer Tulipa Desktop (format {version:.0f}; this one reads up to "
            f"{FORMAT_VERSION}). Update the application to open it."
        )
    return int(version)


def settings_implied_by(version: int, schema: Schema) -> dict[str, Cell]:
    """What a file of that format means by saying nothing, where that is not today's default."""
    columns = schema[SETTINGS].columns if version == 1 else ()
    return {each.name: each.in_format_1 for each in columns if each.in_format_1 is not None}


def migrated(study: Study, version: int) -> Study:
    """The one way from an earlier format to today's. The study's notes say what now differs."""
    if version == FORMAT_VERSION:
        return study
    inputs = Inputs(study.with_settings(**settings_implied_by(version, study.schema)))
    draft = Draft(with_proposed_labels(inputs) if version == 1 else inputs)
    differences = kind_of(study).upgrade(draft, version)
    notes = (warning(f"This study is from an earlier release. {each}") for each in differences)
    return replace(draft.inputs.study, notes=(*study.notes, *notes))


def with_proposed_labels(base: Inputs) -> Inputs:
    """Format 1 and Tulipa have no technologies, and tell unserved energy by its name. Variants may add assets too."""
    if not (propose := kind_of(base.study).propose_labels):
        return base
    propose(draft := Draft(base))
    labelled = draft.inputs
    for name in dict.fromkeys(each.variant for each in all_changes(base) if each.change == ADD):
        if name in variant_names(base) and not has_errors((variant := resolve(labelled, name)).inputs.study.notes):
            propose(draft := Draft(variant.inputs))
            labelled = record(labelled, variant, draft)
    return labelled
