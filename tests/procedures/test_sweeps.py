import json
import threading
import zipfile

import openpyxl
import pytest

import tulipa_desktop as td
from tests.studies import STARTER, VALLEY, consumer, flow, producer, study
from tests.study.variants.editor import Editor
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.procedures.driving import drive
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.procedures.sweep.axes import parse_axis, parse_values, sweep_jobs
from tulipa_desktop.results.run import Job
from tulipa_desktop.runs.executors import JobQueue, LocalExecutor
from tulipa_desktop.solver import machine
from tulipa_desktop.study.inputs import Inputs

COST, DEMAND = "flows/gas->town/variable_cost", "assets/town/peak_demand"


def market():
    """Two hours. Coal costs 3 and gives at most 6 MW; gas gives at most 10."""
    assets = [producer("coal", initial_capacity=6), producer("gas", initial_capacity=10), consumer("town", 8)]
    return study(assets, [flow("coal", "town", 3), flow("gas", "town", 5)], steps=2).with_settings(currency="EUR")


@pytest.fixture
def command(tmp_path, capsys):
    td.save(market(), tmp_path / "market")

    def run(*arguments, verb="sweep", path=tmp_path / "market"):
        status = main([verb, str(path), *map(str, arguments), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


def test_a_grid_is_solved_in_order_and_a_run_without_a_solution_stops_no_other(command):
    status, answer = command("--set", f"{COST}=1,4", "--set", f"{DEMAND}=8,20,12")
    assert (status, answer["status"], answer["objective"]) == (1, "infeasible", None)
    assert [run["values"] for run in answer["runs"]] == [{COST: c, DEMAND: d} for c in (1, 4) for d in (8, 20, 12)]
    assert [run["objective"] for run in answer["runs"]] == pytest.approx([16, None, 32, 52, None, 84])
    assert set(answer["runs"][0]) == set(answer) - {"runs"} | {"values"}
    assert "[Sweep: 1 / 20]" in answer["problems"][0]["message"]


def test_ranges_and_patterns(command):
    status, answer = command("--set", "flows/*->town/variable_cost=0.1:0.3:0.1")
    assert (status, [list(run["values"].values()) for run in answer["runs"]]) == (0, [[0.1], [0.2], [0.3]])
    assert [run["objective"] for run in answer["runs"]] == pytest.approx([1.6, 3.2, 4.8])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("flows", "not of the form"),
        ("flow/gas->town/variable_cost=1", "Did you mean 'flows'"),
        ("flows/gas->twon/variable_cost=1", "Did you mean 'gas->town'"),
        ("flows/gas->town/variable_cst=1", "Did you mean 'variable_cost'"),
        (f"{COST}=1,,2", "A value is missing"),
        (f"{COST}=cheap", "not a number"),
        (f"{COST}=1:2", "not a range"),
        (f"{COST}=1:2:0", "step"),
        (f"{COST}=0:1e30:1e-30", "at most 1,000"),
        ("assets/gas/peak_demand=1", "has no effect on gas"),
        ("assets/gas/name=oil", "cannot be swept"),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_is_solved(command, text, said):
    status, answer = command("--set", text)
    assert (status, answer["status"]) == (2, "invalid") and said in answer["problems"][0]["message"]


def test_a_sweep_goes_into_a_workbook_or_joins_the_runs_of_a_project(command, tmp_path):
    command("--set", f"{COST}=1,4", "--out", tmp_path / "a.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["summary"].values)
    assert rows[0][:3] == ("Variable cost of gas → town (EUR/MWh)", "Status", "Total cost (EUR)")
    assert [row[:3] for row in rows[1:]] == [(1, "Optimal", 16), (4, "Optimal", 52)]
    command("--out", path := tmp_path / "a.tulipa", verb="solve")
    command("--set", f"{COST}=1,4", "--out", path, path=path)
    runs = open_project(path).runs
    assert [(run.name, run.result.objective) for run in runs] == [("Base", 56), ("Sweep: 1", 16), ("Sweep: 4", 52)]
    assert [run.job.study.tables["flows"]["variable_cost"][1] for run in runs] == [5, 1, 4]
    assert all("HiGHS" in run.log for run in runs)
    assert sum(name.endswith("/assets.json") for name in zipfile.ZipFile(path).namelist()) == 1


def test_the_commands_take_a_variant(command, tmp_path):
    editor = Editor(STARTER, small="")
    editor.put("small", "assets", "Town", peak_demand=0)
    td.save(editor.base.study, path := tmp_path / "a.xlsx")
    assert command("--variant", "small", verb="solve", path=path)[1]["objective"] == 0
    assert command("--variant", "base", verb="solve", path=path)[1]["objective"] > 0
    assert command("--variant", "smal", verb="check", path=path)[0] == 2
    swept = command("--variant", "small", "--set", "flows/Gas plant->Town/variable_cost=1", path=path)[1]
    assert swept["runs"][0]["objective"] == 0
    assert main(["convert", str(path), str(tmp_path / "copy"), "--variant", "small"]) == 0
    assert td.solve(td.load(tmp_path / "copy")).objective == 0


def test_a_solve_from_an_earlier_basis_gives_the_same_optimum():
    editor = Editor(VALLEY)
    editor.edit("", lambda draft: draft.put("thermal_units", "commitment", [0, 1], [False, False]))
    editor.edit("", lambda draft: draft.put("thermal_units", "min_generation_mw", [0, 1], [0, 0]))
    jobs, place = (
        sweep_jobs(editor.base, [parse_axis(editor.base, "thermal_units/Coal plant/om_cost_per_mwh=48,90,5")], "s"),
        LocalExecutor(),
    )
    runs = [drive(solve_all([job]), place)[0] for job in jobs]
    assert ["Starting from the basis" in run.log for run in runs] == [False, True, True]
    assert [run.result.objective for run in runs] == pytest.approx(
        [td.solve(job.study).objective for job in jobs], rel=1e-9
    )


def test_as_many_start_as_cores_and_memory_allow(monkeypatch):
    def started(cores, free):
        monkeypatch.setattr(machine, "cores", lambda: cores)
        monkeypatch.setattr(machine, "free_memory", lambda: free)
        job_queue = JobQueue()
        job_queue.add([Job("", market()) for _ in range(9)], LocalExecutor())
        return len(job_queue.start_next())

    assert [started(4, 10**12), started(4, 200 * 10**6), started(4, 1)] == [4, 2, 1]


def test_runs_do_overlap(monkeypatch):
    class Meeting(LocalExecutor):
        def solve(self, *arguments):
            both.wait(timeout=60)
            return super().solve(*arguments)

    monkeypatch.setattr(machine, "cores", lambda: 2)
    both, inputs = threading.Barrier(2), Inputs(market())
    runs = drive(solve_all(sweep_jobs(inputs, [parse_axis(inputs, f"{COST}=1,4")], "s")), Meeting())
    assert [run.result.objective for run in runs] == [16, 52]


def test_a_percentage_is_no_amount_of_a_limit():
    with pytest.raises(td.StudyError, match="'50%' is a share"):
        parse_values(market().schema["limits"].column("max_amount"), ["100", "50%"])
