"""A small case in IARA's layout: its database, and its series as TOML and CSV files."""

# ruff: noqa: C408
import sqlite3
from contextlib import closing

START = "2024-01-01T00:00:00"
# Each of two months has two subperiods of 10 hours. Thermal1 sends 35 MW south, over a branch and a DC line. With the
# wind, that leaves 5, 45, 15 and 35 MW, or 1,000 MWh. The lake holds 100 MWh and gets 200 more. Thermal2 does the rest.
COST = 35 * 40 * 10 + (1000 - 300) * 50

_LIMITS = "max_ramp_up max_ramp_down min_uptime max_uptime min_downtime max_startups max_shutdowns shutdown_cost "
_BEFORE = " ".join(f"{each}_initial_condition" for each in ("uptime", "downtime", "generation", "commitment"))
_FLEXIBLE = ("max_shift_up", "max_shift_down", "max_curtailment", "curtailment_cost")
# By table: the columns that are left empty, and the rows.
TABLES = {
    "Configuration": (
        "cycle_discount_rate number_of_nodes cycle_duration_in_hours cvar_alpha train_mincost_time_limit_sec",
        [
            dict(number_of_periods=2, number_of_scenarios=1, initial_date_time=START, policy_graph_type=1)
            | dict(demand_deficit_cost=500, network_representation_mincost=0, inflow_model=0, cvar_lambda=0)
            | dict(hydro_balance_subperiod_resolution=0, thermal_unit_intra_period_operation=0)
            | dict(demand_scenarios_files=0, inflow_scenarios_files=0, renewable_scenarios_files=0)
            | dict(train_mincost_iteration_limit=20)
        ],
    ),
    "Configuration_vector_subperiod_duration": (
        "",
        [dict(vector_index=n, subperiod_duration_in_hours=10) for n in (1, 2)],
    ),
    "Configuration_vector_expected_number_of_repeats_per_node": (
        "id vector_index expected_number_of_repeats_per_node",
        [],
    ),
    "Configuration_time_series_files": ("hour_subperiod_map", []),
    "AssetOwner": ("", [dict(label="Owner")]),
    "BiddingGroup": ("", [dict(label="Group")]),
    "Zone": ("", [dict(label="Land")]),
    "Bus": ("latitude longitude", [dict(label="North", zone_id=1), dict(label="South", zone_id=None)]),
    "Branch": ("", [dict(label="Line", bus_from=1, bus_to=2, line_model=0)]),
    "Branch_time_series_parameters": ("", [dict(capacity=30, reactance=0.1)]),
    "DCLine": ("", [dict(label="Cable", bus_from=2, bus_to=1)]),
    "DCLine_time_series_parameters": ("", [dict(capacity_to=9, capacity_from=5)]),
    "ThermalUnit": (
        f"has_commitment {_LIMITS} {_BEFORE}",
        [dict(label="Thermal1", bus_id=1), dict(label="Thermal2", bus_id=2)],
    ),
    "ThermalUnit_time_series_parameters": (
        "min_generation startup_cost",
        [dict(max_generation=40, om_cost=10), dict(max_generation=100, om_cost=50)],
    ),
    "GaugingStation": ("", [dict(label="Gauge")]),
    "HydroUnit": (
        "hydrounit_turbine_to hydrounit_spill_to has_commitment minimum_outflow_violation_cost spillage_cost",
        [
            dict(label="Lake", bus_id=2, gaugingstation_id=1, intra_period_operation=0)
            | dict(initial_volume=0.18, initial_volume_type=2, initial_volume_variation_type=0)
        ],
    ),
    "HydroUnit_time_series_parameters": (
        "om_cost min_generation min_outflow",
        [dict(max_generation=50, production_factor=2, max_turbining=25, min_volume=0, max_volume=1)],
    ),
    "HydroUnit_time_series_files": ("inflow_ex_post", [dict(inflow_ex_ante="inflow")]),
    "RenewableUnit": ("", [dict(label="Wind", bus_id=2)]),
    "RenewableUnit_time_series_parameters": ("om_cost curtailment_cost", [dict(max_generation=10)]),
    "RenewableUnit_time_series_files": ("generation_ex_post", [dict(generation_ex_ante="wind")]),
    "DemandUnit": (
        " ".join(f"{each}_flexible_demand" for each in _FLEXIBLE),
        [dict(label="Demand1", bus_id=2, demand_unit_type=0, max_demand=100)],
    ),
    "DemandUnit_time_series_parameters": ("", [dict(existing=1)]),
    "DemandUnit_time_series_files": ("demand_ex_post elastic_demand_price", [dict(demand_ex_ante="demands")]),
}


def write_series(folder, name, label, unit, values):
    """`values` are those of each period's subperiods in turn."""
    (folder / f"{name}.toml").write_text(
        f"dimensions = ['period', 'scenario', 'subperiod']\ndimension_sizes = [2, 1, 2]\nlabels = ['{label}']\n"
        f"unit = '{unit}'\ninitial_datetime = '{START}'\n"
    )
    rows = [f"{at // 2 + 1},1,{at % 2 + 1},{value}\n" for at, value in enumerate(values)]
    (folder / f"{name}.csv").write_text("".join([f"period,scenario,subperiod,{label}\n", *rows]))


def write_case(folder):
    folder.mkdir()
    with closing(sqlite3.connect(folder / "study.iara")) as connection, connection:
        connection.execute("pragma user_version = 37")
        for table, (empty, rows) in TABLES.items():
            dated = {"date_time": START, "existing": 1} if table.endswith("_parameters") else {}
            rows = [{"id": number} | dated | row for number, row in enumerate(rows, start=1)]
            connection.execute(f"create table {table} ({', '.join([*(rows[0] if rows else ()), *empty.split()])})")
            for row in rows:
                marks = ", ".join("?" * len(row))
                connection.execute(f"insert into {table} ({', '.join(row)}) values ({marks})", list(row.values()))
    write_series(folder, "demands", "Demand1", "p.u.", [0.5, 0.8, 0.6, 0.7])
    write_series(folder, "inflow", "Gauge", "m3/s", [2.5] * 4)
    write_series(folder, "wind", "Wind", "p.u.", [1, 0, 1, 0])
    return folder
