"""A solve that is wanted, and one that has been done."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import chain, count

from tulipa_desktop.results.result import Result
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.schema import Cell
from tulipa_desktop.study.study import Study


@dataclass(frozen=True)
class SweptValue:
    """What a sweep has set for one of its runs."""

    path: str  # TABLE/NAME/COLUMN
    label: str
    value: Cell
    scaled_rows: list[int] | None = None  # if it is a factor for these rows; empty for all
    unit: str = ""

    @property
    def heading(self) -> Measure:
        return Measure(self.label, self.unit)

    @property
    def text(self) -> str:
        if self.scaled_rows is None or not isinstance(self.value, float):
            return exact_text(self.value)
        return f"{100 * (self.value - 1):+.6g}%"


@dataclass(frozen=True, eq=False)
class Job:
    name: str
    study: Study  # with its variant and swept values applied
    variant: str = ""
    first_steps: int | None = None
    sweep: str = ""  # the name that all the runs of one sweep share
    swept: tuple[SweptValue, ...] = ()
    policy: Result | None = field(default=None, repr=False)  # whose cuts it starts from
    procedure: str = ""  # the id of the one that its run is shown with
    parent: str = ""  # the fingerprint of the study that it was derived from, if it is out of date when that changes
    serves: Run | None = field(default=None, repr=False)  # whose result it completes. It is not kept itself


@dataclass(eq=False)
class Run:
    name: str
    job: Job
    result: Result
    log: str = field(default="", repr=False)
    finished: float = 0.0  # in seconds since 1970
    is_renamed: bool = False

    @property
    def has_solution(self) -> bool:
        return self.result.objective is not None


def numbered(name: str, taken: Collection[str]) -> str:
    """'Base', or else 'Base (2)', 'Base (3)'…"""
    return next(each for each in chain([name], (f"{name} ({number})" for number in count(2))) if each not in taken)
