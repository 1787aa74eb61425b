"""Dates and times of day, in the forms in which downloads write them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tulipa_desktop.files.series.words import month_called
from tulipa_desktop.study.calendar import FIRST_YEAR, LAST_YEAR
from tulipa_desktop.study.problems import StudyError

DAY = 86_400
DAY_FIRST, MONTH_FIRST = "day first", "month first"
ANY_YEAR = 2001  # for dates without one

Place = Callable[[int], str]

_WORD = r"[^\W\d_]{3,10}"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so)\.?,? +"
_DATES = tuple(
    re.compile(f"(?:{_WEEKDAY})?{each}", re.IGNORECASE)
    for each in (
        r"(?P<a>[0-9]{1,4})(?P<_>[-./])(?P<b>[0-9]{1,2})(?P=_)(?P<c>[0-9]{4}|[0-9]{1,2})\.?(?![0-9])",
        r"(?P<y>[0-9]{4})[年 ](?P<m>[0-9]{1,2})[月 ](?P<d>[0-9]{1,2})日?(?![0-9])",
        r"(?P<d>[0-9]{1,2})\. (?P<m>[0-9]{1,2})\. (?P<y>[0-9]{4})",
        rf"(?P<y>[0-9]{{4}})[-./ ](?P<m>{_WORD})[-./ ](?P<d>[0-9]{{1,2}})(?![0-9])",
        rf"(?P<d>[0-9]{{1,2}})[-./ ]*(?P<m>{_WORD})[-./, ]*(?P<y>[0-9]{{4}}|[0-9]{{2}}(?![0-9:]))",
        rf"(?P<m>{_WORD})[-./ ]+(?P<d>[0-9]{{1,2}})(?:st|nd|rd|th)?[-./, ]+(?P<y>[0-9]{{4}})",
        r"(?P<digits>[0-9]{8})(?=$|[T :_-]|(?:[0-9]{2}){1,3}Z?$)",
        r"(?P<y>[0-9]{4})[-/M](?P<m>[0-9]{2})$",
        r"(?P<m>[0-9]{1,2})[-/](?P<y>[0-9]{4})$",
        rf"(?P<m>{_WORD})[-./ ]+(?P<y>[0-9]{{4}})$",
        rf"(?P<d>[0-9]{{1,2}})[-. ]*(?P<m>{_WORD})\.?(?=$|[, ])",
        rf"(?P<m>{_WORD})\.? +(?P<d>[0-9]{{1,2}})(?=[, ]+[0-9])",
        r"(?P<a>[0-9]{1,2})(?P<_>[-./])(?P<b>[0-9]{1,2})\.?(?= +[0-9]{1,2}:)",
    )
)
_CLOCK = re.compile(
    r"[T ,:_-]*([0-9]{1,2}?)[AB]?(?:[:.h]?([0-9]{2})(?::?([0-9]{2})(?:[.,]([0-9]+))?)?)?(?![0-9])\s*(?:h\b|uhr\b)?"
    r"\s*(?:([ap])\.? ?m\b\.?)?(.*)",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"\s*(?:UTC|GMT)?\s*([+-])([0-9]{1,2})(?::?([0-9]{2}))?(?![0-9:./-])")
_REST = re.compile(r"\s*(?:\(?([A-Za-z/_]{1,30})\)?|\*)?\s*(?:(?:[-–/~]|to |bis ).*)?")
_TOKENS = {
    "YYYY": "%Y",
    "YY": "%y",
    "MMM": "%b",
    "MM": "%m",
    "DDD": "%j",
    "DD": "%d",
    "hh": "%H",
    "mm": "%M",
    "ss": "%S",
}


class Clock(NamedTuple):
    seconds: int = 0
    offset: float = np.nan  # ahead of UTC
    zone: str = ""  # a word such as CET


@dataclass
class Stamps:
    """Days count from 1970, and seconds from midnight."""

    days: np.ndarray
    seconds: np.ndarray
    offsets: np.ndarray
    zones: list[str] = field(default_factory=list)  # each row's word for it, if any has one
    has_year: bool = True
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _date_match(text: str) -> re.Match[str] | None:
    for pattern in _DATES:
        if found := pattern.match(text):
            month = found.groupdict().get("m") or "1"
            if month.isdigit() or month_called(month):
                return found
    return None


def looks_like_date(cell: object) -> bool:
    """Bare digits are a number until more is known."""
    if not isinstance(cell, str) or (text := cell.strip()).isdigit() or not (found := _date_match(text)):
        return False
    # Not 1.234.567, which the first form would take for a date.
    return clock_of(text[found.end() :]) is not None and len(found.groupdict().get("a") or "") != 3


def looks_like_clock(cell: object) -> bool:
    is_marked = isinstance(cell, str) and re.match(
        r"\s*[0-9]{1,2}[AB]?(:[0-9]{2}|h\d*\s*$|\s*[-–]\s*[0-9]|\s*[ap]\.?m)", cell, re.IGNORECASE
    )
    return bool(is_marked) and clock_of(str(cell)) is not None


@lru_cache(maxsize=1 << 16)
def clock_of(text: str) -> Clock | None:
    """The time of day in a text, or the start of a range. None if it is not understood."""
    text = text.strip().replace("1 day, 0:", "24:")
    if not (found := _CLOCK.fullmatch(text)) or re.match(r"[-–/]\s*[0-9]{1,4}[-./][0-9]", text):
        return Clock() if _REST.fullmatch(text) else None
    hour, minute, second = (int(each or 0) for each in found.groups()[:3])
    if found[5]:
        hour = hour % 12 + (12 if found[5].lower() == "p" else 0)
    stated = _OFFSET.match(found[6])
    rest = _REST.fullmatch(found[6][stated.end() if stated else 0 :])
    if not rest or hour > 24 or max(minute, second) > 59:
        return None
    seconds = 3600 * hour + 60 * minute + round(float(f"{second}.{found[4] or 0}"))
    offset = (3600 * int(stated[2]) + 60 * int(stated[3] or 0)) * (1 if stated[1] == "+" else -1) if stated else np.nan
    return Clock(seconds + (second == 59 and seconds % 60 == 59), offset, rest[1] or "")


def read_clocks(texts: Sequence[str], place: Place, are_alone: bool = False) -> Stamps:
    """In a column of their own, 00:00-01:00 is a range and not an offset."""
    clocks = []
    for row, text in enumerate(texts):
        if (clock := clock_of(text)) is None or (are_alone and not text.strip()):
            raise StudyError(f"{place(row)} holds '{text.strip()}', which is not a time of day. Write it as 23:00.")
        clocks.append(clock)
    seconds, offsets, zones = (list(each) for each in zip(*clocks, strict=True))
    after = np.array(seconds) + np.array(offsets)  # of a range, that is minus its length
    is_range = (np.array(offsets) <= 0).all() and len(set(offsets)) > 1 and np.median(np.abs(after)) <= 3600
    is_range = is_range or len({each for each in offsets if each == each}) > 3
    kept = np.full(len(texts), np.nan) if is_range else np.array(offsets, dtype=float)
    return Stamps(np.zeros(len(texts), dtype=np.int64), np.array(seconds), kept, zones if any(zones) else [])


def read_stamps(texts: Sequence[str], heading: str, form: str, place: Place) -> Stamps:
    """`form` is empty, one of the two orders, or a pattern such as DD.MM.YYYY hh:mm."""
    if form not in ("", DAY_FIRST, MONTH_FIRST):
        texts, form = _by_pattern(texts, form, place), ""
    first_rows: dict[str, tuple[int, re.Match[str]]] = {}
    dates, rests = [], []
    for row, text in enumerate(map(str.strip, texts)):
        if not (found := _date_match(text)) or clock_of(text[found.end() :]) is None:
            raise StudyError(
                f"{place(row)} holds '{text}', which is not understood as a date. Correct it, or give the form of the "
                "dates, such as DD.MM.YYYY hh:mm."
            )
        first_rows.setdefault(found[0], (row, found))
        dates.append(found[0])
        rests.append(text[found.end() :])
    stamps = read_clocks(rests, place)
    stated = re.search(r"(?i)(dd|tt).mm|(mm.dd)", heading) if "yyyy-" not in heading.lower() else None
    form = form or (("", DAY_FIRST, MONTH_FIRST)[stated.lastindex or 0] if stated else "")
    day_of = dict(zip(first_rows, _days(list(first_rows.values()), form, place, stamps), strict=True))
    stamps.days = np.array([day_of[each] for each in dates], dtype=np.int64)
    stamps.has_year = bool({"y", "c", "digits"} & set(next(iter(first_rows.values()))[1].groupdict()))
    return stamps


def _by_pattern(texts: Sequence[str], form: str, place: Place) -> list[str]:
    pattern, dates = re.sub("|".join(_TOKENS), lambda token: _TOKENS[token[0]], form.replace("%", "%%")), []
    for row, text in enumerate(texts):
        try:
            dates.append(str(datetime.datetime.strptime(text.strip(), pattern)))
        except (ValueError, re.error):
            raise StudyError(f"{place(row)} holds '{text}', which does not have the form {form}.") from None
    return dates


def _days(dates: list[tuple[int, re.Match[str]]], form: str, place: Place, stamps: Stamps) -> list[int]:
    """Reads the dates in the order that fits: read the wrong way round, consecutive days lie a month apart."""
    first, orders = dates[0][1].groupdict(), {DAY_FIRST: "dmy", MONTH_FIRST: "mdy", "year first": "ymd"}
    if "m" in first or len(first.get("a") or "") == 4:
        orders = {"": "ymd"}
    elif form and "digits" not in first:
        orders = {form: orders[form]}
    elif first.get("_") == "/" and re.search("(?i)[ap]\\.?m", dates[0][1].string):
        orders = {MONTH_FIRST: "mdy"} | orders
    readings = {name: [_day(found, order) for _, found in dates] for name, order in orders.items()}
    sound = {name: [d for d in days if d is not None] for name, days in readings.items() if None not in days}
    if not sound:
        row, found = dates[max(days.index(None) for days in readings.values())]
        raise StudyError(f"{place(row)} holds '{found.string}', which is not a real date. Correct it.")
    name = min(sound, key=lambda each: (each != form, np.ptp(sound[each])))
    rivals = [each for each, days in sound.items() if days != sound[name] and _is_regular(days)]
    if rivals and not form and first.get("_") != ".":
        stamps.warnings.append(f"Dates are read {name}, but would also fit {rivals[0]}. Check them.")
    elif name:
        stamps.remarks.append(f"Dates are read {name}.")
    return sound[name]


def _is_regular(days: list[int]) -> bool:
    """Whether the dates are one day, consecutive days, or the first of each month."""
    dates = np.unique(days).astype("datetime64[D]")
    return bool((np.diff(dates).astype(int) == 1).all() or (dates == dates.astype("datetime64[M]")).all())


def _day(found: re.Match[str], order: str) -> int | None:
    parts = found.groupdict()
    if digits := parts.get("digits"):
        cuts = (4, 6) if order == "ymd" else (2, 4)
        parts = dict(zip(order, (digits[: cuts[0]], digits[cuts[0] : cuts[1]], digits[cuts[1] :]), strict=True))
    elif "a" in parts:
        parts = dict(zip(order if "c" in parts else order.replace("y", ""), map(parts.get, "abc"), strict=False))
    month, written = str(parts["m"]), str(parts.get("y") or ANY_YEAR)
    year = int(written) + (0 if len(written) > 2 else 1900 if int(written) >= 70 else 2000)
    return day_number(year, int(month) if month.isdigit() else month_called(month), int(parts.get("d") or 1))


@lru_cache(maxsize=1 << 16)
def day_number(year: int, month: int, day: int) -> int | None:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    try:
        return (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return None


def counted_dates(numbers: np.ndarray, is_headed_so: bool) -> list[str] | None:
    """Dates written as one number: 20310113, or, under a fitting heading, a spreadsheet's days or Unix time."""
    if numbers.dtype == object or not len(numbers) or not (numbers > 10_000).all() or numbers.max() >= 1e15:
        return None
    texts = [f"{each:08.0f}" for each in numbers.tolist()]
    if (numbers == np.floor(numbers)).all() and len(set(map(len, texts))) == 1 and len(texts[0]) in (8, 10, 12, 14):
        dates = [found for each in {text[:8] for text in texts} if (found := _date_match(each))]
        orders = ("ymd", "dmy", "mdy") if is_headed_so else ("ymd",)
        is_date = any(all(_day(each, order) is not None for each in dates) for order in orders)
        if is_date and all(clock_of(each) for each in {text[8:] for text in texts}):
            return texts
    if not is_headed_so:
        return None
    if numbers.max() < 100_000:
        minutes = np.round(numbers * 1440).astype("timedelta64[m]")
        return list((np.datetime64("1899-12-30") + minutes).astype(str).tolist())
    seconds = numbers / (1000 if numbers.min() > 1e11 else 1)
    is_unix = seconds.min() > 1e8 and seconds.max() < 7e9
    return [f"{each}Z" for each in seconds.astype("datetime64[s]").astype(str).tolist()] if is_unix else None
