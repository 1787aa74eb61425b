"""The one version number of the project, workbook and CSV folder formats."""

from __future__ import annotations

from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError

FORMAT_VERSION = 1


def check_version(stated: object, container: str) -> None:
    version = parse_number(str(stated))
    if version is None or version < 1 or version % 1:
        raise StudyError(f"{container} has the format version '{stated}'. It should be {FORMAT_VERSION}.")
    if version > FORMAT_VERSION:
        raise StudyError(
            f"{container} was saved by a newer Tulipa Desktop (format {version:.0f}; this one reads up to "
            f"{FORMAT_VERSION}). Update the application to open it."
        )
