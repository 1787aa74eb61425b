"""Goes from an interior optimum to a vertex, by HiGHS's crossover.

The sizes are held meanwhile, because each step that moves one touches all of time. They are then let go.
"""

from __future__ import annotations

from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.instance import BASIC, DEVEX, HighsInstance
from tulipa_desktop.solver.highs.linear_program import LinearProgram
from tulipa_desktop.solver.highs.messages import Basis, Options

_PLAY = 1e-7  # of each size, when it is first let go
_SPARE = 2e-9  # of each size, so that one which is held is not short by a rounding error


@dataclass(frozen=True)
class Optimum:
    values: np.ndarray
    duals: np.ndarray
    basis: Basis | None = None


def _snapped(
    level: np.ndarray, dual: np.ndarray, lower: np.ndarray, upper: np.ndarray, ratio: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each lies on its bound with its dual, or within its bounds with none. `ratio` is of typical duals to levels."""
    is_low = (dual > (level - lower) * ratio) & (dual > 0) | (lower == upper)
    is_high = (-dual > (upper - level) * ratio) & (dual < 0)
    return np.select([is_low, is_high], [lower, upper], level.clip(lower, upper)), np.where(is_low | is_high, dual, 0)


class Crossover:
    """HiGHS wants slacks that are exactly complementary, and works its own out anew. So they become columns."""

    def __init__(self, program: LinearProgram, sizes: np.ndarray, options: Options, deadline: float) -> None:
        self._program, self._sizes, height = program, sizes, len(program.row_lower)
        self._loose = loose = np.flatnonzero(program.row_lower < program.row_upper)
        slacks = sparse.csr_array((-np.ones(len(loose)), (loose, np.arange(len(loose)))), (height, len(loose)))
        self._sides = np.where(program.row_lower < program.row_upper, 0, program.row_lower)
        wide = LinearProgram(
            sparse.hstack([program.matrix, slacks], format="csr"),
            np.append(program.cost, np.zeros(len(loose))),
            program.offset,
            np.append(program.lower, program.row_lower[loose]),
            np.append(program.upper, program.row_upper[loose]),
            self._sides,
            self._sides,
        )
        self._model = HighsInstance(wide.request(options), deadline)
        self._model.set(simplex_dual_edge_weight_strategy=DEVEX)  # steepest edge would first weigh every row

    def start(self, inside: Optimum, amount: float, money: float) -> bool:
        """Whether it found a basis. The other two are the typical size of a value and of a cost."""
        own, loose, model = self._program, self._loose, self._model
        reduced = own.cost - own.matrix.T @ inside.duals
        values, reduced = _snapped(inside.values, reduced, own.lower, own.upper, money / amount)
        levels, self._duals = _snapped(
            own.matrix @ inside.values, inside.duals, own.row_lower, own.row_upper, money / amount
        )
        self._held = values[self._sizes]
        self._scale = np.abs(self._held) + amount
        self._hold(0, 0)
        start = highspy.HighsSolution()
        start.col_value, start.col_dual = np.append(values, levels[loose]), np.append(reduced, self._duals[loose])
        start.row_value, start.row_dual, start.value_valid, start.dual_valid = self._sides, self._duals, True, True
        model.keep_to_the_deadline()
        if model.highs.crossover(start) == highspy.HighsStatus.kError:
            return False
        self._first = model.highs.getBasis()
        return bool(self._first.valid)

    def _hold(self, least: float | np.ndarray, most: float | np.ndarray) -> None:
        lower, upper = self._program.lower[self._sizes], self._program.upper[self._sizes]
        ends = ((self._held + each * self._scale).clip(lower, upper) for each in (least, most))
        self._model.bound(self._sizes, *ends)

    def vertex(self, most_steps: int = highspy.kHighsIInf) -> Optimum | None:
        model, width = self._model, len(self._program.cost)
        model.set(simplex_iteration_limit=most_steps)
        for play in (_PLAY, 100 * _PLAY, np.inf):
            self._hold(-play, play)
            if not model.run() and model.status != highspy.HighsModelStatus.kInfeasible:
                return None
        values, duals = model.solution()
        if duals is None or not (wide := model.basis(values)):
            return None
        wide.rows[self._loose] = np.where(wide.rows[self._loose] == BASIC, BASIC, wide.columns[width:])
        return Optimum(values[:width], duals, Basis(wide.columns[:width], wide.rows))

    def with_sizes_held(self, most_steps: int) -> Optimum | None:
        """The prices of that vertex would not pay for the sizes, so it comes with the interior ones."""
        model = self._model
        model.highs.setBasis(self._first)
        model.set(simplex_iteration_limit=most_steps)
        for spare in (_SPARE, 10 * _SPARE):
            self._hold(extra := spare * (self._held > 0), extra)
            if model.run():
                return Optimum(model.solution()[0][: len(self._program.cost)], self._duals)
        return None
