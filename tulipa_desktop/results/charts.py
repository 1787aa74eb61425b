"""What a kind of study gives the window to plot. The numbers are final: drawing does no arithmetic but stacking."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.measure import Measure

# The name under which small series are folded together. The spaces keep it apart from any element's name.
OTHER = " Other "
MOST_SERIES = 12
HOURS, PERIODS = Measure("Hours"), Measure("Period")  # the axes of time, which are known by their identity
FAN = {"5% level": 0.05, "25% level": 0.25, "Median": 0.5, "75% level": 0.75, "95% level": 0.95, "Mean": None}


@dataclass(frozen=True)
class Series:
    name: str
    values: np.ndarray


@dataclass(frozen=True)
class StackChart:
    """Steps over time, stacked above and below the axis. `edges` has one more entry than each series."""

    x_label: str
    y_label: str
    edges: np.ndarray
    above: tuple[Series, ...]
    below: tuple[Series, ...]  # zero or negative
    line: Series | None
    dividers: tuple[float, ...] = ()  # where one period ends and another begins
    dates: Dates | None = None


@dataclass(frozen=True)
class LineChart:
    """Lines through the points at `x`, or steps if `x` holds edges and so has one more entry than each series."""

    x_label: str
    y_label: str
    x: np.ndarray
    lines: tuple[Series, ...]
    dividers: tuple[float, ...] = ()
    has_markers: bool = False
    dates: Dates | None = None
    is_fan: bool = False  # its lines are those of `FAN`, and are drawn as shaded bands


@dataclass(frozen=True)
class BarChart:
    """A bar for each category, with a stacked part for each series; or a group of bars, one for each series."""

    value_label: str
    categories: tuple[str, ...]
    parts: tuple[Series, ...]
    is_grouped: bool = False
    colours_categories: bool = False  # its one series takes the colour of each category


@dataclass(frozen=True)
class ColumnChart:
    """An upright bar for each category, with its positive parts stacked upwards and its negative ones downwards."""

    value_label: str
    categories: tuple[str, ...]
    parts: tuple[Series, ...]
    line: Series | None = None  # such as a running sum


@dataclass(frozen=True)
class BandChart:
    """A band along time for each category. Each series says, by category and step, where it has that colour."""

    x_label: str
    edges: np.ndarray
    categories: tuple[str, ...]
    parts: tuple[Series, ...]
    dividers: tuple[float, ...] = ()
    dates: Dates | None = None


@dataclass(frozen=True)
class HeatChart:
    """The series has a row for each hour of the day, and a column for each day, unless `axes` names others."""

    value_label: str
    series: Series
    dates: Dates | None = None  # with the first day from 0.5 to 1.5
    axes: tuple[str, str] | None = None  # what its columns and its rows count, from 1


@dataclass(frozen=True)
class SankeyNode:
    name: str
    role: str  # it also tells apart nodes of one name


@dataclass(frozen=True)
class Link:
    source: SankeyNode
    target: SankeyNode
    value: float


@dataclass(frozen=True)
class SankeyChart:
    """Its links form no loop."""

    unit: str
    links: tuple[Link, ...]


Chart = StackChart | LineChart | BarChart | ColumnChart | BandChart | HeatChart | SankeyChart


@dataclass(frozen=True)
class Choice:
    label: str
    options: tuple[str, ...]
    is_shared: bool = False  # by all the charts that have it
    is_numbered: bool = False  # its options need its label before them


@dataclass(frozen=True)
class ChartView:
    """A page of results. `chart` takes the position of the chosen option of each choice."""

    id: str
    title: str
    choices: tuple[Choice, ...]
    chart: Callable[..., Chart] | None  # None if the study has nothing of this sort
    when_empty: str
    on_summary: Literal["small", "wide"] | None = None
    when_blank: str = "Nothing flows here."  # for a choice that gives a chart without series
    is_headline: bool = False  # it is in a report unless the analyst leaves it out
    printed: tuple[tuple[int, ...], ...] = ((),)  # the options of its first choices, for each copy in a report
    is_of_all_years: bool = False

    def key_of(self, choice: Choice) -> tuple[str, str]:
        """Under which a selection keeps that drop-down."""
        return "" if choice.is_shared else self.id, choice.label


Chosen = dict[tuple[str, str], str]  # by chart, or "" for all, and drop-down
Zooms = dict[float, tuple[float, float]]  # by the length of the time axis


@dataclass(frozen=True)
class ChartSelection:
    """What the charts share and what outlives them, so that the next tab or solve shows the same place and time."""

    chosen: Chosen = field(default_factory=dict)
    zooms: Zooms = field(default_factory=dict)
