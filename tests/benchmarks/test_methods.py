"""Sizing, commitment and whole units, as whole processes. A peer is stopped once it has missed the target."""

import json
import os
import subprocess
import sys
import time

import psutil
import pytest

import tulipa_desktop as td
from tests.benchmarks import pypsa_with_a_cap
from tests.benchmarks.test_pypsa import solving, timed, watched
from tests.studies import BATTERY, HYDROGEN, TOWN, expected_rows

SIZING = {"site-3h": 7, "site": 15, "site-cap": 15, "regions": 10}


def made(script, *arguments):
    subprocess.run([sys.executable, "-B", script, *map(str, arguments)], check=True)


def peer_run(script, folder, patience, *arguments):
    """The seconds and the JSON of the quicker of PyPSA's default and its interior point method, and its peak in MB.

    They run side by side, a core each. There is no JSON if neither has ended in time.
    """
    if not (python := os.environ.get("PYPSA_PYTHON")):
        pytest.skip("Set PYPSA_PYTHON to a Python that has pypsa and highspy.")
    ways, started, peaks = ([], ["solver=ipm"])[: 1 if "rts" in str(script) else 2], time.perf_counter(), {}
    peers = [psutil.Popen([python, "-B", script, folder, *arguments, *way], stdout=subprocess.PIPE) for way in ways]
    while (
        not (done := [each for each in peers if each.poll() is not None]) and time.perf_counter() < started + patience
    ):
        peaks = {each: max(peaks.get(each, 0), each.memory_info().rss / 2**20) for each in peers}
        time.sleep(0.1)
    seconds = time.perf_counter() - started
    for each in set(peers) - set(done):
        each.kill()
    return seconds, json.loads(done[0].stdout.read().splitlines()[-1]) if done else None, min(peaks.values())


def race(figure, name, script, folder, sooner, *options, tolerance=1e-7, study=None, for_peer=()):
    seconds, ours = timed(*solving(study or folder), *options)
    peak = watched(*solving(study or folder), *options)[0]
    theirs, answer, their_peak = peer_run(script, folder, 1.01 * sooner * seconds, *for_peer)
    assert answer is None or answer["objective"] == pytest.approx(ours["objective"], rel=tolerance)
    figure(f"{name}, against PyPSA's {'' if answer else 'more than '}{theirs:.0f} s", seconds, "s", theirs / sooner)
    figure(f"{name}, memory", peak, "MB", their_peak)
    return ours["objective"]


@pytest.mark.parametrize("case", SIZING)
def test_sizing(cases, figure, tmp_path, case):
    row = expected_rows(cases / "sizing")[case]
    made(cases / "sizing" / "make_case.py", tmp_path, *row["make_case_arguments"].split())
    cost = race(figure, case, cases / "sizing" / "pypsa_peer.py", tmp_path, SIZING[case])
    assert cost == pytest.approx(float(row["objective"]), rel=1e-7)


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_the_site_with_other_seeds(cases, figure, tmp_path, seed):
    made(cases / "sizing" / "make_case.py", tmp_path, "--seed", seed, "--cap", 0.05)
    seconds, answer = timed(*solving(tmp_path))
    assert answer["status"] == "optimal"
    figure(f"site-cap, seed {seed}", seconds, "s", 265 / 15)


def test_europe_with_a_cap(cases, europe, figure, tmp_path):
    folder, peer = europe("invest")[0], [cases / "europe" / "pypsa_peer.py"]
    capped = td.load(folder).with_settings(use_emissions=True, co2_cap=pypsa_with_a_cap.CAP)
    flows = capped.tables["flows"]
    flows["emission_factor"] = flows["from_asset"].str[3:].map(pypsa_with_a_cap.TONNES_PER_MWH).astype(float)
    td.save(capped, study := tmp_path / "capped")
    race(figure, "invest with a cap", pypsa_with_a_cap.__file__, folder, 4, study=study, for_peer=peer)


@pytest.mark.parametrize("day", range(1, 8))
def test_commitment(cases, figure, tmp_path, day):
    made((rts := cases / "rts-gmlc") / "make_day.py", rts, day, tmp_path)
    sooner = 15 if day == 1 else 5
    race(figure, f"RTS day {day}", rts / "pypsa_peer.py", tmp_path, sooner, "--mip-gap", "1e-4", tolerance=2e-4)


def test_the_pathway(cases, figure, tmp_path):
    row = expected_rows(cases / "sizing")["pathway"]
    made(cases / "sizing" / "make_case.py", tmp_path, *row["make_case_arguments"].split())
    seconds, answer = timed(*solving(tmp_path))
    assert answer["objective"] == pytest.approx(float(row["objective"]), rel=1e-7)
    td.save(td.load(tmp_path).with_settings(algorithm="simplex"), plain := tmp_path / "plain.tulipa")
    status = json.loads(subprocess.run([*solving(plain), "--time-limit", str(3 * seconds)], capture_output=True).stdout)
    assert status["status"] == "time_limit"
    figure("pathway, which a plain solve does not end in three times as long", seconds, "s")


def test_norse(cases, figure):
    seconds, answer = timed(*solving(cases / "tulipa-0.22" / "norse"), "--mip-gap", "0.01")
    assert answer["gap"] <= 0.01
    figure("Norse to 1%, against a fifth of a plain search's 37 s", seconds, "s", 37 / 5)


@pytest.mark.parametrize("example", [TOWN, BATTERY, HYDROGEN], ids=lambda each: each.name)
def test_the_hourly_examples(figure, example):
    figure(example.name, timed(*solving(example))[0], "s", 10)
