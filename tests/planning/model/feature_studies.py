"""A small study for each feature, under the names of the constraint families that decide its optimum."""

from tests.planning.model import test_analyst_terms as analyst
from tests.planning.model import test_defaults_in_time as in_time
from tests.planning.model import test_delivered as delivered
from tests.planning.model import test_features as features
from tests.planning.model import test_pathways as pathways
from tests.planning.model import test_physical_rules as physical
from tests.planning.model import test_pypsa_terms as pypsa
from tests.planning.model.test_delivered import GAS, HEAT, POWER
from tests.studies import YEAR, consumer, conversion, flow, hub, line, market, producer, storage, study, switched_on

BUILT = {"initial_capacity": 0, "investable": True}
SIZED_STORE = BUILT | {"initial_storage_capacity": 0, "storage_method_energy": "optimize_storage_capacity"}
RAMPING = {"ramping": True, "max_ramp_up": 0.3, "max_ramp_down": 0.5}
TWO_DAYS = {
    "rep_periods": [{"rep_period": 1, "num_timesteps": 2}],
    "rep_periods_mapping": [{"period": 1, "rep_period": 1, "weight": 1}, {"period": 2, "rep_period": 1, "weight": 2}],
}


def unequal_units(load, **cells):
    return in_time.served(load, **in_time.ENGINE | cells | {"initial_capacity": 14})


def stopping_unit():
    """One of two units must stop. If the other could start and stop too, it would lend its shut-down ramp."""
    cells = {"initial_units_on": 0, "min_operating_point": 0.6, "shut_down_ramp": 0.8, "start_up_ramp": 1}
    return features.backed_up(producer("plant", **features.UNITS, **pypsa.RAMPS, **cells), [10, 0], "commitment")


def energy_limit(side, price):
    plant = producer("plant", **{f"{side}_energy_timeframe_partition": 10})
    return features.backed_up(plant, [10, 10], "energy_limits", price=price, **TWO_DAYS)


def group():
    plant = producer("plant", capacity=1, investment_cost=1, **BUILT)
    tables = {"investment_groups": [{"name": "site", "max_investment": 6}]}
    return features.backed_up(plant, [10], "groups", group_members=[{"group": "site", "asset": "plant"}], **tables)


def ratio():
    ends = {"flow_1_from_asset": "plant", "flow_2_from_asset": "backup", "flow_1_to_asset": "load"}
    rule = {"name": "mix", "ratio": 2, "flow_2_to_asset": "load", **ends}
    return features.backed_up(producer("plant"), [9], "coefficients", flow_relationships=[rule])


def vintages(method, link, newer, *switches, cells=(), left=(), **tables):
    plant = producer("plant", initial_capacity=0, vintage_method=method, **dict(cells))
    standing = {"asset": "plant", "year": 2030, **dict(left)}
    rows = [standing | {"commission_year": year, "initial_capacity": mw} for year, mw in ((2000, 6), (2020, newer))]
    return pathways.pathway([plant], [link], *switches, years=[2030], asset_vintages=rows, **tables)


def fuel_by_vintage(link, newer):
    wasteful = {"from_asset": "plant", "to_asset": "load", "year": 2000, "producer_efficiency": 0.25}
    return vintages("compact_efficiencies", link | {"commodity_price": 1}, newer, "fuel_prices", flow_years=[wasteful])


def vintage_retired():
    dear = [{"asset": "plant", "year": 2000, "fixed_cost": 5}]
    cells, left = {"capacity": 1, "fixed_cost": 1}, {"decommissionable": True}
    return vintages("compact_profiles", flow("plant", "load"), 20, cells=cells, left=left, asset_years=dear)


def line_into_store(*switches, **cells):
    assets = [storage("store", **cells), producer("backup"), consumer("load", 9)]
    assets.append(consumer("spill", 0, consumer_balance_sense=">="))
    flows = [line("load", "store", 50, 50), flow("store", "spill"), flow("backup", "load", 10)]
    return switched_on(study(assets, flows, profiles={"rain": [1]}), *switches)


def unequal_line():
    cable = line("far", "load", 25, 4, fixed_cost=2, decommissionable=True, capacity=1)
    assets = [producer("gen", availability_profile="first"), producer("local", availability_profile="second")]
    assets += [consumer("far", 2, demand_profile="second"), consumer("load", 10)]
    flows = [flow("gen", "far"), flow("local", "load"), cable]
    return switched_on(study(assets, flows, profiles={"first": [1, 0], "second": [0, 1]}), "years")


def capped_line():
    link = line("a", "town", 1, 1, investable=True, investment_cost=2, max_capacity=4)
    return study([producer("gas"), hub("a"), consumer("town", 10, value_of_lost_load=50)], [flow("gas", "a"), link], 1)


def capped_store():
    cells = {"overnight_cost": 10, "overnight_cost_storage_energy": 20, "technical_lifetime": 10}
    cell = storage("cell", initial_storage_capacity=1, max_storage_capacity=4, **BUILT, **cells)
    flows, tables = [flow("grid", "cell"), flow("cell", "grid")], {"rep_periods_mapping": [YEAR[0] | {"weight": 4380}]}
    case = study([market("grid", 0, **analyst.SPOT), cell], flows, profiles={"spot": [1, 41]}, **tables)
    return case.with_settings(discount_rate=0)


def firm_store():
    parts = delivered.battery(investment_cost=1, investment_cost_storage_energy=0.2, **SIZED_STORE)
    return switched_on(delivered.limited(*parts, delivered.MARGIN), "storage_details")


def share_with_heat_pump(is_budget):
    rule = {"measure": "renewable energy", "min_share": 0.5, "is_budget": is_budget, **POWER}
    case = delivered.limited(*delivered.HEAT_PUMP, rule, technologies=delivered.GREEN, years={"year": [2030]})
    case.tables["assets"].loc[2, "investable"] = False
    return switched_on(case, "years")


def budget():
    limits = [{"name": "budget", "measure": "energy", "technology": "Coal", "is_budget": True, "max_amount": 4}]
    coal = {"assets": [producer("coal", technology="Coal")], "flows": [flow("coal", "town", 0.5)]}
    return pypsa.pathway({"year": [2030, 2040], "duration": [10, 10]}, limits=limits, **coal)


def plant_in_town(demand, cells, link=(), **tables):
    plant = producer("plant", initial_capacity=10, **cells)
    return pypsa.town(demand, plant, flows=[flow("plant", "town", 1, **dict(link))], **tables)


def store_in_reserve(direction, demand, first, last):
    levels = {"initial_storage_level": first, "final_storage_level": last, "initial_storage_capacity": 6}
    return pypsa.with_store([demand], offers=pypsa.reserve(direction, "store", shortfall_cost=99), **levels)


def lake_in_reserve(direction):
    lake = storage("lake", initial_storage_capacity=10, initial_storage_level=3, is_seasonal=True)
    flows = [flow("lake", "bus", efficiency=0.5, **POWER), flow("bus", "lake", **POWER)]
    return delivered.in_reserve([lake], flows, direction)


def boiler_in_reserve():
    flows = [flow("bus", "boiler", **POWER), flow("pipe", "boiler", **GAS), flow("boiler", "works", **HEAT)]
    return delivered.in_reserve([conversion("boiler"), consumer("works", 20), market("pipe", 0.5)], flows, "up")


STUDIES = {
    # Commitment
    "minimum_output": features.backed_up(
        producer("plant", initial_capacity=20, min_operating_point=0.25), [8], "commitment", price=30
    ),
    "units_on_limit ramp_down": features.backed_up(
        producer("plant", **RAMPING, **features.UNITS), [0, 20, 20, 0], "commitment"
    ),
    "start_up_limit": stopping_unit(),
    "shut_down_limit": pypsa.unit([10, 10], initial_units_on=0, start_up_ramp=0.8, **pypsa.RAMPS),
    "minimum_up_time": pypsa.unit([0, 10, 0, 0, 0, 0], min_up_time=3, initial_units_on=0),
    "minimum_down_time": pypsa.unit([10, 0, 10], min_down_time=2),
    "committed_minimum committed_maximum ramp_up full_units_up_time smaller_unit_logic smaller_unit_whole "
    "smaller_unit_off smaller_unit_down_time": unequal_units([2, 4], **in_time.SLOW),
    "commitment_logic smaller_unit_up_time full_units_down_time": unequal_units([5, 7, 10, 7], **in_time.SLOW),
    "full_units_start": unequal_units([8, 4, 4], min_up_time=3, min_down_time=2, shut_down_cost=5),
    "full_units_stop": unequal_units([3, 4, 8], min_up_time=2, min_down_time=3, start_up_cost=5, shut_down_cost=5),
    "smaller_unit_sign smaller_unit_limit": in_time.served([3, 14, 1], investment_cost=2, **in_time.ENGINE | BUILT),
    # Storage
    "charging_only discharging_only": features.burning("binary"),
    "shared_time": features.burning("relaxed_binary"),
    "forward_sign backflow_limit": line_into_store(
        "storage_details", initial_capacity=3, initial_storage_level=100, final_storage_level=0
    ),
    "net_input_sign": line_into_store("coefficients", storage_inflows=5, inflows_profile="rain", forbids_backflow=True),
    "seasonal_gain_balance seasonal_room_above seasonal_room_below first_pass_maximum first_pass_minimum": (
        physical.seasonal([[30, 0, 30, 0]], [[0, 30, 0, 30]], [0.5], initial_storage_level=0)
    ),
    "last_pass_maximum": physical.seasonal([[30, 0], [0, 0]], [[0, 6], [10, 0]], [2, 1], initial_storage_level=0),
    "last_pass_minimum": physical.seasonal([[0, 3], [30, 0]], [[8, 0], [0, 0]], [2, 1], initial_storage_level=10),
    # Markets, converters and set points
    "purchase_limit": analyst.buying(market("grid", 1, buy_limit=7), value_of_lost_load=30),
    "sale_limit": study(
        [market("grid", sell_price=9, sell_limit=6), producer("a", initial_capacity=4), producer("b")],
        [flow("a", "grid", 1), flow("b", "grid", 2)],
        steps=1,
    ),
    "peak_purchase_floor": analyst.buying(market("grid", 1, peak_charge=120)),
    "joint_output": analyst.cogenerating(output_mode="together"),
    "flow_relationship": ratio(),
    "set_output": plant_in_town([1, 1], {"set_output_profile": "some"}, profiles={"some": [7, None]}),
    "set_flow": plant_in_town([4, 4], {}, {"set_flow_profile": "some"}, profiles={"some": [3, None]}),
    "set_level": pypsa.with_store([1, 1], {"level": [None, 6]}, set_level_profile="level"),
    # Networks
    "dc_power_flow line_stands angles_tied_above": pypsa.two_places(pypsa.reactive("old", 10, 0.1), pypsa.planned(2)),
    "angles_tied_below": pypsa.two_places(pypsa.reactive("old", 20, 0.1), pypsa.planned(2)),
    # Investment and years
    "capacity_range": switched_on(
        analyst.building(
            {"investment_cost": 5, "technical_lifetime": 40, "max_capacity": 6, "investment_limit": 4},
            ("years", {"year": [2030, 2031]}),
        ),
        "years",
    ),
    "line_capacity_range": capped_line(),
    "storage_capacity_range": capped_store(),
    "investment_group": group(),
    "vintage_output_limit vintage_sum": fuel_by_vintage(flow("plant", "load"), 8),
    "vintage_output_sign": fuel_by_vintage(line("plant", "load", 99, 99), 20),
    "vintage_left": vintage_retired(),
    "existing_assets_left": physical.retiring("plant", (25, 12), (25, 25)),
    "existing_lines_left": physical.retiring("line", (25, 12), (25, 25)),
    "existing_energy_left": physical.retiring("energy", (25, 12), (25, 25)),
    "built_assets_left": physical.retiring("plant", (10, 10), (0, 10), investable=True),
    "built_lines_left": physical.retiring("line", (10, 10), (0, 10), investable=True),
    "built_energy_left": physical.retiring("energy", (10, 10), (0, 10), investable=True),
    "smaller_way_follows smaller_way_gone": unequal_line(),
    "tail_cost": features.uncertain(risk_aversion_weight_lambda=0.2, risk_aversion_confidence_level_alpha=0.8),
    # Limits
    "emission_cap": features.two_fuels(co2_cap=700),
    "maximum_energy": energy_limit("max", price=1),
    "minimum_energy": energy_limit("min", price=20),
    "limit": pypsa.limited({"measure": "renewable energy", "min_share": 0.2}),
    "budget": budget(),
    "limit_share": share_with_heat_pump(is_budget=False),
    "budget_share": share_with_heat_pump(is_budget=True),
    "margin firm_power_limit firm_energy_limit": firm_store(),
    # Reserves
    "reserve_requirement headroom": plant_in_town([9], {"min_operating_point": 0.2}, **pypsa.reserve("up", "plant")),
    "footroom": plant_in_town([3], {"min_operating_point": 0.2}, **pypsa.reserve("down", "plant")),
    "charge_for_reserve_at_start": store_in_reserve("up", 0, 1, 4),
    "charge_for_reserve_at_end": store_in_reserve("up", 5, 5, 0),
    "room_for_reserve_at_start": store_in_reserve("down", 5, 5, 0),
    "room_for_reserve_at_end": store_in_reserve("down", 5, 0, 5),
    "seasonal_charge_for_reserve": lake_in_reserve("up"),
    "seasonal_room_for_reserve": lake_in_reserve("down"),
    "reserve_within_flow": boiler_in_reserve(),
}


def over_years(plant, link=None, **more):
    return pathways.pathway([plant], [link or flow("plant", "load", 1)], **more)


def fuel_with_a_profile():
    fuel = {"commodity_price": 3, "producer_efficiency": 0.5, "commodity_price_profile": "dear"}
    return switched_on(plant_in_town([1, 1], {}, fuel, profiles={"dear": [1, 2]}), "fuel_prices")


def store_with(**cells):
    return features.shifted(storage("store", **cells), [5, 6], "storage_details")


LINE = line("plant", "load", 4, 0, investable=True, capacity=1, investment_cost=7, fixed_cost=1, technical_lifetime=40)
LATER = [
    {"asset": "plant", "year": 2040, "availability_profile": "good", "investment_cost": 90},
    {"asset": "load", "year": 2040, "peak_demand": 20},
]
# Features that change costs and coefficients, and have no family of their own.
FURTHER_STUDIES = {
    "fuel price": fuel_with_a_profile(),
    "co2 price": features.two_fuels(co2_price=6),
    "storage energy": store_with(capacity=1, investment_cost=0.5, investment_cost_storage_energy=2, **SIZED_STORE),
    "fixed ratio": store_with(
        capacity=1, investment_cost=3, energy_to_power_ratio=0.5, initial_storage_capacity=2, **BUILT
    ),
    "storage losses": store_with(
        storage_loss_from_stored_energy=0.1, storage_charging_efficiency=0.8, storage_discharging_efficiency=0.5
    ),
    "scenarios": features.uncertain(),
    "discounting": over_years(producer("plant"), settings={"discount_rate": 0.1, "discount_year": 2028}),
    "expiry": over_years(pathways.new(technical_lifetime=10)),
    "salvage": over_years(pathways.new(economic_lifetime=30, discount_rate=0.05)),
    "retirement": over_years(producer("plant", initial_capacity=25, capacity=5, fixed_cost=2, decommissionable=True)),
    "line over years": over_years(producer("plant"), LINE),
    "vintage profiles": over_years(
        pathways.new(vintage_method="compact_profiles", availability_profile="poor"),
        profiles={"poor": [0.5], "good": [1]},
        asset_years=LATER,
    ),
}
