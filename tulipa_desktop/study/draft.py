"""The one place where a study is changed. The study that a draft starts from stays as it is, which makes undo exact."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tulipa_desktop.study.asking import Asker
from tulipa_desktop.study.cells import as_stored, same_cells
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Remedy
from tulipa_desktop.study.schema import Cell
from tulipa_desktop.study.study import Study, frame_of, make_frame

Rows = Sequence[int] | np.ndarray


class Scaling(NamedTuple):
    table: str
    column: str
    rows: np.ndarray
    factor: float
    before: Inputs  # the study before the first scaling of the edit


class Draft:
    """Plain changes to cells, rows and series. `edits` has the ones that keep references whole."""

    def __init__(self, inputs: Inputs, asker: Asker | None = None) -> None:
        self.schema = inputs.schema
        self.asker = asker or Asker()
        self._inputs = inputs
        self._pending: dict[str, dict[str, np.ndarray]] = {}
        # What the cells alone do not tell, and a variant needs to know.
        self.renames: list[tuple[str, str, str]] = []  # a table, and the old and new name of a row or series
        self.scalings: list[Scaling] = []

    @property
    def inputs(self) -> Inputs:
        """The study as changed so far. It is the very one that the draft began with if nothing differs."""
        earlier, pending, self._pending = self._inputs, self._pending, {}
        changed = {name: columns for name, columns in pending.items() if not _same(earlier.cells(name), columns)}
        if changed:
            tables = {table.name: earlier.stored(table.name) for table in self.schema.tables}
            tables |= {name: frame_of(columns) for name, columns in changed.items()}
            # What was said of a file's rows no longer fits a table that has changed.
            notes = tuple(note for note in earlier.study.notes if note.table not in changed or note.row is None)
            origins = {place: origin for place, origin in earlier.study.origins.items() if place[0] not in changed}
            self._inputs = earlier.after_edit(Study(self.schema, tables, notes, origins, earlier.study.identity))
        return self._inputs

    def cells(self, table: str) -> Mapping[str, np.ndarray]:
        return self._pending.get(table) or self._inputs.cells(table)

    def length(self, table: str) -> int:
        return len(next(iter(self.cells(table).values())))

    def put(self, table: str, column: str, rows: Rows, values: Iterable[Any]) -> None:
        """A series that the table does not have yet is added."""
        declared = self.schema[table].column(column)
        old, new = self.cells(table).get(column, np.full(self.length(table), np.nan)), as_stored(declared, values)
        cells = old.astype(new.dtype if new.dtype == object else old.dtype)
        cells[np.asarray(rows, dtype=np.int64)] = new
        self._pending[table] = {**self.cells(table), column: self._settled(table, column, cells)}

    def fill(self, table: str, column: str, rows: Rows, value: Cell) -> None:
        self.put(table, column, rows, [value] * len(rows))

    def append(self, table: str, count: int, columns: Mapping[str, Any]) -> list[int]:
        """Adds rows that are empty but for `columns`, and gives their positions."""
        first, declared, old = self.length(table), self.schema[table], self.cells(table)
        grown = {}
        for name in {**old, **columns}:
            column = declared.column(name)
            new = as_stored(column, columns[name]) if name in columns else as_stored(column, [None]).repeat(count)
            grown[name] = self._settled(table, name, np.concatenate([old.get(name, np.full(first, np.nan)), new]))
        self._pending[table] = grown
        return list(range(first, first + count))

    def keep(self, table: str, rows: Rows) -> None:
        """Leaves only these rows, in this order."""
        chosen = np.asarray(rows, dtype=np.int64)
        self._pending[table] = {n: self._settled(table, n, cells[chosen]) for n, cells in self.cells(table).items()}

    def drop_rows(self, table: str, rows: Iterable[int]) -> None:
        self.keep(table, np.setdiff1d(np.arange(self.length(table)), list(rows)))

    def drop_series(self, table: str, names: Collection[str]) -> None:
        self.replace(table, {name: cells for name, cells in self.cells(table).items() if name not in names})

    def replace(self, table: str, columns: Mapping[str, Any]) -> None:
        self._pending[table] = {n: cells.to_numpy() for n, cells in make_frame(self.schema[table], columns).items()}

    def _settled(self, table: str, name: str, cells: np.ndarray) -> np.ndarray:
        """Numbers are held as objects only while one of them is unreadable."""
        column = self.schema[table].column(name)
        return as_stored(column, cells) if column.is_numeric and cells.dtype == object else cells


def filling(label: str, table: str, column: str, rows: Rows, value: Cell) -> Remedy:
    """The remedy that puts one value in these cells."""
    return Remedy(label, partial(Draft.fill, table=table, column=column, rows=list(rows), value=value))


def _same(old: Mapping[str, np.ndarray], new: Mapping[str, np.ndarray]) -> bool:
    return list(old) == list(new) and all(
        old[name] is cells or (len(old[name]) == len(cells) and same_cells(old[name], cells).all())
        for name, cells in new.items()
    )
