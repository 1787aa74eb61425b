"""The two axes of time: timesteps within representative periods, and the periods of the timeframe."""

from __future__ import annotations

from typing import Protocol

import numpy as np
import scipy  # its parts load on first use, after the window is up

from tulipa_desktop.study.inputs import Inputs

# Clustering and interpolation leave such dust where they mean zero, and the solver cannot use it.
NEGLIGIBLE = 1e-9


class Axis(Protocol):
    """Steps, counted from 0, in spans that no block may cross."""

    length: int
    span_edges: np.ndarray

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]: ...

    def describe(self, start: int, end: int) -> str: ...

    def steps_of_rows(self, inputs: Inputs) -> np.ndarray:
        """The step that each row of this axis's profile table gives values for, or -1."""


class Timesteps:
    """All representative periods, laid end to end in the order of their numbers."""

    def __init__(self, inputs: Inputs) -> None:
        periods = inputs.table("rep_periods").sort_values("rep_period")
        if len(periods):
            self.numbers = periods["rep_period"].to_numpy(dtype=np.int64)
            self.lengths = periods["num_timesteps"].to_numpy(dtype=np.int64)
            resolutions = periods["resolution"].to_numpy()
        else:
            self.numbers, resolutions = np.array([1]), np.array([1.0])
            self.lengths = np.array([inputs.values("profiles", "timestep").max(initial=1)], dtype=np.int64)
        self.span_edges = np.concatenate(([0], np.cumsum(self.lengths)))
        self.length = int(self.span_edges[-1])
        self.span = np.repeat(np.arange(len(self.numbers)), self.lengths)
        self.hours = resolutions[self.span]

    def spans_of(self, numbers: np.ndarray) -> np.ndarray:
        """The position of each numbered representative period, or -1."""
        found = np.minimum(np.searchsorted(self.numbers, numbers), len(self.numbers) - 1)
        return np.where(self.numbers[found] == numbers, found, -1)

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]:
        spans = self.span[steps]
        return [self.numbers[spans], steps - self.span_edges[spans] + 1]

    def describe(self, start: int, end: int) -> str:
        span = self.span[start]
        steps = _range_in_words("timestep", start - self.span_edges[span], end - self.span_edges[span])
        return steps if len(self.numbers) == 1 else f"{steps} of representative period {self.numbers[span]}"

    def steps_of_rows(self, inputs: Inputs) -> np.ndarray:
        spans = self.spans_of(inputs.values("profiles", "rep_period"))
        timesteps = inputs.values("profiles", "timestep").astype(np.int64)
        return np.where((spans >= 0) & (timesteps <= self.lengths[spans]), self.span_edges[spans] + timesteps - 1, -1)


class Periods:
    """The timeframe. `weights` has a row for each period and a column for each representative period."""

    def __init__(self, inputs: Inputs, timesteps: Timesteps) -> None:
        mapping, count = inputs.table("rep_periods_mapping"), len(timesteps.numbers)
        if len(mapping):
            periods = mapping["period"].to_numpy(dtype=np.int64) - 1
            spans, weights = timesteps.spans_of(mapping["rep_period"].to_numpy()), mapping["weight"].to_numpy()
        else:
            periods, spans, weights = np.arange(count), np.arange(count), np.ones(count)
        self.length = int(periods.max()) + 1
        self.span_edges = np.array([0, self.length])
        weights = np.where(weights < NEGLIGIBLE, 0.0, weights)
        self.weights = scipy.sparse.csr_array((weights, (periods, spans)), shape=(self.length, count))
        self.rep_period_weights = np.bincount(spans, weights, minlength=count)

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]:
        return [steps + 1]

    def describe(self, start: int, end: int) -> str:
        return _range_in_words("period", start, end)

    def steps_of_rows(self, inputs: Inputs) -> np.ndarray:
        periods = inputs.values("timeframe_profiles", "period").astype(np.int64)
        return np.where(periods <= self.length, periods - 1, -1)


def series_on(axis: Axis, inputs: Inputs, table: str, names: list[str]) -> np.ndarray:
    """A row for each named series and a column for each step, with NaN where the table gives nothing."""
    steps = axis.steps_of_rows(inputs)
    rows = np.flatnonzero(steps >= 0)
    values = np.full((len(names), axis.length), np.nan)
    for series, name in zip(values, names, strict=True):
        series[steps[rows]] = inputs.values(table, name)[rows]
    values[np.abs(values) < NEGLIGIBLE] = 0.0
    return values


def _range_in_words(noun: str, start: int, end: int) -> str:
    return f"{noun} {end}" if end == start + 1 else f"{noun}s {start + 1} to {end}"
