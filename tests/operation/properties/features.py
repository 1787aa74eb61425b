"""Random operation studies, few in number, in which every pair of features that can go together does."""

import itertools
import random

from tests.operation.systems import MWH, battery, branch, change, demand, hydro, thermal

PERIODS, SCENARIOS, SUBPERIODS = 2, 2, 4
FEATURES = (
    "zonal", "loop", "ptdf", "dc_line", "tree", "policy", "cyclic", "memory", "risk", "discount", "commitment", "ramps",
    "wraparound", "carry_over", "reservoir", "run_of_river", "hydro_commitment", "aggregated", "firm_outflow",
    "priced_outflow", "evaporation", "end_value", "battery", "renewable", "elastic", "flexible", "negative_load",
    "shortage", "deficit_steps", "firm_reserve", "priced_reserve", "changes", "iara",
)  # fmt: skip
NEEDS = {
    "ptdf": {"loop"}, "cyclic": {"policy", "discount"}, "memory": {"policy", "reservoir"}, "risk": {"policy"},
    "hydro_commitment": {"run_of_river"}, "aggregated": {"run_of_river"}, "firm_outflow": {"run_of_river"},
    "priced_outflow": {"reservoir"}, "evaporation": {"reservoir"}, "end_value": {"reservoir"},
    "deficit_steps": {"shortage"},
}  # fmt: skip
CLASHES = (
    {"tree", "policy"}, {"carry_over", "policy"}, {"carry_over", "wraparound"}, {"cyclic", "end_value"},
    {"zonal", "loop"}, {"zonal", "dc_line"},
)  # fmt: skip


def completed(features):
    """With what they need, or None if they do not go together."""
    whole = set(features).union(*(NEEDS.get(each, ()) for each in features))
    return None if any(clash <= whole for clash in CLASHES) else whole


def covering(features):
    """Sets of these features, each grown from pairs that no earlier set has."""
    pairs = [set(pair) for pair in itertools.combinations(features, 2) if completed(pair)]
    random.Random(0).shuffle(pairs)
    sets = []
    while pairs:
        chosen = set()
        for pair in pairs:
            grown = completed(chosen | pair)
            chosen = grown if grown and len(grown) <= 20 else chosen
        sets.append(frozenset(chosen))
        pairs = [pair for pair in pairs if not pair <= chosen]
    return sets


def system_with(features, seed):
    """The arguments of `operation`. No two costs are alike, so that the optimum is unique as far as it can be."""
    chance = random.Random(seed)
    between = chance.uniform

    def series(low, high):
        return [between(low, high) for _ in range(PERIODS * SCENARIOS * SUBPERIODS)]

    def given(feature, **cells):
        return cells if feature in features else {}

    def near(value):
        return value * between(0.9, 1.1)

    system = {
        "hours": [near(2) for _ in range(SUBPERIODS)], "periods": PERIODS, "scenarios": SCENARIOS,
        "settings": {
            "periods_per_year": 1, "sampled_paths": 4, **given("zonal", network="zonal"),
            **given("ptdf", power_flow="ptdf"), **given("tree", mode="stochastic"), **given("iara", rules="iara"),
            **given("policy", mode="policy", policy_gap=0, iteration_limit=19),
            **given("discount", annual_discount_rate=0.2),
            **given("cyclic", horizon="cyclic", annual_discount_rate=0.99),
            **given("memory", inflow_memory=1), **given("risk", risk_weight=0.4, risk_tail=0.5),
            **given("wraparound", thermal_wraparound=True), **given("carry_over", thermal_carry_over=True),
            **given("aggregated", water_balance="aggregated"), **given("end_value", end_value_per_mwh=near(70)),
        },
        "zones": [{"name": "north"}, {"name": "south"}],
        "buses": [{"name": "a", "zone": "north"}, {"name": "b", "zone": "north"}, {"name": "c", "zone": "south"}],
        "branches": [branch("ab", near(15)), branch("bc", near(40))],
        "interconnections": [
            {"name": "tie", "from_zone": "north", "to_zone": "south", "forward_capacity_mw": near(20),
             "reverse_capacity_mw": near(20)},
        ],
        "thermal_units": [
            thermal("coal", near(20), near(25), technology="Coal", **given("ramps", ramp_up_mw_per_min=near(0.03))),
            thermal("gas", near(60), near(15), "b", technology="Gas"),
            thermal("oil", near(150), near(5 if "shortage" in features else 90), "c"),
        ],
        "technologies": [{"name": "Coal"}, {"name": "Gas"}],
        "demands": [demand("town", bus="c"), demand("village", bus="b")],
        "demand_mw": {"town": series(15, 75), "village": series(-4 if "negative_load" in features else 1, 6)},
    }  # fmt: skip

    def add(feature, **tables):
        for name, more in given(feature, **tables).items():
            system[name] = system.get(name, {}) | more if isinstance(more, dict) else system.get(name, []) + more

    switching = {"min_generation_mw": 7, "startup_cost": near(90), "min_uptime_h": 3, "min_downtime_h": 3}
    engine = thermal(
        "engine", near(35), 10, "c", commitment=True, **switching, **given("ramps", ramp_up_mw_per_min=0.02)
    )
    lake = hydro("lake", 60 * MWH, near(30) * MWH, "a", max_generation_mw=near(12), om_cost_per_mwh=near(2))
    lake |= given("run_of_river", turbine_to="weir", spill_to="weir") | {"spill_cost_per_hm3": near(30)}
    lake |= given("priced_outflow", min_outflow_m3s=3, min_outflow_penalty_per_hm3=near(2e4))
    weir = hydro("weir", 5 * MWH, None, "b", max_generation_mw=near(7), om_cost_per_mwh=near(1))
    weir |= given("hydro_commitment", commitment=True, min_generation_mw=3) | {"spill_cost_per_hm3": near(30)}
    weir |= given("firm_outflow", min_outflow_m3s=between(2, 9))
    shifts = {"max_shift_up": 0.4, "max_shift_down": 0.5, "max_curtailment": 0.1, "curtailment_cost_per_mwh": near(45)}
    cable = {"name": "cable", "from_bus": "a", "to_bus": "c", "forward_capacity_mw": near(4), "reverse_capacity_mw": 2}
    wind = {"name": "wind", "bus": "a", "max_generation_mw": near(30), "curtailment_cost_per_mwh": near(3)}
    add("loop", branches=[branch("ca", near(25), reactance_pu=near(0.3))])
    add("dc_line", dc_lines=[cable])
    add("commitment", thermal_units=[engine])
    add("reservoir", hydro_units=[lake], inflow_m3s={"lake": series(-5 if "evaporation" in features else 1, 8)})
    add("run_of_river", hydro_units=[weir], inflow_m3s={"weir": series(1, 5)})
    add("battery", battery_units=[battery("cell", near(4), near(12), 5, "c", storage_cost_per_mwh=near(0.3))])
    add("renewable", renewable_units=[wind], renewable_availability_pu={"wind": series(0, 1)})
    add("elastic", demands=[demand("mill", "elastic", "b")], demand_mw={"mill": series(2, 9)})
    add("elastic", elastic_price_per_mwh={"mill": series(10, 200)})
    add("flexible", demands=[demand("pump", "flexible", "c", **shifts)], demand_mw={"pump": series(3, 9)})
    add("flexible", flexible_windows={"pump": [1, 2, 2, 1] * PERIODS})
    add(
        "deficit_steps",
        deficit_steps=[{"step": n, "share_of_load": 0.05, "cost_per_mwh": near(n * 200)} for n in (1, 2)],
    )
    add("changes", period_changes=[change(2, "thermal_units", "gas", "om_cost_per_mwh", near(80))])
    add("changes", period_changes=[change(2, "thermal_units", "coal", "in_service", "false")])
    for feature, direction, cost in (("firm_reserve", "up", None), ("priced_reserve", "down", near(30))):
        units = [(table, row["name"]) for table in ("thermal_units", "hydro_units", "battery_units")
                 for row in system.get(table, [])]  # fmt: skip
        offers = [
            {"reserve": direction, "table": table, "name": name, "cost_per_mwh": between(1, 9)} for table, name in units
        ]
        reserve = {"name": direction, "direction": direction, "shortfall_cost_per_mwh": cost}
        add(feature, reserves=[reserve], reserve_offers=offers, reserve_mw={direction: series(2, 12)})
    return system
