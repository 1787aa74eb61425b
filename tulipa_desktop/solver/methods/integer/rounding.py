"""Whole units of investment: solves the relaxation, and rounds one count at a time to its cheaper side.

The dearer sides are kept, so the rounding is the first dive of a search by branch and bound. A long model goes on with
that search here, from the bases that it has, because HiGHS would first solve the relaxation again from nothing.
"""

from __future__ import annotations

import heapq
import itertools
import math
from dataclasses import dataclass, field, replace

import numpy as np
from highspy import HighsModelStatus

from tulipa_desktop.solver.highs.instance import HighsInstance
from tulipa_desktop.solver.highs.messages import Basis, Log
from tulipa_desktop.solver.methods.integer.search import Incumbent, Search, gap_between

MOST_COUNTS = 400
_WHOLE = 1e-6


class _Unsettled(Exception):
    pass


@dataclass(order=True)
class _Node:
    """Until it is solved, it has no counts, and the cost and the basis of its parent."""

    cost: float
    number: int
    lower: np.ndarray = field(compare=False)
    upper: np.ndarray = field(compare=False)
    basis: Basis | None = field(compare=False)
    counts: np.ndarray | None = field(default=None, compare=False)


class Rounding:
    """The model must be solved without its whole numbers. It is left with other bounds on them."""

    def __init__(self, model: HighsInstance, columns: np.ndarray, search: Search) -> None:
        self._model, self._columns, self._search, self._numbers = model, columns, search, itertools.count()
        self._weights, self._wanted = 1 + np.abs(model.request.cost[columns]), model.request.options.mip_gap
        self._best: Incumbent | None = None
        self._cost = math.inf
        self._open = [self._note(model.request.column_lower[columns], model.request.column_upper[columns])]

    @property
    def _bound(self) -> float:
        return min([self._cost, *(each.cost for each in self._open[:1])])

    def run(self, goes_on: bool) -> Incumbent | None:
        """Dives to a first solution. With `goes_on`, it then branches until the gap is met."""
        is_first = True
        while self._open and (is_first or goes_on):
            self._search.report(gap := gap_between(self._cost, self._bound) if self._best else math.inf)
            if gap <= self._wanted or (self._best and self._search.must_end):
                break
            node = heapq.heappop(self._open)
            try:
                if not is_first and node.basis:
                    self._model.take(node.basis)
                self._dive(node if node.counts is not None else self._solved(node))
            except _Unsettled:
                heapq.heappush(self._open, node)
                break
            is_first = False
        if not self._best:
            return None
        self._search.tell(Log(f"Rounding left a gap of {100 * gap_between(self._cost, self._bound):.2g}%.\n"))
        return replace(self._best, bound=self._bound)

    def _dive(self, node: _Node | None) -> None:
        """The far side is tried only if the near one uses up more than its share of the gap."""
        while node and node.counts is not None and node.cost < self._cost:
            if not (is_open := _fractional(node.counts)).any():
                return
            count = node.counts[at := int(np.argmax(is_open * self._weights))]
            below, above = node.upper.copy(), node.lower.copy()
            below[at], above[at] = np.floor(count), np.ceil(count)
            sides = [(node.lower, below), (above, node.upper)][:: 1 if count % 1 < 0.5 else -1]
            near, far = (_Node(node.cost, next(self._numbers), *each, node.basis) for each in sides)
            first = self._solved(near)
            is_cheap = first and first.cost - node.cost <= self._wanted * abs(node.cost) / (2 * is_open.sum())
            ranked = [first, far] if is_cheap else sorted(filter(None, (first, self._solved(far))))
            for each in filter(None, ranked[1:]):
                heapq.heappush(self._open, each)
            node = next(iter(ranked), None)

    def _solved(self, node: _Node) -> _Node | None:
        if (node.lower > node.upper).any():
            return None
        self._model.set_bounds(self._columns, node.lower, node.upper)
        if self._model.run():
            return self._note(node.lower, node.upper)
        if self._model.status != HighsModelStatus.kInfeasible:
            raise _Unsettled
        return None

    def _note(self, lower: np.ndarray, upper: np.ndarray) -> _Node:
        values, cost = self._model.solution()[0], self._model.highs.getObjectiveValue()
        basis, counts = self._model.basis(values), values[self._columns]
        if not _fractional(counts).any() and cost < self._cost:
            self._best, self._cost = Incumbent(values, -math.inf, basis), cost
        return _Node(cost, next(self._numbers), lower, upper, basis, counts)


def _fractional(counts: np.ndarray) -> np.ndarray:
    return np.abs(counts - counts.round()) > _WHOLE
