"""A download as even series, with a word on all that was done to it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from tulipa_desktop.files.series.layout import Layout
from tulipa_desktop.files.series.roles import TIME_ROLES, Role, numbers_in, unnamed_parts
from tulipa_desktop.files.series.stamps import DAY, read_clocks
from tulipa_desktop.files.series.time_series import TimeSeries, is_leap_day
from tulipa_desktop.files.series.timing import MONTHLY, TimeChoices, Timer, step_in_words, usual_step
from tulipa_desktop.files.series.units import is_per_step
from tulipa_desktop.files.series.values import Values, read_values
from tulipa_desktop.files.series.words import is_missing, month_called
from tulipa_desktop.files.series.zones import Elapsed
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.parsing import Mark
from tulipa_desktop.study.problems import StudyError, counted, listed

_MOST_STEPS, _MOST_VALUES = 2_000_000, 100_000_000
_LONG_GAP = 6 * 3600
_SEVERAL_MONTHS = 4
_FIGURE = r"(-?[0-9]+(?:\.[0-9]+)?)( ?°? ?(?:S|W|South|West)\b)?"
_FACTS = {
    "latitude": r"\blat(?:itude)?\b", "longitude": r"\blon(?:gitude)?\b",
    "capacity": r"\bcapacity(?=:)|DC System Size(?= \(kW)|Nominal power of the PV system",
}  # fmt: skip


@dataclass(frozen=True)
class Choices:
    time: TimeChoices = field(default_factory=TimeChoices)
    fills_gaps: bool = True
    units: Mapping[str, str] = field(default_factory=dict)  # by series, in place of the file's
    decimal_mark: Mark | None = None


def read_series(layout: Layout, roles: Sequence[Role], name_of_file: str, choices: Choices) -> TimeSeries:
    warnings, timer = [*layout.warnings, *unnamed_parts(layout, roles)], Timer(layout, roles, choices.time)
    values = read_values(layout, roles, name_of_file, choices.decimal_mark, warnings)
    found = TimeSeries(remarks=[*layout.remarks, *values.remarks], warnings=warnings, facts=_facts(layout))
    is_filled = ~np.all([np.isnan(each) for each in values.columns.values()], axis=0)
    if not is_filled.any():
        raise StudyError(f"{layout.grid.source} has no values. Choose another sheet, or mark a column as a series.")
    if timer.has_dates:
        slots = _slots_in_time(layout, timer.starts(values.groups, is_filled, found), is_filled, found)
    else:
        slots = _slots_in_order(layout, roles, values, found)
    _gather(values, slots, choices, found)
    _treat_gaps(found, choices.fills_gaps)
    unused = [at for at, role in enumerate(roles) if role is Role.UNUSED]
    blank = [at for at in unused if all(map(is_missing, set(layout.columns[at])))]
    if names := [layout.called(at) for at in blank if layout.headings[at]]:
        found.remarks.append(f"Not used, because there are no values in them: {listed(names)}.")
    if names := [layout.called(at) for at in unused if at not in blank]:
        found.remarks.append(f"Not used, because there is no series in them: {listed(names)}.")
    return found


def _facts(layout: Layout) -> dict[str, float]:
    text = "\n".join(layout.notes)
    found = {name: re.search(rf"(?i)(?:{key})(?: ?\([^)]*\))*[:,=\s]+{_FIGURE}", text) for name, key in _FACTS.items()}
    return {
        name: -abs(float(each[1])) if each[2] and name != "capacity" else float(each[1])
        for name, each in found.items()
        if each
    }


def _slots_in_order(layout: Layout, roles: Sequence[Role], values: Values, found: TimeSeries) -> np.ndarray:
    order = np.argsort(values.groups, kind="stable")
    slots = np.empty(len(order), dtype=np.int64)
    slots[order] = np.arange(len(order)) - np.searchsorted(values.groups[order], values.groups[order])
    for at in (at for at, role in enumerate(roles) if role is Role.STEP):
        numbers = numbers_in(layout, at)
        for row in (row for row, each in enumerate(numbers.tolist()) if isinstance(each, str)):
            raise StudyError(f"{layout.place(row, at)} holds '{numbers[row]}', which is not a step. Delete that row.")
        for row in np.flatnonzero(numbers - slots != numbers[0])[:1].tolist():
            raise StudyError(
                f"{layout.place(row, at)}: {layout.called(at)} goes from {exact_text(numbers[row - 1])} to "
                f"{exact_text(numbers[row]) or 'nothing'}. Give each step one row, in order, or do not use that column."
            )
    timed = [at for at, role in enumerate(roles) if role in TIME_ROLES]
    for at in (each for each in timed if roles[each] is Role.CLOCK):
        texts = list(map(exact_text, layout.columns[at]))
        found.step = usual_step(read_clocks(texts, lambda row, at=at: layout.place(row, at), True).seconds)  # type: ignore[misc]
    are_hours_of_a_day = (roles[at] is Role.HOUR and not numbers_in(layout, at).max() > 24 for at in timed)
    if not found.step and not all(are_hours_of_a_day):
        if len({month_called(each) for each in layout.headings} - {0}) >= _SEVERAL_MONTHS:
            raise StudyError(
                f"{layout.grid.source} looks like a table of years by months. Give it a column of years first, and "
                "then all twelve months, side by side and in their order."
            )
        raise StudyError(
            f"{listed([layout.called(at) for at in timed])} look like time, but give no dates. Say what they are, or "
            "mark them as not used, so that each row is one timestep."
        )
    each_row = f"a step of {step_in_words(found.step)}" if found.step else "one timestep"
    found.remarks.insert(0, f"There are no dates, so each of the {slots.max() + 1:,} rows is {each_row}, in order.")
    return slots


def _slots_in_time(layout: Layout, timing: Elapsed, is_filled: np.ndarray, found: TimeSeries) -> np.ndarray:
    """Each row's step, or -1. Rows without values at either end, such as days yet to come, are left out."""
    used, starts, step = is_filled & timing.exists, timing.seconds, found.step

    def place(row: np.integer) -> str:
        return layout.place(int(row) * len(layout.lines) // len(starts), 0)

    if (lost := is_filled & ~timing.exists).any():
        where = place(lost.argmax())
        found.warnings.append(f"{where} is in the hour that the clock skips, so its values are not used.")
    if not used.any():
        raise StudyError(found.warnings[-1])
    if step == MONTHLY:
        months = found.times(starts).tz_localize(None).to_numpy().astype("datetime64[M]")
        clock = np.arange(months[used].min(), months[used].max() + 2).astype("datetime64[s]").astype(np.int64)
        found.edges = clock + starts[0] - found.times(starts[:1]).tz_localize(None).asi8[0]
        slots = (months - months[used].min()).astype(np.int64)
    else:
        slots, off = np.divmod(starts - starts[used].min(), step)
        for row in np.flatnonzero(used & (off != np.median(off[used])))[:1]:
            raise StudyError(
                f"{place(row)} is off the usual step of {step_in_words(step)}. Correct it, or delete the row."
            )
        if slots[used].max() >= min(_MOST_STEPS, 20 * len(starts)):
            farthest = np.abs(starts - np.median(starts)).argmax()
            raise StudyError(f"{place(farthest)} is far from the other dates. Correct it.")
        found.edges = starts[used].min() + step * np.arange(slots[used].max() + 2)
    found.remarks.insert(0, f"From {found.when(0)} to {found.when(-1)}, in steps of {step_in_words(step)}.")
    if (np.diff(starts[used]) < 0).any():
        found.remarks.append("The rows are put in order of time.")
    if len(idle := np.unique(slots[~is_filled & timing.exists & ((slots < 0) | (slots >= len(found.edges) - 1))])):
        found.remarks.append(f"At the start or the end, {counted(len(idle), 'step')} without any value left out.")
    leap = is_leap_day(found.times(found.edges[:-1]))
    found.lacks_leap_day = bool(leap.any() and not leap[slots[used]].any() and 0 < step <= DAY)
    return np.asarray(np.where(used, slots, -1))


def _gather(values: Values, slots: np.ndarray, choices: Choices, found: TimeSeries) -> None:
    size, doubled, empty = int(slots.max()) + 1, list[tuple[int, int]](), []
    if size * len(values.labels) * len(values.columns) > _MOST_VALUES:
        raise StudyError(f"That would be {len(values.labels):,} series of {size:,} steps. Filter the file first.")
    for name, unit, rows, numbers in values.series():
        rows = rows[(slots[rows] >= 0) & ~np.isnan(numbers[rows])]
        if not len(rows):
            empty.append(name)
            continue
        own, given = slots[rows], numbers[rows]
        counts, series = np.bincount(own, minlength=size), np.full(size, np.nan)
        series[own] = given
        if len(unlike := np.unique(own[series[own] != given])):
            if len(unlike) > max(4, 0.1 * np.count_nonzero(counts)) or 3 * np.count_nonzero(counts) < len(own):
                raise StudyError(
                    f"'{name}' has several values for {counted(len(unlike), 'time')}, first {found.when(unlike[0])}. "
                    "Mark the column that names the series, or the one that gives the time of day."
                )
            series[unlike] = (np.bincount(own, given, size)[unlike]) / counts[unlike]
            doubled.append((len(unlike), unlike[0]))
        found.values[name], found.units[name] = series, choices.units.get(name, unit)
    if doubled:
        count, first = max(doubled)
        found.warnings.append(
            f"More than one row for {counted(count, 'time')}, first {found.when(first)}: the mean is taken."
        )
    if empty:
        found.remarks.append(f"Not used, because there are no values in them: {listed(empty)}.")


def _spread_longer_steps(values: np.ndarray, is_amount: bool) -> bool:
    """Where values come at a steady longer step, such as hours among quarter-hours, each lasts that long."""
    known = np.flatnonzero(~np.isnan(values))
    lengths = np.diff(known)
    firsts = np.flatnonzero(np.diff(lengths, prepend=0))
    runs = np.diff(firsts, append=len(lengths))
    is_steady = (runs >= 5).repeat(runs) & (lengths > 1) & (lengths <= 288)
    if not is_steady.any():
        return False
    lasts = np.append(np.where(is_steady, lengths, 1), lengths[-1] if is_steady[-1] else 1)
    steps = known.repeat(lasts) + np.arange(lasts.sum()) - (np.cumsum(lasts) - lasts).repeat(lasts)
    spread = (values[known] / (lasts if is_amount else 1)).repeat(lasts)
    values[steps[steps < len(values)]] = spread[steps < len(values)]
    return True


def _treat_gaps(found: TimeSeries, fills: bool) -> None:
    alike, coarser = defaultdict(list), []
    is_absent = found.edges is not None and found.lacks_leap_day and is_leap_day(found.times(found.edges[:-1]))
    for name, values in found.values.items():
        if found.edges is not None and _spread_longer_steps(values, is_per_step(found.units[name])):
            coarser.append(name)
        if len(gaps := np.flatnonzero(np.isnan(values) & np.logical_not(is_absent))):
            alike[gaps.tobytes()].append(name)
            known = np.flatnonzero(~np.isnan(values))
            values[gaps] = np.interp(gaps, known, values[known]) if fills else np.nan
    if coarser:
        found.remarks.append(
            f"{listed(coarser)}: where the file has longer steps, each value lasts for all of its step."
        )
    if found.lacks_leap_day:
        found.remarks.append("29 February is not in the data, and is not added.")
    for packed, names in alike.items():
        gaps = np.frombuffer(packed, dtype=np.intp)
        longest = max(map(len, np.split(gaps, np.flatnonzero(np.diff(gaps) > 1) + 1)))
        done = "filled along a straight line" if fills else "left empty, for you to fill in"
        is_monthly = found.edges is not None and found.step == MONTHLY
        is_long = is_monthly or (longest * (found.step or 3600) > _LONG_GAP and longest > 1)
        (found.warnings if is_long else found.remarks).append(
            f"{listed(names)}: no value for {counted(len(gaps), 'step')}, first at {found.when(int(gaps[0]))} and at "
            f"most {longest:,} in a row. They are {done}."
        )
