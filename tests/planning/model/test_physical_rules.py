"""Physical rules, in cases that are solved by hand."""

import pytest

from tests.planning.model import test_pathways
from tests.planning.model.test_features import backed_up
from tests.planning.model.test_pathways import new
from tests.studies import consumer, cost, flow, hub, line, producer, solved, storage, study, switched_on


def pathway(*parts, **more):
    return test_pathways.pathway(*parts, **more).with_settings(rules="physical")


def instalment(rate, years):
    return rate / (1 - (1 + rate) ** -years) if rate else 1 / years


@pytest.mark.parametrize(("rate", "study_rate"), [(0, 0), (0.05, 0), (0.08, 0), (0.08, 0.03), (None, 0.03)])
def test_an_investment_is_paid_in_instalments_up_to_the_last_year(rate, study_rate):
    case = pathway(
        [new(discount_rate=rate)], [flow("plant", "load")], years=(2030, 2050), settings={"discount_rate": study_rate}
    )
    yearly = 1000 * instalment(study_rate if rate is None else rate, 30)
    assert cost(case) == yearly * sum((1 + study_rate) ** -year for year in range(21))


def test_a_unit_that_serves_beyond_its_life_pays_for_those_years():
    case = pathway([new(technical_lifetime=4, economic_lifetime=2)], [flow("plant", "load")])
    assert cost(case) == 1000 + 6 * 1000 / 4 + 1000 / 2


def test_an_existing_store_holds_its_ratio_times_its_power():
    store = storage("store", initial_capacity=4, initial_storage_capacity=None, energy_to_power_ratio=0.5)
    assets = [producer("gen", availability_profile="day"), producer("backup"), store, consumer("load", 4)]
    flows = [flow("gen", "store"), flow("gen", "load"), flow("store", "load"), flow("backup", "load", 10)]
    assert cost(study(assets, flows, profiles={"day": [1, 0]})) == 2 * 10


def seasonal(sun, load, weights, **cells):
    """Sun is free and a backup costs 10. Each list of `sun` and `load` is a representative period."""
    store = storage("store", is_seasonal=True, initial_storage_capacity=10, **cells)
    assets = [producer("sun", initial_capacity=1, availability_profile="sun"), producer("backup"), store]
    assets.append(consumer("load", 1, demand_profile="load"))
    flows = [flow("sun", "store"), flow("store", "load"), flow("backup", "load", 10)]
    places = [(k + 1, t + 1) for k, day in enumerate(sun) for t in range(len(day))]
    profiles = dict(zip(("rep_period", "timestep"), map(list, zip(*places, strict=True)), strict=True))
    return study(
        assets,
        flows,
        profiles=profiles | {"sun": [x for day in sun for x in day], "load": [x for day in load for x in day]},
        rep_periods=[{"rep_period": k + 1, "num_timesteps": len(day)} for k, day in enumerate(sun)],
        rep_periods_mapping=[{"period": k + 1, "rep_period": k + 1, "weight": w} for k, w in enumerate(weights)],
    )


@pytest.mark.parametrize(
    ("sun", "load", "weights", "initial", "unserved"),
    [
        ([[30, 0]], [[0, 30]], [1], 0, 20),
        ([[0, 30]], [[30, 0]], [1], 4, 26),
        # Two years at half the weight: each carries 10 of its 30, as one year does.
        ([[30, 0, 30, 0]], [[0, 30, 0, 30]], [0.5], 0, 20),
        ([[30, 0], [30, 0]], [[0, 30], [0, 30]], [0.5, 0.5], 0, 20),
        # Full at the start, so the first of two repeats has no room for the sun, and neither may take any.
        ([[30, 0], [30, 0]], [[0, 8], [0, 0]], [2, 1], 10, 6),
        # Empty at the start, so the first of two repeats has nothing to give.
        ([[0, 5], [0, 0]], [[4, 0], [0, 0]], [2, 1], 0, 8),
        # Two repeats gain 2 × net, and the second must hold the first's net and its own sun: net + (net + 6) ≤ 10.
        ([[30, 0], [0, 0]], [[0, 6], [10, 0]], [2, 1], 0, 6),
        # Two repeats draw 8 each from 10, and the first refills only 3 before the second.
        ([[0, 3], [30, 0]], [[8, 0], [0, 0]], [2, 1], 10, 3),
    ],
)
def test_a_seasonal_store_stays_within_its_limits_in_every_repeat(sun, load, weights, initial, unserved):
    result = solved(seasonal(sun, load, weights, initial_storage_level=initial))
    assert result.objective == pytest.approx(10 * unserved)
    assert result.tables["seasonal_levels_by_hour"]["store"].between(-1e-6, 10 + 1e-6).all()


@pytest.mark.parametrize(("steps", "weights"), [(1, [1]), (1, [0.5, 0.5]), (2, [0.5])])
def test_an_energy_limit_holds_in_each_of_several_years(steps, weights):
    assets = [producer("cheap", max_energy_timeframe_partition=3), producer("backup"), consumer("load", 10)]
    mapping = [{"period": at + 1, "rep_period": 1, "weight": weight} for at, weight in enumerate(weights)]
    case = study(assets, [flow("cheap", "load"), flow("backup", "load", 10)], steps, rep_periods_mapping=mapping)
    assert cost(switched_on(case, "energy_limits")) == 7 * 10


def across(cable, near=0, far=0, **tables):
    """`near` and `far` MW are wanted at its two ends, and only the other end has a plant."""
    assets = [consumer("near", near), consumer("far", far), producer("plant")]
    return study(assets, [flow("plant", "far" if near else "near", 1), cable], 1, **tables)


@pytest.mark.parametrize(("near", "far"), [(9, 0), (0, 9)])
def test_a_line_loses_and_costs_either_way(near, far):
    result = solved(across(line("near", "far", 10, 10, efficiency=0.9, variable_cost=2), near, far))
    assert result.objective == pytest.approx(10 * (1 + 2))
    assert result.tables["losses"]["losses"].sum() == pytest.approx(1)


@pytest.mark.parametrize("ends", [("far", "load"), ("load", "far")])
def test_a_line_s_capacity_limits_what_is_sent(ends):
    flows = [flow("gen", "far"), flow("backup", "load", 10), line(*ends, 5, 5, efficiency=0.8)]
    assert cost(study([producer("gen"), producer("backup"), hub("far"), consumer("load", 9)], flows, 1)) == 5 * 10


def test_a_store_empties_backwards_only_within_its_own_capacity():
    store = storage("store", initial_capacity=3, initial_storage_level=100, final_storage_level=0)
    flows = [line("load", "store", 50, 50), flow("backup", "load", 10)]
    assert cost(switched_on(study([store, producer("backup"), consumer("load", 9)], flows, 1), "storage_details")) == 60


def test_a_window_that_cannot_fill_its_share_of_a_store_leaves_that_to_later_ones():
    store = storage("store", initial_storage_level=0, final_storage_level=10)
    case = study(
        [producer("sun", availability_profile="late"), store],
        [flow("sun", "store", 1)],
        profiles={"late": [0, 0, 0, 1]},
    )
    assert cost(switched_on(case, "storage_details", "rolling_horizon", rolling_window=2, rolling_step=2)) == 10


def test_a_line_that_is_out_blocks_no_other():
    lines = [line(*ends, 20, 20, dc_opf=True, reactance=0.1) for ends in (("a", "b"), ("b", "load"), ("a", "load"))]
    lines[2]["availability_profile"] = "out"
    case = study(
        [producer("gen"), hub("a"), hub("b"), consumer("load", 10)],
        [flow("gen", "a", 1), *lines],
        profiles={"out": [0]},
    )
    assert cost(switched_on(case, "power_flow")) == 10


def test_an_optional_consumer_supplies_nothing_and_is_reported_at_what_it_gets():
    assets = [producer("gen"), consumer("market", 7, consumer_balance_sense="<="), consumer("load", 10)]
    result = solved(study(assets, [flow("gen", "market", 3), flow("market", "load")], 1))
    assert result.objective == pytest.approx(30)
    assert result.tables["demand"]["market"].tolist() == pytest.approx([0])


def test_with_one_scenario_the_risk_weight_changes_nothing():
    case = switched_on(backed_up(producer("plant"), [10]), "scenarios", risk_aversion_weight_lambda=0.5)
    assert cost(case) == 10


def retiring(what, standing, needed, **cells):
    """A plant, a line or a store's energy, at a fixed cost of 2, with a backup at 50. The pairs are for two years."""
    cells |= {"decommissionable": True, "capacity": 1, "technical_lifetime": 10, "investment_cost": 1e4}
    assets = [producer("gen", availability_profile="first" if what == "energy" else None), producer("backup")]
    assets.append(consumer("load", needed[0], demand_profile="second"))
    flows, later = [flow("backup", "load", 50)], {"asset_years": [{"asset": "load", "peak_demand": needed[1]}]}
    if what == "plant":
        assets[0] |= {"initial_capacity": standing[0], "fixed_cost": 2, **cells}
        flows.append(flow("gen", "load"))
        later["asset_years"].append({"asset": "gen", "initial_capacity": standing[1]})
    elif what == "line":
        assets.append(hub("far"))
        flows += [flow("gen", "far"), line("far", "load", standing[0], standing[0], fixed_cost=2, **cells)]
        later["flow_years"] = [
            flow("far", "load", initial_export_capacity=standing[1], initial_import_capacity=standing[1])
        ]
    else:
        cells |= {"storage_method_energy": "optimize_storage_capacity", "investment_cost_storage_energy": 1e4}
        assets.append(storage("store", initial_storage_capacity=standing[0], fixed_cost_storage_energy=2, **cells))
        flows += [flow("gen", "store"), flow("store", "load")]
        later["asset_years"].append({"asset": "store", "initial_storage_capacity": standing[1]})
    later = {table: [row | {"year": 2040} for row in rows] for table, rows in later.items()}
    case = study(assets, flows, profiles={"first": [1, 0], "second": [0, 1]}, years={"year": [2030, 2040]}, **later)
    return switched_on(case, "years", "storage_details")


each_sort = pytest.mark.parametrize("what", ["plant", "line", "energy"])


@each_sort
def test_what_retires_is_missing_only_while_it_would_have_stood(what):
    assert cost(retiring(what, (25, 12), (10, 10))) == 11 * 2 * 10


@each_sort
def test_what_has_gone_cannot_be_kept(what):
    assert cost(retiring(what, (25, 12), (25, 25))) == 10 * 2 * 25 + 2 * 12 + 13 * 50


@each_sort
def test_what_was_never_built_cannot_retire_in_place_of_what_stands(what):
    assert cost(retiring(what, (10, 10), (0, 10), investable=True)) == 11 * 2 * 10


@pytest.mark.parametrize(("backward", "kept"), [(0, 10), (2, 23)])
def test_each_direction_of_a_line_stops_at_0_and_the_larger_pays(backward, kept):
    """To keep 2 of the 4 MW backward, no more than 2 of the 25 MW forward can retire."""
    cable = line("far", "load", 25, 4, fixed_cost=2, decommissionable=True, capacity=1)
    assets = [producer("gen", availability_profile="first"), producer("local", availability_profile="second")]
    assets += [consumer("far", backward, demand_profile="second"), consumer("load", 10)]
    case = study(
        assets, [flow("gen", "far"), flow("local", "load"), cable], profiles={"first": [1, 0], "second": [0, 1]}
    )
    assert cost(switched_on(case, "years")) == 2 * kept


def test_a_store_that_is_allowed_to_burn_energy_is_named():
    flows = [flow("gen", "grid", -1), flow("grid", "store", efficiency=0.5), flow("store", "grid")]
    result = solved(
        study([producer("gen"), hub("grid"), storage("store", initial_capacity=12, may_run_both_ways=True)], flows, 1)
    )
    assert [each.message for each in result.problems if each.message.startswith("store") and "MWh" in each.message]


def test_a_minimum_capacity_holds_in_a_year_in_which_nothing_may_be_built():
    wind = producer("wind", initial_capacity=0, investable=True, investment_cost=100, technical_lifetime=20)
    later = {"asset": "wind", "year": 2040, "investable": False, "min_capacity": 30}
    case = study(
        [wind, consumer("load", 10)], [flow("wind", "load")], steps=1, years={"year": [2030, 2040]}, asset_years=[later]
    )
    assert solved(switched_on(case, "years")).tables["capacities"]["capacity"].tolist() == pytest.approx([30, 30])


def test_an_overnight_cost_of_energy_that_is_given_only_by_year_sizes_the_store():
    store = storage("store", initial_capacity=0, initial_storage_capacity=0, investable=True, technical_lifetime=1)
    case = study(
        [producer("sun", availability_profile="day"), store, consumer("load", 10)],
        [flow("sun", "load"), flow("sun", "store"), flow("store", "load")],
        profiles={"day": [1, 0, 0]},
        years={"year": [2030]},
        asset_years=[{"asset": "store", "year": 2030, "overnight_cost": 1, "overnight_cost_storage_energy": 3}],
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 2920}],
    )
    assert solved(switched_on(case, "years", discount_rate=0)).objective == pytest.approx(20 + 3 * 20)
