"""IARA's collections as the tables of an operation study. Parameters that change with time become changes by period."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from tulipa_desktop.files.iara.database import DATABASE, Database, Row
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.problems import StudyError

_NO_ZONE = "No zone"
_CODES = {
    "type": ("inelastic", "elastic", "flexible"),
    "model": ("ac", "dc"),
    "operation": ("reservoir", "run_of_river"),
    "initial_status": ("off", "on", None),
    "commitment": (False, True),
}
# What an empty cell means in IARA, where it means something else here.
_IF_EMPTY: dict[str, Row] = {
    "thermal_units": {"om_cost_per_mwh": 0.0, "commitment": False},
    "hydro_units": {"min_outflow_penalty_per_hm3": 0.0, "commitment": False},
}
_AS_SHARE = 0  # of `initial_volume_type`


@dataclass(frozen=True)
class _Collection:
    """Each mapping is from our column to IARA's."""

    name: str
    links: dict[str, tuple[str, str]] = field(default_factory=dict)  # with the collection that it points into
    fixed: dict[str, str] = field(default_factory=dict)
    dated: dict[str, str] = field(default_factory=dict)


def _ends(noun: str) -> dict[str, tuple[str, str]]:
    return {f"{end}_{noun}": (f"{noun}_{end}", noun.capitalize()) for end in ("from", "to")}


_AT_BUS = {"bus": ("bus_id", "Bus")}
_OUTPUT = {"max_generation_mw": "max_generation", "om_cost_per_mwh": "om_cost"}
_BOTH_WAYS = {"forward_capacity_mw": "capacity_to", "reverse_capacity_mw": "capacity_from"}
_COLLECTIONS = {
    "zones": _Collection("Zone"),
    "buses": _Collection("Bus", {"zone": ("zone_id", "Zone")}, {"latitude": "latitude", "longitude": "longitude"}),
    "thermal_units": _Collection(
        "ThermalUnit",
        _AT_BUS,
        {
            "commitment": "has_commitment",
            **{f"ramp_{way}_mw_per_min": f"max_ramp_{way}" for way in ("up", "down")},
            **{f"{time}_h": time for time in ("min_uptime", "max_uptime", "min_downtime")},
            **{name: name for name in ("max_startups", "max_shutdowns", "shutdown_cost")},
            **{f"initial_{time}_h": f"{time}_initial_condition" for time in ("uptime", "downtime")},
            "initial_generation_mw": "generation_initial_condition",
            "initial_status": "commitment_initial_condition",
        },
        {**_OUTPUT, "min_generation_mw": "min_generation", "startup_cost": "startup_cost"},
    ),
    "hydro_units": _Collection(
        "HydroUnit",
        {**_AT_BUS, **{f"{way}_to": (f"hydrounit_{way}_to", "HydroUnit") for way in ("turbine", "spill")}},
        {
            "operation": "intra_period_operation",
            "commitment": "has_commitment",
            "initial_volume_hm3": "initial_volume",
            "min_outflow_penalty_per_hm3": "minimum_outflow_violation_cost",
            "spill_cost_per_hm3": "spillage_cost",
        },
        {
            **_OUTPUT,
            "production_factor_mw_per_m3s": "production_factor",
            "min_generation_mw": "min_generation",
            "max_turbining_m3s": "max_turbining",
            "min_volume_hm3": "min_volume",
            "max_volume_hm3": "max_volume",
            "min_outflow_m3s": "min_outflow",
        },
    ),
    "renewable_units": _Collection(
        "RenewableUnit", _AT_BUS, {}, {**_OUTPUT, "curtailment_cost_per_mwh": "curtailment_cost"}
    ),
    "battery_units": _Collection(
        "BatteryUnit",
        _AT_BUS,
        {"initial_storage_mwh": "initial_storage"},
        {
            "max_power_mw": "max_capacity",
            "min_storage_mwh": "min_storage",
            "max_storage_mwh": "max_storage",
            "storage_cost_per_mwh": "om_cost",
        },
    ),
    "demands": _Collection(
        "DemandUnit",
        _AT_BUS,
        {
            "type": "demand_unit_type",
            **{name: f"{name}_flexible_demand" for name in ("max_shift_up", "max_shift_down", "max_curtailment")},
            "curtailment_cost_per_mwh": "curtailment_cost_flexible_demand",
        },
    ),
    "branches": _Collection(
        "Branch", _ends("bus"), {"model": "line_model"}, {"capacity_mw": "capacity", "reactance_pu": "reactance"}
    ),
    "dc_lines": _Collection("DCLine", _ends("bus"), {}, _BOTH_WAYS),
    "interconnections": _Collection("Interconnection", _ends("zone"), {}, _BOTH_WAYS),
}


def element_tables(database: Database, starts: list[str]) -> dict[str, list[Row]]:
    """`starts` are the dates on which the periods begin."""
    tables: dict[str, list[Row]] = defaultdict(list)
    for table, collection in _COLLECTIONS.items():
        histories = defaultdict(list)
        for row in database.rows(f"{collection.name}_time_series_parameters"):
            histories[row["id"]].append(row)
        for element in database.rows(collection.name):
            row = _fixed_cells(database, collection, element)
            if table not in ("zones", "buses"):
                history = sorted(histories[element["id"]], key=lambda each: each["date_time"])
                tables["period_changes"] += _add_dated_cells(row, table, history, starts)
            if element.get("initial_volume_type") == _AS_SHARE and row["initial_volume_hm3"] is not None:
                least, most = (row[f"{each}_volume_hm3"] or 0.0 for each in ("min", "max"))
                row["initial_volume_hm3"] = least + row["initial_volume_hm3"] * (most - least)
            row |= {column: cell for column, cell in _IF_EMPTY.get(table, {}).items() if row[column] is None}
            tables[table].append(row)
    if homeless := [bus for bus in tables["buses"] if bus["zone"] is None]:
        tables["zones"].append({"name": _NO_ZONE})
        for bus in homeless:
            bus["zone"] = _NO_ZONE
    return tables


def _fixed_cells(database: Database, collection: _Collection, element: Row) -> Row:
    row = {"name": element["label"]}
    row |= {ours: database.label(target, element[theirs]) for ours, (theirs, target) in collection.links.items()}
    for ours, theirs in collection.fixed.items():
        row[ours] = value = element[theirs]
        if ours in _CODES and value is not None:
            if value not in range(len(_CODES[ours])):
                raise StudyError(
                    f"{DATABASE}: {element['label']} has the unknown {theirs} {value}. Correct it in IARA."
                )
            row[ours] = _CODES[ours][int(value)]
    return row


def _add_dated_cells(row: Row, table: str, history: list[Row], starts: list[str]) -> list[Row]:
    """Gives the changes. An empty cell keeps the value from before."""

    def by_period(column: str) -> list[Any]:
        given = [each for each in history if each[column] is not None]
        dated = ([each[column] for each in given if each["date_time"].replace(" ", "T")[:19] <= day] for day in starts)
        return [values[-1] if values else None for values in dated]

    exists = [each == 1 for each in by_period("existing")]
    columns = {ours: by_period(theirs) for ours, theirs in _COLLECTIONS[table].dated.items()}
    row["active"], changes = None if any(exists) else False, []
    for column, values in (columns | {"in_service": exists}).items():
        if column == "in_service":
            now: Any = any(exists)
        else:
            served = (value for value, is_there in zip(values, exists, strict=True) if is_there and value is not None)
            now = row[column] = next(served, values[0])
        for period, value in enumerate(values):
            if value is not None and value != now and (exists[period] or column == "in_service"):
                place = {"from_period": period + 1, "table": table, "name": row["name"], "column": column}
                changes.append(place | {"value": exact_text(now := value)})
    return changes
