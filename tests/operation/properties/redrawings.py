"""The same operation system, drawn another way. Each function changes the arguments of `operation` in place."""

from tests.operation.properties.features import SCENARIOS, SUBPERIODS
from tests.operation.systems import battery, demand, hydro, thermal

_NAMING = ("name", "bus", "zone", "from_bus", "to_bus", "from_zone", "to_zone", "turbine_to", "spill_to", "reserve")
_AMOUNTS = ("_mw", "_mw_per_min", "flow_m3s", "_volume_hm3", "_storage_mwh")
# They suggest what an element is not, and sort the other way round.
_MISLEADING = ("unserved", "solar", "shed", "nuclear", "lost load", "import", "deficit", "battery")


def tables_of(system):
    return {name: table for name, table in system.items() if isinstance(table, list) and name != "hours"}


def series_of(system):
    return {name: table for name, table in system.items() if isinstance(table, dict) and name != "settings"}


def renamed(system, chance):
    names = {}

    def other(name):
        return name and names.setdefault(name, f"{chance.choice(_MISLEADING)} {99 - len(names)}")

    for rows in tables_of(system).values():
        for row in rows:
            row |= {column: other(row[column]) for column in (*_NAMING, "technology") if column in row}
    for table, columns in series_of(system).items():
        system[table] = {other(name): values for name, values in columns.items()}


def shuffled(system, chance):
    for rows in tables_of(system).values():
        chance.shuffle(rows)
    for table, columns in series_of(system).items():
        system[table] = dict(chance.sample(list(columns.items()), len(columns)))


def halved(system, _):
    """Every plant, store and demand, but for those with commitment. Both halves of a lake feed the first weir."""
    for table in ("thermal_units", "hydro_units", "renewable_units", "battery_units", "demands"):
        whole = [row for row in system.get(table, []) if not row.get("commitment") and row["name"] != "weir"]
        for row in whole:
            name, twin = row["name"], f"{row['name']} 2"
            row |= {column: cell / 2 for column, cell in row.items() if column.endswith(_AMOUNTS) and cell}
            system[table].append(row | {"name": twin})
            for others in (system.get("reserve_offers", []), system.get("period_changes", [])):
                others += [each | {"name": twin} for each in others if each["name"] == name]
            for series, columns in series_of(system).items():
                if name in columns:
                    share = 0.5 if series.endswith(_AMOUNTS) else 1
                    columns[name] = columns[twin] = [share * value for value in columns[name]]


def with_own_buses(system, _):
    for row in system["demands"]:
        zone = next(bus["zone"] for bus in system["buses"] if bus["name"] == row["bus"])
        ends = {"from_bus": row["bus"], "to_bus": f"at {row['name']}"}
        system["buses"].append({"name": ends["to_bus"], "zone": zone})
        system["branches"].append({"name": f"to {row['name']}", **ends, "capacity_mw": 1e4, "reactance_pu": 0.2})
        row["bus"] = ends["to_bus"]


def with_unused_things(system, _):
    additions = {
        "technologies": [{"name": "Fusion"}],
        "buses": [{"name": "island", "zone": "south"}],
        "thermal_units": [
            thermal("closed", 1, active=False),
            thermal("planned", 5, 0),
            thermal("stranded", 9, 0, "island"),
        ],
        "hydro_units": [hydro("dry", 0, 0, max_generation_mw=0), hydro("gone", 1, 1, min_outflow_m3s=9, active=False)],
        "battery_units": [battery("empty", 0, 0, 0)],
        "demands": [demand("nobody")],
        "reserves": [{"name": "unneeded", "direction": "up"}],
    }
    for table, rows in additions.items():
        system[table] = rows + system.get(table, [])
    for table, name in (("inflow_m3s", "dry"), ("demand_mw", "nobody"), ("reserve_mw", "unneeded")):
        system[table] = system.get(table, {}) | {name: 0, "stray": 7}


def with_each_scenario_twice(system, _):
    """Each then has half the weight."""
    system["scenarios"], size = 2 * SCENARIOS, SCENARIOS * SUBPERIODS
    system["settings"]["sampled_paths"] *= 2
    for table, columns in series_of(system).items():
        for name, values in columns.items() if table != "flexible_windows" else ():
            columns[name] = [value for at in range(0, len(values), size) for value in 2 * values[at : at + size]]


def begun_later(system, chance):
    """For periods that repeat, and have no store that opens at a given level."""
    later = chance.randrange(1, SUBPERIODS)

    def turned(values):
        return [values[at - at % SUBPERIODS + (at + later) % SUBPERIODS] for at in range(len(values))]

    system["hours"] = turned(system["hours"])
    for table, columns in series_of(system).items():
        system[table] = {name: turned(values) for name, values in columns.items()}
