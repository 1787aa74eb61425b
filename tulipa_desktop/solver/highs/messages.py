"""What passes between the application and its solver process."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

# The least that HiGHS can be told to keep.
SMALLEST_COEFFICIENT = 1e-12
# The built application has no Python to start, so it starts itself with this.
SOLVER_FLAG = "--solver-process"
OUT_OF_MEMORY = "it ran out of memory. Close other programs, or use fewer timesteps"


@dataclass(frozen=True)
class Options:
    mip_gap: float
    time_limit: float
    algorithm: str
    threads: int = 0  # as suits the machine
    presolve: bool = True


@dataclass(frozen=True)
class Basis:
    """HiGHS's status of each column and row."""

    columns: np.ndarray
    rows: np.ndarray


@dataclass(frozen=True)
class Request:
    """A model, with its matrix by rows."""

    cost: np.ndarray
    offset: float
    column_lower: np.ndarray
    column_upper: np.ndarray
    integer: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    starts: np.ndarray
    columns: np.ndarray
    coefficients: np.ndarray
    column_segment: np.ndarray  # the time segment that each belongs to, or -1
    row_segment: np.ndarray
    options: Options
    basis: Basis | None = None  # to start from

    @property
    def linking_variables(self) -> np.ndarray:
        """The columns that belong to no one time segment, such as investments."""
        return np.flatnonzero(self.column_segment < 0)

    @property
    def may_warm_start(self) -> bool:
        """An algorithm that the analyst has named is run as HiGHS would run it."""
        return self.options.algorithm == "automatic" and not self.integer.any()

    def rows_of_terms(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.row_lower), dtype=np.int32), np.diff(self.starts))

    def is_like(self, other: Request) -> bool:
        """Whether they differ in numbers only, so that the basis of one is a start for the other."""
        has_same_terms = np.array_equal(self.starts, other.starts) and np.array_equal(self.columns, other.columns)
        return has_same_terms and len(self.cost) == len(other.cost)


def direction_bounds(model: Any) -> dict[str, Any]:
    """The bounds that turn a model into that of its unbounded rays, each cut off at 1."""
    ends = {"column_lower": -1.0, "column_upper": 1.0, "row_lower": -np.inf, "row_upper": np.inf}
    return {name: np.where(np.isfinite(getattr(model, name)), 0.0, end) for name, end in ends.items()}


@dataclass(frozen=True)
class ModelFile:
    """A model to write, in the format of the path's suffix."""

    model: Request
    column_names: list[str]
    row_names: list[str]
    path: Path


@dataclass(frozen=True)
class Phase:
    name: Literal["check", "build", "load", "solve", "price", "train", "measure", "simulate", "explain", "results"]


@dataclass(frozen=True)
class Log:
    text: str


@dataclass(frozen=True)
class Gap:
    """How far the best solution so far may be from the optimum, as a fraction. Infinite before the first."""

    value: float
    has_solution: bool = True  # one that could be kept; an interior point is none


@dataclass(frozen=True)
class Iteration:
    """How far a policy is trained. Where the gap was measured, it lies within `margin` of `gap`; both are in money."""

    number: int
    bound: float
    seconds: float
    gap: float = math.nan
    margin: float = math.nan

    @property
    def has_gap(self) -> bool:
        return not math.isnan(self.gap)

    def share(self, money: float) -> float:
        return money / max(1.0, abs(self.bound))


Progress = Phase | Log | Gap | Iteration
Listener = Callable[[Progress], None]


@dataclass(frozen=True)
class Answer:
    status: Literal["optimal", "time_limit", "infeasible", "unbounded", "failed"]
    values: np.ndarray | None = None
    duals: np.ndarray | None = None
    gap: float | None = None
    reason: str = ""
    is_numerical_failure: bool = False  # and so worth another attempt, unlike a lack of memory
    basis: Basis | None = None
