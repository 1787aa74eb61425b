"""Goes from an interior optimum to a vertex, by HiGHS's crossover.

The linking variables x are fixed meanwhile, because each step that moves one touches all of time. A capacity row
a · flow ≤ g · x is then the bound flow ≤ g · x / a, which leaves a far smaller model.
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

_FIRST_RADIUS = 1e-7  # of each linking variable, when it is first freed
_SPARE = 2e-9  # of each linking variable, so that a fixed one is not short by a rounding error
_NO_PRICE = 1e-9  # of a typical cost. Rounding a larger dual to 0 would spoil the proof of the optimum
_MOST_STEPS_WHILE_FIXED, _MOST_STEPS_UNPERTURBED = 30_000, 3000


@dataclass(frozen=True)
class Optimum:
    values: np.ndarray
    duals: np.ndarray
    basis: Basis | None = None


def _snapped(
    level: np.ndarray, dual: np.ndarray, lower: np.ndarray, upper: np.ndarray, ratio: float
) -> tuple[np.ndarray, np.ndarray]:
    """Rounds to complementary slackness: on a bound, or with a dual of 0. `ratio` is of typical duals to levels."""
    is_low = (dual > (level - lower) * ratio) & (dual > 0) | (lower == upper)
    is_high = (-dual > (upper - level) * ratio) & (dual < 0)
    return np.select([is_low, is_high], [lower, upper], level.clip(lower, upper)), np.where(is_low | is_high, dual, 0)


def _is_solved_nearby(model: HighsInstance, most_steps: int) -> bool:
    """Along a year of storage, HiGHS's cost perturbations add up and throw it far off. So it first tries without."""
    steps = min(most_steps, _MOST_STEPS_UNPERTURBED)
    model.set(simplex_iteration_limit=steps, dual_simplex_cost_perturbation_multiplier=0.0)
    if model.run() or model.status != highspy.HighsModelStatus.kIterationLimit or steps == most_steps:
        return bool(model.status == highspy.HighsModelStatus.kOptimal)
    model.set(simplex_iteration_limit=most_steps, dual_simplex_cost_perturbation_multiplier=1.0)
    return model.run()


class _Capacities:
    """The rows that limit one ordinary column by linking variables."""

    def __init__(self, program: LinearProgram, structure: Structure) -> None:
        self._program, self._linking = program, structure.linking_variables
        ordinary = np.setdiff1d(np.arange(len(program.cost)), structure.linking_variables)
        terms = program.matrix[structure.capacity_rows][:, ordinary].tocoo()
        self._rows, self._columns, self._factors = structure.capacity_rows[terms.row], ordinary[terms.col], terms.data
        self._of_linking = program.matrix[self._rows][:, structure.linking_variables]

    def _ends(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        level, is_rising = self._of_linking @ x, self._factors > 0
        sides = self._program.row_lower, self._program.row_upper
        first, second = ((each[self._rows] - level) / self._factors for each in sides)
        return np.where(is_rising, first, second), np.where(is_rising, second, first)

    def bounds(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The bounds of every column, with the linking variables fixed at `x`."""
        (least, most), lower, upper = self._ends(x), self._program.lower.copy(), self._program.upper.copy()
        np.maximum.at(lower, self._columns, least)
        np.minimum.at(upper, self._columns, most)
        lower[self._linking] = upper[self._linking] = x
        return lower, np.maximum(lower, upper)

    def unfold(self, basis: Basis, x: np.ndarray) -> None:
        """Where a column rests on a bound that a row gave it, that row binds instead."""
        columns, own = self._columns, (self._program.lower, self._program.upper)
        for side, ends, bounds, plain in zip((AT_LOWER, AT_UPPER), self._ends(x), self.bounds(x), own, strict=True):
            at = np.flatnonzero((basis.columns[columns] == side) & (ends == bounds[columns]) & (ends != plain[columns]))
            at = at[np.unique(columns[at], return_index=True)[1]]
            basis.columns[columns[at]] = BASIC
            basis.rows[self._rows[at]] = np.where(self._factors[at] > 0, side, AT_LOWER + AT_UPPER - side)


class Crossover:
    """HiGHS wants slacks that are exactly complementary, and works its own out anew. So they become columns."""

    def __init__(self, program: LinearProgram, structure: Structure, options: Options, deadline: float) -> None:
        self._program, self._options, self._deadline = program, options, deadline
        self._linking, self._capacities = structure.linking_variables, _Capacities(program, structure)
        rows = np.sort(np.concatenate([structure.band_rows, structure.linking_rows]))
        self._rows = rows[np.diff(program.matrix[rows].indptr) > np.diff(program.matrix[rows][:, self._linking].indptr)]
        self._matrix = program.matrix[self._rows]
        self._sides = program.row_lower[self._rows], program.row_upper[self._rows]
        self._loose = np.flatnonzero(self._sides[0] < self._sides[1])

    def _loaded(self, program: LinearProgram) -> HighsInstance:
        model = HighsInstance(program.request(self._options), self._deadline)
        model.set(simplex_dual_edge_weight_strategy=DEVEX)  # steepest edge would first weigh every row
        return model

    def start(self, inside: Optimum, amount: float, money: float) -> bool:
        """Runs the crossover, and gives whether it found a basis. `amount` and `money` are a typical value and cost."""
        own, loose, ratio = self._program, self._loose, money / amount
        reduced = own.cost - own.matrix.T @ inside.duals
        self._fixed = _snapped(inside.values, reduced, own.lower, own.upper, ratio)[0][self._linking]
        self._inside = inside.values[self._linking]
        self._scale = np.abs(self._fixed) + amount
        levels, duals = _snapped(own.matrix @ inside.values, inside.duals, own.row_lower, own.row_upper, ratio)
        self._prices = np.where(np.abs(inside.duals) > _NO_PRICE * money, inside.duals, duals)
        lower, upper = self._capacities.bounds(self._fixed)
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
        self._capacities.unfold(whole, self._fixed)
        return whole

    def _moved(self, x: np.ndarray, share: float | np.ndarray) -> np.ndarray:
        lower, upper = self._program.lower[self._linking], self._program.upper[self._linking]
        return (x + share * self._scale).clip(lower, upper)

    def vertex(self, most_steps: int = highspy.kHighsIInf) -> Optimum | None:
        """Frees the linking variables, within a small box at first, and gives the optimal vertex."""
        model = self._loaded(self._program)
        for radius in (_FIRST_RADIUS, 100 * _FIRST_RADIUS, np.inf):
            model.set_bounds(self._linking, self._moved(self._fixed, -radius), self._moved(self._fixed, radius))
            if radius == _FIRST_RADIUS and not model.take(self._basis):
                return None
            if not _is_solved_nearby(model, most_steps) and model.status != highspy.HighsModelStatus.kInfeasible:
                return None
        values, duals = model.solution()
        return Optimum(values, duals, basis) if duals is not None and (basis := model.basis(values)) else None

    def with_linking_fixed(self) -> Iterator[Optimum]:
        """Vertices with x still fixed. Their own duals would not pay for x, so each comes with the interior ones.

        The last try has x unrounded, with the tiny values that are otherwise set to 0.
        """
        model, width = self._model, len(self._program.cost)
        for x, spare in ((self._fixed, _SPARE), (self._fixed, 10 * _SPARE), (self._inside, _SPARE)):
            model.set_bounds(np.arange(width), *self._capacities.bounds(self._moved(x, spare * (self._fixed > 0))))
            if _is_solved_nearby(model, _MOST_STEPS_WHILE_FIXED):
                yield Optimum(model.solution()[0][:width], self._prices)
