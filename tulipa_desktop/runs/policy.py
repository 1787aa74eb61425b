"""Trains and runs a policy, for a formulation that asks for one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.results.result import Result
from tulipa_desktop.solver.highs.messages import Listener, Phase
from tulipa_desktop.solver.modelling import verification
from tulipa_desktop.solver.modelling.scaling import unscaled
from tulipa_desktop.solver.policy.problem import Failure
from tulipa_desktop.solver.process.parent import SolverProcess
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, error
from tulipa_desktop.study.validation import ValidationReport


def solve_by_policy(
    inputs: Inputs,
    formulation: Formulation,
    reader: Any,
    saved: Result | None,
    process: SolverProcess,
    result: Result,
    tell: Listener,
    explain: Callable[[str], list[Problem]],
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
    trained = process.train(policy.training(saved, is_its_own), tell, policy.take)
    if isinstance(trained, Failure):
        result.status = trained.status
        place = f"period {trained.period + 1}, scenario {trained.scenario + 1}"
        if trained.status == "failed":
            where = f" in {place}" * (trained.period >= 0)
            result.problems.append(error(f"The solver stopped without an answer{where}: {trained.reason}."))
        else:
            result.problems.append(error(f"The study is {trained.status} in {place}."))
            result.problems += explain(trained.status)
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
