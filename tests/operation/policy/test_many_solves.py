"""The short cuts of a large training give what one HiGHS solve after another would."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.operation.policy.test_against_the_tree import without_commitment
from tests.operation.policy.test_traps import dam, rivers
from tests.operation.systems import operation
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.policy import period_solver, training
from tulipa_desktop.solver.policy.future_cost import FutureCost
from tulipa_desktop.solver.policy.period_solver import PeriodSolver
from tulipa_desktop.solver.policy.pivoting import Pivoting
from tulipa_desktop.solver.policy.scaling import units_of
from tulipa_desktop.study.inputs import Inputs


def training_of(study):
    model = pipeline.build(Inputs(study), Cancellation())
    return model._built.formulation.policy(pipeline.read_model(model).arrays).training(None, True)


def trained(wanted):
    return training.train(wanted, lambda _: None, threading.Event())


def batch_of(study, seed):
    """The second period's solver, and random states with every scenario. Each state has one leader."""
    wanted = training_of(study.with_settings(mode="policy", iteration_limit=15, policy_gap=0, sampled_paths=1))
    cuts, solver = trained(wanted).cuts, PeriodSolver(wanted.periods[1], 1, units_of(wanted.periods)[1], 0.95)
    visited = np.random.default_rng(seed).uniform(cuts[0].lowest, cuts[0].highest, (30, len(wanted.initial)))
    states, scenarios = visited.repeat(len(solver.distinct), axis=0), np.tile(solver.distinct, len(visited))
    return solver, states, scenarios, FutureCost(cuts[1])


@pytest.fixture
def proofs(monkeypatch):
    """Periods of any size are pivoted, all from the first problem. This collects which were proven."""
    found, run = [], Pivoting.run
    monkeypatch.setattr(period_solver, "_MOST_ROWS_TO_PIVOT", 1000)
    monkeypatch.setattr(period_solver, "_leaders", lambda states: np.zeros(len(states), dtype=int))
    monkeypatch.setattr(Pivoting, "run", lambda self: found.append(run(self)) or found[-1])
    return found


def check_against_highs(study, seed, proofs):
    solver, states, scenarios, future = batch_of(study, seed)
    proofs.clear()
    together = solver.solve(states, scenarios, future)
    alone = [solver.solve(states[at : at + 1], scenarios[at : at + 1], future).total[0] for at in range(len(states))]
    assert together.total == pytest.approx(alone, rel=1e-8, abs=1e-6)
    for scenario in solver.distinct:  # each cut lies below the cost at every other state
        own = scenarios == scenario
        moves, totals = states[own][None] - states[own][:, None], together.total[own]
        heights = totals[:, None] + np.einsum("as,abs->ab", together.slopes[own], moves)
        assert (heights <= totals + 1e-6 * (1 + np.abs(totals))).all()
    return proofs[0].is_proven.mean()


@pytest.mark.parametrize("seed", [*range(2), *(pytest.param(each, marks=pytest.mark.long) for each in range(2, 12))])
def test_pivoting_gives_the_costs_of_highs_and_valid_cuts(seed, proofs):
    assert check_against_highs(operation(**without_commitment(seed)), seed, proofs) > 0.4


@pytest.mark.parametrize("memory", [0, 2])
def test_nearly_all_of_a_plain_hydro_system_is_pivoted(memory, proofs):
    assert check_against_highs(dam(rivers(5, 12), inflow_memory=memory), memory, proofs) > 0.95


def test_steps_that_rounding_has_spoilt_prove_nothing(proofs, monkeypatch):
    inverted = Pivoting._inverted
    monkeypatch.setattr(Pivoting, "_inverted", lambda *arguments: inverted(*arguments) * 1.001)
    assert check_against_highs(dam(rivers(5, 12)), 0, proofs) < 0.5


@pytest.mark.parametrize("settings", [{}, {"risk_weight": 0.5, "risk_tail": 0.3}, {"horizon": "cyclic"}], ids=str)
def test_iterations_side_by_side_reach_the_same_bound(settings, monkeypatch):
    rate = {"annual_discount_rate": 0.99, "periods_per_year": 3} if "horizon" in settings else {}
    wanted = training_of(dam(rivers(3, 8), iteration_limit=93, policy_gap=0, **settings, **rate))
    in_turn = trained(wanted).history
    monkeypatch.setattr(training, "_LEAST_SOLVES_FOR_WAVES", 0)
    in_waves = trained(wanted).history
    assert in_waves[-1].bound == pytest.approx(in_turn[-1].bound, rel=1e-6)
    assert len(in_waves) < len(in_turn) / 3
    assert [each.number for each in in_waves if each.has_gap] == [20, 50, 93]
    stopped = next(each for each in in_waves if each.number > 30)
    assert trained(replace(wanted, iterations=stopped.number)).history[-1].bound == stopped.bound
