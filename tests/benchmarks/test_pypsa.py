"""Whole processes against PyPSA, turn about, as the median of three."""

import json
import os
import statistics
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from tests.benchmarks.test_model import TIME_TO_LOADED
from tests.studies import expected_rows

SOONER = {"week": 2, "days": 6, "invest": 3, "month": 2.5}


@pytest.fixture
def peer(cases):
    if not (python := os.environ.get("PYPSA_PYTHON")):
        pytest.skip("Set PYPSA_PYTHON to a Python that has pypsa and highspy.")
    return python, "-B", cases / "europe" / "pypsa_peer.py"


def solving(folder):
    return sys.executable, "-m", "tulipa_desktop", "solve", folder, "--json"


def timed(*command):
    """The seconds until the process has gone, and the JSON that it printed last."""
    started = time.perf_counter()
    output = subprocess.run(command, capture_output=True, check=True).stdout
    return time.perf_counter() - started, json.loads(output.splitlines()[-1])


def watched(*command):
    """The largest sum of the peaks of processes that live at once, in MB, and the JSON. Watching takes time."""
    peaks, most = {}, 0
    with psutil.Popen(command, stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                alive = (process, *process.children(recursive=True))
                peaks = {each.pid: max(peaks.get(each.pid, 0), each.memory_info().rss) for each in alive}
            most = max(most, sum(peaks.values()))
            time.sleep(0.02)
        return most / 2**20, json.loads(process.stdout.read().splitlines()[-1])


def turn_about(*commands):
    """For each command, its three runs."""
    return zip(*([timed(*each) for each in commands] for _ in range(3)), strict=True)


def seconds(runs):
    return statistics.median(run[0] for run in runs)


@pytest.mark.parametrize("case", SOONER)
def test_the_same_optimum_sooner(europe, peer, figure, case):
    folder, row = europe(case)
    ours, theirs = turn_about(solving(folder), (*peer, folder))
    assert [run[1]["objective"] for run in ours] == [pytest.approx(float(row["objective"]), rel=1e-7)] * 3
    name = f"{case}, {seconds(theirs) / seconds(ours):.1f} times sooner than PyPSA's {seconds(theirs):.1f} s"
    figure(name, seconds(ours), "s", seconds(theirs) / SOONER[case])
    if case in ("days", "month"):
        peak = statistics.median(run[1]["peak_mb"] for run in theirs)
        figure(f"{case}, memory against PyPSA's {peak:.0f} MB", watched(*solving(folder))[0], "MB", 0.6 * peak)


def test_flexible_resolution_halves_the_time(europe, cases, figure):
    flexible, hourly = turn_about(solving(europe("month-flexible")[0]), solving(europe("month")[0]))
    expected = float(expected_rows(cases / "europe")["month-flexible"]["objective"])
    assert flexible[0][1]["objective"] == pytest.approx(expected, rel=1e-7)
    figure("month-flexible", seconds(flexible), "s", seconds(hourly) / 2)


def test_a_year_is_loaded_sooner_and_in_proportion(europe, peer, cases, figure, tmp_path):
    subprocess.run([sys.executable, "-B", cases / "europe" / "make_case.py", tmp_path, "--hours", "876"], check=True)
    year, loading = europe("year")[0], (sys.executable, "-c", TIME_TO_LOADED)
    ours, tenth, theirs = turn_about((*loading, year), (*loading, tmp_path), (*peer, year, "--build-only"))
    our_time, tenth_time = (statistics.median(run[1] for run in runs) for runs in (ours, tenth))
    figure("year, tables to a loaded HiGHS", our_time, "s", statistics.median(run[1]["build_s"] for run in theirs))
    figure("a tenth of the year, times ten", 10 * tenth_time, "s")
    figure("year, against that", our_time, "s", 10 * tenth_time)
    figure("year, memory until loaded", watched(*loading, year)[0], "MB", theirs[0][1]["peak_mb"])


@pytest.mark.skipif(not os.environ.get("SOLVE_YEAR"), reason="Set SOLVE_YEAR=1 to solve the hourly year.")
def test_the_year_is_solved(europe, figure):
    started = time.perf_counter()
    peak, answer = watched(*solving(europe("year")[0]))
    assert answer["status"] == "optimal"
    figure(f"year, solved to {answer['objective']:.2f}", (time.perf_counter() - started) / 60, "min", 15)
    figure("year, memory until solved", peak / 1024, "GB", 12)
