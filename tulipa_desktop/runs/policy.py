"""Trains and runs a policy, for a formulation that asks for one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.results.result import Result
from tulipa_desktop.runs.attempts import verified_answer
from tulipa_desktop.runs.diagnosis import Explain
from tulipa_desktop.solver.highs.messages import Listener, Options, Phase
from tulipa_desktop.solver.modelling import verification
from tulipa_desktop.solver.modelling.scaling import unscaled
from tulipa_desktop.solver.policy.problem import Failure
from tulipa_desktop.solver.process.parent import SolverProcess
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, error
from tulipa_desktop.study.validation import ValidationReport

_SECONDS_TO_CHECK = 60.0
# A period is solved in several ways before the solver process gives up on it, so none is left to try.
_CONTRADICTED = {
    "infeasible": "The policy found no solution in {place}, although each scenario has one if it is known in advance. "
    "The periods before may have left too much or too little in storage: a policy does not foresee a hard limit. "
    "Loosen the limits of that period, or look for numbers of very different sizes.",
    "unbounded": "The policy found no lowest cost in {place}, although our own check shows that the cost of no "
    "scenario can fall without end. Look for a negative cost, or for numbers of very different sizes.",
}


def solve_by_policy(
    inputs: Inputs,
    formulation: Formulation,
    reader: Any,
    saved: Result | None,
    process: SolverProcess,
    result: Result,
    tell: Listener,
    explain: Explain,
) -> None:
    """Fills in `result`. It starts from the cuts of `saved`, if that is given."""
    assert formulation.policy
    is_its_own = saved is not None and not result.is_partial and saved.can_train_on(result.fingerprint)
    if saved and not saved.has_policy:
        raise StudyError("That result holds no policy. Solve in the policy mode first.")
    if saved and not is_its_own and inputs.setting("iteration_limit") != 0:
        raise StudyError(
            "The saved policy was trained on other inputs, so its training cannot go on. Run it with 0 iterations, "
            "or train a new one."
        )
    policy = formulation.policy(reader.arrays)
    if policy.hides_infeasibility and (causes := _conflicts(process, inputs, reader.arrays, explain)):
        result.status = "infeasible"
        result.problems += causes
        return
    trained = process.train(policy.training(saved, is_its_own), tell, policy.take)
    if isinstance(trained, Failure):
        _report_failure(trained, explain, result)
        return
    tell(Phase("results"))
    arrays, values, duals = policy.scenario_paths()
    verification.check_solution(unscaled(arrays), values, report := ValidationReport(inputs))
    if report.problems:
        result.status = "failed"
        result.problems += report.problems
        return
    solution = reader.accept(values, duals)
    result.tables = formulation.result_tables(solution)
    policy.report(trained, solution, result)


def _conflicts(process: SolverProcess, inputs: Inputs, arrays: Any, explain: Explain) -> list[Problem]:
    """What is infeasible even with perfect foresight, so that no policy could do better."""
    free = replace(arrays, cost=0 * arrays.cost, offset=0.0)
    options = Options(0.0, _SECONDS_TO_CHECK, inputs.setting("algorithm"))
    answer, causes = verified_answer(process, inputs, free, options, 1.0, lambda _: None, None, explain)
    return causes if answer.status == "infeasible" else []


def _report_failure(failure: Failure, explain: Explain, result: Result) -> None:
    place = f"period {failure.period + 1}, scenario {failure.scenario + 1}"
    result.status = "failed"
    if failure.status == "failed":
        where = f" in {place}" if failure.period >= 0 else ""
        result.problems.append(error(f"The solver stopped without an answer{where}: {failure.reason}."))
    elif causes := explain(failure.status):
        result.status = failure.status
        result.problems += [error(f"The study is {failure.status} in {place}."), *causes]
    else:
        result.problems.append(error(_CONTRADICTED[failure.status].format(place=place)))
