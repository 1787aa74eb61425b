"""Minimum outflows, emergency water and the worth of what is left, in cases that are solved by hand."""

import pytest

import tulipa_desktop as td
from tests.operation.systems import MODES, MWH, battery, change, demand, hydro, operation, thermal
from tulipa_desktop.operation.kind import OPERATION


def valley(units, loads, inflows=0, gas=100, settings=None, **tables):
    """A period of an hour for each load. Gas costs 100 and a deficit 500."""
    return operation(
        periods=len(loads) // tables.get("scenarios", 1), hydro_units=units,
        inflow_m3s=inflows if isinstance(inflows, dict) else {each["name"]: inflows for each in units},
        thermal_units=[thermal("gas", 100, gas)], demands=[demand("town")], demand_mw={"town": loads},
        settings={"sampled_paths": 8, "iteration_limit": 20} | (settings or {}), **tables,
    )  # fmt: skip


def total(result, name):
    return pytest.approx(result.tables["totals"][name].mean() / MWH, abs=1e-6)


def said(result):
    return " ".join(each.message for each in result.problems)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("gas", "price"), [(100, 100), (0, 500)])
def test_a_minimum_outflow_without_a_penalty_holds_even_against_a_deficit(mode, gas, price):
    result = td.solve(valley([hydro("lake", 1, 30 * MWH, min_outflow_m3s=5)], [0, 40, 0], gas=gas), mode=mode)
    assert result.objective == pytest.approx(20 * price)
    assert (total(result, "outflow_shortfall"), total(result, "emergency_water")) == (0, 0)
    assert result.tables["prices"]["a"].iloc[1] == pytest.approx(price)
    assert result.tables["water_values_per_mwh"]["lake"].iloc[0] == pytest.approx(price)
    assert "outflow" not in said(result)


def test_with_a_penalty_of_0_it_does_nothing():
    lake = hydro("lake", 1, 30 * MWH, min_outflow_m3s=5, min_outflow_penalty_per_hm3=0)
    assert td.solve(valley([lake], [0, 40, 0])).objective == pytest.approx(1000)


@pytest.mark.parametrize("mode", MODES)
def test_it_gives_way_by_no_more_than_it_must_and_at_no_cost(mode):
    result = td.solve(valley([hydro("lake", 1, 13 * MWH, min_outflow_m3s=5)], [0, 40, 0], [0, 0, -1]), mode=mode)
    assert (total(result, "outflow_shortfall"), total(result, "emergency_water")) == (3, 0)
    assert result.objective == pytest.approx(3500)
    assert result.tables["costs"]["cost"].to_dict() == pytest.approx({"Thermal running": 3500})
    assert "of minimum outflow is not released, at lake" in said(result)


@pytest.mark.parametrize("mode", MODES)
def test_a_lake_upstream_gives_up_its_water_for_it(mode):
    lake = hydro("lake", 1, 30 * MWH, production_factor_mw_per_m3s=1.5, turbine_to="weir", spill_to="weir")
    weir = hydro("weir", 0, production_factor_mw_per_m3s=0, min_outflow_m3s=10)
    result = td.solve(valley([lake, weir], [0, 45], gas=0), mode=mode)
    assert (result.objective, total(result, "outflow_shortfall")) == (pytest.approx(15 * 500), 0)


@pytest.mark.parametrize(("mode", "expected"), [("perfect_foresight", 1500), ("stochastic", 2000), ("policy", 2000)])
def test_water_is_kept_for_it_in_case_the_next_period_is_dry(mode, expected):
    study = valley([hydro("lake", 1, 30 * MWH, min_outflow_m3s=10)], [40, 40, 0, 0], [0, 0, 0, 10], scenarios=2)
    assert td.solve(study, mode=mode).objective == pytest.approx(expected)


def test_a_dry_scenario_does_not_excuse_a_wet_one():
    study = valley([hydro("lake", 1, 0, min_outflow_m3s=10)], [0, 0, 40, 40], [4, 30, 0, 0], scenarios=2)
    assert td.solve(study).tables["totals"]["outflow_shortfall"].tolist() == pytest.approx([16 * MWH, 0])


def test_the_later_cycles_of_a_policy_cost_no_penalty_either():
    settings = {"mode": "policy", "horizon": "cyclic", "annual_discount_rate": 0.5, "periods_per_year": 1}
    result = td.solve(valley([hydro("weir", 0, min_outflow_m3s=10)], [40], 4, settings=settings))
    assert result.objective == pytest.approx(2 * 3600) and "which is in the bound" in said(result)


def test_it_does_not_take_the_blame_for_another_conflict():
    study = valley([hydro("weir", 0, min_outflow_m3s=10)], [-3])
    (problem,) = td.solve(study).problems
    assert "3 MW with nowhere to go" in problem.message


@pytest.mark.parametrize(("rules", "conjured"), [(None, 0), ("iara", 10)])
def test_no_water_is_conjured_to_dodge_a_penalty_or_to_be_spilled_to_a_plant(rules, conjured):
    strict = [hydro("weir", 0, min_outflow_m3s=10, min_outflow_penalty_per_hm3=1e7)]
    dam = [hydro("dam", 1, 0, production_factor_mw_per_m3s=0, spill_to="mill"), hydro("mill", 0, spill_cost_per_hm3=1)]
    for units in (strict, dam):
        assert total(td.solve(valley(units, [10], settings={"rules": rules})), "emergency_water") == conjured


@pytest.mark.parametrize(("rules", "expected"), [(None, 1000), ("iara", 2000)])
def test_water_passes_a_unit_that_is_out_of_service(rules, expected):
    units = [hydro("top", 0, turbine_to="shut"), hydro("shut", 0, turbine_to="low", active=False), hydro("low", 0)]
    assert td.solve(valley(units, [30], {"top": 10, "low": 0}, settings={"rules": rules})).objective == pytest.approx(
        expected
    )


def test_a_dam_without_turbines_evaporates_all_the_same():
    units = [hydro("dam", 1, 10 * MWH, production_factor_mw_per_m3s=0, spill_to="mill"), hydro("mill", 0)]
    assert td.solve(valley(units, [10], {"dam": -4, "mill": 0})).objective == pytest.approx(400)


@pytest.mark.parametrize("mode", MODES)
def test_a_minimum_volume_that_rises_out_of_reach_is_announced(mode):
    rise = [change(2, "hydro_units", "lake", "min_volume_hm3", 8 * MWH)]
    result = td.solve(valley([hydro("lake", 1, 5 * MWH)], [10, 10], period_changes=rise), mode=mode)
    assert total(result, "emergency_water") == 3 and "emergency water" in said(result)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("value", "gas", "left", "expected"),
    [(None, 100, 0, 2000), (60, 100, 0, 2000 + 30 * 60), (300, 100, 30, 5000), (300, 20, 20, 4000 + 10 * 300)],
)
def test_stores_are_drawn_down_only_where_that_saves_more_than_the_end_value(mode, value, gas, left, expected):
    settings, cells = {"end_value_per_mwh": value}, [battery("cell", 50, 50, 10)]
    study = valley([hydro("lake", 1, 20 * MWH)], [30, 30], 5, gas, settings, battery_units=cells)
    result = td.solve(study, mode=mode)
    stored = result.tables["volume"]["lake"].iloc[-1] / MWH + result.tables["battery_charge"]["cell"].iloc[-1]
    assert (result.objective, stored) == pytest.approx((expected, left))
    assert ("worth nothing" in said(result)) == (mode == "policy" and value is None)


def test_a_policy_shows_the_end_value_below_the_initial_volume():
    study = valley([hydro("lake", 40 * MWH, 20 * MWH)], [30, 30], settings={"end_value_per_mwh": 300})
    curve = td.solve(study, mode="policy").tables["water_value_curves"]["lake"].xs(2)
    assert curve[[25, 75]].tolist() == pytest.approx([300, 0])


def test_a_new_study_keeps_its_water():
    value = OPERATION.new_study().setting("end_value_per_mwh")
    study = valley([hydro("lake", 1, 20 * MWH)], [30], settings={"end_value_per_mwh": value})
    assert td.solve(study).tables["volume"]["lake"].tolist() == pytest.approx([20 * MWH])
