"""Each warm start and decomposition gives the plain solve's objective, with prices that prove it optimal."""

import math
import os
from dataclasses import replace

import numpy as np
import psutil
import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, hydro, operation, thermal
from tests.planning.model.test_random_systems import random_tables
from tests.studies import STARTER, consumer, flow, line, producer, storage, study, switched_on
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Log, Options
from tulipa_desktop.solver.methods import decomposition, parallel, warm_start
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.solver.process import parent

APART, STRETCHES, SIZES, EARLIER = "independent pieces", "stretches of time", "for sizes", "an earlier solve"


@pytest.fixture(autouse=True)
def warm_start_small_models(monkeypatch):
    monkeypatch.setattr(warm_start, "LEAST_COLUMNS", 0)
    monkeypatch.setattr(warm_start, "LEAST_PART_COLUMNS", 1)
    monkeypatch.setattr(decomposition, "_LEAST_COLUMNS", 20)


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


def arrays_of(made):
    arrays = pipeline.read_model(td.build_model(made)).arrays
    return replace(arrays, integer=np.zeros_like(arrays.integer))


def solve(arrays, algorithm="automatic", bases=None):
    """In this process, where the thresholds above hold."""
    parts, log = decomposition.decompose(arrays, Options(0, math.inf, algorithm), 1.0), []
    answers = parallel.solve_all(bases.started(parts.requests) if bases else parts.requests, log.append)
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
    assert not any(method in log for method in (APART, STRETCHES))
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


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("method", "shape"),
    [
        (APART, {"periods": 5, "hours": 24}),
        (STRETCHES, {"periods": 1, "hours": 130}),
        (STRETCHES, {"periods": 2, "hours": 96, "level": 150}),
        (STRETCHES, {"periods": 1, "hours": 24 * 50}),
        (STRETCHES, {"periods": 1, "hours": 96, "emissions": 3500}),
        (SIZES, {"periods": 8, "hours": 24, "invest": True}),
        (SIZES, {"periods": 1, "hours": 168, "invest": True, "level": 150}),
        (SIZES, {"periods": 12, "hours": 12, "invest": True, "backup": False}),
    ],
    ids=str,
)
def test_each_method(method, shape, seed):
    answer, log = solve(arrays := arrays_of(regions(seed, **shape)))
    assert method in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize("seed", range(3))
def test_an_operation_study(seed):
    answer, log = solve(arrays := arrays_of(valley(seed)))
    assert APART in log and STRETCHES in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize("seed", range(12))
def test_every_family_with_uneven_blocks(seed):
    assert_as_plain(arrays := arrays_of(study(**random_tables(seed))), solve(arrays)[0])


def test_a_start_does_not_hide_that_there_is_no_optimum():
    answer, log = solve(arrays_of(regions(0, 1, 96, emissions=1e-3)))
    assert (answer.status, STRETCHES in log) == ("infeasible", True)


@pytest.mark.parametrize("seed", range(4))
def test_an_earlier_basis(seed):
    bases = BasisCache()
    solve(arrays_of(regions(seed, 2, 48, invest=True)), bases=bases)
    answer, log = solve(arrays := arrays_of(regions(seed + 10, 2, 48, invest=True)), bases=bases)
    assert EARLIER in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize(("steps", "is_sized_anew"), [(1, True), (10**6, False)])
def test_an_earlier_basis_that_is_far_off_gives_way_to_sizing(monkeypatch, steps, is_sized_anew):
    monkeypatch.setattr(warm_start, "MOST_STEPS_FROM_OLD_SIZES", steps)
    solve(arrays_of(regions(0, 8, 24, invest=True)), bases=(bases := BasisCache()))
    answer, log = solve(arrays := arrays_of(regions(1, 8, 24, invest=True)), bases=bases)
    assert (EARLIER in log, SIZES in log) == (True, is_sized_anew)
    assert_as_plain(arrays, answer)


def test_a_process_serves_the_next_solve_and_outlives_a_late_cancel():
    def solvers():
        return {each.pid for each in psutil.Process(os.getpid()).children() if each.status() != "zombie"}

    parent.end_idle()
    others, starter = solvers(), td.load(STARTER)
    first = pipeline.run(starter, cancellation=(cancellation := Cancellation()))
    (waiting,) = solvers() - others
    cancellation.request()
    assert pipeline.run(starter).objective == first.objective
    assert solvers() - others == {waiting}
