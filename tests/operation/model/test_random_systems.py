"""Random systems have the optimum of a second, row-by-row model; and each family matters to one of them."""

import functools

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.model.plain_model import optimum
from tests.operation.systems import operation, random_system
from tests.solver.test_integer_methods import fleet
from tulipa_desktop.operation import formulation
from tulipa_desktop.operation.model.constraints import FAMILIES
from tulipa_desktop.operation.model.constraints.ramps import TIGHTER_RAMPS
from tulipa_desktop.operation.model.constraints.reserves import RESERVE_FAMILIES

DECIDED_IN = {
    "ramp_limits": 2, "least_output_while_on": 2, "minimum_outflow": 2, "most_stops": 5, "wraparound_ramp": 11,
    "hydro_output_limit": 11, "maximum_uptime": 22, "most_starts": 32, "voltage_law": 51, "wraparound_downtime": 59,
}  # fmt: skip
BY_HAND = ("no_switch_while_off", "no_switch_while_on", "wraparound_maximum_uptime")  # in test_outcomes.py
BY_HAND += ("steps_within_deficit", *(each.name for each in RESERVE_FAMILIES))  # in test_reserves.py
BY_HAND += tuple(each.name for each in TIGHTER_RAMPS)  # below
BY_HAND += ("firm_outflows", "water_at_the_end", "charge_at_the_end")  # in test_water.py
SETTINGS = {
    "iara": {"rules": "iara"},
    "repeating": {"thermal_wraparound": True},
    "carried": {"thermal_wraparound": False, "thermal_carry_over": True, "end_value_per_mwh": 40},
}
SYSTEMS = [(seed, "iara") for seed in sorted({1, 3, *DECIDED_IN.values()})]
SYSTEMS += [
    pytest.param(seed, name, marks=pytest.mark.long) for seed in (2, 4, 7, 22, 59) for name in ("repeating", "carried")
]


@functools.cache
def expected(seed, settings="iara"):
    return optimum(random_system(seed, **SETTINGS[settings]))


@pytest.mark.parametrize(("seed", "settings"), SYSTEMS)
def test_random_system(seed, settings):
    result = td.solve(operation(**random_system(seed, **SETTINGS[settings])), mip_gap=0)
    assert result.status == ("infeasible" if expected(seed, settings) is None else "optimal"), result.problems
    if result.tables:
        assert result.objective == pytest.approx(expected(seed, settings), rel=1e-6)
        assert "Added by script" not in result.tables["costs"].index
        for balance in (table for name, table in result.tables.items() if name.endswith("balance") and len(table)):
            assert balance.drop(columns="demand").sum(axis=1).to_numpy() == pytest.approx(balance["demand"], abs=1e-5)
        shifted = result.tables["shifted_demand"].mul(result.tables["time"]["hours"], axis=0)
        assert np.abs(shifted.groupby(["period", "scenario"]).sum().to_numpy()).max() < 1e-5


@pytest.mark.parametrize("family", [each for each in FAMILIES if each.name not in BY_HAND], ids=lambda each: each.name)
def test_each_family_decides_the_optimum_of_some_system(family, monkeypatch):
    """Otherwise the comparison above would not notice if that family were wrong."""
    monkeypatch.setattr(formulation, "FAMILIES", tuple(each for each in FAMILIES if each is not family))
    monkeypatch.setattr(formulation, "result_tables", lambda *_: {})
    seed = DECIDED_IN.get(family.name, 1)
    result = td.solve(operation(**random_system(seed, rules="iara")), mip_gap=0)
    assert result.status == "unbounded" or result.objective < expected(seed) - 1e-5 * abs(expected(seed))


@pytest.mark.parametrize("seed", range(5))
def test_tighter_ramps_change_no_optimum(seed, monkeypatch):
    (made := fleet(seed)).tables["subperiods"]["duration_h"] = [1, 0.5, 2, 1, 3, 0.7]
    tight = td.solve(made, mip_gap=0).objective
    monkeypatch.setattr(formulation, "FAMILIES", tuple(each for each in FAMILIES if each not in TIGHTER_RAMPS))
    assert td.solve(made, mip_gap=0).objective == pytest.approx(tight, rel=1e-8)
