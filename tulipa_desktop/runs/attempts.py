"""Solves a model, and tries other ways when the solver fails, or our own checks contradict its answer."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tulipa_desktop.runs.diagnosis import Explain
from tulipa_desktop.solver.highs.messages import Answer, Listener, Log, Options
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.solver.methods.decomposition import decompose
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.equal_optima import costs_no_more, equal_optima
from tulipa_desktop.solver.modelling.scaling import Scaled, scaled
from tulipa_desktop.solver.modelling.verification import check_solution
from tulipa_desktop.solver.process.parent import SolverProcess
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.validation import ValidationReport

_CONTRADICTED = {
    "infeasible": "it found no solution, although our own check shows that there is one",
    "unbounded": "it found no lowest cost, although our own check shows that the cost cannot fall without end",
}


def verified_answer(
    process: SolverProcess,
    inputs: Inputs,
    arrays: Arrays,
    options: Options,
    least_weight: float,
    tell: Listener,
    bases: BasisCache | None,
    explain: Explain | None = None,
) -> tuple[Answer, list[Problem]]:
    """The last answer, with the rows that it breaks or the causes of its verdict of infeasible or unbounded.

    The time limit is for all attempts together.
    """
    deadline = time.monotonic() + options.time_limit
    contradicted: set[str] = set()
    for how, model, way in _attempts(arrays, options):
        if how:
            tell(Log(f"The solver had numerical trouble. Trying again {how}.\n"))
            way = replace(way, time_limit=max(0.0, deadline - time.monotonic()))
        process.renew()
        pieces = decompose(model.arrays, way, least_weight / min(model.money, 1.0))
        if (factor := pieces.cost_scale / model.money) != 1:
            tell(Log(f"HiGHS is given every cost times {factor:g}, so the objective in its log is not the study's.\n"))
        answer, report = process.solve(pieces, tell, None if how else bases), ValidationReport(inputs)
        if explain and answer.status in _CONTRADICTED:
            if answer.status not in contradicted and (causes := explain(answer.status)):
                return answer, causes
            contradicted.add(answer.status)
            answer = Answer("failed", reason=_CONTRADICTED[answer.status], is_numerical_failure=True)
            tell(Log(f"The solver's verdict is set aside: {answer.reason}.\n"))
        if answer.values is not None:
            check_solution(model, answer.values, report)
        if not report.problems and not answer.is_numerical_failure:
            break
    return model.restored(answer), report.problems


def least_wasteful(
    process: SolverProcess, inputs: Inputs, arrays: Arrays, optimum: Answer, waste: np.ndarray, options: Options
) -> np.ndarray:
    """The values of a solution that costs the same and has the same prices. If none is found, the optimum's own."""
    assert optimum.values is not None
    if optimum.duals is None:
        return optimum.values
    free, ties = equal_optima(arrays, optimum.values, optimum.duals, waste)
    if not len(free):
        return optimum.values
    plain, change = replace(options, algorithm="simplex"), np.zeros(len(optimum.values))
    answer, broken_rows = verified_answer(process, inputs, ties, plain, 1.0, lambda _: None, None)
    if answer.status != "optimal" or answer.values is None or broken_rows:
        return optimum.values
    change[free] = answer.values
    return optimum.values + change if costs_no_more(arrays, optimum.values, change) else optimum.values


def _attempts(arrays: Arrays, options: Options) -> Iterator[tuple[str, Scaled, Options]]:
    yield "", (first := scaled(arrays)), options
    other = replace(options, algorithm="simplex" if options.algorithm == "interior_point" else "interior_point")
    called = other.algorithm.replace("_", " ")
    yield f"by {called}", first, other
    yield "with rescaled numbers", (balanced := scaled(arrays, even_if_sound=True)), options
    yield f"with rescaled numbers, by {called}", balanced, other
    yield "without presolve", first, replace(options, algorithm="simplex", presolve=False)
