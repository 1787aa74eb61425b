"""Finds the units that a table states: in its headings, or in a row above or below them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.files.text.headings import Headings, heading_text, is_number, is_unit
from tulipa_desktop.study.money import is_money
from tulipa_desktop.study.schema import Column, Table

_NO_UNIT = re.compile(r"[-–—]*|n/?a|none|(?:plain )?number|units?", re.IGNORECASE)

# A label is a heading for people above the names, as the workbooks that we write have.
Place = Literal["heading", "row", "label"]


@dataclass(frozen=True)
class Stated:
    unit: str
    place: str
    found_in: Place


def _bare(cell: object) -> str:
    text = heading_text(cell)
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text
    return "" if _NO_UNIT.fullmatch(text) else text


def holds_units(grid: Grid, row: int, table: Table, positions: Mapping[str, int]) -> bool:
    """A row with a name or a number is data, whatever its other cells look like."""
    texts = {name: _bare(grid.cell(row, at)) for name, at in positions.items()}
    keys = [name for name in texts if name in table.key]
    if any(texts[name] and not table.column(name).is_numeric for name in keys) or any(map(is_number, grid.rows[row])):
        return False
    units = [text for name, text in texts.items() if text and table.column(name).is_numeric]
    if not units:
        return sum(heading_text(cell) == "-" for cell in grid.rows[row]) > 1 and not any(texts.values())
    others = [text for name, text in texts.items() if text and name not in keys]
    return any(map(is_unit, units)) and (bool(keys) or all(map(is_unit, others)))


def stated_units(
    grid: Grid, table: Table, header: int, below: int | None, positions: Mapping[str, int]
) -> dict[str, list[Stated]]:
    """For each column of numbers, what is said in the header and the row of units `below` it, or else above it."""
    headings = Headings(table)
    above = {at: holds_units(grid, at, table, positions) for at in reversed(range(max(0, header - 3), header))}

    def statements(column: Column, position: int) -> list[Stated]:
        def said(row: int, unit: str, found_in: Place) -> list[Stated]:
            unit = _completed(unit, column) if found_in == "row" else unit
            is_read = unit and (column.unit or column.row_unit or unit == "%")
            return [Stated(unit, grid.place(grid.lines[row], position), found_in)] if is_read else []

        own = []
        if column.name in table.declared:
            own = said(header, _bare(headings.match(heading_text(grid.rows[header][position]))[1]), "heading")
        if below is not None:
            own += said(below, _bare(grid.cell(below, position)), "row")
        for row, is_units in above.items():
            text = _bare(grid.cell(row, position))
            labelled, unit = headings.match(text)
            if is_units and is_unit(text):
                own = own or said(row, text, "row")
            elif labelled and labelled.name == column.name and is_unit(unit):
                own = own or said(row, unit, "label")
        return own

    columns = {name: table.column(name) for name in positions}
    found = {name: statements(column, positions[name]) for name, column in columns.items() if column.is_numeric}
    return {name: own for name, own in found.items() if own}


def _completed(unit: str, column: Column) -> str:
    """In a row of units, a currency alone says only what the money is."""
    if not is_money(unit):
        return unit
    if "{money}" in column.unit:
        return column.unit_in(unit)
    return "" if unit in ("$", "€", "£") else unit
