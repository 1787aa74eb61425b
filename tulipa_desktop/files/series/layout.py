"""Finds a file's table among the notes above and below it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from typing import Any

from tulipa_desktop.files.series import words
from tulipa_desktop.files.series.month_tables import MonthTable, find_month_table
from tulipa_desktop.files.series.stamps import looks_like_clock, looks_like_date
from tulipa_desktop.files.series.units import is_unit, split_unit, tidy_unit
from tulipa_desktop.files.text.grid import Grid, column_letters, is_blank
from tulipa_desktop.files.text.headings import heading_text, is_number
from tulipa_desktop.study.money import SIGNS
from tulipa_desktop.study.problems import StudyError, counted

Row = Sequence[Any]

_TIME, _NUMBER, _WORD, _GAP = "time", "number", "word", "gap"
_ROWS_SEARCHED, _COLUMNS_JUDGED = 400, 60
_MARKED = re.compile(r"\s*(-?)(R?[$€£])?\s*(-?[0-9][0-9.,]*)\s*([^\s0-9.,:%-][^\s:]{0,9})?\s*")
_ROWS_JUDGED = 40


class NoNumbersError(StudyError):
    """The sheet holds only notes, if anything."""


@dataclass
class Layout:
    grid: Grid
    headings: list[str]
    columns: list[Sequence[Any]]
    lines: list[int]
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_turned: bool = False  # the file has its dates across
    origins: list[int] = field(default_factory=list)  # in a table of years by months, the column of each row's value

    def fault(self, row: int, position: int) -> str | None:
        return self.grid.faults.get((self.lines[row], self.origins[row] if self.origins else position))

    def place(self, row: int, position: int) -> str:
        if self.origins:
            where = self.grid.place(self.lines[row], self.origins[row])
            return where if self.grid.is_sheet else f"{where}, column {column_letters(self.origins[row])}"
        if self.is_turned:
            return f"{self.grid.source}, column {column_letters(self.lines[row] - 1)}"
        return self.grid.place(self.lines[row], position)

    def called(self, position: int) -> str:
        heading = self.headings[position]
        return f"'{heading}'" if heading else f"column {column_letters(position)}"


def find_layout(grid: Grid, first_line: int = 0) -> Layout:
    """`first_line` is where the data begins, if the analyst says so."""
    filled = [at for at, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    if table := find_month_table(grid, filled, first_line):
        return _month_by_month(grid, table)
    if (across := _row_of_dates(grid, filled)) is not None:
        rows = list(zip_longest(*(grid.rows[at] for at in filled if at >= across)))
        turned = replace(grid, rows=rows, lines=range(1, len(rows) + 1), is_sheet=True, faults={})
        if _row_of_dates(turned, range(len(rows))) is None:
            layout = replace(find_layout(turned), is_turned=True)
            layout.notes += _notes([grid.rows[at] for at in filled if at < across])
            return layout
    grid, cell_units = _without_cell_units(grid)
    shape = _usual_shape([grid.rows[at] for at in filled])
    start = _start(grid, filled, shape, first_line)
    while not first_line and start > filled[0] + 1 and _is_all_gaps(grid.rows[start - 1], shape):
        start -= 1
    end = next(at for at in reversed(filled) if at == start or _fits(grid.rows[at], shape))
    above = [grid.rows[at] for at in filled if at < start and not _gives_widths(grid.rows[at])]
    headings, used = _headings(above, shape)
    # Without times, an empty row is a step without values: leaving it out would shift all that follow.
    rows_read = filled if len(shape) > 1 and _is_timed(shape, headings) else range(end + 1)
    # Files that were joined repeat their header.
    kept = [at for at in rows_read if start <= at <= end and grid.rows[at] not in used]
    columns: list[Sequence[Any]] = list(zip_longest(*(grid.rows[at] for at in kept)))
    while len(columns) > max(1, len(headings)) and all(map(is_blank, columns[-1])):
        columns.pop()
    if len(columns) > len(headings) > 1 and not grid.is_sheet:
        long = next(at for at in kept if not all(map(is_blank, grid.rows[at][len(headings) :])))
        raise grid.too_many_fields(long)
    columns += [(None,) * len(kept)] * (len(headings) - len(columns))
    headings += [""] * (len(columns) - len(headings))
    for at, unit in ((at, unit) for at, unit in cell_units.items() if at < len(headings) and is_unit(unit)):
        if not (stated := split_unit(headings[at])[1]):
            headings[at] += f" ({unit})"
        elif stated != tidy_unit(unit):
            raise StudyError(f"{grid.source}: the cells under '{headings[at]}' are in {unit}. Correct the heading.")
    below = [at for at in filled if at > end]
    notes = _notes([row for row in above if row not in used] + [grid.rows[at] for at in below])
    layout = Layout(grid, headings, columns, [grid.lines[at] for at in kept], notes, list(grid.remarks))
    if used and not first_line and not _is_timed(shape, headings):
        layout.warnings += _warnings_about_the_start(grid, start, used, len(shape))
    if below:
        has_numbers = any(is_number(cell) for at in below for cell in grid.rows[at]) or len(shape) == 1
        (layout.warnings if has_numbers else layout.remarks).append(
            f"From {grid.place(grid.lines[below[0]])} on, {counted(len(below), 'row')} below the data "
            f"{'is' if len(below) == 1 else 'are'} not read: '{_notes([grid.rows[below[0]]])[0][:50]}'."
        )
    return layout


def _number_and_unit(cell: object) -> tuple[str, str] | None:
    """Splits a cell such as '12,5 kWh' into its number and its unit."""
    if not isinstance(cell, str) or not (found := _MARKED.fullmatch(cell)):
        return None
    unit = (found[2] or "") + (found[4] or "")
    return (found[1] + found[3], unit) if unit in SIGNS or (len(unit) > 1 and is_unit(unit)) else None


def _without_cell_units(grid: Grid) -> tuple[Grid, dict[int, str]]:
    """The grid with bare numbers, and each such column's unit. A cell in another unit keeps it, and is reported."""
    sample = grid.rows[:: max(1, len(grid.rows) // _ROWS_JUDGED)]
    found = Counter(
        (at, parts[1]) for row in sample for at, cell in enumerate(row) if (parts := _number_and_unit(cell))
    )
    units = {at: unit for (at, unit), count in found.items() if 2 * count > len(sample)}
    if not units:
        return grid, {}

    def plain(at: int, cell: object) -> object:
        own = _number_and_unit(cell) if at in units else None
        return own[0] if own and own[1] == units[at] else cell

    return replace(grid, rows=[[plain(at, cell) for at, cell in enumerate(row)] for row in grid.rows]), units


def _month_by_month(grid: Grid, table: MonthTable) -> Layout:
    rows = [(*each.labels, float(each.year), float(each.month), each.cell) for each in table.entries]
    headings = [*table.labels, "Year", "Month", f"Value ({table.unit})" if table.unit else "Value"]
    lines, origins = [each.line for each in table.entries], [each.position for each in table.entries]
    corner = [each for each in map(heading_text, grid.rows[table.header]) if split_unit(each)[1]]
    units = [f"Unit: {cell}" for row in table.notes for cell in row if isinstance(cell, str) and is_unit(cell)]
    notes, remarks = [*_notes(table.notes), *corner[:1], *units[:1]], [*grid.remarks, *table.remarks]
    return Layout(grid, headings, list(zip(*rows, strict=True)), lines, notes, remarks, table.warnings, origins=origins)


def _is_all_gaps(row: Row, shape: list[str]) -> bool:
    """Whether a row holds only markers of gaps, and none that could be a heading or a unit, as NE and m could."""
    marks = {str(cell).strip().lower() for cell in row if not is_blank(cell)}
    return _TIME not in shape and bool(marks) and marks <= {"n/a", "n/e", "n/d", "n.a.", "nan", "null", "#n/a", "#nv"}


def _warnings_about_the_start(grid: Grid, start: int, used: list[Row], width: int) -> list[str]:
    """Without times, a first step that is taken for something else shifts all the others."""
    own = [at for at in range(start) if grid.rows[at] in used]
    warnings = []
    if empty := sum(all(map(is_blank, row)) for row in grid.rows[own[-1] : start]):
        warnings.append(
            f"The first step is {grid.place(grid.lines[start])}, after {counted(empty, 'empty row')}. If those are "
            "steps too, fill them in."
        )
    if own[0] and [_sort_of(cell) for cell in grid.rows[own[0] - 1][:_COLUMNS_JUDGED]] == [_WORD] * width:
        warnings.append(
            f"The headings are taken from {grid.place(grid.lines[own[0]])}, and not from the row above. If that is "
            "the first step instead, correct its cells."
        )
    return warnings


def _gives_widths(row: Row) -> bool:
    """River gauges' files have a row such as '5s 20d 14n' under the header."""
    return len(row) > 2 and all(re.fullmatch("[0-9]+[sdn]", str(cell)) for cell in row)


def _sort_of(cell: object) -> str:
    if words.is_missing(cell):
        return _GAP
    if is_number(cell):
        return _NUMBER
    return _TIME if looks_like_date(cell) or looks_like_clock(cell) else _WORD


def _row_of_dates(grid: Grid, filled: Sequence[int]) -> int | None:
    return next((at for at in filled[:30] if _has_dates_across(grid.rows[at])), None)


def _has_dates_across(row: Row) -> bool:
    if len(row) <= 2 or any(map(is_number, row)):
        return False
    dates = {cell for cell in row[:_COLUMNS_JUDGED] if looks_like_date(cell)}
    return len(dates) > max(1, 0.6 * min(len(row), _COLUMNS_JUDGED)) and not looks_like_date(row[0])


def _usual_shape(rows: list[Row]) -> list[str]:
    """What each column mostly holds, in the rows that have figures."""
    sample = rows[:: max(1, len(rows) // 60)] if len(rows) > _ROWS_SEARCHED else rows
    shapes = [tuple(map(_sort_of, row[:_COLUMNS_JUDGED])) for row in sample]
    shapes = [each for each in shapes if _NUMBER in each]
    if not shapes:
        return []
    timed = [each for each in shapes if _TIME in each]
    shapes = timed if 4 * len(timed) > len(shapes) else shapes[len(shapes) // 2 :] if len(shapes) > 3 else shapes[-1:]
    width = Counter(map(len, reversed(shapes))).most_common(1)[0][0]
    sorts = (Counter(s[at] for s in shapes if len(s) >= width and s[at] != _GAP) for at in range(width))
    return [each.most_common(1)[0][0] if each else _GAP for each in sorts]


def _fits(row: Row, shape: list[str]) -> bool:
    pairs = [(wanted, _sort_of(cell)) for wanted, cell in zip_longest(shape, row[: len(shape)])]
    if _TIME in shape:
        return pairs[shape.index(_TIME)][1] == _TIME
    found = [sort for wanted, sort in pairs if wanted == _NUMBER]
    if not shape or (_WORD in found[:1] and len(found) > 1):
        return False
    return 2 * found.count(_WORD) < len(found) and (_NUMBER in found or len(found) == 1)


def _start(grid: Grid, filled: list[int], shape: list[str], first_line: int) -> int:
    if first_line and shape and (later := [at for at in filled if grid.lines[at] >= first_line]):
        return later[0]
    fitting, start = 0, None
    for at in filled[:_ROWS_SEARCHED]:
        sorts = list(map(_sort_of, grid.rows[at][:_COLUMNS_JUDGED]))
        if _fits(grid.rows[at], shape):
            fitting, start = fitting + 1, at if start is None else start
        elif _NUMBER not in sorts and _WORD in sorts and sorts.count(_GAP) < len(shape) > 1 and fitting < 3:
            is_last = not any(_fits(grid.rows[each], shape) for each in filled[filled.index(at) + 1 :][:3])
            start = start if is_last else None  # what fitted was a note, and this is the header
        if fitting > 5:
            break
    if start is None:
        raise NoNumbersError(f"{grid.source} holds no numbers. Choose a sheet with a column for each series.")
    # A first row with a bad date is data, and has to be reported as such.
    while start > filled[0] + 1 and _TIME in shape and _has_bad_date(grid.rows[start - 1], shape):
        start -= 1
    return start


def _has_bad_date(row: Row, shape: list[str]) -> bool:
    at = shape.index(_TIME)
    has_figures = any(is_number(cell) for cell, sort in zip(row, shape, strict=False) if sort == _NUMBER)
    return len(row) == len(shape) and has_figures and str(row[at])[:1].isdigit()


def _is_timed(shape: list[str], headings: list[str]) -> bool:
    return _TIME in shape or any(words.words_of(each) & (words.DATE | words.DAY | words.HOUR) for each in headings)


def _headings(above: list[Row], shape: list[str]) -> tuple[list[str], list[Row]]:
    """The headings, with any row of units joined on, and the rows that they came from."""
    texts = [[heading_text(cell) for cell in row] for row in above[-4:]]
    numeric = [at for at, sort in enumerate(shape) if sort == _NUMBER]

    def over_numbers(row: list[str]) -> list[str]:
        return [row[at] for at in numeric if at < len(row) and row[at]]

    wide = [at for at, row in enumerate(texts) if 2 * len(over_numbers(row)) >= max(1, len(numeric))]
    units = [at for at in wide if all(is_unit(each) or each in SIGNS for each in over_numbers(texts[at]))]
    named = [at for at in wide if at not in units] or units
    if not named:
        return [], []
    chosen = named[-1]
    names, used = list(texts[chosen]), [chosen]
    if len(set(over_numbers(names))) < len(over_numbers(names)) and chosen:
        upper, group = [*texts[chosen - 1], *[""] * len(names)], ""
        if sum(map(bool, upper)) > 1:
            for at in range(len(names)):
                group = upper[at] or group  # a merged cell
                names[at] = f"{group} {names[at]}".strip()
            used.append(chosen - 1)
    for other in texts[chosen + 1 :]:  # the time's heading may stand a row lower
        names = [name or (other[at] if at < len(other) and at not in numeric else "") for at, name in enumerate(names)]
    for row in (each for each in units if abs(each - chosen) == 1):
        for at, unit in enumerate(texts[row][: len(names)]):
            names[at] += f" ({unit.strip('()[]')})" if unit.strip("()[]-") and is_unit(unit) else ""
        used.append(row)
    return names, [above[-4:][at] for at in used]


def _notes(rows: list[Row]) -> list[str]:
    """A row of names above a row of their values also gives a note for each pair."""
    texts = [[heading_text(cell) for cell in row] for row in rows[:200]]
    notes = [", ".join(filter(None, row)) for row in texts]
    for names, values in pairwise(texts):
        if len(names) == len(values) > 3 and not any(map(is_number, names)):
            notes += [f"{name}: {value}" for name, value in zip(names, values, strict=True)]
    return notes
