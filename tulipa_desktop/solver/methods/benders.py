"""Starts a model whose stretches of time share investments. This runs in the solver process.

Benders' method within a trust region finds nearly the best sizes from the parts alone. The whole model starts there,
first with its sizes held close, and then with them free.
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
_SAMPLE = 6  # parts that say which sizes they would choose alone
_PENALTY = 2.0  # times its cost, for what a part needs beyond the sizes it is offered
# In units of how much the parts disagree on a size.
_FIRST_REACH, _FIRST_HOLD = 0.25, 0.05


class _Unsolved(Exception):
    pass


def suits_benders(pieces: TimeDecomposition) -> bool:
    """The parts know nothing of a row that belongs to no time, such as a CO2 cap, and would choose the wrong sizes."""
    has_costs = (pieces.whole.cost[pieces.shared] > 0).all()
    return bool(len(pieces.parts) >= LEAST_PARTS and has_costs and (pieces.whole.row_stretch >= 0).all())


def run_from_benders(model: HighsInstance, pieces: TimeDecomposition, cores: int, tell: Listener) -> None:
    """Leaves the model unsolved if the search fails."""
    try:
        with ThreadPoolExecutor(cores) as pool:
            sizes, scale, basis = _search(
                _Subproblems(pieces, model.deadline, pool), _MasterProblem(pieces, model.deadline), tell
            )
    except _Unsolved:
        return
    shared = pieces.shared
    lower, upper = pieces.whole.column_lower[shared], pieces.whole.column_upper[shared]
    hold = _FIRST_HOLD * scale
    for number in range(_MOST_ROUNDS):
        model.bound(shared, np.maximum(lower, sizes - hold), np.minimum(upper, sizes + hold))
        if not ((number or model.take(basis)) and model.run()):
            break
        values = model.solution()[0][shared]
        is_held = (np.abs(values - sizes) >= hold * (1 - 1e-6)) & (values > lower) & (values < upper)
        if not is_held.any():
            break
        hold = np.where(is_held, hold * 5, hold)
    model.bound(shared, lower, upper)
    model.run()


class _Subproblems:
    def __init__(self, pieces: TimeDecomposition, deadline: float, pool: ThreadPoolExecutor) -> None:
        self._pieces, self._pool = pieces, pool
        self._models = [HighsInstance(each.request, deadline) for each in pieces.parts]
        whole, shared = pieces.whole, pieces.shared
        self.cost, self.lower, self.upper = whole.cost[shared], whole.column_lower[shared], whole.column_upper[shared]

    def own_choices(self) -> np.ndarray:
        """The sizes that some parts would choose if all were like them."""
        share, count = self.cost / len(self._models), len(self._models)

        def choice(at: int) -> np.ndarray:
            sizes = self._solved(at, share, self.lower, self.upper)[1]
            self._models[at].highs.clearSolver()  # presolve does more for fixed sizes than this basis would
            return sizes

        return np.array(list(self._pool.map(choice, np.unique(np.linspace(0, count - 1, _SAMPLE).astype(int)))))

    def operated(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What each part costs to run, and how that changes with each size."""

        def operate(at: int) -> tuple[float, np.ndarray]:
            try:
                cost, _, reduced = self._solved(at, np.zeros(len(sizes)), sizes, sizes)
            except _Unsolved:
                penalty = _PENALTY * self.cost
                cost, _, reduced = self._solved(at, penalty, sizes, self.upper)
                return cost - penalty @ sizes, np.maximum(reduced, 0) - penalty
            return cost, reduced

        costs, slopes = zip(*self._pool.map(operate, range(len(self._models))), strict=True)
        return np.array(costs), np.array(slopes)

    def basis_at(self, sizes: np.ndarray) -> Basis:
        reduced = self.cost + self.operated(sizes)[1].sum(axis=0)
        bases = [basis for each in self._models if (basis := each.basis(each.solution()[0]))]
        if len(bases) < len(self._models):
            raise _Unsolved
        joined = self._pieces.joined(bases)
        joined.columns[self._pieces.shared] = np.where(reduced < 0, AT_UPPER, AT_LOWER)
        return joined

    def _solved(
        self, at: int, costs: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """The objective, and the values and reduced costs of the sizes."""
        model, first = self._models[at], len(self._pieces.parts[at].columns)
        model.price(places := first + np.arange(len(costs)), costs)
        model.bound(places, lower, upper)
        if not model.run():
            raise _Unsolved
        found = model.highs.getSolution()
        return model.highs.getObjectiveValue(), np.array(found.col_value[first:]), np.array(found.col_dual[first:])


class _MasterProblem:
    """Has the sizes, and a column for each part that its cuts hold above what the part is known to cost."""

    def __init__(self, pieces: TimeDecomposition, deadline: float) -> None:
        self._size_count = len(pieces.shared)
        cost = np.concatenate([pieces.whole.cost[pieces.shared], np.ones(len(pieces.parts))])
        free, none = np.full(len(cost), np.inf), np.empty(0)
        request = Request(
            cost,
            0.0,
            -free,
            free,
            np.zeros(len(cost), dtype=bool),
            none,
            none,
            np.zeros(1, dtype=np.int32),
            none.astype(np.int32),
            none,
            none,
            none,
            replace(pieces.whole.options, algorithm="simplex"),
        )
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
        self._model.bound(np.arange(self._size_count), lower, upper)
        if not self._model.run():
            raise _Unsolved
        sizes = np.clip(self._model.solution()[0][: self._size_count], lower, upper)
        return sizes, self._model.highs.getObjectiveValue()


def _search(parts: _Subproblems, master: _MasterProblem, tell: Listener) -> tuple[np.ndarray, np.ndarray, Basis]:
    """The sizes found, the scale on which each is uncertain, and the basis there."""
    choices = parts.own_choices()
    centre = trial = np.quantile(choices, 0.8, axis=0)  # too much is a better start than too little
    spread, price = np.ptp(choices, axis=0), np.maximum(parts.cost, parts.cost.mean() / 100)
    # A size on which the sample agrees may still move, by a fifth of what the others move in money.
    scale = np.maximum(spread, 0.2 * max(np.mean(price * spread), 1e-3 * np.mean(price * centre), 1e-6) / price)
    reach, least, hoped = _FIRST_REACH, np.inf, -np.inf
    for number in range(_MOST_ROUNDS):
        costs, slopes = parts.operated(trial)
        master.add_cuts(costs - slopes @ trial, slopes)
        total = costs.sum() + parts.cost @ trial
        if total < least:
            reach *= 1.5 if number and least - total >= 0.5 * (least - hoped) else 1.0
            centre, least = trial, total
        else:
            reach *= 0.6
        trial, hoped = master.best(
            np.maximum(parts.lower, centre - reach * scale), np.minimum(parts.upper, centre + reach * scale)
        )
        tell(Log(f"Searching for sizes to start from, round {number + 1}.\n"))
        if least - hoped <= _CLOSE_ENOUGH * abs(least):
            break
    return centre, scale, parts.basis_at(centre)
