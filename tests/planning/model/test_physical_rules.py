"""Physical rules, in cases that are solved by hand."""

import pytest

import tulipa_desktop as td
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


def across(cable, near=0, far=0, **tables):
    """`near` and `far` MW are wanted at its two ends, and only the other end has a plant."""
    assets = [consumer("near", near), consumer("far", far), producer("plant")]
    return study(assets, [flow("plant", "far" if near else "near", 1), cable], 1, **tables)


@pytest.mark.parametrize(("near", "far"), [(9, 0), (0, 9)])
def test_a_line_loses_and_costs_either_way(near, far):
    result = solved(across(line("near", "far", 10, 10, efficiency=0.9, variable_cost=2), near, far))
    assert result.objective == pytest.approx(10 * (1 + 2))
    assert result.tables["losses"]["losses"].sum() == pytest.approx(1)


def test_a_line_s_capacity_limits_what_is_sent():
    assert td.solve(across(line("near", "far", 9.5, 9.5, efficiency=0.9), far=9)).status == "infeasible"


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


def retiring(what, **cells):
    """25 stand in 2030 and 12 in 2040, at a fixed cost of 2. 10 are needed."""
    kept = {"decommissionable": True, "capacity": 1}
    if what == "line":
        cable = line("far", "load", 25, 0, fixed_cost=2, **kept | cells)
        later = [{"from_asset": "far", "to_asset": "load", "year": 2040, "initial_export_capacity": 12}]
        return pathway([producer("gen"), hub("far")], [flow("gen", "far"), cable], flow_years=later)
    plant = producer("plant", initial_capacity=25, fixed_cost=2, **kept | cells)
    return pathway(
        [plant], [flow("plant", "load")], asset_years=[{"asset": "plant", "year": 2040, "initial_capacity": 12}]
    )


@pytest.mark.parametrize("what", ["plant", "line"])
def test_what_retires_is_missing_only_while_it_would_have_stood(what):
    assert cost(retiring(what)) == 11 * 2 * 10


@pytest.mark.parametrize("what", ["plant", "line", "energy"])
@pytest.mark.parametrize("is_built", [False, True])
def test_no_more_retires_than_stands(what, is_built):
    """Retiring what is not there would earn a fixed cost, or dodge a later one."""
    assert cost(idle(what, is_built)) == 0


def idle(what, is_built):
    cells = {"decommissionable": True, "capacity": 1, "investable": is_built, "technical_lifetime": 30}
    cells |= {"investment_cost": 1, "investment_limit": 5}
    assets, flows = [producer("gen"), hub("far")], [flow("gen", "load")]
    if what == "plant":
        assets.append(producer("idle", initial_capacity=5, fixed_cost=2, **cells))
    elif what == "line":
        flows.append(line("far", "load", 5, 5, fixed_cost=2, **cells))
    else:
        energy = {"storage_method_energy": "optimize_storage_capacity", "fixed_cost_storage_energy": 2}
        assets.append(storage("idle", initial_storage_capacity=5, investment_cost_storage_energy=1, **energy | cells))
    return pathway(assets, flows, "storage_details")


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


def test_a_store_that_burns_energy_is_named_with_the_remedy():
    flows = [flow("gen", "grid", -1), flow("grid", "store", efficiency=0.5), flow("store", "grid")]
    result = solved(study([producer("gen"), hub("grid"), storage("store", initial_capacity=12)], flows, 1))
    assert [each.message for each in result.problems if each.message.startswith("store") and "MWh" in each.message]
