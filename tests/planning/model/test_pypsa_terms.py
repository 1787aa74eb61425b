"""Starts and stops, schedules, parallel lines, unequal timesteps, year weights, limits and reserves, solved by hand."""

import math

import pytest

import tulipa_desktop as td
from tests.studies import (
    as_tulipa,
    consumer,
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

FEATURES = ("commitment", "storage_details", "power_flow", "emissions", "limits", "reserves")


def town(demand, *assets, flows=(), dear=10, **tables):
    """A backup supplies what the others do not, and a surplus is let go for nothing."""
    profiles = {"load": demand, **tables.pop("profiles", {})}
    everything = [consumer("town", 1, demand_profile="load", consumer_balance_sense=">="), producer("backup"), *assets]
    return switched_on(
        study(everything, [flow("backup", "town", dear), *flows], profiles=profiles, **tables), *FEATURES
    )


def unit(demand, profiles=(), **cells):
    """One unit of 10 MW with a minimum of 5, at 1 for each MWh."""
    committed = {"initial_capacity": 10, "capacity": 10, "unit_commitment": "basic", "unit_commitment_integer": True}
    plant = producer("plant", **committed | {"min_operating_point": 0.5} | cells)
    return town(demand, plant, flows=[flow("plant", "town", 1)], profiles=dict(profiles))


RAMPS = {"ramping": True, "max_ramp_up": 0.1, "max_ramp_down": 0.1}
FREE_RAMPS = {"ramping": True, "max_ramp_up": 1, "max_ramp_down": 1}


@pytest.mark.parametrize(
    ("demand", "cells", "wanted"),
    [
        ([10, 0, 10], {}, 20),
        ([10, 0, 10], {"start_up_cost": 3}, 23),
        ([10, 0, 10], {"start_up_cost": 3, "shut_down_cost": 4}, 25),  # it idles at its minimum instead
        ([10, 0, 10], {"start_up_cost": 3, "initial_units_on": 0}, 26),
        ([0, 10, 0, 0, 0], {"min_up_time": 3, "initial_units_on": 0}, 20),
        ([10, 0, 10], {"min_down_time": 2}, 25),
        ([0, 0, 0], {"min_up_time": 3, "initial_units_on": 1, "initial_hours": 1}, 10),
        ([10, 10], {"min_down_time": 3, "initial_units_on": 0, "initial_hours": 2}, 110),
        ([10, 10], {**RAMPS, "initial_units_on": 0}, 6 + 40 + 7 + 30),
        ([10, 10], {**RAMPS, "initial_units_on": 0, "start_up_ramp": 0.8}, 8 + 20 + 9 + 10),
        ([10, 0, 0, 0], {**RAMPS, "shut_down_ramp": 1}, 10),
        ([10, 0, 0], {**RAMPS, "shut_down_ramp": 0.9}, 19),
        ([10], {**RAMPS, "initial_units_on": 1, "initial_output": 6}, 7 + 30),
        ([5], {**FREE_RAMPS, "initial_units_on": 0, "start_up_minimum": 0.8}, 8),
        ([5, 0], {**FREE_RAMPS, "shut_down_minimum": 0.8}, 8),
    ],
)
def test_starts_stops_and_the_state_before(demand, cells, wanted):
    assert cost(unit(demand, **cells)) == wanted


def test_minimum_times_count_hours_and_hold_across_the_windows_of_a_rolling_horizon():
    case = unit([0, 10, 0, 0, 0, 0], min_up_time=3, initial_units_on=0)
    assert cost(case.with_settings(use_rolling_horizon=True, rolling_window=1, rolling_step=1)) == 20
    case.tables["rep_periods"] = study(
        [], [], rep_periods=[{"rep_period": 1, "num_timesteps": 6, "resolution": 2}]
    ).tables["rep_periods"]
    assert cost(case) == 2 * 15


def test_what_tulipa_has_no_rule_for_is_refused_under_its_rules():
    assert [place(each) for each in errors(as_tulipa(unit([1], start_up_cost=1)))] == [("assets", 3, "start_up_cost")]


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [({"min_output_profile": "share"}, 8 + 2), ({"set_output_profile": "some"}, 7 + 1)],
)
def test_a_minimum_or_a_set_output_varies_in_time(cells, wanted):
    plant, profiles = producer("plant", initial_capacity=10, **cells), {"share": [0.8, 0.2], "some": [7, None]}
    assert cost(town([1, 1], plant, flows=[flow("plant", "town", 1)], profiles=profiles)) == wanted


def test_a_set_flow():
    flows = [flow("plant", "town", 1, set_flow_profile="some")]
    assert cost(town([4, 4], producer("plant"), flows=flows, profiles={"some": [3, None]})) == 3 + 10 + 4


def with_store(demand, profiles=(), offers=None, **cells):
    flows = [flow("town", "store"), flow("store", "town")]
    return town(
        demand,
        storage("store", **{"initial_storage_level": 0} | cells),
        flows=flows,
        profiles=dict(profiles),
        **(offers or {}),
    )


def test_a_set_level_must_be_reached_and_says_so_if_it_cannot():
    assert cost(with_store([1, 1], {"level": [None, 6]}, set_level_profile="level")) == 80
    result = td.solve(with_store([1, 1], {"level": [None, 6]}, set_level_profile="level", initial_capacity=2))
    assert "store stays 2 MWh below its set level in timestep 2" in result.problems[0].message.replace(":", "")


def test_a_level_may_go_below_zero_and_holding_costs():
    cells = {"initial_storage_capacity": 4, "min_storage_level_profile": "floor"}
    assert cost(with_store([5], {"floor": [-0.5]}, may_go_negative=True, **cells)) == 30
    assert [place(each) for each in errors(with_store([5], {"floor": [-0.5]}, **cells))] == [("profiles", 1, "floor")]
    assert cost(with_store([0, 0], initial_storage_level=3, final_storage_level=3, holding_cost=2)) == 2 * 6


def two_places(*lines, **tables):
    assets = [hub("north"), hub("south"), producer("cheap"), producer("dear"), consumer("town", 30)]
    flows = [flow("cheap", "north", 1), flow("dear", "south", 10), flow("south", "town"), *lines]
    return switched_on(study(assets, flows, steps=1, **tables), "power_flow")


def reactive(circuit, capacity, reactance, **cells):
    return line("north", "south", capacity, capacity, circuit=circuit, dc_opf=True, reactance=reactance, **cells)


def test_parallel_lines_share_by_their_reactances_and_keep_their_names():
    result = solved(two_places(reactive("old", 10, 0.1), reactive("new", 99, 0.2)))
    assert result.objective == pytest.approx(15 + 150)
    assert result.tables["flows"].iloc[0][["north → south (old)", "north → south (new)"]].tolist() == pytest.approx(
        [10, 5]
    )
    assert "give each its own 'Circuit'" in errors(two_places(reactive("", 1, 0.1), reactive("", 1, 0.1)))[0].message


def test_a_line_with_a_reactance_can_be_expanded():
    assert (
        cost(two_places(reactive("old", 10, 0.1, investable=True, investment_cost=2), reactive("new", 99, 0.2)))
        == 30 + 20
    )


def planned(price, **cells):
    return reactive("plan", 0, 0.1, investable=True, investment_cost=price, **cells)


def test_a_line_that_is_not_built_ties_no_angles():
    result = solved(two_places(reactive("old", 99, 0.1), planned(99)))
    assert result.objective == pytest.approx(30)
    assert not [each for each in result.problems if each.table == "flows"]


def test_one_that_ties_them_all_the_same_is_warned_of():
    result = solved(two_places(reactive("old", 99, 0.1), planned(99, ties_angles_if_absent=True)))
    assert result.objective == pytest.approx(300)
    assert any("north → south (plan): it is not built, but" in each.message for each in result.problems)


@pytest.mark.parametrize("limit", [None, 50])
@pytest.mark.parametrize(("old", "total"), [(10, 20 + 100 + 2 * 10), (20, 30 + 2 * 15)])
def test_a_line_that_is_built_takes_neither_more_nor_less_than_its_share(old, total, limit):
    assert cost(two_places(reactive("old", old, 0.1), planned(2, investment_limit=limit))) == total


def test_a_weak_line_is_retired_whole_to_free_a_strong_one():
    lines = reactive("strong", 99, 0.1), reactive("weak", 5, 0.1, decommissionable=True)
    assert cost(switched_on(two_places(*lines, years={"year": [2030]}), "years")) == 30


def test_a_phase_shift_drives_a_flow_round_the_loop():
    shifted = reactive("shifted", 99, 0.1, phase_shift=-math.degrees(0.01))
    assert cost(two_places(reactive("old", 5, 0.1), shifted)) == 20 + 100


def test_a_line_that_counts_its_net_flow_gains_backwards():
    cells = {"efficiency": 0.5, "variable_cost": 0.25}
    assert cost(two_places(line("south", "north", 0, 99, counts_net_flow=True, **cells))) == 15 - 7.5
    assert cost(two_places(line("south", "north", 0, 99, **cells))) == 60 + 15


def test_timesteps_of_unequal_length_count_their_hours_and_have_their_dates():
    periods = [{"rep_period": 1, "num_timesteps": 3, "length_profile": "hours"}]
    case = town([1, 2, 3], profiles={"hours": [4, 0.5, 2]}, rep_periods=periods).with_settings(start_date="2030-01-01")
    result = solved(case)
    assert result.objective == pytest.approx(10 * (4 + 1 + 6))
    assert result.tables["time"][["hours", "start"]].to_numpy().tolist() == [[4, 0], [0.5, 4], [2, 4.5]]
    assert result.tables["prices"]["town"].tolist() == pytest.approx([10] * 3)


def pathway(years, **tables):
    plant = producer("plant", initial_capacity=0, investable=True, investment_cost=40, technical_lifetime=20)
    flows = [flow("plant", "town"), *tables.pop("flows", ())]
    return switched_on(town([1], plant, *tables.pop("assets", ()), flows=flows, years=years, **tables), "years")


def test_milestone_years_may_have_their_own_weights():
    assert cost(pathway({"year": [2030, 2040], "weight": [8, 3]})) == 2 * 11
    assert cost(pathway({"year": [2030, 2040], "duration": [None, 5]})) == 2 * 15
    assert [place(each) for each in errors(pathway({"year": [2030, 2040], "weight": [8, None]}))] == [
        ("years", 2, "weight")
    ]


def limited(*limits, terms=()):
    """Demand is 10 MW and then 20. Coal costs 1, and sun 3 for each MW that shines half and then not at all."""
    coal = producer("coal", initial_capacity=15, technology="Coal", region="North")
    sun = producer(
        "sun", initial_capacity=0, investable=True, investment_cost=3, availability_profile="sun", technology="Sun"
    )
    peaker = producer(
        "peaker", initial_capacity=0, investable=True, investment_cost=20, technology="Gas", capacity_credit=0.5
    )
    flows = [flow("coal", "town", 1, emission_factor=2), flow("sun", "town"), flow("peaker", "town", 50)]
    rows = [{"name": f"limit {at}", **each} for at, each in enumerate(limits)]
    return town(
        [10, 20],
        coal,
        sun,
        peaker,
        flows=flows,
        profiles={"sun": [0.5, 0]},
        limits=rows,
        limit_terms=list(terms),
        technologies=[{"name": "Sun", "follows_weather": True}],
    )


UNLIMITED = 25 + 50


@pytest.mark.parametrize(
    ("limit", "more", "price"),
    [
        ({"measure": "renewable energy", "min_share": 0.2}, 6 * 5, 5),
        ({"measure": "emissions", "region": "North", "max_amount": 40}, 5 * 5, 2.5),
        ({"measure": "energy", "technology": "Coal", "max_amount": 20}, 5 * 5, 5),
        ({"measure": "new capacity", "technology": "Sun", "min_amount": 4}, 4 * 2.5, 2.5),
        ({"measure": "capacity", "technology": "Gas", "min_share": 0.1}, 2 * 20, 20),
        ({"measure": "firm capacity", "min_amount": 1016}, 2 * 20, 40),  # the sun does not shine at the peak
    ],
)
def test_a_limit_has_its_cost_and_its_shadow_price(limit, more, price):
    result = solved(limited(limit))
    assert result.objective == pytest.approx(UNLIMITED + more)
    assert result.tables["limits"]["shadow_price"].tolist() == pytest.approx([price])
    assert result.tables["binding_limits"].loc[("limit 0", "Limit"), "worth"] == pytest.approx(price)


def test_terms_make_a_weighted_sum():
    terms = [
        {"limit": "limit 0", "technology": "Sun", "weight": 0.1},
        {"limit": "limit 0", "asset": "peaker", "weight": 2},
    ]
    assert cost(limited({"measure": "capacity", "min_amount": 4}, terms=terms)) == UNLIMITED + 2 * 20


def test_a_budget_holds_over_all_the_years():
    limits = [{"name": "budget", "measure": "energy", "technology": "Coal", "is_budget": True, "max_amount": 4}]
    extra = {"assets": [producer("coal", technology="Coal")], "flows": [flow("coal", "town", 0.5)], "limits": limits}
    assert cost(pathway({"year": [2030, 2040], "duration": [10, 10]}, **extra)) == 16 * 2 + 4 * 0.5


@pytest.mark.parametrize(
    ("limit", "column"),
    [
        ({"measure": "energy"}, "max_amount"),
        ({"measure": "energy", "region": "Nort", "max_amount": 1}, "region"),
        ({"measure": "energy", "technology": "Wind", "max_amount": 1}, "technology"),
        ({"measure": "emissions", "max_share": 0.5}, "measure"),
        ({"measure": "energy", "region": "North", "max_share": 0.5}, "region"),
        ({"measure": "energy", "min_amount": 2, "max_amount": 1}, "min_amount"),
    ],
)
def test_a_limit_that_cannot_be_meant_is_refused(limit, column):
    assert [place(each) for each in errors(limited(limit))] == [("limits", 1, column)]


def test_a_limit_that_cannot_be_met_says_by_how_much():
    result = td.solve(limited({"measure": "capacity", "technology": "Coal", "min_amount": 18}))
    assert result.status == "infeasible"
    assert "cannot be met: at best its sum stays 3 below its minimum" in result.problems[0].message


def reserve(direction, asset, requirement=4, **cells):
    rows = [{"name": "spin", "direction": direction, "requirement": requirement, **cells}]
    return {"reserves": rows, "reserve_offers": [{"asset": asset, "reserve": "spin", "cost": 0.5}]}


@pytest.mark.parametrize(
    ("direction", "demand", "wanted", "price"), [("up", 9, 6 + 30 + 2, 9.5), ("down", 3, 6 + 2, 1.5)]
)
def test_a_plant_keeps_room_for_its_reserve_and_earns_its_price(direction, demand, wanted, price):
    plant = producer("plant", initial_capacity=10, min_operating_point=0.2)
    result = solved(town([demand], plant, flows=[flow("plant", "town", 1)], **reserve(direction, "plant")))
    assert result.objective == pytest.approx(wanted)
    assert result.tables["reserves"].loc["spin", "price"] == pytest.approx(price)
    sales = result.tables["output"]["plant"].iloc[0] * result.tables["prices"]["town"].iloc[0]
    assert result.tables["statistics"].loc[("plant", "producer"), "revenue"] == pytest.approx(sales + 4 * price)


@pytest.mark.parametrize(
    ("direction", "cells", "wanted"),
    [
        ("up", {"initial_storage_level": 1, "final_storage_level": 4}, 30 + 0.5 + 3 * 99),
        ("up", {"initial_storage_level": 5, "final_storage_level": 0}, 40 + 2),
        ("down", {"initial_storage_level": 5, "final_storage_level": 0}, 0.5 + 3 * 99),
        ("down", {"initial_storage_level": 0, "final_storage_level": 5}, 100 + 0.5 + 3 * 99),
    ],
)
def test_a_store_must_be_able_to_keep_its_reserve_up(direction, cells, wanted):
    demand = [0 if cells["initial_storage_level"] == 1 else 5]
    offers = reserve(direction, "store", shortfall_cost=99)
    assert cost(with_store(demand, offers=offers, initial_storage_capacity=6, **cells)) == wanted


def test_a_reserve_that_cannot_be_held_says_so():
    plant, flows = producer("plant", initial_capacity=3), [flow("plant", "town", 1)]
    assert (
        "is 1 MW short in timestep 1"
        in td.solve(town([0], plant, flows=flows, **reserve("up", "plant"))).problems[0].message
    )
    assert [place(each) for each in errors(town([0], **reserve("up", "town")))] == [("reserve_offers", 1, "asset")]
    assert "no asset offers it" in warnings(town([0], reserves=reserve("up", "")["reserves"]))[0].message


@pytest.mark.parametrize("method", ["binary", "relaxed_binary"])
def test_a_store_that_runs_one_way_at_a_time_charges_by_its_own_availability(method):
    store = storage("store", initial_capacity=10, availability_profile="out", charging_availability_profile="in")
    case = study(
        [producer("gen"), store | {"use_binary_storage_method": method}, consumer("load", 10, demand_profile="load")],
        [
            flow("gen", "load", commodity_price=1, commodity_price_profile="price"),
            flow("store", "load"),
            flow("load", "store"),
        ],
        profiles={"out": [0.2, 1], "in": [1, 0], "load": [0, 1], "price": [1, 9]},
    )
    assert cost(switched_on(case, "storage_details", "fuel_prices")) == 10


@pytest.mark.parametrize(
    "demand", [{"peak_demand": 30}, {"annual_demand": 30}, {"peak_demand": 1, "demand_profile": "megawatts"}]
)
def test_a_line_without_a_limit_can_be_built_for_a_demand_however_that_is_given(demand):
    plant = producer("plant", initial_capacity=0, investable=True, investment_cost=1)
    town = {"name": "town", "type": "consumer", "value_of_lost_load": 100, **demand}
    flows = [flow("plant", "north"), planned(2), flow("south", "town")]
    mapping = [{"period": 1, "rep_period": 1, "weight": 1}]
    tables = {"profiles": {"megawatts": [30]}, "rep_periods_mapping": mapping}
    case = study([plant, hub("north"), hub("south"), town], flows, 1, **tables)
    assert cost(switched_on(case, "power_flow")) == 30 + 2 * 30


@pytest.mark.parametrize(
    "cells",
    [
        {"initial_capacity": 1, "availability_profile": "megawatts"},
        {"initial_capacity": 0, "investable": True, "investment_cost": 0, "investment_limit": 30},
    ],
)
def test_and_for_all_that_a_plant_can_sell(cells):
    assets = [
        producer("plant", **cells),
        hub("north"),
        hub("south"),
        {"name": "grid", "type": "market", "sell_price": 5},
    ]
    flows = [flow("plant", "north"), planned(2), flow("south", "grid")]
    case = study(assets, flows, 1, profiles={"megawatts": [30]})
    assert cost(switched_on(case, "power_flow")) == (2 - 5) * 30
