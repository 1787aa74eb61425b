"""Where a surplus is free, burning it in a lossy store or line costs no more than curtailing it."""

import random

import numpy as np
import pytest

from tests.studies import consumer, flow, hub, line, producer, solved, storage, study
from tulipa_desktop.runs import one_way


def sunny(seed, subsidy=0.0, is_allowed=True):
    dice = random.Random(seed)
    assets = [
        producer("sun", initial_capacity=60, availability_profile="sun"),
        producer("gas"),
        storage("battery", initial_capacity=10, initial_storage_capacity=15, may_run_both_ways=is_allowed),
        hub("farm"),
        consumer("town", 10),
    ]
    flows = [
        flow("sun", "farm", -subsidy),
        flow("gas", "town", 50),
        line("farm", "town", 30, 30, efficiency=0.95, may_run_both_ways=is_allowed),
    ]
    flows += [flow("farm", "battery", efficiency=0.9), flow("battery", "farm", efficiency=0.9)]
    return study(assets, flows, profiles={"sun": [dice.choice([0, 0.1, 0.8, 1]) for _ in range(48)]})


def circles(result):
    return [each.message for each in result.problems if "at once" in each.message]


def test_a_free_surplus_is_curtailed_at_the_same_cost_and_prices(monkeypatch):
    cases = [sunny(seed).with_settings(algorithm="interior_point") for seed in range(3)]
    results = list(map(solved, cases))
    monkeypatch.setattr(one_way, "least_wasteful", lambda process, inputs, arrays, optimum, *_: optimum.values)
    plain = list(map(solved, cases))
    assert any(map(circles, plain)) and not any(map(circles, results))
    for ours, first in zip(results, plain, strict=True):
        assert ours.objective == pytest.approx(first.objective, rel=1e-9)
        assert np.allclose(ours.tables["prices"], first.tables["prices"])


def test_the_search_for_less_waste_keeps_to_the_time_limit(monkeypatch):
    limits = []

    def noted(process, inputs, arrays, optimum, waste, options):
        limits.append(options.time_limit)
        return optimum.values

    monkeypatch.setattr(one_way, "least_wasteful", noted)
    solved(sunny(0, subsidy=5).with_settings(time_limit=4))
    assert len(limits) == 1 and limits[0] < 4


def test_burning_that_is_allowed_and_pays_is_announced():
    assert len(circles(solved(sunny(0, subsidy=5)))) == 2


def test_a_free_surplus_needs_no_binaries():
    results = [solved(sunny(seed, is_allowed=False).with_settings(algorithm="interior_point")) for seed in range(3)]
    assert [(each.gap, circles(each)) for each in results] == [(None, [])] * 3
