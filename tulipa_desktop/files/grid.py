"""The raw cells of a CSV file, a worksheet or the clipboard, before anything is known about their meaning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tulipa_desktop.study.parsing import Mark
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

    def origin(self, lines: Sequence[int], position: int | None = None) -> Origin:
        if not self.is_sheet:
            return Origin(self.source, lines)
        return Origin(self.source, lines, "row " if position is None else f"cell {column_letters(position)}")

    def place(self, line: int, position: int | None = None) -> str:
        return str(self.origin([line], position).of(0))


def column_letters(position: int) -> str:
    more, letter = divmod(position, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + letter)


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
