"""A piece of a study that can be copied and pasted: some rows, and the rows that hang on them alone."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.edits import Element, add_rows, by_table, has_own_name, referrers, unused_name
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import POSITION, Schema, Table

# Columns by table. It holds only what JSON can.
Fragment = dict[str, dict[str, list[Any]]]


def extract(inputs: Inputs, elements: Iterable[Element]) -> Fragment:
    """With two assets come the flow between them and its partitions."""
    rows = by_table(elements)
    for table in inputs.schema.tables:
        if table.name not in rows and (parents := _parents(inputs, table)):
            inside = np.all([np.isin(named, rows.get(parent, [])) for parent, named in parents], axis=0)
            if inside.any():
                rows[table.name] = np.flatnonzero(inside).tolist()
    return {
        table.name: {name: cells[sorted(rows[table.name])].tolist() for name, cells in inputs.cells(table.name).items()}
        for table in inputs.schema.tables
        if table.name in rows
    }


def _parents(inputs: Inputs, table: Table) -> list[tuple[str, np.ndarray]]:
    if table.belongs_to:
        return [(table.belongs_to, inputs.owners(table.name))]
    named = [column for column in table.columns if column.refers_to and column.required and not column.is_numeric]
    return [(str(column.refers_to), inputs.referenced(table.name, column.name)) for column in named]


def from_json(data: bytes, schema: Schema) -> Fragment:
    try:
        fragment: Fragment = json.loads(data)
        for name, columns in fragment.items():
            if set(columns) - set(schema[name].declared) or len(set(map(len, columns.values()))) != 1:
                raise ValueError
    except (ValueError, KeyError, TypeError, AttributeError):
        raise StudyError("The clipboard holds no elements of this kind of study. Cells go into a table.") from None
    return fragment


def moved(fragment: Fragment, shift: tuple[float, float]) -> Fragment:
    shifts = dict(zip(POSITION, shift, strict=True))
    return {
        table: {
            name: [cell + shifts[name] if isinstance(cell, float) else cell for cell in cells]
            if name in shifts
            else cells
            for name, cells in columns.items()
        }
        for table, columns in fragment.items()
    }


def insert(draft: Draft, fragment: Fragment) -> list[Element]:
    """Adds the rows under names that are still free, and gives them."""
    fragment = {table: dict(columns) for table, columns in fragment.items()}
    added: list[Element] = []
    for name, columns in fragment.items():
        table, count = draft.schema[name], len(next(iter(columns.values())))
        if has_own_name(table):
            _rename(draft, fragment, table)
        if table.next_keys:
            columns.update((key, cells.tolist()) for key, cells in table.next_keys(draft.inputs, count).items())
        added += [(name, row) for row in add_rows(draft, name, count, columns)]
    return added


def _rename(draft: Draft, fragment: Fragment, table: Table) -> None:
    taken, names = set(draft.cells(table.name)[table.key[0]]), []
    for old in fragment[table.name][table.key[0]]:
        names.append(unused_name(old or table.noun.capitalize(), taken))
        taken.add(names[-1])
    renamed = dict(zip(fragment[table.name][table.key[0]], names, strict=True))
    fragment[table.name][table.key[0]] = names
    for referrer, (column,) in referrers(draft.schema, table.name):
        if column in (columns := fragment.get(referrer.name, {})):
            columns[column] = [renamed.get(cell, cell) for cell in columns[column]]
