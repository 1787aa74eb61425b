"""Cells far from their table. Reading everything up to them would take minutes and gigabytes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.files import limits
from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.study.problems import StudyError, counted

# The widest gaps inside a table. A series may lack a whole year of hours.
MOST_EMPTY_ROWS = 10_000
MOST_EMPTY_COLUMNS = 200

_CELLS_READ_AT_NO_COST = 2_000_000
_MOST_CELLS_PER_FILLED = 200


@dataclass(frozen=True)
class Extent:
    """The part of a sheet or file that is read, and what to say of the rest."""

    last_line: int
    width: int
    remarks: tuple[str, ...] = ()


def table_extent(source: str, lines: np.ndarray, positions: np.ndarray, is_sheet: bool) -> Extent:
    """From the places of the filled cells. One far below the table may be meant as a row of it, so that is refused."""
    if not len(lines):
        return Extent(0, 0)

    def place(at: np.integer) -> str:
        line, letters = lines[at], column_letters(int(positions[at]))
        return f"{source}, cell {letters}{line}" if is_sheet else f"{source}, line {line}, column {letters}"

    def named(among: np.ndarray) -> str:
        more = int(among.sum()) - 1
        return f"{place(among.argmax())} is a stray cell" + (f" (with {counted(more, 'other')})" if more else "")

    is_above = lines <= _last_before_gap(lines, MOST_EMPTY_ROWS)
    is_near = positions <= _last_before_gap(positions[is_above], MOST_EMPTY_COLUMNS)
    last_line, width = int(lines[is_above & is_near].max()), int(positions[is_above & is_near].max()) + 1
    if (is_below := ~is_above & (positions < width)).any():
        raise StudyError(
            f"{named(is_below)}, far below the table, which ends in row {last_line:,}. Delete it, or move it up."
        )
    is_read = is_above & is_near
    if last_line * width > max(_CELLS_READ_AT_NO_COST, _MOST_CELLS_PER_FILLED * is_read.sum()):
        corners = dict.fromkeys(place(np.where(is_read, each, 0).argmax()) for each in (lines, positions))
        raise StudyError(
            f"{source} spans {last_line:,} rows and {width:,} columns, but is nearly empty. Delete the stray cells "
            f"around the table. The farthest: {'; '.join(each.removeprefix(f'{source}, ') for each in corners)}."
        )
    limits.check_extent(source, last_line, width)
    if is_read.all():
        return Extent(last_line, width)
    return Extent(last_line, width, (f"{named(~is_read)}, far from the table, so it is not read. Delete it.",))


def _last_before_gap(numbers: np.ndarray, widest: int) -> int:
    used = np.unique(numbers)
    gaps = np.flatnonzero(np.diff(used) > widest + 1)
    return int(used[gaps[0] if len(gaps) else -1])
