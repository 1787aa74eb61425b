"""A real scheduler and real workers, started as the manual says, on loopback."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from distributed import Client

import tulipa_desktop as td
from tests.procedures.test_sweeps import COST, market
from tests.solver.rigging import HELD, start_with
from tests.studies import STARTER
from tests.waiting import wait_for
from tulipa_desktop.cli import main
from tulipa_desktop.procedures.driving import drive
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.procedures.sweep.axes import parse_axis, sweep_jobs
from tulipa_desktop.results.run import Job
from tulipa_desktop.runs import cluster
from tulipa_desktop.runs.executors import LocalExecutor
from tulipa_desktop.solver.cancellation import Cancellation, Cancelled
from tulipa_desktop.solver.process import starting
from tulipa_desktop.study.inputs import Inputs

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Loopback:
    def __init__(self, folder):
        self._folder, self.processes = folder, []
        self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        wait_for((folder / "scheduler.json").exists)  # the client would wait for ever
        self.client = Client(scheduler_file=folder / "scheduler.json", timeout=60, set_as_default=False)
        self.address = self.client.scheduler.address

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        self.processes.append(subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_workers(self, count):
        workers = [self._start("worker", self.address, "--nthreads", "1", "--no-nanny") for _ in range(count)]
        self.client.wait_for_workers(len(self.processes) - 1, timeout=60)
        return workers

    def start_solvers_with(self, script):
        """On the workers that are there now."""
        self.client.run(lambda: setattr(starting, "_START", script))

    def jobs_under_way(self):
        return sum(self.client.run(lambda: len(cluster._worker_jobs)).values())


@pytest.fixture
def loopback(tmp_path):
    made = Loopback(tmp_path)
    yield made
    made.client.close()
    for process in made.processes:
        process.kill()
        process.wait(timeout=60)


@pytest.mark.long
def test_a_sweep_that_loses_a_worker_midway_gives_the_local_results(loopback, tmp_path, capsys):
    (doomed,), inputs = loopback.add_workers(1), Inputs(td.load(STARTER))
    jobs = sweep_jobs(inputs, [parse_axis(inputs, "flows/Gas plant->Town/variable_cost=0.05:0.4:0.05")], "gas")
    loopback.start_solvers_with(start_with(HELD))
    with ThreadPoolExecutor(1) as pool, closing(cluster.Cluster(loopback.address)) as place:
        sweep = pool.submit(drive, solve_all(jobs), place)
        wait_for(loopback.jobs_under_way)
        loopback.add_workers(2)
        assert not sweep.done()
        doomed.kill()
        remote = sweep.result(timeout=120)
    for theirs, ours in zip(remote, drive(solve_all(jobs), LocalExecutor()), strict=True):
        assert theirs.result.objective == pytest.approx(ours.result.objective, rel=1e-9)
        assert theirs.result.tables["investments"]["capacity"].equals(ours.result.tables["investments"]["capacity"])
        assert theirs.result.unit_of("prices") == "EUR/MWh" and "HiGHS" in theirs.log
    td.save(market(), tmp_path / "market")
    assert (
        main(["sweep", str(tmp_path / "market"), "--set", f"{COST}=1,4", "--scheduler", loopback.address, "--json"])
        == 0
    )
    assert [run["objective"] for run in json.loads(capsys.readouterr().out)["runs"]] == [16, 52]


@pytest.mark.long
def test_no_workers_cancelling_and_a_lost_scheduler(loopback, monkeypatch):
    with pytest.raises(td.StudyError, match="has no workers"):
        cluster.Cluster(loopback.address)
    loopback.add_workers(1)
    loopback.start_solvers_with(start_with(HELD))
    with ThreadPoolExecutor(1) as pool, closing(cluster.Cluster(loopback.address)) as place:
        solve = pool.submit(place.solve, Job("", market()), lambda _: None, cancellation := Cancellation())
        wait_for(loopback.jobs_under_way)
        cancellation.request()
        with pytest.raises(Cancelled):
            solve.result(timeout=60)
        wait_for(lambda: not loopback.jobs_under_way())
        loopback.start_solvers_with(start_with(""))
        assert drive(solve_all([Job("", market())]), place)[0].result.objective == 56
        monkeypatch.setattr(cluster, "SECONDS_WITHOUT_WORKERS", 2)
        loopback.processes[0].kill()
        lost = drive(solve_all([Job("", market())]), place)[0].result
    assert lost.status == "failed" and "gave no answer" in lost.problems[0].message


@pytest.mark.long
@pytest.mark.parametrize("is_listening", [False, True])
def test_a_scheduler_that_does_not_answer_is_named(is_listening, capsys):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if is_listening:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        status = main(["sweep", str(STARTER), "--set", "assets/Town/peak_demand=1", "--scheduler", address])
    assert status == 2 and f"No Dask scheduler answers at {address}" in capsys.readouterr().err
