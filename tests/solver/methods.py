"""Small studies with the structure that each method needs, and the plain solve that each must match."""

import math
import threading
from dataclasses import replace

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, hydro, operation, thermal
from tests.studies import consumer, flow, line, producer, storage, study, switched_on
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.highs.messages import Log, Options
from tulipa_desktop.solver.methods import decomposition, parallel

APART, SEGMENTS, BENDERS, EARLIER = "independent pieces", "time segments", "Benders' method", "an earlier solve"
INTERIOR, GIVEN_UP, HELD = "Interior point method", "HiGHS takes over", "prove the optimum"
TWINS, ROUNDING = "identical units", "Rounding left"


def regions(seed, periods, hours, invest=False, backup=True, level=None, emissions=None):
    rng = np.random.default_rng(seed)

    def sized(size):
        growth = {"investable": True, "capacity": 10, "investment_cost": rng.uniform(5, 60)} if invest else {}
        return {"initial_capacity": size * rng.random(), **growth}

    assets, flows = [], []
    for zone in "ab":
        assets += [
            consumer(zone, rng.uniform(50, 100), demand_profile=f"load {zone}"),
            producer(f"wind {zone}", availability_profile=f"wind {zone}", **sized(120)),
            producer(f"gas {zone}", **({} if backup else sized(10))),
            storage(f"store {zone}", initial_storage_capacity=200, initial_storage_level=level, **sized(30)),
        ]
        flows += [
            flow(f"wind {zone}", zone), flow(f"gas {zone}", zone, rng.uniform(0.5, 2), emission_factor=emissions and 1),
            flow(zone, f"store {zone}", efficiency=0.9), flow(f"store {zone}", zone, 0.01, efficiency=0.9),
        ]  # fmt: skip
    profiles = {f"{kind} {zone}": rng.random(periods * hours) for kind in ("load", "wind") for zone in "ab"}
    profiles |= {
        "rep_period": np.repeat(np.arange(periods) + 1, hours),
        "timestep": np.tile(np.arange(hours) + 1, periods),
    }
    lengths = [{"rep_period": at + 1, "num_timesteps": hours} for at in range(periods)]
    weights = [{"period": at + 1, "rep_period": at + 1, "weight": rng.uniform(0.5, 2)} for at in range(periods)]
    made = study(
        assets, [*flows, line("a", "b", 20, 30)], profiles=profiles, rep_periods=lengths, rep_periods_mapping=weights
    )
    return switched_on(made, "emissions", co2_cap=emissions) if emissions else made


def valley(seed):
    rng = np.random.default_rng(seed)
    return operation(
        (1,) * 60, periods=2, scenarios=2, thermal_units=[thermal("coal", 20, 40), thermal("gas", 70)],
        hydro_units=[hydro("lake", 50, 20)], inflow_m3s={"lake": rng.uniform(0, 30, 240).tolist()},
        demands=[demand("town")], demand_mw={"town": rng.uniform(40, 120, 240).tolist()},
    )  # fmt: skip


def arrays_of(made, is_whole=False):
    arrays = pipeline.read_model(td.build_model(made)).arrays
    return replace(arrays, integer=arrays.integer & is_whole)


def solve(arrays, algorithm="automatic", bases=None, gap=0):
    """In this process, where the tests' thresholds hold."""
    parts, log = decomposition.decompose(arrays, Options(gap, math.inf, algorithm), 1.0), []
    requests = bases.started(parts.requests) if bases else parts.requests
    answers = parallel.solve_all(requests, log.append, threading.Event())
    if bases:
        bases.keep(parts.requests, [each.basis for each in answers])
    return parts.joined(answers), "".join(each.text for each in log if isinstance(each, Log))


def least_of(prices, lower, upper):
    """Infinite if a price leans on a limit that is not there."""
    counts = np.abs(prices) > 1e-7
    return prices[counts] @ np.where(prices > 0, lower, upper)[counts]


def assert_as_plain(arrays, answer):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decomposition, "_LEAST_COLUMNS", 10**9)
        plain, log = solve(arrays, "simplex")
    assert not any(method in log for method in (APART, SEGMENTS, INTERIOR))
    assert answer.status == plain.status
    if plain.status != "optimal":
        return
    optimum, activity = pytest.approx(arrays.cost @ plain.values, rel=1e-7), arrays.matrix @ answer.values
    assert arrays.cost @ answer.values == optimum
    assert np.all((arrays.row_lower - 1e-6 <= activity) & (activity <= arrays.row_upper + 1e-6))
    assert np.all((arrays.column_lower - 1e-6 <= answer.values) & (answer.values <= arrays.column_upper + 1e-6))
    reduced = arrays.cost - arrays.matrix.T @ answer.duals
    of_rows = least_of(answer.duals, arrays.row_lower, arrays.row_upper)
    assert of_rows + least_of(reduced, arrays.column_lower, arrays.column_upper) == optimum
