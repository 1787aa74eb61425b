"""The one version number of the project, workbook and CSV folder formats, and how older ones are brought to it."""

from __future__ import annotations

from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import SETTINGS, Cell, Schema
from tulipa_desktop.study.study import Study

FORMAT_VERSION = 2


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
    """A study from a project or a recovery journal of that format."""
    implied = settings_implied_by(version, study.schema)
    return study.with_settings(**implied) if implied else study
