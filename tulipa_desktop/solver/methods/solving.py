"""Solves one request, from the best start there is. This runs in the solver process."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from highspy import HighsModelStatus

from tulipa_desktop.solver.highs.instance import SOLVERS, HighsInstance, Refused
from tulipa_desktop.solver.highs.messages import Answer, Basis, Gap, Listener, Log, Phase, Request
from tulipa_desktop.solver.methods.warm_start import run_warm_started

_FEASIBLE = 2  # HiGHS's kSolutionStatusFeasible
_SECONDS_BETWEEN_GAPS = 0.25


def solve(request: Request, deadline: float, tell: Listener, of_sibling: Basis | None = None) -> Answer:
    if not len(request.cost):  # HiGHS calls such a model empty, whatever its rows demand
        feasible = bool(np.all((request.row_lower <= 0) & (request.row_upper >= 0)))
        return Answer("optimal", np.empty(0), np.zeros(len(request.row_lower))) if feasible else Answer("infeasible")
    try:
        model = HighsInstance(request, deadline, tell)
        model.highs.cbMipInterrupt.subscribe(_gap_reporter(tell))
        tell(Phase("solve"))
        if request.basis:
            tell(Log("Starting from the basis of an earlier solve.\n"))
        if not run_warm_started(model, tell):
            model.run_from(request.basis or of_sibling)
        return _answer(model, tell)
    except Refused as refusal:
        return Answer("failed", reason=str(refusal), is_numerical_failure=True)
    except MemoryError:
        return Answer("failed", reason="it ran out of memory")


def _gap_reporter(tell: Listener) -> Callable[[Any], None]:
    told_at, told = -math.inf, math.nan

    def report(event: Any) -> None:
        nonlocal told_at, told
        gap = event.data_out.mip_gap
        if gap != told and time.monotonic() - told_at > _SECONDS_BETWEEN_GAPS:
            told_at, told = time.monotonic(), gap
            tell(Gap(gap))

    return report


def _answer(model: HighsInstance, tell: Listener) -> Answer:
    status, highs = model.status, model.highs
    if status == HighsModelStatus.kInfeasible:
        return Answer("infeasible")
    if status == HighsModelStatus.kUnbounded:
        return Answer("unbounded")
    if status == HighsModelStatus.kUnboundedOrInfeasible:
        return _unbounded_or_infeasible(model)
    if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
        raise Refused(f"it ended with the status '{highs.modelStatusToString(status)}'")
    optimal = status == HighsModelStatus.kOptimal
    if not optimal and highs.getInfo().primal_solution_status != _FEASIBLE:
        return Answer("time_limit")
    values, duals = model.solution()
    gap = None
    if model.request.integer.any():
        gap = highs.getInfo().mip_gap
        tell(Phase("price"))
        values, duals = _with_integers_fixed(model, values)
    basis = model.basis(values) if optimal and gap is None else None
    return Answer("optimal" if optimal else "time_limit", values, duals, gap, basis=basis)


def _with_integers_fixed(model: HighsInstance, values: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """A MIP has no duals, but the linear problem that remains once its decisions are taken does."""
    columns = np.flatnonzero(model.request.integer).astype(np.int32)
    values[columns] = whole = np.round(values[columns])
    model.highs.changeColsIntegrality(len(columns), columns, np.zeros(len(columns), dtype=np.uint8))
    model.bound(columns, whole, whole)
    model.set(solver=SOLVERS[model.request.options.algorithm])
    model.deadline = math.inf  # the limit is on the search: a solution that it found should still get its prices
    return model.solution() if model.run_from(None) else (values, None)


def _unbounded_or_infeasible(model: HighsInstance) -> Answer:
    """Without costs nothing is unbounded, so whether a solution then exists tells the two apart."""
    count = len(model.request.cost)
    model.price(np.arange(count), np.zeros(count))
    if model.run():
        return Answer("unbounded")
    return Answer("time_limit" if model.status == HighsModelStatus.kTimeLimit else "infeasible")
