"""The answers of the large reference studies, and the time from tables to a loaded HiGHS."""

import json
import statistics
import subprocess
import sys

import pytest

import tulipa_desktop as td
from tests.studies import by_every_route, expected_rows

# In a new process, so that importing Pyomo and starting the solver's process count too.
TIME_TO_LOADED = """
import sys, time, tulipa_desktop as td
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.highs.messages import Phase
study = td.load(sys.argv[1])
started = time.perf_counter()
pipeline.run(study, listener=lambda step: step == Phase("solve") and (print(time.perf_counter() - started), sys.exit()))
"""


def output_of(*command):
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[-1])


def test_tulipas_norse_to_a_gap_of_one_percent(cases, tmp_path):
    row = expected_rows(cases / "tulipa-0.22")["norse"]
    results = [td.solve(each, mip_gap=0.01) for each in by_every_route(cases / "tulipa-0.22" / "norse", tmp_path)]
    expected = pytest.approx(float(row["objective"]), rel=float(row["relative_tolerance"]))
    assert [each.objective for each in results] == [expected] * 3


def test_the_rts_week_is_built_in_a_second(cases, figure):
    def median(script):
        return statistics.median(output_of(sys.executable, "-c", script, cases / "rts-gmlc" / "week") for _ in range(5))

    imported = "import tulipa_desktop.solver.modelling.pyomo_model, tulipa_desktop.operation.formulation"
    figure("RTS-GMLC week, tables to a loaded HiGHS", median(imported + TIME_TO_LOADED), "s", 1)
    figure("the same with importing Pyomo", median(TIME_TO_LOADED), "s")
