"""Goes from an interior optimum to a vertex, by HiGHS's crossover.

The sizes are held meanwhile, because each step that moves one touches all of time. Capacity rows are then mere bounds,
which leaves a far smaller model.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.instance import AT_LOWER, AT_UPPER, BASIC, DEVEX, HighsInstance, at_bounds
from tulipa_desktop.solver.highs.linear_program import LinearProgram
from tulipa_desktop.solver.highs.messages import Basis, Options
from tulipa_desktop.solver.methods.interior.structure import Structure

_PLAY = 1e-7  # of each size, when it is first let go
_SPARE = 2e-9  # of each size, so that one which is held is not short by a rounding error
_NO_PRICE = 1e-9  # of a typical cost. Rounding a larger dual to 0 would spoil the proof of the optimum
_MOST_STEPS_WITH_SIZES_HELD, _MOST_STEPS_UNNUDGED = 30_000, 3000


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


def _is_solved_nearby(model: HighsInstance, most_steps: int) -> bool:
    """Along a year of storage, HiGHS's nudges to the costs add up and throw it far off. So it first tries without."""
    model.set(
        simplex_iteration_limit=min(most_steps, _MOST_STEPS_UNNUDGED), dual_simplex_cost_perturbation_multiplier=0.0
    )
    if model.run() or model.status != highspy.HighsModelStatus.kIterationLimit or most_steps <= _MOST_STEPS_UNNUDGED:
        return bool(model.status == highspy.HighsModelStatus.kOptimal)
    model.set(simplex_iteration_limit=most_steps, dual_simplex_cost_perturbation_multiplier=1.0)
    return model.run()


class _Capacities:
    """The rows that limit one ordinary column by sizes."""

    def __init__(self, program: LinearProgram, structure: Structure) -> None:
        self._program, self._sizes = program, structure.sizes
        ordinary = np.setdiff1d(np.arange(len(program.cost)), structure.sizes)
        terms = program.matrix[structure.capacity_rows][:, ordinary].tocoo()
        self._rows, self._columns, self._factors = structure.capacity_rows[terms.row], ordinary[terms.col], terms.data
        self._of_sizes = program.matrix[self._rows][:, structure.sizes]

    def _ends(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        level, is_rising = self._of_sizes @ sizes, self._factors > 0
        sides = self._program.row_lower, self._program.row_upper
        first, second = ((each[self._rows] - level) / self._factors for each in sides)
        return np.where(is_rising, first, second), np.where(is_rising, second, first)

    def bounds(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of every column, with the sizes held at these values."""
        (least, most), lower, upper = self._ends(sizes), self._program.lower.copy(), self._program.upper.copy()
        np.maximum.at(lower, self._columns, least)
        np.minimum.at(upper, self._columns, most)
        lower[self._sizes] = upper[self._sizes] = sizes
        return lower, np.maximum(lower, upper)

    def unfold(self, basis: Basis, sizes: np.ndarray) -> None:
        """Where a column rests on a bound that a row gave it, that row binds instead."""
        own = self._program.lower, self._program.upper
        for side, ends, bounds, plain in zip(
            (AT_LOWER, AT_UPPER), self._ends(sizes), self.bounds(sizes), own, strict=True
        ):
            columns = self._columns
            at = np.flatnonzero((basis.columns[columns] == side) & (ends == bounds[columns]) & (ends != plain[columns]))
            at = at[np.unique(columns[at], return_index=True)[1]]
            basis.columns[columns[at]] = BASIC
            basis.rows[self._rows[at]] = np.where(self._factors[at] > 0, side, AT_LOWER + AT_UPPER - side)


class Crossover:
    """HiGHS wants slacks that are exactly complementary, and works its own out anew. So they become columns."""

    def __init__(self, program: LinearProgram, structure: Structure, options: Options, deadline: float) -> None:
        self._program, self._sizes, self._options, self._deadline = program, structure.sizes, options, deadline
        self._capacities = _Capacities(program, structure)
        rows = np.sort(np.concatenate([structure.band_rows, structure.caps]))
        self._rows = rows[np.diff(program.matrix[rows].indptr) > np.diff(program.matrix[rows][:, self._sizes].indptr)]
        self._matrix = program.matrix[self._rows]
        self._sides = program.row_lower[self._rows], program.row_upper[self._rows]
        self._loose = np.flatnonzero(self._sides[0] < self._sides[1])

    def _loaded(self, program: LinearProgram) -> HighsInstance:
        model = HighsInstance(program.request(self._options), self._deadline)
        model.set(simplex_dual_edge_weight_strategy=DEVEX)  # steepest edge would first weigh every row
        return model

    def start(self, inside: Optimum, amount: float, money: float) -> bool:
        """Whether it found a basis. The other two are the typical size of a value and of a cost."""
        own, loose, ratio = self._program, self._loose, money / amount
        reduced = own.cost - own.matrix.T @ inside.duals
        self._held = _snapped(inside.values, reduced, own.lower, own.upper, ratio)[0][self._sizes]
        self._inside = inside.values[self._sizes]
        self._scale = np.abs(self._held) + amount
        levels, duals = _snapped(own.matrix @ inside.values, inside.duals, own.row_lower, own.row_upper, ratio)
        self._prices = np.where(np.abs(inside.duals) > _NO_PRICE * money, inside.duals, duals)
        lower, upper = self._capacities.bounds(self._held)
        reduced = own.cost - self._matrix.T @ inside.duals[self._rows]
        values, reduced = _snapped(inside.values, reduced, lower, upper, ratio)

        shape, sides, duals = (len(self._rows), len(loose)), self._sides[0].copy(), duals[self._rows]
        slacks, sides[loose] = sparse.csr_array((-np.ones(len(loose)), (loose, np.arange(len(loose)))), shape), 0
        matrix, cost = sparse.hstack([self._matrix, slacks], format="csr"), np.append(own.cost, np.zeros(len(loose)))
        bounds = np.append(lower, self._sides[0][loose]), np.append(upper, self._sides[1][loose])
        self._model = model = self._loaded(LinearProgram(matrix, cost, own.offset, *bounds, sides, sides))
        start = highspy.HighsSolution()
        start.col_value, start.col_dual = np.append(values, levels[self._rows][loose]), np.append(reduced, duals[loose])
        start.row_value, start.row_dual, start.value_valid, start.dual_valid = sides, duals, True, True
        model.keep_to_the_deadline()
        if model.highs.crossover(start) == highspy.HighsStatus.kError or not model.highs.getBasis().valid:
            return False
        self._basis = self._of_the_whole(*bounds)
        return True

    def _of_the_whole(self, lower: np.ndarray, upper: np.ndarray) -> Basis:
        """The crossover's basis, as one of the program itself."""
        found, solution, width = self._model.highs.getBasis(), self._model.highs.getSolution(), len(self._program.cost)
        columns, rows = (np.fromiter(map(int, each), np.int8) for each in (found.col_status, found.row_status))
        sides = np.where(np.array(solution.col_dual) < 0, AT_UPPER, AT_LOWER).astype(np.int8)
        sides = np.where(lower < upper, at_bounds(np.array(solution.col_value), lower, upper), sides)
        columns = np.where(columns == BASIC, columns, sides)
        rows[self._loose] = np.where(rows[self._loose] == BASIC, BASIC, columns[width:])
        whole = Basis(columns[:width], np.full(len(self._program.row_lower), BASIC, dtype=np.int8))
        whole.rows[self._rows] = rows
        self._capacities.unfold(whole, self._held)
        return whole

    def _moved(self, sizes: np.ndarray, share: float | np.ndarray) -> np.ndarray:
        lower, upper = self._program.lower[self._sizes], self._program.upper[self._sizes]
        return np.asarray((sizes + share * self._scale).clip(lower, upper))

    def vertex(self, most_steps: int = highspy.kHighsIInf) -> Optimum | None:
        """Lets the sizes go, a little at first."""
        model = self._loaded(self._program)
        for play in (_PLAY, 100 * _PLAY, np.inf):
            model.bound(self._sizes, self._moved(self._held, -play), self._moved(self._held, play))
            if play == _PLAY and not model.take(self._basis):
                return None
            if not _is_solved_nearby(model, most_steps) and model.status != highspy.HighsModelStatus.kInfeasible:
                return None
        values, duals = model.solution()
        return Optimum(values, duals, basis) if duals is not None and (basis := model.basis(values)) else None

    def with_sizes_held(self) -> Iterator[Optimum]:
        """The prices of such a vertex would not pay for the sizes, so it comes with the interior ones.

        The last resort keeps the specks of sizes that are otherwise rounded to 0.
        """
        model, width = self._model, len(self._program.cost)
        for sizes, spare in ((self._held, _SPARE), (self._held, 10 * _SPARE), (self._inside, _SPARE)):
            model.bound(np.arange(width), *self._capacities.bounds(self._moved(sizes, spare * (self._held > 0))))
            if _is_solved_nearby(model, _MOST_STEPS_WITH_SIZES_HELD):
                yield Optimum(model.solution()[0][:width], self._prices)
