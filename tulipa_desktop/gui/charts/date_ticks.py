"""Where the marks of a date axis go, and what they say."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.calendar import MONTHS

# About how many hours lie between marks, and pandas' name for that.
_SPACINGS = (
    (0.25, "15min"), (1, "h"), (3, "3h"), (6, "6h"), (12, "12h"), (24, "D"), (48, "2D"), (168, "W-MON"), (365, "SMS"),
    (730, "MS"), (1460, "2MS"), (2190, "QS"), (4380, "6MS"), (8760, "YS"), (43800, "5YS"), (219000, "25YS"),
)  # fmt: skip


def date_ticks(dates: Dates, low: float, high: float, most: float) -> dict[float, str]:
    """At most about `most` marks between `low` and `high`, on round times of the study's clock."""
    ends = [*dates.breaks[1:], np.inf]
    shown = [(at, end) for at, end in zip(dates.breaks, ends, strict=True) if end > low and at < high]
    wanted = (high - low) * dates.hours_per_unit / max(most, 1)
    hours, frequency = next((each for each in _SPACINGS if each[0] >= wanted), _SPACINGS[-1])
    if len(shown) > 2:  # stretches from different dates, each named where it begins
        firsts = np.array([at for at, _ in shown if at >= low])[:: int(np.ceil(len(shown) / max(most, 1)))]
        starts = dates.calendar.times(dates.hours(firsts))
        are_months = all(each.day == 1 for each in starts) and np.diff(dates.breaks).min() * dates.hours_per_unit > 670
        return dict(zip(firsts.tolist(), map(_month if are_months else _day, starts), strict=True))
    ticks: dict[float, str] = {}
    for at, end in shown or [(low, high)]:
        left, right = max(at, low) if len(shown) > 1 else low, min(end, high)
        start = dates.hours(np.array([left]))[0]
        first, last = dates.calendar.clock([start, start + (right - left) * dates.hours_per_unit])
        if np.isnat(first) or np.isnat(last):
            continue
        # From a round time, so that the marks stay put while the chart is dragged.
        origin = first.astype("datetime64[D]" if hours < 24 else "datetime64[Y]")
        times = pd.date_range(origin, last, freq=frequency, unit="s")
        times = times[times >= first]
        places = left + (dates.calendar.hours_to(times.to_numpy()) - start) / dates.hours_per_unit
        for place, time in zip(places.tolist(), times, strict=True):
            if place < end:
                ticks[place] = _label(time, hours, is_first=not ticks)
    return ticks


def _day(time: pd.Timestamp) -> str:
    return f"{time.day} {MONTHS[time.month - 1]}"


def _month(time: pd.Timestamp) -> str:
    return f"{MONTHS[time.month - 1]} {time.year}"


def _label(time: pd.Timestamp, spacing: float, is_first: bool) -> str:
    if spacing >= 8760:
        return str(time.year)
    if spacing >= 730:
        return _month(time) if is_first or time.month == 1 else MONTHS[time.month - 1]
    if time.hour or time.minute:
        return f"{_day(time)} {time:%H:%M}" if is_first else f"{time:%H:%M}"
    return f"{_day(time)} {time.year}" if is_first else _day(time)
