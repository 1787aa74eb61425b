"""Series on an even axis of elapsed time, and their values over other steps."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from tulipa_desktop.files.series.units import is_per_step
from tulipa_desktop.study.calendar import when_text, zone_of


@dataclass
class TimeSeries:
    values: dict[str, np.ndarray] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    edges: np.ndarray | None = None  # of the steps, in seconds since 1970; None without dates
    step: int = 0  # in seconds; 0 for months
    zone: str = ""
    is_zone_known: bool = False
    has_year: bool = True
    marks_end: bool = False
    lacks_leap_day: bool = False
    facts: dict[str, float] = field(default_factory=dict)  # from the notes: latitude, longitude, capacity in kW
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # what was assumed, and may be wrong

    def times(self, seconds: np.ndarray) -> pd.DatetimeIndex:
        times = pd.DatetimeIndex(np.asarray(seconds).astype("datetime64[s]"))
        return times.tz_localize("UTC").tz_convert(zone_of(self.zone)) if self.zone else times

    def when(self, step: int) -> str:
        return f"row {step + 1:,}" if self.edges is None else when_text(self.times(self.edges[[step]])[0])

    def rates(self, name: str) -> np.ndarray:
        """An amount in each step as an amount per hour, so MWh as MW."""
        if self.edges is None or not is_per_step(self.units[name]):
            return self.values[name]
        return np.asarray(self.values[name] * (3600 / np.diff(self.edges)))

    def phase(self, seconds: int, step: int) -> int:
        """The seconds by which a time lies after a multiple of `step`, on the file's clock."""
        return int(self.times(np.array([seconds])).tz_localize(None).asi8[0] % min(step, 86_400))


def means(edges: np.ndarray, values: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over each span, of the part that has values, and the seconds of that part."""
    low, high = np.clip(starts, edges[0], edges[-1]), np.clip(ends, edges[0], edges[-1])
    first = np.minimum(np.searchsorted(edges, low, side="right") - 1, len(values) - 1)
    last = np.maximum(np.searchsorted(edges, high, side="left") - 1, first)
    unit, is_known = float(np.diff(edges).min()), ~np.isnan(values)

    def integral(rates: np.ndarray) -> np.ndarray:
        pairs = np.column_stack([first, last + 1]).ravel()
        whole = np.add.reduceat(np.append(rates * (np.diff(edges) / unit), 0.0), pairs)[::2]
        return np.asarray(whole - (rates[first] * (low - edges[first]) + rates[last] * (edges[last + 1] - high)) / unit)

    covered = integral(is_known.astype(float))
    is_covered = covered > 1e-9
    total = integral(np.where(is_known, values, 0.0))
    mean = np.divide(total, covered, out=np.full(len(low), np.nan), where=is_covered)
    return np.where((first == last) & is_covered, values[first], mean), np.round(covered * unit)


def is_leap_day(times: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray((times.month == 2) & (times.day == 29))
