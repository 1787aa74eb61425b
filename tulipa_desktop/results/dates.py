"""The dates of a result's rows, and of the positions along a chart."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tulipa_desktop.results.result import Result
from tulipa_desktop.study.calendar import MONTHS, Calendar
from tulipa_desktop.study.schema import CellType, Column

START_COLUMN = Column(
    "start", "Start", CellType.NUMBER, "How long after the start date it begins, if the study has one.", unit="h"
)


def month_text(calendar: Calendar, start: float, hours: float) -> str:
    """'Oct 2012' for a time as long as a month, whose equal lengths drift against the calendar. Otherwise empty."""
    middle = calendar.times([start + hours / 2])[0]
    return f"{MONTHS[middle.month - 1]} {middle.year}" if 660 <= hours <= 750 and not pd.isna(middle) else ""


@dataclass(frozen=True)
class Dates:
    """An axis in spans. Each begins at one of `breaks`, which stands for one of `starts` hours after the start."""

    calendar: Calendar
    breaks: tuple[float, ...] = (0.0,)
    starts: tuple[float, ...] = (0.0,)
    hours_per_unit: float = 1.0

    @classmethod
    def of_steps(cls, calendar: Calendar | None, edges: np.ndarray, starts: np.ndarray | None) -> Dates | None:
        """For an axis in hours. None unless every step has a date."""
        if calendar is None or starts is None or not len(starts) or not np.isfinite(starts).all():
            return None
        firsts = np.append(0, np.flatnonzero(np.abs(np.diff(starts - edges[:-1])) > 1e-6) + 1)
        return cls(calendar, tuple(edges[firsts].tolist()), tuple(starts[firsts].tolist()))

    def hours(self, x: np.ndarray, is_end: bool = False) -> np.ndarray:
        """A break belongs to the span that it begins, or with `is_end` to the one that it ends."""
        at = np.maximum(np.searchsorted(self.breaks, x, side="left" if is_end else "right") - 1, 0)
        return np.asarray(np.array(self.starts)[at] + (x - np.array(self.breaks)[at]) * self.hours_per_unit)

    def in_words(self, span: np.ndarray) -> str:
        """A point, or a step from its two edges."""
        last = self.hours(span[-1:], is_end=True)[0]
        if len(span) == 1:
            return self.calendar.text(last)
        first = self.hours(span[:1])[0]
        return month_text(self.calendar, first, last - first) or self.calendar.span(first, last)


def row_starts(result: Result, table: str = "time") -> np.ndarray | None:
    """For each row of a table of steps, the hours since the start date. None if it has no dates."""
    time, index = result.tables.get("time"), result.tables[table].index
    if not result.calendar or time is None or START_COLUMN.name not in time or time.index.names[-1] not in index.names:
        return None
    starts = time[START_COLUMN.name]
    if table != "time":
        shared = [name for name in time.index.names if name in index.names]
        wanted = pd.MultiIndex.from_arrays([index.get_level_values(name) for name in shared])
        starts = starts.groupby(shared).first().reindex(wanted)
    return np.asarray(starts.to_numpy())
