"""The solver's word that a study is infeasible or unbounded counts only if our own check does not contradict it."""

import threading

import pytest
from highspy import HighsModelStatus
from pyomo.core import Constraint

import tulipa_desktop as td
from tests.operation.policy.test_traps import dam, rivers, said
from tests.operation.systems import demand, operation, thermal
from tests.solver.rigging import solvers_that_run
from tests.solver.test_cores import training_of
from tests.studies import consumer, flow, producer, study, switched_on
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.highs.messages import Log
from tulipa_desktop.solver.highs.scheduler import Highs
from tulipa_desktop.solver.policy.training import train

VERDICTS = ["infeasible", "unbounded"]
LOAD = {"load": [0.5, 1, 0.8, 0.2]}
PARTS = [producer("gas"), consumer("town", 10, demand_profile="load")], [flow("gas", "town", 2)]
TOWN = study(*PARTS, profiles=LOAD)
UNIT = thermal("coal", 5, min_generation_mw=10, commitment=True)
STUDIES = {
    "plain": TOWN,
    "rolling horizon": switched_on(TOWN, "rolling_horizon", rolling_window=2, rolling_step=2),
    "parts with whole numbers": operation(
        (1,), 1, 2, thermal_units=[UNIT], demands=[demand("town")], demand_mw={"town": [20, 30]}
    ),
}

# Our own checks are told apart by their time limit.
WRONG = """
from tulipa_desktop.solver.highs.messages import Answer
from tulipa_desktop.solver.methods import solving
solve = solving.solve
def wrong(request, *others):
    is_a_check = request.options.time_limit < float("inf")
    if not is_a_check and {when}:
        return Answer("{verdict}")
    return solve(request, *others)
solving.solve = wrong
"""


def solved_with_log(case):
    log = []
    result = pipeline.run(case, listener=log.append)
    return result, "".join(each.text for each in log if isinstance(each, Log))


@pytest.mark.parametrize("verdict", VERDICTS)
def test_a_wrong_verdict_is_set_aside_and_another_way_finds_the_optimum(verdict):
    right = {name: td.solve(case).objective for name, case in STUDIES.items()}
    with solvers_that_run(WRONG.format(verdict=verdict, when="request.options.algorithm == 'automatic'")):
        for name, case in STUDIES.items():
            result, log = solved_with_log(case)
            assert (result.status, result.objective) == ("optimal", pytest.approx(right[name])), name
            assert "verdict is set aside" in log and verdict not in said(result)
            assert ("independent pieces" in log) == name.startswith("parts")


def test_the_last_way_is_without_presolve():
    with solvers_that_run(WRONG.format(verdict="infeasible", when="request.options.presolve")):
        result, log = solved_with_log(TOWN)
    assert (result.status, result.objective) == ("optimal", pytest.approx(50))
    assert "Presolving" not in log.partition("Trying again without presolve")[2]


@pytest.mark.parametrize("verdict", VERDICTS)
def test_a_verdict_that_is_wrong_every_way_is_a_failure(verdict):
    with solvers_that_run(WRONG.format(verdict=verdict, when="True")):
        result = td.solve(TOWN)
    assert (result.status, result.objective) == ("failed", None)
    assert "our own check" in said(result) and verdict not in said(result)


def test_a_script_s_whole_numbers_can_make_a_study_infeasible():
    """The relaxation has a solution, and so has the study itself. Neither contradicts the verdict."""
    plant = producer("gas", investable=True, investment_integer=True, capacity=1, investment_cost=1)
    model = td.build_model(study([plant, PARTS[0][1]], PARTS[1], profiles=LOAD))
    (units,) = model.asset_investment.values()
    model.half = Constraint(expr=2 * units == 1)
    assert td.solve(model).status == "infeasible"


@pytest.mark.long
def test_the_german_grid_is_not_unbounded(cases):
    result = td.solve(td.load(cases / "foreign" / "scigrid-de.nc"))
    assert (result.status, result.objective) == ("optimal", pytest.approx(6684817.32361, rel=1e-6))


@pytest.mark.parametrize("status", [HighsModelStatus.kInfeasible, HighsModelStatus.kUnbounded])
def test_a_period_of_a_policy_is_solved_another_way(monkeypatch, status):
    """Here only the interior point method finds an optimum, and the simplex method cannot even keep it."""
    training = training_of(dam(rivers(3, 2), iteration_limit=10))
    right, real = train(training, lambda _: None, threading.Event()), Highs.getModelStatus
    monkeypatch.setattr(
        Highs, "getModelStatus", lambda highs: real(highs) if highs.getOptionValue("solver")[1] == "ipm" else status
    )
    trained = train(training, lambda _: None, threading.Event())
    assert trained.history[-1].bound == pytest.approx(right.history[-1].bound, rel=1e-7)


@pytest.mark.parametrize("verdict", VERDICTS)
def test_a_policy_gives_no_verdict_that_the_whole_study_contradicts(verdict):
    code = (
        "from tulipa_desktop.solver.policy import problem, training\n"
        f"training.train = lambda *_: problem.Failure('{verdict}', '', 1, 0)"
    )
    with solvers_that_run(code):
        result = td.solve(dam(rivers(3, 2)))
    assert result.status == "failed" and "period 2, scenario 1" in said(result) and verdict not in said(result)
