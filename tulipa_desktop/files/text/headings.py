"""Recognises the names of tables and columns, however they are spelled."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from tulipa_desktop.files.text.grid import is_blank
from tulipa_desktop.study.cells import exact_text, tidy_text
from tulipa_desktop.study.money import CURRENCY_CODES
from tulipa_desktop.study.parsing import parse_number, simplified
from tulipa_desktop.study.schema import Column, Table

_WITH_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_ROWS_SEARCHED = 30
_MONEY = re.compile(rf"(?:[kM]|(?i:thousand|million|billion) ?)?(?:{CURRENCY_CODES}|R?[$€£¥₹])")


def heading_text(cell: object) -> str:
    return tidy_text(exact_text(cell))


def table_called(name: str, tables: Iterable[Table]) -> Table | None:
    return next(
        (table for table in tables if simplified(name) in (simplified(table.name), simplified(table.label))), None
    )


class Headings:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns = {simplified(column.label): column for column in table.columns}
        self._columns |= {simplified(column.name): column for column in table.columns}

    def match(self, heading: str) -> tuple[Column | None, str]:
        """The column that a heading names, and the unit that it states."""
        if column := self._columns.get(simplified(heading)):
            return column, ""
        parts = _WITH_UNIT.fullmatch(heading.strip())
        return (self._columns.get(simplified(parts[1])), parts[2]) if parts else (None, "")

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
        named = [at for at in above if not is_units_row(rows[at], self._table)]
        return named[-1] if named else None


def is_units_row(row: Sequence[Any], table: Table, is_nameless: bool = False) -> bool:
    """Any word could be somebody's money, so only a row that `is_nameless`, and so no data, may have an unknown one."""
    units = {unit for column in (*table.columns, table.series) if column for unit in column.units if unit}
    cells = [heading_text(cell).strip("()[]") for cell in row if not is_blank(cell)]
    known = [cell for cell in cells if cell not in ("-", "$", "€", "£")]

    def is_unit(cell: str) -> bool:
        may_be_money = is_nameless or _MONEY.fullmatch(cell)
        return any(same_unit(unit, cell) for unit in units if may_be_money or unit != "{money}")

    return (bool(known) or len(cells) > 1) and all(map(is_unit, known))


def same_unit(declared: str, stated: str, money: str = "") -> bool:
    """Without `money`, any currency will do."""

    def bare(unit: str) -> str:
        return re.sub(r"[\s.]", "", unit).casefold().replace("hours", "h").replace("/yr", "/year")

    pattern = re.escape(bare(declared)).replace(re.escape("{money}"), re.escape(bare(money)) or "[^/0-9]+")
    return re.fullmatch(pattern, bare(stated)) is not None


def is_number(cell: object) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and parse_number(cell, ".") is not None)
