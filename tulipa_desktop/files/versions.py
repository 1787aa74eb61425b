"""The one version number of the project, workbook and CSV folder formats, and how older ones are brought to it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.recording import record
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES
from tulipa_desktop.study.money import CURRENCY
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError, has_errors, listed, warning
from tulipa_desktop.study.report_table import REPORT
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


@dataclass(frozen=True)
class Migration:
    study: Study  # its notes say what now differs
    changes_answers: bool


def migration(study: Study, version: int, is_hand_made: bool = False) -> Migration:
    """The one way from an earlier format to today's."""
    if version == FORMAT_VERSION:
        return Migration(study, False)
    kind, labelled = kind_of(study), _labelled(study if is_hand_made else with_former_money(study), version)
    differences = kind.upgrade(draft := Draft(labelled), version)
    _name_charts_by_id(draft)
    said = [*differences, *kind.upgrade_remarks(draft.inputs)]
    notes = (warning(f"This study is from an earlier release. {each}") for each in said)
    return Migration(replace(draft.inputs.study, notes=(*labelled.study.notes, *notes)), bool(differences))


def _name_charts_by_id(draft: Draft) -> None:
    """A saved report named its charts by their titles, from which the ids were made."""
    for row, (section, title) in enumerate(draft.inputs.keys(REPORT.name, ("section", "title"))):
        if section == "chart":
            draft.put(REPORT.name, "title", [row], [title.lower().replace(" ", "_")])


def as_it_was_solved(study: Study, version: int) -> Study:
    """The inputs of a run that an earlier release has saved, under the rules that it had then."""
    study = with_former_money(study).with_settings(**settings_implied_by(version, study.schema))
    return replace(_labelled(study, version).study, notes=())


def _labelled(study: Study, version: int) -> Inputs:
    return with_proposed_labels(Inputs(study)) if version == 1 else Inputs(study)


def with_former_money(study: Study) -> Study:
    """For a study that an earlier release has saved, and so has shown in some currency even if it had none."""
    if study.setting(CURRENCY):
        return study
    shown_in = study.schema[SETTINGS].column(CURRENCY).former_default
    message = (
        f"This study is from an earlier release, which showed its costs in {shown_in} because it named no currency. "
        f"'Currency' now says {shown_in}. Change that in Settings if it is wrong."
    )
    return replace(study.with_settings(currency=shown_in), notes=(*study.notes, warning(message, SETTINGS)))


def with_proposed_labels(base: Inputs) -> Inputs:
    """Format 1 and Tulipa have no technologies, and tell unserved energy by its name. Variants may add assets too."""
    kind = kind_of(base.study)
    if not (kind.propose_labels and kind.propose_unserved):
        return base

    def proposed(inputs: Inputs) -> Draft:
        assert kind.propose_labels and kind.propose_unserved
        draft = Draft(inputs)
        unserved.extend(kind.propose_unserved(draft))
        kind.propose_labels(draft)
        return draft

    unserved: list[str] = []
    labelled = proposed(base).inputs
    for name in dict.fromkeys(each.variant for each in all_changes(base) if each.change == ADD):
        if name in variant_names(base) and not has_errors((variant := resolve(labelled, name)).inputs.study.notes):
            labelled = record(labelled, variant, proposed(variant.inputs))
    if not unserved:
        return labelled
    message = (
        f"Proposed as unserved energy, going by the name: {listed(unserved, 12)}. Results count what such a plant "
        "supplies as demand that is not met. For a real plant, empty its 'Technology'."
    )
    return labelled.fork(notes=(*labelled.study.notes, warning(message, TECHNOLOGIES)))
