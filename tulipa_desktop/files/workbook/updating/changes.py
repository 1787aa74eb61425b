"""The cells of a workbook that have to change for it to read as a given study."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count
from operator import contains
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files.study_tables import KEY_VALUE, read_own_tables, settings_pairs
from tulipa_desktop.files.text.grid import Grid, is_blank
from tulipa_desktop.files.text.headings import Headings, heading_text, table_called
from tulipa_desktop.files.text.sheets import Sheet, read_sheet
from tulipa_desktop.files.workbook.reading import workbook_sources
from tulipa_desktop.files.workbook.sheet_xml import column_position
from tulipa_desktop.files.workbook.writing import kept_as_text
from tulipa_desktop.study.cells import empty, exact_text, is_empty, same_cells
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import simplified
from tulipa_desktop.study.problems import has_errors
from tulipa_desktop.study.schema import SETTINGS, Table
from tulipa_desktop.study.study import Origin, Study
from tulipa_desktop.study.units.dimensions import scaled

_MOST_PAIRS_COMPARED = 250_000


@dataclass
class SheetChanges:
    cells: dict[int, dict[int, Any]] = field(default_factory=dict)  # by line and column position; None clears one
    header: int = 0  # its line
    last_line: int = 0  # of the table as it was
    width: int = 0  # of the sheet as it was: new columns come after it
    removed: dict[int, str] = field(default_factory=dict)  # the names of the rows that are cleared, by line

    def put(self, line: int, position: int, cell: Any) -> None:
        self.cells.setdefault(line, {})[position] = None if is_empty(cell) else cell


class StudyWorkbook:
    """A workbook, read as a study of some kind. Raises `StudyError` if it holds none."""

    def __init__(self, path: Path) -> None:
        self._sources = [replace(each, read=_once(each.read)) for each in workbook_sources(path)]
        self.reading = read_own_tables(self._sources, path.name)
        self.inputs = Inputs(self.reading.unchecked())

    def shares_elements_with(self, inputs: Inputs) -> bool:
        """Whether most of the elements of the smaller one are in the other too."""
        old, new = (
            {(table.name, name) for table in each.schema.tables if table.named_by for name in each.names(table.name)}
            for each in (self.inputs, inputs)
        )
        return 2 * len(old & new) > min(len(old), len(new))

    def reads(self, sheet: str, line: int, position: int) -> bool:
        """Whether that cell is part of the study."""
        table = table_called(sheet, self.reading.schema.tables)
        return table is not None and all(map(contains, self._places[table.name], (line, position)))

    @cached_property
    def _places(self) -> dict[str, tuple[set[int], set[int]]]:
        found = {table.name: (set[int](), set[int]()) for table in self.reading.schema.tables}
        for name, sheet in self.reading.sheets.items():
            origins = [sheet.origins[column] for column in sheet.columns if column in sheet.origins]
            lines = {line for each in (origins if name == SETTINGS else origins[:1]) for line in each.lines}
            found[name] = lines, set(map(_position, origins))
        return found

    def holds(self, inputs: Inputs) -> bool:
        return not has_errors(self.reading.problems) and not self.changes_for(inputs)

    def changes_for(self, inputs: Inputs) -> dict[str, SheetChanges]:
        """By the name of the sheet, which may be a new one."""
        found = {}
        for table in inputs.schema.tables:
            source = next((each for each in self._sources if table_called(each.name, [table])), None)
            grid = source.read(bool) if source else Grid("", [], [], is_sheet=True)
            if table.name == SETTINGS:
                changes = _of_settings(grid, self.inputs, inputs)
            else:
                sheet = self.reading.sheets.get(table.name, Sheet())
                changes = _TableChanges(table, grid, sheet, self.inputs, inputs).all()
            if changes.cells:
                found[source.name if source else table.name] = changes
        return found


def _once(read: Any) -> Any:
    grid = cache(lambda: read(bool))
    return lambda _: grid()


def _positions(sheet: Sheet) -> dict[str, int]:
    return {name: _position(sheet.origins[name]) for name in sheet.columns if name in sheet.origins}


def _position(origin: Origin) -> int:
    return column_position(origin.before_number.removeprefix("cell "))


def _outline(grid: Grid, table: Table, sheet: Sheet) -> SheetChanges:
    header = Headings(table).find_row(grid.rows)
    line = len(grid.rows) + 1 if header is None else grid.lines[header]
    lines = sheet.origins[None].lines if sheet.origins else []
    return SheetChanges(header=line, last_line=max([line, *lines[-1:]]), width=max(map(len, grid.rows), default=0))


def _free_lines(grid: Grid, after: int, positions: list[int]) -> Iterator[int]:
    """A cleared row is not used again: the analyst's formulas that point at it would then show another element."""
    return (line for line in count(after + 1) if all(is_blank(grid.cell(line - 1, at)) for at in positions))


def _differs(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """A spreadsheet keeps 15 digits, so less than that is no change."""
    differs = ~same_cells(old, new)
    for at in np.flatnonzero(differs).tolist():
        if isinstance(old[at], float) and isinstance(new[at], float) and old[at] == float(f"{new[at]:.15g}"):
            differs[at] = False
    return differs


def _of_settings(grid: Grid, old: Inputs, new: Inputs) -> SheetChanges:
    pairs, table = read_sheet(grid, KEY_VALUE, []), new.schema[SETTINGS]
    changes, positions = _outline(grid, KEY_VALUE, pairs), _positions(pairs)
    if not {"key", "value"} <= set(positions):
        positions, pairs = {"key": changes.width, "value": changes.width + 1}, Sheet()
        for name, at in positions.items():
            changes.put(changes.header, at, name)
    stated = {}
    for row, key in enumerate(pairs.columns.get("key", [])):
        known = Headings(table).match(key)[0]
        stated[simplified(known.name if known else key)] = pairs.origins[None].lines[row], pairs.columns["value"][row]
    free, wanted = _free_lines(grid, changes.last_line, list(positions.values())), dict(settings_pairs(new.study))
    for name, cell in (dict.fromkeys(table.declared) | wanted).items():
        line, text = stated.get(simplified(name), (0, ""))
        if name not in table.declared:
            is_same = text.casefold() == exact_text(cell)
        else:  # format 1 implies settings that format 2 has to state
            is_same = not _differs(old.cells(SETTINGS)[name], new.cells(SETTINGS)[name])[0] if text else is_empty(cell)
        if not is_same:
            if not line:
                changes.put(line := next(free), positions["key"], name)
            changes.put(line, positions["value"], kept_as_text(table.declared.get(name), cell))
    return changes


class _TableChanges:
    def __init__(self, table: Table, grid: Grid, sheet: Sheet, old: Inputs, new: Inputs) -> None:
        self._table, self._grid, self._old, self._new = table, grid, old, new
        self._was, self._now = dict(old.cells(table.name)), new.cells(table.name)
        self._changes, self._positions = _outline(grid, table, sheet), _positions(sheet)
        self._factors = sheet.factors
        self._lines = list(sheet.origins[None].lines) if sheet.origins else []

    def all(self) -> SheetChanges:
        table, changes = self._table, self._changes
        self._follow_series()
        self._follow_units()
        was_at = self._earlier_rows()
        for row in sorted(set(range(len(self._lines))) - set(was_at.tolist())):
            changes.removed[self._lines[row]] = self._old.names(table.name)[row]
            for at in self._positions.values():
                changes.put(self._lines[row], at, None)
        free = _free_lines(self._grid, changes.last_line, list(self._positions.values()))
        lines = [self._lines[row] if row >= 0 else next(free) for row in was_at.tolist()]
        for rows in self._rows_of_one_key():  # only their order on the sheet tells them apart
            for row, (line, at) in zip(rows, sorted((lines[each], was_at[each]) for each in rows), strict=True):
                lines[row], was_at[row] = line, at
        for name, cells in self._now.items():
            if name not in self._positions and not self._add_column(name):
                continue
            earlier = self._was[name] if name in self._was else np.full(len(self._lines), np.nan)
            column, values = table.column(name), cells.tolist()
            for row in np.flatnonzero(_differs(np.append(earlier, math.nan)[was_at], cells)).tolist():
                cell = values[row]
                if name in self._factors and isinstance(cell, float):  # the sheet stays in the unit that it states
                    cell = scaled(cell, 1 / self._factors[name])
                changes.put(lines[row], self._positions[name], kept_as_text(column, cell))
        return changes

    def _add_column(self, name: str) -> bool:
        table, cells, changes = self._table, self._now[name], self._changes
        self._was.pop(name, None)
        is_needed = table.column(name).required and not table.column(name).applies and len(cells) > 0
        if name in table.declared and empty(cells).all() and not is_needed:
            return False
        if table.series and name == table.key[-1] and self._positions and self._rows_count_themselves():
            return False
        self._positions[name] = at = max([changes.width, *(each + 1 for each in self._positions.values())])
        changes.put(changes.header, at, name)
        return True

    def _rows_count_themselves(self) -> bool:
        table = self._table
        groups = {name: self._now[name] for name in table.key[:-1]} or {"": self._now[table.key[-1]]}
        counted = Inputs(Study.of(self._new.schema, {table.name: groups})).cells(table.name)[table.key[-1]]
        has_empty_row = np.all([empty(cells) for name, cells in self._now.items() if name != table.key[-1]], axis=0)
        return bool(same_cells(counted, self._now[table.key[-1]]).all()) and not has_empty_row.any()

    def _follow_series(self) -> None:
        """A series that has a new name keeps its column. One that is gone is cleared."""
        table, changes, was = self._table, self._changes, self._was
        added = [name for name in table.series_among(self._now) if name not in was]
        for name in [each for each in table.series_among(was) if each not in self._now]:
            at, cells = self._positions.pop(name), was.pop(name)
            alike = (e for e in added if len(self._now[e]) == len(cells) and same_cells(self._now[e], cells).all())
            changes.put(changes.header, at, twin := next(alike, None))
            if twin:
                self._positions[twin], was[twin] = at, cells
                added.remove(twin)
            for line in () if twin else self._lines:
                changes.put(line, at, None)

    def _follow_units(self) -> None:
        """Headings state the currency, and some units depend on the rules."""
        for name, at in self._positions.items():
            before, after = (e.column(self._table.name, name).unit_in(e.study.money) for e in (self._old, self._new))
            for line in (self._changes.header - 1, self._changes.header) if before and before != after else ():
                text = heading_text(self._grid.cell(line - 1, at))
                if text == before or text.endswith((f"({before})", f"[{before}]")):
                    self._changes.put(line, at, after.join(text.rsplit(before, 1)))

    def _earlier_rows(self) -> np.ndarray:
        """For each row, the one in the workbook that it is, or -1."""
        table, length, known = self._table, self._new.length(self._table.name), len(self._lines)
        if table.series or not table.key:
            return np.where(np.arange(length) < known, np.arange(length), -1)
        row_of = {key: row for row, key in enumerate(_distinct(self._old, table))}
        was_at = np.array([row_of.pop(key, -1) for key in _distinct(self._new, table)], dtype=np.int64)
        gone, added = list(row_of.values()), np.flatnonzero(was_at < 0)
        if gone and 0 < len(gone) * len(added) <= _MOST_PAIRS_COMPARED:
            self._pair_renamed(was_at, gone, added)
        return was_at

    def _rows_of_one_key(self) -> list[list[int]]:
        if self._table.series or not self._table.key:
            return []
        rows: dict[object, list[int]] = {}
        for row, (key, _) in enumerate(_distinct(self._new, self._table)):
            rows.setdefault(key, []).append(row)
        return [each for each in rows.values() if len(each) > 1]

    def _pair_renamed(self, was_at: np.ndarray, gone: list[int], added: np.ndarray) -> None:
        """A row is taken as renamed if at most one of its other cells differs, and that is the lesser part."""
        agree, differ = np.zeros((2, len(added), len(gone)))
        for name in self._positions:
            old, new = self._was[name][gone], self._now[name][added]
            is_same, is_filled = new[:, None] == old, ~(empty(new)[:, None] & empty(old))
            agree += is_same & is_filled
            differ += ~is_same & is_filled & (name not in self._table.key)
        scores = np.where((differ <= 1) & (agree > differ), agree - differ, 0)
        while scores.max() > 0:
            new_at, old_at = np.unravel_index(scores.argmax(), scores.shape)
            was_at[added[new_at]] = gone[old_at]
            scores[new_at, :] = scores[:, old_at] = 0


def _distinct(inputs: Inputs, table: Table) -> Iterator[tuple[object, ...]]:
    """Each row's key, and how often it has come before: a study may be saved with errors."""
    seen = Counter[tuple[str, ...]]()
    for cells in zip(*(inputs.cells(table.name)[name].tolist() for name in table.key), strict=True):
        seen[key := tuple(map(exact_text, cells))] += 1
        yield key, seen[key]
