"""Unfolds a table of years by months, either way round, into a row for each month."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from tulipa_desktop.files.series import words
from tulipa_desktop.files.series.units import split_unit
from tulipa_desktop.files.text.grid import Grid, column_letters, is_blank
from tulipa_desktop.files.text.headings import heading_text, is_number
from tulipa_desktop.study.calendar import MONTHS
from tulipa_desktop.study.problems import StudyError, listed

_ROWS_SEARCHED, _COLUMNS_SEARCHED = 60, 8
_YEAR = re.compile(r"(?:[WH]Y ?)?((?:1[89]|2[01])[0-9]{2})(?: ?[-–/] ?([0-9]{2}|[0-9]{4}))?(?:\*|[.,]0+)?")
_MONTH_NUMBER = re.compile(r"(?i)(?:m|month)?[ _]?(0?[1-9]|1[0-2])")
_INITIALS = "JFMAMJJASOND"
_FINER_TIME = words.MONTH | words.DAY | words.HOUR | words.DATE


class Year(NamedTuple):
    number: int
    is_span: bool  # as 2010/11, of which `number` is the first


class Entry(NamedTuple):
    labels: tuple[Any, ...]  # such as the station
    year: int
    month: int
    cell: Any
    line: int
    position: int


@dataclass
class MonthTable:
    labels: list[str]  # the headings of the columns that may tell series apart
    header: int  # its row in the grid
    unit: str = ""
    entries: list[Entry] = field(default_factory=list)
    notes: list[Sequence[Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_month_table(grid: Grid, filled: list[int], first_line: int) -> MonthTable | None:
    """`filled` are the rows that are not empty."""
    for count, header in enumerate(filled[:_ROWS_SEARCHED]):
        below = filled[count + 1 :]
        table = _months_across(grid, header, below, first_line) or _months_down(grid, header, below, first_line)
        if table and table.entries:
            table.notes[:0] = [grid.rows[at] for at in filled[:count]]
            return table
    return None


def _year(cell: object) -> Year | None:
    if not (found := _YEAR.fullmatch(heading_text(cell))):
        return None
    return Year(int(found[1]), bool(found[2])) if str(int(found[1]) + 1).endswith(found[2] or "") else None


def _month(cell: object) -> int:
    """The month that a cell names, from 1, or 0."""
    text = split_unit(heading_text(cell))[0]
    if numbered := _MONTH_NUMBER.fullmatch(text):
        return int(numbered[1])
    return 0 if re.search("[0-9]", text) else words.month_called(text)


def _first_month(cells: Sequence[Any]) -> int:
    """The month with which the cells begin, or 0 unless they are the twelve months in their order."""
    initials = "".join(map(heading_text, cells))
    if len(cells) == len(initials) == 12:
        return (2 * _INITIALS).find(initials) + 1
    first = _month(cells[0]) if len(cells) == 12 else 0
    return first if first and all(_month(cell) == (first + n - 1) % 12 + 1 for n, cell in enumerate(cells)) else 0


def _months_across(grid: Grid, header: int, below: list[int], first_line: int) -> MonthTable | None:
    row = grid.rows[header]
    start = next((at for at in range(1, min(len(row) - 11, _COLUMNS_SEARCHED)) if _first_month(row[at : at + 12])), 0)
    if not start:
        return None
    across, first = range(start, start + 12), _first_month(row[start : start + 12])
    others = {at: heading_text(cell) for at, cell in enumerate(row) if at not in across}
    # Further numbers make them hours or days, and so does a column that gives a finer time than the year.
    if any(is_number(each) for each in others.values()):
        return None
    if any(words.is_only(others[at], _FINER_TIME) for at in range(start) if not _has_years(grid, below, at)):
        return None
    if not (yearly := [at for at in range(start) if _has_years(grid, below, at)]):
        return None
    year_at = max(yearly, key=lambda at: (bool(words.words_of(others[at]) & words.YEAR), at))
    rows = [at for at in below if grid.lines[at] >= first_line]
    labels = [at for at in others if at != year_at and (at < start or _is_text(grid, rows, at))]
    labels = [at for at in labels if not _is_summary(others[at]) and (others[at] or at < start)]
    table = MonthTable([others[at] for at in labels], header, split_unit(heading_text(row[start]))[1])
    table.remarks.append("It has a row for each year and a column for each month, and is shown month by month.")
    if not any(words.month_called(heading_text(row[at])) for at in across):
        table.warnings.append(
            f"The columns '{heading_text(row[start])}' to '{heading_text(row[start + 11])}' are taken as months."
        )
    kept = _data_rows(grid, table, rows, year_at, "year")
    for at, own in zip(kept, _labels(grid, kept, labels, start), strict=True):
        for n, position in enumerate(across):
            _add(grid, table, own, (at, year_at), first, (first + n - 1) % 12 + 1, (at, position))
    _tell_unused(grid, table, kept, {*across, *labels, year_at})
    return table


def _months_down(grid: Grid, header: int, below: list[int], first_line: int) -> MonthTable | None:
    row = grid.rows[header]
    years = {at: year.number for at, cell in enumerate(row) if (year := _year(cell))}
    if len(years) < 2:
        return None
    for month_at in range(start := min(years)):
        cells = [cell for at in below[:16] if not is_blank(cell := grid.cell(at, month_at))][:12]
        is_headed_so = bool(words.words_of(heading_text(row[month_at])) & words.MONTH)
        if (first := _first_month(cells)) and _month(cells[0]) and (is_headed_so or not is_number(cells[0])):
            break
    else:
        return None
    labels = [at for at in range(start) if at != month_at]
    if any(words.is_only(heading_text(row[at]), _FINER_TIME | words.YEAR) for at in labels):
        return None
    table = MonthTable([heading_text(row[at]) for at in labels], header)
    table.remarks.append("It has a row for each month and a column for each year, and is shown month by month.")
    for at in (at for at in range(start, max(years)) if at not in years and not is_blank(row[at])):
        if not _is_summary(heading_text(row[at])):
            raise _refusal(grid, header, at, "year")
    kept = _data_rows(grid, table, [at for at in below if grid.lines[at] >= first_line], month_at, "month")
    rows = list(zip(kept, _labels(grid, kept, labels, start), strict=True))
    # Years that lie far apart are a study's milestones, and no record of a river.
    if are_apart := median(abs(b - a) for a, b in pairwise(years.values())) > 2:
        table.labels.append("Name")
        table.warnings.append(f"The years lie far apart, so each is a series of its own, dated {years[start]}.")
    for position in years:
        name, year_at = ((heading_text(row[position]),), start) if are_apart else ((), position)
        for at, own in rows:
            _add(grid, table, own + name, (header, year_at), first, _month(grid.cell(at, month_at)), (at, position))
    _tell_unused(grid, table, kept, {*years, *labels, month_at})
    return table


def _has_years(grid: Grid, rows: list[int], at: int) -> bool:
    return any(_year(grid.cell(row, at)) for row in rows[:4])


def _is_text(grid: Grid, rows: list[int], at: int) -> bool:
    return not any(is_number(grid.cell(row, at)) for row in rows[:_ROWS_SEARCHED])


def _is_summary(text: str) -> bool:
    return bool(words.words_of(text) & words.SUMMARY)


def _refusal(grid: Grid, row: int, at: int, what: str) -> StudyError:
    text = heading_text(grid.cell(row, at))
    return StudyError(
        f"{grid.place(grid.lines[row], at)} holds '{text}', which is no {what}. Correct it, or delete its figures."
    )


def _data_rows(grid: Grid, table: MonthTable, rows: list[int], key_at: int, what: str) -> list[int]:
    """The rows with a year or month. Another row with figures gets a warning, or is refused if it is among them."""
    read, header = _year if what == "year" else _month, grid.rows[table.header]
    kept = [at for at in rows if read(grid.cell(at, key_at))]
    for at in sorted(set(rows) - set(kept)) if kept else ():
        row, place = grid.rows[at], grid.place(grid.lines[at])
        text = next(filter(None, map(heading_text, [grid.cell(at, key_at), *row])), "")
        if list(row) == list(header):  # files that were joined repeat it
            continue
        if not any(map(is_number, row)):
            table.notes.append(row)
        elif _is_summary(text):
            table.remarks.append(f"{place} is not read, because '{text}' is no {what}.")
        elif at < kept[-1]:
            raise _refusal(grid, at, key_at, what)
        else:
            table.warnings.append(f"{place} is not read, because it begins with '{text}' and has no {what}.")
    for at in kept if not grid.is_sheet else ():
        if not all(map(is_blank, grid.rows[at][len(header) :])):
            raise grid.too_many_fields(at)
    return kept


def _labels(grid: Grid, rows: list[int], positions: list[int], start: int) -> list[tuple[Any, ...]]:
    """Each row's labels, filled down: a station left of the figures is often written only in its first row."""
    found: list[tuple[Any, ...]] = []
    for row in rows:
        cells = [grid.cell(row, at) for at in positions]
        pairs = zip(positions, cells, found[-1] if found else cells, strict=True)
        found.append(tuple(above if is_blank(cell) and at < start else cell for at, cell, above in pairs))
    return found


def _add(
    grid: Grid, table: MonthTable, labels: tuple[Any, ...], year_place: tuple[int, int], first: int, month: int,
    place: tuple[int, int],
) -> None:  # fmt: skip
    """`first` is the month in which the table's years begin."""
    year, text = _year(grid.cell(*year_place)), heading_text(grid.cell(*year_place))
    assert year
    if year.is_span and first == 1:
        raise StudyError(
            f"{grid.place(grid.lines[year_place[0]], year_place[1])} holds '{text}', but the months run from January "
            "to December. Give one year, or put the months in the order of the water year."
        )
    # A water year is named for the year with most of its months.
    begins = year.number - 1 if first > 6 and not year.is_span else year.number
    if first > 1 and not table.entries:
        span = f"{MONTHS[first - 1]} {begins} to {MONTHS[first - 2]} {begins + 1}"
        said = f"The year '{text}' is taken to run from {span}."
        other = begins + 1 if first > 6 else begins - 1
        if year.is_span:
            table.remarks.append(said)
        else:
            table.warnings.append(f"{said} If it begins in {other}, write the years as {other}/{(other + 1) % 100:02}.")
    cell, line = grid.cell(*place), grid.lines[place[0]]
    table.entries.append(Entry(labels, begins + (month < first), month, cell, line, place[1]))


def _tell_unused(grid: Grid, table: MonthTable, rows: list[int], used: set[int]) -> None:
    width = max((len(grid.rows[at]) for at in rows), default=0)
    unused = [at for at in range(width) if at not in used and not all(is_blank(grid.cell(r, at)) for r in rows)]
    headings = {at: heading_text(grid.cell(table.header, at)) for at in unused}
    for is_plain, said in ((True, table.remarks), (False, table.warnings)):
        own = [(at, text) for at, text in headings.items() if _is_summary(text) == is_plain]
        if names := [f"'{text}'" if text else f"column {column_letters(at)}" for at, text in own]:
            said.append(f"Not used, because they are not the figures of one month: {listed(names)}.")
