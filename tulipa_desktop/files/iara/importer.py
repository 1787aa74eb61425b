"""Opens an IARA case as an operation study in the policy mode."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.iara.database import DATABASE, Database, Row
from tulipa_desktop.files.iara.elements import element_tables
from tulipa_desktop.files.iara.series import Extent, month_of, read_series
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.operation.kind import SCHEMA
from tulipa_desktop.operation.tables.rules import IARA
from tulipa_desktop.operation.tables.time import MOST_STEPS
from tulipa_desktop.study.problems import Problem, StudyError, error, listed, warning
from tulipa_desktop.study.schema import SETTINGS

_CYCLIC, _FINITE, _ONLY_EX_POST = 0, 1, 1
_OF_MARKETS = {"BiddingGroup": "bidding groups", "AssetOwner": "owners", "VirtualReservoir": "virtual reservoirs"}
# By IARA's collection: the stem of its columns of files, and of its setting.
_UNCERTAIN = {"DemandUnit": ("demand", "demand"), "HydroUnit": ("inflow", "inflow")}
_UNCERTAIN |= {"RenewableUnit": ("generation", "renewable")}


def is_iara_case(path: Path) -> bool:
    return (path / DATABASE).is_file() if path.is_dir() else path.suffix.lower() == ".iara"


def read_iara_case(path: Path) -> Reading:
    database = Database(path / DATABASE if path.is_dir() else path)
    try:
        if refusals := list(_refusals(database)):
            raise StudyError(error(f"The case has {what}, which cannot be held. {how}") for what, how in refusals)
        return _translated(database)
    except (KeyError, TypeError, ValueError, AttributeError) as fault:
        raise StudyError(f"{DATABASE} lacks a value or has a faulty one ({fault}). Build it again in IARA.") from None


def _refusals(database: Database) -> Iterator[tuple[str, str]]:
    """What a study cannot hold, and the remedy."""
    given, repeats = database.configuration, "expected_number_of_repeats_per_node"
    if given["policy_graph_type"] not in (_CYCLIC, _FINITE):
        yield "a policy graph of type 2, with a season at its root", "Choose a linear or a cyclic one in IARA."
    if set(database.vector(f"Configuration_vector_{repeats}", repeats)) - {1, None}:
        yield "repeated nodes", "Give each period a node of its own in IARA."
    if database.rows("HydroUnit") and given["inflow_model"] != 0:
        yield "autoregressive inflows", "Give them as a series in IARA, and set 'Inflow memory' here."
    if database.file("Configuration", "hour_subperiod_map"):
        yield "an hour-to-subperiod map", "Give its series by subperiod in IARA."
    if any(unit["initial_volume_variation_type"] for unit in database.rows("HydroUnit")):
        yield "initial volumes by scenario", "Give each reservoir one initial volume in IARA."
    for collection, (stem, setting) in _UNCERTAIN.items():
        is_lacking = not database.file(collection, f"{stem}_ex_ante") and database.file(collection, f"{stem}_ex_post")
        if database.rows(collection) and (is_lacking or given[f"{setting}_scenarios_files"] == _ONLY_EX_POST):
            yield f"a series of {stem} that exists only ex post", "Link an ex ante series in IARA."


def _translated(database: Database) -> Reading:
    given, problems = database.configuration, list[Problem]()
    hours = database.vector("Configuration_vector_subperiod_duration", "subperiod_duration_in_hours")
    settings = _settings(given, sum(hours) or 1.0)
    extent = Extent(settings["periods"], settings["scenarios"], len(hours), month_of(given["initial_date_time"]))
    if not 0 < extent.periods * extent.scenarios * extent.subperiods <= MOST_STEPS:
        raise StudyError(f"Periods × scenarios × subperiods must be from 1 to {MOST_STEPS:,}. Change them in IARA.")
    first = pd.Timestamp(given["initial_date_time"])
    starts = [(first + pd.DateOffset(months=months)).isoformat() for months in range(extent.periods)]
    tables: dict[str, Any] = element_tables(database, starts)
    tables |= _series(database, tables["demands"], extent, problems)
    tables["subperiods"] = [{"subperiod": at, "duration_h": each} for at, each in enumerate(hours, start=1)]
    tables[SETTINGS] = [settings | {"title": database.folder.resolve().name, "currency": "$"}]
    if left_out := [noun for name, noun in _OF_MARKETS.items() if database.rows(name)]:
        message = f"IARA's {listed(left_out)} are left out, with any bids. They do not change the least-cost operation."
        problems.append(warning(message))
    return Reading.of_tables(SCHEMA, tables, problems)


def _settings(given: Row, hours: float) -> Row:
    rate = given["cycle_discount_rate"] or 0.0
    settings = {"periods": given["number_of_periods"], "annual_discount_rate": rate, "periods_per_year": 12}
    if given["policy_graph_type"] == _CYCLIC:
        settings = {"periods": given["number_of_nodes"], "annual_discount_rate": rate / (1 + rate), "horizon": "cyclic"}
        settings["periods_per_year"] = given["cycle_duration_in_hours"] / hours
    return settings | {
        "rules": IARA,
        "mode": "policy",
        "inflow_memory": 0,
        "scenarios": given["number_of_scenarios"],
        "network": "zonal" if given["network_representation_mincost"] else "nodal",
        "deficit_cost_per_mwh": given["demand_deficit_cost"],
        "water_balance": "aggregated" if given["hydro_balance_subperiod_resolution"] else "chronological",
        "thermal_wraparound": bool(given["thermal_unit_intra_period_operation"]),
        "risk_weight": given["cvar_lambda"],
        "risk_tail": 1.0 if given["cvar_alpha"] is None else given["cvar_alpha"],
        "iteration_limit": given["train_mincost_iteration_limit"],
        "training_time_s": given["train_mincost_time_limit_sec"],
    }


def _series(database: Database, demands: list[Row], extent: Extent, problems: list[Problem]) -> dict[str, Any]:
    def table(collection: str, column: str, unit: str, labels: dict[str, str], has_scenarios: bool = True) -> Row:
        """`labels` are those of the file's series, by element."""
        if not labels:
            return {}
        if not (name := database.file(collection, column)):
            raise StudyError(f"The case links no series as {column} of {collection}. Link one in IARA.")
        values = read_series(database.folder, name, unit, list(labels.values()), extent, problems)
        columns = {element: values[label][:, : None if has_scenarios else 1] for element, label in labels.items()}
        steps = np.indices(next(iter(columns.values())).shape) + 1.0
        keys = dict(zip(("period", "scenario", "subperiod"), steps, strict=True))
        return {n: each.ravel() for n, each in (keys | columns).items() if has_scenarios or n != "scenario"}

    def of_type(*types: str) -> dict[str, str]:
        return {each["name"]: each["name"] for each in demands if each["type"] in types}

    stations = {
        e["label"]: database.label("GaugingStation", e["gaugingstation_id"]) for e in database.rows("HydroUnit")
    }
    renewables = {each["label"]: each["label"] for each in database.rows("RenewableUnit")}
    loads = table("DemandUnit", "demand_ex_ante", "p.u.", of_type("inelastic", "elastic", "flexible"))
    return {
        "demand_mw": loads | {e["label"]: loads[e["label"]] * e["max_demand"] for e in database.rows("DemandUnit")},
        "inflow_m3s": table("HydroUnit", "inflow_ex_ante", "m3/s", {n: s or n for n, s in stations.items()}),
        "renewable_availability_pu": table("RenewableUnit", "generation_ex_ante", "p.u.", renewables),
        "elastic_price_per_mwh": table("DemandUnit", "elastic_demand_price", "$/MWh", of_type("elastic")),
        "flexible_windows": table("DemandUnit", "demand_window", "", of_type("flexible"), has_scenarios=False),
    }
