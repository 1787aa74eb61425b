"""Small operation studies whose answers are worked out by hand."""

import json

import pytest
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core import Constraint

import tulipa_desktop as td
from tests.operation.systems import MWH, branch, demand, hydro, operation, thermal
from tests.studies import STARTER, VALLEY, cost, solved
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.study.inputs import Inputs


def column(result, table, name):
    return pytest.approx(result.tables[table][name].tolist(), abs=1e-6)


def hedging(**settings):
    """8 MWh in store, 10 MWh of load in each of two periods, and a second period that is dry or wet."""
    return operation(
        periods=2, scenarios=2, settings=settings, demands=[demand("town")], demand_mw={"town": 10},
        thermal_units=[thermal("cheap", 20, 4), thermal("dear", 200)],
        hydro_units=[hydro("lake", 1, 8 * MWH)], inflow_m3s={"lake": [0, 0, 0, 10]},
    )  # fmt: skip


def test_foresight_knows_what_the_tree_must_hedge():
    foresight = solved(hedging())
    assert foresight.scenario_objectives == pytest.approx({1: 8 * 20 + 4 * 200, 2: 2 * 20})
    assert foresight.objective == pytest.approx(500)
    tree = td.solve(hedging(), mode="stochastic")
    # Water spent beyond 6 MWh saves 20 now, and costs 200 half the time.
    assert tree.scenario_objectives == pytest.approx({1: 80 + 80 + 4 * 200, 2: 80})
    assert tree.objective == pytest.approx(520)
    assert column(tree, "prices", "a") == [100, 100, 200, 0]
    assert column(tree, "water_values", "lake") == [100 / MWH, 100 / MWH, 200 / MWH, 0]


def test_prices_are_per_mwh_and_undiscounted():
    settings = {"annual_discount_rate": 0.5, "periods_per_year": 1}
    parts = {"thermal_units": [thermal("gas", 30)], "demands": [demand("town")], "demand_mw": {"town": 2}}
    result = solved(operation((3,), periods=40, settings=settings, **parts))
    assert result.objective == pytest.approx(360)
    assert column(result, "prices", "a") == [30] * 40
    assert column(result, "step_costs", "Thermal running") == [180] * 40


def test_a_congested_loop_gives_flows_loading_angles_and_prices():
    for way in ("angles", "ptdf"):
        result = solved(
            operation(
                settings={"power_flow": way}, buses=[{"name": name, "zone": "z"} for name in "abc"],
                branches=[branch("ab", 100), branch("bc", 100), branch("ca", 40)],
                thermal_units=[thermal("cheap", 10), thermal("dear", 40, bus="c")],
                demands=[demand("town", bus="c")], demand_mw={"town": 90},
            )
        )  # fmt: skip
        first = {name: table.iloc[0].tolist() for name, table in result.tables.items() if len(table)}
        assert first["branch_flow"] == pytest.approx([20, 20, -40])
        assert first["branch_loading"] == pytest.approx([0.2, 0.2, 1])
        assert first["angles"] == pytest.approx([0, -2, -4])
        assert result.tables["bus_balance"]["net_import"].tolist() == pytest.approx([-60, 0, 60])
        assert first["prices"] == pytest.approx([10, 25, 40])


@pytest.fixture
def peaking():
    peaker = thermal("peaker", 50, min_generation_mw=5, commitment=True, startup_cost=7, initial_status="off")
    units, loads = [thermal("base", 10, 20), peaker], {"town": [10, 30, 30, 10]}
    return operation((1, 1, 1, 1), thermal_units=units, demands=[demand("town")], demand_mw=loads)


def test_starts_and_stops_are_reported(peaking):
    result = solved(peaking)
    assert column(result, "thermal_on", "peaker") == [0, 1, 1, 0]
    assert (column(result, "start", "peaker"), column(result, "stop", "peaker")) == ([0, 1, 0, 0], [0, 0, 0, 1])
    assert result.tables["costs"]["cost"].to_dict() == pytest.approx({"Thermal running": 1600, "Start-ups": 7})
    assert column(result, "prices", "a") == [10, 50, 50, 10]


@pytest.mark.parametrize("status", [0, 1])
def test_a_unit_that_keeps_its_status_cannot_start(peaking, status):
    model = td.build_model(peaking)
    for subperiod in (1, 2):
        model.thermal_on["peaker", 1, 1, subperiod].fix(status)
    model.start["peaker", 1, 1, 2].fix(1)
    assert td.solve(model).status == "infeasible"


@pytest.mark.parametrize(("wraps", "expected"), [(False, 30), (True, 120)])
def test_the_maximum_uptime_runs_on_around_the_period(wraps, expected):
    units = [thermal("cheap", 1, commitment=True, max_uptime_h=2), thermal("dear", 10)]
    loads = {"demands": [demand("town")], "demand_mw": {"town": [10, 0, 10, 10]}}
    assert (
        cost(operation((1, 1, 1, 1), settings={"thermal_wraparound": wraps}, thermal_units=units, **loads)) == expected
    )


def test_flexible_demand_is_shifted_and_curtailed():
    limits = {"max_shift_up": 0.2, "max_shift_down": 0.5, "max_curtailment": 0.05, "curtailment_cost_per_mwh": 30}
    result = solved(
        operation(
            (1, 1), thermal_units=[thermal("gas", 80)], demands=[demand("mill", "flexible", **limits)],
            renewable_units=[{"name": "sun", "bus": "a", "max_generation_mw": 15}],
            renewable_availability_pu={"sun": [1, 0]}, demand_mw={"mill": 10}, flexible_windows={"mill": 1},
        )
    )  # fmt: skip
    assert column(result, "served_demand", "mill") == [12, 7]
    assert column(result, "shifted_demand", "mill") == [2, -2]
    assert column(result, "curtailed_demand", "mill") == [0, 1]
    assert column(result, "renewable_curtailment", "sun") == [3, 0]


def test_what_the_system_fails_to_do_is_announced():
    river = hydro("river", 0, min_outflow_m3s=5, min_outflow_penalty_per_hm3=10)
    study = operation(
        (10,), hydro_units=[river], inflow_m3s={"river": -1}, demands=[demand("town")], demand_mw={"town": 3}
    )
    assert [each.message.split(";")[0] for each in solved(study).problems] == [
        "30 MWh of demand is not served, at town",
        "0.036 hm³ of emergency water, which does not exist, is used, at river",
        "0.18 hm³ of minimum outflow is not released, at river",
    ]


def test_an_inactive_unit_needs_no_data():
    idle = [{"name": "idle", "active": False}]
    tables = {"hydro_units": idle, "renewable_units": idle, "battery_units": idle, "branches": idle, "dc_lines": idle}
    units, demands = [thermal("gas", 30), *idle], [demand("town"), *idle]
    assert cost(operation(thermal_units=units, demands=demands, demand_mw={"town": 2}, **tables)) == 60


def test_a_script_can_tie_scenarios_together():
    model = td.build_model(hedging())
    assert Highs().solve(model).incumbent_objective == pytest.approx(500)
    model.alike = Constraint(expr=model.turbining["lake", 1, 1, 1] == model.turbining["lake", 1, 2, 1])
    assert cost(model) == 520


def test_one_infeasible_scenario_makes_the_study_infeasible():
    units = [thermal("stubborn", 5, min_generation_mw=8), thermal("other", 9, commitment=True, min_generation_mw=1)]
    result = td.solve(
        operation(scenarios=3, thermal_units=units, demands=[demand("town")], demand_mw={"town": [9, 7, 9]})
    )
    assert (result.status, result.scenario_objectives) == ("infeasible", None)
    assert "1 MW with nowhere to go in period 1, scenario 2" in result.problems[0].message


def test_the_command_line_takes_a_mode_and_saves_it_with_the_results(tmp_path, capsys):
    td.save(hedging(), tmp_path / "study")
    assert (
        main(["solve", str(tmp_path / "study"), "--mode", "stochastic", "--json", "--out", str(tmp_path / "a.tulipa")])
        == 0
    )
    assert json.loads(capsys.readouterr().out)["scenario_objectives"] == pytest.approx({"1": 960, "2": 80})
    project = open_project(tmp_path / "a.tulipa")
    assert project.runs[0].result.fingerprint == Inputs(project.study).fingerprint != Inputs(hedging()).fingerprint
    assert main(["solve", str(STARTER), "--mode", "stochastic"]) == 2


def test_results_come_back_from_a_project_and_go_to_a_workbook(tmp_path):
    for name in ("a.tulipa", "a.xlsx", "a"):
        assert main(["solve", str(VALLEY), "--out", str(tmp_path / name)]) == 0
    saved, fresh = open_project(tmp_path / "a.tulipa").runs[0].result, td.solve(td.load(VALLEY))
    assert {name: table.to_csv() for name, table in saved.tables.items()} == {
        n: t.to_csv() for n, t in fresh.tables.items()
    }
    assert "Mill pond (hm³)" in (tmp_path / "a" / "volume.csv").read_text(encoding="utf-8-sig")
