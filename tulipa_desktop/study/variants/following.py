"""Keeps the changes of variants attached to what they are about, when that is renamed or deleted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import parse_cell
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.references import own_keys, references, series_tables_of
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.variants.tables import ADD, CHANGES, SET, Change, all_changes, columns_of, row_key, row_text

Key = tuple[Any, ...]
_SERIES_NAME = ()


def _mentions(base: Inputs, changes: list[Change], target: str) -> Iterator[tuple[int, tuple[str, ...], Key]]:
    """Each change that names a row or series of `target`: its position, the columns in which it does, and the name.

    The changes are laid out as rows of their tables, so that the ordinary rules for references find them.
    """
    schema, positions = base.schema, defaultdict(list)
    tables: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    with_series = [target] if schema[target].series else [each.name for each in series_tables_of(schema, target)]
    for at, change in enumerate(changes):
        table = schema.by_name.get(change.table)
        if change.table in with_series and table and change.column and table.series_among([change.column]):
            yield at, _SERIES_NAME, (change.column,)
        if table and table.series and not change.row:
            continue  # a whole series is in no row, not even in the one that the key's defaults name
        if table and not table.is_what_if and (key := row_key(table, change.row)):
            positions[table.name].append(at)
            cells = dict(zip(table.key, key, strict=False)) if change.row else {}
            if change.change == SET and change.column in table.declared:
                cells[change.column] = parse_cell(table.column(change.column), change.value)
            for column in table.columns:
                if column.name in table.key or column.refers_to or column.refers_by_row:
                    tables[table.name][column.name].append(cells.get(column.name))
    rows, own = Inputs(Study.of(schema, tables)), schema[target]
    itself = [] if own.series else [(own, own.key, own_keys(rows, target))]
    for referrer, columns, keys in [*itself, *references(rows, target)]:
        yield from ((at, columns, key) for at, key in zip(positions[referrer.name], keys, strict=False))


def changes_about(base: Inputs, target: str, names: Collection[Key]) -> list[int]:
    if not names or not base.length(CHANGES.name):
        return []
    return sorted({at for at, _, key in _mentions(base, all_changes(base), target) if key in names})


def follow_in_variants(draft: Draft, target: str, renamed: Mapping[Key, Key]) -> None:
    if not renamed or not draft.length(CHANGES.name):
        return
    changes, taken = all_changes(draft.inputs), set(renamed.values())
    for at, columns, key in list(_mentions(draft.inputs, changes, target)):
        change = changes[at]
        if key in taken and change.change == ADD and change.table == target:
            name = change.row or change.column
            raise StudyError(f"The variant '{change.variant}' already has '{name}'. Choose another name.")
        if key in renamed:
            changes[at] = _renamed(draft, change, columns, renamed[key])
    draft.replace(CHANGES.name, columns_of(changes))


def _renamed(draft: Draft, change: Change, columns: tuple[str, ...], name: Key) -> Change:
    table = draft.schema[change.table]
    if columns == _SERIES_NAME:
        return replace(change, column=name[0])
    if columns[0] not in table.key:
        return replace(change, value=exact_text(name[0]))
    key = list(row_key(table, change.row) or ())
    for column, part in zip(columns, name, strict=True):
        key[table.key.index(column)] = part
    return replace(change, row=row_text(tuple(key)))
