"""When each row of a download begins, from whichever columns give that."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from tulipa_desktop.files.series import words, zones
from tulipa_desktop.files.series.layout import Layout
from tulipa_desktop.files.series.roles import Role, numbers_in, slot_of
from tulipa_desktop.files.series.stamps import (
    ANY_YEAR,
    DAY,
    Stamps,
    counted_dates,
    day_number,
    read_clocks,
    read_stamps,
)
from tulipa_desktop.files.series.time_series import TimeSeries
from tulipa_desktop.files.series.zones import Elapsed, Reading
from tulipa_desktop.files.text.headings import is_number
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.problems import StudyError, counted

MONTHLY = 0  # in place of a step's length
_ENDS_ITS_STEP = re.compile(r"(?i)\b(end of (the |each )?(period|interval|hour)|(period|interval|hour)[ -]ending)\b")


@dataclass(frozen=True)
class TimeChoices:
    """What the analyst says, where the file does not."""

    date_form: str = ""
    zone: str = ""
    marks_end: bool | None = None
    home_zone: str = ""  # the study's, for a file that states none


def step_in_words(seconds: float) -> str:
    units = (("day", DAY), ("hour", 3600), ("minute", 60), ("second", 1))
    return next((counted(round(seconds / n), noun) for noun, n in units if seconds and not seconds % n), "a month")


def usual_step(seconds: np.ndarray) -> int:
    """The shortest step that holds for some rows on end, since a market may change to quarter-hours within a file."""
    times = np.unique(seconds)
    if len(steps := np.diff(times)) == 0:
        return 3600
    months = times.astype("datetime64[s]").astype("datetime64[M]")
    if steps.min() >= 28 * DAY and len(np.unique(months)) == len(times) and np.median(steps) <= 31 * DAY:
        return MONTHLY
    lengths, counts = np.unique(steps, return_counts=True)
    lasting = steps[2:][(steps[2:] == steps[1:-1]) & (steps[2:] == steps[:-2])]
    commonest = lengths[counts.argmax()]
    return int(lasting[commonest % lasting == 0].min(initial=commonest))


class Timer:
    """In a file with a column for each step of the day, a row is one cell of those, day after day."""

    def __init__(self, layout: Layout, roles: Sequence[Role], choices: TimeChoices) -> None:
        self._layout, self._choices = layout, choices
        self._at = {role: at for at, role in reversed(list(enumerate(roles)))}
        self._slots = [layout.headings[at] for at, role in enumerate(roles) if role is Role.SLOT]

    @property
    def has_dates(self) -> bool:
        return bool({Role.DATE, Role.MONTH, Role.DAY} & set(self._at))

    def starts(self, groups: np.ndarray, is_filled: np.ndarray, found: TimeSeries) -> Elapsed:
        """When each row begins. The step, the zone and any remarks go to `found`."""
        stamps = self._dates()
        self._as_one_year(stamps)
        numbers = self._add_time_of_day(stamps, is_filled)
        self._add_zone_column(stamps)
        if numbers is None:
            clock = stamps.days * DAY + stamps.seconds
            step = usual_step(clock)
            marks_end = self._marks_end(stamps, clock, step)
            readings = [Reading(clock - step), Reading(clock, -step)] if marks_end else [Reading(clock)]
        else:  # some count the periods that elapse, and others leave out the number of the hour that is skipped
            (since_midnight, step), marks_end = numbers, False
            readings = [Reading(stamps.days * DAY + since_midnight), Reading(stamps.days * DAY, since_midnight)]
        elapsed, found.is_zone_known = self._elapsed(stamps, readings, groups, is_filled, step)
        found.step, found.zone, found.has_year, found.marks_end = step, elapsed.zone, stamps.has_year, marks_end
        found.remarks += stamps.remarks
        found.warnings += stamps.warnings
        return elapsed

    def _add_zone_column(self, stamps: Stamps) -> None:
        for at, heading in enumerate(self._layout.headings):
            own = words.words_of(heading)
            if (own & {"timezone", "tz", "zeitzone"} or own >= {"time", "zone"}) and at != self._at.get(Role.DATE):
                texts = [exact_text(cell).strip() for cell in self._layout.columns[at]]
                stamps.zones = stamps.zones or (texts if all(map(zones.zones_mentioned, set(texts))) else [])

    def _texts(self, role: Role) -> list[str]:
        return [exact_text(cell) for cell in self._layout.columns[self._at[role]]]

    def _whole_numbers(self, role: Role, most: int) -> np.ndarray:
        at = self._at[role]
        numbers = numbers_in(self._layout, at).tolist()
        if role is Role.MONTH:
            numbers = [float(words.month_called(each) or np.nan) if isinstance(each, str) else each for each in numbers]
        for row, number in enumerate(numbers):
            if not isinstance(number, float) or not 0 <= number <= most or number % 1:
                raise StudyError(
                    f"{self._layout.place(row, at)} holds '{self._texts(role)[row]}', which is no {role.lower()}. "
                    "Correct it, or say what else that column is."
                )
        return np.array(numbers, dtype=np.int64)

    def _dates(self) -> Stamps:
        layout, count = self._layout, len(self._layout.lines)
        if (at := self._at.get(Role.DATE)) is not None:
            texts, form = self._texts(Role.DATE), self._choices.date_form
            if is_number(layout.columns[at][0]) and " first" in (form or " first"):
                texts = counted_dates(numbers_in(layout, at), True) or texts
            return read_stamps(texts, layout.headings[at], form, partial(layout.place, position=at))
        years, months, days = (
            self._whole_numbers(role, 9999) if role in self._at else np.full(count, otherwise)
            for role, otherwise in ((Role.YEAR, ANY_YEAR), (Role.MONTH, 1), (Role.DAY, 1))
        )
        if Role.YEAR not in self._at and ((months == 2) & (days == 29)).any():
            years = years + 3
        later = np.zeros(count, dtype=np.int64) if Role.MONTH in self._at else days - 1  # it is the day of the year
        numbers = list(map(day_number, years.tolist(), months.tolist(), (days - later).tolist()))
        if None in numbers:
            row = numbers.index(None)
            place = layout.place(row, self._at.get(Role.DAY, self._at.get(Role.MONTH, 0)))
            raise StudyError(f"{place}: {years[row]}-{months[row]:02}-{days[row]:02} is not a real date. Correct it.")
        zeros = np.zeros(count, dtype=np.int64)
        return Stamps(np.array(numbers) + later, zeros, np.full(count, np.nan), has_year=Role.YEAR in self._at)

    def _as_one_year(self, stamps: Stamps) -> None:
        """Moves a typical year, whose months each come from another year, into one year."""
        dates = stamps.days.astype("datetime64[D]")
        months = dates.astype("datetime64[M]")
        of_year, within = months.astype(int) % 12, (dates - months).astype(int)
        jumps = np.flatnonzero(np.abs(np.diff(stamps.days)) > 300)
        is_in_order = (np.diff(31 * of_year + within)[:-1] >= 0).all()
        if len(jumps) and is_in_order and len(np.unique(of_year)) > 1 and (within[jumps + 1] == 0).all():
            has_leap_day, year = ((of_year == 1) & (within == 28)).any(), int(months[0].astype(int)) // 12 + 1970
            while of_year.max() > 1 and (day_number(year, 2, 29) is not None) != has_leap_day:
                year -= 1
            firsts = (np.datetime64(f"{year}-01") + of_year).astype("datetime64[D]")
            stamps.days, stamps.has_year = firsts.astype(np.int64) + within, False
            stamps.remarks.append(f"It is a typical year, with months of several years. All are dated {year}.")
        elif not stamps.has_year:
            stamps.remarks.append(f"The dates have no year, so they are put in {dates[0].astype('datetime64[Y]')}.")

    def _add_time_of_day(self, stamps: Stamps, is_filled: np.ndarray) -> tuple[np.ndarray, int] | None:
        """Where the steps of a day are numbered, gives their seconds since midnight and their length instead."""
        layout, at = self._layout, self._at
        if self._slots:
            slots, count = [slot_of(each) or (n, None) for n, each in enumerate(self._slots, 1)], len(stamps.days)
            stamps.days, stamps.offsets = (each.repeat(len(slots)) for each in (stamps.days, stamps.offsets))
            numbers, stamps.zones = np.tile([number for number, _ in slots], count), []
            if slots[0][1] is None and numbers.max() <= 300:
                return _numbered(numbers, stamps.days, is_filled)
            clocks = [(n * 60 + m if m is not None else n // 100 * 60 + n % 100) * 60 for n, m in slots]
            clocks[-1] = clocks[-1] or DAY
            stamps.seconds = np.tile(clocks, count)
        elif Role.CLOCK in at and not is_number(layout.columns[at[Role.CLOCK]][0]):
            own = read_clocks(self._texts(Role.CLOCK), partial(layout.place, position=at[Role.CLOCK]), are_alone=True)
            stamps.seconds, stamps.offsets, stamps.zones = own.seconds, own.offsets, own.zones
        elif role := next((each for each in (Role.CLOCK, Role.HOUR, Role.PERIOD) if each in at), None):
            return self._add_numbers(stamps, role, is_filled)
        return None

    def _add_numbers(self, stamps: Stamps, role: Role, is_filled: np.ndarray) -> tuple[np.ndarray, int] | None:
        given = numbers_in(self._layout, self._at[role])
        if given.dtype != object and (given > np.floor(given)).any() and given.min() >= 0 and given.max() <= 24:
            stamps.seconds = np.round(given * (1440 if given.max() <= 1 else 60)).astype(np.int64) * 60
            return None
        numbers = self._whole_numbers(role, 2400)
        if role is not Role.PERIOD and numbers.max() >= 100 and (numbers % 100 < 60).all():  # 0130 is half past one
            stamps.seconds = (numbers // 100 * 60 + numbers % 100) * 60
            return None
        since_midnight, step = _numbered(numbers, stamps.days, is_filled, role is not Role.PERIOD)
        if role is Role.HOUR and Role.MINUTE in self._at:
            minutes = 60 * self._whole_numbers(Role.MINUTE, 60)
            # A part of one day does not show whether its hours count from 0 or 1. Its heading may.
            is_part_of_a_day = (stamps.days == stamps.days[0]).all() and numbers.max() < 24
            if numbers.min() == 0 or (is_part_of_a_day and "1-24" not in self._layout.headings[self._at[role]]):
                stamps.seconds = 3600 * numbers + minutes
                return None
            since_midnight = since_midnight + minutes % 3600
            return since_midnight, usual_step(stamps.days * DAY + since_midnight)
        if role is Role.HOUR and Role.PERIOD in self._at:
            within = self._whole_numbers(Role.PERIOD, 300)
            if within.max() in (2, 4, 6, 12):
                return since_midnight + (within - 1) * 3600 // within.max(), 3600 // int(within.max())
            return _numbered(within, stamps.days, is_filled)
        return since_midnight, step

    def _marks_end(self, stamps: Stamps, clock: np.ndarray, step: int) -> bool:
        headings = self._layout.headings
        timed = [headings[self._at[role]] for role in (Role.DATE, Role.CLOCK, Role.HOUR) if role in self._at]
        said = {word for heading in [*timed, *self._slots[:1]] for word in words.words_of(heading)}
        is_said = bool(said & words.ENDING) or any(map(_ENDS_ITS_STEP.search, self._layout.notes))
        is_said &= not said & {"from", "von", "start", "beginning"}
        is_whole_days = clock.min() % DAY == step and clock.max() % DAY == 0
        is_shown = (stamps.seconds == DAY).any() or is_whole_days
        if (marks_end := self._choices.marks_end) is None:
            marks_end = 0 < step < DAY and (is_said or is_shown)
        if marks_end and step:
            stamps.remarks.append("Each time marks the end of its step, so the step begins earlier.")
        return bool(marks_end and step)

    def _elapsed(
        self, stamps: Stamps, readings: list[Reading], groups: np.ndarray, is_filled: np.ndarray, step: int
    ) -> tuple[Elapsed, bool]:
        """The rows' times as elapsed time, and whether the zone is known rather than assumed."""
        choices, first = self._choices, readings[0]
        headings = [self._layout.headings[at] for role, at in self._at.items() if role in _ZONED]
        named = [each for each in dict.fromkeys(stamps.zones) if each and each.upper() not in zones.REPEATED_HOUR]
        stated = next(filter(None, map(zones.zones_mentioned, [*headings, *named, self._first_time()])), [])
        offsets = stamps.offsets
        if len(stamps.zones) == len(offsets):
            offsets = np.where(np.isnan(offsets), zones.offsets_of(stamps.zones), offsets)
        if not np.isnan(offsets).any() and not choices.zone and step:
            seconds = first.clock + first.later - offsets.astype(np.int64)
            likely = [*stated[::-1], choices.home_zone] if stated or offsets.any() else ["UTC"]
            zone = zones.zone_with(seconds, offsets, list(filter(None, likely)))
            stamps.remarks.append(f"The times state their zone: {zone}.")
            return Elapsed(seconds, np.ones(len(seconds), dtype=bool), zone), True
        if named and not stated and not choices.zone:
            raise StudyError(f"The times are marked '{named[0]}', which is no known time zone. Choose their zone.")
        stated = [choices.zone] if choices.zone else stated or zones.zones_in_notes(self._layout.notes, headings[0])
        among = stated or [choices.home_zone]
        year = int(first.clock.min() // 31_556_952) + 1970
        among = [*among, zones.standard_time(among[0], year)] if step else [zones.standard_time(among[0], year)]
        among = list(dict.fromkeys(among if stamps.has_year else reversed(among)))
        found = zones.best_fit(readings, among, groups, is_filled, step or 30 * DAY, not stated and bool(step))
        if found.zone not in among:
            stamps.warnings.append(
                f"The file names no time zone. Its daylight saving fits {found.zone}, so no hour is added or lost. "
                "If it is from elsewhere, choose its zone."
            )
        elif found.zone and stated:
            stamps.remarks.append(f"The times are in {found.zone}.")
        elif found.zone and 0 < step < DAY:
            how = "" if found.zone == choices.home_zone else ", without daylight saving"
            stamps.warnings.append(
                f"The file names no time zone, so the study's is assumed{how}. If it is UTC, choose that."
            )
        return found, bool(stated)

    def _first_time(self) -> str:
        return " ".join(exact_text(self._layout.columns[at][0]) for role, at in self._at.items() if role in _ZONED)


_ZONED = (Role.DATE, Role.CLOCK, Role.HOUR, Role.DAY, Role.MONTH)


def _numbered(
    numbers: np.ndarray, days: np.ndarray, is_filled: np.ndarray, may_be_few: bool = True
) -> tuple[np.ndarray, int]:
    first = int(numbers.min() > 0)
    highest = int(numbers[is_filled].max(initial=1)) + 1 - first
    count = next((each for each in (24, 48, 96, 144, 288) if highest <= each * 25 // 24), 0)
    are_long_steps = not may_be_few and highest < 23 and len(np.unique(days)) > 1
    if not count or (are_long_steps and DAY % highest):
        raise StudyError(f"The steps of a day are numbered up to {numbers.max()}, which fits no length of step.")
    count = highest if are_long_steps else count
    return (numbers - first) * (DAY // count), DAY // count
