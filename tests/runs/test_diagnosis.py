"""Each cause of a study without an optimum is named by element, time and amount."""

import json

import pytest
from pyomo.core import Constraint

import tulipa_desktop as td
from tests.operation import systems
from tests.operation.systems import demand, operation, thermal
from tests.studies import blocks, consumer, flow, hub, line, place, producer, storage, study
from tulipa_desktop.cli import main

LOAD = {"load": [0.5, 0.5, 1, 0.9]}
SMELTER = consumer("smelter", 10, demand_profile="load")
WEAK = study([producer("turbine", initial_capacity=8), SMELTER], [flow("turbine", "smelter")], profiles=LOAD)


def causes(case, status="infeasible"):
    result = td.solve(case)
    assert (result.status, result.objective) == (status, None)
    return [each for each in result.problems if each.severity == "error"]


def test_too_little_capacity():
    (problem,) = causes(WEAK)
    assert place(problem) == ("assets", 2, "peak_demand")
    assert problem.message == (
        "smelter cannot be served in timestep 3: demand 10 MW, at most 8 MW can reach it, 2 MW short. "
        "turbine is at its limit. It happens at 1 other time too."
    )


def test_a_transport_bottleneck():
    flows = [flow("plant", "north"), line("south", "north", 50, 7), flow("south", "smelter")]
    (problem,) = causes(study([producer("plant"), hub("north"), hub("south"), SMELTER], flows, profiles=LOAD))
    assert "in timestep 3: demand 10 MW, at most 7 MW can reach it, 3 MW short" in problem.message
    assert "south → north is at its transport limit." in problem.message
    assert "plant" not in problem.message


@pytest.mark.parametrize(
    ("is_whole", "short", "more"), [(False, 0.5, "."), (True, 2, ", of which whole units can use only 8 MW")]
)
def test_an_investment_limit(is_whole, short, more):
    wind = producer(
        "wind",
        initial_capacity=0,
        investable=True,
        investment_cost=1,
        capacity=4,
        investment_limit=9.5,
        investment_integer=is_whole,
    )
    (problem,) = causes(study([wind, SMELTER], [flow("wind", "smelter")], profiles=LOAD))
    assert "timestep 3" in problem.message and f" {short} MW short" in problem.message
    assert f"wind is at its investment limit of 9.5 MW{more}" in problem.message


@pytest.mark.parametrize(("is_seasonal", "when"), [(False, "timestep 4"), (True, "period 1")])
def test_a_store_that_cannot_return_to_its_initial_level(is_seasonal, when):
    assets = [
        storage("tank", initial_storage_level=50, is_seasonal=is_seasonal),
        producer("pump", initial_capacity=6),
        SMELTER,
    ]
    (problem,) = causes(study(assets, [flow("pump", "tank"), flow("tank", "smelter")], profiles=LOAD))
    assert place(problem) == ("assets", 1, "initial_storage_level")
    assert f"tank cannot return to its initial level of 50 MWh by {when}: it ends 5 MWh short." in problem.message
    assert "pump is at its limit." in problem.message


def test_a_store_that_overflows():
    lake = storage(
        "lake", initial_storage_capacity=20, initial_storage_level=0, storage_inflows=40, inflows_profile="rain"
    )
    profiles = LOAD | {"rain": [0.25, 1, 0, 0]}
    (problem,) = causes(study([lake, SMELTER], [flow("lake", "smelter")], profiles=profiles))
    assert place(problem) == ("assets", 1, "storage_inflows")
    assert problem.message.startswith("lake overflows in timestep 2: 20 MWh can be neither stored nor released.")


def test_a_coarse_flow_that_cannot_follow():
    parts = (
        [producer("gas"), SMELTER, producer("sun", initial_capacity=0)],
        [flow("gas", "smelter"), flow("sun", "smelter")],
    )
    (problem,) = causes(study(*parts, profiles=LOAD, flow_partitions=[blocks("gas", "smelter", "2")]))
    assert (
        "smelter cannot be served in timestep 3: demand 10 MW, at most 9 MW can reach it, 1 MW short."
        in problem.message
    )
    assert "gas → smelter keeps one value for timesteps 3 to 4, and so cannot follow." in problem.message


def test_must_run_output_with_nowhere_to_go():
    units = [thermal("coal", 5, min_generation_mw=30), thermal("gas", 9)]
    (problem,) = causes(operation((1, 2), thermal_units=units, demands=[demand("town")], demand_mw={"town": [35, 18]}))
    assert place(problem) == ("buses", 1, "name")
    assert problem.message == (
        "a has 12 MW with nowhere to go in period 1, scenario 1, subperiod 2. coal cannot go below its minimum output."
    )


def test_a_conflict_that_only_whole_numbers_cause():
    """Half on, it could meet the load and keep to its ramp. Off, it has ramped too fast; on, it gives too much."""
    coal = thermal("coal", 5, min_generation_mw=40, commitment=True, initial_generation_mw=45, ramp_down_mw_per_min=0.5)
    (problem,) = causes(operation(thermal_units=[coal], demands=[demand("town")], demand_mw={"town": 25}))
    assert "a has 15 MW with nowhere to go in period 1, scenario 1, subperiod 1." in problem.message
    assert "coal can only be off, or on at its minimum output or more." in problem.message
    assert "Only whole-number decisions cause this." in problem.message


def test_a_stock_that_cannot_meet_a_later_limit():
    changes = [systems.change(2, "battery_units", "cell", "min_storage_mwh", 9)]
    cell = {"name": "cell", "bus": "a", "max_power_mw": 2, "max_storage_mwh": 10, "initial_storage_mwh": 0}
    (problem,) = causes(
        operation(periods=2, thermal_units=[thermal("gas", 1)], battery_units=[cell], period_changes=changes)
    )
    assert problem.message.startswith("cell would open period 2, scenario 1 with 7 MWh less than its limits")


def test_limits_that_contradict_one_another():
    coal = thermal("coal", 5, 50, min_generation_mw=40, initial_generation_mw=0, ramp_up_mw_per_min=0.5)
    (problem,) = causes(operation(thermal_units=[coal], demands=[demand("town")], demand_mw={"town": 45}))
    assert problem.message.startswith("coal misses its ramp limits in period 1, scenario 1, subperiod 1 by 10.")


def test_the_worst_comes_first_also_on_the_command_line(tmp_path, capsys):
    assets = [consumer("shop", 1), consumer("mill", 7), producer("gas", initial_capacity=0)]
    td.save(study(assets, [flow("gas", "shop"), flow("gas", "mill")], steps=300), tmp_path / "study")
    assert main(["solve", str(tmp_path / "study"), "--json"]) == 1
    found = [each for each in json.loads(capsys.readouterr().out)["problems"] if each["severity"] == "error"]
    assert [(each["row"], each["message"][:4]) for each in found] == [(2, "mill"), (1, "shop")]
    assert "299 other times" in found[0]["message"]


def test_what_a_script_causes_is_not_blamed_on_the_study():
    model = td.build_model(study([producer("gas"), SMELTER], [flow("gas", "smelter")], profiles=LOAD))
    model.cap = Constraint(expr=model.flow["gas", "smelter", 1, 3] <= 1)
    (problem,) = causes(model)
    assert (problem.table, "script" in problem.message) == (None, True)


def test_the_flows_that_run_away_are_named():
    flows = [
        flow("gas", "east", 3),
        flow("east", "smelter"),
        flow("east", "west", -1, may_run_both_ways=True),
        flow("west", "east", 0.5),
    ]
    (problem,) = causes(study([producer("gas"), hub("east"), hub("west"), SMELTER], flows, profiles=LOAD), "unbounded")
    assert place(problem)[:2] == ("flows", 3)
    assert problem.message.startswith("east → west earns money and can grow without limit, first in timestep 1.")
    assert "With it runs west → east." in problem.message
