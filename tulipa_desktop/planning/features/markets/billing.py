"""The months and years that are billed apart, and the timesteps that occur in each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.time.axes import YEAR_HOURS, Periods, Timesteps, is_a_year, lasts_a_year
from tulipa_desktop.study.calendar import Calendar

_MOST_HOURS = 2 * 8784  # by then a timestep has met every month that it ever will
_LONGEST_MONTH = 745


@dataclass(frozen=True)
class BillingPeriod:
    scenario: int  # by position
    year: int  # counted from 0 within its scenario
    month: int  # from 1, or 0 for a whole year
    share: float  # of a year's charge
    steps: np.ndarray


@dataclass(frozen=True)
class _Occurrences:
    """Timesteps as they occur one after another. Each hour of them counts `weights` times."""

    steps: np.ndarray
    middles: np.ndarray  # in hours from the start date
    hours: np.ndarray
    weights: np.ndarray

    def chosen(self, which: np.ndarray) -> _Occurrences:
        return _Occurrences(self.steps[which], self.middles[which], self.hours[which], self.weights[which])

    @property
    def mean_weight(self) -> float:
        return float(np.average(self.weights, weights=self.hours))


def billing_periods(
    calendar: Calendar | None, timesteps: Timesteps, periods: Periods, by_month: bool
) -> list[BillingPeriod]:
    """Each pays for its own peak, with the weight that its running costs have. Less than a year pays as a year."""
    found = []
    for scenario in range(len(periods.scenarios)):
        years = [year for run in _runs(timesteps, periods, scenario) for year in _years(run, calendar)]
        total = sum(year.mean_weight * fraction for year, fraction in years)
        scale = 1 / total if 0 < total < 1 or is_a_year(total * YEAR_HOURS) else 1.0
        for number, (year, fraction) in enumerate(years):
            if not (by_month and calendar):
                share = year.mean_weight * fraction * scale
                found.append(BillingPeriod(scenario, number, 0, share, np.unique(year.steps)))
                continue
            months = calendar.clock(year.middles).astype("datetime64[M]").astype(np.int64) % 12 + 1
            share = year.mean_weight * scale / 12
            for month in np.unique(months).tolist():
                found.append(BillingPeriod(scenario, number, month, share, np.unique(year.steps[months == month])))
    return found


def _runs(timesteps: Timesteps, periods: Periods, scenario: int) -> Iterator[_Occurrences]:
    """A representative period of a year or more is a history of its own. The others make one, period by period."""
    weights, lengths = periods.scenario_weights[scenario], timesteps.span_hours
    is_long = lasts_a_year(lengths)
    for span in np.flatnonzero(is_long & (weights > 0)).tolist():
        yield _occurrences(timesteps, span, 0.0, lengths[span], weights[span])
    mapping, start, parts = periods.weights, 0.0, []
    for period in np.flatnonzero(periods.span == scenario).tolist():
        row = slice(mapping.indptr[period], mapping.indptr[period + 1])
        is_used = (mapping.data[row] > 0) & ~is_long[mapping.indices[row]]
        spans, counts = mapping.indices[row][is_used], mapping.data[row][is_used]
        if len(spans):
            # A weight below 1 makes a period count for less, and not pass more quickly.
            counted = float(counts @ lengths[spans])
            lasting = min(counted / min(counts.sum(), 1.0), _MOST_HOURS)
            parts += [_occurrences(timesteps, span, start, lasting, counted / lasting) for span in spans.tolist()]
            start += lasting
    if parts:
        columns = zip(*((each.steps, each.middles, each.hours, each.weights) for each in parts), strict=True)
        yield _Occurrences(*map(np.concatenate, columns))


def _occurrences(timesteps: Timesteps, span: int, start: float, lasting: float, weight: float) -> _Occurrences:
    """The representative period repeats for that long. A timestep of several months occurs in each."""
    length = timesteps.lengths[span]
    passes = max(1, math.ceil(lasting / timesteps.span_hours[span] - 1e-6))
    steps = timesteps.span_edges[span] + np.arange(passes * length) % length
    # What the last pass has beyond the end would be billed in the month after.
    is_within = np.cumsum(timesteps.hours[steps]) - timesteps.hours[steps] / 2 < lasting
    steps = steps[: max(length, int(is_within.sum()))]
    pieces = np.where(timesteps.hours[steps] > _LONGEST_MONTH, np.ceil(timesteps.hours[steps] / 365), 1).astype(int)
    steps, hours = steps.repeat(pieces), (timesteps.hours[steps] / pieces).repeat(pieces)
    return _Occurrences(steps, start + np.cumsum(hours) - hours / 2, hours, np.full(len(steps), weight))


def _years(run: _Occurrences, calendar: Calendar | None) -> Iterator[tuple[_Occurrences, float]]:
    """Each year from the start on, with how much of one it is. A few days over belong to the last."""
    end = float((run.middles + run.hours / 2).max())
    count = max(1, round(end / YEAR_HOURS))
    if not is_a_year(end / count) and end > count * YEAR_HOURS:
        count += 1
    if calendar:
        first = calendar.clock(np.zeros(1))[0]
        month = first.astype("datetime64[M]")
        passed = (calendar.clock(run.middles) - (first - month)).astype("datetime64[M]") - month
        numbers = passed.astype(np.int64) // 12
    else:
        numbers = (run.middles // (end / count if is_a_year(end / count) else YEAR_HOURS)).astype(np.int64)
    numbers = np.clip(numbers, 0, count - 1)
    for number in np.unique(numbers).tolist():
        is_short = 0 < number == count - 1 and not is_a_year(end / count)
        yield run.chosen(numbers == number), min(end / YEAR_HOURS - number, 1.0) if is_short else 1.0
