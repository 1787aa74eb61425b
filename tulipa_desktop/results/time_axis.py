"""How the rows of a result's time series are laid out in time, and which series belong to which elements."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from tulipa_desktop.results.charts import Choice
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.calendar import Calendar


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
    """`choice` offers the stretches of `time_axis`. `outcomes` offers the scenarios, for `whole` and `counted`."""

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
