"""Milestone years under Tulipa's rules, in cases that are solved by hand."""

import pytest

import tulipa_desktop as td
from tests.studies import (
    PATHWAY,
    consumer,
    cost,
    errors,
    flow,
    hub,
    line,
    place,
    producer,
    solved,
    study,
    switched_on,
    warnings,
)


def new(name="plant", **cells):
    sizes = {"initial_capacity": 0, "investable": True, "capacity": 1, "investment_cost": 100, "technical_lifetime": 30}
    return producer(name, **sizes | cells)


def pathway(assets, flows, *features, years=(2030, 2040), settings=None, **tables):
    case = study([*assets, consumer("load", 10)], flows, 1, years={"year": list(years)}, **tables)
    return switched_on(case, "years", *features, **{"rules": "tulipa", **(settings or {})})


def test_a_year_stands_for_those_up_to_the_next_and_is_discounted():
    case = pathway(
        [producer("plant")], [flow("plant", "load", 1)], settings={"discount_rate": 0.1, "discount_year": 2028}
    )
    result = solved(case)
    assert result.objective == pytest.approx(sum(10 / 1.1 ** (year - 2028) for year in range(2030, 2041)))
    assert result.tables["prices"]["load"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize(("life", "built"), [(11, [10, 0]), (10, [10, 10])])
def test_what_expires_is_built_again(life, built):
    result = solved(pathway([new(technical_lifetime=life)], [flow("plant", "load")]))
    capacities = result.tables["capacities"]
    assert result.objective == pytest.approx(100 * sum(built))
    assert capacities["built"].tolist() == pytest.approx(built)
    assert capacities["expired"].tolist() == pytest.approx([0, built[1]])


def test_payments_after_the_last_year_are_not_charged():
    assert cost(pathway([new(economic_lifetime=20)], [flow("plant", "load")])) == 1000 * 11 / 20


def test_one_year_is_charged_the_annuity():
    case = pathway([new(economic_lifetime=20, discount_rate=0.05)], [flow("plant", "load")], years=[2030])
    assert cost(case) == 1000 / sum(1.05**-year for year in range(20))


def test_salvage_follows_tulipas_code_and_says_so():
    case = pathway([new(economic_lifetime=30, discount_rate=0.05)], [flow("plant", "load")], years=(2030, 2050))
    assert solved(case).objective == pytest.approx(560, abs=0.5)
    assert [each.column for each in warnings(case) if "investment cost (plant)" in each.message] == ["rules"]


@pytest.mark.parametrize(("may_retire", "kept"), [(False, 25), (True, 10)])
def test_capacity_is_retired_to_save_its_fixed_cost(may_retire, kept):
    plant = producer("plant", initial_capacity=25, capacity=5, fixed_cost=2, decommissionable=may_retire)
    result = solved(pathway([plant], [flow("plant", "load")]))
    assert result.objective == pytest.approx(11 * 2 * kept)
    assert result.tables["capacities"]["retired"].tolist() == pytest.approx([25 - kept, 0])


def test_cells_of_a_year_replace_those_of_the_asset_and_the_flow():
    case = pathway(
        [new()],
        [flow("plant", "load", 1)],
        asset_years=[
            {"asset": "load", "year": 2040, "peak_demand": 14},
            {"asset": "plant", "year": 2040, "investment_cost": 60},
        ],
        flow_years=[{"from_asset": "plant", "to_asset": "load", "year": 2040, "variable_cost": 3}],
    )
    result = solved(case)
    assert result.objective == pytest.approx(1000 + 10 * 10 + 4 * 60 + 14 * 3)
    assert result.tables["costs_by_year"]["cost"].groupby("year").sum().tolist() == pytest.approx([1100, 282])
    assert result.part({"year": "2040"}).tables["investments"]["capacity"].tolist() == pytest.approx([4])


def test_a_line_is_built_once_for_both_ways_and_pays_for_their_mean():
    cable = line(
        "far", "load", 4, 0, investable=True, capacity=1, investment_cost=7, fixed_cost=1, technical_lifetime=40
    )
    case = pathway([producer("gen"), hub("far")], [flow("gen", "far"), cable])
    assert cost(case) == 6 * 7 + 11 * (10 + 6) / 2


@pytest.mark.parametrize(("method", "built_later"), [("aggregated", 0), ("compact_profiles", 10)])
def test_a_vintage_keeps_its_own_availability(method, built_later):
    case = pathway(
        [new(vintage_method=method, availability_profile="poor")],
        [flow("plant", "load")],
        profiles={"poor": [0.5], "good": [1]},
        asset_years=[
            {"asset": "plant", "year": 2040, "availability_profile": "good", "investment_cost": 90},
            {"asset": "load", "year": 2040, "peak_demand": 20},
        ],
    )
    assert cost(case) == 20 * 100 + built_later * 90


def test_no_more_of_a_vintage_is_retired_than_there_is():
    left = {"asset": "plant", "year": 2030, "decommissionable": True}
    case = pathway(
        [producer("plant", initial_capacity=0, capacity=1, vintage_method="compact_profiles", fixed_cost=1)],
        [flow("plant", "load")],
        years=[2030],
        asset_vintages=[
            left | {"commission_year": 2000, "initial_capacity": 4},
            left | {"commission_year": 2020, "initial_capacity": 20},
        ],
        asset_years=[{"asset": "plant", "year": 2000, "fixed_cost": 5}],
    )
    assert cost(case) == 10


def test_a_vintage_keeps_its_own_fuel_efficiency():
    left = {"asset": "plant", "year": 2030, "initial_capacity": 6}
    case = pathway(
        [producer("plant", initial_capacity=0, vintage_method="compact_efficiencies")],
        [flow("plant", "load", commodity_price=1, producer_efficiency=0.5)],
        "fuel_prices",
        years=[2030],
        asset_vintages=[left | {"commission_year": 2000}, left | {"commission_year": 2020}],
        flow_years=[{"from_asset": "plant", "to_asset": "load", "year": 2000, "producer_efficiency": 0.25}],
    )
    assert cost(case) == 6 / 0.5 + 4 / 0.25


def test_no_vintage_swallows_power_through_a_line():
    left = {"asset": "plant", "year": 2030, "initial_capacity": 50}
    case = pathway(
        [producer("plant", initial_capacity=0, vintage_method="compact_efficiencies")],
        [line("plant", "load", 99, 99, commodity_price=1)],
        "fuel_prices",
        years=[2030],
        asset_vintages=[left | {"commission_year": 2000}, left | {"commission_year": 2020}],
        flow_years=[{"from_asset": "plant", "to_asset": "load", "year": 2000, "producer_efficiency": 0.25}],
    )
    assert cost(case) == 10


def test_each_year_has_its_own_cap_and_an_undiscounted_shadow_price():
    flows = [flow("coal", "load", 1, emission_factor=1), flow("wind", "load", 4)]
    case = pathway(
        [producer("coal"), producer("wind")], flows, "emissions", settings={"discount_rate": 0.07, "co2_cap": 50}
    )
    case.tables["years"]["co2_cap"] = [None, 4]
    emissions = solved(case).tables["emissions"]
    assert emissions["emissions"].tolist() == pytest.approx([10, 4])
    assert emissions["shadow_price"].tolist() == pytest.approx([0, 3])


def test_an_infeasible_year_is_named():
    case = pathway(
        [producer("plant", initial_capacity=12)],
        [flow("plant", "load")],
        asset_years=[{"asset": "load", "year": 2040, "peak_demand": 20}],
    )
    result = td.solve(case)
    assert result.status == "infeasible"
    assert any("2040" in each.message and "load" in each.message for each in result.problems), result.problems


def test_a_cap_that_cannot_be_met_is_named():
    case = pathway([producer("coal")], [flow("coal", "load", emission_factor=1)], "emissions", settings={"co2_cap": 4})
    result = td.solve(case)
    assert result.status == "infeasible"
    assert any("CO2" in each.message for each in result.problems), result.problems


def test_what_is_built_over_several_years_needs_a_lifetime():
    case = pathway([new(technical_lifetime=None)], [flow("plant", "load")])
    assert list(map(place, errors(case))) == [("assets", 1, "technical_lifetime")]


def test_a_row_for_an_unknown_year_is_an_error():
    case = pathway([new()], [flow("plant", "load")], asset_years=[{"asset": "load", "year": 2041, "peak_demand": 1}])
    assert list(map(place, errors(case))) == [("asset_years", 1, "year")]


def test_a_quick_check_shortens_every_year():
    result = td.solve(td.load(PATHWAY), first_steps=6)
    assert result.status == "optimal" and result.is_partial
    assert result.tables["time"].groupby("year").size().tolist() == [6, 6, 6]


def test_the_pyomo_model_has_the_year_in_its_keys_and_solves_alike():
    case = pathway([new(technical_lifetime=10)], [flow("plant", "load", 1)])
    model = td.build_model(case)
    assert list(model.asset_investment) == [("plant", 2030), ("plant", 2040)]
    assert cost(model) == solved(case).objective
