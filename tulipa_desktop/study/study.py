"""A study: its tables as pandas frames."""

from __future__ import annotations

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.study.cells import as_cell, as_stored, is_empty
from tulipa_desktop.study.money import CURRENCY, NAMELESS
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.schema import SETTINGS, Cell, Schema, Table


@dataclass(frozen=True)
class Origin:
    """Where each row of a table, or each cell of a column, was read: a line of `file`, or 0 for none."""

    file: str
    lines: Sequence[int]
    before_number: str = "line "  # or "row ", or "cell C"

    def of(self, position: int) -> str | None:
        known = position < len(self.lines) and self.lines[position]
        return f"{self.file}, {self.before_number}{self.lines[position]}" if known else None


Origins = dict[tuple[str, str | None], Origin]


@dataclass(frozen=True, eq=False)
class Study:
    """An energy system and its settings. `tables` maps each table's name to a frame that a script may change."""

    schema: Schema = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)
    notes: tuple[Problem, ...] = ()  # warnings from reading the files
    origins: Origins = field(default_factory=dict, repr=False)
    # Stands for the file that it was read from, through every edit. By it, a writer knows its own earlier files.
    identity: str = field(default_factory=secrets.token_hex, repr=False)
    stamp: tuple[int, int] | None = field(default=None, repr=False)  # that file's size and time, when it was read

    @classmethod
    def of(cls, schema: Schema, tables: Mapping[str, Any]) -> Study:
        """A study from whichever tables and columns are given; the rest are empty."""
        return cls(schema, {table.name: make_frame(table, tables.get(table.name, {})) for table in schema.tables})

    def setting(self, name: str) -> Any:
        column, settings = self.schema[SETTINGS].column(name), self.tables[SETTINGS]
        value = as_cell(column, settings[name].iloc[0]) if name in settings and len(settings) else None
        return column.default if is_empty(value) else value

    @property
    def money(self) -> str:
        return str(self.setting(CURRENCY) or NAMELESS)

    def with_settings(self, **values: Cell) -> Study:
        column = self.schema[SETTINGS].column
        cells = {name: as_stored(column(name), [value]) for name, value in values.items()}
        settings = frame_of({name: old.to_numpy() for name, old in self.tables[SETTINGS].items()} | cells)
        return replace(self, tables=self.tables | {SETTINGS: settings})

    def snapshot(self) -> Study:
        """A copy that later changes to these frames leave alone."""
        return replace(self, tables={name: frame.copy() for name, frame in self.tables.items()})


def make_frame(table: Table, columns: Mapping[str, Any]) -> pd.DataFrame:
    """A frame with every declared column in order, then the series."""
    return frame_of(stored_columns(table, columns))


def stored_columns(table: Table, columns: Mapping[str, Any]) -> dict[str, np.ndarray]:
    if isinstance(columns, pd.DataFrame):  # reaching a column of a frame is slow, and most tables are empty
        columns = {n: each.to_numpy() for n, each in columns.items()} if len(columns) else dict.fromkeys(columns, ())
    length = max((len(columns[name]) for name in columns), default=int(table.name == SETTINGS))
    names = [*table.declared, *table.series_among(columns)]
    stored = {name: as_stored(table.column(name), columns.get(name, [None] * length)) for name in names}
    if table.series and table.key[-1] not in columns:
        stored[table.key[-1]] = _numbered([stored[name] for name in table.key[:-1]], length)
    return stored


def _numbered(groups: list[np.ndarray], length: int) -> np.ndarray:
    """Series that come without step numbers are in order: 1, 2, 3… within each group."""
    if not groups:
        return np.arange(1.0, length + 1)
    return pd.Series(np.zeros(length)).groupby(groups, dropna=False, sort=False).cumcount().to_numpy() + 1.0


def frame_of(columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    # An explicit dtype stops pandas from turning text into its own string type, with NaN for None.
    index = pd.RangeIndex(len(next(iter(columns.values()), ())))
    typed = {n: pd.Series(v, index, dtype=object, copy=False) if v.dtype == object else v for n, v in columns.items()}
    return pd.DataFrame(typed, index, copy=False)
