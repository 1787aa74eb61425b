"""Reads a grid as one table: finds its header, matches its columns and parses its cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import isfinite
from typing import Any

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.text.grid import Grid, column_letters, is_blank
from tulipa_desktop.files.text.headings import Headings, heading_text, split_heading
from tulipa_desktop.files.text.stated_units import Stated, holds_units, stated_units
from tulipa_desktop.study.cells import unreadable
from tulipa_desktop.study.parsing import Mark, is_kept_as_text, marks_in, parse_column, percentage_text, settled_mark
from tulipa_desktop.study.problems import MOST_ALIKE, Problem, counted, error, nearest, warning
from tulipa_desktop.study.schema import SETTINGS, Column, Table
from tulipa_desktop.study.study import Origin


@dataclass
class Sheet:
    """The columns that a file gives for a table. `origins[None]` places whole rows."""

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    origins: dict[str | None, Origin] = field(default_factory=dict)
    length: int = 0
    units: dict[str, list[Stated]] = field(default_factory=dict)  # that the file states; its numbers are still in those
    mark: Mark = "plain"
    kept_as_text: dict[str, list[int]] = field(default_factory=dict)  # the rows of bad cells that were saved as such
    factors: dict[str, Fraction] = field(default_factory=dict)  # by which whole columns have since been converted


def read_sheet(grid: Grid, table: Table, problems: list[Problem], mark: Mark | None = None) -> Sheet:
    """`mark` is the decimal mark of the file's neighbours, for a file whose own numbers do not show one."""
    return _SheetReader(grid, table, problems).read(mark or grid.mark)


class _SheetReader:
    def __init__(self, grid: Grid, table: Table, problems: list[Problem]) -> None:
        self._grid, self._table, self._problems = grid, table, problems
        self._headings = Headings(table)

    def _error(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self._problems.append(error(message, self._table.name, row, column))

    def _warn(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self._problems.append(warning(message, self._table.name, row, column))

    def read(self, mark: Mark) -> Sheet:
        grid, table = self._grid, self._table
        for remark in grid.remarks:
            self._warn(remark)
        header = self._headings.find_row(grid.rows)
        if header is None:
            if not all(is_blank(cell) for row in grid.rows for cell in row):
                first = ", ".join(list(table.declared)[:4])
                self._error(f"{grid.source} has no header. Name its columns in a row above the data: {first}…")
            return Sheet()
        self._check_rows_above(header)
        names = [heading_text(cell) for cell in grid.rows[header]]
        positions = self._match(names, grid.lines[header])
        rows, lines, below = self._data_rows(header, positions)
        cells = grid.columns_of(rows)
        cells += [("",) * len(rows)] * (len(names) - len(cells))
        self._check_shape(names, rows, lines, cells)
        self._check_faults(positions, lines, grid.lines[header])
        if rows:
            self._check_required(positions)
        numeric = [cells[at] for name, at in positions.items() if table.column(name).is_numeric]
        mark = settled_mark(set().union(*map(marks_in, numeric)), mark)
        units = stated_units(grid, table, header, below, positions)
        sheet = Sheet(origins={None: grid.origin(lines)}, length=len(rows), units=units, mark=mark)
        for done, (name, at) in enumerate(positions.items()):
            progress.tell(f"Reading {grid.source}", done / len(positions))
            column = table.column(name)
            if name in units and column.takes_percentage:  # under a heading in %, 85% must not be divided again
                column = replace(column, unit=units[name][0].unit)
            sheet.columns[name] = parse_column(column, self._with_percent_signs(column, cells[at], lines, at), mark)
            sheet.origins[name] = grid.origin(lines, at)
            if column.is_numeric and sheet.columns[name].dtype == object:
                rows_of_text = np.flatnonzero(unreadable(column, sheet.columns[name])).tolist()
                sheet.kept_as_text[name] = [row for row in rows_of_text if is_kept_as_text(cells[at][row])]
        return sheet

    def _with_percent_signs(self, column: Column, cells: Any, lines: list[int], position: int) -> Any:
        """As a workbook shows them, where that matters."""
        holds_values = column.may_hold_number or self._table.name == SETTINGS
        if not (holds_values or (column.is_numeric and not column.takes_percentage)):
            return cells
        if not (places := self._grid.percentages()):
            return cells
        return [
            percentage_text(float(cell))
            if (line, position) in places and isinstance(cell, float) and isfinite(cell)
            else cell
            for cell, line in zip(cells, lines, strict=True)
        ]

    def _check_rows_above(self, header: int) -> None:
        """Titles and units are expected there, and data is not."""
        grid = self._grid
        for row, line in zip(grid.rows[:header], grid.lines, strict=False):
            filled = [heading_text(cell) for cell in row if not is_blank(cell)]
            if len(filled) > 1 and any(text.replace(".", "").replace(",", "").isdigit() for text in filled):
                self._warn(f"{grid.place(line)} is above the header, so it is not read. If it is data, move it.")

    def _match(self, names: list[str], line: int) -> dict[str, int]:
        grid, table = self._grid, self._table
        positions: dict[str, int] = {}
        unknown = []
        for at, heading in enumerate(names):
            column, unit = self._headings.match(heading)
            if table.series and column and heading != column.name and column.name in names:
                column = None  # a series that happens to be called like a key column
            if column and column.name in names and heading != column.name and not split_heading(heading)[1] and unit:
                column = None  # the analyst's own column beside ours, such as capacity_kW
            name = column.name if column else heading
            if not heading:
                continue
            if not column and not table.series:
                unknown.append(at)
            elif name in positions:
                self._error(
                    f"{grid.place(line, at)}: there are two columns '{name}'. Rename or delete one.", None, name
                )
            else:
                positions[name] = at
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
            self._error(message, None, heading)
            self._problems[-1] = replace(self._problems[-1], is_unknown_column=True)
        else:
            hint = f" The nearest known name is '{known[near]}'." if (near := nearest(heading, known, 0.5)) else ""
            self._warn(f"{place}: the column '{heading}' is not known, so it is not read.{hint}", None, heading)

    def _data_rows(self, header: int, positions: dict[str, int]) -> tuple[list[Sequence[Any]], list[int], int | None]:
        """With their lines, and the row of units above them if there is one."""
        grid, table = self._grid, self._table
        kept = [at for at in range(header + 1, len(grid.rows)) if not all(map(is_blank, grid.rows[at]))]
        if grid.is_sheet:  # the analyst's notes and sums beside the table make no row of it
            beside = [at for at in kept if all(is_blank(grid.cell(at, each)) for each in positions.values())]
            self._check_beside(beside, header)
            kept = sorted(set(kept) - set(beside))
        units = kept.pop(0) if kept and holds_units(grid, kept[0], table, positions) else None
        if table.series and table.key[-1] not in positions and kept and len(kept) <= kept[-1] - kept[0]:
            # Rows count as steps here, so leaving one out shifts all that follow.
            if len(positions) == 1:
                kept = list(range(kept[0], kept[-1] + 1))
            else:
                self._warn(f"{grid.source} has empty rows. They are skipped: the next row is the next step.")
        return [grid.rows[at] for at in kept], [grid.lines[at] for at in kept], units

    def _check_beside(self, beside: list[int], header: int) -> None:
        """A column with an unknown heading has its own warning."""
        grid = self._grid
        filled = ((row, at) for row in beside for at, cell in enumerate(grid.rows[row]) if not is_blank(cell))
        if first := next(((row, at) for row, at in filled if is_blank(grid.cell(header, at))), None):
            self._warn(f"{grid.place(grid.lines[first[0]], first[1])} is beside the table, so it is not read.")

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
                self._warn(f"{message} Its first cell is in row {lines[filled[0]]}.")
            else:
                too_long.update(filled)
        for row in sorted(too_long)[:MOST_ALIKE]:
            self._error(
                f"{grid.place(lines[row])} has {len(rows[row])} fields, but the header has {width}. "
                "Look for a decimal comma or a separator in a name, and put that cell in quotes.",
                row + 1,
            )
        if not grid.is_sheet and min(map(len, rows), default=width) < width:
            short = [row for row, fields in enumerate(rows) if len(fields) < width and fields]
            for row in short[:1]:
                which = f"{counted(len(short), 'row')}, from {grid.place(lines[row])},"
                effect = "The last cells count as empty: check that none is missing."
                self._warn(f"{which} had fewer fields than the header. {effect}", row + 1)

    def _check_faults(self, positions: dict[str, int], lines: list[int], header_line: int) -> None:
        if not self._grid.faults:
            return
        name_at = {at: name for name, at in positions.items()}
        row_of = {line: row + 1 for row, line in enumerate(lines)}
        faults = [
            (line, at, why) for (line, at), why in self._grid.faults.items() if at in name_at and line >= header_line
        ]
        for line, at, why in faults[:MOST_ALIKE]:
            self._error(f"{self._grid.place(line, at)} {why}", row_of.get(line), name_at[at])
        if len(faults) > MOST_ALIKE:
            self._error(f"{self._grid.source} has {len(faults) - MOST_ALIKE:,} more such cells.")

    def _check_required(self, positions: dict[str, int]) -> None:
        table = self._table
        for column in table.columns:
            is_implied = table.series and not table.series_of and column.name == table.key[-1]
            if column.required and not column.applies and column.name not in positions and not is_implied:
                self._error(f"{self._grid.source} has no column '{column.name}'. Add it.", None, column.name)
