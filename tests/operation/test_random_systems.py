"""Random systems have the optimum of a second, row-by-row model; and each family matters to one of them."""

import functools

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.plain_model import optimum
from tests.operation.systems import operation, random_system
from tulipa_desktop.operation.constraints import FAMILIES

SEEDS = range(60)


@functools.cache
def expected(seed):
    return optimum(random_system(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_random_system(seed):
    result = td.solve(operation(**random_system(seed)), mip_gap=0)
    assert result.status == ("infeasible" if expected(seed) is None else "optimal"), result.problems
    if result.tables:
        assert result.objective == pytest.approx(expected(seed), rel=1e-6)
        assert "Added by script" not in result.tables["costs"].index
        for balance in (result.tables["balance"], result.tables["zone_balance"]):
            assert balance.drop(columns="demand").sum(axis=1).to_numpy() == pytest.approx(balance["demand"], abs=1e-5)
        shifted = result.tables["shifted_demand"].mul(result.tables["time"]["hours"], axis=0)
        assert np.abs(shifted.groupby(["period", "scenario"]).sum().to_numpy()).max() < 1e-5


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_each_family_decides_the_optimum_of_some_system(family, monkeypatch):
    monkeypatch.setattr("tulipa_desktop.operation.formulation.FAMILIES", tuple(set(FAMILIES) - {family}))
    for seed in SEEDS:
        try:
            cost = td.solve(operation(**random_system(seed)), mip_gap=0).objective
        except KeyError:
            cost = 0
        if cost != (expected(seed) and pytest.approx(expected(seed), rel=1e-6)):
            print("FOUND", family.name, seed)
            return
    pytest.fail("none")
