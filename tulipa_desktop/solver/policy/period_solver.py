"""Solves one period many times over, for other states and scenarios. This runs in the solver process."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass, fields

import numpy as np

from tulipa_desktop.solver.policy.future_cost import CutRows, FutureCost
from tulipa_desktop.solver.policy.loaded_period import LoadedPeriod, varying
from tulipa_desktop.solver.policy.pivoting import Pivoting, slots_for
from tulipa_desktop.solver.policy.problem import Period, Problems
from tulipa_desktop.solver.policy.scaling import Units

_ROW_TOLERANCE = 1e-7  # a tenth of what the results are verified to
_MOST_DENSE = 100_000
_MOST_ROWS_TO_PIVOT, _MOST_COLUMNS_TO_PIVOT = 60, 600  # beyond these, HiGHS's sparse steps are quicker
_LEAST_TO_PIVOT = 36  # problems in a batch
_FOLLOWERS = 21  # the most that start from one solve by HiGHS


@dataclass(frozen=True)
class Solved:
    """A row for each solve. `total` is the period's cost and its discounted future. `slopes` is by opening state."""

    total: np.ndarray
    future: np.ndarray
    closing: np.ndarray
    slopes: np.ndarray
    cut: np.ndarray  # the one that gives the future, or -1
    seconds: np.ndarray  # of solving alone
    values: np.ndarray
    duals: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> Solved:
        return Solved(*(getattr(self, each.name)[rows] for each in fields(self)))

    @classmethod
    def joined(cls, parts: list[Solved]) -> Solved:
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


class PeriodSolver:
    """Its last column is the future cost. A batch depends on nothing that was solved before it, on whatever core."""

    def __init__(self, period: Period, number: int, units: Units, discount: float) -> None:
        self.period, self.number, self.units, self.discount = period, number, units, discount
        self.width, self.height = period.matrix.shape[1], period.matrix.shape[0]
        bounded = np.setdiff1d(varying(period.column_lower, period.column_upper), period.driven)
        limited = varying(period.row_lower, period.row_upper)
        data = [period.base, period.gain, period.cost[:, varying(period.cost)]]
        data += [each[:, bounded] for each in (period.column_lower, period.column_upper)]
        data += [each[:, limited] for each in (period.row_lower, period.row_upper)]
        self.distinct, self.rank = _in_order_of_likeness(np.hstack(data))
        self.shares = np.bincount(self.rank) / len(self.rank)
        # What follows is worked out once, because a batch takes only a few milliseconds.
        self._link = period.link.toarray() if np.prod(period.link.shape) <= _MOST_DENSE else period.link
        rows = np.repeat(np.arange(self.height), np.diff(period.matrix.indptr))
        coefficients = period.matrix.data * units.columns[period.matrix.indices] / units.rows[rows]
        self._terms = period.matrix.indptr, period.matrix.indices, coefficients
        self._in_cuts = np.append(period.closing, self.width).astype(np.int32)
        height = self.height + slots_for(len(self._in_cuts))
        self.is_small = (
            bool(period.matrix.nnz) and height <= _MOST_ROWS_TO_PIVOT and self.width <= _MOST_COLUMNS_TO_PIVOT
        )
        self._dense = np.zeros((self.height * self.is_small, self.width + 1))
        if self.is_small:
            np.add.at(self._dense, (rows, period.matrix.indices), coefficients)

    def solve(
        self,
        states: np.ndarray | None,
        scenarios: np.ndarray,
        future: FutureCost | None,
        in_full: bool = False,
        mip_gap: float | None = None,
    ) -> Solved:
        """Without `states`, the period opens as it likes. With `mip_gap`, its whole numbers are kept whole."""
        solved = self._solve(states, scenarios, future, in_full, mip_gap)
        if in_full and states is not None:
            # Rounding errors add up from one warm solve to the next, and would have the results rejected.
            for at in np.flatnonzero(self._misses_a_row(solved.values, states, scenarios)).tolist():
                again = self._solve(states[at : at + 1], scenarios[at : at + 1], future, in_full, mip_gap, True)
                for each in fields(Solved):
                    getattr(solved, each.name)[at] = getattr(again, each.name)[0]
        return solved

    def _misses_a_row(self, values: np.ndarray, states: np.ndarray, scenarios: np.ndarray) -> np.ndarray:
        period, values = self.period, values.copy()
        values[:, period.driven] = period.base[scenarios] + period.gain[scenarios] * (states @ self._link.T)
        level, size = (period.matrix @ values.T).T, (abs(period.matrix) @ np.abs(values).T).T
        miss = np.maximum(period.row_lower[scenarios] - level, level - period.row_upper[scenarios])
        return (miss > _ROW_TOLERANCE * (10 + size)).any(axis=1)

    def _solve(
        self,
        states: np.ndarray | None,
        scenarios: np.ndarray,
        future: FutureCost | None,
        in_full: bool,
        mip_gap: float | None,
        is_careful: bool = False,
    ) -> Solved:
        period, units, count = self.period, self.units, len(scenarios)
        problems = self._problems(states, scenarios, future)
        cuts = CutRows(future, self._in_cuts, units.columns[period.closing], units.money)
        model, started = LoadedPeriod(self.number, self._terms, problems, cuts), time.perf_counter()
        values, reduced = np.empty((count, self.width + 1)), np.empty((count, self.width + 1))
        duals, left = np.empty((count, self.height * in_full)), np.arange(count)
        if self.is_small and states is not None and count >= _LEAST_TO_PIVOT and not in_full:
            left = self._pivot(model, _leaders(states), values, reduced)
        whole = np.flatnonzero(period.integer).astype(np.int32)
        for at in left.tolist():
            model.turn_to(at)
            if mip_gap is not None and len(whole):
                model.fix_whole_numbers(whole, mip_gap)
            solution = model.run(values[at])
            if is_careful:  # now with the cuts that it needs
                model.run_afresh()
                solution = model.run(values[at])
            reduced[at] = solution.col_dual
            if in_full:
                duals[at] = solution.row_dual[: self.height]
        seconds = np.full(count, (time.perf_counter() - started) / count)

        by_driven = reduced[:, period.driven] * (units.money / units.columns[period.driven]) * period.gain[scenarios]
        columns = np.arange(self.width) if in_full else period.closing
        ends = period.column_lower[scenarios[:, None], columns], period.column_upper[scenarios[:, None], columns]
        plain = (values[:, columns] * units.columns[columns]).clip(*ends)
        return Solved(
            np.einsum("nc,nc->n", problems.cost, values) * units.money,
            values[:, -1] * units.money,
            plain[:, period.closing] if in_full else plain,
            by_driven @ self._link,
            cuts.most_broken(values[:, self._in_cuts])[0] if len(cuts.constants) else np.full(count, -1),
            seconds,
            plain if in_full else plain[:, :0],
            duals * (units.money / units.rows) if in_full else duals,
        )

    def _problems(self, states: np.ndarray | None, scenarios: np.ndarray, future: FutureCost | None) -> Problems:
        period, units, one = self.period, self.units, np.ones((len(scenarios), 1))
        least, most = (future.cuts.floor, np.inf) if future else (0.0, 0.0)
        lower = np.hstack([period.column_lower[scenarios], least * one, period.row_lower[scenarios]])
        upper = np.hstack([period.column_upper[scenarios], most * one, period.row_upper[scenarios]])
        if states is not None:
            opening = period.base[scenarios] + period.gain[scenarios] * (states @ self._link.T)
            lower[:, period.driven] = upper[:, period.driven] = opening
        cost = np.hstack([period.cost[scenarios] * (units.columns / units.money), self.discount * one])
        unit = np.concatenate([units.columns, [units.money], units.rows])
        return Problems(scenarios, cost, lower / unit, upper / unit)

    def _pivot(self, model: LoadedPeriod, leaders: np.ndarray, values: np.ndarray, reduced: np.ndarray) -> np.ndarray:
        """HiGHS solves the leaders, and the others go on from there. Gives those that are left for HiGHS."""
        vertices, (distinct, leader) = [], np.unique(leaders, return_inverse=True)
        for problem in distinct.tolist():
            model.turn_to(problem)
            vertices.append(model.vertex(model.run(values[problem]), values[problem]))
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            found = Pivoting(self._dense, model.cuts, model.problems, vertices, leader).run()
            values[:], reduced[:] = found.values, found.reduced
            return np.flatnonzero(~found.is_proven)
        return np.arange(len(leaders))


def _leaders(states: np.ndarray) -> np.ndarray:
    """For each problem, the middle one of a run of neighbours that open with the same state."""
    ends = np.flatnonzero((states[1:] != states[:-1]).any(axis=1)) + 1
    runs = np.split(np.arange(len(states)), ends)
    groups = [group for run in runs for group in np.array_split(run, -(-len(run) // _FOLLOWERS))]
    return np.concatenate([np.full(len(group), group[len(group) // 2]) for group in groups])


def _in_order_of_likeness(data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One scenario of each that differ, each followed by the one most like it; and each scenario's place among them."""
    data = np.nan_to_num(data[:, (data != data[0]).any(axis=0)], posinf=0, neginf=0)
    if not data.shape[1]:
        return np.zeros(1, dtype=np.int64), np.zeros(len(data), dtype=np.int64)
    points, firsts, which = np.unique(data, axis=0, return_index=True, return_inverse=True)
    order, is_left = [int(points.sum(axis=1).argmin())], np.ones(len(points), dtype=bool)
    for _ in range(len(points) - 1):
        is_left[order[-1]] = False
        order.append(int(np.where(is_left, np.abs(points - points[order[-1]]).sum(axis=1), np.inf).argmin()))
    return firsts[order], np.argsort(order)[which.ravel()]
