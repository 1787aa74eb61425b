"""What every search for whole numbers shares: its clock, its reports, and the analyst's wish to stop."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from highspy import HighsModelStatus

from tulipa_desktop.solver.highs.instance import HighsInstance
from tulipa_desktop.solver.highs.messages import Basis, Gap, Listener

_FEASIBLE = 2  # HiGHS's kSolutionStatusFeasible
_SECONDS_BETWEEN_GAPS = 0.25
CUT_SHORT = (HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt)


@dataclass(frozen=True)
class Incumbent:
    """The best solution so far, of which only the whole numbers count. No solution costs less than `bound`."""

    values: np.ndarray
    bound: float
    basis: Basis | None = None


def gap_between(cost: float, bound: float) -> float:
    return 0.0 if cost - bound <= 1e-9 else (cost - bound) / abs(cost) if cost else math.inf


def has_solution(model: HighsInstance) -> bool:
    return bool(model.highs.getInfo().primal_solution_status == _FEASIBLE)


class Search:
    def __init__(self, deadline: float, tell: Listener, stop: threading.Event) -> None:
        self.deadline, self.tell, self._stop = deadline, tell, stop
        self._told_at, self._told = -math.inf, math.nan

    @property
    def must_end(self) -> bool:
        return self._stop.is_set() or time.monotonic() >= self.deadline

    def report(self, gap: float) -> None:
        if gap != self._told and time.monotonic() - self._told_at > _SECONDS_BETWEEN_GAPS:
            self._told_at, self._told = time.monotonic(), gap
            self.tell(Gap(gap, math.isfinite(gap)))

    def follow(self, model: HighsInstance, bound: float = -math.inf, wanted: float = -1.0) -> None:
        """It ends with its first solution after a stop, or with one that is within `wanted` of a known bound."""

        def look(event: Any) -> None:
            cost = event.data_out.mip_primal_bound
            known = gap_between(cost, bound) if math.isfinite(cost) else math.inf
            self.report(min(known, event.data_out.mip_gap))
            if math.isfinite(cost) and (self._stop.is_set() or known <= wanted):
                event.interrupt()

        model.highs.cbMipInterrupt.subscribe(look)
