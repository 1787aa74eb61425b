"""Who names whom: cells that refer to rows, and series that are called after them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from tulipa_desktop.study.cells import as_stored, with_defaults
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import Schema, Table


def referrers(schema: Schema, target: str) -> Iterator[tuple[Table, tuple[str, ...]]]:
    """Each table that can name a row or series of `target`, with the columns in which it does."""
    for table in schema.tables:
        names = [(column.name,) for column in table.columns if column.refers_to == target]
        owner = [schema.owner_columns(table)] if table.belongs_to == target else []
        for columns in dict.fromkeys([*names, *owner]):
            yield table, columns


def references(inputs: Inputs, target: str) -> Iterator[tuple[Table, tuple[str, ...], list[tuple[Any, ...]]]]:
    """The same with the key that each row gives, and with the columns whose target differs from row to row."""
    for table, columns in referrers(inputs.schema, target):
        yield table, columns, inputs.keys(table.name, columns)
    for table in inputs.schema.tables:
        for column in table.columns:
            if column.refers_by_row:
                named = zip(column.refers_by_row(inputs), inputs.keys(table.name, (column.name,)), strict=True)
                yield table, (column.name,), [key if each == target else () for each, key in named]


def keys_of(table: Table, columns: Mapping[str, np.ndarray]) -> list[tuple[Any, ...]]:
    """An empty part of a key equals its default, or else another empty part."""
    length = len(next(iter(columns.values())))
    parts = []
    for name in table.key:
        column = table.column(name)
        cells = with_defaults(column, columns[name] if name in columns else as_stored(column, [None] * length)).tolist()
        parts.append([cell if cell == cell else None for cell in cells])
    return list(zip(*parts, strict=True)) if parts else [()] * length


def own_keys(inputs: Inputs, table: str) -> list[tuple[Any, ...]]:
    """Each row's key, with None for an empty number, because NaN would not even equal itself."""
    keys = inputs.keys(table, inputs.schema[table].key)
    return [tuple(part if part == part else None for part in key) for key in keys]


def series_tables_of(schema: Schema, owner: str) -> list[Table]:
    return [table for table in schema.tables if table.series_of == owner]


def series_named(inputs: Inputs, target: str, only_prices: bool = False) -> set[str]:
    """The series of that table that a cell, an element or a variant asks for, whether or not they are there."""
    owner = inputs.schema[target].series_of
    names = set(inputs.names(owner)) if owner else set[str]()
    columns = [
        (table.name, name)
        for table, (name,) in referrers(inputs.schema, target)
        if table.column(name).names_prices or not only_prices
    ]
    names.update(name for table, column in columns for name in inputs.cells(table)[column])
    return (names | set_by_variants(inputs, columns)) - {""}


def set_by_variants(inputs: Inputs, columns: Collection[tuple[str, str]]) -> set[str]:
    """The values that any variant gives these columns, each of a table."""
    changes = (each.name for each in inputs.schema.tables if each.is_what_if and "value" in each.declared)
    cells = (row for name in changes for row in inputs.keys(name, ("table", "column", "value")))
    return {value for table, column, value in cells if (table, column) in columns}
