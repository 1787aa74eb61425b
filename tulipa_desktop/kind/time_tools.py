"""What a kind of study gives the editors of time resolution and of representative periods."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.results.charts import LineChart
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
    is_seasonal: bool


@dataclass(frozen=True)
class FullSeries:
    """What there is to reduce."""

    steps: int
    hours_per_step: float
    stores: tuple[Store, ...]
    has_peak: bool


@dataclass(frozen=True)
class ReductionOptions:
    steps_per_period: int
    count: int
    keep_peak: bool = True
    blend: bool = False


@dataclass(frozen=True)
class Reduced:
    """A reduction to look at. `apply` takes the names of the stores that are to be seasonal."""

    steps: int
    errors: dict[str, tuple[float, float, float]]  # of each profile: hour by hour, in its duration curve, in its mean
    duration_curves: Callable[[str], LineChart]
    apply: Callable[[Draft, Sequence[str]], None]


@dataclass(frozen=True)
class Reduction:
    """Both may raise `StudyError`."""

    describe: Callable[[Inputs], FullSeries]
    reduce: Callable[[Inputs, ReductionOptions], Reduced]
