"""Small operation studies: by hand, and at random."""

import itertools
import random

from tests.studies import columns_of
from tulipa_desktop.operation.kind import SCHEMA
from tulipa_desktop.study.study import Study

MODES = ("perfect_foresight", "stochastic", "policy")
MWH = 0.0036  # hm³, at 1 MW per m³/s


def steps(periods, scenarios, subperiods):
    return list(itertools.product(*(range(1, count + 1) for count in (periods, scenarios, subperiods))))


def operation(hours=(1,), periods=1, scenarios=1, settings=None, **tables):
    """Tables are lists of rows. Series are columns, or one value each, in the order of period, scenario, subperiod."""
    given = {"periods": periods, "scenarios": scenarios, "network": "nodal", "deficit_cost_per_mwh": 500}
    tables = {
        "settings": [given | {"currency": "$"} | (settings or {})],
        "zones": [{"name": "z"}], "buses": [{"name": "a", "zone": "z"}],
        "subperiods": [{"subperiod": at + 1, "duration_h": each} for at, each in enumerate(hours)], **tables,
    }  # fmt: skip
    for name, table in tables.items():
        if isinstance(table, dict):
            keys = steps(periods, 1 if name == "flexible_windows" else scenarios, len(hours))
            values = {n: each if isinstance(each, list) else [each] * len(keys) for n, each in table.items()}
            numbers = dict(zip(("period", "scenario", "subperiod"), zip(*keys, strict=True), strict=True))
            tables[name] = {key: numbers[key] for key in SCHEMA[name].key} | values
        else:
            tables[name] = columns_of(table)
    return Study.of(SCHEMA, tables)


def thermal(name, cost, most=100, bus="a", **cells):
    return {"name": name, "bus": bus, "max_generation_mw": most, "om_cost_per_mwh": cost, **cells}


def hydro(name, most_volume, initial=None, bus="a", **cells):
    kind = {"operation": "run_of_river" if initial is None else "reservoir", "production_factor_mw_per_m3s": 1}
    volumes = {"max_volume_hm3": most_volume, "initial_volume_hm3": initial, "max_generation_mw": 50}
    return {"name": name, "bus": bus, **kind, **volumes, **cells}


def demand(name, kind="inelastic", bus="a", **cells):
    return {"name": name, "bus": bus, "type": kind, **cells}


def battery(name, power, size, initial, bus="a", **cells):
    return {
        "name": name,
        "bus": bus,
        "max_power_mw": power,
        "max_storage_mwh": size,
        "initial_storage_mwh": initial,
        **cells,
    }


def branch(ends, capacity, **cells):
    return {"name": ends, "from_bus": ends[0], "to_bus": ends[1], "capacity_mw": capacity, "reactance_pu": 0.1, **cells}


def change(period, table, name, column, value):
    return {"from_period": period, "table": table, "name": name, "column": column, "value": value}


def random_system(seed, **settings):
    """The arguments of `operation`, with every feature in play."""
    chance = random.Random(seed)
    pick, between = chance.choice, chance.uniform
    periods, scenarios, hours = 2, 2, [pick([0.8, 1.3, 0.9, 2]) for _ in range(5)]
    count, buses = periods * scenarios * len(hours), "abcd"

    def maybe(value):
        return pick([None, value])

    def series(low, high):
        return [pick([low, high, between(low, high)]) for _ in range(count)]

    def committed(name, cost):
        status = pick(["on", "off", ""])
        history = {"initial_downtime_h" if status == "off" else "initial_uptime_h": maybe(pick([0, 1, 1.7]))}
        times = {f"{time}_h": maybe(pick([2, 3])) for time in ("min_uptime", "min_downtime")}
        switching = {"startup_cost": between(0, 40), "shutdown_cost": between(0, 20), "initial_status": status}
        caps = {"max_startups": pick([None, None, 0, 1]), "max_shutdowns": pick([None, None, 0, 1])}
        longest = {"max_uptime_h": pick([None, None, 5])}
        cells = {**history, **times, **switching, **caps, **longest, "min_generation_mw": 14, "commitment": True}
        return thermal(name, cost, 20, pick(buses), **cells)

    ramps = {"ramp_up_mw_per_min": maybe(0.06), "ramp_down_mw_per_min": maybe(0.1), "initial_generation_mw": maybe(6)}
    outflow = {"min_outflow_m3s": 9, "min_outflow_penalty_per_hm3": between(1e3, 3e4), "spill_cost_per_hm3": 40}
    flexibility = {"max_shift_up": 0.4, "max_shift_down": 0.5, "max_curtailment": 0.1, "curtailment_cost_per_mwh": 25}
    ends = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("b", "d")]
    capacities = {"forward_capacity_mw": between(2, 9), "reverse_capacity_mw": between(2, 9)}
    changes = [
        change(2, "thermal_units", "steady", "om_cost_per_mwh", 33),
        change(2, "thermal_units", "two", "commitment", "no"),
        change(2, "thermal_units", "one", "in_service", "false"),
        change(1, "hydro_units", "weir", "in_service", "false"),
        change(2, "branches", "ab", "in_service", "false"), change(2, "branches", "bc", "reactance_pu", 0.9),
        change(2, "hydro_units", "lake", "max_volume_hm3", 0.06),
        change(2, "hydro_units", "lake", "turbine_to", "weir"),
        change(2, "battery_units", "cell", "min_storage_mwh", 5), change(2, "renewable_units", "wind", "bus", "d"),
        change(2, "demands", "flex", "type", "inelastic"), change(2, "buses", "b", "zone", "y"),
    ]  # fmt: skip
    return {
        "hours": hours, "periods": periods, "scenarios": scenarios,
        "settings": {
            "network": pick(["nodal", "nodal", "zonal"]), "power_flow": pick(["angles", "ptdf"]),
            "mode": pick(["perfect_foresight", "stochastic"]), "annual_discount_rate": pick([0, 0.3]),
            "periods_per_year": 2, "water_balance": pick(["chronological", "chronological", "aggregated"]),
            "thermal_wraparound": pick([True, False]), **settings,
        },
        "zones": [{"name": "z"}, {"name": "y"}],
        "buses": [{"name": name, "zone": zone} for name, zone in zip(buses, "zzyy", strict=True)],
        "branches": [
            {
                "name": a + b, "from_bus": a, "to_bus": b, "capacity_mw": between(8, 25),
                "reactance_pu": between(0.1, 0.5,
            ),
             "model": pick(["ac", "ac", "ac", "dc"])} for a, b in ends
        ],
        "dc_lines": [{"name": "cable", "from_bus": "a", "to_bus": "d", **capacities}],
        "interconnections": [{"name": "tie", "from_zone": "z", "to_zone": "y", **capacities}],
        "thermal_units": [
            committed("one", 12), committed("two", 24), thermal("steady", 18, 25, pick(buses), **ramps),
            thermal("dear", 90, 30, pick(buses), min_generation_mw=maybe(1)),
        ],
        "hydro_units": [
            hydro(
                "lake", 0.12, 0.05, pick(buses), turbine_to="pond", spill_to="weir", max_generation_mw=9,
                om_cost_per_mwh=2,
            ),
            hydro("pond", 0.03, 0.01, pick(buses), turbine_to="weir", max_generation_mw=None, max_turbining_m3s=12,
                  production_factor_mw_per_m3s=0.7, commitment=True, min_generation_mw=6, min_volume_hm3=0.005),
            hydro("weir", 0.01, None, pick(buses), max_generation_mw=4, production_factor_mw_per_m3s=0.4, **outflow),
        ],
        "renewable_units": [
            {"name": "wind", "bus": "a", "max_generation_mw": 15, "om_cost_per_mwh": 1,
             "curtailment_cost_per_mwh": maybe(7)}
        ],
        "battery_units": [
            {"name": "cell", "bus": pick(buses), "max_power_mw": 3, "max_storage_mwh": 8, "initial_storage_mwh": 2,
             "storage_cost_per_mwh": 0.5}
        ],
        "demands": [
            demand("town", bus="c"), demand("mill", "elastic", pick(buses)),
            demand("flex", "flexible", "d", **flexibility),
            *(demand(f"sink {bus}", "elastic", bus) for bus in buses),
        ],
        "demand_mw": {"town": series(0, 70), "mill": series(0, 9), "flex": series(3, 12)}
        | {f"sink {bus}": 50 for bus in buses},
        "elastic_price_per_mwh": {"mill": series(5, 60), **{f"sink {bus}": -between(20, 60) for bus in buses}},
        "inflow_m3s": {"lake": series(0, 9), "pond": series(-3, 3), "weir": series(0, 2)},
        "renewable_availability_pu": {"wind": series(0, 1)},
        "flexible_windows": {"flex": [pick([1, 7]) for _ in range(periods * len(hours))]},
        "period_changes": chance.sample(changes, pick([0, 3, 5])),
    }  # fmt: skip
