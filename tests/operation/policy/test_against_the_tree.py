"""On systems small enough for the whole tree, a policy's bound is the tree's optimum."""

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.systems import operation, random_system, steps


def without_commitment(seed):
    """Three periods: the third has the first one's series, in the other order."""
    system = random_system(seed)
    for unit in (*system["thermal_units"], *system["hydro_units"]):
        unit |= {"commitment": False, "min_generation_mw": None}
    for name, table in system.items():
        if isinstance(table, dict) and name != "settings":
            system[name] = {n: v + v[: len(v) // 2][::-1] if isinstance(v, list) else v for n, v in table.items()}
    offers = [("thermal_units", "steady"), ("hydro_units", "lake"), ("battery_units", "cell")]
    system["settings"] |= {"sampled_paths": 8}
    return system | {
        "periods": 3,
        "reserves": [{"name": "spin", "direction": ("up", "down")[seed % 2], "shortfall_cost_per_mwh": 30}],
        "reserve_offers": [{"reserve": "spin", "table": table, "name": name} for table, name in offers],
        "reserve_mw": {"spin": [at % 7 for at, _ in enumerate(steps(3, 2, 5))]},
        "deficit_steps": [{"step": 1, "share_of_load": 0.1, "cost_per_mwh": 70}],
    }


# System 7 has two equally good states to close with. The gap is measured at the one that training never visits.
LONG_SEEDS = (3, 4, 5, 6, 8, 9, 10, 11, 12)


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(each, marks=pytest.mark.long) for each in LONG_SEEDS)])
def test_the_bound_is_the_optimum_of_the_tree(seed):
    study = operation(**without_commitment(seed))
    tree, policy = td.solve(study, mode="stochastic"), td.solve(study, mode="policy", iterations=100)
    assert tree.status == "optimal", tree.problems
    assert (policy.bound, policy.objective) == pytest.approx((tree.objective, tree.objective), rel=1e-6)
    assert np.diff(policy.tables["training"]["bound"]).min() >= -1e-7 * abs(tree.objective)
    assert policy.tables["costs"]["cost"].sum() == pytest.approx(policy.objective)


@pytest.mark.parametrize("seed", [1, 2])  # the system of 0 is infeasible
def test_with_commitment_the_bound_holds_and_the_paths_are_whole(seed):
    study = operation(**random_system(seed)).with_settings(sampled_paths=4)
    tree, policy = td.solve(study, mode="stochastic", mip_gap=0), td.solve(study, mode="policy", iterations=20)
    assert policy.bound <= tree.objective + 1e-6 * abs(tree.objective)
    on, output = policy.tables["thermal_on"]["one"], policy.tables["thermal_generation"]["one"]
    assert (output >= 14 * on - 1e-6).all()
    assert (output <= 20 * on + 1e-6).all()
