import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import tulipa_desktop as td
from tests.studies import STARTER, consumer, contents, flow, producer, solved, study
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project

KEYS = {"status", "objective", "variables", "constraints", "problems", "seconds"}


@pytest.fixture
def run(capsys):
    def run(*arguments):
        code = main([*map(str, arguments), "--json"])
        report = json.loads(capsys.readouterr().out)
        assert set(report) >= KEYS
        assert set(report["seconds"]) == {"read", "build", "solve"}
        return code, report

    return run


def saved(folder, capacity):
    td.save(
        study([producer("gen", initial_capacity=capacity), consumer("load", 10)], [flow("gen", "load", 2)], 3), folder
    )
    return folder


def test_solve_prints_one_object_and_loads_no_qt(tmp_path):
    script = "import sys; from tulipa_desktop.cli import main; code = main()"
    script += "; assert 'PySide6' not in sys.modules; sys.exit(code)"
    done = subprocess.run([sys.executable, "-c", script, "solve", saved(tmp_path, 10), "--json"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    report = json.loads(done.stdout)
    assert [report[key] for key in ("status", "objective", "variables", "constraints")] == ["optimal", 60, 3, 6]


def test_no_solution_exits_with_1(run, tmp_path):
    code, report = run("solve", saved(tmp_path, 5))
    assert (code, report["status"], report["objective"]) == (1, "infeasible", None)


@pytest.mark.parametrize("command", ["solve", "check"])
def test_bad_input_exits_with_2_and_names_the_cell(run, tmp_path, command):
    code, report = run(command, saved(tmp_path, -5))
    (problem,) = report["problems"]
    assert (code, report["status"]) == (2, "invalid")
    assert "assets.csv, line 2" in problem.pop("message")
    assert problem == {"severity": "error", "table": "assets", "row": 1, "column": "initial_capacity"}


def test_check_calls_a_sound_study_valid(run):
    code, report = run("check", STARTER)
    assert (code, report["status"], report["problems"]) == (0, "valid", [])


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve"],
        ["solve", "missing"],
        ["solve", STARTER, "--mip-gap", "-1"],
        ["solve", STARTER, "--time-limit", "nan"],
        ["slove", STARTER],
    ],
)
def test_bad_usage_exits_with_2(run, arguments):
    code, report = run(*arguments)
    assert (code, report["status"], len(report["problems"])) == (2, "invalid", 1)


def test_the_time_limit_flag_overrides_the_study(run):
    assert run("solve", STARTER, "--time-limit", "0")[1]["status"] == "time_limit"


def test_results_go_to_a_folder_with_units_and_never_stay_stale(run, tmp_path):
    out = tmp_path / "out"
    run("solve", saved(tmp_path / "study", 10), "--out", out)
    assert pd.read_csv(out / "prices.csv").to_dict("list") == {
        "rep_period": [1] * 3,
        "timestep": [1, 2, 3],
        "load (money units/MWh)": [2] * 3,
    }
    run("solve", saved(tmp_path / "study", 5), "--out", out)
    assert [path.name for path in out.iterdir()] == ["summary.csv"]


def test_results_go_to_a_workbook_that_opens_with_the_overview(run, tmp_path):
    for _ in range(2):
        code, report = run("solve", STARTER, "--out", tmp_path / "out.xlsx")
        assert code == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert ("objective", report["objective"], "EUR") in book["summary"].values
    assert book.sheetnames[0] == "overview"
    assert book["flows"]["C1"].value == "Solar park → Town (MW)"


def test_results_go_to_a_project_with_their_study(run, tmp_path):
    run("solve", STARTER, "--out", tmp_path / "out.tulipa")
    kept, fresh = open_project(tmp_path / "out.tulipa").runs[0].result, solved(td.load(STARTER))
    assert (kept.objective, kept.fingerprint) == (fresh.objective, fresh.fingerprint)
    for name, frame in fresh.tables.items():
        pd.testing.assert_frame_equal(
            kept.tables[name], frame, check_index_type=False, check_column_type=False, check_dtype=False
        )


@pytest.mark.parametrize("name", ["study", "study.xlsx"])
def test_results_never_replace_a_study(run, tmp_path, name):
    path = saved(tmp_path / name, 10)
    before = contents(td.load(path))
    assert run("solve", path, "--out", path)[0] == 2
    assert contents(td.load(path)) == before


def test_convert_through_every_format_keeps_the_study(tmp_path):
    source = STARTER
    for name in ("a.xlsx", "b.tulipa", "c"):
        assert main(["convert", str(source), str(tmp_path / name)]) == 0
        source = tmp_path / name
    assert contents(td.load(source)) == contents(td.load(STARTER))


@pytest.mark.parametrize("out", [["net.nc"], ["net.nc", "--layout", "pypsa"], ["case.xlsx", "--layout", "tulipa-0.22"]])
def test_a_folder_is_not_written_under_the_name_of_a_file(tmp_path, capsys, out):
    assert main(["convert", str(saved(tmp_path / "a", 10)), str(tmp_path / out[0]), *out[1:]]) == 2
    assert "Name the folder without" in capsys.readouterr().err and not (tmp_path / out[0]).exists()
