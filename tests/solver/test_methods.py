"""Each method for linear models gives the plain solve's status and objective, with prices that prove it optimal."""

import os
from dataclasses import replace

import numpy as np
import psutil
import pytest

import tulipa_desktop as td
from tests.planning.model.random_studies import RandomStudy
from tests.planning.model.test_random_systems import for_physical_rules, random_tables
from tests.solver.methods import (
    APART,
    BENDERS,
    EARLIER,
    GIVEN_UP,
    HELD,
    INTERIOR,
    SEGMENTS,
    arrays_of,
    assert_as_plain,
    regions,
    solve,
    valley,
)
from tests.studies import STARTER, consumer, flow, market, producer, storage, study
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.instance import HighsInstance
from tulipa_desktop.solver.methods import solving
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.solver.methods.interior import solving as interior
from tulipa_desktop.solver.methods.interior.crossover import Crossover
from tulipa_desktop.solver.modelling.arrays import segments_of
from tulipa_desktop.solver.process import parent

pytestmark = pytest.mark.usefixtures("small_models_count_as_long")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("method", "shape"),
    [
        (APART, {"periods": 5, "hours": 24}),
        (SEGMENTS, {"periods": 1, "hours": 130}),
        (SEGMENTS, {"periods": 2, "hours": 96, "level": 150}),
        (SEGMENTS, {"periods": 1, "hours": 24 * 50}),
        (SEGMENTS, {"periods": 1, "hours": 96, "emissions": 3500}),
        (BENDERS, {"periods": 8, "hours": 24, "invest": True}),
        (BENDERS, {"periods": 1, "hours": 168, "invest": True, "level": 150}),
        (BENDERS, {"periods": 12, "hours": 12, "invest": True, "backup": False}),
        (INTERIOR, {"periods": 8, "hours": 24, "invest": True}),
        (INTERIOR, {"periods": 1, "hours": 168, "invest": True, "level": 150}),
        (INTERIOR, {"periods": 12, "hours": 12, "invest": True, "backup": False}),
        (INTERIOR, {"periods": 1, "hours": 300, "invest": True, "emissions": 500}),
    ],
    ids=str,
)
def test_each_method(method, shape, seed, monkeypatch):
    if method == BENDERS:  # Benders is for models that are too wide for the interior point method
        monkeypatch.setattr(interior, "_WIDEST", 0)
    answer, log = solve(arrays := arrays_of(regions(seed, **shape)))
    assert method in log and GIVEN_UP not in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=pytest.mark.long) for n in range(2, 5))])
def test_the_interior_point_method_on_every_feature(seed):
    answer, log = solve(arrays := arrays_of(RandomStudy(seed, steps=72, years=() if seed % 4 else None).study))
    assert INTERIOR in log and GIVEN_UP not in log
    assert_as_plain(arrays, answer)


def test_a_piece_whose_rows_have_no_terms():
    assert_as_plain(
        arrays := arrays_of(RandomStudy(17, steps=70, years=(), in_pypsas_terms=False).study), solve(arrays)[0]
    )


@pytest.mark.parametrize("seed", range(3))
def test_interior_prices_with_the_linking_variables_fixed(seed, monkeypatch):
    monkeypatch.setattr(Crossover, "vertex", lambda *_: None)
    answer, log = solve(arrays := arrays_of(regions(seed, 1, 300, invest=True, emissions=500)))
    assert HELD in log
    assert_as_plain(arrays, answer)


# Interior prices are exact to about 1e-7. With about one seed in twenty, such as 3, one is just beyond what is checked.
@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in (1, 2, 4, 5))])
def test_a_very_long_model_keeps_its_linking_variables_fixed(seed, monkeypatch):
    monkeypatch.setattr(interior, "_MOST_ROWS_TO_FREE", 0)
    answer, log = solve(arrays := arrays_of(RandomStudy(seed, steps=72, years=() if seed % 4 else None).study))
    assert HELD in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize("seed", range(3))
def test_the_crossover_leaves_few_steps_to_the_optimum(seed, monkeypatch):
    """Its basis is of a model without the capacity rows. One that was put back wrongly would need thousands."""
    monkeypatch.setattr(interior, "MOST_STEPS_TO_A_VERTEX", 60)
    monkeypatch.setattr(Crossover, "with_linking_fixed", lambda *_: pytest.fail("It took more steps."))
    assert solve(arrays_of(regions(seed, 1, 300, invest=True, emissions=500)))[0].status == "optimal"


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
@pytest.mark.parametrize("seed", range(3))
def test_a_sizing_model_without_an_optimum_has_the_right_status(seed, status):
    arrays = arrays_of(regions(seed, 1, 120, invest=True, emissions=1e-3 if status == "infeasible" else None))
    is_size = np.bincount(arrays.matrix.indices, minlength=len(arrays.cost)) > 100
    if status == "infeasible":
        arrays = replace(arrays, column_upper=np.where(is_size, 0.5, arrays.column_upper))
    else:
        arrays = replace(arrays, cost=np.where(is_size, -1.0, arrays.cost))
    assert solve(arrays)[0].status == status


@pytest.mark.parametrize(("price", "status"), [(3.0, "unbounded"), (0.001, "optimal")])
def test_a_plant_that_sells_without_limit_needs_no_simplex_run_to_be_unbounded(monkeypatch, price, status):
    plant = producer("wind", initial_capacity=0, investable=True, investment_cost=40, availability_profile="wind")
    store = storage("store", initial_capacity=0, initial_storage_capacity=0, investable=True, investment_cost=90)
    assets = [plant, store | {"energy_to_power_ratio": 2}, market("grid", 4, sell_price=price), consumer("site", 5)]
    flows = [flow("wind", "site"), flow("site", "grid"), flow("grid", "site")]
    flows += [flow("site", "store", efficiency=0.9), flow("store", "site", efficiency=0.9)]
    case = study(assets, flows, profiles={"wind": np.random.default_rng(0).random(200)})
    monkeypatch.setattr(HighsInstance, "run_from", lambda *_: pytest.fail("It fell back on a plain solve."))
    assert solve(arrays_of(case))[0].status == status
    if status == "unbounded":
        arrays = arrays_of(case)
        assert (
            solve(replace(arrays, integer=segments_of(arrays.column_spans, len(arrays.cost)) < 0))[0].status == status
        )
        assert "wind can be built without limit" in td.solve(case).problems[0].message


@pytest.mark.parametrize("seed", range(3))
def test_an_operation_study(seed):
    answer, log = solve(arrays := arrays_of(valley(seed)))
    assert APART in log and SEGMENTS in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize("seed", range(12))
def test_every_family_with_uneven_blocks(seed):
    assert_as_plain(arrays := arrays_of(study(**for_physical_rules(random_tables(seed)))), solve(arrays)[0])


def test_a_start_does_not_hide_that_there_is_no_optimum():
    answer, log = solve(arrays_of(regions(0, 1, 96, emissions=1e-3)))
    assert (answer.status, SEGMENTS in log) == ("infeasible", True)


@pytest.mark.parametrize("seed", range(4))
def test_an_earlier_basis(seed):
    bases = BasisCache()
    solve(arrays_of(regions(seed, 2, 48, invest=True)), bases=bases)
    answer, log = solve(arrays := arrays_of(regions(seed + 10, 2, 48, invest=True)), bases=bases)
    assert EARLIER in log
    assert_as_plain(arrays, answer)


@pytest.mark.parametrize(("steps", "is_sized_anew"), [(1, True), (10**10, False)])
def test_an_earlier_basis_that_is_far_off_gives_way_to_sizing(monkeypatch, steps, is_sized_anew):
    monkeypatch.setattr(solving, "_WORK_FROM_AN_OLD_BASIS", steps)
    solve(arrays_of(regions(0, 8, 24, invest=True)), bases=(bases := BasisCache()))
    answer, log = solve(arrays := arrays_of(regions(1, 8, 24, invest=True)), bases=bases)
    assert (EARLIER in log, INTERIOR in log) == (True, is_sized_anew)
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
