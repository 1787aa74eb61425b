"""Numbers that each carry their unit, such as $31.09 or 12,5 kWh."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from tulipa_desktop.files.series.units import is_unit
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.study.money import SIGNS

_MARKED = re.compile(r"\s*(-?)(R?[$€£])?\s*(-?[0-9][0-9.,]*)\s*([^\s0-9.,:%-][^\s:]{0,9})?\s*")
_ROWS_JUDGED = 40


def _parts(cell: object) -> tuple[str, str] | None:
    """Splits a cell such as '12,5 kWh' into its number and its unit."""
    if not isinstance(cell, str) or not (found := _MARKED.fullmatch(cell)):
        return None
    unit = (found[2] or "") + (found[4] or "")
    return (found[1] + found[3], unit) if unit in SIGNS or (len(unit) > 1 and is_unit(unit)) else None


def without_cell_units(grid: Grid) -> tuple[Grid, dict[int, str]]:
    """The grid with bare numbers, and each such column's unit. A cell in another unit keeps it, and is reported."""
    sample = grid.rows[:: max(1, len(grid.rows) // _ROWS_JUDGED)]
    found = Counter((at, parts[1]) for row in sample for at, cell in enumerate(row) if (parts := _parts(cell)))
    units = {at: unit for (at, unit), count in found.items() if 2 * count > len(sample)}
    if not units:
        return grid, {}

    def plain(at: int, cell: object) -> object:
        own = _parts(cell) if at in units else None
        return own[0] if own and own[1] == units[at] else cell

    return replace(grid, rows=[[plain(at, cell) for at, cell in enumerate(row)] for row in grid.rows]), units
