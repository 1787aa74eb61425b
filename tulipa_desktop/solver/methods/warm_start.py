"""Warm-starts a long linear model from the optima of its time segments. This runs in the solver process.

With the segments' optimal bases B_1 … B_n, the simplex method starts from diag(B_1, …, B_n), which is optimal but for
the rows that join segments. It goes on to the whole model's optimum, so a poor start costs time and nothing else.
"""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import numpy as np
from highspy import HighsModelStatus

from tulipa_desktop.solver import machine
from tulipa_desktop.solver.highs.instance import AT_LOWER, AT_UPPER, HighsInstance
from tulipa_desktop.solver.highs.messages import Basis, Listener, Log, Request
from tulipa_desktop.solver.methods.benders import run_from_benders, suits_benders
from tulipa_desktop.solver.methods.time_decomposition import TimeDecomposition, decompose_in_time, segments_in

LEAST_COLUMNS = 20_000  # a smaller model is solved in a moment anyway
LEAST_PART_COLUMNS = 2000  # or loading the parts would take longer than solving them
_PERTURBATION, _LEAST_PERTURBATION = 2e-5, 1e-6  # of the median cost; and enough for HiGHS's tolerance to notice
_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex strategies
_LEAST_PARTS = 3
_MOST_JOINED = 45  # more parts are joined in two rounds


def run_warm_started(model: HighsInstance, tell: Listener) -> bool:
    """Solves the model from a warm start, if one suits it. Gives whether that ended the solve."""
    request, started = model.request, time.monotonic()
    if request.basis and not len(request.linking_variables):
        return False
    if not request.may_warm_start or len(request.cost) < LEAST_COLUMNS or not (pieces := _decomposed(request)):
        return False
    if not suits_benders(pieces) if len(pieces.linking_variables) else request.basis:
        return False
    tell(Log(f"Solving {len(pieces.parts)} time segments apart, to start from them.\n"))
    cores = request.options.threads or machine.cores()
    if len(pieces.linking_variables):
        run_from_benders(model, pieces, cores, tell)
    elif basis := _joined(pieces, model.deadline, cores):
        tell(Log(f"That took {time.monotonic() - started:.1f} s.\n"))
        _run_perturbed(model, basis)
    return model.status in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit)


def _run_perturbed(model: HighsInstance, basis: Basis) -> None:
    """HiGHS breaks ties by raising every cost a little, which over months adds up to a price on keeping a store full.

    Perturbing only the columns at a bound, and towards it, keeps the start's prices. The true costs are solved last.
    """
    cost, columns = model.request.cost, np.arange(len(basis.columns))
    size = max(_LEAST_PERTURBATION, _PERTURBATION * np.median(np.abs(cost[cost != 0])) if cost.any() else 0.0)
    towards = np.select([basis.columns == AT_LOWER, basis.columns == AT_UPPER], [size, -size])
    model.set_costs(columns, cost + towards * np.random.default_rng(0).uniform(1, 2, len(cost)))
    model.set(dual_simplex_cost_perturbation_multiplier=0.0)
    with model.silenced():
        is_near = model.take(basis) and model.run()
    model.set_costs(columns, cost)
    model.set(dual_simplex_cost_perturbation_multiplier=1.0, simplex_strategy=_PRIMAL if is_near else _DUAL)
    model.run()
    model.set(simplex_strategy=_DUAL)


def _decomposed(request: Request) -> TimeDecomposition | None:
    count = len(segments_in(request))
    length = max(1, round(count * LEAST_PART_COLUMNS / len(request.cost)))
    if count > _MOST_JOINED * length and not (request.column_segment < 0).any():
        length = round(math.sqrt(count * length))
    return decompose_in_time(request, length) if count >= _LEAST_PARTS * length else None


def _joined(pieces: TimeDecomposition, deadline: float, cores: int) -> Basis | None:
    requests = [part.request for part in pieces.parts]

    def solve_batch(batch: list[int]) -> list[Basis]:
        bases: list[Basis] = []
        for at in batch:
            part = HighsInstance(requests[at], deadline)
            start = bases[-1] if bases and requests[at].is_like(requests[at - 1]) else None
            is_solved = run_warm_started(part, lambda _: None) or part.run_from(start)
            if not (basis := is_solved and part.status == HighsModelStatus.kOptimal and part.basis(part.solution()[0])):
                break
            bases.append(basis)
        return bases

    with ThreadPoolExecutor(cores) as pool:
        bases = list(chain.from_iterable(pool.map(solve_batch, machine.assign_to_cores(len(requests), cores))))
    return pieces.joined(bases) if len(bases) == len(requests) else None
