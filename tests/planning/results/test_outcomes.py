"""Statuses and result tables."""

import itertools

import numpy as np
import psutil
import pytest

import tulipa_desktop as td
from tests.studies import COUPLED, consumer, cost, flow, hub, line, place, producer, solved, storage, study, switched_on
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.highs.messages import Answer, Phase
from tulipa_desktop.solver.process.parent import SolverProcess

SIMPLE = study([producer("gen"), consumer("load", 10)], [flow("gen", "load", 1)], steps=2)


@pytest.mark.parametrize("flows", [[flow("gen", "load")], []], ids=["too little", "not connected"])
def test_a_demand_that_cannot_be_met_is_infeasible(flows):
    result = td.solve(study([producer("gen", initial_capacity=5), consumer("load", 10)], flows, steps=1))
    assert (result.status, result.objective, result.tables) == ("infeasible", None, {})


def test_a_demand_without_flows_is_infeasible_beside_a_sound_system():
    assets = [producer("gen"), consumer("load", 10), consumer("island", 1)]
    assert td.solve(study(assets, [flow("gen", "load")], steps=1)).status == "infeasible"


@pytest.mark.parametrize("whole", [False, True])
def test_an_unlimited_gain_is_unbounded(whole):
    plant = producer("gen", investable=True, capacity=1, investment_cost=-1, investment_integer=whole)
    assert td.solve(study([plant, consumer("load", 1)], [flow("gen", "load")], steps=1)).status == "unbounded"


def test_a_time_limit_without_a_solution_gives_no_objective():
    result = td.solve(td.load(COUPLED), time_limit=0)
    assert (result.status, result.objective) == ("time_limit", None)


@pytest.mark.parametrize("algorithm", ["simplex", "interior_point"])
@pytest.mark.long
def test_every_algorithm_keeps_whole_units(algorithm):
    example = td.load(COUPLED)
    assert solved(example.with_settings(algorithm=algorithm)).objective == pytest.approx(
        solved(example).objective, rel=1e-8
    )


def test_a_product_of_sane_numbers_that_is_absurd_is_refused():
    plant = producer("gen", investable=True, capacity=1e9, investment_cost=1e9)
    result = td.solve(study([plant, consumer("load", 1)], [flow("gen", "load", variable_cost=5)], steps=3))
    assert result.status == "invalid"
    assert place(result.problems[0]) == ("assets", 1, None)


def test_an_answer_that_breaks_a_row_is_not_called_optimal(monkeypatch):
    def solve(_, pieces, *__):
        return Answer("optimal", pieces.requests[0].row_lower / pieces.requests[0].coefficients * [1, 0.9], np.zeros(2))

    monkeypatch.setattr(SolverProcess, "solve", solve)
    result = td.solve(SIMPLE)
    assert (result.status, result.objective) == ("failed", None)
    assert "load: its consumer balance in timestep 2 is missed by 1" in result.problems[0].message


def test_a_numerical_failure_is_tried_again_in_other_ways(monkeypatch):
    real, algorithms = SolverProcess.solve, []

    def solve(process, pieces, *rest):
        algorithms.append(pieces.requests[0].options.algorithm)
        return real(process, pieces, *rest) if len(algorithms) > 2 else Answer("failed", is_numerical_failure=True)

    wanted = td.solve(SIMPLE)
    monkeypatch.setattr(SolverProcess, "solve", solve)
    result = td.solve(SIMPLE)
    assert algorithms == ["automatic", "interior_point", "automatic"]
    assert (result.objective, result.problems) == (pytest.approx(wanted.objective), [])
    assert result.tables["prices"].to_numpy() == pytest.approx(wanted.tables["prices"].to_numpy())


def test_a_killed_solver_process_is_reported():
    def kill(progress):
        if progress == Phase("load"):
            for child in psutil.Process().children():
                child.kill()

    result = pipeline.run(SIMPLE, listener=kill)
    assert result.status == "failed"
    assert "without an answer: its process" in result.problems[0].message
    assert cost(SIMPLE) == 20


def test_prices_with_whole_units_are_those_of_running_what_was_built():
    plant = producer("gen", initial_capacity=0, investable=True, investment_integer=True, capacity=8, investment_cost=1)
    result = solved(
        study([plant, hub("bus"), consumer("load", 10)], [flow("gen", "bus", 5), flow("bus", "load", 2)], steps=1)
    )
    assert result.tables["prices"].iloc[0].to_dict() == pytest.approx({"bus": 5, "load": 7})
    assert result.tables["investments"].loc["gen", ["units", "capacity", "cost"]].tolist() == [2, 16, 16]


def test_a_period_without_weight_has_no_price():
    case = study(
        [producer("gen"), consumer("load", 10)],
        [flow("gen", "load", 4)],
        rep_periods=[{"rep_period": k, "num_timesteps": 1, "resolution": 2} for k in (1, 2)],
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 3}],
    )
    tables = solved(case).tables
    assert tables["prices"]["load"].tolist() == pytest.approx([4, np.nan], nan_ok=True)
    assert tables["flow_totals"].loc[("gen", "load"), ["energy", "cost"]].tolist() == [60, 240]


def test_levels_within_a_block_run_evenly_from_its_start_to_its_end():
    case = study(
        [
            producer("gen", availability_profile="early"),
            storage("store", initial_storage_level=0),
            consumer("load", 4, demand_profile="late"),
        ],
        [flow("gen", "store", 1), flow("store", "load")],
        profiles={"early": [1, 1, 0, 0], "late": [0, 0, 1, 1]},
        asset_partitions=[{"asset": "store", "partition": "2"}],
    )
    assert solved(case).tables["storage_levels"]["store"].tolist() == pytest.approx([4, 8, 4, 0])


def test_every_dispatch_chart_adds_up_to_its_demand():
    dispatch = next(view for view in PLANNING.charts(solved(td.load(COUPLED))) if view.title == "Dispatch")
    places = ("All electricity ", "All heat ", "All hydrogen ", "All gas ", "Coast grid", "Valley")
    assert dispatch.choices[0].options == places
    for option, stretch in itertools.product(range(len(places)), (0, 3, 13)):
        chart = dispatch.chart(option, stretch)
        demand = chart.line.values if chart.line else 0
        assert sum(series.values for series in chart.above + chart.below) == pytest.approx(demand, abs=1e-5)


@pytest.mark.parametrize("efficiency", [1, 0.8])
@pytest.mark.parametrize("ends", [("north", "south"), ("south", "north")])
def test_a_line_s_capacity_is_worth_what_more_could_arrive(ends, efficiency):
    case = study(
        [producer("cheap"), producer("dear"), hub("north"), consumer("south", 50)],
        [
            flow("cheap", "north", 1),
            flow("dear", "south", 11),
            line(*ends, 10, 10, efficiency=efficiency, availability_profile="half"),
        ],
        profiles={"half": [0.5]},
    )
    assert solved(case).tables["binding_limits"]["worth"].tolist() == pytest.approx([0.5 * (11 * efficiency - 1)])


def test_an_energy_limit_is_worth_what_its_profile_makes_of_one_more_mwh():
    case = study(
        [
            producer("peat", max_energy_timeframe_partition=4, max_energy_profile="half"),
            producer("dear"),
            consumer("load", 9),
        ],
        [flow("peat", "load", 1), flow("dear", "load", 11)],
        steps=1,
        timeframe_profiles={"half": [0.5]},
    )
    assert solved(switched_on(case, "energy_limits")).tables["binding_limits"]["worth"].tolist() == pytest.approx([5])
