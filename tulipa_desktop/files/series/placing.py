"""Lines downloaded series up with a study's steps, by date where both have dates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.series.time_series import TimeSeries, is_leap_day, means
from tulipa_desktop.files.series.timing import step_in_words
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.calendar import Calendar, calendar_of, when_text, zone_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import series_facts
from tulipa_desktop.study.editing.series_edits import completed, put_series, rows_by_alternative
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, counted
from tulipa_desktop.study.schema import SETTINGS, Table

EVERY, A_YEAR_EACH = 0, -1  # in place of one alternative's number

_MOST_STEPS = 1_000_000
_SHORTEST_MONTH = 28 * 86_400
_MONTH_SECONDS = range(30 * 86_400, 31 * 86_400 + 1)  # of a step that stands for a month
_MOST_DRIFT = 5 * 86_400  # of such steps from the calendar
_HELD_SECONDS = 14 * 3600  # as far as time zones lie from UTC


@dataclass
class Placed:
    table: Table
    series: dict[int, dict[str, np.ndarray]] = field(default_factory=dict)  # by alternative, or for every one
    calendar: Calendar | None = None
    hours: np.ndarray | None = None  # from its start to the edges of the steps
    first_year: int = 0  # of the file's that are used
    years_in_file: int = 0  # in each of which the study's steps could begin
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def first(self) -> dict[str, np.ndarray]:
        return next(iter(self.series.values()))


def put_placed(draft: Draft, placed: Placed, facts: Mapping[str, Mapping[str, Any]]) -> None:
    profiles = kind_of(draft.inputs.study).profiles
    for alternative, series in placed.series.items():
        if profiles:
            profiles.put(draft, series)
        else:
            put_series(draft, placed.table.name, series, alternative)
    if placed.calendar and placed.calendar != calendar_of(draft.inputs):
        _put_calendar(draft, placed.calendar)
    series_facts.remember(draft, placed.table.name, facts)


def _put_calendar(draft: Draft, calendar: Calendar) -> None:
    for name, text in calendar.settings.items():
        draft.put(SETTINGS, name, [0], [text])


def place(
    inputs: Inputs, table: Table, found: TimeSeries, series: Mapping[str, np.ndarray], alternative: int = EVERY,
    drops_leap_day: bool = False,
) -> Placed:  # fmt: skip
    """Lines `series`, which are rates on the steps of `found`, up with the steps of the study's `table`."""
    assert table.step_hours
    kind, placed, step = kind_of(inputs.study), Placed(table), round(3600 * table.step_hours(inputs))
    count = kind.profiles.steps(inputs, series) if kind.profiles else None
    numbers, hours = [alternative], np.arange((count or 0) + 1) * (step / 3600)
    if not kind.profiles:
        whole = completed(inputs, table.name)
        count = len(hours := _edges_of_steps(whole, table)) - 1
        numbers = list(rows_by_alternative(whole, table.name)) if alternative == A_YEAR_EACH else numbers
    if found.edges is None or count is None:
        placed.series = {max(alternative, EVERY): _in_order(found, series, step, count, placed)}
        return placed
    found = _on_whole_steps(found, placed)
    calendar, is_free = calendar_of(inputs), count == 0
    if is_free and (calendar is None or inputs.series_names(table.name) or not _covers(found, calendar)):
        calendar = None  # all that the old dates stood for is replaced
    if calendar is None:
        calendar = _first_calendar(found, step if is_free else 0, drops_leap_day or found.lacks_leap_day, inputs)
        if step in _MONTH_SECONDS and not is_free:
            calendar = _from_a_whole_month(calendar)
        if not kind.profiles:  # with dates, months have their own lengths
            _put_calendar(dated := Draft(whole), calendar)
            hours = _edges_of_steps(dated.inputs, table)
        in_zone = f" in {calendar.zone}" if calendar.zone else ""
        placed.remarks.append(f"The study now starts on {calendar.text(0)}{in_zone}.")
        if kind.profiles and not is_free:
            placed.warnings.append("The study had no dates, so its other profiles are taken to start at that time too.")
    elif found.zone and not calendar.zone and 0 < found.step < 86_400:
        placed.warnings.append(
            f"The study has no time zone, so its dates are taken as {found.zone}. Enter it in Settings."
        )
    zero = _seconds_at(calendar, found)
    if is_free:
        hours = _hours_to_the_end(found, calendar, zero, step, drops_leap_day or found.lacks_leap_day)
    placed.calendar, placed.hours, edges = calendar, hours, zero + np.round(hours * 3600).astype(np.int64)
    are_months = step in _MONTH_SECONDS and _follow_the_months(calendar, hours)
    for at, number in enumerate(numbers):
        nth_year = at if alternative == A_YEAR_EACH else None
        placed.series[number] = _by_date(found, series, edges, placed, nth_year, are_months)
    if placed.years_in_file > len(numbers):
        placed.warnings.insert(0, _years_left_out(placed, len(numbers)))
    if are_months and found.step:
        placed.remarks.append("Each of the study's steps takes the mean of its calendar month.")
    elif not are_months and step and found.step != step and (found.step or step < _SHORTEST_MONTH):
        how = "each takes the mean of those within it" if 0 < found.step < step else "each value is held for several"
        placed.remarks.append(f"The study's steps last {step_in_words(step)}, so {how}.")
    return placed


def _years_left_out(placed: Placed, used: int) -> str:
    first, last = placed.first_year, placed.first_year + used - 1
    which = f"{first} is" if used == 1 else f"{first} to {last} are"
    if placed.hours is not None and placed.hours[-1] > 366 * 24:
        return "The file is longer than the study, so only a part of it is used."
    return f"The file has {placed.years_in_file} years to give, and only {which} used."


def _edges_of_steps(whole: Inputs, table: Table) -> np.ndarray:
    """The edges of the study's steps, in hours from its start. `whole` has all the rows of that table."""
    kind, rows = kind_of(whole.study), rows_by_alternative(whole, table.name)
    keys = {name: whole.values(table.name, name)[next(iter(rows.values()), [])] for name in table.key}
    starts = kind.step_starts(whole, keys)
    ends = kind.step_starts(whole, keys | {table.key[-1]: keys[table.key[-1]] + 1})
    if starts is None or ends is None or not len(starts) or not (ends > starts).all():
        raise StudyError("The study's periods and subperiods have errors. Correct those first.")
    return np.append(starts, ends[-1])


def _from_a_whole_month(calendar: Calendar) -> Calendar:
    """Starts at the first whole month: a gauge may begin on any day, and is often read at nine in the morning."""
    start = calendar.clock([0.0])[0]
    month = (start - np.timedelta64(1, "D")).astype("datetime64[M]") + 1
    return Calendar.read(f"{month}-01", calendar.zone)


def _follow_the_months(calendar: Calendar, hours: np.ndarray) -> bool:
    months = calendar.clock((hours[:-1] + hours[1:]) / 2).astype("datetime64[M]")
    return bool((np.abs(calendar.clock(hours[:-1]) - months) <= np.timedelta64(_MOST_DRIFT, "s")).all())


def _months_around(found: TimeSeries, seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and end of the month that each time lies in, on the file's clock."""
    months = found.times(seconds).tz_localize(None).to_numpy().astype("datetime64[M]")
    epoch = Calendar(found.times(np.array([0]))[0])
    starts, ends = (np.round(3600 * epoch.hours_to(each.astype("datetime64[s]"))) for each in (months, months + 1))
    return starts.astype(np.int64), ends.astype(np.int64)


def _in_order(
    found: TimeSeries, series: Mapping[str, np.ndarray], step: int, count: int | None, placed: Placed
) -> dict[str, np.ndarray]:
    length, result = len(next(iter(series.values()))), dict(series)
    if found.edges is None and found.step and step and found.step != step:
        edges, new = found.step * np.arange(length + 1), np.arange(0, found.step * length + step // 2 + 1, step)
        result = {name: means(edges, each, new[:-1], new[1:])[0] for name, each in series.items()}
        length = len(new) - 1
    if count and length != count:
        placed.warnings.append(f"The file has {length:,} steps, and the study {count:,}.")
    if found.edges is not None:
        placed.warnings.append("Representative periods have no dates to line up with, so the rows are taken in order.")
    return result


def _on_whole_steps(found: TimeSeries, placed: Placed) -> TimeSeries:
    """Moves times back to the start of their step: weather is often stamped at 00:10 or 00:30."""
    assert found.edges is not None
    if not 0 < found.step <= 3600 or not (phase := found.phase(found.edges[0], found.step)):
        return found
    placed.remarks.append(f"The times lie {step_in_words(phase)} into their steps, and count for those steps.")
    return replace(found, edges=found.edges - phase)


def _seconds_at(calendar: Calendar, found: TimeSeries) -> int:
    """The study's start on the file's axis."""
    start = calendar.start if found.zone else calendar.start.tz_localize(None)
    if start.tz is None:
        start = start.tz_localize(zone_of(found.zone or "UTC"), ambiguous=True, nonexistent="shift_forward")
    return int(start.timestamp())


def _covers(found: TimeSeries, calendar: Calendar) -> bool:
    assert found.edges is not None
    return bool(found.edges[0] - _HELD_SECONDS <= _seconds_at(calendar, found) < found.edges[-1])


def _first_calendar(found: TimeSeries, step: int, avoids_leap_day: bool, inputs: Inputs) -> Calendar:
    assert found.edges is not None
    phase = found.phase(found.edges[0], step) if step > found.step > 0 and step <= 3600 else 0
    first, last = found.times(found.edges[[0, -1]] + (step - phase if phase else 0))
    days = pd.date_range(first.tz_localize(None).normalize(), last.tz_localize(None), inclusive="left")
    if avoids_leap_day and is_leap_day(days).any() and len(days) < 3 * 365:
        shifted = (first.tz_localize(None) - pd.DateOffset(years=back) for back in (1, 2, 3))
        start = next(each for each in shifted if not is_leap_day(pd.date_range(each, periods=len(days) - 1)).any())
        first = start.tz_localize(first.tz, ambiguous=True, nonexistent="shift_forward")
    # A zone that the analyst has entered goes before the file's.
    zone = inputs.setting("time_zone") or found.zone
    return Calendar(first.tz_convert(zone_of(zone)), zone) if first.tz else Calendar(first)


def _hours_to_the_end(found: TimeSeries, calendar: Calendar, zero: int, step: int, avoids_leap_day: bool) -> np.ndarray:
    assert found.edges is not None
    seconds = found.edges[-1] - zero
    if zero < found.edges[0] - _HELD_SECONDS and avoids_leap_day:  # it was moved to a year without one
        seconds = found.edges[-1] - found.edges[0] - 86_400
    if not 1 <= (count := round(seconds / step)) <= _MOST_STEPS:
        raise StudyError(
            f"From {calendar.text(0)}, that would be {count:,} timesteps of {step_in_words(step)}. Trim the data, or "
            "change the length of the timesteps."
        )
    return np.arange(count + 1) * (step / 3600)


def _in_year(seconds: np.ndarray, years: np.ndarray | int) -> np.ndarray:
    """The same day and time so many years later. 29 February becomes the 28th where there is none."""
    days = seconds.astype("datetime64[s]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    moved = months + 12 * np.asarray(years)
    later = np.minimum(moved.astype("datetime64[D]") + (days - months), (moved + 1).astype("datetime64[D]") - 1)
    return np.asarray(seconds + (later - days).astype(np.int64) * 86_400)


def _year_of(seconds: Any) -> Any:
    return np.asarray(seconds).astype("datetime64[s]").astype("datetime64[Y]").astype(np.int64) + 1970


def _by_date(
    found: TimeSeries, series: Mapping[str, np.ndarray], edges: np.ndarray, placed: Placed, nth_year: int | None,
    are_months: bool,
) -> dict[str, np.ndarray]:  # fmt: skip
    own, starts, lengths = found.edges, edges[:-1], np.diff(edges)
    assert own is not None and placed.calendar
    has_data = np.where(is_leap_day(found.times(own[:-1])) & found.lacks_leap_day, np.nan, 1.0)

    def is_covered(begins: np.ndarray) -> np.ndarray:
        return np.asarray(2 * means(own, has_data, begins, begins + lengths)[1] >= lengths)

    first, last = _year_of(own[[0, -1]]) - _year_of(edges[[-1, 0]])
    shares = {years: is_covered(_in_year(starts, years)).mean() for years in range(first, last + 1)}
    whole = [years for years, share in shares.items() if share >= 0.95 * max(shares.values())]
    if nth_year is not None and nth_year >= len(whole):
        raise StudyError(f"The file has {counted(len(whole), 'year')} to give, and the study has more scenarios.")
    best = whole[nth_year] if nth_year is not None else 0 if shares.get(0, 0) >= 0.5 else min(whole, key=abs)
    if not shares[best]:
        raise StudyError(
            f"The file runs from {found.when(0)} to {found.when(-1)}, and the study from {placed.calendar.text(0)} to "
            f"{placed.calendar.text(lengths.sum() / 3600)}. They share no day of the year. Choose another file, or "
            "change the start date in Settings."
        )
    begins = _in_year(starts, best)
    is_direct = is_known = is_covered(begins)
    for years in sorted(shares, key=lambda each: abs(each - best))[1:] if not is_known.all() else ():
        other = _in_year(starts, years)
        begins, is_known = np.where(is_known, begins, other), is_known | is_covered(other)
    begins = np.where(is_known, begins, _in_year(starts, best))
    if found.lacks_leap_day:
        begins = np.where(~is_known & is_covered(begins - 86_400), begins - 86_400, begins)
    held = np.clip(begins, own[0], np.maximum(own[-1] - lengths, own[0]))
    is_near = ~is_covered(begins) & (np.abs(held - begins) <= _HELD_SECONDS)
    begins = np.where(is_near, held, begins)
    is_empty = ~is_covered(begins)
    if nth_year in (None, 0):
        _tell(placed, found, best, nth_year is not None, ~is_direct & ~is_empty, is_empty)
        placed.years_in_file = len(whole)
    middles, ends = begins + lengths // 2, begins + lengths
    if not found.step and (are_months or lengths.max() <= 31 * 86_400):
        begins, ends = middles, middles + 1
    elif are_months:  # a month of 730 hours is one of the calendar's all the same
        begins, ends = _months_around(found, middles)
    return {name: np.where(is_empty, np.nan, means(own, each, begins, ends)[0]) for name, each in series.items()}


def _tell(
    placed: Placed, found: TimeSeries, years: int, is_one_each: bool, is_borrowed: np.ndarray, is_empty: np.ndarray
) -> None:
    calendar, hours = placed.calendar, placed.hours
    assert calendar and hours is not None
    placed.first_year = year = calendar.times(hours[[len(hours) // 2]])[0].year + years
    if is_one_each:
        placed.remarks.append(f"The first scenario takes {year}, and each further one the next year.")
    elif years:
        placed.warnings.append(
            f"The file is of {year if found.has_year else 'no real year'}, so it lines up with the study by day of the "
            "year. Weekdays differ."
        )
    else:
        placed.remarks.append("It lines up with the study by date.")
    for steps, done in (
        (is_borrowed, "They take the same days of another year in the file, or else its nearest values."),
        (is_empty, "They are left empty, for you to fill in."),
    ):
        if steps.any():
            when = when_text(calendar.times(hours[:-1][steps][:1])[0])
            placed.warnings.append(
                f"The file lacks {counted(int(steps.sum()), 'step')} of the study, from {when}. {done}"
            )
