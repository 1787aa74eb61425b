import math

import pytest

import tulipa_desktop as td
from tests.studies import blocks, consumer, errors, flow, place, producer, storage, study, warnings
from tulipa_desktop.study.problems import places_of

FREE_TO_BUILD = {"investable": True, "investment_cost": 0}


def system(gen=None, link=None, **tables):
    assets = [producer("gen", **gen or {}), consumer("load", 10), storage("store", is_seasonal=True)]
    flows = [flow("gen", "load", **link or {}), flow("store", "load", efficiency=0.9)]
    return study(assets, flows, **{"steps": 2, **tables})


def test_the_sound_system_has_no_problems():
    assert td.check(system()) == []


@pytest.mark.parametrize(
    ("case", "where", "words"),
    [
        (system({"initial_capacity": -1}), ("assets", 1, "initial_capacity"), "Enter 0 or more"),
        (system({"initial_capacity": math.inf}), ("assets", 1, "initial_capacity"), "finite"),
        (system({"initial_capacity": 1e15}), ("assets", 1, "initial_capacity"), "below 1e15"),
        (system({"initial_capacity": "ten"}), ("assets", 1, "initial_capacity"), "not a number"),
        (system({"initial_capacity": "1,500"}), ("assets", 1, "initial_capacity"), "Enter 1500 or 1.5000"),
        (system({"active": "maybe"}), ("assets", 1, "active"), "true or false"),
        (system({"type": "plant"}), ("assets", 1, "type"), "Choose one of"),
        (system({**FREE_TO_BUILD, "capacity": 1e-10}), ("assets", 1, "capacity"), "too small"),
        (system({**FREE_TO_BUILD, "investment_integer": True}), ("assets", 1, "capacity"), "need a size"),
        (system(link={"to_asset": "laod"}), ("flows", 1, "to_asset"), "Did you mean 'load'?"),
        (system(link={"to_asset": "gen"}), ("flows", 1, "to_asset"), "where it starts"),
        (system(link={"to_asset": ""}), ("flows", 1, "to_asset"), "is empty"),
        (system(link={"from_asset": "store"}), ("flows", 2, "to_asset"), "row 1 has the same"),
        (
            system(link={"from_asset": "store", "to_asset": "load", "circuit": "a", "efficiency": 0}),
            ("flows", 1, "efficiency"),
            "of 0",
        ),
        (system(steps=2.5), ("rep_periods", 1, "num_timesteps"), "whole number"),
        (system(steps=999_999_999), ("rep_periods", 1, "num_timesteps"), "1000000 or less"),
        (
            system(rep_periods_mapping=[{"period": 1, "rep_period": 2}]),
            ("rep_periods_mapping", 1, "rep_period"),
            "no repr",
        ),
        (system(flow_partitions=[blocks("load", "gen", "1")]), ("flow_partitions", 1, "from_asset"), "no such flow"),
        (system(flow_partitions=[blocks("gen", "load", "0")]), ("flow_partitions", 1, "partition"), "not a valid"),
        (
            system(flow_partitions=[blocks("gen", "load", "999999999x1", "math")]),
            ("flow_partitions", 1, "partition"),
            "999,999,999",
        ),
        (
            system(timeframe_partitions=[{"asset": "store", "partition": "2"}]),
            ("timeframe_partitions", 1, "partition"),
            "2 periods",
        ),
        (system({"availability_profile": "a"}, profiles={"a": [1, None]}), ("profiles", 2, "a"), "none for timestep 2"),
        (system({"availability_profile": "a"}, profiles={"a": [1, -0.1]}), ("profiles", 2, "a"), "negative"),
        (system(profiles={"timestep": [1, 1]}), ("profiles", 2, "timestep"), "Row 1 has the same"),
        (
            system(steps=None, profiles={"rep_period": [1, 2]}),
            ("profiles", 2, "rep_period"),
            "no representative period 2",
        ),
        (system(settings={"mip_gap": [5]}), ("settings", 1, "mip_gap"), "1 or less"),
    ],
)
def test_an_error_names_its_cell_and_stops_the_solve(case, where, words):
    (problem,) = errors(case)
    assert place(problem) == where
    assert words in problem.message
    assert td.solve(case).status == "invalid"


@pytest.mark.parametrize(
    ("case", "where", "words"),
    [
        (system({**FREE_TO_BUILD, "capacity": 0}), ("assets", 1, "capacity"), "unit size of 0"),
        (system(link={"efficiency": 0.9}), ("flows", 1, "efficiency"), "no effect"),
        (system({"peak_demand": 5}), ("assets", 1, "peak_demand"), "no effect"),
        (system(link={"active": False}), ("assets", 1, "name"), "no active flow"),
        (system({"availability_profile": "a"}, profiles={"a": [1.2, 0.9]}), ("profiles", 1, "a"), "If it is in MW"),
        (system({"availability_profile": "a"}, profiles={"a": [1, 1, 1]}), ("profiles", 3, None), "not used"),
        (system(steps=None), ("profiles", None, None), "single hour"),
    ],
)
def test_a_doubt_is_a_warning(case, where, words):
    assert errors(case) == []
    assert any(place(problem) == where and words in problem.message for problem in warnings(case))


def test_all_errors_are_reported_at_once():
    case = system(
        {"initial_capacity": -1, "availability_profile": "x"},
        {"variable_cost": "?"},
        flow_partitions=[blocks("gen", "load", "3")],
    )
    assert len(errors(case)) == 4


def test_an_inactive_row_may_be_unfinished():
    assert errors(system({"active": False, "availability_profile": "later", "initial_capacity": -1})) == []


def test_a_column_that_a_script_misspells_is_an_error(tmp_path):
    case = system()
    case.tables["assets"]["peak_demnd"] = 1.0
    assert "Did you mean 'peak_demand'?" in errors(case)[0].message
    with pytest.raises(td.StudyError, match="peak_demnd"):
        td.save(case, tmp_path / "study.tulipa")


def test_yearly_investment_against_a_few_hours_of_running_gets_advice():
    parts = (
        [producer("gas", investable=True, capacity=1, investment_cost=1), consumer("town", 1)],
        [flow("gas", "town")],
    )
    (advice,) = warnings(study(*parts, steps=24))
    assert "weight 365." in advice.message
    assert warnings(study(*parts, steps=8760)) == []
    assert warnings(study(*parts, steps=24, rep_periods_mapping=[{"period": 1, "rep_period": 1}])) == []


def test_a_doubt_marks_each_row_that_it_is_about():
    plants = [producer(name, initial_capacity=None) for name in "abcdefgh"]
    (problem,) = warnings(study([consumer("town", 0), *plants], [flow(name, "town") for name in "abcdefgh"], steps=1))
    assert "without a capacity" in problem.message
    assert places_of(problem) == tuple(("assets", row, "initial_capacity") for row in range(2, 10))


@pytest.mark.parametrize(("peak", "shape"), [(-5, [1, 0.5]), (5, [-1, -0.5])])
def test_a_consumer_that_supplies_needs_no_supply(peak, shape):
    assets = [consumer("roofs", peak, demand_profile="shape"), consumer("town", 1, consumer_balance_sense=">=")]
    case = study(assets, [flow("roofs", "town")], profiles={"shape": shape})
    assert not [each for each in td.check(case) if "cannot be met" in each.message]
    assert td.solve(case).status == "optimal"


def test_a_store_that_starts_full_is_a_supply():
    stock = storage("stock", initial_storage_level=20, final_storage_level=0)
    case = study([consumer("town", 5), stock], [flow("stock", "town")], steps=2)
    assert td.check(case.with_settings(use_storage_details=True)) == []
