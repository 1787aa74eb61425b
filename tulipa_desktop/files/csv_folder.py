"""A study as a folder with a CSV file for each table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.safety.atomic import replacing_files
from tulipa_desktop.files.safety.keeping import is_kept
from tulipa_desktop.files.safety.seals import STUDY, Seal
from tulipa_desktop.files.study_tables import Source, settings_pairs
from tulipa_desktop.files.text.csv_text import escaped, read_csv, write_csv
from tulipa_desktop.files.text.headings import table_called
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import SETTINGS, CellType, Column
from tulipa_desktop.study.study import Study

_ROWS_AT_ONCE = 2000
_SUFFIXES = (".csv", ".tsv", ".txt")


def table_files(folder: Path) -> list[Path]:
    """Without hidden files, spreadsheets' lock files and the copies that a writer has kept."""
    files = (path for path in sorted(folder.iterdir()) if path.is_file() and not path.name.startswith((".", "~$")))
    files = (path for path in files if not is_kept(path))
    return [path for path in files if path.suffix.lower() in (".csv", ".tsv") or _is_table(path)]


def folder_sources(files: Sequence[Path]) -> list[Source]:
    return [Source(path.stem, path.name, partial(read_csv, path)) for path in files]


def _is_table(path: Path) -> bool:
    known = any(table_called(path.stem, kind.schema.tables) for kind in KINDS.values())
    return known and path.suffix.lower() in _SUFFIXES


def holds_own_study(folder: Path) -> bool:
    files = table_files(folder)
    required = ([table for table in kind.schema.tables if table.required] for kind in KINDS.values())
    return any(all(any(table_called(path.stem, [table]) for path in files) for table in tables) for tables in required)


def write_folder(study: Study, folder: Path) -> None:
    if folder.is_file():
        raise StudyError(f"{folder} is a file. Name a folder, a .tulipa project or an .xlsx workbook.")
    if folder.is_dir() and table_files(folder) and not holds_own_study(folder):
        raise StudyError(f"{folder} holds other CSV files, which would mix with the study's. Choose an empty folder.")
    inputs = Inputs(study)

    def would_be_read(path: Path) -> bool:
        return path.suffix.lower() in _SUFFIXES and table_called(path.stem, study.schema.tables) is not None

    with replacing_files(folder, Seal(STUDY, study.identity), would_be_read) as staging:
        settings = study.schema[SETTINGS].declared
        pairs = [(key, cell_text(settings.get(key), value)) for key, value in settings_pairs(study).items()]
        write_csv(staging / f"{SETTINGS}.csv", [("key", "value"), *pairs])
        for table in study.schema.tables:
            frame = inputs.offered(table.name)
            if table.name != SETTINGS and (len(frame) or table.required or inputs.series_names(table.name)):
                columns = [(table.column(name), frame[name].to_numpy()) for name in frame]
                write_csv(staging / f"{table.name}.csv", text_rows(list(map(escaped, frame)), columns, table.label))


def write_cells(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """For a table whose columns are not declared."""
    write_csv(path, ([cell_text(None, cell) for cell in row] for row in rows))


def text_rows(header: Sequence[str], columns: list[tuple[Column, np.ndarray]], label: str) -> Iterator[Sequence[str]]:
    yield header
    length = len(columns[0][1])
    for first in range(0, length, _ROWS_AT_ONCE):
        progress.tell(f"Writing {label}", first / length)
        texts = (_texts(column, cells[first : first + _ROWS_AT_ONCE]) for column, cells in columns)
        yield from zip(*texts, strict=True)


def _texts(column: Column, cells: np.ndarray) -> list[str]:
    if cells.dtype == object:
        return [cell_text(column, cell) for cell in cells]
    return ["" if text == "nan" else text.removesuffix(".0") for text in map(repr, cells.tolist())]


def cell_text(column: Column | None, cell: object) -> str:
    if not isinstance(cell, str):
        return exact_text(cell)
    # The apostrophe keeps an unreadable cell, such as 1,500, from being settled by its neighbours next time.
    return escaped(cell if column is None or column.type is CellType.TEXT or not cell else f"'{cell}")
