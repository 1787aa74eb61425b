"""The raw cells of a CSV file, a worksheet or the clipboard, before anything is known about their meaning."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from tulipa_desktop.study.parsing import Mark
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.study import Origin


@dataclass(frozen=True)
class Grid:
    source: str  # as a message names it
    rows: Sequence[Sequence[Any]]
    lines: Sequence[int]  # the line or row number of each row
    mark: Mark = "plain"  # unless the numbers themselves show otherwise
    is_sheet: bool = False
    remarks: tuple[str, ...] = ()
    faults: dict[tuple[int, int], str] = field(default_factory=dict)  # by line and column position
    percentages: Callable[[], Collection[tuple[int, int]]] = tuple  # likewise: the numbers that are shown as such

    def origin(self, lines: Sequence[int], position: int | None = None) -> Origin:
        if not self.is_sheet:
            return Origin(self.source, lines)
        return Origin(self.source, lines, "row " if position is None else f"cell {column_letters(position)}")

    def columns_of(self, rows: Sequence[Sequence[Any]]) -> list[Any]:
        """A sheet of nothing but numbers gives arrays: going down columns of Python floats is slower than linear."""
        if self.is_sheet and rows and len(set(map(len, rows))) == 1:
            kinds = set(map(type, chain.from_iterable(rows)))
            if kinds <= {float, type(None)}:
                return list(np.array(rows, dtype=float).T.copy())
        return list(zip_longest(*rows, fillvalue=None if self.is_sheet else ""))

    def place(self, line: int, position: int | None = None) -> str:
        return str(self.origin([line], position).of(0))

    def too_many_fields(self, row: int) -> StudyError:
        remedy = "Look for a decimal comma, or add a heading."
        return StudyError(f"{self.place(self.lines[row])} has more fields than the header. {remedy}")

    def cell(self, row: int, position: int) -> Any:
        """None outside the grid."""
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[position] if position < len(cells) else None


def column_letters(position: int) -> str:
    more, letter = divmod(position, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + letter)


def is_blank(cell: object) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())
