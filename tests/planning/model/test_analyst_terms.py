"""Markets, quoted costs, converters and technologies, each in a case that is solved by hand."""

import pytest

import tulipa_desktop as td
from tests.studies import (
    YEAR,
    consumer,
    conversion,
    cost,
    errors,
    flow,
    hub,
    line,
    market,
    place,
    producer,
    solved,
    storage,
    study,
    switched_on,
    warnings,
)

SPOT = {"buy_price_profile": "spot", "sell_price_profile": "spot"}


def figure(result, name, column):
    return result.tables["statistics"][column].xs(name).item()


def buying(grid, load=(4, 10), **cells):
    assets = [grid, consumer("town", 1, demand_profile="load", **cells), producer("diesel")]
    return study(assets, [flow("grid", "town"), flow("diesel", "town", 50)], profiles={"load": load, "spot": [-7, 20]})


def test_a_purchase_costs_the_price_plus_its_profile():
    assert cost(buying(market("grid", 5, buy_price_profile="spot"))) == 4 * -2 + 10 * 25


def test_the_buy_limit_holds_for_all_purchases_together():
    assets = [market("grid", 1, buy_limit=6), consumer("a", 4), consumer("b", 4), producer("diesel")]
    assert cost(study(assets, [flow("grid", "a"), flow("grid", "b"), flow("diesel", "b", 50)], steps=1)) == 6 + 2 * 50


def test_the_sell_limit_holds_for_all_sales_together_and_sales_are_no_demand():
    assets = [market("grid", sell_price=9, sell_limit=6), producer("a", initial_capacity=4), producer("b")]
    result = solved(study(assets, [flow("a", "grid", 1), flow("b", "grid", 2)], steps=1))
    assert result.objective == pytest.approx(4 + 2 * 2 - 6 * 9)
    assert (figure(result, "a", "revenue"), result.tables["key_figures"].at["Demand", "value"]) == (
        pytest.approx(36),
        0,
    )


@pytest.mark.parametrize(("charge", "total"), [(30, 14 + 300), (60, 8 + 240 + 6 * 50)])
def test_a_peak_charge_is_paid_or_avoided(charge, total):
    assert cost(buying(market("grid", 1, peak_charge=charge))) == total


def test_a_monthly_peak_charge_is_a_twelfth_for_each_month():
    case = study(
        [market("grid", 0, peak_charge=120, peak_charge_period="month"), consumer("town", 1, demand_profile="load")],
        [flow("grid", "town")],
        profiles={"load": [3] + [1] * 30 + [1, 8] + [1] * 26},
        rep_periods=[{"rep_period": 1, "num_timesteps": 59, "resolution": 24}],
    )
    assert cost(case.with_settings(start_date="2030-01-01")) == 10 * (3 + 8)
    assert list(map(place, errors(case))) == [("assets", 1, "peak_charge_period")]


def test_a_trading_store_earns_the_market_price():
    assets = [market("grid", 2, **SPOT), storage("cell", initial_capacity=5, initial_storage_capacity=4)]
    result = solved(
        study(assets, [flow("grid", "cell", efficiency=0.8), flow("cell", "grid")], profiles={"spot": [8, 40]})
    )
    assert (result.objective, figure(result, "cell", "revenue"), figure(result, "cell", "cost")) == pytest.approx(
        (-110, 160, 50)
    )


def test_selling_dearer_than_buying_is_warned_of():
    case = study(
        [market("grid", 5, sell_price=6, sell_limit=1), hub("a")], [flow("grid", "a"), flow("a", "grid")], steps=1
    )
    assert ("assets", 1, "sell_price") in map(place, warnings(case))


def test_an_annual_demand_scales_the_weighted_profile():
    case = study(
        [market("grid", 2), consumer("town", None, annual_demand=1000, demand_profile="load")],
        [flow("grid", "town")],
        profiles={"load": [1, 3]},
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 4380}],
    )
    result = solved(case)
    assert (result.objective, result.problems) == (pytest.approx(2000), [])
    assert result.tables["demand"]["town"].tolist() == pytest.approx([1000 / 4 / 4380, 3000 / 4 / 4380])


def test_a_consumer_goes_short_where_supply_costs_more_than_lost_load():
    result = solved(buying(market("grid", 1, buy_limit=7), value_of_lost_load=30))
    assert result.objective == pytest.approx(11 + 3 * 30)
    assert result.tables["key_figures"]["value"][["Demand", "Unserved energy"]].tolist() == pytest.approx([14, 3])


def cogenerating(**cells):
    assets = [market("gas", 10), conversion("chp", **cells), market("grid", 100), market("boiler", 100)]
    assets += [consumer("power", 8), consumer("heat", 5)]
    flows = [
        flow("gas", "chp", carrier="gas"), flow("chp", "power", carrier="power", efficiency=0.4),
        flow("chp", "heat", carrier="heat", efficiency=0.5), flow("grid", "power", carrier="power"),
        flow("boiler", "heat", carrier="heat"),
    ]  # fmt: skip
    return study(assets, flows, steps=1)


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        ({"output_mode": "alternatives"}, 200 + 100),
        ({"output_mode": "together"}, 100 + 4 * 100),
        ({"output_mode": "together", "initial_capacity": 1.8}, 20 + 11.2 * 100),
        ({"output_mode": "together", "initial_capacity": 2, "rated_carrier": "power"}, 50 + 8.5 * 100),
        ({"output_mode": "together", "initial_capacity": 2, "rated_carrier": "gas"}, 20 + 11.2 * 100),
    ],
)
def test_outputs_are_made_together_or_in_turn_and_rated_by_one_carrier(cells, total):
    assert cost(cogenerating(**cells)) == total


def test_two_carriers_out_of_one_converter_are_queried_until_the_mode_is_chosen():
    assert list(map(place, errors(cogenerating()))) == [("assets", 2, "output_mode")]
    assert warnings(cogenerating(output_mode="alternatives")) == []


def test_unlike_carriers_without_a_converter_are_queried():
    flows = [flow("gas", "town", carrier="gas"), flow("grid", "town", carrier="power")]
    (problem,) = warnings(study([market("gas", 1), market("grid", 2), consumer("town", 1)], flows, steps=1))
    assert "gas and power" in problem.message


def test_a_heat_pump_follows_its_efficiency_profile():
    assets = [market("grid", 60), conversion("pump"), consumer("homes", 6)]
    flows = [flow("grid", "pump"), flow("pump", "homes", efficiency=0.5, efficiency_profile="cop")]
    assert cost(study(assets, flows, profiles={"cop": [4, 6]})) == 60 * (3 + 2)


def test_a_store_that_may_spill_lets_its_inflow_go():
    def lake(may_spill):
        store = storage("lake", initial_capacity=2, storage_inflows=10, inflows_profile="rain", may_spill=may_spill)
        return study([store, consumer("town", 2)], [flow("lake", "town", 1)], profiles={"rain": [1]})

    assert solved(lake(True)).tables["spill"]["lake"].tolist() == pytest.approx([8])
    assert td.solve(lake(False)).status in ("infeasible", "invalid")


def building(plant, *tables, **settings):
    flows = [flow("plant", "town"), flow("grid", "town")]
    assets = [
        producer("plant", **{"initial_capacity": None, "investable": True} | plant),
        market("grid", 900 / 8760),
        consumer("town", 10),
    ]
    return study(assets, flows, steps=1, rep_periods_mapping=YEAR, **dict(tables)).with_settings(**settings)


@pytest.mark.parametrize(
    ("cells", "rate", "yearly"),
    [
        ({}, 0, 100),
        ({}, 0.08, 149.02948869707),
        ({"discount_rate": 0.05}, 0.08, 129.50457496546),
        ({"fixed_cost": 7}, 0, 107),
    ],
)
def test_an_overnight_cost_is_one_instalment_a_year(cells, rate, yearly):
    assert (
        cost(building({"overnight_cost": 1000, "technical_lifetime": 10, **cells}, discount_rate=rate)) == 10 * yearly
    )


@pytest.mark.parametrize(
    ("cells", "column"),
    [({"investment_cost": 5, "technical_lifetime": 9}, "investment_cost"), ({}, "technical_lifetime")],
)
def test_an_overnight_cost_needs_a_lifetime_and_no_second_cost(cells, column):
    (problem,) = errors(building({"overnight_cost": 1000, **cells}, discount_rate=0))
    assert problem.column in (column, "overnight_cost")


@pytest.mark.parametrize(
    ("cells", "total"), [({"max_capacity": 6, "initial_capacity": 2}, 4 * 5 + 4 * 900), ({"min_capacity": 14}, 70)]
)
def test_limits_on_capacity_count_what_exists(cells, total):
    assert cost(building({"investment_cost": 5, **cells})) == total


def test_a_maximum_capacity_holds_over_all_milestone_years():
    plant = {"investment_cost": 5, "technical_lifetime": 40, "max_capacity": 6, "investment_limit": 4}
    result = solved(switched_on(building(plant, ("years", {"year": [2030, 2031]})), "years"))
    assert result.tables["investments"]["capacity"].tolist() == pytest.approx([4, 2])


def test_the_energy_of_a_store_has_its_own_quote_and_maximum():
    quotes = {"overnight_cost": 10, "overnight_cost_storage_energy": 20, "technical_lifetime": 10}
    cell = storage(
        "cell", initial_capacity=0, initial_storage_capacity=1, investable=True, max_storage_capacity=4, **quotes
    )
    case = study(
        [market("grid", 0, **SPOT), cell],
        [flow("grid", "cell"), flow("cell", "grid")],
        profiles={"spot": [1, 41]},
        rep_periods_mapping=[YEAR[0] | {"weight": 4380}],
    )
    assert cost(case.with_settings(discount_rate=0)) == 4 * 1 + 3 * 2 - 4 * 40 * 4380


def test_a_line_has_a_maximum_capacity():
    link = line("a", "town", 1, 1, investable=True, investment_cost=2, max_capacity=4)
    assets = [producer("gas"), hub("a"), consumer("town", 10, value_of_lost_load=50)]
    assert cost(study(assets, [flow("gas", "a"), link], steps=1)) == 3 * 2 + 6 * 50


def test_a_buy_limit_that_is_too_low_is_named_as_the_cause():
    result = td.solve(study([market("grid", 1, buy_limit=3), consumer("town", 5)], [flow("grid", "town")], steps=1))
    assert result.objective is None
    assert "grid is at its buy limit" in result.problems[0].message


def gas_in_two_regions(price):
    assets = [producer(f"{r}_gas", technology="Gas", initial_capacity=own) for r, own in (("NL", None), ("BE", 2))]
    assets += [consumer(f"{r}_town", 5, value_of_lost_load=100) for r in ("NL", "BE")]
    return study(
        assets,
        [flow("NL_gas", "NL_town"), flow("BE_gas", "BE_town", 1)],
        steps=1,
        technologies=[{"name": "Gas", "initial_capacity": 4}],
        technology_flows=[{"technology": "Gas", "direction": "output", "variable_cost": price}],
    )


def test_empty_cells_are_inherited_from_the_technology_and_filled_ones_are_not():
    assert cost(gas_in_two_regions(7)) == 4 * 7 + 2 * 1 + 4 * 100


def test_no_total_depends_on_words_in_a_name():
    result = solved(study([producer("ENS"), consumer("town", 5)], [flow("ENS", "town", 1)], steps=1))
    assert result.tables["key_figures"].at["Unserved energy", "value"] == 0


def test_an_annual_demand_can_differ_by_year():
    case = study(
        [producer("gen"), consumer("load", None, annual_demand=8760)],
        [flow("gen", "load", 1)],
        steps=1,
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 8760}],
        years={"year": [2030, 2031, 2032]},
        asset_years=[
            {"asset": "load", "year": 2031, "annual_demand": 17520},
            {"asset": "load", "year": 2032, "peak_demand": 3},
        ],
    )
    assert solved(switched_on(case, "years")).tables["demand"]["load"].tolist() == pytest.approx([1, 2, 3])


def test_a_repeat_that_ends_with_its_month_sets_no_peak_in_the_next():
    """January is 372 repeats of two hours and a trifle, with a peak of 10. The other months have 1."""
    tariff = market("tariff", 0, peak_charge=12, peak_charge_period="month")
    case = study(
        [tariff, consumer("load", 1, demand_profile="use")],
        [flow("tariff", "load")],
        profiles={"rep_period": [1, 1, 2], "timestep": [1, 2, 1], "use": [10, 5, 1]},
        rep_periods=[{"rep_period": 1, "num_timesteps": 2}, {"rep_period": 2, "num_timesteps": 1}],
        rep_periods_mapping=[
            {"period": 1, "rep_period": 1, "weight": 372.01},
            {"period": 2, "rep_period": 2, "weight": 8760 - 744.02},
        ],
    )
    assert cost(case.with_settings(start_date="2030-01-01")) == 10 + 11 * 1
