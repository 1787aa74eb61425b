"""Solves one request, by the method that suits its structure. This runs in the solver process."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from tulipa_desktop.solver.highs.instance import HighsInstance, Refused
from tulipa_desktop.solver.highs.messages import (
    OUT_OF_MEMORY,
    Answer,
    Basis,
    Listener,
    Log,
    Phase,
    Request,
    direction_bounds,
)
from tulipa_desktop.solver.methods import warm_start
from tulipa_desktop.solver.methods.integer.rounding import MOST_COUNTS, Rounding
from tulipa_desktop.solver.methods.integer.search import CUT_SHORT, Incumbent, Search, gap_between, has_solution

LEAST_COLUMNS_TO_REDUCE = 1500  # a smaller search is over before SciPy has loaded
_MOST_COUNTS_TO_BRANCH = 30  # with more, HiGHS's cuts make up for its slow start
_CLEAR_GAIN = 1e-4  # of what is paid and earned along a direction; a smaller one is left to HiGHS
_WORK_FROM_AN_OLD_BASIS = 2e7  # steps times rows, which takes about a tenth of an interior solve


def solve(
    request: Request, deadline: float, tell: Listener, stop: threading.Event, of_sibling: Basis | None = None
) -> Answer:
    if not len(request.cost):  # HiGHS calls such a model empty, whatever its rows demand
        feasible = bool(np.all((request.row_lower <= 0) & (request.row_upper >= 0)))
        return Answer("optimal", np.empty(0), np.zeros(len(request.row_lower))) if feasible else Answer("infeasible")
    try:
        if request.integer.any():
            return _with_integers(request, Search(deadline, tell, stop))
        model = HighsInstance(request, deadline, tell)
        tell(Phase("solve"))
        return _run_linear(model, tell, of_sibling) or _linear_answer(model)
    except Refused as refusal:
        return Answer("failed", reason=str(refusal), is_numerical_failure=True)
    except MemoryError:
        return Answer("failed", reason=OUT_OF_MEMORY)


def _is_long(request: Request) -> bool:
    return request.options.algorithm == "automatic" and len(request.cost) >= warm_start.LEAST_COLUMNS


def _run_linear(
    model: HighsInstance, tell: Listener, of_sibling: Basis | None, needs_basis: bool = False
) -> Answer | None:
    """Solves a linear model. Gives None where the answer is to be read from `model` itself."""
    request, start = model.request, model.request.basis or of_sibling
    if request.basis:
        tell(Log("Starting from the basis of an earlier solve.\n"))
    if _is_long(request) and len(request.linking_variables):
        # Each step that moves a linking variable is slow, so an old basis pays only if few are needed.
        if start and model.run_briefly_from(start, int(_WORK_FROM_AN_OLD_BASIS / (1 + len(request.row_lower)))):
            return None
        from tulipa_desktop.solver.methods.interior import solving as interior  # SciPy takes a while to load

        found = interior.run_interior(model, tell, needs_basis)
        if isinstance(found, interior.Diverged):
            if _has_improving_ray(model):
                return _unbounded_or_infeasible(model)
        elif found:
            return None if found.basis else Answer("optimal", found.values, found.duals)
    if not warm_start.run_warm_started(model, tell):
        model.run_from(start)
    return None


def _has_improving_ray(model: HighsInstance) -> bool:
    """Whether the cost falls without end along a ray. Finding the best ray is quicker than the simplex's verdict."""
    request = model.request
    if not np.isinf(np.where(request.cost < 0, request.column_upper, request.column_lower)[request.cost != 0]).any():
        return False
    rays = HighsInstance(replace(request, offset=0.0, basis=None, **direction_bounds(request)), model.deadline)
    answer = _run_linear(rays, lambda _: None, None) or _linear_answer(rays)
    if answer.status != "optimal" or answer.values is None or np.abs(answer.values).max() < 0.5:
        return False  # a direction that gains is taken as far as 1
    return bool(request.cost @ answer.values < -_CLEAR_GAIN * (np.abs(request.cost) @ np.abs(answer.values)))


def _linear_answer(model: HighsInstance) -> Answer:
    if lacking := _without_a_solution(model):
        return lacking
    values, duals = model.solution()
    is_optimal = model.status == HighsModelStatus.kOptimal
    return Answer("optimal", values, duals, basis=model.basis(values)) if is_optimal else Answer("time_limit", values)


def _without_a_solution(model: HighsInstance) -> Answer | None:
    status = model.status
    if status == HighsModelStatus.kInfeasible:
        return Answer("infeasible")
    if status == HighsModelStatus.kUnbounded:
        return Answer("unbounded")
    if status == HighsModelStatus.kUnboundedOrInfeasible:
        return _unbounded_or_infeasible(model)
    if status not in (HighsModelStatus.kOptimal, *CUT_SHORT):
        raise Refused(f"it ended with the status '{model.highs.modelStatusToString(status)}'")
    return None if status == HighsModelStatus.kOptimal or has_solution(model) else Answer("time_limit")


def _unbounded_or_infeasible(model: HighsInstance) -> Answer:
    """Without costs nothing is unbounded, so whether a solution then exists tells the two apart."""
    count = len(model.request.cost)
    model.set_costs(np.arange(count), np.zeros(count))
    if model.run():
        return Answer("unbounded")
    if model.status in CUT_SHORT:
        return Answer("time_limit")
    if model.status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible):
        return Answer("infeasible")
    raise Refused(f"it ended with the status '{model.highs.modelStatusToString(model.status)}'")


def _with_integers(request: Request, search: Search) -> Answer:
    """A quicker method goes first. HiGHS's own search follows only if that has not met the gap, from its solution."""
    relaxed = HighsInstance(replace(request, integer=np.zeros_like(request.integer), basis=None), search.deadline)
    search.tell(Phase("solve"))
    first = _first_incumbent(request, relaxed, search) if request.options.algorithm == "automatic" else None
    if isinstance(first, Answer):
        return first
    answer = first and _priced(request, relaxed, first)
    if answer and answer.duals is not None and (answer.status == "optimal" or search.must_end):
        return answer
    model = HighsInstance(request, search.deadline, search.tell)
    search.follow(model, first.bound if first else -math.inf, request.options.mip_gap)
    if answer and answer.values is not None:
        model.suggest(answer.values)
    is_proven = model.run() or _is_solved_without_presolve(model)
    if lacking := _without_a_solution(model):
        return answer if answer and answer.duals is not None else lacking
    search.tell(Phase("price"))
    bound = max(model.highs.getInfo().mip_dual_bound, first.bound if first else -math.inf)
    answer = _priced(request, relaxed, Incumbent(model.solution()[0], bound))
    return replace(answer, status="optimal") if is_proven else answer


def _is_solved_without_presolve(model: HighsInstance) -> bool:
    """HiGHS's presolve calls some sound searches infeasible, so that verdict gets a brief second look."""
    if model.status != HighsModelStatus.kInfeasible:
        return False
    second = HighsInstance(model.request, min(model.deadline, time.monotonic() + 1 + model.highs.getRunTime()))
    second.set(presolve="off")
    second.run()
    if not has_solution(second):
        return False
    model.set(presolve="off")
    model.suggest(second.solution()[0])
    return model.run()


def _first_incumbent(request: Request, relaxed: HighsInstance, search: Search) -> Incumbent | Answer | None:
    """A first solution from a method in `integer/`, or an `Answer` if that shows that there is no optimum."""
    count, are_linking = int(request.integer.sum()), request.integer[request.linking_variables].sum()
    if len(request.cost) < LEAST_COLUMNS_TO_REDUCE:
        return None
    if not are_linking:
        from tulipa_desktop.solver.methods.integer.commitment import search_reduced  # SciPy takes a while to load

        return search_reduced(request, search)
    if count > MOST_COUNTS:
        return None
    if (settled := _run_linear(relaxed, search.tell, None, needs_basis=True)) and settled.values is None:
        is_endless = settled.status == "unbounded"  # then so is the model, if whole numbers allow any solution
        return _unbounded_or_infeasible(HighsInstance(request, search.deadline)) if is_endless else settled
    if relaxed.status != HighsModelStatus.kOptimal:
        return None
    rounding = Rounding(relaxed, np.flatnonzero(request.integer), search)
    return rounding.run(goes_on=_is_long(request) and count <= _MOST_COUNTS_TO_BRANCH)


def _priced(request: Request, relaxed: HighsInstance, found: Incumbent) -> Answer:
    """A search has no duals, but the linear problem that remains once its decisions are taken does."""
    columns, values, duals = np.flatnonzero(request.integer), found.values, None
    values[columns] = whole = np.round(values[columns])
    relaxed.set_bounds(columns, whole, whole)
    relaxed.deadline = math.inf  # the limit is on the search: a solution that it found should still get its prices
    if relaxed.run_from(found.basis):
        values, duals = relaxed.solution()
        values[columns] = whole
    gap = gap_between(float(request.cost @ values) + request.offset, found.bound)
    return Answer("optimal" if gap <= request.options.mip_gap + 1e-9 else "time_limit", values, duals, gap)
