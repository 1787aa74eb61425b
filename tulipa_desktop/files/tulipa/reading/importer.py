"""Opens a Tulipa case of any version."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from tulipa_desktop.files.csv_folder import table_files
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.files.tulipa.case_folder import CaseFolder, file_key
from tulipa_desktop.files.tulipa.reading.before_0_10 import is_before_0_7, read_early_case
from tulipa_desktop.files.tulipa.reading.changed_meanings import (
    ChangedMeanings,
    ChangedMeaningsError,
    as_refusals,
    meaning_warning,
)
from tulipa_desktop.files.tulipa.reading.missing_rows import missing_rows
from tulipa_desktop.files.tulipa.reading.records import Records, place_of
from tulipa_desktop.files.tulipa.reading.since_0_10 import V10, V21, V22, read_case, upgraded, version_of
from tulipa_desktop.files.tulipa.reading.translation import translated
from tulipa_desktop.kind_registry import find_problems
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, error, errors_first, has_errors, listed
from tulipa_desktop.study.study import Origin

_SINCE_0_10 = {"graph-assets-data", "asset-both", "asset-milestone", "asset-commission"}


def is_tulipa_folder(folder: Path) -> bool:
    return bool({file_key(path) for path in table_files(folder)} & {"assets-data", "flows-data", *_SINCE_0_10})


def read_tulipa_folder(folder: Path, todays_meaning: bool = False) -> Reading:
    reading = Reading(SCHEMA)
    case, problems = CaseFolder(folder, reading.problems), reading.problems
    is_early = not _SINCE_0_10 & set(case.files)
    if is_early and is_before_0_7(case):
        raise StudyError(
            f"{folder} is a case of a Tulipa older than 0.7, and only 0.7 to 0.22 can be opened. Move it to one of "
            "those versions, or paste its assets and flows into a new study."
        )
    warnings = read_early_case(case, reading) if is_early else _read_later_case(case, reading)
    if todays_meaning or not warnings:
        problems += warnings
        if is_early or not has_errors(problems):
            reading.propose_labels()
            return reading
    found = list(problems) if todays_meaning else [*problems, *as_refusals(warnings)]
    if case.has_sound_keys and not (is_early and has_errors(problems)):
        found += _cell_errors(reading)
    found = errors_first(found)
    raise StudyError(found) if has_errors(problems) else ChangedMeaningsError(found, warnings)


def _cell_errors(reading: Reading) -> list[Problem]:
    """What the next try would otherwise bring."""
    found = find_problems(Inputs(replace(reading, problems=[]).study()))
    return [each for each in found if each.severity == "error" and each.row and not SCHEMA[str(each.table)].series]


def _read_later_case(case: CaseFolder, reading: Reading) -> list[Problem]:
    """Goes on after a fault for as long as it can, so that all come at once. Gives the warnings on meanings."""
    version, problems, warnings = version_of(case), reading.problems, list[Problem]()
    records = read_case(case, version)
    case.report_unread(is_strict=False)
    for name in ("asset", "rep-periods-data"):
        if not len(records[name]) and case.has_sound_keys:
            problems.append(error(f"{name}.csv has no rows. Fill it in."))
            case.has_sound_keys = False
    if version.number < V22:
        changed = ChangedMeanings(records, version)
        problems += changed.problems
        warnings = changed.warnings
    if not case.has_sound_keys:
        return warnings
    records = upgraded(records, version) if version.number < V22 else _without_method_none(records, warnings)
    if version.number > V10:
        problems += missing_rows(records)
    inputs = translated(records, problems, version.number >= V21)
    for table in (each.name for each in SCHEMA.tables if not each.is_what_if):
        reading.sheets[table] = Sheet(dict(inputs.cells(table)), length=inputs.length(table))
    for table, rows in (("assets", records["asset"]), ("flows", records["flow"])):
        origin = Origin(next(iter(rows["file"]), ""), rows["line"].tolist())
        reading.sheets[table].origins = dict.fromkeys(("name", "type", "from_asset", "to_asset"), origin)
    return warnings


def _without_method_none(records: Records, warnings: list[Problem]) -> Records:
    """Tulipa's tutorials still have this word of an earlier version."""
    assets = records["asset"]
    is_none = assets["vintage_method"] == "none"
    for first in (sized := assets[is_none & ~assets["type"].isin(["consumer", "hub"])])[:1].itertuples():
        why = "none is no method any more, and becomes aggregated, which limits its output to its capacity"
        names = listed(sized["asset"].tolist())
        warnings.append(meaning_warning("Tulipa 0.22", "vintage_method", names, why, place_of(first), "assets"))
    return records | {"asset": assets.assign(vintage_method=assets["vintage_method"].mask(is_none, AGGREGATED))}
