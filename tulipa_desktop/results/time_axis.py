"""How the rows of a result's time series lie in time and in months, and which series belong to which elements."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from tulipa_desktop.results.charts import Choice
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.calendar import MONTHS, Calendar


@dataclass(frozen=True)
class Quantity:
    """A result table with a series for elements of these tables of the study."""

    table: str
    label: str
    owners: tuple[str, ...]
    role: Literal["flow", "loading", "price"] | None = None  # on the canvas
    carrier: str | None = None  # of the edges that it is about, where an element has several


@dataclass(frozen=True)
class TimeAxis:
    """Steps along a time axis. Each takes one of `rows`; or, with `mix`, a step and a share are given for each row."""

    edges: np.ndarray
    rows: np.ndarray
    dividers: tuple[float, ...] = ()
    mix: tuple[np.ndarray, np.ndarray] | None = None
    dates: Dates | None = None

    @classmethod
    def of_rows(
        cls,
        rows: np.ndarray,
        hours: np.ndarray,
        periods: np.ndarray,
        calendar: Calendar | None = None,
        starts: np.ndarray | None = None,
    ) -> TimeAxis:
        edges = np.concatenate([[0.0], np.cumsum(hours[rows])])
        dates = Dates.of_steps(calendar, edges, None if starts is None else starts[rows])
        return cls(edges, rows, tuple(edges[1:-1][np.diff(periods[rows]) != 0].tolist()), dates=dates)

    def of(self, values: np.ndarray) -> np.ndarray:
        if self.mix is None:
            return np.asarray(values[self.rows])
        return np.bincount(self.mix[0], values[self.rows] * self.mix[1], len(self.edges) - 1)


@dataclass(frozen=True)
class TimeAxes:
    """`choice` offers the spans of `time_axis`. `outcomes` offers the scenarios, for `whole` and `counted`."""

    choice: Choice
    time_axis: Callable[[int], TimeAxis]
    outcomes: Choice
    whole: Callable[[int], TimeAxis] | None  # all the time in its order, unless that is too long
    counted: Callable[[int], np.ndarray]  # the hours that each row stands for
    order: np.ndarray  # of the rows, to step through
    describe: Callable[[int], str]  # a row
    calendar: Calendar | None = None
    period_ends: Dates | None = None  # for an axis that counts periods

    @cached_property
    def hours(self) -> np.ndarray:
        """What each row stands for, averaged over any scenarios."""
        return np.asarray(np.mean([self.counted(option) for option in range(len(self.outcomes.options))], axis=0))

    @property
    def weights(self) -> np.ndarray:
        return np.asarray(self.hours / (self.hours.sum() or 1))


_SHORTEST_YEAR, _MOST_MONTHS = 360 * 24, 240
_MONTH_HOURS = (28 * 24, 31 * 24)


@dataclass(frozen=True)
class Months:
    names: tuple[str, ...]
    hours: np.ndarray  # by month and row


def months_of(time_axes: TimeAxes, counted: np.ndarray) -> Months | None:
    """None unless the study's time runs through several. A year without dates begins on 1 January.

    Several years that are weighted to one give the months of the average year.
    """
    if not time_axes.whole:
        return None
    axes = [time_axes.whole(at) for at in range(len(time_axes.outcomes.options))]
    length = axes[0].edges[-1]
    averaged = max(1, round(length / counted.sum())) if counted.sum() >= _SHORTEST_YEAR else 1
    is_all = np.isclose(length, averaged * counted.sum(), rtol=0.02)
    if not is_all or not (time_axes.calendar or length >= _SHORTEST_YEAR):
        return None
    calendar = time_axes.calendar or Calendar.read("2001-01-01")
    first, last = calendar.clock(np.array([0.0, length - 1e-3])).astype("datetime64[M]")
    if np.isnat(last) or not 1 < len(months := np.arange(first, last + 1)) <= _MOST_MONTHS:
        return None
    starts = np.append(0.0, calendar.hours_to(months[1:].astype("datetime64[s]")))
    # An hour or two of a further month is an offset from UTC, and no month of the study.
    is_real = np.diff(starts, append=length) > 24
    if is_real.sum() < 2:
        return None
    months, starts = months[is_real], np.append(0.0, starts[is_real][1:])
    lengths = np.diff(axes[0].edges)
    if calendar.start.day == 1 and _MONTH_HOURS[0] <= lengths.min() and lengths.max() <= _MONTH_HOURS[1]:
        months, starts = first + np.arange(len(lengths)), axes[0].edges[:-1]  # each step stands for one month
    hours = np.zeros((len(months), len(counted)))
    for axis in axes:
        steps, shares = axis.mix or (np.arange(len(axis.rows)), np.ones(len(axis.rows)))
        for month, (start, end) in enumerate(zip(starts, [*starts[1:], np.inf], strict=True)):
            within = np.diff(np.clip(axis.edges, start, end))
            hours[month] += np.bincount(axis.rows, within[steps] * shares, len(counted))
    total = hours.sum(axis=0)
    hours *= np.divide(counted, total, out=np.zeros(len(total)), where=total > 0)
    numbers = months.astype(np.int64)
    if averaged > 1:
        numbers, hours = numbers[:12], np.array([hours[month::12].sum(axis=0) for month in range(12)])
    has_years = len(numbers) > 12 and time_axes.calendar
    names = (f"{MONTHS[n % 12]} {1970 + n // 12}" if has_years else MONTHS[n % 12] for n in numbers.tolist())
    return Months(tuple(names), hours)
