"""Reads one file of a case of Tulipa 0.10 or later as a frame, with its defaults filled in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.tulipa.case_folder import CaseFolder
from tulipa_desktop.files.tulipa.layout import WHOLE_NUMBERS, Default, File
from tulipa_desktop.study.cells import empty, exact_text, unreadable, with_defaults
from tulipa_desktop.study.parsing import why_unreadable
from tulipa_desktop.study.problems import MOST_ALIKE, error, has_errors
from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.study import frame_of

# By the file's name in Tulipa 0.22. Each frame also has the `file` and the `line` of its rows.
Records = dict[str, pd.DataFrame]


def place_of(row: Any) -> str:
    return f"{row.file}, line {row.line}"


def without_false(methods: np.ndarray) -> np.ndarray:
    """Tulipa takes any word that names no method for none, and its own cases say false."""
    return np.array(["" if str(each).casefold() in ("false", "none") else each for each in methods], dtype=object)


def _column(name: str, file: File) -> Column:
    default: Default = file.columns.get(name, np.nan if name in WHOLE_NUMBERS else "")
    kind = {bool: CellType.BOOLEAN, str: CellType.TEXT, float: CellType.NUMBER}[type(default)]
    is_required = name in file.required or (name in file.key and name not in file.columns)
    return Column(name, name, kind, "", default=None if default != default else default, required=is_required)


def _first_rows(is_faulty: np.ndarray) -> list[int]:
    return list(np.flatnonzero(is_faulty)[:MOST_ALIKE].tolist())


def read_records(case: CaseFolder, name: str, file: File, renamed: Mapping[str, str] | None = None) -> pd.DataFrame:
    """`renamed` gives today's names of older columns. Faults go to the case's problems."""
    columns = tuple(_column(each, file) for each in dict.fromkeys([*file.key, *file.columns]))
    known = len(case.problems)
    sheet = case.read(name, Table(file.about, name, "row", "", columns), renamed)
    # Tulipa passes over a column that it does not know, however like another it is.
    case.problems[known:] = [
        replace(each, severity="warning" if each.is_unknown_column else each.severity, row=None, column=None)
        for each in case.problems[known:]
    ]
    if file.is_needed and name not in case.files:
        case.problems.append(error(f"The folder has no {name}.csv, which every Tulipa case needs. Add it.", file.about))
    case.has_sound_keys &= not has_errors(case.problems[known:])
    origin, values = sheet.origins.get(None), {}

    def refuse(row: int, why: str) -> None:
        case.problems.append(error(f"{origin and origin.of(row)}: {why}", file.about))

    for column in columns:
        blank = "" if column.type is CellType.TEXT else None if column.type is CellType.BOOLEAN else np.nan
        blanks = np.full(sheet.length, blank, dtype=float if column.is_numeric else object)
        cells = sheet.columns.get(column.name, blanks)
        if cells.dtype == object and column.name not in file.key:
            cells = np.where(cells == "missing", blank, cells)  # type: ignore[arg-type]
        if column.name == "use_binary_storage_method":
            cells = without_false(cells)
        is_bad, values[column.name] = unreadable(column, cells), with_defaults(column, cells)
        for row in _first_rows(is_bad):
            refuse(row, f"'{column.name}' holds {why_unreadable(column, cells[row])}")
        case.has_sound_keys &= not (column.required and column.name != "value" and (is_bad | empty(cells)).any())
        for row in _first_rows(empty(cells) & column.required):
            refuse(row, f"'{column.name}' is empty. Fill it in.")
        if column.is_numeric:
            values[column.name] = numbers = values[column.name].astype(float)
        if column.name in WHOLE_NUMBERS:
            is_odd = ~((np.abs(numbers) < 1e9) & (numbers == np.floor(numbers))) & ~np.isnan(numbers)
            case.has_sound_keys &= not (is_odd | is_bad).any()
            for row in _first_rows(is_odd):
                refuse(row, f"'{column.name}' is {exact_text(cells[row])}. Enter a whole number.")
    places = {"file": np.full(sheet.length, origin.file if origin else name, dtype=object)}
    frame = frame_of(values | places | {"line": np.array(origin.lines if origin else (), dtype=np.int64)})
    if not file.may_repeat:
        repeated = frame.duplicated(list(file.key)).to_numpy() if file.key else np.arange(len(frame)) > 0
        why = f"an earlier row has the same {', '.join(file.key)}" if file.key else "this file takes only one row"
        for row in _first_rows(repeated):
            refuse(row, f"{why}. Delete one.")
        frame = frame[~repeated]
    return frame
