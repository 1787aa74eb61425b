"""IARA's own folders, changed to hold what they lack."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import numpy as np
import pytest

import tulipa_desktop as td
from tulipa_desktop.files.iara.database import read_only_uri


@pytest.fixture
def case(cases, tmp_path):
    folder = shutil.copytree(cases / "policy" / "iara_run_of_river", tmp_path / "café", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    return folder


def change(case, script):
    with closing(sqlite3.connect(case / "study.iara")) as connection:
        connection.executescript(f"pragma ignore_check_constraints = on; {script}")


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
