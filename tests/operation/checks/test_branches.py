import pytest

from tests.operation.systems import change, demand, operation, thermal
from tests.studies import place, solved, warnings


def parallel(changes=(), network="nodal", **cells):
    branch = {"from_bus": "a", "to_bus": "b", "capacity_mw": 50, "reactance_pu": 0.1}
    return operation(
        periods=2,
        settings={"network": network, "rules": "iara"},
        buses=[{"name": name, "zone": "z"} for name in "ab"],
        branches=[{"name": "old", **branch}, {"name": "new", **branch, **cells}],
        thermal_units=[thermal("coal", 10)],
        demands=[demand("town", bus="b")],
        demand_mw={"town": 20},
        period_changes=list(changes),
    )


@pytest.mark.parametrize("way", ["angles", "ptdf"])
def test_a_branch_of_0_mw_is_open(way):
    for study in (parallel(capacity_mw=0), parallel([change(2, "branches", "new", "capacity_mw", 0)])):
        result = solved(study.with_settings(rules=None, power_flow=way))
        assert (result.objective, result.problems) == (pytest.approx(2 * 20 * 10), [])


def test_in_iara_it_blocks_its_parallel_path_and_is_warned_of():
    (found,) = warnings(parallel(capacity_mw=0))
    assert place(found) == ("branches", 2, "capacity_mw")
    assert "out of service, untick 'Active'" in found.message
    assert solved(parallel(capacity_mw=0)).objective == pytest.approx(2 * 20 * 500)
    assert solved(parallel(capacity_mw=0, active=False)).objective == pytest.approx(2 * 20 * 10)


def test_so_is_one_that_falls_to_0_mw_later():
    (found,) = warnings(parallel([change(2, "branches", "new", "capacity_mw", 0)]))
    assert found.message.startswith("new: from period 2, a branch of 0 MW")
    assert "in_service" in found.message


def test_one_that_blocks_nothing_is_not():
    withdrawn = [change(1, "branches", "new", "in_service", "false")]
    for cells in ({"active": False}, {"model": "dc"}, {"network": "zonal"}, {"changes": withdrawn}):
        assert warnings(parallel(capacity_mw=0, **cells)) == []
