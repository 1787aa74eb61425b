"""The two tables that hold the variants, and how a change names a row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tulipa_desktop.study.cells import exact_text, is_empty
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.parsing import parse_cell
from tulipa_desktop.study.references import keys_of
from tulipa_desktop.study.schema import NOTES_COLUMN, CellType, Column, Table

BASE = "Base"
SET, SCALE, SCALE_COLUMN, ADD, REMOVE = "set", "scale", "scale_column", "add", "remove"
RUN_SEPARATOR = ";"

_text = partial(Column, type=CellType.TEXT)

VARIANTS = Table(
    "variants",
    "Variants",
    "variant",
    "Named what-ifs. Each is a set of changes over the base study or another variant.",
    (
        _text("name", "Name", help="What the variant is called.", required=True),
        _text("based_on", "Based on", help="The variant that it changes.", empty_means=BASE, refers_to="variants"),
        NOTES_COLUMN,
    ),
    key=("name",),
    named_by=("name",),
    advanced=True,
    is_what_if=True,
    section="Variants",
)
CHANGES = Table(
    "variant_changes",
    "Variant changes",
    "variant change",
    "What each variant changes. The order does not matter.",
    (
        _text("variant", "Variant", help="The variant that makes the change.", required=True, refers_to="variants"),
        _text(
            "change",
            "Change",
            required=True,
            choices=(SET, SCALE, SCALE_COLUMN, ADD, REMOVE),
            help="Set or scale one cell, scale a whole column, or add or remove a row or, given a column, a series.",
        ),
        _text("table", "Table", help="The table's name, as in the workbook.", required=True),
        _text("row", "Row", help="The row's name or numbers, joined by arrows: gas -> grid. Empty for a setting."),
        _text("column", "Column", help="The column's name, as in the workbook, or the series."),
        _text(
            "value",
            "Value",
            may_hold_number=True,
            help="The new value, or the factor. In a series, values separated by ; go on down from the row.",
        ),
    ),
    key=("variant", "change", "table", "row", "column"),
    advanced=True,
    is_what_if=True,
    section="Variants",
)
VARIANT_TABLES = (VARIANTS, CHANGES)

# The cells of a row's key, and then how many rows above it have the same.
RowKey = tuple[Any, ...]

_BETWEEN_PARTS = re.compile(r"\s*(?<!→)→(?!→)\s*")


@dataclass(frozen=True)
class Change:
    variant: str
    change: str
    table: str
    row: str = ""
    column: str = ""
    value: str = ""


def all_changes(base: Inputs) -> list[Change]:
    return [Change(*cells) for cells in base.keys(CHANGES.name, tuple(CHANGES.declared))]


def columns_of(changes: Iterable[Change]) -> dict[str, list[str]]:
    changes = list(changes)
    return {name: [getattr(each, name) for each in changes] for name in CHANGES.declared}


def variant_names(base: Inputs) -> list[str]:
    return [name for name in dict.fromkeys(base.names(VARIANTS.name)) if name]


def parent_of(base: Inputs, variant: str) -> str:
    """Empty for the base study."""
    parents = dict(base.keys(VARIANTS.name, ("name", "based_on")))
    parent = str(parents.get(variant, ""))
    return "" if parent.casefold() == BASE.casefold() and parent not in parents else parent


def row_keys(table: Table, cells: Mapping[str, np.ndarray]) -> list[RowKey]:
    seen: Counter[tuple[Any, ...]] = Counter()
    keys = []
    for key in keys_of(table, cells) if table.key else [()]:
        keys.append((*key, seen[key]))
        seen[key] += 1
    return keys


def rows_by_key(table: Table, cells: Mapping[str, np.ndarray]) -> dict[RowKey, int]:
    return {key: row for row, key in enumerate(row_keys(table, cells))}


def row_text(key: RowKey) -> str:
    """An arrow inside a name is doubled."""
    parts = [exact_text(part).replace("→", "→→") for part in key[:-1]]
    if repeats := key[-1]:
        parts.append(str(repeats + 1))
    while parts and not parts[-1]:
        parts.pop()
    return ARROW.join(parts).strip()


def row_key(table: Table, text: str) -> RowKey | None:
    """None if the text does not fit the table's key."""
    parts, size = _BETWEEN_PARTS.split(text) if text else [], len(table.key)
    if len(parts) == 1 < size:
        parts = re.split(r"\s*->\s*", text)
    repeat = parts.pop() if len(parts) == size + 1 else "1"
    if len(parts) > size or not re.fullmatch("[1-9][0-9]{0,8}", repeat):
        return None
    key = []
    for name, part in zip(table.key, parts + [""] * (size - len(parts)), strict=True):
        column = table.column(name)
        cell = parse_cell(column, part.replace("→→", "→"))
        if isinstance(cell, str) and column.type is not CellType.TEXT:
            return None
        key.append(column.default if is_empty(cell) and column.default is not None else cell)
    return (*key, int(repeat) - 1)
