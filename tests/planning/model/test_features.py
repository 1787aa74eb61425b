"""Each feature of a planning study, in a case that is solved by hand and in which the feature binds."""

import pytest

import tulipa_desktop as td
from tests.studies import (
    as_tulipa,
    blocks,
    consumer,
    conversion,
    cost,
    errors,
    flow,
    hub,
    line,
    place,
    producer,
    solved,
    storage,
    study,
    switched_on,
    warnings,
)


def backed_up(plant, demand, *features, price=1, **tables):
    """A cheap plant, and a backup at 10 for whatever it cannot do."""
    profiles = {"shape": demand} | tables.pop("profiles", {})
    assets = [plant, producer("backup"), consumer("load", 1, demand_profile="shape")]
    flows = [flow("plant", "load", price), flow("backup", "load", 10)]
    return switched_on(study(assets, flows, profiles=profiles, **tables), *features)


def shifted(store, late, *features, **tables):
    """Power costs 1 in the first timestep and 10 later, when it is needed."""
    assets = [producer("gen", availability_profile="early"), producer("backup"), store]
    assets.append(consumer("load", 1, demand_profile="late"))
    flows = [flow("gen", "store", 1), flow("store", "load"), flow("backup", "load", 10)]
    profiles = {"early": [1] + [0] * len(late), "late": [0, *late]} | tables.pop("profiles", {})
    return switched_on(study(assets, flows, profiles=profiles, **tables), *features)


def test_data_of_a_feature_that_is_off_changes_nothing():
    case = backed_up(producer("plant", min_operating_point=0.5, fixed_cost=7, max_energy_timeframe_partition=1), [10])
    assert cost(case) == 10 + 7 * 1000  # under physical rules, a fixed cost needs no feature
    assert cost(as_tulipa(case)) == 10


def two_fuels(**settings):
    assets = [producer("coal"), producer("gas"), consumer("load", 10)]
    flows = [flow("coal", "load", 1, emission_factor=1), flow("gas", "load", 4, emission_factor=0.4)]
    mapping = [{"period": 1, "rep_period": 1, "weight": 100}]
    return switched_on(study(assets, flows, 1, rep_periods_mapping=mapping), "emissions", **settings)


def test_co2_cap_binds_and_its_shadow_price_is_the_cost_of_switching_fuel():
    result = solved(two_fuels(co2_cap=700))
    figures = result.tables["key_figures"]["value"]
    assert result.objective == pytest.approx(500 * 1 + 500 * 4)
    assert figures["Emissions"] == pytest.approx(700)
    assert figures["CO2 shadow price"] == pytest.approx(3 / 0.6)
    assert result.tables["prices"]["load"].iloc[0] == pytest.approx(1 + 5)


@pytest.mark.parametrize(("price", "total"), [(4, 1000 * (1 + 4)), (6, 1000 * (4 + 0.4 * 6))])
def test_co2_price_switches_fuel_at_the_same_point(price, total):
    assert cost(two_fuels(co2_price=price)) == total


def test_fuel_price_follows_its_profile_and_is_divided_by_the_efficiency():
    fuel = {"commodity_price": 3, "producer_efficiency": 0.5, "commodity_price_profile": "dear"}
    case = study(
        [producer("plant"), producer("backup"), consumer("load", 1)],
        [flow("plant", "load", 1, **fuel), flow("backup", "load", 10)],
        profiles={"dear": [1, 2]},
    )
    assert cost(switched_on(case, "fuel_prices")) == 7 + 10


def test_a_line_follows_its_availability_profile_both_ways():
    assets = [producer("gen"), hub("far"), producer("backup"), consumer("load", 10)]
    flows = [flow("gen", "far", 1), line("load", "far", 0, 8, availability_profile="up"), flow("backup", "load", 10)]
    assert cost(study(assets, flows, profiles={"up": [1, 0.5]})) == 12 + 80


def test_storage_energy_is_sized_on_its_own():
    sizes = {"capacity": 1, "investment_cost": 0.5, "capacity_storage_energy": 4, "investment_cost_storage_energy": 2}
    store = storage("store", initial_capacity=0, initial_storage_capacity=0, investable=True, **sizes)
    store |= {"storage_method_energy": "optimize_storage_capacity", "investment_integer_storage_energy": True}
    result = solved(shifted(store, [5, 6], "storage_details"))
    assert result.objective == pytest.approx(11 + 11 * 0.5 + 12 * 2)
    assert result.tables["investments"].loc["store", "storage_capacity"] == pytest.approx(12)
    limited = shifted(store | {"investment_limit_storage_energy": 9}, [5, 6], "storage_details")
    assert cost(limited) == 8 + 8 * 0.5 + 8 * 2 + 30


def test_a_fixed_ratio_gives_energy_to_new_units_only():
    sizes = {"capacity": 1, "investment_cost": 3, "energy_to_power_ratio": 0.5}
    store = storage("store", initial_capacity=100, initial_storage_capacity=2, investable=True, **sizes)
    assert cost(shifted(store, [10])) == 10 + (10 - 2) / 0.5 * 3


def test_charging_and_discharging_efficiencies_and_standing_loss_compound():
    losses = {"storage_charging_efficiency": 0.8, "storage_discharging_efficiency": 0.5}
    store = storage("store", storage_loss_from_stored_energy=0.1, initial_storage_level=0, **losses)
    assert cost(shifted(store, [0, 9], "storage_details")) == 9 / 0.5 / 0.81 / 0.8


def test_a_seasonal_store_loses_its_share_in_each_timestep_of_a_period():
    store = storage("store", is_seasonal=True, storage_loss_from_stored_energy=0.1, initial_storage_level=0)
    assets = [producer("gen", availability_profile="early"), store, consumer("load", 9, demand_profile="late")]
    case = study(
        assets,
        [flow("gen", "store", 1), flow("store", "load")],
        rep_periods=[{"rep_period": 1, "num_timesteps": 2}, {"rep_period": 2, "num_timesteps": 2}],
        rep_periods_mapping=[{"period": 1, "rep_period": 1}, {"period": 2, "rep_period": 2}],
        profiles={"rep_period": [1, 1, 2, 2], "early": [1, 0, 0, 0], "late": [0, 0, 0, 1]},
    )
    assert cost(switched_on(case, "storage_details")) == 9 / 0.9**3


def test_level_profiles_limit_what_a_store_shifts():
    store = storage("store", initial_storage_capacity=10, max_storage_level_profile="top")
    store["min_storage_level_profile"] = "floor"
    assert cost(shifted(store, [10], profiles={"top": [0.8, 1], "floor": [0, 0.3]})) == 5 + 50


def burning(method, **cells):
    """Power is paid for being taken, and a lossy store can burn it by charging and discharging at once."""
    store = storage("store", use_binary_storage_method=method, **{"initial_capacity": 12, **cells})
    flows = [flow("gen", "grid", -1), flow("grid", "store", efficiency=0.5), flow("store", "grid")]
    return switched_on(study([producer("gen"), hub("grid"), store], flows, 1), "storage_details")


@pytest.mark.parametrize(("method", "burnt"), [(None, 0), ("relaxed_binary", 4), ("binary", 0)])
def test_a_binary_store_cannot_burn_energy(method, burnt):
    assert cost(burning(method)) == -burnt


@pytest.mark.parametrize(
    ("method", "rules", "total"),
    [
        (None, "physical", 0),
        ("relaxed_binary", "physical", -4 + 1.2),
        ("binary", "physical", 0),
        ("relaxed_binary", "tulipa", -4 + 0.8),
        ("binary", "tulipa", 0),
    ],
)
def test_nor_can_one_that_is_built(method, rules, total):
    new = {"initial_capacity": 0, "investable": True, "capacity": 1, "investment_cost": 0.1, "investment_limit": 12}
    assert cost(burning(method, **new).with_settings(rules=rules)) == total


@pytest.mark.parametrize(("name", "bound", "share"), [("charging", 0, -5), ("discharging", 5, 5)])
def test_a_binary_store_that_is_built_has_tulipas_second_limit_too(name, bound, share):
    model = td.build_model(
        as_tulipa(burning("binary", initial_capacity=5, investable=True, capacity=1, investment_limit=12))
    )
    (row,), (charging,) = getattr(model, f"{name}_only_if_built").values(), model.is_charging.values()
    assert row.ub == bound + 5
    assert next(c for c, v in zip(row.body.linear_coefs, row.body.linear_vars, strict=True) if v is charging) == share


def test_a_binary_store_that_may_be_built_needs_a_limit():
    case = burning("binary", investable=True, investment_cost=1)
    assert list(map(place, errors(case))) == [("assets", 3, "investment_limit")]


@pytest.mark.parametrize(("side", "price", "total"), [("max", 1, 15 + 10 * 45), ("min", 20, 20 * 24 + 10 * 36)])
def test_an_energy_limit_holds_in_each_period_with_its_profile(side, price, total):
    plant = producer("plant", **{f"{side}_energy_timeframe_partition": 10, f"{side}_energy_profile": "quota"})
    case = backed_up(
        plant, [10, 10], "energy_limits", price=price, timeframe_profiles={"quota": [0.8, 1]},
        rep_periods=[{"rep_period": 1, "num_timesteps": 2}],
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 1}, {"period": 2, "rep_period": 1, "weight": 2}],
    )  # fmt: skip
    # The same operation serves both periods: the maximum binds in the heavier, the minimum in the lighter.
    assert cost(case) == total


def test_a_seasonal_partition_pools_the_energy_limit():
    case = backed_up(
        producer("plant", max_energy_timeframe_partition=10, max_energy_profile="quota"), [10, 10], "energy_limits",
        timeframe_profiles={"quota": [0.5, 1.6]}, rep_periods=[{"rep_period": 1, "num_timesteps": 2}],
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 1}, {"period": 2, "rep_period": 1, "weight": 2}],
        timeframe_partitions=[{"asset": "plant", "specification": "uniform", "partition": "2"}],
    )  # fmt: skip
    assert cost(case) == 21 + 10 * 39


@pytest.mark.parametrize(
    ("limits", "weight", "total"),
    [
        ({"max_investment": 6}, None, 6 * 1 + 4 * 10),
        ({"min_investment": 14}, None, 14 * 1),
        ({"max_investment": 3}, 1, 1.25 * 1 + 1.75 * 5 * 2),
    ],
    ids=["most MW", "least MW", "most units"],
)
def test_an_investment_group_limits_what_its_members_build_together(limits, weight, total):
    new = {"initial_capacity": 0, "investable": True}
    assets = [
        producer("small", capacity=1, investment_cost=1, **new),
        producer("large", capacity=5, investment_cost=2, **new),
        producer("backup"),
        consumer("load", 10),
    ]
    case = study(
        assets,
        [flow("small", "load"), flow("large", "load"), flow("backup", "load", 10)],
        1,
        investment_groups=[{"name": "site", **limits}],
        group_members=[{"group": "site", "asset": name, "coefficient": weight} for name in ("small", "large")],
    )
    # With three units in all, 1.25 small and 1.75 large ones make the 10 MW.
    assert cost(switched_on(case, "groups")) == total


UNITS = {"initial_capacity": 20, "capacity": 10, "unit_commitment": "basic", "unit_commitment_integer": True}


def test_a_committed_unit_is_off_or_between_its_minimum_and_its_size():
    result = solved(
        backed_up(producer("plant", min_operating_point=0.6, units_on_cost=2, **UNITS), [5, 11, 25], "commitment")
    )
    assert result.objective == pytest.approx(50 + (10 + 2 + 10) + (20 + 4 + 50))
    assert result.tables["units_on"]["plant"].tolist() == pytest.approx([0, 1, 2])


def test_in_tulipa_with_3var_only_the_minimum_follows_the_units_that_are_on():
    plant = producer("plant", **UNITS | {"unit_commitment": "3var"}, min_operating_point=0.6, units_on_cost=-3)
    result = solved(case := as_tulipa(backed_up(plant, [5, 11, 12], "commitment")))
    assert result.objective == pytest.approx(28 - 3 * (0 + 1 + 2))
    assert "commitment (plant)" in warnings(case)[0].message
    assert cost(case.with_settings(rules="physical")) == 50 + (10 + 10 - 3) + (12 - 2 * 3)


def test_with_3var_starts_and_stops_follow_the_units_that_are_on():
    plant = producer("plant", **UNITS | {"unit_commitment": "3var"}, min_operating_point=0.6, units_on_cost=-3)
    model = td.build_model(backed_up(plant, [5, 11, 12, 11], "commitment"))
    # Nothing costs them in Tulipa, so a reward has to push them to their limits. 0, 1, 2 and 1 units are on.
    model.total_cost.expr -= 0.01 * (sum(model.start_up.values()) + sum(model.shut_down.values()))
    solved(model)
    assert [each.value for each in model.start_up.values()] == pytest.approx([0, 1, 1, 0])
    assert [each.value for each in model.shut_down.values()] == pytest.approx([2, 0, 0, 1])


def test_minimum_output_without_commitment_is_a_share_of_all_capacity():
    plant = producer("plant", initial_capacity=20, min_operating_point=0.25)
    assert cost(backed_up(plant, [8], "commitment", price=30)) == 5 * 30 + 3 * 10


@pytest.mark.parametrize(("rules", "made"), [("tulipa", 3 + 5), ("physical", 6 + 10)])
def test_ramps_without_commitment_are_those_of_one_unit_or_of_all(rules, made):
    plant = producer("plant", initial_capacity=20, capacity=10, ramping=True, max_ramp_up=0.3, max_ramp_down=0.5)
    case = backed_up(plant, [0, 20, 20, 0], "commitment")
    assert cost(case.with_settings(rules=rules)) == made + 10 * (40 - made)


def test_ramps_with_commitment_grow_with_the_units_that_are_on():
    plant = producer("plant", ramping=True, max_ramp_up=0.3, max_ramp_down=0.5, **UNITS)
    assert cost(backed_up(plant, [0, 20, 20, 0], "commitment")) == (6 + 10) + 10 * (14 + 10)


def test_a_ramp_counts_the_timesteps_of_a_block():
    plant = producer("plant", initial_capacity=20, capacity=20, ramping=True, max_ramp_up=0.1, max_ramp_down=1)
    case = backed_up(plant, [0, 0, 20, 20], "commitment", flow_partitions=[blocks("plant", "load", "2")])
    assert cost(case) == 2 * (4 + 10 * 16)


@pytest.mark.parametrize(("offer", "total"), [(4, 12 * (3 - 4)), (2.9, 0)])
def test_a_bid_is_taken_whole_or_not_at_all(offer, total):
    whole = {"capacity": 1, "initial_capacity": 1, "unit_commitment": "basic", "unit_commitment_integer": True}
    case = study(
        [producer("gen"), hub("market"), consumer("bid", 1, demand_profile="amount", min_operating_point=1, **whole)],
        [flow("gen", "market", 3), flow("market", "bid", -offer), flow("bid", "bid")],
        profiles={"amount": [10, 2]},
        asset_partitions=[{"asset": "bid", "specification": "uniform", "partition": "2"}],
    )
    assert cost(switched_on(case, "commitment")) == total


def test_a_consumer_may_take_up_to_its_demand():
    assets = [producer("gen", initial_capacity=4), consumer("export", 10, consumer_balance_sense="<=")]
    assert cost(study(assets, [flow("gen", "export", -2)], 1)) == -8


def test_combined_heat_and_power_keeps_its_ratio_and_counts_heat_by_its_coefficients():
    assets = [
        producer("fuel"), conversion("chp", initial_capacity=11, conversion_efficiency=0.5), producer("backup"),
        consumer("power", 10), consumer("heat", 100),
    ]  # fmt: skip
    flows = [
        flow("fuel", "chp", 1), flow("chp", "power"),
        flow("chp", "heat", capacity_coefficient=0.6, conversion_coefficient=0.25),
        flow("backup", "power", 10), flow("backup", "heat", 10),
    ]  # fmt: skip
    ends = {
        "flow_1_from_asset": "chp",
        "flow_1_to_asset": "heat",
        "flow_2_from_asset": "chp",
        "flow_2_to_asset": "power",
    }
    case = study(assets, flows, 1, flow_relationships=[{"name": "back pressure", "ratio": 2, **ends}])
    # 5 MW of power and 10 of heat fill the 11 MW.
    assert cost(switched_on(case, "coefficients")) == (5 + 2.5) / 0.5 + 10 * (5 + 90)


@pytest.mark.parametrize(("forbids", "total"), [(False, 0), (True, 50)])
def test_a_store_may_be_kept_from_giving_through_a_line_into_it(forbids, total):
    store = storage("store", storage_inflows=5, inflows_profile="rain", forbids_backflow=forbids)
    case = study(
        [store, producer("backup"), consumer("load", 5), consumer("spill", 0, consumer_balance_sense=">=")],
        [line("load", "store", 9, 9), flow("store", "spill"), flow("backup", "load", 10)],
        profiles={"rain": [1]},
    )
    assert cost(switched_on(case, "coefficients")) == total


def test_lines_share_a_flow_by_their_reactances():
    flows = [
        flow("gen", "a", 1), flow("backup", "load", 10), line("a", "load", 6, 6, dc_opf=True, reactance=0.1),
        line("a", "b", 99, 99, dc_opf=True, reactance=0.1), line("load", "b", 99, 99, dc_opf=True, reactance=0.2),
    ]  # fmt: skip
    case = study([producer("gen"), producer("backup"), hub("a"), hub("b"), consumer("load", 20)], flows, 1)
    assert cost(switched_on(case, "power_flow")) == (6 + 2) + 10 * 12


def uncertain(**settings):
    """Demand is 10 MW, or with a chance of one in ten 20 MW. Capacity costs 3, and going without 10."""
    plant = producer("plant", initial_capacity=0, investable=True, capacity=1, investment_cost=3)
    case = backed_up(
        plant, [10, 20], "scenarios", price=0, profiles={"rep_period": [1, 2]},
        rep_periods=[{"rep_period": each, "num_timesteps": 1} for each in (1, 2)],
        rep_periods_mapping=[{"scenario": 1990 + each, "period": 1, "rep_period": each} for each in (1, 2)],
        scenarios=[{"scenario": 1991, "probability": 0.9}, {"scenario": 1992, "probability": 0.1}],
    )  # fmt: skip
    return case.with_settings(**settings)


def test_one_investment_serves_all_scenarios():
    result = solved(uncertain())
    assert result.objective == pytest.approx(30 + 0.1 * 100)
    assert result.scenario_objectives == pytest.approx({1991: 30, 1992: 130})
    assert result.facets == {"scenario": ["Expected", "1991", "1992"]}
    energies = [result.part({"scenario": each}).tables["flow_totals"]["energy"].tolist() for each in ("1991", "1992")]
    assert energies == [pytest.approx([10, 0]), pytest.approx([10, 10])]


@pytest.mark.parametrize(("weight", "total"), [(0.2, 30 + 0.8 * 10 + 0.2 * 50), (0.6, 60)])
def test_risk_aversion_weighs_the_worst_scenarios(weight, total):
    assert cost(uncertain(risk_aversion_weight_lambda=weight, risk_aversion_confidence_level_alpha=0.8)) == total


@pytest.mark.parametrize(("window", "step", "total"), [(4, 1, 12), (3, 1, 120), (4, 4, 12), (2, 2, 120)])
def test_a_rolling_horizon_stores_only_for_what_it_sees(window, step, total):
    case = shifted(storage("store", initial_storage_level=0), [0, 0, 12], "rolling_horizon")
    result = solved(case.with_settings(rolling_window=window, rolling_step=step))
    assert result.objective == pytest.approx(total)
    assert result.tables["flows"].sum(axis=1).iloc[3] == pytest.approx(12)
    assert "not the optimum of the whole" in result.problems[0].message


def test_a_rolling_horizon_gives_prices_and_costs_with_the_period_weight():
    mapping = [{"period": 1, "rep_period": 1, "weight": 50}]
    whole = backed_up(producer("plant", initial_capacity=8), [5, 9, 3, 12, 7], rep_periods_mapping=mapping)
    rolled = solved(switched_on(whole, "rolling_horizon", rolling_window=3, rolling_step=2))
    assert rolled.objective == cost(whole)
    assert rolled.tables["prices"]["load"].tolist() == pytest.approx([1, 10, 1, 10, 1])


def test_a_rolling_horizon_refuses_what_spans_its_windows():
    case = backed_up(producer("plant", investable=True, investment_cost=1), [5, 9], "rolling_horizon")
    assert list(map(place, errors(case))) == [("assets", 1, "investable")]
