"""The cuts that bound the cost after a period from below."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.solver.policy.problem import Cuts

_ALIKE = 1e-9
_CUT_TOLERANCE = 1e-9
_CUTS_AT_FIRST = 50


class FutureCost:
    """One period's cuts. They are immutable, so an iteration that is broken off leaves nothing behind."""

    def __init__(self, cuts: Cuts, last_used: np.ndarray | None = None) -> None:
        self.cuts = cuts
        self.last_used = np.zeros(len(cuts.constants), dtype=np.int64) if last_used is None else last_used

    @classmethod
    def unknown(cls, floor: float, states: int) -> FutureCost:
        return cls(Cuts(floor, np.empty(0), np.empty((0, states)), np.full(states, np.inf), np.full(states, -np.inf)))

    def with_cut(self, state: np.ndarray, cost: float, slopes: np.ndarray, iteration: int) -> FutureCost:
        """A cut that it has already is not added again."""
        old, constant = self.cuts, cost - slopes @ state
        lowest, highest = np.minimum(old.lowest, state), np.maximum(old.highest, state)
        reach = np.maximum(np.abs(lowest), np.abs(highest))
        is_parallel = np.abs(old.slopes - slopes).max(axis=1, initial=0) <= _ALIKE * np.abs(slopes).max(initial=0)
        is_known = is_parallel & (old.constants >= constant - _ALIKE * (abs(cost) + np.abs(slopes) @ reach))
        if is_known.any():
            return FutureCost(replace(old, lowest=lowest, highest=highest), self.last_used)
        kept = ~is_parallel  # the new one lies above those
        terms = np.append(old.constants[kept], constant), np.vstack([old.slopes[kept], slopes])
        return FutureCost(Cuts(old.floor, *terms, lowest, highest), np.append(self.last_used[kept], iteration))

    def having_used(self, cuts: np.ndarray, iteration: int) -> FutureCost:
        last_used = self.last_used.copy()
        last_used[cuts[cuts >= 0]] = iteration
        return FutureCost(self.cuts, last_used)


class CutRows:
    """The cuts as `terms @ values[columns] >= constants`, in a period's own units. The last column is the future."""

    def __init__(self, future: FutureCost | None, columns: np.ndarray, state_units: np.ndarray, money: float) -> None:
        future = future or FutureCost.unknown(0.0, len(state_units))
        self.columns, self.constants = columns, future.cuts.constants / money
        self.terms = np.hstack([future.cuts.slopes * (-state_units / money), np.ones((len(self.constants), 1))])
        self.likely = np.argsort(-future.last_used, kind="stable")[:_CUTS_AT_FIRST]  # those that were last at work
        self._heights = np.vstack([-self.terms[:, :-1].T, self.constants])

    def most_broken(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each row of values of `columns`: the highest cut, and by how much it is broken, or 0."""
        with_one = points.copy()
        with_one[:, -1] = 1
        heights = with_one @ self._heights
        cut = heights.argmax(axis=1)
        excess = heights[np.arange(len(cut)), cut] - points[:, -1]
        return cut, excess * (excess > _CUT_TOLERANCE * np.abs(points[:, -1]))

    def broken_at(self, values: np.ndarray) -> int | None:
        """The same for the values of one solve, more quickly."""
        if not len(self.constants):
            return None
        excess = self.constants - self.terms @ values[self.columns]
        cut = int(excess.argmax())
        return cut if excess[cut] > _CUT_TOLERANCE * abs(values[-1]) else None
