"""Starts a model whose time segments share linking variables x, by Benders' method. This runs in the solver process.

Let Q_p(x) be the least cost of running part p. Each round solves the parts at a trial x_k, whose reduced costs g_p give
the cuts θ_p ≥ Q_p(x_k) + g_p · (x − x_k). The next trial minimises c · x + Σ θ_p, within a trust region about the best
so far. The whole model starts from there, first with x kept within a box, and then with x free.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from tulipa_desktop.solver.highs.instance import AT_LOWER, AT_UPPER, HighsInstance
from tulipa_desktop.solver.highs.messages import SMALLEST_COEFFICIENT, Basis, Listener, Log, Request
from tulipa_desktop.solver.methods.time_decomposition import TimeDecomposition

LEAST_PARTS = 6
_MOST_ROUNDS = 40
_CLOSE_ENOUGH = 1e-4
_SAMPLE = 6  # parts that say which x they would choose alone
_PENALTY = 2.0  # times its cost, for what a part needs beyond the x that it is offered
# In units of how much the parts disagree on a linking variable.
_FIRST_RADIUS, _FIRST_BOX = 0.25, 0.05


class _Unsolved(Exception):
    pass


def suits_benders(pieces: TimeDecomposition) -> bool:
    """The parts know nothing of a row that belongs to no time, such as a CO2 cap, and would choose the wrong x."""
    has_costs = (pieces.whole.cost[pieces.linking_variables] > 0).all()
    return bool(len(pieces.parts) >= LEAST_PARTS and has_costs and (pieces.whole.row_segment >= 0).all())


def run_from_benders(model: HighsInstance, pieces: TimeDecomposition, cores: int, tell: Listener) -> None:
    """Leaves the model unsolved if the search fails."""
    try:
        with ThreadPoolExecutor(cores) as pool:
            parts, master = _Subproblems(pieces, model.deadline, pool), _MasterProblem(pieces, model.deadline)
            x, scale, basis = _search(parts, master, tell)
    except _Unsolved:
        return
    linking = pieces.linking_variables
    lower, upper = pieces.whole.column_lower[linking], pieces.whole.column_upper[linking]
    radius = _FIRST_BOX * scale
    for number in range(_MOST_ROUNDS):
        model.set_bounds(linking, np.maximum(lower, x - radius), np.minimum(upper, x + radius))
        if not ((number or model.take(basis)) and model.run()):
            break
        values = model.solution()[0][linking]
        is_at_edge = (np.abs(values - x) >= radius * (1 - 1e-6)) & (values > lower) & (values < upper)
        if not is_at_edge.any():
            break
        radius = np.where(is_at_edge, radius * 5, radius)
    model.set_bounds(linking, lower, upper)
    model.run()


class _Subproblems:
    def __init__(self, pieces: TimeDecomposition, deadline: float, pool: ThreadPoolExecutor) -> None:
        self._pieces, self._pool = pieces, pool
        self._models = [HighsInstance(each.request, deadline) for each in pieces.parts]
        whole, linking = pieces.whole, pieces.linking_variables
        self.cost = whole.cost[linking]
        self.lower, self.upper = whole.column_lower[linking], whole.column_upper[linking]

    def own_choices(self) -> np.ndarray:
        """The x that each of a sample of parts would choose if all parts were like it."""
        share, count = self.cost / len(self._models), len(self._models)

        def choice(at: int) -> np.ndarray:
            x = self._solved(at, share, self.lower, self.upper)[1]
            self._models[at].highs.clearSolver()  # presolve does more for a fixed x than this basis would
            return x

        return np.array(list(self._pool.map(choice, np.unique(np.linspace(0, count - 1, _SAMPLE).astype(int)))))

    def operated(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Q_p(x) and g_p for each part. One that is infeasible at x may exceed it, at a penalty."""

        def operate(at: int) -> tuple[float, np.ndarray]:
            try:
                cost, _, reduced = self._solved(at, np.zeros(len(x)), x, x)
            except _Unsolved:
                penalty = _PENALTY * self.cost
                cost, _, reduced = self._solved(at, penalty, x, self.upper)
                return cost - penalty @ x, np.maximum(reduced, 0) - penalty
            return cost, reduced

        costs, slopes = zip(*self._pool.map(operate, range(len(self._models))), strict=True)
        return np.array(costs), np.array(slopes)

    def basis_at(self, x: np.ndarray) -> Basis:
        reduced = self.cost + self.operated(x)[1].sum(axis=0)
        bases = [basis for each in self._models if (basis := each.basis(each.solution()[0]))]
        if len(bases) < len(self._models):
            raise _Unsolved
        joined = self._pieces.joined(bases)
        joined.columns[self._pieces.linking_variables] = np.where(reduced < 0, AT_UPPER, AT_LOWER)
        return joined

    def _solved(
        self, at: int, costs: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """Solves one part, and gives its objective and the values and reduced costs of x."""
        model, first = self._models[at], len(self._pieces.parts[at].columns)
        model.set_costs(places := first + np.arange(len(costs)), costs)
        model.set_bounds(places, lower, upper)
        if not model.run():
            raise _Unsolved
        found = model.highs.getSolution()
        return model.highs.getObjectiveValue(), np.array(found.col_value[first:]), np.array(found.col_dual[first:])


class _MasterProblem:
    """Its columns are x and each part's θ_p, and its rows are the cuts."""

    def __init__(self, pieces: TimeDecomposition, deadline: float) -> None:
        self._width = len(pieces.linking_variables)
        cost = np.concatenate([pieces.whole.cost[pieces.linking_variables], np.ones(len(pieces.parts))])
        free, none = np.full(len(cost), np.inf), np.empty(0)
        columns = cost, 0.0, -free, free, np.zeros(len(cost), dtype=bool)
        no_rows = none, none, np.zeros(1, dtype=np.int32), none.astype(np.int32), none
        request = Request(*columns, *no_rows, none, none, replace(pieces.whole.options, algorithm="simplex"))
        self._model = HighsInstance(request, deadline)

    def add_cuts(self, constants: np.ndarray, slopes: np.ndarray) -> None:
        count, width = slopes.shape
        values = np.column_stack([-slopes, np.ones(count)])
        columns = np.column_stack([np.tile(np.arange(width), (count, 1)), width + np.arange(count)]).astype(np.int32)
        kept = np.abs(values) > SMALLEST_COEFFICIENT
        starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))[:-1]]).astype(np.int32)
        upper = np.full(count, np.inf)
        self._model.highs.addRows(count, constants, upper, int(kept.sum()), starts, columns[kept], values[kept])

    def best(self, lower: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, float]:
        self._model.set_bounds(np.arange(self._width), lower, upper)
        if not self._model.run():
            raise _Unsolved
        x = np.clip(self._model.solution()[0][: self._width], lower, upper)
        return x, self._model.highs.getObjectiveValue()


def _search(parts: _Subproblems, master: _MasterProblem, tell: Listener) -> tuple[np.ndarray, np.ndarray, Basis]:
    """The best x found, the scale on which each of its values is uncertain, and the basis there."""
    choices = parts.own_choices()
    centre = trial = np.quantile(choices, 0.8, axis=0)  # too much is a better start than too little
    spread, price = np.ptp(choices, axis=0), np.maximum(parts.cost, parts.cost.mean() / 100)
    # A variable on which the sample agrees may still move, by a fifth of what the others move in money.
    scale = np.maximum(spread, 0.2 * max(np.mean(price * spread), 1e-3 * np.mean(price * centre), 1e-6) / price)
    radius, least, bound = _FIRST_RADIUS, np.inf, -np.inf
    for number in range(_MOST_ROUNDS):
        costs, slopes = parts.operated(trial)
        master.add_cuts(costs - slopes @ trial, slopes)
        total = costs.sum() + parts.cost @ trial
        if total < least:
            radius *= 1.5 if number and least - total >= 0.5 * (least - bound) else 1.0
            centre, least = trial, total
        else:
            radius *= 0.6
        trial, bound = master.best(
            np.maximum(parts.lower, centre - radius * scale), np.minimum(parts.upper, centre + radius * scale)
        )
        tell(Log(f"Benders' method, round {number + 1}.\n"))
        if least - bound <= _CLOSE_ENOUGH * abs(least):
            break
    return centre, scale, parts.basis_at(centre)
