"""A small system, and the features that a random study may add to it. They are added in the order of this file.

A feature that changes assets picks some of those that are there by then, so that features meet in one asset.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tests.planning.same_system.sketch import GAS, HEAT, HYDROGEN, POWER, STEPS, YEAR_HOURS, Sketch

MILESTONES = (2030, 2040)
# What spans all the windows of a rolling horizon is refused with it.
WHOLE_YEAR = ("rolling_horizon",)


@dataclass(frozen=True)
class Feature:
    add: Callable
    needs: tuple
    excludes: tuple


FEATURES = {}


def feature(needs=(), excludes=()):
    def listed(add):
        FEATURES[add.__name__] = Feature(add, needs, excludes)
        return add

    return listed


def random_sketch(seed, names):
    """Each feature draws from its own numbers, so a fault can be narrowed down by leaving features out."""
    sketch = Sketch()
    sketch.add("rep_periods", rep_period=1, num_timesteps=STEPS, resolution=1.0)
    sketch.add("rep_periods_mapping", period=1, rep_period=1, weight=1.0)
    chosen = [name for name in FEATURES if name in names]
    steps = [FEATURES[name].add for name in chosen if name in OF_TIME]
    steps += [_weigh_to_a_year, _base_system]
    steps += [FEATURES[name].add for name in chosen if name not in OF_TIME]
    for add in steps:
        sketch.random.seed(f"{seed} {add.__name__}")
        add(sketch)
    return sketch


def _weigh_to_a_year(sketch):
    mapping, lengths = sketch.tables["rep_periods_mapping"], sketch.profiles.get("length")
    for scenario in {row.get("scenario") for row in mapping}:
        own = [row for row in mapping if row.get("scenario") == scenario]
        steps = sum(row["weight"] * (lengths[row["rep_period"] - 1].sum() if lengths else STEPS) for row in own)
        for row in own:
            row["weight"] *= round(YEAR_HOURS / (steps * sketch.step_hours), 12)


def _base_system(sketch):
    """A town of about 100 MW, with wind, coal and gas. One step is short of power and one has too much."""
    sketch.add_asset("grid", "hub")
    sketch.add_asset("town", "consumer", peak_demand=100.0, demand_profile=sketch.add_profile("load", 0.4, 1))
    sketch.add_flow("grid", "town")
    breeze = sketch.add_profile("breeze", 0, 1)
    for load, wind in zip(sketch.profiles["load"], sketch.profiles["breeze"], strict=True):
        scarce, plentiful = sketch.random.sample(range(STEPS), 2)
        load[scarce], wind[scarce] = sketch.between(0.9, 1), sketch.between(0, 0.1)
        load[plentiful], wind[plentiful] = sketch.between(0.4, 0.5), sketch.between(0.9, 1)
    sketch.add_plant("wind", "producer", sketch.between(70, 100), True, True, availability_profile=breeze)
    sketch.add_flow("wind", "grid")
    sketch.add_plant("coal", "producer", sketch.between(25, 35))
    sketch.add_flow("coal", "grid", cost=sketch.between(25, 35))
    sketch.add_asset("gas supply", "market", buy_price=sketch.between(25, 32))
    sketch.add_plant("turbine", "conversion", sketch.between(20, 30))
    sketch.add_flow("gas supply", "turbine", GAS, efficiency=sketch.between(0.9, 1))
    sketch.add_flow("turbine", "grid", efficiency=sketch.between(0.4, 0.6))
    if sketch.chance():
        sketch.asset("turbine")["rated_carrier"] = POWER
    sketch.add_asset("imports", "market", buy_price=sketch.between(400, 500))
    sketch.add_flow("imports", "grid")


# Time


@feature(excludes=("calendar_year",))
def long_steps(sketch):
    sketch.tables["rep_periods"][0]["resolution"] = sketch.random.choice((0.5, 2.0, 3.0))


@feature(excludes=("representative_periods", "uneven_steps"))
def calendar_year(sketch):
    """The whole year, once, in a few long steps."""
    sketch.tables["rep_periods"][0]["resolution"] = YEAR_HOURS / STEPS


@feature(excludes=(*WHOLE_YEAR, "long_steps", "calendar_year", "representative_periods", "uneven_steps"))
def seasons(sketch):
    """The whole year, once, in two periods."""
    sketch.tables["rep_periods"][0]["resolution"] = YEAR_HOURS / STEPS / 2
    sketch.add("rep_periods_mapping", period=2, rep_period=_add_rep_period(sketch), weight=1.0)


def _add_rep_period(sketch):
    number = len(sketch.tables["rep_periods"]) + 1
    sketch.add("rep_periods", rep_period=number, num_timesteps=STEPS, resolution=sketch.step_hours)
    return number


@feature(excludes=WHOLE_YEAR)
def representative_periods(sketch):
    """Three periods, of which the last is a blend."""
    second, share = _add_rep_period(sketch), sketch.between(0.2, 0.8)
    sketch.add("rep_periods_mapping", period=2, rep_period=second, weight=sketch.between(0.5, 1.5))
    sketch.add("rep_periods_mapping", period=3, rep_period=1, weight=share)
    sketch.add("rep_periods_mapping", period=3, rep_period=second, weight=1 - share)


@feature(excludes=WHOLE_YEAR)
def scenarios(sketch):
    """In the second, another representative period takes the place of the first."""
    sketch.switch_on("scenarios")
    other, probability = _add_rep_period(sketch), sketch.between(0.3, 0.7)
    sketch.add("scenarios", scenario=1, probability=probability)
    sketch.add("scenarios", scenario=2, probability=1 - probability)
    for row in list(sketch.tables["rep_periods_mapping"]):
        row["scenario"] = 1
        rep_period = other if row["rep_period"] == 1 else row["rep_period"]
        sketch.add("rep_periods_mapping", **row | {"scenario": 2, "rep_period": rep_period})


@feature(excludes=WHOLE_YEAR)
def uneven_steps(sketch):
    for row in sketch.tables["rep_periods"]:
        row["length_profile"] = "length"
    sketch.add_profile("length", 0.5, 2)


OF_TIME = tuple(FEATURES)


@feature(needs=("scenarios",))
def risk(sketch):
    sketch.settings["risk_aversion_weight_lambda"] = sketch.between(0.2, 0.6)
    sketch.settings["risk_aversion_confidence_level_alpha"] = sketch.between(0.5, 0.9)


# Stores


def _add_store(sketch, name, hub, carrier, power, steps, **cells):
    energy = power * steps * sketch.step_hours
    store = sketch.add_plant(name, "storage", power, initial_storage_capacity=energy, **cells)
    sketch.add_flow(hub, name, carrier, efficiency=sketch.between(0.85, 0.97))
    sketch.add_flow(name, hub, carrier, efficiency=sketch.between(0.85, 0.97))
    return store


@feature()
def battery(sketch):
    _add_store(sketch, "battery", "grid", POWER, sketch.between(10, 20), sketch.between(0.7, 2))


@feature(excludes=WHOLE_YEAR)
def seasonal_storage(sketch):
    """With several periods it is large enough to carry energy between them."""
    repeats = sketch.tables["rep_periods_mapping"][0]["weight"] if sketch.period_count > 1 else 1
    steps = sketch.between(0.7, 2) * max(1, repeats / 4)
    cavern = _add_store(sketch, "cavern", "grid", POWER, sketch.between(8, 15), steps, is_seasonal=True)
    if sketch.chance():
        cavern["max_seasonal_level_profile"] = sketch.add_seasonal_profile("cavern top", 0.7, 1)
        cavern["min_seasonal_level_profile"] = sketch.add_seasonal_profile("cavern bottom", 0, 0.2)


@feature()
def inflows(sketch):
    """A renewable lake, which may also have pumps."""
    rain = sketch.add_profile("rain", 0, 1)
    lake = _add_store(sketch, "lake", "grid", POWER, sketch.between(8, 14), sketch.between(1, 3), is_renewable=True)
    lake |= {"storage_inflows": sketch.between(5, 12), "inflows_profile": rain, "may_spill": True}
    if sketch.chance():
        sketch.flows.remove(*sketch.flows_in("lake"))
    if sketch.has("cavern") and sketch.chance():
        lake["is_seasonal"] = True


# Other carriers


def _add_heat_network(sketch):
    if sketch.has("homes"):
        return
    sketch.add_asset("heat network", "hub")
    cold = sketch.add_profile("cold", 0.3, 1)
    sketch.add_asset("homes", "consumer", peak_demand=sketch.between(30, 40), demand_profile=cold)
    sketch.add_flow("heat network", "homes", HEAT)
    sketch.add_plant("boiler", "conversion", 60.0)
    sketch.add_flow("gas supply", "boiler", GAS)
    sketch.add_flow("boiler", "heat network", HEAT, sketch.between(15, 25), efficiency=sketch.between(0.8, 0.95))


@feature()
def combined_heat_and_power(sketch):
    _add_heat_network(sketch)
    rated = sketch.random.choice((None, POWER, HEAT, GAS))
    sketch.add_plant("cogenerator", "conversion", sketch.between(14, 22), output_mode="together", rated_carrier=rated)
    sketch.add_flow("gas supply", "cogenerator", GAS)
    sketch.add_flow("cogenerator", "grid", efficiency=sketch.between(0.3, 0.4))
    sketch.add_flow("cogenerator", "heat network", HEAT, efficiency=sketch.between(0.4, 0.55))


@feature()
def coefficients_and_relationships(sketch):
    """An extraction turbine: heat takes a little of its power, and needs some power to be made."""
    _add_heat_network(sketch)
    sketch.switch_on("coefficients")
    loss, efficiency = sketch.between(0.1, 0.25), sketch.between(0.4, 0.5)
    sketch.add_plant("extractor", "conversion", sketch.between(8, 14), output_mode="alternatives")
    sketch.asset("extractor")["conversion_efficiency"] = efficiency
    sketch.add_flow("gas supply", "extractor", GAS)
    sketch.add_flow("extractor", "grid")
    sketch.add_flow("extractor", "heat network", HEAT, capacity_coefficient=loss, conversion_coefficient=loss)
    ends = {"flow_1_from_asset": "extractor", "flow_1_to_asset": "grid"}
    ends |= {"flow_2_from_asset": "extractor", "flow_2_to_asset": "heat network"}
    ratio, constant = sketch.between(0.5, 0.9), -sketch.between(0, 1)
    sketch.add("flow_relationships", name="back pressure", sense=">=", ratio=ratio, constant=constant, **ends)


@feature()
def heat_pump(sketch):
    """The only supply of the baths. It is ample, and is not changed by other features."""
    bathing, performance = sketch.add_profile("bathing", 0.3, 1), sketch.add_profile("performance", 0.6, 1.3)
    sketch.add_asset("baths", "consumer", peak_demand=sketch.between(25, 45), demand_profile=bathing)
    sketch.add_plant("pump", "conversion", 150.0, rated_carrier=sketch.random.choice((None, POWER, HEAT)))
    sketch.add_flow("grid", "pump")
    sketch.add_flow("pump", "baths", HEAT, 0.0, efficiency=sketch.between(2.5, 3.5), efficiency_profile=performance)


@feature()
def flexible_heat_pump(sketch):
    """Beside the boiler, and perhaps a heat store."""
    _add_heat_network(sketch)
    sketch.has_flexible_intake = True
    rated, source = sketch.random.choice((None, POWER, HEAT)), sketch.add_profile("source", 0.7, 1.3)
    sketch.add_plant(
        "river pump", "conversion", sketch.between(5, 8) * (1 if rated == POWER else 3), rated_carrier=rated
    )
    sketch.add_flow("grid", "river pump")
    sketch.add_flow("river pump", "heat network", HEAT, efficiency=sketch.between(2.5, 3.5), efficiency_profile=source)
    if sketch.chance():
        _add_store(sketch, "pit", "heat network", HEAT, sketch.between(5, 10), sketch.between(1, 2))


@feature()
def electrolyser(sketch):
    """A converter that takes electricity when that pays, beside bought hydrogen."""
    sketch.has_flexible_intake = True
    sketch.add_asset("pipeline", "hub")
    shifts = sketch.add_profile("shifts", 0.6, 1)
    sketch.add_asset("works", "consumer", peak_demand=sketch.between(6, 10), demand_profile=shifts)
    sketch.add_flow("pipeline", "works", HYDROGEN)
    sketch.add_asset("tankers", "market", buy_price=sketch.between(90, 140))
    sketch.add_flow("tankers", "pipeline", HYDROGEN)
    sketch.add_plant("stack", "conversion", sketch.between(10, 16), rated_carrier=sketch.random.choice((None, POWER)))
    sketch.add_flow("grid", "stack")
    sketch.add_flow("stack", "pipeline", HYDROGEN, efficiency=sketch.between(0.6, 0.75))
    if sketch.chance():
        _add_store(sketch, "tank", "pipeline", HYDROGEN, sketch.between(3, 6), sketch.between(1, 2))


# Markets


@feature()
def sales(sketch):
    spot = sketch.add_profile("spot", 10, 90)
    prices = {"buy_price": sketch.between(5, 15), "buy_price_profile": spot, "sell_price_profile": spot}
    sketch.add_asset("exchange", "market", buy_limit=sketch.between(5, 12), sell_limit=sketch.between(8, 20), **prices)
    if sketch.chance():
        sketch.add_flow("exchange", "grid")
        sketch.add_flow("grid", "exchange")
    else:
        _add_line(sketch, "exchange", "grid", 30)


@feature(needs=("sales",))
def negative_prices(sketch):
    for prices in sketch.profiles["spot"]:
        prices[sketch.random.randrange(STEPS)] = -sketch.between(30, 80)
    sketch.flows_out("wind")[0]["variable_cost"] = -sketch.between(5, 25)


def _add_tariff(sketch, name, period):
    charge = {"peak_charge": sketch.between(20e3, 60e3), "peak_charge_period": period}
    sketch.add_asset(name, "market", buy_price=sketch.between(30, 45), buy_limit=sketch.between(15, 25), **charge)
    sketch.add_flow(name, "grid")


@feature(excludes=WHOLE_YEAR)
def yearly_peak_charge(sketch):
    _add_tariff(sketch, "yearly tariff", "year")


@feature(excludes=WHOLE_YEAR)
def monthly_peak_charge(sketch):
    _add_tariff(sketch, "monthly tariff", "month")


# Networks


def _add_line(sketch, source, target, capacity, **cells):
    forward, backward = (capacity * sketch.between(0.7, 1.3) for _ in range(2))
    capacities = {"initial_export_capacity": forward, "initial_import_capacity": backward}
    return sketch.add_flow(source, target, is_transport=True, **capacities, **cells)


@feature()
def lossy_line(sketch):
    """It ends at a consumer with a plant of its own."""
    use, sun = sketch.add_profile("village load", 0.3, 1), sketch.add_profile("sun", 0, 1)
    sketch.add_asset("village", "consumer", "north", peak_demand=sketch.between(8, 12), demand_profile=use)
    sketch.add_plant("roofs", "producer", sketch.between(20, 35), True, True, region="north", availability_profile=sun)
    sketch.add_flow("roofs", "village")
    ends = sketch.random.sample(("grid", "village"), 2)
    _add_line(sketch, *ends, 21, efficiency=sketch.between(0.85, 0.97))


@feature()
def power_flow(sketch):
    """A triangle, whose weakest line holds back a cheap plant."""
    sketch.switch_on("power_flow")
    sketch.add_asset("coast", "hub", "north")
    grinding = sketch.add_profile("grinding", 0.6, 1)
    sketch.add_asset("mill", "consumer", "north", peak_demand=sketch.between(4, 8), demand_profile=grinding)
    sketch.add_plant("lignite", "producer", sketch.between(25, 35), region="north")
    sketch.add_flow("lignite", "coast", cost=sketch.between(15, 22))
    for source, target, capacity in (("coast", "grid", 8), ("coast", "mill", 30), ("mill", "grid", 30)):
        _add_line(sketch, source, target, capacity, dc_opf=True, reactance=sketch.between(0.1, 0.4))


@feature()
def parallel_lines(sketch):
    """Two circuits to a cheap plant, of which one runs one way and the other has outages."""
    sketch.add_asset("valley", "hub", "north")
    sketch.add_plant("river", "producer", sketch.between(15, 25), is_renewable=True, region="north")
    sketch.add_flow("river", "valley", cost=sketch.between(2, 8))
    _add_line(sketch, "valley", "grid", 5, circuit="old", efficiency=0.93)["initial_import_capacity"] = 0.0
    _add_line(sketch, "valley", "grid", 7, circuit="new", availability_profile=sketch.add_profile("repairs", 0.3, 1))


# Demand


@feature()
def lost_load(sketch):
    """Cheaper than the dearest plants, or than the imports."""
    for consumer in sketch.some(sketch.named("town", "village", "homes", "works", "mill")):
        consumer["value_of_lost_load"] = sketch.between(60, 200)


@feature()
def unserved_technology(sketch):
    sketch.add_plant("blackout", "producer", sketch.between(10, 25))
    sketch.tables["technologies"][-1]["is_unserved"] = True
    sketch.add_flow("blackout", sketch.random.choice(("grid", "town")), cost=sketch.between(45, 70))


@feature()
def optional_demand(sketch):
    sketch.add_asset("smelter", "consumer", peak_demand=sketch.between(8, 15), consumer_balance_sense="<=")
    sketch.add_flow("grid", "smelter", cost=-sketch.between(35, 70))


@feature()
def annual_demand(sketch):
    for consumer in sketch.some(sketch.named("town", "village", "homes", "works")):
        consumer["annual_demand"] = consumer.pop("peak_demand") * YEAR_HOURS * sketch.between(0.6, 0.7)


# How plants and stores run


def _thermal(sketch):
    return sketch.named("coal", "turbine", "cogenerator", "lignite", "extractor")


def _flexible(sketch):
    return _thermal(sketch) + sketch.named("stack")


def _stores(sketch):
    return sketch.of_type("storage")


@feature()
def outages(sketch):
    for plant in sketch.some(_flexible(sketch) + _stores(sketch)):
        plant["availability_profile"] = sketch.add_profile(f"{plant['name']} outages", 0.6, 1)


@feature()
def fuel_prices(sketch):
    sketch.switch_on("fuel_prices")
    for flow in sketch.some(sketch.flows_out("coal") + sketch.flows_out("gas supply")):
        profile = sketch.add_profile(f"fuel of {flow['from_asset']} to {flow['to_asset']}", 0.5, 1.5)
        flow |= {"commodity_price": sketch.between(2, 6), "commodity_price_profile": profile}
        flow["producer_efficiency"] = sketch.between(0.35, 0.9)


@feature(needs=("battery",))
def storage_details(sketch):
    sketch.switch_on("storage_details")
    for store in sketch.some(_stores(sketch)):
        store["storage_charging_efficiency"] = sketch.between(0.9, 1)
        store["storage_discharging_efficiency"] = sketch.between(0.9, 1)
        if not store.get("is_seasonal"):
            store["holding_cost"] = sketch.between(0.1, 0.5) / sketch.step_hours
            store["min_storage_level_profile"] = sketch.add_profile(f"{store['name']} bottom", 0, 0.2)
            store["charging_availability_profile"] = sketch.add_profile(f"{store['name']} intake", 0.6, 1)
        if store.get("may_spill"):
            store["spill_cost"] = sketch.between(0.5, 3)


@feature(needs=("battery",))
def standing_losses(sketch):
    sketch.switch_on("storage_details")
    for store in sketch.some(_stores(sketch)):
        hours = store["initial_storage_capacity"] / store["initial_capacity"]
        store["storage_loss_from_stored_energy"] = sketch.between(0.005, 0.03) / hours


@feature(needs=("battery",))
def initial_levels(sketch):
    for store in sketch.some(_stores(sketch)):
        store["initial_storage_level"] = store["initial_storage_capacity"] * sketch.between(0.3, 0.6)


@feature()
def minimum_output(sketch):
    sketch.switch_on("commitment")
    for plant in sketch.some(sketch.named("turbine", "coal", "stack")):
        if sketch.chance():
            plant["min_operating_point"] = sketch.between(0.05, 0.15)
        else:
            plant["min_output_profile"] = sketch.add_profile(f"{plant['name']} minimum", 0.05, 0.2)


@feature()
def schedules(sketch):
    """A plant whose output is set in every other timestep."""
    sketch.switch_on("commitment")
    sketch.add_plant("incinerator", "producer", 6.0, set_output_profile=sketch.add_profile("schedule", 1, 5))
    sketch.add_flow("incinerator", "grid", cost=sketch.between(40, 60))
    for output in sketch.profiles["schedule"]:
        output[::2] = float("nan")


def _committed(sketch):
    return [row for row in sketch.assets if row.get("unit_commitment")]


@feature()
def commitment(sketch):
    """Whole units, as by default."""
    sketch.switch_on("commitment")
    for plant in sketch.some(sketch.random.sample(_flexible(sketch), 2)):
        plant["unit_commitment"] = sketch.random.choice(("basic", "3var"))
        plant["capacity"] = plant["initial_capacity"] / sketch.random.choice((1, 2, 2))
        plant["min_operating_point"] = sketch.between(0.4, 0.8)
        plant["units_on_cost"] = sketch.between(10, 60)


@feature(needs=("commitment",))
def starts_and_minimum_times(sketch):
    for plant in _committed(sketch):
        plant["start_up_cost"] = sketch.between(50, 300) * sketch.step_hours
        plant["shut_down_cost"] = sketch.between(5, 50) * sketch.step_hours
        plant["min_up_time"] = sketch.random.choice((1, 2, 3)) * sketch.step_hours
        plant["min_down_time"] = sketch.random.choice((1, 2, 3)) * sketch.step_hours


@feature(needs=("commitment",), excludes=("fractions_of_units",))
def smaller_last_unit(sketch):
    for plant in sketch.some(_committed(sketch)):
        plant["initial_capacity"] += plant["capacity"] * sketch.between(0.3, 0.7)


@feature(needs=("commitment",))
def fractions_of_units(sketch):
    for plant in _committed(sketch):
        plant["unit_commitment_integer"] = False


@feature()
def ramps(sketch):
    sketch.switch_on("commitment")
    for plant in sketch.some(_flexible(sketch) + sketch.named("battery")):
        up, down = (sketch.between(0.15, 0.4) / sketch.step_hours for _ in range(2))
        plant |= {"ramping": True, "max_ramp_up": up, "max_ramp_down": down}
        if plant.get("unit_commitment") and sketch.chance():
            plant |= {"start_up_ramp": sketch.between(0.8, 1), "shut_down_ramp": sketch.between(0.8, 1)}


@feature(needs=("starts_and_minimum_times",))
def state_before(sketch):
    for plant in _committed(sketch):
        plant |= {"initial_units_on": 0, "initial_hours": 0.5 * sketch.step_hours}
        if plant["name"] not in ("coal", "stack") and sketch.chance():  # limits may need those two off
            plant["initial_units_on"] = 1
            if plant.get("ramping"):
                plant["initial_output"] = plant["capacity"] * 0.85


@feature(excludes=WHOLE_YEAR)
def energy_limits(sketch):
    sketch.switch_on("energy_limits")
    hours = YEAR_HOURS / sketch.period_count
    coal, turbine = sketch.named("coal", "turbine")
    coal["max_energy_timeframe_partition"] = coal["initial_capacity"] * hours * sketch.between(0.3, 0.4)
    coal["max_energy_profile"] = sketch.add_seasonal_profile("coal deliveries", 0.8, 1.2)
    turbine["min_energy_timeframe_partition"] = turbine["initial_capacity"] * hours * sketch.between(0.1, 0.25)


# Reserves


def _carrier_cell(sketch):
    """It may be left empty where all demand is for one carrier."""
    has_others = sketch.named("homes", "baths", "works")
    return POWER if has_others or sketch.chance() else None


def _add_reserve(sketch, direction):
    sketch.switch_on("reserves")
    name, profile = f"{direction}ward", sketch.add_profile(f"{direction}ward need", 0.5, 1)
    cells = {"requirement": sketch.between(15, 35), "shortfall_cost": sketch.between(30, 90)}
    sketch.add("reserves", name=name, direction=direction, requirement_profile=profile, **cells)
    sketch.tables["reserves"][-1]["carrier"] = _carrier_cell(sketch)
    able = _flexible(sketch) + sketch.named("wind", "battery", "cavern", "lake", "river pump", "engine")
    for plant in sketch.some(able):
        most = sketch.between(4, 10) if sketch.chance(0.3) else None
        sketch.add("reserve_offers", asset=plant["name"], reserve=name, cost=sketch.between(0.5, 5), maximum=most)


@feature()
def upward_reserve(sketch):
    _add_reserve(sketch, "up")


@feature()
def downward_reserve(sketch):
    _add_reserve(sketch, "down")


# Investment


def _investable(sketch):
    return [row for row in sketch.assets + sketch.flows if row.get("investable")]


def _let_build(sketch, row, yearly_cost):
    row |= {"investable": True, "investment_cost": yearly_cost * sketch.between(0.7, 1.3)}
    row["technical_lifetime"] = sketch.random.choice((8, 15, 25))


@feature(excludes=WHOLE_YEAR)
def investment(sketch):
    lines = [row for row in sketch.flows if row.get("is_transport") and not row.get("dc_opf")]
    for row in sketch.some(sketch.named("turbine", "wind", "roofs") + _flexible(sketch)[2:] + _stores(sketch) + lines):
        _let_build(sketch, row, 60e3 if row.get("availability_profile") in ("breeze", "sun") else 15e3)
        row |= {"investment_limit": sketch.between(15, 40), "fixed_cost": sketch.between(1e3, 4e3)}
        if row.get("type") == "storage":
            row["energy_to_power_ratio"] = row["initial_storage_capacity"] / row["initial_capacity"]
        elif "type" in row and sketch.chance(0.3):
            row["max_capacity"] = row["initial_capacity"] * sketch.between(1.6, 2)


@feature(needs=("investment",))
def whole_investments(sketch):
    others = [row for row in _investable(sketch) if row.get("name") != "battery"]  # which is left to be split
    for row in sketch.some(others)[:2]:
        row["investment_integer"] = True
        row.setdefault("capacity", sketch.between(4, 9))


@feature(needs=("battery",), excludes=WHOLE_YEAR)
def energy_sized_apart(sketch):
    sketch.switch_on("storage_details")
    store = sketch.asset("battery")
    _let_build(sketch, store, 5e3)
    store |= {"storage_method_energy": "optimize_storage_capacity", "investment_limit": sketch.between(10, 20)}
    store["investment_cost_storage_energy"] = sketch.between(3e3, 8e3) / sketch.step_hours
    store["fixed_cost_storage_energy"] = sketch.between(100, 500) / sketch.step_hours
    store.pop("energy_to_power_ratio", None)


@feature(needs=("investment",))
def overnight_costs(sketch):
    for row in sketch.some(_investable(sketch)):
        row["overnight_cost"] = row.pop("investment_cost") * sketch.between(6, 10)
        if sketch.chance():
            row["discount_rate"] = sketch.between(0.03, 0.1)


@feature(needs=("investment",))
def groups(sketch):
    sketch.switch_on("groups")
    most = sketch.between(8, 12)
    sketch.add("investment_groups", name="site", min_investment=most * 0.2, max_investment=most)
    for row in sketch.some([row for row in _investable(sketch) if "type" in row]):
        sketch.add("group_members", group="site", asset=row["name"])
    _add_remedy(sketch, "site engine")
    sketch.add("group_members", group="site", asset="site engine", coefficient=sketch.between(0.5, 2))


# Emissions


def _add_emission_factors(sketch):
    sketch.switch_on("emissions")
    for source, factor in (("coal", 0.9), ("lignite", 1.1), ("gas supply", 0.2)):
        for flow in sketch.flows_out(source):
            flow.setdefault("emission_factor", factor * sketch.between(0.9, 1.1))


def _emission_budget(sketch):
    """Somewhat more than what must run emits."""
    return sketch.between(70e3, 100e3) + (60e3 if sketch.has("homes") else 0) + (30e3 if sketch.has("lignite") else 0)


@feature()
def emission_price(sketch):
    _add_emission_factors(sketch)
    sketch.settings["co2_price"] = sketch.between(10, 40)


@feature(excludes=WHOLE_YEAR)
def emission_cap(sketch):
    _add_emission_factors(sketch)
    sketch.settings["co2_cap"] = _emission_budget(sketch)


# Limits


def _add_remedy(sketch, name):
    """A plant that is too dear to be built unless a limit asks for it."""
    if sketch.has(name):
        return
    if name.endswith("engine"):
        rated = sketch.random.choice((None, GAS))
        plant = sketch.add_plant(name, "conversion", 0.0, rated_carrier=rated)
        sketch.add_flow("gas supply", name, GAS)
        sketch.add_flow(name, "grid", cost=sketch.between(500, 600), efficiency=sketch.between(0.3, 0.4))
    else:
        plant = sketch.add_plant(name, "producer", 0.0, is_renewable=True)
        sketch.add_flow(name, "grid", cost=sketch.between(500, 600))
    _let_build(sketch, plant, 40e3)


def _add_limit(sketch, measure, **cells):
    sketch.switch_on("limits")
    name = f"limit {len(sketch.tables['limits']) + 1}"
    return sketch.add("limits", **{"name": name, "measure": measure, "carrier": _carrier_cell(sketch)} | cells)


@feature(excludes=WHOLE_YEAR)
def emission_limit(sketch):
    _add_emission_factors(sketch)
    limit = _add_limit(sketch, "emissions", region="south", max_amount=_emission_budget(sketch))
    if sketch.chance():
        limit["carrier"] = None


@feature(excludes=WHOLE_YEAR)
def energy_amount(sketch):
    _add_limit(sketch, "energy", technology="coal technology", max_amount=YEAR_HOURS * sketch.between(6, 9))


@feature(excludes=WHOLE_YEAR)
def energy_share(sketch):
    _add_limit(sketch, "energy", technology="wind technology", max_share=sketch.between(0.3, 0.45))


@feature(excludes=WHOLE_YEAR)
def renewable_amount(sketch):
    _add_remedy(sketch, "biomass")
    _add_limit(sketch, "renewable energy", min_amount=YEAR_HOURS * sketch.between(48, 55))


@feature(excludes=WHOLE_YEAR)
def renewable_share(sketch):
    _add_remedy(sketch, "biomass")
    region = sketch.random.choice((None, "south"))
    _add_limit(sketch, "renewable energy", region=region, min_share=sketch.between(0.7, 0.8))


@feature(needs=("unserved_technology",), excludes=WHOLE_YEAR)
def unserved_share(sketch):
    _add_limit(sketch, "energy", technology="blackout technology", max_share=sketch.between(0.002, 0.01))


@feature(excludes=WHOLE_YEAR)
def capacity_amount(sketch):
    _add_remedy(sketch, "engine")
    _add_limit(sketch, "capacity", min_amount=_power_of(sketch) + sketch.between(30, 60))


def _power_of(sketch):
    plants = _thermal(sketch) + sketch.named("wind", "roofs", "battery", "cavern", "lake")
    return sum(row["initial_capacity"] for row in plants)


@feature(excludes=WHOLE_YEAR)
def capacity_share(sketch):
    _add_remedy(sketch, "engine")
    _add_limit(sketch, "capacity", technology="engine technology", min_share=sketch.between(0.1, 0.6))


@feature(excludes=WHOLE_YEAR)
def new_capacity_amount(sketch):
    _add_remedy(sketch, "biomass")
    _add_remedy(sketch, "engine")
    _add_limit(sketch, "new capacity", min_amount=sketch.between(30, 80))


@feature(excludes=WHOLE_YEAR)
def new_capacity_share(sketch):
    _add_remedy(sketch, "biomass")
    _add_limit(sketch, "new capacity", region="south", min_share=sketch.between(0.3, 0.8))


@feature(excludes=WHOLE_YEAR)
def firm_amount(sketch):
    _add_remedy(sketch, "engine")
    _add_limit(sketch, "firm capacity", min_amount=_power_of(sketch) * sketch.between(0.9, 1.1))


@feature(excludes=WHOLE_YEAR)
def firm_share(sketch):
    _add_remedy(sketch, "engine")
    _add_limit(sketch, "firm capacity", min_share=sketch.between(1.3, 1.7))


@feature(needs=("firm_share",))
def capacity_credits(sketch):
    for plant in sketch.some(sketch.named("wind", "battery", "engine") + _thermal(sketch)):
        plant["capacity_credit"] = sketch.between(0.3, 0.9)


@feature(needs=("combined_heat_and_power",), excludes=WHOLE_YEAR)
def limit_on_heat(sketch):
    spare = sketch.add_plant("spare boiler", "conversion", 0.0, rated_carrier=sketch.random.choice((None, GAS)))
    sketch.add_flow("gas supply", "spare boiler", GAS)
    sketch.add_flow("spare boiler", "heat network", HEAT, sketch.between(500, 600), efficiency=0.8)
    _let_build(sketch, spare, 10e3)
    measure = sketch.random.choice(("firm capacity", "capacity"))
    _add_limit(sketch, measure, region="south", carrier=HEAT, min_share=sketch.between(3, 4) + 10 * sketch.has("pump"))


@feature(needs=("battery",), excludes=WHOLE_YEAR)
def storage_capacity_amount(sketch):
    store = _add_store(sketch, "flywheel", "grid", POWER, 0.0, 0, energy_to_power_ratio=sketch.step_hours)
    _let_build(sketch, store, 300e3)
    existing = sum(row["initial_storage_capacity"] for row in sketch.named("battery", "cavern", "lake"))
    _add_limit(sketch, "storage capacity", min_amount=existing + sketch.step_hours * sketch.between(5, 15))


def _add_spare_line(sketch):
    if not sketch.has("island"):
        sketch.add_asset("island", "hub", "north")
        _let_build(sketch, _add_line(sketch, "grid", "island", 5), 10e3)


@feature(excludes=WHOLE_YEAR)
def line_capacity_amount(sketch):
    _add_spare_line(sketch)
    _add_limit(sketch, "line capacity", min_amount=sketch.between(150, 200))


@feature(excludes=WHOLE_YEAR)
def line_capacity_share(sketch):
    _add_spare_line(sketch)
    _add_limit(sketch, "line capacity", min_share=sketch.between(1.3, 1.8))


@feature(excludes=WHOLE_YEAR)
def stock_used(sketch):
    """A heap that starts full and may end empty."""
    sketch.switch_on("storage_details")
    heap = _add_store(sketch, "heap", "grid", POWER, sketch.between(5, 9), STEPS, final_storage_level=0.0)
    heap["initial_storage_level"] = heap["initial_storage_capacity"]
    _add_limit(sketch, "stock used", max_amount=YEAR_HOURS * sketch.between(1, 2))


@feature(excludes=WHOLE_YEAR)
def limit_terms(sketch):
    limit = _add_limit(sketch, "energy", max_amount=YEAR_HOURS * sketch.between(16, 20))
    sketch.add("limit_terms", limit=limit["name"], asset="coal", weight=sketch.between(0.8, 1.2))
    sketch.add("limit_terms", limit=limit["name"], technology="turbine technology", weight=sketch.between(0.4, 0.7))
    sketch.add("limit_terms", limit=limit["name"], asset="wind", weight=sketch.between(0.1, 0.2))


# Blocks of timesteps


def _add_blocks(sketch, flow, size):
    ends = {name: flow.get(name) for name in ("from_asset", "to_asset", "circuit")}
    if not sketch.rows("flow_partitions", **ends):
        sketch.add("flow_partitions", **ends, specification="uniform", partition=str(size))


@feature()
def partitions(sketch):
    """All the flows of some assets, and only the fuel or the intake of others."""
    for plant in sketch.some(sketch.named("coal", "wind", "turbine", "battery", "cavern", "stack", "river pump")):
        for flow in sketch.flows_at(plant["name"]):
            _add_blocks(sketch, flow, 2)
    for plant in sketch.named("cogenerator", "boiler", "pump", "lake"):
        for flow in sketch.flows_in(plant["name"]) if sketch.chance() else ():
            _add_blocks(sketch, flow, 2)
    for flow in sketch.flows_in("village") + sketch.flows_in("works") + sketch.flows_out("valley"):
        if sketch.chance(0.3):
            _add_blocks(sketch, flow, 2)
    for asset in _stores(sketch) + _committed(sketch):
        if sketch.chance(0.3):
            sketch.add("asset_partitions", asset=asset["name"], specification="uniform", partition="2")


# Years


@feature()
def years(sketch):
    sketch.switch_on("years")
    for year in MILESTONES:
        sketch.add("years", year=year)
    last = MILESTONES[-1]
    for row in _investable(sketch):  # with years they are paid once
        for column in {"investment_cost", "investment_cost_storage_energy"} & set(row):
            row[column] *= 9
    for consumer in sketch.of_type("consumer"):
        demand = "annual_demand" if "annual_demand" in consumer else "peak_demand"
        grown = {demand: consumer[demand] * sketch.between(1.02, 1.15)}
        sketch.add("asset_years", asset=consumer["name"], year=last, **grown)
    coal = sketch.asset("coal")
    sketch.add("asset_years", asset="gas supply", year=last, buy_price=sketch.between(20, 40))
    left = coal["capacity"] if coal.get("unit_commitment") else coal["initial_capacity"] * sketch.between(0.5, 0.9)
    sketch.add("asset_years", asset="coal", year=last, initial_capacity=left)
    turbine = sketch.asset("turbine")
    sketch.add("asset_years", asset="turbine", year=last, fixed_cost=sketch.between(1e3, 5e3))
    if "investment_cost" in turbine:
        sketch.tables["asset_years"][-1]["investment_cost"] = turbine["investment_cost"] * sketch.between(0.6, 0.9)
    sketch.add("flow_years", from_asset="coal", to_asset="grid", year=last, variable_cost=sketch.between(30, 45))


@feature(needs=("years",), excludes=WHOLE_YEAR)
def retirement(sketch):
    for plant in sketch.some(sketch.named("turbine", "wind", "battery", "cogenerator", "lignite")):
        plant |= {"decommissionable": True, "fixed_cost": sketch.between(80e3, 300e3)}
        if plant["type"] == "storage" and "storage_method_energy" not in plant:
            plant["energy_to_power_ratio"] = plant["initial_storage_capacity"] / plant["initial_capacity"]


@feature(needs=("years",), excludes=WHOLE_YEAR)
def vintages(sketch):
    """Later wind turbines are better, and the older ones keep their profile."""
    wind, (first, last) = sketch.asset("wind"), MILESTONES
    _let_build(sketch, wind, 500e3)
    wind.pop("overnight_cost", None)
    wind |= {"vintage_method": sketch.random.choice(("compact_profiles", "compact_efficiencies"))}
    wind["investment_limit"] = sketch.between(15, 40)
    sketch.add("asset_years", asset="wind", year=last, availability_profile=sketch.add_profile("gale", 0.2, 1))
    sketch.add("asset_vintages", asset="wind", year=last, commission_year=first, initial_capacity=sketch.between(5, 15))


@feature(needs=("years",), excludes=WHOLE_YEAR)
def budget_over_years(sketch):
    most = 11 * YEAR_HOURS * sketch.between(6, 9)
    _add_limit(sketch, "energy", technology="coal technology", is_budget=True, max_amount=most)


# The study as a whole


@feature(needs=("battery",))
def rolling_horizon(sketch):
    """Losses and costs that vary leave each window one optimum. Of several, each would lead on to another cost."""
    sketch.switch_on("rolling_horizon", "storage_details", "fuel_prices")
    for at, flow in enumerate(sketch.flows):
        if flow["variable_cost"] and "commodity_price" not in flow:
            flow |= {"commodity_price": 1.0, "commodity_price_profile": sketch.add_profile(f"toll {at}", 0, 1)}
    has_blocks = sketch.tables["flow_partitions"]  # which must divide both
    sketch.settings |= {"rolling_window": 2 if has_blocks else 3, "rolling_step": 2 if has_blocks else 1}
    for store in _stores(sketch):
        store.setdefault("storage_loss_from_stored_energy", sketch.between(0.005, 0.02) / sketch.step_hours)


@feature(needs=("battery",))
def carriers_left_out(sketch):
    """Some flows take their carrier from the others at a hub, and some spell it otherwise."""
    for flow in sketch.some(sketch.flows_at("battery") + sketch.flows_out("coal") + sketch.flows_out("imports")):
        flow["carrier"] = None
    sketch.flows_out("wind")[0]["carrier"] = POWER.capitalize()
    sketch.asset("battery").setdefault("fixed_cost", sketch.between(1e3, 5e3))


@feature()
def inheritance(sketch):
    """The cells stand in the technologies."""
    sketch.inherits = True
    sketch.asset("coal").setdefault("fixed_cost", sketch.between(1e3, 5e3))
