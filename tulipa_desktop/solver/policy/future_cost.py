"""What is known so far of the cost that follows a period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.solver.policy.problem import Cuts

_ALIKE = 1e-9


class FutureCost:
    """It is never changed, so that an iteration that is broken off leaves nothing behind."""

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

    def likely(self, count: int) -> np.ndarray:
        """The cuts that were last at work."""
        return np.argsort(-self.last_used, kind="stable")[:count]
