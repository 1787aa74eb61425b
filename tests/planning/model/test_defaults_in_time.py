"""What empty cells mean for units, ramps, blocks, years and bills. Each study is solved by hand."""

import pytest

from tests.planning.model.test_features import burning
from tests.studies import (
    as_tulipa,
    blocks,
    consumer,
    conversion,
    cost,
    flow,
    market,
    producer,
    solved,
    storage,
    study,
    switched_on,
)


def served(load, weight=1, period=None, **cells):
    """By a plant at 1 a MWh, or else by oil at 10."""
    assets = [producer("plant", **cells), producer("oil"), consumer("town", 1, demand_profile="load")]
    time = {
        "rep_periods": [{"rep_period": 1, "num_timesteps": len(load), **(period or {})}],
        "rep_periods_mapping": [{"period": 1, "rep_period": 1, "weight": weight}],
    }
    case = study(assets, [flow("plant", "town", 1), flow("oil", "town", 10)], profiles={"load": load}, **time)
    return switched_on(case, "commitment")


ENGINE = {"initial_capacity": 10, "capacity": 10, "unit_commitment": "basic", "min_operating_point": 0.5}


def test_units_are_whole_unless_the_study_says_otherwise():
    assert cost(served([2], **ENGINE)) == 20
    assert cost(served([2], **ENGINE, unit_commitment_integer=False)) == 2
    assert cost(as_tulipa(served([2], **ENGINE))) == 2


def test_what_is_left_is_one_smaller_unit_with_costs_to_match():
    result = solved(served([1, 3, 4.5, 14], **ENGINE | {"initial_capacity": 14, "units_on_cost": 5}))
    assert result.objective == pytest.approx(10 + (3 + 2) + (4 + 2 + 5) + (14 + 7))
    assert result.tables["units_on"]["plant"].tolist() == [0, 1, 1, 2]


def test_a_capacity_that_is_built_freely_has_a_smaller_unit_too():
    built = ENGINE | {"initial_capacity": 0, "investable": True, "investment_cost": 2}
    assert cost(served([3, 14, 1], **built)) == 2 * 14 + 3 + 14 + 10
    # A small unit that stops after the first step cannot be back for the third, so oil takes one of them.
    assert cost(served([3, 0, 3], **built, min_down_time=2)) == 2 * 3 + 3 + 30


SLOW = {"ramping": True, "max_ramp_up": 0.1, "max_ramp_down": 0.1, "start_up_ramp": 1, "shut_down_ramp": 1}


@pytest.mark.parametrize(
    ("load", "cells", "total"),
    [
        ([0, 3, 6], {"min_up_time": 2}, 3 + 4 + 20),
        ([8, 4, 4], {"min_up_time": 3, "min_down_time": 2, "shut_down_cost": 5}, 16 + 5),
        ([3, 4, 8], {"min_up_time": 2, "min_down_time": 3, "start_up_cost": 5, "shut_down_cost": 5}, 15 + 5),
        ([2, 4], SLOW, 2 + 2.4 + 16),
        ([5, 7, 10, 7], SLOW, 28 + 10),
    ],
)
def test_neither_unit_starts_or_stops_in_the_others_place(load, cells, total):
    assert cost(served(load, **ENGINE | cells | {"initial_capacity": 14})) == pytest.approx(total, abs=1e-5)


def test_the_smaller_unit_keeps_its_state_from_window_to_window():
    case = served([0, 3, 0, 0, 3, 3], **ENGINE | {"initial_capacity": 14, "min_down_time": 3, "start_up_cost": 5})
    assert cost(switched_on(case, "rolling_horizon", rolling_window=1, rolling_step=1)) == (2 + 3) + 30 + (2 + 3)


@pytest.mark.parametrize(
    ("weight", "period", "cells", "starts"),
    [
        (1, {}, {}, 0),
        (2, {}, {}, 1),
        (2, {"repeats": False}, {}, 0),
        (1, {"repeats": True}, {}, 1),
        (2, {}, {"initial_units_on": 1}, 0),
        (1, {"resolution": 4380}, {}, 1),
        (0.5, {"resolution": 8760}, {}, 1),
    ],
)
def test_a_period_that_repeats_pays_for_its_first_start(weight, period, cells, starts):
    energy = 8 * period.get("resolution", 1)
    assert cost(served([8, 0], weight, period, **ENGINE, start_up_cost=7, **cells)) == weight * (energy + 7 * starts)


def test_a_minimum_time_longer_than_the_period_takes_a_unit_for_each_round():
    def running(units):
        return served(
            [5, 10], 3, **ENGINE | {"initial_capacity": 10 * units, "min_operating_point": 1, "min_down_time": 3}
        )

    assert cost(running(1)) == 3 * (50 + 100)
    assert cost(running(2)) == 3 * (50 + 10)


def test_a_ramp_holds_round_a_period_that_repeats_and_an_empty_one_is_no_limit():
    slow = {"initial_capacity": 10, "ramping": True, "max_ramp_down": 0.2}
    assert cost(served([0, 10], 1, **slow)) == 10
    assert cost(served([0, 10], 1, {"resolution": 0.25}, **slow)) == 2.5
    assert cost(served([0, 10], 2, **slow)) == 2 * (2 + 80)


def test_a_steady_output_takes_in_the_sum_over_its_timesteps():
    assets = [market("grid", 1), conversion("pump"), consumer("homes", 12)]
    flows = [flow("grid", "pump"), flow("pump", "homes", efficiency_profile="cop")]
    assert cost(study(assets, flows, profiles={"cop": [2, 6]}, flow_partitions=[blocks("pump", "homes", "2")])) == 6 + 2


def test_a_ratio_counts_in_the_timesteps_of_the_flow_that_it_multiplies():
    assets = [producer("mill"), producer("well"), consumer("town", 1, demand_profile="load")]
    assets.append(consumer("dump", 0, consumer_balance_sense=">="))
    ends = {
        "flow_1_from_asset": "well",
        "flow_1_to_asset": "dump",
        "flow_2_from_asset": "mill",
        "flow_2_to_asset": "town",
    }
    tables = {
        "flow_relationships": [{"name": "water", "ratio_profile": "need", **ends}],
        "flow_partitions": [blocks("well", "dump", "2")],
        "profiles": {"load": [10, 0], "need": [3, 1]},
    }
    case = study(assets, [flow("mill", "town"), flow("well", "dump", 1)], **tables)
    assert cost(switched_on(case, "coefficients")) == 30


def test_an_inflow_without_a_profile_is_constant():
    lake = storage("lake", storage_inflows=3, may_spill=True, initial_storage_capacity=0)
    case = study([lake, producer("oil"), consumer("town", 5)], [flow("lake", "town"), flow("oil", "town", 10)], 2)
    assert cost(case) == 2 * 2 * 10


def test_an_existing_capacity_holds_until_another_is_given():
    case = served([10], initial_capacity=10)
    by_year = [{"asset": "plant", "year": year, "initial_capacity": size} for year, size in ((2031, 0), (2033, 4))]
    more = study([], [], years={"year": list(range(2030, 2035))}, asset_years=by_year).tables
    case.tables.update({name: more[name] for name in ("years", "asset_years")})
    assert cost(switched_on(case, "years")) == 10 + 100 + 100 + 64 + 64
    assert cost(as_tulipa(switched_on(case, "years"))) == 10 + 100 + 10 + 64 + 10


def billed(load, lengths, hours, mapping, period="year"):
    grid = market("grid", 0, peak_charge=12, peak_charge_period=period)
    steps = {"rep_period": [at + 1 for at, count in enumerate(lengths) for _ in range(count)], "load": load}
    time = {
        "rep_periods": [
            {"rep_period": at + 1, "num_timesteps": n, "resolution": hours} for at, n in enumerate(lengths)
        ],
        "rep_periods_mapping": [dict(zip(("period", "rep_period", "weight"), each, strict=True)) for each in mapping],
    }
    case = study([grid, consumer("works", 1, demand_profile="load")], [flow("grid", "works")], profiles=steps, **time)
    return case.with_settings(start_date="2033-01-01")


DAYS = [(day + 1, 1 + (day >= 365), 0.5) for day in range(730)]


@pytest.mark.parametrize("period", ["year", "month"])
@pytest.mark.parametrize(
    ("load", "lengths", "hours", "mapping", "total"),
    [
        ([1] * 365 + [3] * 365, [730], 24, [(1, 1, 0.5)], 12 * 2),
        ([1] * 365 + [3] * 365, [730], 24, [(1, 1, 1)], 12 * 4),
        ([1] * 365 + [3] * 365, [365, 365], 24, [(1, 1, 0.75), (2, 2, 0.25)], 12 * 1.5),
        ([1] * 365 + [3] * 365, [365, 365], 24, [(1, 1, 0.5), (1, 2, 0.5)], 12 * 2),
        ([1, 3], [1, 1], 24, DAYS, 12 * 2),
        ([3] * 366, [366], 24, [(1, 1, 1)], 12 * 3),
        ([3], [1], 8760, [(1, 1, 1)], 12 * 3),
        ([1, 3], [2], 12, [(1, 1, 365)], 12 * 3),
    ],
)
def test_each_month_or_year_pays_for_its_own_peak(load, lengths, hours, mapping, total, period):
    assert cost(billed(load, lengths, hours, mapping, period)) == total


def test_under_tulipas_rules_a_store_that_is_built_burns_a_subsidy():
    new = {"initial_capacity": 0, "investable": True, "capacity": 1, "investment_cost": 0.1, "investment_limit": 12}
    assert cost(as_tulipa(burning(None, **new))) == -6 + 1.2
