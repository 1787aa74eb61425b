"""Studies that leave a question open, each with the button that answers it and the cost that follows."""

from tests.studies import YEAR, consumer, conversion, flow, hub, line, market, producer, storage, study, switched_on

TOWN, OIL = consumer("town", 2), flow("oil", "town", 10)
NEW = {"initial_capacity": 0, "investable": True}
POWER, HEAT = {"carrier": "power"}, {"carrier": "heat"}


def beside_oil(*parts, steps=1, **tables):
    assets = [producer("oil"), TOWN, *(each for each in parts if "type" in each)]
    flows = [OIL, *(each for each in parts if "type" not in each)]
    return study(assets, flows, None if "profiles" in tables else steps, **tables)


def solar(**tables):
    return beside_oil(producer("sun", **NEW, overnight_cost=50, technical_lifetime=10), flow("sun", "town"), **tables)


def heating(**tables):
    pump = conversion("pump"), consumer("homes", 6), flow("town", "pump", **POWER)
    return beside_oil(*pump, flow("pump", "homes", efficiency=3, **HEAT), **tables)


def green():
    wind = producer("wind", initial_capacity=4, availability_profile="wind"), flow("wind", "town", 20)
    rule = [{"name": "rule", "measure": "renewable energy", "min_share": 0.5}]
    return switched_on(beside_oil(*wind, profiles={"wind": [0.5]}, limits=rule), "limits")


def pump_of_the_library(**cells):
    tables = {
        "technologies": [{"name": "Pump"}],
        "technology_flows": [{"technology": "Pump", "direction": "output", "efficiency": 3, **HEAT}],
        "profiles": {"cop": [6]},
    }
    parts = conversion("pump", technology="Pump"), consumer("homes", 6), flow("town", "pump")
    return beside_oil(*parts, flow("pump", "homes", **cells), **tables)


def chp():
    parts = conversion("chp"), market("gas", 1), consumer("homes", 0, consumer_balance_sense=">="), flow("gas", "chp")
    return beside_oil(*parts, flow("chp", "town", efficiency=0.4, **POWER), flow("chp", "homes", **HEAT))


def later_cost():
    by_year = [{"asset": "sun", "year": 2030, "investment_cost": 3}]
    sun = producer("sun", **NEW, technical_lifetime=1), flow("sun", "town")
    return switched_on(beside_oil(*sun, years={"year": [2030, 2031]}, asset_years=by_year), "years")


def scenarios():
    tables = {"scenarios": [{"scenario": n, "probability": 0.5} for n in (1, 2)]}
    return switched_on(beside_oil(rep_periods_mapping=[YEAR[0] | {"scenario": 1}], **tables), "scenarios")


def parallel_lines():
    lines = (
        line("bus", "town", 9, 9, dc_opf=True, reactance=0.1),
        line("bus", "town", 0.5, 0.5, dc_opf=True, circuit="b"),
    )
    return switched_on(beside_oil(hub("bus"), producer("sun"), flow("sun", "bus"), *lines), "power_flow")


def reserve():
    offers = [{"asset": name, "reserve": "spin"} for name in ("oil", "pump")]
    return switched_on(heating(reserves=[{"name": "spin", "requirement": 1}], reserve_offers=offers), "reserves")


WEATHER = {"technologies": [{"name": "Solar", "follows_weather": True}], "profiles": {"sun": [0.5]}}
SHARES = {"profiles": {"spot": [0.5]}, "profile_units": [{"profile": "spot", "peak": 8}]}
ONE_SUM = [{"name": "rule", "measure": "energy", "max_amount": 5}]
ONE_YEAR = {"years": {"year": [2030]}, "rep_periods_mapping": YEAR}

# The study, the button, words of the error, and the cost after the click.
QUESTIONS = {
    "discount rate": (solar(rep_periods_mapping=YEAR), "Use 0%", "needs a discount rate", 2 * 5),
    "business case": (switched_on(beside_oil(rep_periods_mapping=YEAR), "business_case"), "Use 5%", "rate", 175200),
    "a week": (solar(steps=168).with_settings(discount_rate=0), "Weigh the time to make a year", "52.1", 2 * 5),
    "a mapped day": (
        switched_on(beside_oil(rep_periods_mapping=[YEAR[0] | {"weight": 24}]), "business_case", discount_rate=0),
        "Weigh the time to make a year", "by 365", 175200,
    ),
    "annual demand": (
        beside_oil(consumer("mill", None, annual_demand=8760), flow("oil", "mill", 10)),
        "Weigh the time to make a year", "annual demand of mill", 3 * 87600,
    ),
    "renewable": (green(), "It is renewable", "wind: a limit counts renewable energy", 20 + 10),
    "carrier of a limit": (switched_on(heating(limits=ONE_SUM), "limits"), "Count power", "do not add up", 40),
    "carrier of a reserve": (reserve(), "Count power", "do not add up", 40),
    "no cost": (beside_oil(producer("sun", **NEW), flow("sun", "town")), "It costs nothing", "has no cost", 0),
    "no cost of a line": (
        beside_oil(producer("sun"), line("sun", "town", 0, 0, investable=True)), "It costs nothing", "has no cost", 0
    ),
    "cost of another year": (later_cost(), "Use the cost of 2030", "only for other years", 2 * 2 * 3),
    "no lifetime": (
        switched_on(
            beside_oil(producer("sun", **NEW, investment_cost=100, discount_rate=0.1), flow("sun", "town"), **ONE_YEAR),
            "years",
        ),
        "The cost is for one year", "without a lifetime", 220,
    ),
    "no price": (beside_oil(market("grid"), flow("grid", "town")), "It costs nothing", "without a buy price", 0),
    "shares for prices": (
        beside_oil(market("grid", buy_price_profile="spot"), flow("grid", "town"), **SHARES),
        "Multiply it by its peak again", "divided by its peak", 2 * 4,
    ),
    "no weather": (
        beside_oil(producer("pv", initial_capacity=2, technology="Solar"), flow("pv", "town"), **WEATHER),
        "Use 'sun'", "day and night", 10,
    ),
    "per cent": (
        beside_oil(producer("pv", initial_capacity=2, availability_profile="sun"), flow("pv", "town"),
                   profiles={"sun": [50]}),
        "It is in %", "50 times the capacity", 10,
    ),
    "no peak": (
        beside_oil(consumer("mill", None, demand_profile="use"), flow("oil", "mill", 10), profiles={"use": [3]}),
        "The profile is in MW", "has none yet", 50,
    ),
    "no hours": (
        beside_oil(storage("cell", **NEW, initial_storage_capacity=None, investment_cost=1), flow("cell", "town")),
        "They hold 4 hours", "hold no energy", 20,
    ),
    "outputs": (chp(), "Together", "combined heat and power", 5),
    "not inherited": (pump_of_the_library(), "It carries heat", "inherits nothing", 40),
    "doubled": (pump_of_the_library(efficiency_profile="cop", **HEAT), "Use the profile alone", "multiplied", 30),
    "counted twice": (
        beside_oil(conversion("pump"), storage("tank"), consumer("homes", 6), flow("town", "pump"),
                   flow("pump", "tank", efficiency=3), flow("tank", "homes")),
        "Put a hub between them", "count twice", 40,
    ),
    "free energy": (
        beside_oil(storage("cell"), flow("town", "cell", efficiency=90), flow("cell", "town")),
        "Make it 90%", "create energy", 20,
    ),
    "fuel that vanishes": (
        beside_oil(market("gas", 3), producer("plant"), flow("gas", "plant"), flow("plant", "town")),
        "Make it a conversion", "vanishes", 6,
    ),
    "unmapped scenario": (scenarios(), "Map it like scenario 1", "would cost nothing", 175200),
    "no reactance": (parallel_lines(), "Use 0.1, as a typical line has", "other lines have a reactance", 10),
}  # fmt: skip
