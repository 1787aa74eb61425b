"""How the hours that each row of a time series stands for fall into calendar months."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.study.calendar import MONTHS, Calendar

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
