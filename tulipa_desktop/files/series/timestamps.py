"""Reads a column of dates and times, and puts its rows on an even grid."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.study.problems import StudyError, counted

MINUTES_PER_DAY = 1440
_MOST_STEPS = 1_000_000
_CLOCK = r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+)?))?\s*([ap]m)?"
_ZONE = r"(\s*(?:z|utc)|\s?[+-][0-9]{2}:?[0-9]{2})"
# What follows a dash is the end of a range, as market data writes it.
_TIMESTAMP = re.compile(
    rf"([0-9]{{1,4}})([-./])([0-9]{{1,2}})\2([0-9]{{1,4}})(?:[T ,]+{_CLOCK}{_ZONE}?)?"
    r"(?:\s+[-–]\s+.*)?",
    re.IGNORECASE,
)
_TIME_OF_DAY = re.compile(_CLOCK, re.IGNORECASE)

Place = Callable[[int], str]


def looks_like_time(cell: object) -> bool:
    return isinstance(cell, str) and _TIMESTAMP.fullmatch(cell.strip()) is not None


def looks_like_time_of_day(cell: object) -> bool:
    return isinstance(cell, str) and _TIME_OF_DAY.fullmatch(cell.strip()) is not None


@dataclass(frozen=True)
class Timeline:
    """`slots` gives each row's step. `minutes` gives each step's time, from the start of the year 1."""

    slots: np.ndarray
    minutes: np.ndarray
    step: int

    def when(self, slot: int) -> str:
        return in_words(int(self.minutes[slot]))

    def leap_days(self) -> np.ndarray:
        days, positions = np.unique(self.minutes // MINUTES_PER_DAY, return_inverse=True)
        dates = map(datetime.date.fromordinal, days.tolist())
        return np.array([(date.month, date.day) == (2, 29) for date in dates])[positions]


def in_words(minutes: int) -> str:
    day, minute = divmod(minutes, MINUTES_PER_DAY)
    return f"{datetime.date.fromordinal(day).isoformat()} {minute // 60:02}:{minute % 60:02}"


def step_in_words(minutes: float) -> str:
    return counted(round(minutes), "minute") if minutes % 60 else counted(round(minutes / 60), "hour")


def read_timeline(texts: Sequence[str], place: Place, remarks: list[str]) -> Timeline:
    matches = []
    for row, text in enumerate(texts):
        if not (match := _TIMESTAMP.fullmatch(text.strip())):
            raise StudyError(f"{place(row)} holds '{text}', which is not a date. Write it as 2030-01-31 23:00.")
        matches.append(match)
    minutes = _in_likelier_order(matches, place, remarks)
    steps, counts = np.unique(np.diff(np.unique(minutes)), return_counts=True)
    if not len(steps) or len(np.unique(minutes)) * 3 < len(minutes):
        raise StudyError(f"Most rows share their time with others, from {place(0)} on. Give each row its time of day.")
    step = int(steps[counts.argmax()])
    if any(match[9] for match in matches):
        remarks.append("The times state their zone, so daylight saving leaves no gap and no double hour.")
    elif step <= 60:
        minutes = _without_clock_changes(minutes, step, remarks)
    if (np.diff(minutes) < 0).any():
        remarks.append("The rows are not in order of time, so they are sorted.")
    slots, off = np.divmod(minutes - minutes.min(), step)
    for row in np.flatnonzero(off)[:1]:
        raise StudyError(
            f"{place(row)} holds {texts[row]}, which is off the usual step of {step_in_words(step)}. "
            "Correct it, or delete the row."
        )
    if slots.max() >= min(_MOST_STEPS, 10 * len(slots)):
        far = int(np.abs(minutes - np.median(minutes)).argmax())
        raise StudyError(f"{place(far)} holds {texts[far]}, which is far from the other dates. Correct it.")
    return Timeline(slots, minutes.min() + step * np.arange(slots.max() + 1), step)


def _in_likelier_order(matches: list[re.Match[str]], place: Place, remarks: list[str]) -> np.ndarray:
    if len(matches[0][1]) == 4:
        return _minutes(matches, (1, 3, 4), place)
    readings, refusals = {}, []
    for name, order in (("day first", (4, 3, 1)), ("month first", (4, 1, 3))):
        try:
            readings[name] = _minutes(matches, order, place)
        except StudyError as refusal:
            refusals.append(refusal)
    if not readings:
        raise refusals[0]
    # Read the wrong way round, consecutive days lie a month apart.
    name = min(readings, key=lambda each: int(np.ptp(readings[each])))
    remarks.append(f"Dates are read {name}.")
    return readings[name]


def _minutes(matches: list[re.Match[str]], order: tuple[int, int, int], place: Place) -> np.ndarray:
    """Times that state their zone are given in the zone of the first."""
    minutes, first_zone = [], _zone(matches[0][9])
    for row, match in enumerate(matches):
        year, month, day = (int(match[at]) for at in order)
        hour, minute, second = int(match[5] or 0), int(match[6] or 0), float((match[7] or "0").replace(",", "."))
        hour = hour % 12 + 12 * (match[8].lower() == "pm") if match[8] else hour
        try:
            if hour > 24 or minute > 59:
                raise ValueError
            days = datetime.date(year + 2000 * (year < 100), month, day).toordinal()
        except ValueError:
            raise StudyError(f"{place(row)} holds '{match[0]}', which is not a real date. Correct it.") from None
        minutes.append(days * MINUTES_PER_DAY + hour * 60 + minute + round(second / 60) - _zone(match[9]) + first_zone)
    return np.array(minutes, dtype=np.int64)


def _zone(text: str | None) -> int:
    digits = re.sub("[^0-9]", "", text or "")
    return (int(digits[:2]) * 60 + int(digits[2:])) * (-1 if "-" in str(text) else 1) if digits else 0


def _without_clock_changes(minutes: np.ndarray, step: int, remarks: list[str]) -> np.ndarray:
    """Local clocks skip an hour one night in spring and repeat one in autumn, while time goes on evenly."""
    jumps = np.diff(minutes) - step
    changes = [row for row in np.flatnonzero(np.abs(jumps) == 60).tolist() if _is_changing_night(minutes[row] + step)]
    is_unpaired = jumps[changes].sum() != 0
    # Over a whole year, one change without the other means that an hour really is missing or double.
    if (
        not changes
        or (is_unpaired and np.ptp(minutes) > 240 * MINUTES_PER_DAY)
        or len(changes) > 2 + len(minutes) / 2000
    ):
        return minutes
    even = minutes.copy()
    for row in changes:
        even[row + 1 :] -= jumps[row]
        moved = "forward" if jumps[row] > 0 else "back"
        remarks.append(
            f"Daylight saving: the clock goes {moved} an hour after {in_words(int(minutes[row]))}. "
            "The rows are taken as they come, so no hour is added or lost."
        )
    return even


def _is_changing_night(minutes: int) -> bool:
    day, minute = divmod(int(minutes), MINUTES_PER_DAY)
    date = datetime.date.fromordinal(day)
    return date.weekday() == 6 and date.month in (3, 4, 9, 10, 11) and minute <= 4 * 60
