"""Opens a Tulipa case of any version."""

from __future__ import annotations

from pathlib import Path

from tulipa_desktop.files.csv_folder import table_files
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.files.tulipa.case_folder import CaseFolder, file_key
from tulipa_desktop.files.tulipa.reading.before_0_10 import read_early_case
from tulipa_desktop.files.tulipa.reading.changed_meanings import ChangedMeanings
from tulipa_desktop.files.tulipa.reading.missing_rows import missing_rows
from tulipa_desktop.files.tulipa.reading.since_0_10 import V10, V21, V22, read_case, upgraded, version_of
from tulipa_desktop.files.tulipa.reading.translation import translated
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.problems import StudyError, error, errors_first, has_errors
from tulipa_desktop.study.study import Origin

_SINCE_0_10 = {"graph-assets-data", "asset-both", "asset-milestone", "asset-commission"}


def is_tulipa_folder(folder: Path) -> bool:
    return bool({file_key(path) for path in table_files(folder)} & {"assets-data", "flows-data", *_SINCE_0_10})


def read_tulipa_folder(folder: Path) -> Reading:
    reading = Reading(SCHEMA)
    case, problems = CaseFolder(folder, reading.problems), reading.problems
    if not _SINCE_0_10 & set(case.files):
        read_early_case(case, reading)
        return reading
    version = version_of(case)
    records = read_case(case, version)
    case.report_unread(is_strict=False)
    for name in ("asset", "rep-periods-data"):
        if not len(records[name]) and not has_errors(problems):
            problems.append(error(f"{name}.csv has no rows. Fill it in."))
    if version.number < V22 and not has_errors(problems):
        problems += ChangedMeanings(records, version).problems
        records = upgraded(records, version)
    if version.number > V10 and not has_errors(problems):
        problems += missing_rows(records)
    inputs = None if has_errors(problems) else translated(records, problems, version.number >= V21)
    if inputs is None or has_errors(problems):
        raise StudyError(errors_first(problems))
    for table in (each.name for each in SCHEMA.tables if not each.is_what_if):
        reading.sheets[table] = Sheet(dict(inputs.cells(table)), length=inputs.length(table))
    for table, rows in (("assets", records["asset"]), ("flows", records["flow"])):
        origin = Origin(next(iter(rows["file"]), ""), rows["line"].tolist())
        reading.sheets[table].origins = dict.fromkeys(("name", "type", "from_asset", "to_asset"), origin)
    return reading
