"""Limits and reserves count what is delivered, in one carrier. Each study is solved by hand."""

import pytest

import tulipa_desktop as td
from tests.studies import consumer, conversion, cost, flow, hub, market, producer, solved, storage, study, switched_on

POWER, HEAT, GAS = ({"carrier": each} for each in ("power", "heat", "gas"))
PEAKER = producer("peaker", initial_capacity=0, investable=True, investment_cost=10)
GREEN = [{"name": "Green", "is_renewable": True}]


def limited(assets, flows, limit, **tables):
    """A town of 10 MW has free coal that counts for nothing, and may build a peaker at 10 a MW."""
    assets = [consumer("town", 10), producer("coal", capacity_credit=0), PEAKER, *assets]
    flows = [flow("coal", "town", **POWER), flow("peaker", "town", 1, **POWER), *flows]
    steps = None if "profiles" in tables else 1
    return switched_on(study(assets, flows, steps, limits=[{"name": "rule", **limit}], **tables), "limits")


MARGIN = {"measure": "firm capacity", "min_share": 1.5, **POWER}


def cogeneration(**cells):
    """It makes at most 3 MW of power and 5 of heat, from 10 of gas."""
    assets = [market("pipe", 50), conversion("chp", **cells), consumer("homes", 0, consumer_balance_sense=">=")]
    flows = [flow("pipe", "chp", **GAS), flow("chp", "town", efficiency=0.3, **POWER)]
    return assets, [*flows, flow("chp", "homes", efficiency=0.5, **HEAT)]


@pytest.mark.parametrize(("rated", "size"), [("gas", 10), ("power", 3), ("heat", 5), (None, 8)])
@pytest.mark.parametrize("measure", ["firm capacity", "capacity"])
def test_a_plant_counts_with_what_it_can_put_out_whatever_it_is_rated_by(rated, size, measure):
    parts = cogeneration(output_mode="together", rated_carrier=rated, initial_capacity=size)
    least = 15 if measure == "firm capacity" else 1015
    assert cost(limited(*parts, {"measure": measure, "min_amount": least})) == 10 * (15 - 3)


@pytest.mark.parametrize(("boiler", "sun"), [(0, 0), (100, 8)])
def test_firm_mw_hold_at_the_peak_with_what_a_heat_pump_must_take(boiler, sun):
    """The town peaks at noon with 10 MW. At night it needs 6, and the pump 15 / 3 unless a boiler can stand in."""
    assets = [producer("sun", initial_capacity=8, availability_profile="day"), conversion("pump"), hub("pipes")]
    assets += [consumer("homes", 15, demand_profile="night"), producer("boiler", initial_capacity=boiler)]
    assets.append(consumer("shops", -4, demand_profile="night"))
    flows = [flow("sun", "town", **POWER), flow("shops", "town", **POWER), flow("town", "pump", **POWER)]
    flows += [flow("pump", "pipes", efficiency=3, **HEAT), flow("boiler", "pipes", **HEAT), flow("pipes", "homes")]
    limit = {"measure": "firm capacity", "min_amount": 12, **POWER}
    assert cost(limited(assets, flows, limit, profiles={"day": [1, 0], "night": [0, 1]})) == 10 * (12 - sun)


def test_the_stock_that_a_seasonal_store_uses_over_two_years_counts_for_one():
    """It may use 3 MWh a year, and each earns 1 at the weight 0.5."""
    heap = storage("heap", is_seasonal=True, initial_storage_level=100, final_storage_level=0)
    mapping = [{"period": number, "rep_period": 1, "weight": 0.5} for number in (1, 2)]
    limit = {"measure": "stock used", "max_amount": 3}
    case = limited([heap], [flow("heap", "town", -1, **POWER)], limit, rep_periods_mapping=mapping)
    assert cost(switched_on(case, "storage_details")) == -3


@pytest.mark.parametrize("order", [1, -1])
def test_a_plant_with_two_products_is_listed_under_one_carrier_in_any_order_of_its_flows(order):
    assets, flows = cogeneration(output_mode="together")
    result = solved(study([consumer("town", 10), *assets], flows[::order], 1))
    assert result.tables["elements"]["carrier"]["chp", "conversion"] == "heat"


def test_alternatives_count_with_all_their_capacity():
    assert cost(limited(*cogeneration(output_mode="alternatives", initial_capacity=8), MARGIN)) == 10 * (15 - 8)


@pytest.mark.parametrize(("sense", "firm"), [("==", 2), (">=", 2), ("<=", 6)])
def test_a_ratio_between_its_outputs_limits_what_a_plant_can_put_out(sense, firm):
    ends = {
        "flow_1_from_asset": "chp",
        "flow_1_to_asset": "homes",
        "flow_2_from_asset": "chp",
        "flow_2_to_asset": "town",
    }
    tie = [{"name": "tie", "sense": sense, "ratio": 2, **ends}]
    case = limited(*cogeneration(initial_capacity=6), MARGIN, flow_relationships=tie)
    assert cost(switched_on(case, "coefficients")) == 10 * (15 - firm)


def test_a_plant_that_is_rated_by_its_fuel_is_firm_with_the_efficiency_of_each_timestep():
    assets = [market("pipe", 50), conversion("engine", initial_capacity=20, rated_carrier="gas")]
    flows = [flow("pipe", "engine", **GAS), flow("engine", "town", efficiency_profile="cool", **POWER)]
    assert cost(limited(assets, flows, MARGIN, profiles={"cool": [0.4, 0.25]})) == 10 * (15 - 5)


def test_unnamed_fuel_is_neither_demand_nor_firm_capacity():
    assets = [consumer("town", 10), PEAKER, producer("well"), conversion("engine", initial_capacity=12)]
    flows = [flow("peaker", "town", 1), flow("well", "engine"), flow("engine", "town", efficiency=0.5)]
    rule = [{"name": "rule", "measure": "firm capacity", "min_share": 1.5}]
    assert cost(switched_on(study(assets, flows, 1, limits=rule), "limits")) == 10 * (15 - 12)


def battery(**cells):
    return [storage("cell", **cells)], [flow("town", "cell", **POWER), flow("cell", "town", efficiency=0.8, **POWER)]


@pytest.mark.parametrize(
    ("cells", "firm"),
    [
        ({"initial_storage_capacity": 0}, 0),
        ({"initial_storage_capacity": 10}, 10 * 0.8 / 4),
        ({"initial_storage_capacity": 100}, 6),
        ({"initial_storage_capacity": 0, "capacity_credit": 0.5}, 3),
    ],
)
def test_a_store_is_firm_with_what_it_can_keep_up_for_four_hours(cells, firm):
    assert cost(limited(*battery(initial_capacity=6, **cells), MARGIN)) == 10 * (15 - firm)


def test_a_store_that_is_sized_freely_needs_both_power_and_energy_to_be_firm():
    sizing = {"investable": True, "storage_method_energy": "optimize_storage_capacity"}
    prices = {"investment_cost": 1, "investment_cost_storage_energy": 0.2}
    parts = battery(initial_capacity=0, initial_storage_capacity=0, **sizing, **prices)
    assert cost(switched_on(limited(*parts, MARGIN), "storage_details")) == 15 * (1 + 0.2 * 4 / 0.8)


def test_a_margin_holds_in_every_timestep_and_shows_the_tightest():
    sun = [producer("sun", initial_capacity=40, availability_profile="sun")], [flow("sun", "town", **POWER)]
    case = limited(*sun, MARGIN, profiles={"sun": [1, 0, 0], "load": [1, 0.8, 0.5]})
    case.tables["assets"].loc[0, "demand_profile"] = "load"
    result = solved(case)
    assert result.objective == pytest.approx(10 * 1.5 * 8)
    shown = result.tables["limits"].loc["rule", ["amount", "share", "at_least", "shadow_price"]]
    assert shown.tolist() == pytest.approx([12, 1.5, 12, 10])


def test_a_margin_that_cannot_be_met_names_the_timestep():
    sun = producer("sun", initial_capacity=40, availability_profile="sun")
    parts = [consumer("town", 10, value_of_lost_load=9), sun], [flow("sun", "town", **POWER)]
    case = study(*parts, profiles={"sun": [1, 0.25]}, limits=[{"name": "rule", **MARGIN}])
    (problem,) = td.solve(switched_on(case, "limits")).problems
    assert "in timestep 2: it stays 5 MW short" in problem.message


HEAT_PUMP = (
    [conversion("pump", technology="Pump"), consumer("homes", 18), producer("wind", technology="Green")],
    [flow("town", "pump", **POWER), flow("pump", "homes", efficiency=3, **HEAT), flow("wind", "town", 2, **POWER)],
)


@pytest.mark.parametrize("is_budget", [False, True])
def test_demand_includes_what_a_heat_pump_takes(is_budget):
    rule = {"measure": "renewable energy", "min_share": 0.5, "is_budget": is_budget, **POWER}
    case = limited(*HEAT_PUMP, rule, technologies=GREEN, years={"year": [2030]})
    case.tables["assets"].loc[2, "investable"] = False
    result = solved(switched_on(case, "years"))
    assert result.objective == pytest.approx(2 * 0.5 * (10 + 6))
    assert result.tables["limits"][["share", "shadow_price"]].to_numpy().ravel() == pytest.approx([0.5, 2])


def test_a_margin_includes_what_a_heat_pump_takes():
    assets, flows = HEAT_PUMP
    assert cost(limited(assets[:2], flows[:2], MARGIN)) == 10 * 1.5 * (10 + 6)


def test_optional_demand_counts_with_what_it_receives():
    assets = [consumer("export", 500, consumer_balance_sense="<="), producer("wind", technology="Green")]
    flows = [flow("town", "export", **POWER), flow("wind", "town", 2, **POWER)]
    assert cost(limited(assets, flows, {"measure": "renewable energy", "min_share": 0.5}, technologies=GREEN)) == 10


@pytest.mark.parametrize(("inflow", "own"), [(0, 0), (1, 0.8)])
def test_of_a_renewable_store_only_the_inflow_is_renewable(inflow, own):
    assets, flows = battery(technology="Green", storage_inflows=inflow, may_run_both_ways=True)
    parts = [*assets, producer("wind", technology="Green")], [*flows, flow("wind", "town", 2, **POWER)]
    assert cost(limited(*parts, {"measure": "renewable energy", "min_share": 0.5}, technologies=GREEN)) == 2 * (5 - own)


@pytest.mark.parametrize("lost_load", [None, 1])
def test_a_limit_on_unserved_energy_counts_it(lost_load):
    assets = [consumer("town", 10, value_of_lost_load=lost_load), producer("oil"), producer("gap", technology="Gap")]
    tables = {
        "technologies": [{"name": "Gap", "is_unserved": True}],
        "limits": [{"name": "rule", "measure": "energy", "technology": "Gap", "max_share": 0.1}],
    }
    case = study(assets, [flow("oil", "town", 50), flow("gap", "town")], 1, **tables)
    assert cost(switched_on(case, "limits")) == 9 * 50


def test_a_limit_on_a_fuel_counts_that_fuel():
    assets = [producer("well", technology="Well"), conversion("engine")]
    flows = [flow("well", "engine", **GAS), flow("engine", "town", -1, efficiency=0.5, **POWER)]
    assert cost(limited(assets, flows, {"measure": "energy", "technology": "Well", "max_amount": 8})) == -4


def in_reserve(assets, flows, direction, **tables):
    """The first of the assets may hold a reserve of 50 MW."""
    reserve = {"name": "spin", "direction": direction, "requirement": 50, "shortfall_cost": 0.001, **POWER}
    offer = {"asset": assets[0]["name"], "reserve": "spin"}
    assets, flows = [*assets, hub("bus"), producer("coal")], [*flows, flow("coal", "bus", 1, **POWER)]
    case = study(assets, flows, 1, reserves=[reserve], reserve_offers=[offer], **tables)
    return switched_on(case, "reserves", "storage_details")


def holding(*parts, **tables):
    return 50 - solved(in_reserve(*parts, **tables)).tables["reserves"].at["spin", "shortfall"]


@pytest.mark.parametrize(("rated", "size"), [("gas", 10), ("power", 4)])
def test_an_engine_holds_what_it_can_add_to_the_carrier(rated, size):
    assets = [conversion("engine", initial_capacity=size, rated_carrier=rated), market("pipe", 50)]
    flows = [flow("pipe", "engine", **GAS), flow("engine", "bus", efficiency=0.4, **POWER)]
    assert holding(assets, flows, "up") == pytest.approx(4)


@pytest.mark.parametrize(("rated", "size"), [("power", 10), ("gas", 6)])
@pytest.mark.parametrize(("direction", "held"), [("up", 2.5), ("down", 7.5)])
def test_an_electrolyser_offers_upward_what_it_takes(rated, size, direction, held):
    assets = [conversion("stack", initial_capacity=size, rated_carrier=rated), consumer("works", 1.5)]
    flows = [flow("bus", "stack", **POWER), flow("stack", "works", efficiency=0.6, **GAS)]
    assert holding(assets, flows, direction) == pytest.approx(held)


def test_a_boiler_that_burns_gas_has_no_power_to_give_up():
    assets = [conversion("boiler"), consumer("works", 20), market("pipe", 0.5)]
    flows = [flow("bus", "boiler", **POWER), flow("pipe", "boiler", **GAS), flow("boiler", "works", **HEAT)]
    assert holding(assets, flows, "up") == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("is_seasonal", [False, True])
@pytest.mark.parametrize(("direction", "held"), [("up", 3 * 0.5), ("down", 7)])
def test_every_store_needs_the_charge_or_the_room(is_seasonal, direction, held):
    lake = storage("lake", initial_storage_capacity=10, initial_storage_level=3, is_seasonal=is_seasonal)
    flows = [flow("lake", "bus", efficiency=0.5, **POWER), flow("bus", "lake", **POWER)]
    assert holding([lake], flows, direction) == pytest.approx(held)
