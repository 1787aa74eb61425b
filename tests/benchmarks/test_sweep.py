"""What a sweep costs, in solves."""

import statistics
import sys
import time

import psutil
import pytest

import tulipa_desktop as td
from tests.benchmarks.test_model import output_of
from tests.studies import STARTER
from tulipa_desktop.files.formats import open_project, save_project
from tulipa_desktop.procedures.driving import Driven
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.procedures.sweep.axes import parse_axis, sweep_jobs

GAS = "flows/*_Gas->*/variable_cost=0.03:0.048:0.002"


def timed(*arguments):
    started = time.perf_counter()
    return output_of(sys.executable, "-m", "tulipa_desktop", *arguments, "--json"), time.perf_counter() - started


def test_ten_gas_prices_take_at_most_three_solves(europe, figure):
    folder, ones, tens = europe("week")[0], [], []
    for _ in range(3):
        ones.append(timed("solve", folder)[1])
        answer, seconds = timed("sweep", folder, "--set", GAS)
        tens.append(seconds)
    cold = timed("sweep", folder, "--set", GAS.replace("0.03:0.048:0.002", "0.048"))[0]["runs"][0]
    assert len(answer["runs"]) == 10 and answer["runs"][-1]["objective"] == pytest.approx(cold["objective"], rel=1e-9)
    figure("week, one solve", one := statistics.median(ones), "s")
    figure("week, a sweep of 10 gas prices", statistics.median(tens), "s", 3 * one)


def test_a_sweep_in_the_window_grows_by_its_results_alone(analyst, europe, figure):
    analyst.open(europe("week")[0])
    inputs, sizes = analyst.document.inputs, []
    for values in ("0.03:0.035:0.001", "0.04:0.059:0.001"):
        jobs = sweep_jobs(inputs, [parse_axis(inputs, f"flows/*_Gas->*/variable_cost={values}")], values, "")
        analyst.workspace.runner.enqueue(Driven(solve_all(jobs)))
        analyst.wait_for(lambda: len(analyst.workspace.runner.activities) < 2)
        sizes.append(psutil.Process().memory_info().rss / 1e6)
        analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
    results = sum(frame.memory_usage().sum() for frame in analyst.document.runs.all[-1].result.tables.values()) / 1e6
    figure("week, the results of one run", results, "MB")
    figure("week, growth for each run of a sweep in the window", (sizes[1] - sizes[0]) / 20, "MB", results + 3)


def test_a_project_of_300_runs_opens_and_saves_at_once(tmp_path, figure):
    td.save(td.load(STARTER), path := tmp_path / "a.tulipa")
    timed("sweep", path, "--set", "flows/Gas*/variable_cost=0.001:0.3:0.001", "--out", path)
    started = time.perf_counter()
    project = open_project(path)
    figure("300 runs, opened", (opened := time.perf_counter()) - started, "s", 1)
    save_project(project, path)
    figure("300 runs, saved", time.perf_counter() - opened, "s", 1)
    assert len(project.runs) == 300
