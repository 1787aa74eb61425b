"""What a sweep costs, in solves."""

import statistics
import sys
import time

import pytest

from tests.benchmarks.test_model import output_of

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
