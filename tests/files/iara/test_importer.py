"""A small case of our own in IARA's layout, as it is and with changes."""

import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import numpy as np
import pytest

import tulipa_desktop as td
from tests.files.iara.small_case import COST, write_case, write_series
from tulipa_desktop.files.iara.database import read_only_uri


@pytest.fixture
def case(tmp_path):
    return write_case(tmp_path / "café")


def change(case, script):
    with closing(sqlite3.connect(case / "study.iara")) as connection:
        connection.executescript(script)


def least_cost(case):
    result = td.solve(td.load(case), mode="perfect_foresight")
    assert result.status == "optimal", result.problems
    return result.objective


def test_the_case_has_its_cost_with_foresight_and_as_a_policy(case):
    assert least_cost(case) == pytest.approx(COST)
    assert td.solve(td.load(case)).bound == pytest.approx(COST)


def test_a_battery_gives_what_it_starts_with(case):
    change(
        case,
        """create table BatteryUnit as select 1 id, 'Cell' label, 2 bus_id, 20 initial_storage;
        create table BatteryUnit_time_series_parameters as select 1 id, '2024-01-01' date_time, 1 existing,
        5 max_capacity, 4 min_storage, 30 max_storage, 0 om_cost;""",
    )
    assert least_cost(case) == pytest.approx(COST - (20 - 4) * 50)


def test_an_elastic_demand_is_served_only_while_it_pays(case):
    """At 60, it takes January's 200 MWh of water and 300 from Thermal2. At 20, it takes all but Thermal2's."""
    write_series(case, "price", "Demand1", "$/MWh", [60, 60, 20, 20])
    change(
        case,
        """update DemandUnit set demand_unit_type = 1;
        update DemandUnit_time_series_files set elastic_demand_price = 'price';""",
    )
    first, second = (500 + 800) * 60 - (500 - 200) * 50, (450 + 350 + 100) * 20
    assert least_cost(case) == pytest.approx(35 * 40 * 10 - first - second)


def test_a_cyclic_case_has_its_nodes_as_periods(case):
    change(
        case,
        """update Configuration set policy_graph_type = 0, number_of_nodes = 2, cycle_duration_in_hours = 40,
        cycle_discount_rate = 0.25""",
    )
    settings = map(td.load(case).setting, ("horizon", "periods", "periods_per_year", "annual_discount_rate"))
    assert list(settings) == ["cyclic", 2, 2, pytest.approx(0.2)]


def test_what_only_markets_need_is_listed_as_left_out(case):
    assert [each.message[:50] for each in td.check(td.load(case / "study.iara"))] == [
        "IARA's bidding groups and owners are left out, wit"
    ]


def test_later_parameters_become_changes_and_a_share_becomes_a_volume(case):
    change(
        case,
        """insert into ThermalUnit_time_series_parameters (id, date_time, om_cost) values (1, '2024-01-15T00:00:00', 7);
        insert into ThermalUnit_time_series_parameters (id, date_time, existing) values (2, '2024-02-01T00:00:00', 0);
        update HydroUnit set initial_volume_type = 0, initial_volume = 0.25, intra_period_operation = 0;
        update HydroUnit_time_series_parameters set min_volume = 2, max_volume = 10;""",
    )
    tables = td.load(case).tables
    assert tables["period_changes"][["from_period", "name", "column", "value"]].to_numpy().tolist() == [
        [2, "Thermal1", "om_cost_per_mwh", "7"],
        [2, "Thermal2", "in_service", "false"],
    ]
    assert tables["hydro_units"]["initial_volume_hm3"].tolist() == [4]


def test_the_cells_that_keep_iaras_answer_are_filled_in(case):
    change(
        case,
        """update ThermalUnit_time_series_parameters set om_cost = null;
        update HydroUnit_time_series_parameters set min_outflow = 1000;""",
    )
    study = td.load(case)
    assert (study.setting("rules"), study.setting("inflow_memory")) == ("iara", 0)
    assert study.tables["hydro_units"]["min_outflow_penalty_per_hm3"].tolist() == [0]
    assert set(study.tables["thermal_units"]["om_cost_per_mwh"]) == {0}


def test_a_binary_series_reads_as_its_text(case):
    wanted = td.load(case).tables["demand_mw"]
    np.loadtxt(case / "demands.csv", delimiter=",", skiprows=1)[:, 3:].astype("<f8").tofile(case / "demands.qvr")
    (case / "demands.csv").unlink()
    assert td.load(case).tables["demand_mw"].equals(wanted)


def test_a_series_that_starts_before_the_case_is_read_from_its_first_month(case):
    second = td.load(case).tables["demand_mw"].query("period == 2")["Demand1"].tolist()
    text = (case / "demands.toml").read_text()
    (case / "demands.toml").write_text(text.replace(text.split("initial_datetime = '")[1][:7], "2023-12"))
    change(case, "update Configuration set number_of_periods = 1")
    assert td.load(case).tables["demand_mw"]["Demand1"].tolist() == second


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("pragma user_version = 36", "version 36"),
        ("update Configuration set policy_graph_type = 2", "type 2"),
        ("insert into Configuration_vector_expected_number_of_repeats_per_node values (1, 1, 3)", "repeated nodes"),
        ("update Configuration set inflow_model = 1", "autoregressive inflows"),
        ("insert into Configuration_time_series_files (hour_subperiod_map) values ('m')", "hour-to-subperiod"),
        ("update HydroUnit set initial_volume_variation_type = 1", "initial volumes by scenario"),
        ("update DemandUnit_time_series_files set demand_ex_ante = null, demand_ex_post = 'd'", "only ex post"),
        ("update DemandUnit_time_series_files set demand_ex_ante = 'lost'", "lost.toml"),
        ("update GaugingStation set label = 'other'", "no series for other"),
        ("update DemandUnit set demand_unit_type = 7", "unknown demand_unit_type 7"),
    ],
)
def test_what_cannot_be_held_is_refused_by_name(case, script, words):
    change(case, script)
    with pytest.raises(td.StudyError, match=words):
        td.load(case)


@pytest.mark.parametrize("name", ["study.iara", "inflow.toml", "inflow.csv"])
def test_a_damaged_file_is_named(case, name):
    (case / name).write_text("period;?\n[")
    with pytest.raises(td.StudyError, match=name):
        td.load(case)


@pytest.mark.parametrize(
    ("path", "uri"),
    [("//office/share/a b.iara", "file:////office/share/a%20b.iara"), ("C:/a.iara", "file:///C:/a.iara")],
)
def test_a_network_drive_is_named_without_a_host(path, uri):
    assert read_only_uri(PureWindowsPath(path)).partition("?")[0] == uri
