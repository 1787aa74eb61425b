"""How much input is accepted. A European hourly year has 8,760 rows and 1.7 million cells, in about 40 MB."""

from __future__ import annotations

import io
import zipfile
from contextlib import suppress
from pathlib import Path

from tulipa_desktop.files.project.packing import DAMAGE
from tulipa_desktop.study.problems import StudyError

MOST_FILE_BYTES = 1_000_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_CELLS = 100_000_000
MOST_ROWS = 20_000_000


def check_file_size(path: Path) -> None:
    if (size := path.stat().st_size) > MOST_FILE_BYTES:
        raise StudyError(
            f"{path.name} is {size / 1e6:,.0f} MB, and the limit is {MOST_FILE_BYTES / 1e6:,.0f} MB. "
            "Remove the series that the study does not use."
        )


def check_unpacked_size(archive: zipfile.ZipFile, name: str) -> None:
    if (size := _unpacked_size(archive)) > MOST_UNPACKED_BYTES:
        raise StudyError(
            f"{name} unpacks to {size / 1e6:,.0f} MB, and the limit is {MOST_UNPACKED_BYTES / 1e6:,.0f} MB. "
            "Remove the data that the study does not use."
        )


def can_be_opened(archive: Path) -> bool:
    with zipfile.ZipFile(archive) as opened:
        return archive.stat().st_size <= MOST_FILE_BYTES and _unpacked_size(opened) <= MOST_UNPACKED_BYTES


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    """With the results of a project's runs, each of which is an archive inside it."""
    size = sum(member.file_size for member in archive.infolist())
    for name in archive.namelist():
        if name.endswith("/results.zip") and size <= MOST_UNPACKED_BYTES:
            # A damaged run unpacks to nothing, and must not keep the study from opening.
            with suppress(*DAMAGE), zipfile.ZipFile(io.BytesIO(archive.read(name))) as results:
                size += sum(member.file_size for member in results.infolist())
    return size


def check_extent(source: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise StudyError(
            f"{source} spans {rows:,} rows and {columns:,} columns, and the limits are {MOST_ROWS:,} rows and "
            f"{MOST_CELLS:,} cells. Delete stray cells far from the table, or the data that the study does not use."
        )
