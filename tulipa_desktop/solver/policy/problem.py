"""What passes to and from the solver process when it trains a policy. Periods and scenarios count from 0."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from tulipa_desktop.solver.highs.messages import Iteration

if TYPE_CHECKING:
    from scipy import sparse  # a solver process that trains nothing starts without it


@dataclass(frozen=True)
class Period:
    """One period's problem in its own, undiscounted money. Costs and bounds have a row for each scenario.

    The state that it opens with fixes its `driven` columns, each at `base + gain * (link @ state)`.
    """

    matrix: sparse.csr_array
    cost: np.ndarray
    column_lower: np.ndarray
    column_upper: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    integer: np.ndarray
    driven: np.ndarray
    base: np.ndarray
    gain: np.ndarray
    link: sparse.csr_array
    closing: np.ndarray  # the columns that hold the state that it closes with


@dataclass(frozen=True)
class Problems:
    """One period, with a row for each solve. The last column is the future cost. Column bounds precede row bounds."""

    scenarios: np.ndarray
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


@dataclass(frozen=True)
class Cuts:
    """After a period, all that follows costs at least `floor`, and each of `constants + slopes @ state`.

    `lowest` and `highest` are the extremes of the states at which training has looked.
    """

    floor: float
    constants: np.ndarray
    slopes: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray


@dataclass(frozen=True)
class Training:
    """`opening` is the first period as it is run at the start. In a cycle, `periods[0]` is how it is run again."""

    periods: list[Period]
    opening: Period
    initial: np.ndarray
    discount: float  # from one period to the next
    is_cyclic: bool
    risk_weight: float
    risk_tail: float
    target_gap: float  # 0 never stops training
    seconds: float
    iterations: float  # the most that are added
    seed: int
    sampled_paths: int
    simulated_periods: int
    mip_gap: float
    cuts: list[Cuts] | None = None  # of an earlier training, for each period that has a future
    iterations_done: int = 0
    has_bound: bool = True  # not with cuts that were trained on another study
    solves_at_once: int = 1  # this one and the others with which it shares the machine


@dataclass(frozen=True)
class Stop:
    """Ends the training that is under way, and keeps its policy."""


@dataclass(frozen=True)
class Simulated:
    """One period of a set of paths. Each array has a row for each path."""

    is_sampled: bool
    period: int
    scenarios: np.ndarray
    values: np.ndarray
    duals: np.ndarray
    cost: np.ndarray
    future: np.ndarray
    closing: np.ndarray


Ending = Literal["converged", "time", "iterations", "stopped"]


@dataclass(frozen=True)
class Trained:
    """The last of `history` is the final bound and gap, if the policy has them."""

    ending: Ending
    history: list[Iteration]
    cuts: list[Cuts]


@dataclass(frozen=True)
class Failure:
    status: Literal["infeasible", "unbounded", "failed"]
    reason: str = ""
    period: int = -1
    scenario: int = -1


class Unsolved(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure
