"""A piece of a study that can be copied and pasted: some rows, and the rows that hang on them alone."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from tulipa_desktop.study.cells import as_stored
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging
from tulipa_desktop.study.editing.edits import Element, add_rows, by_table, has_own_name, unused_name
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.references import referrers, series_tables_of
from tulipa_desktop.study.schema import POSITION, Schema, Table

# Columns by table. It holds only what JSON can.
Fragment = dict[str, dict[str, list[Any]]]


def extract(inputs: Inputs, elements: Iterable[Element]) -> Fragment:
    """With two assets come the flow between them and its partitions."""
    rows = by_table(elements)
    for table in inputs.schema.tables:
        is_node = POSITION[0] in table.declared  # it comes only if it is chosen
        if table.name not in rows and not is_node and (parents := _parents(inputs, table)):
            inside = np.all([np.isin(named, rows.get(parent, [])) for parent, named in parents], axis=0)
            if inside.any():
                rows[table.name] = np.flatnonzero(inside).tolist()
    fragment = {
        table.name: {name: cells[sorted(rows[table.name])].tolist() for name, cells in inputs.cells(table.name).items()}
        for table in inputs.schema.tables
        if table.name in rows
    }
    for table in (each for owner in rows for each in series_tables_of(inputs.schema, owner)):
        names = [inputs.names(str(table.series_of))[row] for row in rows[str(table.series_of)]]
        own = [name for name in inputs.series_names(table.name) if name in names]
        if own and table.name not in fragment:
            fragment[table.name] = {name: inputs.cells(table.name)[name].tolist() for name in (*table.key, *own)}
    return fragment


def _parents(inputs: Inputs, table: Table) -> list[tuple[str, np.ndarray]]:
    if table.belongs_to:
        return [(table.belongs_to, inputs.owners(table.name))]
    named = [column for column in table.columns if column.refers_to and column.required and not column.is_numeric]
    return [(str(column.refers_to), inputs.referenced(table.name, column.name)) for column in named]


def checked(fragment: Fragment, schema: Schema) -> Fragment:
    """Raises `ValueError` or `KeyError` if it is not of this kind of study."""
    for name, columns in fragment.items():
        has_unknown = set(columns) - set(schema[name].declared) and not schema[name].series_of
        if has_unknown or len(set(map(len, columns.values()))) != 1:
            raise ValueError(name)
    return fragment


def moved(fragment: Fragment, shift: tuple[float, float]) -> Fragment:
    fragment = {table: dict(columns) for table, columns in fragment.items()}
    for columns in fragment.values():
        for name, distance in zip(POSITION, shift, strict=True):
            if name in columns:
                columns[name] = [cell + distance if isinstance(cell, float) else cell for cell in columns[name]]
    return fragment


def insert(draft: Draft, fragment: Fragment) -> list[Element]:
    """Adds the rows under names that are still free, and gives them."""
    fragment = {table: dict(columns) for table, columns in fragment.items()}
    added: list[Element] = []
    owners = set(fragment)
    for name, columns in fragment.items():
        table, count = draft.schema[name], len(next(iter(columns.values())))
        if table.series_of in owners:  # the series of the elements, which go beside those that are there
            merging.update(draft, name, {each: as_stored(table.column(each), cells) for each, cells in columns.items()})
            continue
        if has_own_name(table):
            _rename(draft, fragment, table)
        if table.next_keys:
            columns.update((key, cells.tolist()) for key, cells in table.next_keys(draft.inputs, count).items())
        added += [(name, row) for row in add_rows(draft, name, count, columns)]
    return added


def _rename(draft: Draft, fragment: Fragment, table: Table) -> None:
    taken, names = set(draft.cells(table.name)[table.key[0]]), []
    series_tables = series_tables_of(draft.schema, table.name)
    taken.update(name for each in series_tables for name in draft.cells(each.name))
    for old in fragment[table.name][table.key[0]]:
        names.append(unused_name(old or table.noun.capitalize(), taken))
        taken.add(names[-1])
    renamed = dict(zip(fragment[table.name][table.key[0]], names, strict=True))
    fragment[table.name][table.key[0]] = names
    for columns in (fragment[each.name] for each in series_tables if each.name in fragment):
        columns.update({renamed[old]: columns.pop(old) for old in list(columns) if old in renamed})
    for referrer, (column,) in referrers(draft.schema, table.name):
        if column in (columns := fragment.get(referrer.name, {})):
            columns[column] = [renamed.get(cell, cell) for cell in columns[column]]
