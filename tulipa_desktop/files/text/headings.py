"""Recognises the names of tables and columns, however they are spelled."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from tulipa_desktop.files.text.grid import is_blank
from tulipa_desktop.study.cells import exact_text, tidy_text
from tulipa_desktop.study.money import NAMELESS, is_money
from tulipa_desktop.study.parsing import parse_number, simplified
from tulipa_desktop.study.schema import Column, Table
from tulipa_desktop.study.units.dimensions import Unit, read_unit

_WITH_UNIT = re.compile(r"(.*?)\s*[(\[\uff08]([^()\[\]]*)[)\]\uff09]")
_BEFORE_UNIT = re.compile(r"[\s_]in[\s_]|[\s_,:/(\[]+")
_LONGEST_HEADING = 80
_ROWS_SEARCHED = 30
_PLAINLY_A_UNIT = re.compile(r"[W/%°]|^p\.?u\.?$|^[kmg]wh?$")
# Units of our own tables, and of the weather, that are converted to nothing else.
_OTHER_UNITS = ("m", "periods", "°C", "W/m²", "m/s")


def heading_text(cell: object) -> str:
    return tidy_text(exact_text(cell))


def table_called(name: str, tables: Iterable[Table]) -> Table | None:
    name = simplified(name)
    return next((table for table in tables if name in (simplified(table.name), simplified(table.label))), None)


def split_heading(heading: str) -> tuple[str, str]:
    """Its name, and what stands in brackets after that."""
    parts = _WITH_UNIT.fullmatch(heading.strip())
    return (parts[1], parts[2].strip()) if parts else (heading, "")


class Headings:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns = {simplified(column.label): column for column in table.columns}
        self._columns |= {simplified(column.name): column for column in table.columns}

    def match(self, heading: str) -> tuple[Column | None, str]:
        """The column that a heading names, and the unit that it states."""
        if column := self._columns.get(simplified(heading)):
            return column, ""
        name, unit = split_heading(heading)
        if column := self._columns.get(simplified(name)):
            return column, unit
        return (None, "") if self._table.series else self._match_without_brackets(heading)

    def _match_without_brackets(self, heading: str) -> tuple[Column | None, str]:
        """Such as 'Variable cost in EUR/MWh' and 'peak_demand_kW'."""
        for gap in reversed(list(_BEFORE_UNIT.finditer(heading[:_LONGEST_HEADING]))):
            column, unit = self._columns.get(simplified(heading[: gap.start()])), heading[gap.end() :].strip(")] ")
            if column and column.unit and is_unit(unit) and _PLAINLY_A_UNIT.search(unit):
                return column, unit
        return None, ""

    def is_known(self, heading: object) -> bool:
        return isinstance(heading, str) and self.match(heading)[0] is not None

    def find_row(self, rows: Sequence[Sequence[Any]]) -> int | None:
        """The header, below any title or units."""
        filled = [at for at, row in enumerate(rows[:1000]) if not all(map(is_blank, row))][:_ROWS_SEARCHED]
        scores = {at: len({self.match(cell)[0] for cell in rows[at] if self.is_known(cell)}) for at in filled}
        # Of a row of labels and a row of names under it, the second is the header.
        best = max(reversed(filled), key=scores.__getitem__, default=None)
        if best is not None and scores[best]:
            return next(at for at in filled if scores[at] == scores[best] and scores.get(at + 1, 0) < scores[at])
        if not self._table.series:
            return None
        numeric = next((at for at in filled if any(map(is_number, rows[at]))), None)
        above = [at for at in filled if numeric is None or at < numeric]
        named = [at for at in above if not _is_units_row(rows[at])]
        return named[-1] if named else None


def is_unit(text: str) -> bool:
    """Any word could be somebody's money, so only a well-known one counts by itself."""
    first, slash, per = text.partition("/")
    if text in _OTHER_UNITS or text == NAMELESS or is_money(text):
        return True
    if slash and first.strip().isalpha() and (rest := read_unit(per, NAMELESS)) and rest.powers:
        return True
    if (unit := read_unit(text, NAMELESS)) == Unit() and not slash:  # CO2 is what a unit is of, and none itself
        return text.casefold() in ("p.u.", "p.u", "pu", "fraction")
    return unit is not None and (bool(slash) or not unit.currency)


def _is_units_row(row: Sequence[Any]) -> bool:
    """Where nothing else tells it from the names of series, of which some look like units: a, H2 or day."""
    cells = [heading_text(cell).strip("()[]") for cell in row if not is_blank(cell)]
    known = [cell for cell in cells if cell not in ("-", "$", "€", "£")]
    return (bool(known) or len(cells) > 1) and all(is_unit(cell) and _PLAINLY_A_UNIT.search(cell) for cell in known)


def is_number(cell: object) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and parse_number(cell, ".") is not None)
