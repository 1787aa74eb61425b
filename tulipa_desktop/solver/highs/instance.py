"""One model loaded into HiGHS. This runs in the solver process."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus

from tulipa_desktop.solver.highs.messages import SMALLEST_COEFFICIENT, Basis, Listener, Log, Request
from tulipa_desktop.solver.highs.scheduler import Highs

SOLVERS = {"automatic": "choose", "simplex": "simplex", "interior_point": "ipm"}
AT_LOWER, BASIC, AT_UPPER, AT_ZERO = range(4)  # HiGHS's HighsBasisStatus
_STATUSES = np.array([*map(highspy.HighsBasisStatus, range(4))], dtype=object)
DEVEX = 1
_NO_INTEGERS = "No semi-integer/integer variables"  # a warning about how we pass every linear model


class Refused(Exception):
    pass


class HighsInstance:
    """`deadline` is on the monotonic clock. Without a listener there is no log."""

    def __init__(self, request: Request, deadline: float, tell: Listener | None = None) -> None:
        self.request, self.deadline, self.highs = request, deadline, Highs(request.options.threads)
        self._bounds = request.column_lower, request.column_upper
        options = request.options
        self.set(
            log_to_console=False,
            output_flag=tell is not None,
            presolve="choose" if options.presolve else "off",
            small_matrix_value=SMALLEST_COEFFICIENT,
            mip_rel_gap=float(options.mip_gap),
            mip_abs_gap=1e-9,
            mip_lp_solver=SOLVERS[options.algorithm],
            # With integers, any other choice here would have HiGHS solve only the relaxation.
            solver="choose" if request.integer.any() else SOLVERS[options.algorithm],
        )
        if request.may_warm_start and _is_network(request):
            self.set(simplex_dual_edge_weight_strategy=DEVEX)
        if tell:
            self.highs.cbLogging.subscribe(lambda event: _NO_INTEGERS in event.message or tell(Log(event.message)))
        shape = (len(request.cost), len(request.row_lower), len(request.coefficients))
        status = self.highs.passModel(
            *shape,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            request.offset,
            request.cost,
            request.column_lower,
            request.column_upper,
            request.row_lower,
            request.row_upper,
            request.starts,
            request.columns,
            request.coefficients,
            request.integer.astype(np.int32),
        )
        if status == HighsStatus.kError or (self.highs.getNumCol(), self.highs.getNumRow()) != shape[:2]:
            raise Refused("it did not accept the model")

    def set(self, **options: bool | float | str) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != HighsStatus.kOk:
                raise Refused(f"it did not accept the option {name} = {value}")

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        self._bounds = self._bounds[0].copy(), self._bounds[1].copy()
        self._bounds[0][columns], self._bounds[1][columns] = lower, upper
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, columns: np.ndarray, costs: np.ndarray) -> None:
        self.highs.changeColsCost(len(columns), columns.astype(np.int32), costs)

    def suggest(self, values: np.ndarray) -> None:
        """A solution for a search to start from."""
        self.highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)

    @contextmanager
    def silenced(self) -> Iterator[None]:
        """For runs whose objective is not the study's, and would mislead in the log."""
        was_on = self.highs.getOptionValue("output_flag")[1]
        self.set(output_flag=False)
        yield
        self.set(output_flag=was_on)

    def keep_to_the_deadline(self) -> None:
        """HiGHS holds its limit against the time of all runs together."""
        self.set(time_limit=self.highs.getRunTime() + max(0.0, self.deadline - time.monotonic()))

    def run(self) -> bool:
        """Whether it reached an optimum."""
        self.keep_to_the_deadline()
        self.highs.run()
        return bool(self.status == HighsModelStatus.kOptimal)

    def run_from(self, basis: Basis | None) -> bool:
        """Any verdict but an optimum is left to a solve from nothing."""
        if basis and self.take(basis) and (self.run() or self.status == HighsModelStatus.kTimeLimit):
            return bool(self.status == HighsModelStatus.kOptimal)
        self.highs.clearSolver()
        return self.run()

    def run_briefly_from(self, basis: Basis, steps: int) -> bool:
        """If that reaches no optimum, it leaves no trace."""
        self.set(simplex_iteration_limit=steps)
        is_solved = self.take(basis) and self.run()
        self.set(simplex_iteration_limit=highspy.kHighsIInf)
        if not is_solved:
            self.highs.clearSolver()
        return is_solved

    def take(self, basis: Basis) -> bool:
        return bool(self.highs.setBasis(highs_basis(basis)) == HighsStatus.kOk)

    @property
    def status(self) -> HighsModelStatus:
        return self.highs.getModelStatus()

    def solution(self) -> tuple[np.ndarray, np.ndarray | None]:
        """The values of the columns and the duals of the rows."""
        solution = self.highs.getSolution()
        has_duals = solution.dual_valid and self.status == HighsModelStatus.kOptimal
        return np.array(solution.col_value), np.array(solution.row_dual) if has_duals else None

    def basis(self, values: np.ndarray) -> Basis | None:
        """Worked out from the solution, because reading HiGHS's own statuses takes a Python object for each."""
        if not self.highs.getNumNz():  # HiGHS solves such a model without a factor, and crashes if asked for one
            return None
        request, (status, basic) = self.request, self.highs.getBasicVariables()
        if status != HighsStatus.kOk:
            return None
        terms = request.coefficients * values[request.columns]
        activity = np.bincount(request.rows_of_terms(), terms, len(request.row_lower))
        columns, rows = at_bounds(values, *self._bounds), at_bounds(activity, request.row_lower, request.row_upper)
        columns[basic[basic >= 0]], rows[-1 - basic[basic < 0]] = BASIC, BASIC
        return Basis(columns, rows)


def highs_basis(basis: Basis) -> highspy.HighsBasis:
    given = highspy.HighsBasis()
    given.col_status, given.row_status = _STATUSES[basis.columns].tolist(), _STATUSES[basis.rows].tolist()
    # HiGHS completes an alien basis, at the price of a factorisation.
    given.valid = True
    given.alien = int((basis.columns == BASIC).sum() + (basis.rows == BASIC).sum()) != len(basis.rows)
    return given


def at_bounds(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    is_free = np.isinf(lower) & np.isinf(upper)
    return np.where(is_free, AT_ZERO, np.where(upper - values < values - lower, AT_UPPER, AT_LOWER)).astype(np.int8)


def _is_network(request: Request) -> bool:
    """Then the cheap steps of Devex pricing beat the better ones of steepest edge. On other models they lose."""
    return bool(np.bincount(request.columns).max(initial=0) <= 2)
