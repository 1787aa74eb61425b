"""The two axes of time: timesteps within representative periods, and the periods of the timeframe."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Protocol

import numpy as np
import scipy  # its parts load on first use, after the window is up

from tulipa_desktop.planning.tables.time import LENGTH_PROFILE
from tulipa_desktop.planning.time.milestone_years import in_year
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import Inputs

# Clustering and interpolation leave such dust where they mean zero, and the solver cannot use it.
NEGLIGIBLE = 1e-9
_WEIGHT_ROUNDING = 1e-3  # of a blend whose weights were meant to add up to 1
YEAR_HOURS = 8760.0
_YEAR_TOLERANCE = 0.02
_MAPPING = "rep_periods_mapping"


def is_a_year(hours: float) -> bool:
    """A leap year is one, and so are 52 or 53 weeks."""
    return abs(hours / YEAR_HOURS - 1) <= _YEAR_TOLERANCE


def lasts_a_year(hours: np.ndarray | float) -> np.ndarray:
    return np.asarray(hours >= YEAR_HOURS * (1 - _YEAR_TOLERANCE))


def averaging_weight(longest: np.ndarray) -> np.ndarray:
    """The weight that only averages over several years, such as 0.5 for two, or else 1.

    It shows where not even the longest period counts for a whole representative period.
    """
    return np.where((longest > 0) & (longest < 1 - _WEIGHT_ROUNDING), longest, 1.0)


class Axis(Protocol):
    """Steps, counted from 0, in spans that no block may cross."""

    length: int
    span_edges: np.ndarray
    sizes: np.ndarray | None  # what each step counts for, unless all count for 1

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]: ...

    def describe(self, start: int, end: int) -> str: ...

    def rows_of_steps(self, inputs: Inputs) -> np.ndarray:
        """The row of this axis's profile table that gives the values for each step, or -1."""


def size_between(axis: Axis, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The number of steps, each with what it counts for."""
    if axis.sizes is None:
        return np.asarray(ends - starts, dtype=float)
    ticks = np.concatenate(([0.0], np.cumsum(axis.sizes)))
    return np.where(ends == starts + 1, axis.sizes[np.minimum(starts, axis.length - 1)], ticks[ends] - ticks[starts])


def is_uneven(inputs: Inputs) -> bool:
    return any(inputs.values("rep_periods", LENGTH_PROFILE))


def step_sizes(inputs: Inputs, row: int) -> np.ndarray | None:
    """Of one row of the representative periods, if it has a sound length profile."""
    name, number = (inputs.values("rep_periods", each)[row] for each in (LENGTH_PROFILE, "rep_period"))
    if name not in inputs.series_names("profiles"):
        return None
    order = inputs.in_key_order("profiles")
    sizes = inputs.values("profiles", name)[order][inputs.values("profiles", "rep_period")[order] == number]
    return np.where((sizes > 0) & (sizes < 1e9), sizes, 1.0)


def rep_period_rows(inputs: Inputs, year: int | None) -> np.ndarray:
    """A year has its own representative periods, or else those without a year. None stands for all years."""
    years = inputs.values("rep_periods", "year")
    return np.flatnonzero(np.ones(len(years)) if not year else years == year if year in years else np.isnan(years))


def rep_period_starts(inputs: Inputs) -> np.ndarray:
    """For each row of the representative periods, the hours from the start date to its beginning, or NaN.

    Several that a mapping weighs have no dates of their own, unless they say where they were taken from.
    """
    numbers, steps, hours, first, years = (
        np.where(np.abs(values := inputs.values("rep_periods", name)) < 1e9, values, np.nan)
        for name in ("rep_period", "num_timesteps", "resolution", "first_timestep", "year")
    )
    starts, years = (first - 1) * hours, np.nan_to_num(years)
    for row in np.flatnonzero(inputs.values("rep_periods", LENGTH_PROFILE) != "").tolist():
        steps[row] = steps[row] if (sizes := step_sizes(inputs, row)) is None else sizes.sum()
    for rows in (np.flatnonzero(years == year) for year in np.unique(years)):
        is_mapped = np.isin(numbers[rows], inputs.values(_MAPPING, "rep_period")).any()
        if np.isnan(starts[rows]).all() and (len(rows) == 1 or not is_mapped):
            rows = rows[np.argsort(numbers[rows], kind="stable")]
            starts[rows] = np.cumsum((steps * hours)[rows]) - (steps * hours)[rows]
    return starts


class Timesteps:
    """A year's representative periods, laid end to end in the order of their numbers."""

    def __init__(self, inputs: Inputs, year: int | None = None) -> None:
        rows, self.year = rep_period_rows(inputs, year), year or 0
        rows = rows[np.argsort(inputs.values("rep_periods", "rep_period")[rows], kind="stable")]
        if len(rows):
            self.numbers = inputs.values("rep_periods", "rep_period")[rows].astype(np.int64)
            self.lengths = inputs.values("rep_periods", "num_timesteps")[rows].astype(np.int64)
            resolutions = inputs.values("rep_periods", "resolution")[rows]
        else:
            self.numbers, resolutions = np.array([1]), np.array([1.0])
            self.lengths = np.array([inputs.values("profiles", "timestep").max(initial=1)], dtype=np.int64)
        self.span_edges = np.concatenate(([0], np.cumsum(self.lengths)))
        self.length = int(self.span_edges[-1])
        self.span = np.repeat(np.arange(len(self.numbers)), self.lengths)
        self._inputs, self._rows, self.resolutions = inputs, rows, resolutions[self.span]
        self.sizes = self._sizes(inputs.values("rep_periods", LENGTH_PROFILE)[rows])
        self.hours = self.resolutions if self.sizes is None else self.resolutions * self.sizes

    def _sizes(self, names: np.ndarray) -> np.ndarray | None:
        """It must bear a faulty profile, which the checks report."""
        inputs, sizes = self._inputs, np.ones(self.length)
        for name in set(names) & set(inputs.series_names("profiles")):
            series = series_on(self, inputs, "profiles", [name])[0]
            sizes = np.where((names == name)[self.span] & (series > 0) & (series < 1e9), series, sizes)
        return sizes if (sizes != 1).any() else None

    def stated(self, column: str) -> np.ndarray:
        """Each representative period's cell."""
        return self._inputs.cells("rep_periods")[column][self._rows] if len(self._rows) else np.array([None])

    @cached_property
    def span_hours(self) -> np.ndarray:
        if self.sizes is None:
            return self.lengths * self.hours[self.span_edges[:-1]]
        return np.add.reduceat(self.hours, self.span_edges[:-1])

    def elapsed(self, steps: np.ndarray, spans: np.ndarray) -> np.ndarray:
        """The hours from the start of these representative periods to the start of these steps."""
        firsts = self.span_edges[spans]
        return size_between(self, firsts, steps) * self.resolutions[firsts]

    def spans_of(self, numbers: np.ndarray) -> np.ndarray:
        """The position of each numbered representative period, or -1."""
        found = np.minimum(np.searchsorted(self.numbers, numbers), len(self.numbers) - 1)
        return np.where(self.numbers[found] == numbers, found, -1)

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]:
        spans = self.span[steps]
        return [self.numbers[spans], steps - self.span_edges[spans] + 1]

    def describe(self, start: int, end: int) -> str:
        span = self.span[start]
        where = f" of representative period {self.numbers[span]}" if len(self.numbers) > 1 else ""
        if self.year:
            where += f" in {self.year}"
        first = rep_period_starts(self._inputs)[self._rows[span]] if len(self._rows) else 0.0
        if (calendar := calendar_of(self._inputs)) and np.isfinite(first):
            begins, ends = first + self.elapsed(np.array([start, end]), np.array([span, span]))
            if end > start + 1:
                return f"the timesteps from {calendar.span(begins, ends, not self.year)}{where}"
            noun = "hour" if self.hours[start] == 1 else "timestep"
            return f"the {noun} from {calendar.text(begins, not self.year)}{where}"
        return _range_in_words("timestep", start - self.span_edges[span], end - self.span_edges[span]) + where

    def rows_of_steps(self, inputs: Inputs) -> np.ndarray:
        spans = self.spans_of(inputs.values("profiles", "rep_period"))
        timesteps, rows = inputs.values("profiles", "timestep").astype(np.int64), np.full(self.length, -1)
        placed = np.flatnonzero((spans >= 0) & (timesteps <= self.lengths[spans]))
        rows[self.span_edges[spans[placed]] + timesteps[placed] - 1] = placed
        return rows


def scenarios_of(inputs: Inputs) -> tuple[list[int], np.ndarray]:
    """Their numbers and probabilities."""
    if inputs.length("scenarios"):
        order = inputs.in_key_order("scenarios")
        numbers, probabilities = (inputs.values("scenarios", column)[order] for column in ("scenario", "probability"))
        return numbers.astype(int).tolist(), probabilities
    named = inputs.values(_MAPPING, "scenario")
    found = np.unique(named[np.isfinite(named)]).astype(int).tolist() or [1]
    return found, np.full(len(found), 1 / len(found))


class Periods:
    """A year's timeframe, one scenario after another.

    `weights` has a row for each period and a column for each representative period.
    """

    sizes: np.ndarray | None = None

    def __init__(self, inputs: Inputs, timesteps: Timesteps) -> None:
        self._inputs, self._timesteps, self.year, count = inputs, timesteps, timesteps.year, len(timesteps.numbers)
        self.scenarios, self.probabilities = scenarios_of(inputs)
        self.span_hours = timesteps.span_hours
        spans = timesteps.spans_of(inputs.values(_MAPPING, "rep_period"))
        if (own := spans >= 0).any():
            periods, weights, named = (inputs.values(_MAPPING, name)[own] for name in ("period", "weight", "scenario"))
            periods, spans = periods.astype(np.int64) - 1, spans[own]
        else:
            periods, spans, weights, named = np.arange(count), np.arange(count), np.ones(count), np.full(count, np.nan)
        self.is_mapped, weights = bool(own.any()), np.where(weights < NEGLIGIBLE, 0.0, weights)
        scenario, rows = np.nonzero(np.isnan(named) | (named == np.array(self.scenarios)[:, None]))
        self.lengths = np.zeros(len(self.scenarios), dtype=np.int64)
        np.maximum.at(self.lengths, scenario, periods[rows] + 1)
        self._firsts = np.cumsum(self.lengths) - self.lengths
        self.length, self.span = int(self.lengths.sum()), np.repeat(np.arange(len(self.lengths)), self.lengths)
        self.span_edges = np.unique(np.append(self._firsts, self.length))
        self.numbers = np.arange(self.length) - self._firsts[self.span] + 1
        places = (self._firsts[scenario] + periods[rows], spans[rows])
        self.weights = scipy.sparse.csr_array((weights[rows], places), shape=(self.length, count))
        self.scenario_weights = np.zeros((len(self.scenarios), count))
        np.add.at(self.scenario_weights, (scenario, spans[rows]), weights[rows])
        self.rep_period_weights = self.probabilities @ self.scenario_weights

    @cached_property
    def averaging(self) -> np.ndarray:
        """For each scenario."""
        longest = np.zeros(len(self.scenarios))
        np.maximum.at(longest, self.span, self.weights.sum(axis=1))
        return averaging_weight(longest)

    @cached_property
    def passes(self) -> scipy.sparse.csr_array:
        """How often each representative period is gone through in each period: its weight without that averaging."""
        passes = self.weights.copy()
        passes.data /= np.repeat(self.averaging[self.span], np.diff(passes.indptr))
        return passes

    @cached_property
    def limit_shares(self) -> np.ndarray:
        """For each scenario: the weight of a period's energy limit. One period of several years has it in each."""
        return np.maximum(self.averaging, 1 / np.maximum(self.lengths, 1))

    @cached_property
    def counted_hours(self) -> float:
        """With their weights, and averaged over any scenarios."""
        return float(self.rep_period_weights @ self._timesteps.span_hours)

    @cached_property
    def repeats(self) -> np.ndarray:
        """For each representative period: whether it follows itself. A year is followed by another like it."""
        stated = self._timesteps.stated("repeats")
        recurs = (self.scenario_weights.max(axis=0) > 1 + NEGLIGIBLE) | lasts_a_year(self.counted_hours)
        return np.where(empty(stated), recurs, stated).astype(bool)

    @cached_property
    def timesteps(self) -> np.ndarray:
        """How many each period has: as given, or else as its mapping makes on average."""
        inputs, mapped = self._inputs, self.weights @ self._timesteps.lengths
        counts = np.round(np.bincount(self.numbers, mapped)[1:] / np.bincount(self.numbers)[1:])
        numbers = inputs.values("periods", "period")
        for row in _general_first(inputs, "periods", self.year, numbers <= len(counts)):
            counts[int(numbers[row]) - 1] = inputs.values("periods", "num_timesteps")[row]
        return counts[self.numbers - 1]

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]:
        if len(self.scenarios) == 1:
            return [self.numbers[steps]]
        return [self.numbers[steps], np.array(self.scenarios)[self.span[steps]]]

    def describe(self, start: int, end: int) -> str:
        first = self._firsts[self.span[start]]
        steps = _range_in_words("period", start - first, end - first)
        if calendar := calendar_of(self._inputs):
            lengths = (self.weights @ self._timesteps.span_hours)[first:end]
            steps += f" ({calendar.span(lengths[: start - first].sum(), lengths.sum(), not self.year)})"
        if len(self.scenarios) > 1:
            steps += f" of scenario {self.scenarios[self.span[start]]}"
        return f"{steps} in {self.year}" if self.year else steps

    def rows_of_steps(self, inputs: Inputs) -> np.ndarray:
        periods, rows = inputs.values("timeframe_profiles", "period").astype(np.int64), np.full(self.length + 1, -1)
        rows[periods[periods <= self.length]] = np.flatnonzero(periods <= self.length)
        return rows[self.numbers]


def _general_first(inputs: Inputs, table: str, year: int, where: np.ndarray) -> np.ndarray:
    """The rows that hold in that year. Its own come last, to override those for every year."""
    rows = np.flatnonzero(in_year(inputs, table, year) & where)
    return rows[np.argsort(np.isfinite(inputs.values(table, "year")[rows]), kind="stable")]


def seasonal_profile_names(inputs: Inputs, periods: Periods, column: str) -> np.ndarray:
    """With a row for each asset and a column for each scenario."""
    table = "asset_scenarios"
    names = np.repeat(inputs.values("assets", column)[:, None], len(periods.scenarios), axis=1)
    for row in _general_first(inputs, table, periods.year, inputs.values(table, column) != ""):
        is_named = np.array(periods.scenarios) == inputs.values(table, "scenario")[row]
        names[inputs.owners(table)[row], is_named] = inputs.values(table, column)[row]
    return np.where(inputs.counts("assets", column)[:, None], names, "")


def series_on(axis: Axis, inputs: Inputs, table: str, names: list[str]) -> np.ndarray:
    """A row for each named series and a column for each step, with NaN where the table gives nothing."""
    values = np.full((len(names), axis.length), np.nan)
    rows = axis.rows_of_steps(inputs) if names else np.empty(0, dtype=np.int64)
    for series, name in zip(values, names, strict=True):
        series[rows >= 0] = inputs.values(table, name)[rows[rows >= 0]]
    values[np.abs(values) < NEGLIGIBLE] = 0.0
    return values


def _range_in_words(noun: str, start: int, end: int) -> str:
    return f"{noun} {end}" if end == start + 1 else f"{noun}s {start + 1} to {end}"


def step_starts(inputs: Inputs, keys: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """When each timestep begins, in hours after the start date. The tables may have mistakes, while being edited."""
    if "timestep" not in keys:
        return None
    numbers = keys.get("rep_period", np.ones(len(keys["timestep"])))
    steps = np.where(np.abs(keys["timestep"]) < 1e9, keys["timestep"] - 1, np.nan)
    starts = np.full(len(numbers), np.nan)
    if not inputs.length("rep_periods") or ("rep_period" not in keys and not is_uneven(inputs)):
        hours = np.append(inputs.values("rep_periods", "resolution"), 1.0)[0]
        return np.where(numbers == 1, steps * (hours if abs(hours) < 1e9 else np.nan), np.nan)
    periods = inputs.keys("rep_periods", ("rep_period", "resolution"))
    for row, ((number, hours), first) in enumerate(zip(periods, rep_period_starts(inputs), strict=True)):
        own, passed = numbers == number, steps[numbers == number]
        if (sizes := step_sizes(inputs, row)) is not None:
            passed = np.interp(passed, np.arange(len(sizes) + 1), np.append(0.0, np.cumsum(sizes)), np.nan, np.nan)
        starts[own] = first + passed * (hours if abs(hours) < 1e9 else np.nan)
    return starts
