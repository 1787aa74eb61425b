"""A method of our own must make a study of the kind that it is for 1.5 times as quick, in CPU seconds."""

import math
import threading
import time

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.policy.test_many_solves import trained, training_of
from tests.solver.methods import BENDERS, INTERIOR, arrays_of, solve
from tests.studies import consumer, flow, line, producer, storage, study
from tulipa_desktop.solver.highs.messages import Options
from tulipa_desktop.solver.methods import decomposition, parallel, warm_start
from tulipa_desktop.solver.policy import period_solver

LEAST_GAIN = 1.5


def cpu_seconds(work, *arguments):
    """Of all the threads of this process, and what the work gives."""
    started = time.process_time()
    result = work(*arguments)
    return time.process_time() - started, result


def meshed_grid(side, days):
    """A square of nodes with wind, gas and a battery each. Every second node can build more wind."""
    rng, hours = np.random.default_rng(0), np.arange(24 * days)
    assets, flows, profiles = [], [], {}
    for number in range(side * side):
        node, wind, gas, battery = (f"{kind} {number}" for kind in ("node", "wind", "gas", "battery"))
        growth = {}
        if number % 2 == 0:
            growth = {"investable": True, "capacity": 1, "investment_cost": rng.uniform(5, 15) * len(hours)}
        profiles[node] = 0.7 + 0.2 * np.sin(2 * np.pi * (hours - 8) / 24) + 0.1 * rng.random(len(hours))
        profiles[wind] = np.interp(hours, np.linspace(0, len(hours), 2 * days), rng.random(2 * days))
        assets += [
            consumer(node, rng.uniform(50, 100), demand_profile=node),
            producer(wind, availability_profile=wind, initial_capacity=40, **growth),
            producer(gas),
            storage(battery, initial_storage_capacity=120, initial_capacity=30),
        ]
        flows += [flow(wind, node), flow(gas, node, rng.uniform(40, 120))]
        flows += [flow(node, battery, efficiency=0.9), flow(battery, node, 0.01, efficiency=0.9)]
        if number % side:
            flows.append(line(f"node {number - 1}", node, 30, 30))
        if number >= side:
            flows.append(line(f"node {number - side}", node, 30, 30))
    return study(assets, flows, profiles=profiles)


def test_benders_on_a_grid_that_is_too_wide_for_the_interior_point_method(figure, monkeypatch):
    arrays = arrays_of(meshed_grid(side=15, days=7))
    seconds, (answer, log) = cpu_seconds(solve, arrays)
    assert answer.status == "optimal" and BENDERS in log and INTERIOR not in log

    monkeypatch.setattr(warm_start, "suits_benders", lambda _: False)
    # The limit is by the clock, so it leaves room for a busy machine.
    requests = decomposition.decompose(arrays, Options(0, 2 * LEAST_GAIN * seconds, "automatic"), 1.0).requests
    without, (plain,) = cpu_seconds(parallel.solve_all, requests, lambda _: None, threading.Event())
    assert plain.status in ("optimal", "time_limit")
    other = f"{'' if plain.status == 'optimal' else 'more than '}{without:.0f} s"
    figure(f"Benders on 225 nodes, against {other} without it", seconds, "CPU s", without / LEAST_GAIN)


def test_pivoting_small_periods_together(cases, figure, monkeypatch):
    brazil = td.load(cases / "policy" / "brazil_12")
    training = training_of(brazil.with_settings(mode="policy", policy_gap=0, iteration_limit=100))
    seconds, policy = cpu_seconds(trained, training)

    monkeypatch.setattr(period_solver, "_LEAST_TO_PIVOT", math.inf)
    without, plain = cpu_seconds(trained, training)
    assert policy.history[-1].bound == pytest.approx(plain.history[-1].bound, rel=1e-3)
    figure(f"Pivoting on brazil_12, against {without:.1f} s without it", seconds, "CPU s", without / LEAST_GAIN)
