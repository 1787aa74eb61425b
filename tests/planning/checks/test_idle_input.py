"""Input that would otherwise be passed over, or stand for 0, without a word."""

import pytest

import tulipa_desktop as td
from tests.studies import (
    YEAR,
    consumer,
    conversion,
    errors,
    flow,
    place,
    producer,
    storage,
    study,
    switched_on,
    warnings,
)


@pytest.mark.parametrize(("carrier", "places"), [("Electricity", []), ("power", [2]), (None, [2])])
def test_a_flow_that_misses_its_technology_s_figures_by_its_carrier(carrier, places):
    case = study(
        [producer("gas"), conversion("plant", technology="Turbine"), consumer("load", 1)],
        [flow("gas", "plant"), flow("plant", "load", carrier=carrier)],
        steps=1,
        technologies=[{"name": "Turbine"}],
        technology_flows=[
            {"technology": "Turbine", "direction": "input", "carrier": "gas"},
            {"technology": "Turbine", "direction": "output", "carrier": "electricity", "efficiency": 0.4},
        ],
    )
    assert [place(each) for each in errors(case)] == [("flows", row, "carrier") for row in places]


def test_a_cost_that_is_given_for_one_year_does_not_leave_the_next_free():
    case = study(
        [producer("wind", investable=True, technical_lifetime=20), consumer("load", 1)],
        [flow("wind", "load")],
        steps=1,
        rep_periods_mapping=YEAR,
        years={"year": [2030, 2040]},
        asset_years=[{"asset": "wind", "year": 2030, "overnight_cost": 100}],
    )
    (problem,) = errors(switched_on(case, "years", discount_rate=0))
    assert "for nothing" in problem.message and problem.message.endswith("[in 2040]")


@pytest.mark.parametrize("cell", [{"holding_cost": 1}, {"set_level_profile": "level"}])
def test_what_a_seasonal_store_cannot_have(cell):
    assets = [producer("gen"), storage("lake", is_seasonal=True, **cell), consumer("load", 1)]
    case = study(assets, [flow("gen", "load"), flow("lake", "load")], profiles={"level": [1]})
    (problem,) = warnings(switched_on(case, "storage_details", "commitment"))
    assert place(problem) == ("assets", 2, *cell)


def test_two_years_of_running_against_one_of_investment():
    assets = [producer("wind", investable=True, investment_cost=1), consumer("load", 1)]
    case = study(
        assets, [flow("wind", "load")], rep_periods=[{"rep_period": 1, "num_timesteps": 2, "resolution": 8760}]
    )
    (problem,) = warnings(case)
    assert "17,520 h" in problem.message and "weight 0.5." in problem.message


@pytest.mark.parametrize(
    ("cells", "is_free"),
    [({}, True), ({"fixed_cost": 0}, True), ({"investment_cost": 0}, False), ({"fixed_cost": 5}, False),
     ({"technology": "Turbine"}, False), ({"active": False}, False)],
)  # fmt: skip
def test_an_investable_asset_is_free_only_if_that_is_said(cells, is_free):
    case = study(
        [producer("wind", investable=True, **cells), producer("gas", initial_capacity=1), consumer("load", 1)],
        [flow("wind", "load"), flow("gas", "load")],
        steps=1,
        rep_periods_mapping=YEAR,
        technologies=[{"name": "Turbine", "investment_cost": 5}],
    )
    found = [place(each) for each in errors(case) if "for nothing" in each.message]
    assert found == [("assets", 1, "overnight_cost")] * is_free


def test_an_overnight_cost_of_zero_needs_no_lifetime_and_no_rate():
    case = study(
        [producer("wind", investable=True, overnight_cost=0), consumer("load", 1)],
        [flow("wind", "load", 2)],
        steps=1,
        rep_periods_mapping=YEAR,
    )
    assert warnings(case) == []
    assert td.solve(case).objective == pytest.approx(2 * 8760)
