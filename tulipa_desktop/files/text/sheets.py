"""Reads a grid as one table: finds its header, matches its columns and parses its cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.text.grid import Grid, column_letters, is_blank
from tulipa_desktop.files.text.headings import Headings, heading_text, is_units_row, same_unit
from tulipa_desktop.study.parsing import Mark, marks_in, parse_column, settled_mark
from tulipa_desktop.study.problems import MOST_ALIKE, Problem, Severity, counted, nearest
from tulipa_desktop.study.schema import Table
from tulipa_desktop.study.study import Origin
from tulipa_desktop.study.units.display import Display


@dataclass
class Sheet:
    """The columns that a file gives for a table. `origins[None]` places whole rows."""

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    origins: dict[str | None, Origin] = field(default_factory=dict)
    length: int = 0
    headings: dict[str, str] = field(default_factory=dict)  # as they were written


def read_sheet(grid: Grid, table: Table, problems: list[Problem], money: str = "", mark: Mark | None = None) -> Sheet:
    """`mark` is the decimal mark of the file's neighbours, for a file whose own numbers do not show one."""
    return _SheetReader(grid, table, problems, money).read(mark or grid.mark)


class _SheetReader:
    def __init__(self, grid: Grid, table: Table, problems: list[Problem], money: str) -> None:
        self._grid, self._table, self._problems, self._money = grid, table, problems, money
        self._headings = Headings(table)

    def _say(self, severity: Severity, message: str, row: int | None = None, column: str | None = None) -> None:
        self._problems.append(Problem(severity, self._table.name, row, column, message))

    def read(self, mark: Mark) -> Sheet:
        grid, table = self._grid, self._table
        for remark in grid.remarks:
            self._say("warning", remark)
        header = self._headings.find_row(grid.rows)
        if header is None:
            if not all(is_blank(cell) for row in grid.rows for cell in row):
                first = ", ".join(list(table.declared)[:4])
                self._say("error", f"{grid.source} has no header. Name its columns in a row above the data: {first}…")
            return Sheet()
        self._check_rows_above(header)
        names = [heading_text(cell) for cell in grid.rows[header]]
        positions = self._match(names, grid.lines[header])
        rows, lines = self._data_rows(header, positions)
        self._check_units_beside(header, positions, lines)
        cells = grid.columns_of(rows)
        cells += [("",) * len(rows)] * (len(names) - len(cells))
        self._check_shape(names, rows, lines, cells)
        self._check_faults(positions, lines, grid.lines[header])
        if rows:
            self._check_required(positions)
        numeric = [cells[at] for name, at in positions.items() if table.column(name).is_numeric]
        mark = settled_mark(set().union(*map(marks_in, numeric)), mark)
        sheet = Sheet(origins={None: grid.origin(lines)}, length=len(rows))
        for done, (name, at) in enumerate(positions.items()):
            progress.tell(f"Reading {grid.source}", done / len(positions))
            sheet.columns[name] = parse_column(table.column(name), cells[at], mark)
            sheet.origins[name], sheet.headings[name] = grid.origin(lines, at), names[at]
        return sheet

    def _check_rows_above(self, header: int) -> None:
        """Titles and units are expected there, and data is not."""
        grid = self._grid
        for row, line in zip(grid.rows[:header], grid.lines, strict=False):
            filled = [heading_text(cell) for cell in row if not is_blank(cell)]
            if len(filled) > 1 and any(text.replace(".", "").replace(",", "").isdigit() for text in filled):
                self._say(
                    "warning", f"{grid.place(line)} is above the header, so it is not read. If it is data, move it."
                )

    def _match(self, names: list[str], line: int) -> dict[str, int]:
        grid, table = self._grid, self._table
        positions: dict[str, int] = {}
        unknown = []
        for at, heading in enumerate(names):
            column, unit = self._headings.match(heading)
            if table.series and column and heading != column.name and column.name in names:
                column = None  # a series that happens to be called like a key column
            name = column.name if column else heading
            if not heading:
                continue
            if not column and not table.series:
                unknown.append(at)
            elif name in positions:
                self._say(
                    "error",
                    f"{grid.place(line, at)}: there are two columns '{name}'. Rename or delete one.",
                    None,
                    name,
                )
            else:
                positions[name] = at
            if column and column.unit and unit and not any(same_unit(each, unit, self._money) for each in column.units):
                wanted = column.unit_in(self._money or "money")
                message = f"{grid.place(line, at)}: '{heading}' must be in {wanted}."
                self._say("error", f"{message} Convert the values and correct the heading.", None, name)
        for at in unknown:
            self._report_unknown(names[at], grid.place(line, at), positions)
        return positions

    def _report_unknown(self, heading: str, place: str, positions: dict[str, int]) -> None:
        """A misspelt column would leave the real one at its default, so that is an error."""
        columns = self._table.columns
        known = {text: column.name for column in columns for text in (column.label, column.name)}
        missing = [text for text, name in known.items() if name not in positions]
        if meant := nearest(heading, missing, cutoff=0.8):
            message = f"{place}: there is no column '{heading}'. Did you mean '{known[meant]}'? Rename or delete it."
            self._say("error", message, None, heading)
        else:
            hint = f" The nearest known name is '{known[near]}'." if (near := nearest(heading, known, 0.5)) else ""
            self._say(
                "warning", f"{place}: the column '{heading}' is not known, so it is not read.{hint}", None, heading
            )

    def _data_rows(self, header: int, positions: dict[str, int]) -> tuple[list[Sequence[Any]], list[int]]:
        grid, table = self._grid, self._table
        kept = [at for at in range(header + 1, len(grid.rows)) if not all(map(is_blank, grid.rows[at]))]
        if grid.is_sheet:  # the analyst's notes and sums beside the table make no row of it
            beside = [at for at in kept if all(is_blank(_cell(grid.rows[at], each)) for each in positions.values())]
            self._check_beside(beside, header)
            kept = sorted(set(kept) - set(beside))
        if kept and self._holds_units(grid.rows[kept[0]], positions):
            kept = kept[1:]
        if table.series and table.key[-1] not in positions and kept and len(kept) <= kept[-1] - kept[0]:
            # Rows count as steps here, so leaving one out shifts all that follow.
            if len(positions) == 1:
                kept = list(range(kept[0], kept[-1] + 1))
            else:
                self._say("warning", f"{grid.source} has empty rows. They are skipped: the next row is the next step.")
        return [grid.rows[at] for at in kept], [grid.lines[at] for at in kept]

    def _check_units_beside(self, header: int, positions: dict[str, int], data_lines: list[int]) -> None:
        """A row of labels or units next to the header is not read, so another unit there would go unnoticed."""
        grid, display = self._grid, Display(self._money)
        rows = [
            at for at in (header - 1, header + 1) if 0 <= at < len(grid.rows) and grid.lines[at] not in data_lines[:1]
        ]
        for row, (name, at) in product(rows if self._money else (), positions.items()):
            column, text = self._table.column(name), heading_text(_cell(grid.rows[row], at))
            if name not in self._table.declared or not column.unit or not text:
                continue
            stated, wanted = self._headings.match(text)[1] or text.strip("()[]"), column.unit_in(self._money)
            if any(same_unit(each, stated, self._money) for each in column.units):
                continue
            is_other_money = "{money}/" in column.unit and same_unit(column.unit, stated)
            if is_other_money or display.converted(wanted, stated).factor != 1:
                message = f"{grid.place(grid.lines[row], at)} says {stated}, but '{name}' is read in {wanted}."
                self._say("warning", f"{message} Convert the values, or correct that unit.", None, name)

    def _check_beside(self, beside: list[int], header: int) -> None:
        """A column with an unknown heading has its own warning."""
        grid = self._grid
        filled = ((row, at) for row in beside for at, cell in enumerate(grid.rows[row]) if not is_blank(cell))
        if first := next(((row, at) for row, at in filled if is_blank(_cell(grid.rows[header], at))), None):
            self._say(
                "warning", f"{grid.place(grid.lines[first[0]], first[1])} is beside the table, so it is not read."
            )

    def _holds_units(self, row: Sequence[Any], positions: dict[str, int]) -> bool:
        """A row with a name is data, whatever its other cells look like."""
        keys = [row[at] for name, at in positions.items() if name in self._table.key and at < len(row)]
        is_nameless = all(heading_text(cell) in ("", "-") for cell in keys)
        return (
            is_nameless and is_units_row(row, self._table, bool(keys)) and sum(not is_blank(cell) for cell in row) > 1
        )

    def _check_shape(self, names: list[str], rows: list[Sequence[Any]], lines: list[int], cells: list[Any]) -> None:
        grid = self._grid
        width = max(at for at, name in enumerate(names) if name) + 1
        too_long: set[int] = set()
        for at, column in enumerate(cells):
            if at < width and names[at]:
                continue
            filled = [row for row, cell in enumerate(column) if not is_blank(cell)]
            if filled and (grid.is_sheet or at < width):
                message = f"{grid.source}: column {column_letters(at)} has no heading, so it is not read."
                self._say("warning", f"{message} Its first cell is in row {lines[filled[0]]}.")
            else:
                too_long.update(filled)
        for row in sorted(too_long)[:MOST_ALIKE]:
            self._say(
                "error",
                f"{grid.place(lines[row])} has {len(rows[row])} fields, but the header has {width}. "
                "Look for a decimal comma or a separator in a name, and put that cell in quotes.",
                row + 1,
            )
        if not grid.is_sheet and min(map(len, rows), default=width) < width:
            short = [row for row, fields in enumerate(rows) if len(fields) < width and fields]
            for row in short[:1]:
                message = (
                    f"{counted(len(short), 'row')}, from {grid.place(lines[row])}, had fewer fields than the header."
                )
                self._say("warning", f"{message} The last cells count as empty: check that none is missing.", row + 1)

    def _check_faults(self, positions: dict[str, int], lines: list[int], header_line: int) -> None:
        if not self._grid.faults:
            return
        name_at, row_of = (
            {at: name for name, at in positions.items()},
            {line: row + 1 for row, line in enumerate(lines)},
        )
        faults = [
            (line, at, why) for (line, at), why in self._grid.faults.items() if at in name_at and line >= header_line
        ]
        for line, at, why in faults[:MOST_ALIKE]:
            self._say("error", f"{self._grid.place(line, at)} {why}", row_of.get(line), name_at[at])
        if len(faults) > MOST_ALIKE:
            self._say("error", f"{self._grid.source} has {len(faults) - MOST_ALIKE:,} more such cells.")

    def _check_required(self, positions: dict[str, int]) -> None:
        table = self._table
        for column in table.columns:
            is_implied = table.series and not table.series_of and column.name == table.key[-1]
            if column.required and not column.applies and column.name not in positions and not is_implied:
                self._say("error", f"{self._grid.source} has no column '{column.name}'. Add it.", None, column.name)


def _cell(row: Sequence[Any], position: int) -> Any:
    return row[position] if position < len(row) else None
