"""Solves one period many times over, for other states and scenarios. This runs in the solver process."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass, fields
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus

from tulipa_desktop.solver.highs.messages import SMALLEST_COEFFICIENT
from tulipa_desktop.solver.policy.future_cost import FutureCost
from tulipa_desktop.solver.policy.problem import Failure, Period
from tulipa_desktop.solver.policy.scaling import Units

_CUTS_AT_FIRST = 50
_CUT_TOLERANCE = 1e-9
_ROW_TOLERANCE = 1e-7  # a tenth of what the results are verified to
_PLAIN = {"output_flag": False, "threads": 1, "small_matrix_value": SMALLEST_COEFFICIENT, "mip_abs_gap": 1e-9}
# For a few steps from the last basis, whatever HiGHS prepares costs more than it saves.
_WARM = {"presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 1}
_OPTIMAL = HighsModelStatus.kOptimal
_ROWWISE, _MINIMISE = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
_MOST_DENSE = 100_000
_own = threading.local()


class Unsolved(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


@dataclass(frozen=True)
class Solved:
    """A row for each solve. `total` is the period's cost and its discounted future. `slopes` is by opening state."""

    total: np.ndarray
    future: np.ndarray
    closing: np.ndarray
    slopes: np.ndarray
    cut: np.ndarray  # the one that gives the future, or -1
    seconds: np.ndarray
    values: np.ndarray
    duals: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> Solved:
        return Solved(*(getattr(self, each.name)[rows] for each in fields(self)))

    @classmethod
    def joined(cls, parts: list[Solved]) -> Solved:
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


def _highs(**options: Any) -> Any:
    highs = highspy.Highs()
    for name, value in (_PLAIN | options).items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise Unsolved(Failure("failed", f"it did not accept the option {name} = {value}"))
    return highs


def _varying(*by_scenario: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.any([(each != each[0]).any(axis=0) for each in by_scenario], axis=0)).astype(np.int32)


class PeriodSolver:
    """Its last column is the future cost. A batch depends on nothing that was solved before it, on whatever core."""

    def __init__(self, period: Period, number: int, units: Units, discount: float) -> None:
        self.period, self.number, self.units, self.discount = period, number, units, discount
        self.width, self.height = period.matrix.shape[1], period.matrix.shape[0]
        rows = np.repeat(np.arange(self.height), np.diff(period.matrix.indptr))
        coefficients = period.matrix.data * units.columns[period.matrix.indices] / units.rows[rows]
        self.bounded = np.setdiff1d(_varying(period.column_lower, period.column_upper), period.driven)
        self.limited, self.priced = _varying(period.row_lower, period.row_upper), _varying(period.cost)
        self.changed = np.concatenate([period.driven, self.bounded]).astype(np.int32)
        data = [period.base, period.gain, period.cost[:, self.priced]]
        data += [each[:, self.bounded] for each in (period.column_lower, period.column_upper)]
        data += [each[:, self.limited] for each in (period.row_lower, period.row_upper)]
        self.distinct, self.rank = _in_order_of_likeness(np.hstack(data))
        self.shares = np.bincount(self.rank) / len(self.rank)
        # What follows is worked out once, because a batch takes only a few milliseconds.
        self._link = period.link.toarray() if np.prod(period.link.shape) <= _MOST_DENSE else period.link
        self._driven_units, cost = units.columns[period.driven], period.cost * (units.columns / units.money)
        of_columns = [each / units.columns for each in (period.column_lower, period.column_upper)]
        of_rows = [each / units.rows for each in (period.row_lower, period.row_upper)]
        self._by_scenario = [*(each[:, self.changed] for each in of_columns), *(e[:, self.limited] for e in of_rows)]
        self._by_scenario.append(cost[:, self.priced])
        self.loaded = (
            np.append(cost[0], discount),
            *(np.append(each[0], 0.0) for each in of_columns),
            *(each[0].copy() for each in of_rows),
            *(period.matrix.indptr, period.matrix.indices, coefficients),
            np.zeros(self.width + 1, dtype=np.int32),
        )
        self.in_cuts = np.append(period.closing, self.width).astype(np.int32)

    def solve(
        self,
        states: np.ndarray | None,
        scenarios: np.ndarray,
        future: FutureCost | None,
        in_full: bool = False,
        mip_gap: float | None = None,
    ) -> Solved:
        """Without `states`, the period opens as it likes. With `mip_gap`, its whole numbers are kept whole."""
        solved = self._in_turn(states, scenarios, future, in_full, mip_gap)
        if in_full and states is not None:
            # Rounding errors add up from one warm solve to the next, and would have the results rejected.
            for at in np.flatnonzero(self._misses_a_row(solved.values, states, scenarios)).tolist():
                again = self._in_turn(states[at : at + 1], scenarios[at : at + 1], future, in_full, mip_gap, True)
                for each in fields(Solved):
                    getattr(solved, each.name)[at] = getattr(again, each.name)[0]
        return solved

    def _misses_a_row(self, values: np.ndarray, states: np.ndarray, scenarios: np.ndarray) -> np.ndarray:
        period, values = self.period, values.copy()
        values[:, period.driven] = period.base[scenarios] + period.gain[scenarios] * (states @ self._link.T)
        level, size = (period.matrix @ values.T).T, (abs(period.matrix) @ np.abs(values).T).T
        miss = np.maximum(period.row_lower[scenarios] - level, level - period.row_upper[scenarios])
        return np.asarray((miss > _ROW_TOLERANCE * (10 + size)).any(axis=1))

    def _in_turn(
        self,
        states: np.ndarray | None,
        scenarios: np.ndarray,
        future: FutureCost | None,
        in_full: bool,
        mip_gap: float | None,
        is_careful: bool = False,
    ) -> Solved:
        period, units, count = self.period, self.units, len(scenarios)
        lower, upper, least, most, costs = (each[scenarios] for each in self._by_scenario)
        gain, driven = period.gain[scenarios], len(period.driven)
        if states is not None:
            opening = (period.base[scenarios] + gain * (states @ self._link.T)) / self._driven_units
            lower[:, :driven] = upper[:, :driven] = opening
        model = _Loaded(self, future)
        highs, is_whole = model.highs, mip_gap is not None and bool(period.integer.any())
        totals, seconds, cuts = np.empty(count), np.empty(count), np.empty(count, dtype=np.int64)
        values, reduced = np.empty((count, self.width + 1)), np.empty((count, self.width + 1))
        duals = np.empty((count, self.height * in_full))
        for at in range(count):
            highs.changeColsBounds(len(self.changed), self.changed, lower[at], upper[at])
            if len(self.limited):
                highs.changeRowsBounds(len(self.limited), self.limited, least[at], most[at])
            if len(self.priced):
                highs.changeColsCost(len(self.priced), self.priced, costs[at])
            if is_whole:
                model.fix_whole_numbers(mip_gap or 0.0, scenarios[at])
            solution, cuts[at], seconds[at] = model.run(values[at], scenarios[at])
            if is_careful:  # now with the cuts that it needs
                model.run_afresh(scenarios[at])
                solution, cuts[at], seconds[at] = model.run(values[at], scenarios[at])
            totals[at], reduced[at] = highs.getObjectiveValue(), solution.col_dual
            if in_full:
                duals[at] = solution.row_dual[: self.height]
        by_driven = reduced[:, period.driven] * (units.money / self._driven_units) * gain
        columns = slice(self.width) if in_full else period.closing
        ends = period.column_lower[scenarios][:, columns], period.column_upper[scenarios][:, columns]
        plain = np.minimum(np.maximum(values[:, columns] * units.columns[columns], ends[0]), ends[1])
        return Solved(
            totals * units.money,
            values[:, -1] * units.money,
            plain[:, period.closing] if in_full else plain,
            by_driven @ self._link,
            cuts,
            seconds,
            plain if in_full else plain[:, :0],
            duals * (units.money / units.rows) if in_full else duals,
        )


class _Loaded:
    """A period in this thread's HiGHS. It holds the cuts that are likely to matter, and gets others when broken."""

    def __init__(self, solver: PeriodSolver, future: FutureCost | None) -> None:
        if not hasattr(_own, "highs"):
            _own.highs = _highs(**_WARM)
        self.highs, self._solver = _own.highs, solver
        period, units = solver.period, solver.units
        cost, lower, upper, *rest = solver.loaded
        lower[-1], upper[-1] = (future.cuts.floor / units.money, np.inf) if future else (0.0, 0.0)
        sizes = solver.width + 1, solver.height, period.matrix.nnz
        status = self.highs.passModel(*sizes, _ROWWISE, _MINIMISE, 0.0, cost, lower, upper, *rest)
        if status == HighsStatus.kError:
            raise Unsolved(Failure("failed", "it did not accept the model"))
        self._in_cuts = solver.in_cuts
        self._constants = future.cuts.constants / units.money if future else np.empty(0)
        self._is_held = np.zeros(len(self._constants), dtype=bool)
        if future and len(self._constants):
            slopes = future.cuts.slopes * (units.columns[period.closing] / units.money)
            self._terms = np.hstack([-slopes, np.ones((len(slopes), 1))])
            self._hold(future.likely(_CUTS_AT_FIRST))

    def _hold(self, cuts: np.ndarray) -> None:
        count, terms = len(cuts), self._terms[cuts].ravel()
        starts, columns = np.arange(count, dtype=np.int32) * len(self._in_cuts), np.tile(self._in_cuts, count)
        status = self.highs.addRows(
            count, self._constants[cuts], np.full(count, np.inf), len(terms), starts, columns, terms
        )
        if status == HighsStatus.kError:
            raise Unsolved(Failure("failed", "it did not accept a cut"))
        self._is_held[cuts] = True

    def run(self, values: np.ndarray, scenario: int) -> tuple[Any, int, float]:
        """Fills in `values`. Gives HiGHS's solution, the highest cut there, and the seconds that HiGHS took."""
        highs, seconds = self.highs, 0.0
        while True:
            started = time.perf_counter()
            highs.run()
            seconds += time.perf_counter() - started
            if highs.getModelStatus() != _OPTIMAL:
                self.run_afresh(scenario)
            solution = highs.getSolution()
            values[:] = solution.col_value
            if not len(self._constants):
                return solution, -1, seconds
            excess = self._constants - self._terms @ values[self._in_cuts]
            cut = int(excess.argmax())
            if self._is_held[cut] or excess[cut] <= _CUT_TOLERANCE * abs(values[-1]):
                return solution, cut, seconds
            self._hold(np.array([cut]))

    def run_afresh(self, scenario: int) -> None:
        """Only HiGHS with all its own precautions is believed when it finds no optimum."""
        careful = _highs()
        careful.passModel(self.highs.getLp())
        careful.run()
        if careful.getModelStatus() != _OPTIMAL:
            careful.clearSolver()
            careful.setOptionValue("presolve", "off")
            careful.run()
        self._expect_optimum(careful, scenario)
        self.highs.clearSolver()
        self.highs.setBasis(careful.getBasis())
        self.highs.run()
        self._expect_optimum(self.highs, scenario)

    def _expect_optimum(self, highs: Any, scenario: int) -> None:
        if (status := highs.getModelStatus()) == _OPTIMAL:
            return
        place = self._solver.number, int(scenario)
        if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible):
            raise Unsolved(Failure("infeasible", "", *place))
        if status == HighsModelStatus.kUnbounded:
            raise Unsolved(Failure("unbounded", "", *place))
        raise Unsolved(Failure("failed", f"it ended with the status '{highs.modelStatusToString(status)}'", *place))

    def fix_whole_numbers(self, mip_gap: float, scenario: int) -> None:
        """At their best values, so that the linear problem that remains gives the prices."""
        period = self._solver.period
        columns = np.flatnonzero(period.integer).astype(np.int32)
        if not self._is_held.all():
            self._hold(np.flatnonzero(~self._is_held))
        search = _highs(mip_rel_gap=mip_gap)
        search.passModel(self.highs.getLp())
        bounds = period.column_lower[scenario, columns], period.column_upper[scenario, columns]
        search.changeColsBounds(len(columns), columns, *bounds)
        search.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
        search.run()
        self._expect_optimum(search, scenario)
        whole = np.array(search.getSolution().col_value)[columns].round()
        self.highs.changeColsBounds(len(columns), columns, whole, whole)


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
