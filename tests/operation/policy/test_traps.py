"""What a policy must get right, and must say, beyond its bound."""

import itertools
import pickle
import threading

import numpy as np
import pytest
from scipy.optimize import linprog

import tulipa_desktop as td
from tests.operation.systems import demand, hydro, operation, thermal
from tests.studies import headlines
from tests.waiting import wait_for
from tulipa_desktop.operation.time.inflow_model import InflowModel
from tulipa_desktop.operation.time.persistence import persistent_rivers
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.policy import helpers
from tulipa_desktop.solver.policy.period_solver import PeriodSolver
from tulipa_desktop.solver.policy.scaling import units_of
from tulipa_desktop.solver.policy.training import train
from tulipa_desktop.solver.process.starting import started
from tulipa_desktop.study.inputs import Inputs

UNIT = 0.0036  # hm³ that give 1 MWh


def rivers(periods, scenarios, seed=0):
    """By period and scenario, with dry and wet spells."""
    random = np.random.default_rng(seed)
    return 30 * np.exp(0.6 * random.normal(size=scenarios) + 0.15 * random.normal(size=(periods, scenarios)))


def dam(inflows, **settings):
    return operation(
        (1,),
        *inflows.shape,
        {"mode": "policy", "sampled_paths": 40} | settings,
        thermal_units=[thermal("coal", 20, 15), thermal("gas", 70, 15)],
        hydro_units=[hydro("lake", 80 * UNIT, 20 * UNIT)],
        inflow_m3s={"lake": inflows.ravel().tolist()},
        demands=[demand("town")],
        demand_mw={"town": 50},
    )


def said(result):
    return " ".join(each.message for each in result.problems)


def solved_case(cases, name):
    return td.solve(td.load(cases / "policy" / name), mode="policy", iterations=50)


def test_water_values_by_filling_are_those_worked_out_by_hand(cases):
    curve = solved_case(cases, "one_dam").tables["water_value_curves"].iloc[:, 0].xs(2)
    known = curve[[12.5, 37.5, 62.5, 87.5]].to_numpy()
    assert np.isfinite(known).any()
    assert known[np.isfinite(known)] == pytest.approx(np.array([150, 100, 50, 0])[np.isfinite(known)])


def test_a_risk_adjusted_bound_is_labelled_and_is_not_the_expected_cost(cases):
    result = solved_case(cases, "one_dam_risk")
    assert result.objective == pytest.approx(8333.33, rel=0.05) and "risk-adjusted cost" in said(result)
    assert "Risk-adjusted bound" in result.tables["key_figures"].index


def test_commitment_is_whole_in_the_cost_and_relaxed_in_the_bound(cases):
    result = solved_case(cases, "commitment_gap")
    assert (result.bound, result.objective) == pytest.approx((250, 700)) and "only the relaxation" in said(result)


def test_a_battery_learns_to_leave_room(cases):
    result = solved_case(cases, "battery_room")
    assert "cannot open" not in said(result)
    assert result.tables["battery_charge"].xs(1, level="period").to_numpy().max() <= 4 + 1e-6


def test_a_period_without_a_solution_is_named():
    loads = {"town": [50, 50, 50, 5]}
    units = [thermal("nuclear", 5, min_generation_mw=20)]
    study = operation((1,), 2, 2, {"mode": "policy"}, thermal_units=units, demands=[demand("town")], demand_mw=loads)
    assert (result := td.solve(study)).status == "infeasible" and "period 2, scenario 2" in said(result)


def test_forgotten_droughts_and_emptied_reservoirs_are_announced_and_memory_narrows_the_difference():
    def difference(result):
        return result.tables["scenario_costs"]["cost"].mean() - result.tables["sampled_costs"]["cost"].mean()

    forgetful, mindful = (
        td.solve(dam(rivers(6, 12), inflow_memory=m, sampled_paths=240), iterations=25) for m in (0, 1)
    )
    assert "forget droughts" in said(forgetful) and "Choose a cyclic horizon" in said(forgetful)
    shown = headlines(forgetful)
    assert shown["Expected cost"] == pytest.approx(forgetful.objective)
    assert shown["Cost of unserved energy"] == pytest.approx(forgetful.tables["costs"].at["Deficit", "cost"])
    assert shown["Share of demand unserved"] == pytest.approx(shown["Unserved energy"] / shown["Demand"])
    assert abs(difference(mindful)) < difference(forgetful) / 2
    fit = mindful.tables["inflow_fit"].xs("Correlation with the period before").dropna()
    assert fit["model"].to_numpy() == pytest.approx(fit["scenarios"].to_numpy(), abs=0.15)


def tree_with_memory(inflows):
    """One program over all the paths, in MWh. Each node has hydro, spill, coal, gas, deficit and a closing stock."""
    periods, scenarios = inflows.shape
    model = InflowModel(inflows[:, :, None], np.zeros(1, dtype=bool), 1, 12)
    nodes = [path for length in range(1, periods + 1) for path in itertools.product(range(scenarios), repeat=length)]
    rows, sides = np.zeros((len(nodes), 2, len(nodes), 6)), np.zeros((len(nodes), 2))
    for at, path in enumerate(nodes):
        rows[at, :, at] = [1, 0, 1, 1, 1, 0], [1, 1, 0, 0, 0, 1]
        sides[at] = 50, model.along(np.array(path)[:, None])[-1, 0, 0] + 20 * (len(path) == 1)
        if path[:-1]:
            rows[at, 1, nodes.index(path[:-1]), 5] = -1
    costs = np.outer([scenarios ** -len(path) for path in nodes], [0, 0, 20, 70, 500, 0])
    bounds = [(0, most) for most in (50, None, 15, 15, None, 80)] * len(nodes)
    return linprog(costs.ravel(), A_eq=rows.reshape(2 * len(nodes), -1), b_eq=sides.ravel(), bounds=bounds).fun


@pytest.mark.parametrize("seed", range(2))
def test_with_memory_the_bound_is_the_optimum_of_the_tree(seed):
    inflows = rivers(4, 3, seed)
    result = td.solve(dam(inflows, inflow_memory=1), iterations=120)
    assert result.bound == pytest.approx(tree_with_memory(inflows), rel=1e-6)
    assert result.bound != pytest.approx(td.solve(dam(inflows), mode="stochastic").objective, rel=1e-3)


def test_helpers_change_no_result(monkeypatch):
    model = pipeline.build(Inputs(dam(rivers(5, 16), iteration_limit=12)), Cancellation())
    training, helped = model._built.formulation.policy(pipeline.read_model(model).arrays).training(None, True), []
    monkeypatch.setattr(helpers, "SECONDS_ALONE", 0)
    monkeypatch.setattr(helpers.machine, "cores", lambda: 2)
    monkeypatch.setattr(helpers._Helper, "__init__", ready_at_once(helpers._Helper.__init__, helped))
    alone, shared = (train(training, lambda _: None, threading.Event(), start) for start in (None, started))
    assert [each.is_ready for each in helped] == [True]
    assert pickle.dumps([c.slopes.tolist() for c in alone.cuts]) == pickle.dumps(
        [c.slopes.tolist() for c in shared.cuts]
    )
    assert alone.history[-1].gap == shared.history[-1].gap


def ready_at_once(make, made):
    def waiting(helper, *arguments):
        make(helper, *arguments)
        made.append(helper)
        wait_for(lambda: helper.is_ready)

    return waiting


def test_a_saved_policy_trains_on_and_runs_other_inflows():
    study, dry = dam(rivers(4, 5)), dam(0.7 * rivers(4, 5))
    first = td.solve(study, iterations=2)
    more = td.solve(study, iterations=20, policy=first)
    assert (more.iterations, more.bound > first.bound) == (22, True)
    run = td.solve(dry, iterations=0, policy=more)
    assert (run.status, run.bound, run.objective > more.objective) == ("simulated", None, True)
    assert "trained on other inputs" in said(td.solve(dry, iterations=5, policy=more))


def test_an_empty_memory_follows_the_scenarios_and_a_saved_policy_keeps_its_own():
    def memory(result):
        return result.tables["key_figures"]["value"].get("Inflow memory, periods", 0)

    lasting = rivers(6, 8)
    passing = np.random.default_rng(0).permuted(lasting, axis=1)
    mindful, forgetful = (td.solve(dam(each, sampled_paths=4), iterations=2) for each in (lasting, passing))
    assert (memory(mindful), memory(forgetful)) == (1, 0)
    assert mindful.bound == td.solve(dam(lasting, sampled_paths=4, inflow_memory=1), iterations=2).bound
    for inflows, saved in ((passing, mindful), (lasting, forgetful)):
        run = td.solve(dam(inflows, sampled_paths=4), iterations=0, policy=saved)
        assert (run.status, memory(run)) == ("simulated", memory(saved))


def test_a_handful_of_values_shows_no_persistence():
    alike = np.tile([10.0, 20, 30, 40], (3, 1))
    assert persistent_rivers(Inputs(dam(alike))) == []
    assert persistent_rivers(Inputs(dam(np.hstack([alike, alike])))) == []
    assert persistent_rivers(Inputs(dam(np.vstack([alike, alike])))) == ["lake"]


def test_with_memory_a_river_may_lose_more_than_in_any_scenario():
    result = td.solve(dam(rivers(6, 8) - 35, inflow_memory=1), iterations=5)
    assert result.status == "stopped_early" and "emergency water" in said(result)


def test_a_path_that_rounding_errors_have_spoilt_is_solved_again(monkeypatch):
    """One such miss in 10,000 solves had Brazil's policy for ten years rejected."""
    model = pipeline.build(Inputs(dam(rivers(3, 2))), Cancellation())
    training = model._built.formulation.policy(pipeline.read_model(model).arrays).training(None, False)
    solver = PeriodSolver(training.periods[1], 1, units_of(training.periods)[1], 1.0)
    asked, solve = (np.tile(training.initial, (2, 1)), np.arange(2), None, True), PeriodSolver._solve
    wanted = solver.solve(*asked).values

    def spoilt(self, states, *others):
        solved = solve(self, states, *others)
        solved.values[1:, self.period.closing] += 1e-4
        return solved

    monkeypatch.setattr(PeriodSolver, "_solve", spoilt)
    assert solver.solve(*asked).values == pytest.approx(wanted, abs=1e-9)
