"""From the times on a file's clock to elapsed time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tulipa_desktop.study.calendar import offset_name, standard_offset, zone_names, zone_of

# Each word's hours ahead of UTC, and the zone whose clock it is part of.
_WORDS: dict[str, tuple[float, str]] = {
    "UTC": (0, ""), "Z": (0, ""), "UT": (0, ""), "GMT": (0, "Europe/London"), "BST": (1, "Europe/London"),
    "WET": (0, "Europe/Lisbon"), "WEST": (1, "Europe/Lisbon"),
    "CET": (1, "Europe/Berlin"), "CEST": (2, "Europe/Berlin"),
    "MEZ": (1, "Europe/Berlin"), "MESZ": (2, "Europe/Berlin"),
    "EET": (2, "Europe/Helsinki"), "EEST": (3, "Europe/Helsinki"),
    "EST": (-5, "America/New_York"), "EDT": (-4, "America/New_York"), "EPT": (np.nan, "America/New_York"),
    "CST": (-6, "America/Chicago"), "CDT": (-5, "America/Chicago"), "CPT": (np.nan, "America/Chicago"),
    "MST": (-7, "America/Denver"), "MDT": (-6, "America/Denver"), "MPT": (np.nan, "America/Denver"),
    "PST": (-8, "America/Los_Angeles"), "PDT": (-7, "America/Los_Angeles"), "PPT": (np.nan, "America/Los_Angeles"),
    "AEST": (10, "Australia/Sydney"), "AEDT": (11, "Australia/Sydney"),
    "NZST": (12, "Pacific/Auckland"), "NZDT": (13, "Pacific/Auckland"), "JST": (9, ""), "BRT": (-3, ""),
}  # fmt: skip
# Where people mean standard time all year by these, unless the file shows otherwise.
_MEANT_LITERALLY = ("GMT", "EST", "CST", "MST", "PST", "AEST", "NZST")
REPEATED_HOUR = ("DST", "B", "X")
# One for each common rule of clock changes.
_USUAL = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney", "Pacific/Auckland",
    "America/Santiago", "America/Sao_Paulo",
)  # fmt: skip
_MENTION = re.compile(
    rf"(?P<offset>(?:UTC|GMT) ?[+-] ?[0-9]{{1,2}}(?::?[0-5][0-9])?)|(?P<city>[A-Z][a-z]+/[A-Z][A-Za-z_]+)"
    rf"|(?i:(?<![a-z])(?P<word>{'|'.join(word for word in _WORDS if len(word) > 2)})"
    r"(?:/(?P<other>[A-Z]{3,4}))?(?![a-z]))"
)


@dataclass(frozen=True)
class Reading:
    """One way to take a file's times: so many seconds after the clock shows `clock`."""

    clock: np.ndarray
    later: np.ndarray | int = 0


@dataclass(frozen=True)
class Elapsed:
    seconds: np.ndarray  # since 1970 in UTC, or on the clock if there is no zone
    exists: np.ndarray  # false for a time that the clock skips
    zone: str


def zones_mentioned(text: str) -> list[str]:
    """The zones that a heading or a note may mean, the likelier first."""
    for found in _MENTION.finditer(re.sub("(?<=[a-z])(?=UTC|GMT)", " ", text)):
        if found["offset"] and int(re.findall("[0-9]{1,2}", found["offset"])[0]) <= 14:
            return [offset_name(pd.Timestamp(0, tz=zone_of(found["offset"])).utcoffset().total_seconds())]
        if found["city"] and found["city"].casefold() in zone_names():
            return [found["city"]]
        if (word := (found["word"] or "").upper()) and (word != "WEST" or found["other"]):
            hours, region = _WORDS[word]
            both = [region, offset_name(3600 * hours) if hours == hours else ""]
            return list(filter(None, reversed(both) if word in _MEANT_LITERALLY and not found["other"] else both))
    return []


def zones_in_notes(notes: Sequence[str], heading: str) -> list[str]:
    text = "\n".join(notes)
    if fixed := re.search(r"utc_offset_seconds: (-?[0-9]{1,5})\b", text):  # it holds all year, whatever the zone
        return [offset_name(int(fixed[1]))] if abs(int(fixed[1])) <= 14 * 3600 else []
    if heading and (own := re.search(rf"(?<!\w){re.escape(heading)}(?: in|:) (\S+)", text)):
        return zones_mentioned(own[1])
    if hours := re.search(r"(?im)^time ?zone[:,\s]+([+-]?[0-9]{1,2}(?:\.[0-9]+)?)$", text):
        return [offset_name(3600 * float(hours[1]))] if abs(float(hours[1])) <= 14 else []
    if station := re.match(r"[0-9]{6}, [^\n]*?, [A-Z]{2}, (-?(?:1[0-2]|[0-9])\.[05]), ", text):  # of a TMY3 file
        return [offset_name(3600 * float(station[1]))]
    if re.search(r"PVGIS|(?i:universal time)", text):
        return ["UTC"]
    about_time = (note for note in notes if re.search("(?i)time|zone|zeit|hour|dates", note))
    return next(filter(None, map(zones_mentioned, about_time)), [])


def offsets_of(words: Sequence[str]) -> np.ndarray:
    return np.array([3600 * _WORDS.get(word.upper(), (np.nan,))[0] for word in words], dtype=float)


def zone_with(seconds: np.ndarray, offsets: np.ndarray, likely: Sequence[str]) -> str:
    """The zone whose clock is so far ahead at those times."""
    changes = np.unique(np.concatenate([[0, -1], *(np.flatnonzero(np.diff(offsets))[:50] + each for each in (0, 1))]))
    regions = [region for _, region in _WORDS.values() if region]
    for zone in [*likely, *([*_USUAL, *regions, *zone_names().values()] if np.ptp(offsets) else ())]:
        if (_offsets_in(zone, seconds[changes]) == offsets[changes]).all():
            return zone
    return offset_name(offsets.min())


def standard_time(zone: str, year: int) -> str:
    return offset_name(standard_offset(known, year)) if (known := zone_of(zone)) else ""


def best_fit(
    readings: Sequence[Reading],
    zones: Sequence[str],
    groups: np.ndarray,
    is_filled: np.ndarray,
    step: int,
    may_guess: bool,
) -> Elapsed:
    """The reading and zone that leave the fewest gaps and double times. Rows are mostly in order of time."""

    def faults(found: Elapsed) -> float:
        used = found.exists & is_filled
        times, own = np.unique(found.seconds[used], return_inverse=True)
        doubles = len(own) - len(np.unique(own * (groups.max() + 1) + groups[used]))
        lost = (is_filled & ~found.exists).sum()
        return float((doubles + lost) / (groups.max() + 1) + np.abs(np.diff(times) / step - 1).sum())

    def tried(among: Sequence[str]) -> list[tuple[float, Elapsed]]:
        return [(faults(found := _in_zone(each, zone, groups)), found) for zone in among for each in readings]

    count, best = min(tried(zones), key=lambda each: each[0])
    if not count or step > 3600:
        return best
    usual = list(_USUAL) if may_guess else []
    if may_guess and step == 1800:  # Britain settles by the half-hour
        usual.insert(0, "Europe/London")
    # A zone whose clock changes explain one fault is right even if it brings another, such as a merged hour.
    rivals = [(n, each) for n, each in tried([*zones, *usual]) if n < count or (n == count and _changes(each))]
    return min(rivals, key=lambda each: each[0], default=(count, best))[1] if not _changes(best) or may_guess else best


def _offsets_in(zone: str, seconds: np.ndarray) -> pd.Index:
    """The seconds by which its clock is ahead of UTC at these times."""
    times = pd.to_datetime(seconds, unit="s", utc=True)
    return (times.tz_convert(zone_of(zone)).tz_localize(None) - times.tz_localize(None)).total_seconds()


def _changes(found: Elapsed) -> bool:
    """Whether the clock changes within the data."""
    hours = np.unique(found.seconds[found.exists] // 3600)
    return bool(found.zone) and _offsets_in(found.zone, hours * 3600).nunique() > 1


def _in_zone(reading: Reading, zone: str, groups: np.ndarray) -> Elapsed:
    clock, exists = reading.clock, np.ones(len(groups), dtype=bool)
    if not zone:
        return Elapsed(clock + reading.later, exists, zone)
    shown, at = np.unique(clock, return_inverse=True)
    times = pd.DatetimeIndex(shown.astype("datetime64[s]"))
    first, second = (
        times.tz_localize(zone_of(zone), ambiguous=np.full(len(shown), is_summer), nonexistent="NaT")
        for is_summer in (True, False)
    )
    exists, seconds, again = ~first.isna()[at], first.asi8[at], second.asi8[at]
    if len(twice := np.flatnonzero(seconds != again)):
        twice = twice if np.sign(np.diff(clock)).sum() >= 0 else twice[::-1]
        is_repeat = pd.DataFrame({"group": groups[twice], "clock": clock[twice]}).duplicated().to_numpy()
        seconds[twice[is_repeat]] = again[twice[is_repeat]]
    return Elapsed(np.where(exists, seconds, clock) + reading.later, exists, zone)
