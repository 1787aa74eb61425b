"""Any sheet or CSV file with a column for each series, made into even series, with a word on all that was done."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.csv_folder import folder_sources
from tulipa_desktop.files.formats import explained, format_of
from tulipa_desktop.files.series.timestamps import (
    MINUTES_PER_DAY,
    Timeline,
    looks_like_time,
    looks_like_time_of_day,
    read_timeline,
    step_in_words,
)
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.grid import Grid, column_letters, is_blank
from tulipa_desktop.files.text.headings import heading_text, is_number
from tulipa_desktop.files.workbook.reading import workbook_sources
from tulipa_desktop.study.cells import exact_text, unreadable
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.editing.series_edits import peak_of
from tulipa_desktop.study.parsing import marks_in, parse_column, settled_mark, simplified, why_unreadable
from tulipa_desktop.study.problems import MOST_ALIKE, StudyError, counted, error, listed
from tulipa_desktop.study.schema import CellType, Column

_VALUE = Column("value", "Value", CellType.NUMBER, "")
_UNIT = r"[kMG]Wh?|p\.? ?u\.?|%|m[3³]/s"
_BARE_UNIT = re.compile(rf"[(\[]?({_UNIT}|-)[)\]]?", re.IGNORECASE)
_NAME_AND_UNIT = re.compile(rf"(.+?)\s*[(\[]({_UNIT})[)\]]", re.IGNORECASE)
_DATES = ("date", "datetime", "timestamp")
_COUNTERS = {"", "t", "h", "hr", "hour", "hours", "time", "step", "timestep", "index", "period", "snapshot"}


@dataclass(frozen=True)
class SeriesOptions:
    minutes_per_step: float = 60.0  # of the study; 0 if its steps differ
    fill_gaps: bool = True
    drop_leap_day: bool = False


@dataclass
class TimeSeries:
    series: dict[str, np.ndarray] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    has_leap_day: bool = False

    def suggested_divisor(self, name: str, wanted: str = "p.u.") -> float:
        """What brings the series to the wanted unit. For p.u., that is a share from 0 to 1."""
        unit, peak = self.units[name].casefold(), peak_of(self.series[name])
        if wanted != "p.u.":
            return {"kw": 1000.0, "gw": 0.001}.get(unit, 1.0) if wanted == "MW" else 1.0
        if unit == "%":
            return 100.0
        return peak if peak and ("w" in unit or (not unit and peak > 2)) else 1.0


def series_sources(path: Path) -> list[Source]:
    found = format_of(path)
    if found not in ("workbook", "csv"):
        raise StudyError(f"{path.name} is not a workbook or a CSV file. Choose one with a column for each series.")
    with explained(path):
        return workbook_sources(path) if found == "workbook" else folder_sources([path])


def read_grid(path: Path, source: Source) -> Grid:
    with explained(path):
        return source.read(lambda heading: simplified(heading) in {*_DATES, *_COUNTERS} - {""})


def read_series(grid: Grid, options: SeriesOptions) -> TimeSeries:
    found = TimeSeries(remarks=list(grid.remarks))
    names, lines, columns = _split(grid)
    found.remarks += [f"'{name}' has no values, and is not used." for at, name in names.items() if at not in columns]
    _turn_serials_into_dates(grid, names, columns)
    timeline = _take_timeline(grid, names, lines, columns, found.remarks)
    if timeline is None:
        found.remarks.append(f"There are no dates, so each of the {len(lines):,} rows is one timestep, in order.")
        _take_counter(grid, names, lines, columns, found.remarks)
    _read_values(grid, names, lines, columns, found)
    if timeline:
        _put_on(timeline, found, options)
    else:
        _treat_gaps(found, options, [f"row {line}" for line in lines])
    return found


def _split(grid: Grid) -> tuple[dict[int, str], list[int], dict[int, Sequence[Any]]]:
    """Headings with their units, and the data below them, by column position."""
    filled = [at for at, row in enumerate(grid.rows) if not all(map(is_blank, row))]
    first = next((at for at in filled if _is_data(grid.rows[at])), None)
    if first is None:
        raise StudyError(f"{grid.source} holds no numbers. Choose a sheet with a column for each series.")
    has_dates = any(map(looks_like_time, grid.rows[first]))
    # Without dates, an empty row is a step without values: leaving it out would shift all that follow.
    kept = [at for at in filled if at >= first] if has_dates else list(range(first, filled[-1] + 1))
    columns = dict(enumerate(zip_longest(*(grid.rows[at] for at in kept))))
    columns = {at: cells for at, cells in columns.items() if not all(map(is_blank, cells))}
    above = [[heading_text(cell) for cell in grid.rows[at]] for at in filled if at < first]
    units = [row for row in above if all(_BARE_UNIT.fullmatch(cell) for cell in row if cell)]
    header = max((row for row in reversed(above) if row not in units), key=lambda r: sum(map(bool, r)), default=[])
    if header and not grid.is_sheet and max(columns) >= len(header) > 1:
        long = next(at for at in kept if not all(map(is_blank, grid.rows[at][len(header) :])))
        raise StudyError(
            f"{grid.place(grid.lines[long])} has more fields than the header. "
            "Look for a decimal comma, or add a heading."
        )
    names = dict.fromkeys(columns, "") | {at: name for at, name in enumerate(header) if name}
    for at, unit in enumerate(units[-1] if units else ()):
        if names.get(at) and unit.strip("()[]-"):
            names[at] += f" ({unit.strip('()[]')})"
    return names, [grid.lines[at] for at in kept], dict(columns)


def _is_data(row: Sequence[Any]) -> bool:
    """A header may hold numbers too, such as years, but then it starts with a word for the time."""
    cells = [cell for cell in row if not is_blank(cell)]
    if looks_like_time(cells[0]):
        return True
    is_header = isinstance(cells[0], str) and simplified(cells[0]) in {*_DATES, *_COUNTERS}
    values = sum(is_number(cell) or looks_like_time(cell) for cell in cells)
    return not is_header and 2 * values > len(cells) - is_number(cells[-1])


def _turn_serials_into_dates(grid: Grid, names: dict[int, str], columns: dict[int, Sequence[Any]]) -> None:
    """A spreadsheet counts days from 1900, and shows that count where a date has lost its format."""
    at = min(columns)
    if simplified(names[at]) in (*_DATES, "time"):
        days = parse_column(_VALUE, columns[at], settled_mark(marks_in(columns[at]), grid.mark))
        if days.dtype != object and ((days > 10_000) & (days < 100_000)).all():
            minutes = np.round(days * MINUTES_PER_DAY).astype("timedelta64[m]")
            columns[at] = (np.datetime64("1899-12-30") + minutes).astype(str).tolist()


def _take_timeline(
    grid: Grid, names: dict[int, str], lines: list[int], columns: dict[int, Sequence[Any]], remarks: list[str]
) -> Timeline | None:
    dated = [at for at, cells in columns.items() if looks_like_time(cells[0])]
    if not dated:
        return None
    texts = [exact_text(cell) for cell in columns.pop(dated[0])]
    beside = columns.get(dated[0] + 1)
    if beside and len(set(texts)) * 2 <= len(texts):
        days = [text.split()[0] if text.strip() else "" for text in texts]
        if looks_like_time_of_day(beside[0]):
            texts = [f"{day} {exact_text(time)}" for day, time in zip(days, columns.pop(dated[0] + 1), strict=True)]
        elif simplified(names[dated[0] + 1]) in ("h", "hr", "hour"):
            hours = [exact_text(hour).strip() for hour in columns.pop(dated[0] + 1)]
            start = int("0" not in hours)  # hours run from 0 to 23, or from 1 to 24
            texts = [
                f"{d} {int(h) - start}:00" if h.isdecimal() else f"{d} {h}" for d, h in zip(days, hours, strict=True)
            ]
    for at in dated[1:]:
        del columns[at]
        remarks.append(f"Column {column_letters(at)} holds dates too, and is not used.")
    timeline = read_timeline(texts, lambda row: grid.place(lines[row], dated[0]), remarks)
    remarks.insert(0, f"From {timeline.when(0)} to {timeline.when(-1)}, in steps of {step_in_words(timeline.step)}.")
    return timeline


def _take_counter(
    grid: Grid, names: dict[int, str], lines: list[int], columns: dict[int, Sequence[Any]], remarks: list[str]
) -> None:
    at = min(columns)
    if len(columns) == 1 or simplified(names[at]) not in _COUNTERS or any(c is None for c in columns[at][:1]):
        return
    numbers = parse_column(_VALUE, columns[at], "plain")
    breaks = np.flatnonzero(np.diff(numbers) != 1) + 1 if numbers.dtype != object else np.array([0])
    if len(breaks) and not names[at]:
        return  # a series without a name
    words = np.flatnonzero(unreadable(_VALUE, numbers)).tolist()
    for row in words[:1] if 2 * len(words) <= len(numbers) else ():  # such as a total below the steps
        raise StudyError(f"{grid.place(lines[row], at)} holds '{numbers[row]}', which is not a step. Delete that row.")
    for row in breaks[:1].tolist() if numbers.dtype != object else ():
        raise StudyError(
            f"{grid.place(lines[row], at)}: '{names[at]}' goes from {exact_text(numbers[row - 1])} to "
            f"{exact_text(numbers[row]) or 'nothing'}. Give each step one row, in order, or delete that column."
        )
    del columns[at]
    remarks.append(f"Column {column_letters(at)} counts the steps, so it is not a series.")


def _read_values(
    grid: Grid, names: dict[int, str], lines: list[int], columns: dict[int, Sequence[Any]], found: TimeSeries
) -> None:
    mark = settled_mark(set().union(*map(marks_in, columns.values())), grid.mark)
    problems = []
    for done, (at, cells) in enumerate(columns.items()):
        progress.tell(f"Reading {grid.source}", done / len(columns))
        values = parse_column(_VALUE, cells, mark)
        faulty = np.flatnonzero(unreadable(_VALUE, values)).tolist()
        if faulty and not any(
            is_number(cell) or (line, at) in grid.faults for line, cell in zip(lines, cells, strict=True)
        ):
            found.remarks.append(f"Column {column_letters(at)} ('{names[at]}') holds no numbers, and is not used.")
            continue
        faulty = faulty or np.flatnonzero(np.isinf(values)).tolist()
        for row in faulty[:MOST_ALIKE]:
            why = grid.faults.get((lines[row], at)) or f"holds {why_unreadable(_VALUE, exact_text(values[row]))}"
            problems.append(error(f"{grid.place(lines[row], at)} {why}"))
        parts = _NAME_AND_UNIT.fullmatch(names[at])
        name = unused_name((parts[1] if parts else names[at]) or f"Column {column_letters(at)}", found.series)
        has_signs = any(isinstance(cell, str) and "%" in cell for cell in cells[:50])  # and so is a share already
        found.series[name], found.units[name] = values, "p.u." if has_signs else parts[2] if parts else ""
    if problems or not found.series:
        raise StudyError(problems or f"{grid.source} has no column of numbers. Choose another sheet.")


def _put_on(timeline: Timeline, found: TimeSeries, options: SeriesOptions) -> None:
    size, leap = len(timeline.minutes), timeline.leap_days()
    rows_in = np.bincount(timeline.slots, minlength=size)
    if len(double := np.flatnonzero(rows_in > 1)):
        found.remarks.append(
            f"More than one row for {counted(len(double), 'time')}, first {timeline.when(double[0])}: "
            "the mean is taken."
        )
    found.has_leap_day = bool(rows_in[leap].any())
    kept = ~leap if options.drop_leap_day or not found.has_leap_day else np.ones(size, dtype=bool)
    if leap.any():
        done = (
            "is kept" if kept.all() else "is left out" if found.has_leap_day else "is not in the data, and is not added"
        )
        found.remarks.append(f"29 February {done}.")
    for name, values in found.series.items():
        given = ~np.isnan(values)
        totals, counts = (np.bincount(timeline.slots[given], each, size) for each in (values[given], None))
        found.series[name] = np.divide(totals, counts, out=np.full(size, np.nan), where=counts > 0)[kept]
    _treat_gaps(found, options, _Times(timeline, np.flatnonzero(kept)))
    _resample(found, timeline.step, options.minutes_per_step or timeline.step)


@dataclass(frozen=True)
class _Times:
    timeline: Timeline
    slots: np.ndarray

    def __getitem__(self, step: int) -> str:
        return self.timeline.when(self.slots[step])


def _treat_gaps(found: TimeSeries, options: SeriesOptions, places: list[str] | _Times) -> None:
    alike: dict[bytes, list[str]] = {}
    for name, values in found.series.items():
        if len(gaps := np.flatnonzero(np.isnan(values))):
            alike.setdefault(gaps.tobytes(), []).append(name)
            if options.fill_gaps and len(gaps) < len(values):
                known = np.flatnonzero(~np.isnan(values))
                values[gaps] = np.interp(gaps, known, values[known])
    for packed, names in alike.items():
        gaps = np.frombuffer(packed, dtype=np.intp)
        longest = max(map(len, np.split(gaps, np.flatnonzero(np.diff(gaps) > 1) + 1)))
        done = "filled in from their neighbours" if options.fill_gaps else "left empty, for you to fill in"
        found.remarks.append(
            f"{listed(names)}: no value for {counted(len(gaps), 'step')}, first at {places[int(gaps[0])]} and at most "
            f"{longest:,} in a row. They are {done}."
        )


def _resample(found: TimeSeries, given: float, wanted: float) -> None:
    ratio = max(given, wanted) / min(given, wanted)
    if abs(ratio - 1) < 1e-6:
        return
    steps = f"The study's timesteps last {step_in_words(wanted)}"
    length, factor = len(next(iter(found.series.values()))), round(ratio)
    if abs(ratio - factor) > 1e-6 or (given < wanted and length % factor) or (given > wanted and length * factor > 1e6):
        raise StudyError(
            f"{steps}, and {length:,} steps of {step_in_words(given)} do not make a whole number of them that a study "
            "can hold. Trim the data, or change the length of the timesteps."
        )
    for name, values in found.series.items():
        found.series[name] = values.repeat(factor) if given > wanted else values.reshape(-1, factor).mean(axis=1)
    done = f"each value is held for {factor} of them" if given > wanted else f"each is the mean of {factor} values"
    found.remarks.append(f"{steps}, so {done}.")
