import pytest

import tulipa_desktop as td
from tests.operation.systems import change, demand, hydro, operation, thermal
from tests.studies import VALLEY, errors, place, warnings


def valley(table, row, **cells):
    study = td.load(VALLEY)
    frame = study.tables[table] = study.tables[table].astype(object)
    for name, cell in cells.items():
        frame.loc[row, name] = cell
    return study


@pytest.mark.parametrize(
    ("table", "row", "cells", "cause"),
    [
        ("hydro_units", 2, {"spill_to": "High lake"}, "water runs in a circle"),
        ("hydro_units", 2, {"turbine_to": "Weir"}, "Weir → Weir"),
        ("thermal_units", 0, {"bus": "Juncton"}, "Did you mean 'Junction'?"),
        ("thermal_units", 2, {"min_generation_mw": 141}, "above 'Maximum output'"),
        ("hydro_units", 0, {"initial_volume_hm3": 25}, "above 'Maximum volume'"),
        ("hydro_units", 0, {"initial_volume_hm3": 3}, "below 'Minimum volume'"),
        ("hydro_units", 0, {"initial_volume_hm3": None}, "is empty"),
        ("hydro_units", 0, {"max_turbining_m3s": None, "max_generation_mw": None}, "or both"),
        ("battery_units", 0, {"initial_storage_mwh": 201}, "above 'Maximum charge'"),
        ("branches", 1, {"reactance_pu": 0}, "above 0"),
        ("branches", 1, {"to_bus": "Summit"}, "ends where it starts"),
        ("thermal_units", 0, {"initial_downtime_h": 0}, "it is on at first"),
        ("thermal_units", 1, {"initial_uptime_h": 2}, "it is off at first"),
        ("thermal_units", 1, {"initial_generation_mw": 60}, "must be 0"),
        ("demands", 1, {"max_shift_down": None}, "is empty"),
        ("demand_mw", 5, {"Homes": None}, "lacks 1 value"),
        ("demand_mw", 5, {"Smelter": -1}, "negative"),
        ("renewable_availability_pu", 5, {"Wind farm": -0.1}, "0 or more"),
        ("flexible_windows", 5, {"Smelter": 1.5}, "whole number"),
        ("subperiods", 7, {"subperiod": 9}, "without a gap"),
        ("subperiods", 7, {"duration_h": 0}, "above 0"),
        ("settings", 0, {"deficit_cost_per_mwh": None}, "is empty"),
        ("settings", 0, {"periods": 1_000_000}, "The limits are"),
    ],
)
def test_a_fault_is_one_error_at_its_cell(table, row, cells, cause):
    (problem,) = errors(valley(table, row, **cells))
    assert cause in problem.message
    assert place(problem) == (table, row + 1, list(cells)[-1])


@pytest.mark.parametrize(("table", "name"), [("inflow_m3s", "Weir"), ("flexible_windows", "Smelter")])
def test_a_missing_series_is_named_with_its_likely_misspelling(table, name):
    study = td.load(VALLEY)
    study.tables[table] = study.tables[table].rename(columns={name: f"{name}s"})
    (problem,) = errors(study)
    assert place(problem) == (table, None, name)
    assert f"Is '{name}s' meant" in problem.message


def test_a_missing_row_is_an_error_and_a_spare_one_a_warning():
    study = valley("inflow_m3s", 10, period=5)
    assert "no row for period 1, scenario 2, subperiod 3" in errors(study)[0].message
    assert [place(each) for each in warnings(study)] == [("inflow_m3s", 11, "period")]


@pytest.mark.parametrize("periods", [13, 5000])
def test_a_tree_that_is_too_large_is_refused_at_once(periods):
    study = operation(periods=periods, scenarios=2, demands=[demand("town")], demand_mw={"town": 1})
    result = td.solve(study, mode="stochastic")
    assert (result.status, place(result.problems[0])) == ("invalid", ("settings", 1, "mode"))
    assert "perfect foresight (perfect_foresight), or use at most 12 periods" in result.problems[0].message


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        (("thermal_units", "gass", "max_generation_mw", 5), "name", "Did you mean 'gas'?"),
        (("thermal_units", "gas", "max_generation", 5), "column", "Did you mean 'max_generation_mw'?"),
        (("thermal_units", "gas", "max_generation_mw", "much"), "value", "not a number"),
        (("thermal_units", "gas", "max_generation_mw", -1), "value", "From period 2, gas: 'Maximum output' is -1"),
        (("thermal_units", "gas", "min_generation_mw", 101), "value", "above 'Maximum output'"),
        (("thermal_units", "gas", "bus", "b"), "value", "no bus 'b'"),
        (("hydro_units", "lake", "in_service", "false"), "column", "cannot leave service"),
        (("hydro_units", "lake", "spill_to", "lake"), "value", "circle"),
    ],
)
def test_a_faulty_change_is_an_error_at_its_own_row(row, column, cause):
    changes = [change(2, "thermal_units", "gas", "om_cost_per_mwh", 2), change(2, *row)]
    units = {"thermal_units": [thermal("gas", 1)], "hydro_units": [hydro("lake", 1, 0)], "inflow_m3s": {"lake": 0}}
    problem = errors(operation(periods=2, period_changes=changes, **units))[0]
    assert cause in problem.message
    assert place(problem) == ("period_changes", 2, column)
