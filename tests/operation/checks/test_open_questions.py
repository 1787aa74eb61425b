"""Where an empty cell could give a wrong number, the study asks, and each answer is one edit."""

import pytest

import tulipa_desktop as td
from tests.operation.systems import battery, change, demand, hydro, operation, thermal
from tests.studies import errors, place
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import remedies_of


def town(settings=None, **tables):
    """Two periods of two hours, with 10 MW of load."""
    usual = {"thermal_units": [thermal("gas", 10)], "demands": [demand("town")], "demand_mw": {"town": 10}}
    return operation((1, 1), 2, settings={"sampled_paths": 2} | (settings or {}), **usual | tables)


def with_engine(settings=None, **cells):
    return town(settings, thermal_units=[thermal("gas", 10), thermal("engine", 1, **cells)])


def with_wind(availability):
    wind = [{"name": "wind", "bus": "a", "max_generation_mw": 10}]
    return town(renewable_units=wind, renewable_availability_pu={"wind": availability})


ARRIVAL = [change(2, "thermal_units", "engine", "in_service", "yes")]
# Each with the cell that is asked about, and the cost after each answer.
QUESTIONS = {
    "running cost": (town(thermal_units=[thermal("gas", None)]), "om_cost_per_mwh", {"It costs nothing": 0}),
    "thermal commitment": (
        with_engine(startup_cost=5, initial_status="off"), "commitment", {"Tick Commitment": 45, "Do without": 40},
    ),
    "hydro commitment": (
        town(hydro_units=[hydro("weir", 0, min_generation_mw=5)], inflow_m3s={"weir": 1}), "commitment",
        {"Tick Commitment": 400, "Do without": 360},
    ),
    "arrival": (
        town(thermal_units=[thermal("gas", 10), thermal("engine", 1, active=False)], period_changes=ARRIVAL), "value",
        {"It arrives only then": 220},
    ),
    "periods per year": (
        town({"annual_discount_rate": 0.5}), "periods_per_year",
        {"4380 a year": 200 + 200 * 0.5 ** (1 / 4380), "12 a year": 200 + 200 * 0.5 ** (1 / 12)},
    ),
    "reserve": (
        town(reserves=[{"name": "spin", "direction": "up"}], reserve_mw={"spin": 1}), "shortfall_cost_per_mwh",
        {"Let it fall short at the deficit cost": 2400},
    ),
    "end value": (
        town({"end_value_per_mwh": 600}, battery_units=[battery("cell", 5, 5, 5)]), "end_value_per_mwh",
        {"Use half the deficit cost": 400},
    ),
    "carry-over": (
        with_engine({"mode": "policy", "thermal_carry_over": True}, commitment=True), "thermal_carry_over",
        {"Wrap each period round": 40, "Open each period freely": 40},
    ),
    "risk tail": (town({"mode": "policy", "risk_weight": 0.5}), "risk_tail", {"Use the dearest fifth": 400}),
    "availability": (with_wind(5), "wind", {"It is in MW": 200, "It is in %": 380}),
    "vast availability": (with_wind(5000), "wind", {"Scale its peak to 1": 0}),
}  # fmt: skip


@pytest.mark.parametrize("subject", QUESTIONS)
def test_each_answer_mends_the_error(subject):
    study, column, costs = QUESTIONS[subject]
    (problem,) = errors(study)
    assert problem.column == column
    found = {}
    for remedy in remedies_of(problem):
        remedy.edit(draft := Draft(Inputs(study)))
        found[remedy.label] = td.solve(draft.inputs.study, mip_gap=0).objective
    assert found == pytest.approx(costs)


@pytest.mark.parametrize(("period", "is_asked"), [(1, False), (2, True)])
def test_a_running_cost_may_come_from_a_change_in_the_first_period(period, is_asked):
    costs = [change(period, "thermal_units", "gas", "om_cost_per_mwh", "5")]
    asked = errors(town(thermal_units=[thermal("gas", None)], period_changes=costs))
    assert [place(each) for each in asked] == [("thermal_units", 1, "om_cost_per_mwh")] * is_asked


def test_nothing_is_asked_that_is_known_or_does_not_matter():
    monthly = operation(
        (730,), 2, settings={"annual_discount_rate": 0.1}, demands=[demand("town")], demand_mw={"town": 1}
    )
    unneeded = town(reserves=[{"name": "spin", "direction": "up"}], reserve_mw={"spin": 0})
    for study in (
        monthly, unneeded, with_wind(1.2), town({"end_value_per_mwh": 600}),
        town({"mode": "policy", "thermal_carry_over": True}),
    ):  # fmt: skip
        assert errors(study) == []


def test_without_a_number_of_periods_a_year_is_8760_hours():
    study = operation((24,), 30, 2, demands=[demand("town")], demand_mw={"town": 1})
    assert len(td.solve(study).tables["deficit_risk_by_year"]) == 1
