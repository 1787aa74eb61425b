"""What a kind of study gives the editors of time resolution and of representative periods."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.results.charts import LineChart
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs


@dataclass(frozen=True)
class Partitionable:
    """An element whose time can be divided into blocks."""

    element: Element
    name: str
    group: str  # its carrier, or what else it is
    blocks: str  # as they are written


@dataclass(frozen=True)
class Strip:
    label: str
    edges: np.ndarray
    carrier: str | None  # None for the blocks of a constraint, which follow from the others


@dataclass(frozen=True)
class Resolution:
    """A span is a representative period's number. `strips` and `apply` may raise `StudyError`."""

    elements: Callable[[Inputs], list[Partitionable]]
    spans: Callable[[Inputs], list[int]]
    strips: Callable[[Inputs, Element, int], list[Strip]]
    apply: Callable[[Draft, Sequence[Element], str, int | None], None]


@dataclass(frozen=True)
class Store:
    name: str
    hours: float  # that it can run on a full charge


@dataclass(frozen=True)
class FullSeries:
    """What there is to reduce."""

    steps: int
    hours_per_step: float
    stores: tuple[Store, ...]
    has_peak: bool
    has_net_peak: bool  # of demand less what the weather gives


@dataclass(frozen=True)
class ReductionOptions:
    steps_per_period: int
    count: int
    keep_peak: bool = True
    blend: bool = False
    keep_net_peak: bool = True


@dataclass(frozen=True)
class Reduced:
    """A reduction to look at. `apply` takes the names of the stores that are to be seasonal."""

    steps: int
    # Of each profile in use, as shares of its range: hour by hour, in its duration curve, and in its mean.
    errors: dict[str, tuple[float, float, float]]
    duration_curves: Callable[[str], LineChart]
    apply: Callable[[Draft, Sequence[str]], None]


@dataclass(frozen=True)
class Reduction:
    """These may raise `StudyError`. A study that is reduced already has to be restored before it is described."""

    describe: Callable[[Inputs], FullSeries]
    reduce: Callable[[Inputs, ReductionOptions], Reduced]
    seasonal_stores: Callable[[Inputs], list[str]]
    is_reduced: Callable[[Inputs], bool]
    restore: Callable[[Draft], list[str]]  # gives remarks
    on_full_year: Callable[[Inputs, Result], Inputs]  # the restored study, with the capacities of its result


@dataclass(frozen=True)
class Profiles:
    """Where new series go, in a kind whose series decide how long its time is. These may raise `StudyError`."""

    whole: Callable[[Inputs], Inputs]  # without any reduction
    # How many steps series of these names must have: 0 for any number, and None if they are not one run of time.
    steps: Callable[[Inputs, Collection[str]], int | None]
    put: Callable[[Draft, Mapping[str, np.ndarray]], None]
