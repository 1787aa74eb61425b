"""A study's start date and time zone. Time in a study is elapsed time, and only its labels follow the clock."""

from __future__ import annotations

import datetime
import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from tulipa_desktop.study.problems import StudyError, suggestion
from tulipa_desktop.study.schema import StudyView

START, ZONE = "start_date", "time_zone"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
FIRST_YEAR, LAST_YEAR = 1900, 2200

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+\-−])\s*([0-9]{1,2})(?::?([0-5][0-9]))?", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4})(.*)")
_ISO = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:[T ]+([0-9]{1,2}):([0-9]{2})(?::00)?\s*([Z+\-].*)?)?")
_MOST_HOURS = 5e6


@cache
def zone_names() -> dict[str, str]:
    """Each name of the time zone database, by its lower-case spelling."""
    return {name.casefold(): name for name in sorted(zoneinfo.available_timezones())}


def offset_name(seconds: float) -> str:
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}" if hours or minutes else "UTC"


@cache
def zone_of(name: str) -> datetime.tzinfo | None:
    """None for an empty name. Raises `StudyError` for an unknown one."""
    if not name:
        return None
    if name.upper() in ("UTC", "Z"):
        return datetime.UTC
    if (offset := _OFFSET.fullmatch(name)) and int(offset[2]) <= 14:
        size = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return datetime.timezone(size if offset[1] == "+" else -size)
    if known := zone_names().get(name.casefold().replace(" ", "_")):
        return zoneinfo.ZoneInfo(known)
    cities = [each for each in zone_names().values() if each.casefold().endswith(f"/{name.casefold()}")]
    hint = f" Did you mean '{cities[0]}'?" if cities else suggestion(name, zone_names().values())
    raise StudyError(f"There is no time zone '{name}'.{hint or ' Enter one such as Europe/Berlin, UTC or UTC+1.'}")


def standard_offset(zone: datetime.tzinfo, year: int) -> int:
    """The seconds by which its winter time is ahead of UTC."""
    offsets = (datetime.datetime(year, month, 15, tzinfo=zone).utcoffset() for month in (1, 7))
    return int(min(each.total_seconds() for each in offsets if each is not None))


def _start_of(text: str, zone: datetime.tzinfo | None) -> pd.Timestamp:
    advice = f"'{text}' is not a date from {FIRST_YEAR} to {LAST_YEAR}. Write it as 2030-01-31 or 2030-01-31 23:00."
    if local := _DAY_AND_MONTH.fullmatch(text):  # as a spreadsheet saves it
        day, month = int(local[1]), int(local[3])
        if local[2] != "." and day != month and max(day, month) <= 12:
            raise StudyError(f"In '{text}', the day could be first or second. Write it as 2030-01-31.")
        day, month = (month, day) if month > 12 else (day, month)
        text = f"{local[4]}-{month}-{day}{local[5]}"
    if not (parts := _ISO.fullmatch(text)) or not FIRST_YEAR <= int(parts[1]) <= LAST_YEAR:
        raise StudyError(advice)
    try:
        start = pd.Timestamp(*(int(each or 0) for each in parts.groups()[:5]))
    except ValueError:
        raise StudyError(advice) from None
    if parts[6]:
        stated = start.tz_localize(zone_of(parts[6]))
        return stated.tz_convert(zone) if zone else stated
    return start.tz_localize(zone, ambiguous=True, nonexistent="shift_forward") if zone else start


def when_text(time: pd.Timestamp, with_year: bool = True) -> str:
    """'1 Jul 2031 12:00', in English whatever the locale."""
    year = f" {time.year}" if with_year else ""
    return f"{time.day} {MONTHS[time.month - 1]}{year} {time.hour:02}:{time.minute:02}"


@dataclass(frozen=True)
class Calendar:
    start: pd.Timestamp  # in the zone, if there is one
    zone: str = ""

    @classmethod
    def read(cls, start: str, zone: str = "") -> Calendar:
        """Raises `StudyError` if either cannot be understood."""
        time = _start_of(start, zone_of(zone))
        return cls(time, zone or (offset_name(time.utcoffset().total_seconds()) if time.tz else ""))

    @property
    def settings(self) -> dict[str, str]:
        """What `read` takes. A start in the hour that the clock repeats states its offset."""
        text = f"{self.start:%Y-%m-%d %H:%M}"
        is_plain = Calendar.read(text, self.zone).start == self.start
        return {START: text + ("" if is_plain else self.start.isoformat()[-6:]), ZONE: self.zone}

    def times(self, hours: np.ndarray | Sequence[float]) -> pd.DatetimeIndex:
        """The times so many hours after the start, with NaT for NaN."""
        after = np.asarray(hours, dtype=float)
        seconds = np.round(np.where(np.abs(after) < _MOST_HOURS, after, np.nan) * 3600)
        return self.start.as_unit("s") + pd.TimedeltaIndex(seconds.astype("timedelta64[s]"))

    def clock(self, hours: np.ndarray | Sequence[float]) -> np.ndarray:
        """The same as the clock on the wall shows them."""
        return np.asarray(self.times(hours).tz_localize(None).to_numpy())

    def hours_to(self, clock: np.ndarray) -> np.ndarray:
        """From the start until the clock first shows these times."""
        times = pd.DatetimeIndex(clock)
        if self.start.tz:
            times = times.tz_localize(self.start.tz, ambiguous=np.ones(len(times), bool), nonexistent="shift_forward")
        return np.asarray((times - self.start) / pd.Timedelta(hours=1))

    def text(self, hours: float, with_year: bool = True) -> str:
        """Empty for NaN."""
        if not abs(hours) < _MOST_HOURS:
            return ""
        return when_text(self.start.as_unit("s") + np.timedelta64(round(hours * 3600), "s"), with_year)

    def span(self, first: float, last: float, with_year: bool = True) -> str:
        """'1 Jul 2031 12:00 to 13:00'."""
        start, end = self.text(first, with_year), self.text(last, with_year)
        return f"{start} to {end[-5:] if start[:-5] == end[:-5] else end}"

    def sortable_texts(self, hours: np.ndarray) -> np.ndarray:
        """As '2031-07-01 12:00', which spreadsheets take for a date."""
        texts = np.datetime_as_string(self.clock(hours), unit="m").tolist()
        return np.array(["" if text == "NaT" else text.replace("T", " ") for text in texts], dtype=object)

    @property
    def heading(self) -> str:
        return f"Date ({self.zone})" if self.zone else "Date"


def calendar_of(study: StudyView) -> Calendar | None:
    """None without a start date, or with settings that the checks refuse."""
    try:
        return Calendar.read(start, study.setting(ZONE) or "") if (start := study.setting(START)) else None
    except StudyError:
        return None


def calendar_faults(study: StudyView) -> dict[str, str]:
    """What is wrong with each of the two settings."""
    faults = {}
    for name, read in ((START, Calendar.read), (ZONE, zone_of)):
        try:
            if text := study.setting(name):
                read(text)
        except StudyError as refusal:
            faults[name] = refusal.problems[0].message
    return faults
