"""Brings columns from a file or the clipboard into a table: rows are matched by name, and new ones are added."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import add_rows, key_in_words
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.references import keys_of
from tulipa_desktop.study.schema import SETTINGS, Table

Columns = Mapping[str, np.ndarray]


def can_match(table: Table, names: Mapping[str, Any]) -> bool:
    """Whether these columns say which row each is meant for."""
    return all(name in names for name in table.key if table.column(name).required)


def update(draft: Draft, name: str, columns: Columns) -> list[int]:
    """Changes the given cells and nothing else. Gives the row that each went to."""
    table = draft.schema[name]
    if not columns:
        return []
    if name == SETTINGS or (table.series and not can_match(table, columns)):
        rows = _in_order(draft, name, columns)
    else:
        rows = _by_key(draft, table, columns)
    for column, cells in columns.items():
        draft.put(name, column, rows, cells)
    return rows


def _in_order(draft: Draft, name: str, columns: Columns) -> list[int]:
    table, length = draft.schema[name], len(next(iter(columns.values())))
    if given := [key for key in table.key if key in columns]:
        raise StudyError(
            f"The data has '{table.column(given[0]).label}' but not '{table.column(table.key[-1]).label}'. "
            "Include both to match rows, or neither to fill the table in order."
        )
    add_rows(draft, name, max(0, length - draft.length(name)))
    return (draft.inputs.in_key_order(name).tolist() if table.key else [0])[:length]


def _by_key(draft: Draft, table: Table, columns: Columns) -> list[int]:
    if not can_match(table, columns):
        labels = listed([f"'{table.column(key).label}'" for key in table.key if table.column(key).required])
        raise StudyError(f"Rows of {table.label} are matched by {labels}. Include that in the data.")
    existing = keys_of(table, draft.cells(table.name))
    row_of = {key: row for row, key in reversed(list(enumerate(existing)))}
    rows, seen, end = [], set(), len(existing)
    for key in keys_of(table, columns):
        if key in seen and key_in_words(key):
            raise StudyError(
                f"The data has two rows for '{key_in_words(key)}', so it is not clear which one {table.label} should "
                "take. Remove one."
            )
        is_new = key in seen or key not in row_of
        rows.append(end if is_new else row_of[key])
        end += is_new
        seen.add(key)
    if end > len(existing):
        draft.append(table.name, end - len(existing), {})
    return rows


def replace(draft: Draft, name: str, columns: Columns) -> None:
    """Makes the table the same as `columns`. Where they leave those out, notes, positions and what is inactive stay."""
    table, old = draft.schema[name], draft.cells(name)
    optional = (column.name for column in table.columns if column.is_remark or column.name == "active")
    kept = [column for column in optional if column not in columns]
    draft.replace(name, columns)
    if kept and draft.length(name):
        row_of = {key: row for row, key in enumerate(keys_of(table, old))}
        pairs = [(row, row_of[key]) for row, key in enumerate(keys_of(table, draft.cells(name))) if key in row_of]
        for column in kept:
            draft.put(name, column, [row for row, _ in pairs], [old[column][earlier] for _, earlier in pairs])
