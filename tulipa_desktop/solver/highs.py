"""Solves one request with HiGHS. This runs in the solver process."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus

from tulipa_desktop.solver.messages import (
    SMALLEST_COEFFICIENT,
    Answer,
    Basis,
    Gap,
    Listener,
    Log,
    Phase,
    Request,
)

_SOLVERS = {"automatic": "choose", "simplex": "simplex", "interior_point": "ipm"}
_FEASIBLE = 2  # HiGHS's kSolutionStatusFeasible
_AT_LOWER, _BASIC, _AT_UPPER, _AT_ZERO = range(4)  # its HighsBasisStatus
_SECONDS_BETWEEN_GAPS = 0.25


class _Refused(Exception):
    pass


def solve(request: Request, tell: Listener) -> Answer:
    if not len(request.cost):  # HiGHS calls such a model empty, whatever its rows demand
        feasible = bool(np.all((request.row_lower <= 0) & (request.row_upper >= 0)))
        return Answer("optimal", np.empty(0), np.zeros(len(request.row_lower))) if feasible else Answer("infeasible")
    try:
        highs = _load(request, tell)
        tell(Phase("solve"))
        if not (request.basis and _run_from(highs, request.basis, tell)):
            highs.run()
        return _answer(highs, request, tell)
    except _Refused as refusal:
        return Answer("failed", reason=str(refusal))
    except MemoryError:
        return Answer("failed", reason="it ran out of memory")


def _load(request: Request, tell: Listener) -> highspy.Highs:
    highs = highspy.Highs()
    options = request.options
    _set(
        highs,
        log_to_console=False,
        threads=options.threads,
        small_matrix_value=SMALLEST_COEFFICIENT,
        mip_rel_gap=float(options.mip_gap),
        mip_abs_gap=1e-9,
        time_limit=float(options.time_limit),
        mip_lp_solver=_SOLVERS[options.algorithm],
        # With integers, any other choice here would have HiGHS solve only the relaxation.
        solver="choose" if request.integer.any() else _SOLVERS[options.algorithm],
    )
    highs.cbLogging.subscribe(lambda event: tell(Log(event.message)))
    highs.cbMipInterrupt.subscribe(_gap_reporter(tell))
    sizes = (len(request.cost), len(request.row_lower), len(request.coefficients))
    status = highs.passModel(
        *sizes, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), request.offset,
        request.cost, request.column_lower, request.column_upper, request.row_lower, request.row_upper,
        request.starts, request.columns, request.coefficients, request.integer.astype(np.int32),
    )  # fmt: skip
    if status == HighsStatus.kError or (highs.getNumCol(), highs.getNumRow()) != sizes[:2]:
        raise _Refused("it did not accept the model")
    return highs


def _run_from(highs: highspy.Highs, basis: Basis, tell: Listener) -> bool:
    """Whether that ended the solve. Any verdict but an optimum is left to a solve from nothing."""
    given, statuses = highspy.HighsBasis(), np.array([*map(highspy.HighsBasisStatus, range(4))], dtype=object)
    given.col_status, given.row_status = statuses[basis.columns].tolist(), statuses[basis.rows].tolist()
    given.valid, given.alien = True, False
    tell(Log("Starting from the basis of an earlier solve.\n"))
    if highs.setBasis(given) == HighsStatus.kOk:
        highs.run()
        if highs.getModelStatus() in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
            return True
    highs.clearSolver()
    return False


def _basis_of(highs: highspy.Highs, request: Request, values: np.ndarray) -> Basis | None:
    """Worked out from the solution, because reading HiGHS's own statuses takes a Python object for each."""
    status, basic = highs.getBasicVariables()
    if status != HighsStatus.kOk:
        return None
    rows_of = np.repeat(np.arange(len(request.row_lower)), np.diff(request.starts))
    activity = np.bincount(rows_of, request.coefficients * values[request.columns], len(request.row_lower))
    columns = _at_bounds(values, request.column_lower, request.column_upper)
    rows = _at_bounds(activity, request.row_lower, request.row_upper)
    columns[basic[basic >= 0]], rows[-1 - basic[basic < 0]] = _BASIC, _BASIC
    return Basis(columns, rows)


def _at_bounds(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    is_free = np.isinf(lower) & np.isinf(upper)
    return np.where(is_free, _AT_ZERO, np.where(upper - values < values - lower, _AT_UPPER, _AT_LOWER)).astype(np.int8)


def _set(highs: highspy.Highs, **options: bool | float | str) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise _Refused(f"it did not accept the option {name} = {value}")


def _gap_reporter(tell: Listener) -> Callable[[Any], None]:
    told_at, told = -math.inf, math.nan

    def report(event: Any) -> None:
        nonlocal told_at, told
        gap = event.data_out.mip_gap
        if gap != told and time.monotonic() - told_at > _SECONDS_BETWEEN_GAPS:
            told_at, told = time.monotonic(), gap
            tell(Gap(gap))

    return report


def _answer(highs: highspy.Highs, request: Request, tell: Listener) -> Answer:
    status = highs.getModelStatus()
    if status == HighsModelStatus.kInfeasible:
        return Answer("infeasible")
    if status == HighsModelStatus.kUnbounded:
        return Answer("unbounded")
    if status == HighsModelStatus.kUnboundedOrInfeasible:
        return _unbounded_or_infeasible(highs)
    if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
        raise _Refused(f"it ended with the status '{highs.modelStatusToString(status)}'")
    optimal = status == HighsModelStatus.kOptimal
    if not optimal and highs.getInfo().primal_solution_status != _FEASIBLE:
        return Answer("time_limit")
    values, duals = _solution(highs)
    gap = None
    if request.integer.any():
        gap = highs.getInfo().mip_gap
        tell(Phase("price"))
        values, duals = _with_integers_fixed(highs, request, values)
    basis = _basis_of(highs, request, values) if optimal and gap is None else None
    return Answer("optimal" if optimal else "time_limit", values, duals, gap, basis=basis)


def _solution(highs: highspy.Highs) -> tuple[np.ndarray, np.ndarray | None]:
    solution = highs.getSolution()
    has_duals = solution.dual_valid and highs.getModelStatus() == HighsModelStatus.kOptimal
    return np.array(solution.col_value), np.array(solution.row_dual) if has_duals else None


def _with_integers_fixed(
    highs: highspy.Highs, request: Request, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray | None]:
    """A MIP has no duals, but the linear problem that remains once its decisions are taken does."""
    columns = np.flatnonzero(request.integer).astype(np.int32)
    values[columns] = whole = np.round(values[columns])
    highs.changeColsIntegrality(len(columns), columns, np.zeros(len(columns), dtype=np.uint8))
    highs.changeColsBounds(len(columns), columns, whole, whole)
    highs.clearSolver()
    # The limit is on the search. A solution that it found should still get its prices.
    _set(highs, time_limit=math.inf, solver=_SOLVERS[request.options.algorithm])
    highs.run()
    return _solution(highs) if highs.getModelStatus() == HighsModelStatus.kOptimal else (values, None)


def _unbounded_or_infeasible(highs: highspy.Highs) -> Answer:
    """Without costs nothing is unbounded, so whether a solution then exists tells the two apart."""
    count = highs.getNumCol()
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
    highs.run()
    status = highs.getModelStatus()
    if status == HighsModelStatus.kTimeLimit:
        return Answer("time_limit")
    return Answer("unbounded" if status == HighsModelStatus.kOptimal else "infeasible")
