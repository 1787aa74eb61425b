"""Nothing may assume two cores. `.ci/run` also runs these where the process sees 1, 3, 8 and 64."""

import math
import os
import subprocess
import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

import tulipa_desktop as td
from tests.operation.policy.test_traps import dam, rivers, said
from tests.solver.methods import arrays_of
from tests.solver.rigging import solvers_that_run
from tests.studies import STARTER
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver import machine
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Options
from tulipa_desktop.solver.methods.decomposition import decompose
from tulipa_desktop.solver.policy import helpers
from tulipa_desktop.solver.policy.training import train
from tulipa_desktop.solver.process import parent
from tulipa_desktop.study.inputs import Inputs

GB = 10**9
COUNT_THREADS = """
import os, highspy, psutil
before, highs = psutil.Process().num_threads(), highspy.Highs()
highs.silent()
highs.addVariable(0, 1)
highs.run()
print(len(os.sched_getaffinity(0)), 1 + psutil.Process().num_threads() - before)
"""


def training_of(study):
    model = pipeline.build(Inputs(study), Cancellation())
    return model._built.formulation.policy(pipeline.read_model(model).arrays).training(None, True)


@pytest.mark.skipif("PROCESSORS" not in os.environ, reason="No number of processors is pretended.")
def test_the_pretended_processors_are_seen_by_us_and_by_highs():
    count = int(os.environ["PROCESSORS"])
    seen = subprocess.run([sys.executable, "-c", COUNT_THREADS], capture_output=True, check=True, timeout=60)
    assert list(map(int, seen.stdout.split())) == [count, (count + 1) // 2]
    assert machine.cores() == count


def test_a_policy_follows_a_small_solve_in_the_same_process():
    parent.end_idle()
    assert td.solve(td.load(STARTER)).status == "optimal"
    assert td.solve(dam(rivers(3, 2)), iterations=3).has_policy


def test_one_process_solves_with_one_number_of_threads_after_another():
    arrays, costs = arrays_of(td.load(STARTER)), []
    with parent.SolverProcess(Cancellation()) as process:
        for threads in (4, 1, 3, 0):
            answer = process.solve(decompose(arrays, Options(0, math.inf, "automatic", threads), 1.0), lambda _: None)
            assert answer.status == "optimal", answer.reason
            costs.append(arrays.cost @ answer.values)
    assert costs == pytest.approx([costs[0]] * 4, rel=1e-9)


@pytest.mark.parametrize(
    ("cores", "solves_at_once", "free", "wanted"),
    [(1, 1, 8, 0), (3, 1, 8, 2), (8, 1, 8, 7), (64, 1, 8, 7), (8, 2, 8, 3), (64, 64, 800, 0), (8, 1, 0.5, 2)],
)
def test_a_training_takes_its_share_of_cores_and_memory(monkeypatch, cores, solves_at_once, free, wanted):
    class Unready:
        is_ready = False

        def __init__(self, *_):
            made.append(self)

        def end(self):
            pass

    made = []
    monkeypatch.setattr(helpers, "SECONDS_ALONE", 0)
    monkeypatch.setattr(helpers, "_Helper", Unready)
    monkeypatch.setattr(machine, "cores", lambda: cores)
    monkeypatch.setattr(machine, "free_memory", lambda: free * GB)
    training = training_of(dam(rivers(2, 16), iteration_limit=1))
    train(replace(training, solves_at_once=solves_at_once), lambda _: None, threading.Event(), start_helper=object)
    assert len(made) == wanted


def test_a_training_is_told_how_many_solves_share_the_machine():
    code = (
        "from tulipa_desktop.solver.policy import problem, training\n"
        "training.train = lambda asked, *_: problem.Failure('failed', f'one of {asked.solves_at_once}')"
    )
    with solvers_that_run(code):
        with parent.SolverProcess(Cancellation()):
            assert "one of 2" in said(td.solve(dam(rivers(2, 2))))
        assert "one of 1" in said(td.solve(dam(rivers(2, 2))))


@pytest.mark.parametrize(
    ("own", "files", "cores", "free"),
    [
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max", "memory.stat": "anon 5"}, 64, None),
        ("0::/", {"cpu.max": "250000 100000", "memory.max": "900", "memory.stat": "anon 200\nfile 600"}, 3, 700),
        (
            "0::/jobs/7",
            {"jobs/cpu.max": "50000 100000", "jobs/7/cpu.max": "max 100000"}
            | {"jobs/7/memory.max": "900", "jobs/7/memory.stat": "anon 100"},
            1,
            800,
        ),
        (
            "4:memory:/docker/1\n2:cpu,cpuacct:/docker/1\n1:name=systemd:/",
            {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}
            | {"memory/memory.limit_in_bytes": "900", "memory/memory.stat": "total_rss 300"},
            4,
            600,
        ),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64, None),
    ],
)
def test_the_limits_of_a_container_or_a_batch_job_count(monkeypatch, tmp_path, own, files, cores, free):
    for name, text in {"own": own, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=GB))
    assert (machine.cores(), machine.free_memory()) == (cores, free or GB)
