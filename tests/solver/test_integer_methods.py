"""Each method for whole numbers gives the plain search's status and cost, with a solution of the whole model."""

import random

import numpy as np
import pytest
from highspy import HighsModelStatus

from tests.operation.systems import demand, operation, random_system, thermal
from tests.planning.model.random_studies import RandomStudy
from tests.solver.methods import ROUNDING, TWINS, arrays_of, regions, solve
from tulipa_desktop.solver.highs.instance import HighsInstance

pytestmark = pytest.mark.usefixtures("small_models_count_as_long")


def fleet(seed, must_run=0):
    """Groups of identical units with ramps and minimum times, on a meshed grid with tight lines."""
    chance, buses, units = random.Random(seed), "abcd", []
    for group in range(3):
        cells = {"commitment": True, "min_generation_mw": chance.uniform(2, 12), "startup_cost": chance.uniform(0, 99)}
        cells |= {"min_uptime_h": chance.choice([1, 3]), "min_downtime_h": chance.choice([1, 2])}
        cells |= {f"ramp_{way}_mw_per_min": chance.choice([None, 0.1, 0.25]) for way in ("up", "down")}
        cost, bus = chance.uniform(10, 40), chance.choice(buses)
        units += [thermal(f"unit {group}.{at}", cost, 20, bus, **cells) for at in range(chance.randint(2, 3))]
    lines = [
        {"name": a + b, "from_bus": a, "to_bus": b, "capacity_mw": chance.uniform(15, 50), "reactance_pu": 0.1 + at / 9}
        for at, (a, b) in enumerate(("ab", "bc", "ca", "cd", "bd"))
    ]
    return operation(
        (1,) * 6,
        buses=[{"name": name, "zone": "z"} for name in buses],
        branches=lines,
        thermal_units=[*units, thermal("dear", 90, 99, "d", min_generation_mw=must_run)],
        demands=[demand(f"town {name}", bus=name) for name in "bcd"],
        demand_mw={f"town {name}": [chance.uniform(5, 40) for _ in range(6)] for name in "bcd"},
    )


def in_whole_units(made):
    made.tables["assets"]["investment_integer"] = made.tables["assets"]["investable"]
    return made


def log_of_a_solve_as_good_as_plain(made, gap=0):
    arrays = arrays_of(made, is_whole=True)
    (answer, log), (plain, plain_log) = solve(arrays, gap=gap), solve(arrays, "simplex")
    assert answer.status == plain.status and TWINS not in plain_log and ROUNDING not in plain_log
    if plain.status == "optimal":
        values, activity = answer.values, arrays.matrix @ answer.values
        cost, least = (arrays.cost @ each.values + arrays.offset for each in (answer, plain))
        assert -1e-7 <= (cost - least) / abs(cost) <= answer.gap + 1e-7 and answer.gap <= gap + 1e-7
        assert np.all((arrays.row_lower - 1e-6 <= activity) & (activity <= arrays.row_upper + 1e-6))
        assert np.all((arrays.column_lower - 1e-6 <= values) & (values <= arrays.column_upper + 1e-6))
        assert np.all(values[arrays.integer] % 1 == 0)
        reduced = (arrays.cost - arrays.matrix.T @ answer.duals)[~arrays.integer]
        bound = np.where(reduced > 0, *(each[~arrays.integer] for each in (arrays.column_lower, arrays.column_upper)))
        assert values[~arrays.integer][abs(reduced) > 1e-6] == pytest.approx(bound[abs(reduced) > 1e-6], abs=1e-6)
    return log


@pytest.mark.parametrize("seed", range(6))
def test_identical_units_on_a_grid(seed):
    assert TWINS in log_of_a_solve_as_good_as_plain(fleet(seed))


def test_an_infeasible_fleet():
    assert solve(arrays_of(fleet(0, must_run=99), is_whole=True))[0].status == "infeasible"


@pytest.mark.parametrize("seed", [4, 5, 7])  # in these, the piece whose log is kept can be reduced
def test_every_feature_of_operation(seed):
    assert TWINS in log_of_a_solve_as_good_as_plain(operation(**random_system(seed)))


@pytest.mark.parametrize("gap", [0, 0.02])
@pytest.mark.parametrize("seed", range(3))
def test_whole_units_of_investment(seed, gap):
    assert ROUNDING in log_of_a_solve_as_good_as_plain(in_whole_units(regions(seed, 1, 72, invest=True)), gap)


@pytest.mark.parametrize("seed", range(4))
def test_every_feature_of_planning(seed):
    assert ROUNDING in log_of_a_solve_as_good_as_plain(RandomStudy(seed, years=()).study)


def test_a_search_that_only_presolve_calls_infeasible_is_solved(monkeypatch):
    arrays = arrays_of(fleet(0), is_whole=True)
    wanted, status = solve(arrays, "simplex")[0], HighsInstance.status.fget

    def mistaken(model):
        is_presolved = model.request.integer.any() and model.highs.getOptionValue("presolve")[1] != "off"
        return HighsModelStatus.kInfeasible if is_presolved else status(model)

    monkeypatch.setattr(HighsInstance, "status", property(mistaken))
    answer = solve(arrays, "simplex")[0]
    assert (answer.status, arrays.cost @ answer.values) == ("optimal", pytest.approx(arrays.cost @ wanted.values))
