"""Cases that are small enough to solve by hand, and easy to get wrong."""

import pytest

from tests.studies import blocks, consumer, cost, errors, flow, line, place, producer, solved, storage, study, warnings


def shifted(store, charge, discharge, demand, **tables):
    """A generator that runs early, a demand that comes late, and a store between them."""
    assets = [producer("gen", availability_profile="early"), store, consumer("load", demand, demand_profile="late")]
    return study(assets, [flow("gen", "store", 1, **charge), flow("store", "load", **discharge)], **tables)


def test_seasonal_discharge_is_divided_by_its_efficiency():
    losses = {"efficiency": 0.9}
    case = shifted(storage("store", is_seasonal=True), losses, losses, 9, profiles={"early": [1, 0], "late": [0, 1]})
    assert cost(case) == 9 / 0.81


def test_seasonal_balance_counts_the_hours_of_a_block():
    profiles = {"early": [1, 1, 0, 0], "late": [0, 0, 1, 1]}
    partitions = [blocks("store", "load", "2")]
    assert (
        cost(shifted(storage("store", is_seasonal=True), {}, {}, 10, profiles=profiles, flow_partitions=partitions))
        == 20
    )


@pytest.mark.parametrize(("rules", "total"), [("tulipa", 10), ("physical", 0)])
def test_inflow_counts_by_the_timestep_or_by_the_hour(rules, total):
    store = storage("store", is_seasonal=True, storage_inflows=10, inflows_profile="rain")
    case = study(
        [store, producer("backup"), consumer("load", 10)],
        [flow("store", "load"), flow("backup", "load", 1)],
        profiles={"rain": [1]},
        rep_periods=[{"rep_period": 1, "num_timesteps": 1, "resolution": 2}],
    )
    assert cost(case.with_settings(rules=rules)) == total


def test_maximum_level_profile_limits_a_battery():
    battery = storage("store", initial_storage_capacity=10, max_storage_level_profile="half")
    case = study(
        [
            producer("gen", availability_profile="early"),
            battery,
            producer("backup"),
            consumer("load", 10, demand_profile="late"),
        ],
        [flow("gen", "store", 1), flow("store", "load"), flow("backup", "load", 100)],
        profiles={"early": [1, 0], "late": [0, 1], "half": [0.5, 0.5]},
    )
    assert cost(case) == 505


def test_a_producer_cannot_swallow_energy_through_a_transport_flow():
    flows = [line("gen", "load", 10, 10, variable_cost=1), flow("backup", "load", 0.5)]
    case = study([producer("gen"), producer("backup"), consumer("load", 5)], flows, steps=1)
    assert cost(case) == 2.5
    assert cost(case.with_settings(rules="tulipa")) == 2.5


@pytest.mark.parametrize(("size", "limit", "demand", "expected"), [(100, 250, 300, 1200), (0.1, 0.3, 0.3, 0.3)])
def test_a_limit_on_whole_units_rounds_down(size, limit, demand, expected):
    investment = {"investable": True, "investment_integer": True, "investment_cost": 1, "investment_limit": limit}
    plant = producer("new", initial_capacity=0, capacity=size, **investment)
    flows = [flow("new", "load"), flow("backup", "load", 10)]
    assert cost(study([plant, producer("backup"), consumer("load", demand)], flows, steps=1)) == expected


def flat(steps, *partition, **tables):
    partitions = [blocks("gen", "load", *partition)] if partition else []
    return study(
        [producer("gen"), consumer("load", 10)], [flow("gen", "load", 1)], steps, flow_partitions=partitions, **tables
    )


@pytest.mark.parametrize("partition", [("1",), ("2",), ("1;3", "explicit"), ("1x1+1x3", "math")])
def test_a_partition_does_not_change_the_cost_of_a_flat_demand(partition):
    assert cost(flat(4, *partition)) == 40


def test_price_is_per_megawatt_hour_whatever_the_weight_and_the_block():
    case = study(
        [producer("gen"), consumer("load", 10)],
        [flow("gen", "load", 50)],
        steps=6,
        flow_partitions=[blocks("gen", "load", "3")],
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 365}],
    )
    assert solved(case).tables["prices"]["load"].tolist() == pytest.approx([50] * 6)


def test_reservoirs_that_share_a_profile_each_get_their_own_inflow():
    stores = [storage(name, storage_inflows=inflow, inflows_profile="rain") for name, inflow in (("a", 10), ("b", 20))]
    flows = [flow("a", "load"), flow("b", "load"), flow("backup", "load", 1)]
    result = solved(study([*stores, producer("backup"), consumer("load", 100)], flows, profiles={"rain": [1]}))
    assert result.tables["flows"].iloc[0].tolist() == pytest.approx([10, 20, 70])


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
def test_the_order_of_profile_rows_does_not_matter(order):
    profiles = [{"timestep": step + 1, "shape": [0.2, 0.5, 1][step]} for step in order]
    case = study(
        [producer("gen"), consumer("load", 10, demand_profile="shape")], [flow("gen", "load", 1)], profiles=profiles
    )
    assert solved(case).tables["flows"]["gen → load"].tolist() == pytest.approx([2, 5, 10])


def test_an_inactive_asset_is_left_out_with_its_flows():
    assets = [producer("cheap", active=False), producer("dear"), consumer("load", 10)]
    result = solved(study(assets, [flow("cheap", "load", 1), flow("dear", "load", 3)], steps=1))
    assert (result.objective, list(result.tables["flows"])) == (30, ["dear → load"])


@pytest.mark.parametrize(("partition", "covered"), [(("1x6+12x1", "math"), "18"), (("5",), "20 or 25")])
def test_a_partition_that_does_not_add_up_names_its_row_and_both_totals(partition, covered):
    (problem,) = errors(flat(24, *partition))
    assert place(problem) == ("flow_partitions", 1, "partition")
    assert f"cover {covered} timesteps, but there are 24" in problem.message


def test_a_misspelt_profile_is_an_error():
    (problem,) = errors(study([producer("gen", availability_profile="wnd")], [], profiles={"wind": [1]}))
    assert place(problem) == ("assets", 1, "availability_profile")
    assert "Did you mean 'wind'?" in problem.message


def test_a_short_profile_is_an_error():
    (problem,) = errors(study([producer("gen", availability_profile="wind")], [], steps=3, profiles={"wind": [1, 1]}))
    assert place(problem) == ("profiles", None, "wind")
    assert "2 of the 3 values" in problem.message


def test_investable_plain_flows_get_one_warning_and_no_variable():
    flows = [flow(name, "load", 1, investable=True, capacity=5) for name in "ab"]
    case = study([producer("a"), producer("b"), consumer("load", 10)], flows, steps=1)
    (problem,) = warnings(case)
    assert place(problem) == ("flows", 1, "investable")
    assert "a → load and b → load" in problem.message
    assert solved(case).variables == 2
