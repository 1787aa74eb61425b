"""A deficit is at most its load."""

import pytest

import tulipa_desktop as td
from tests.operation.systems import MODES, battery, branch, demand, operation, thermal
from tests.studies import cost, solved

FLEXIBLE = {"max_shift_up": 1, "max_shift_down": 1, "max_curtailment": 0, "curtailment_cost_per_mwh": 0}


def loop(village, load, **tables):
    """Of what goes from a to c, a third takes the weak branch. Power that is put in at b relieves it."""
    return operation(
        buses=[{"name": name, "zone": "z"} for name in "abc"],
        branches=[branch("ab", 5), branch("bc", 200), branch("ac", 200)],
        thermal_units=[thermal("coal", 20)], demands=[village | {"bus": "b"}, demand("town", bus="c")],
        demand_mw={"village": load, "town": 60}, **tables,
    )  # fmt: skip


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("way", ["angles", "ptdf"])
@pytest.mark.parametrize(("load", "shed", "coal"), [(0, [0, 45], 15), (4, [4, 45], 15), (-3, [0, 39], 18)])
def test_a_deficit_does_not_relieve_a_branch_by_more_than_its_load(mode, way, load, shed, coal):
    result = td.solve(loop(demand("village"), load, settings={"power_flow": way, "sampled_paths": 2}), mode=mode)
    assert result.tables["deficit"].iloc[0].tolist() == pytest.approx(shed)
    assert result.objective == pytest.approx(20 * coal + 500 * sum(shed))
    assert result.tables["prices"].iloc[0].tolist() == pytest.approx([20, 500, 500])


def test_in_iara_it_does():
    assert cost(loop(demand("village"), 0, settings={"rules": "iara"})) == 37.5 * 20 + 22.5 * 500


def test_nor_do_its_steps():
    steps = [{"step": 1, "share_of_load": 0.5, "cost_per_mwh": 100}]
    assert cost(loop(demand("village"), 4, deficit_steps=steps)) == 15 * 20 + 32 * 100 + 17 * 500


def test_a_flexible_demand_sheds_no_more_than_the_load_of_that_subperiod():
    study = operation(
        (1, 1),
        demands=[demand("mill", "flexible", **FLEXIBLE)],
        demand_mw={"mill": [2, 10]},
        flexible_windows={"mill": 1},
    )
    assert solved(study).tables["deficit"]["mill"].tolist() == pytest.approx([2, 10])


@pytest.mark.parametrize("network", ["nodal", "zonal"])
def test_a_deficit_is_not_sold_to_an_elastic_demand_or_stored(network):
    study = operation(
        (1, 1), settings={"network": network}, demands=[demand("town"), demand("mill", "elastic")],
        demand_mw={"town": [3, 0], "mill": 10}, elastic_price_per_mwh={"mill": 900},
        battery_units=[battery("cell", 5, 5, 0)],
    )  # fmt: skip
    assert cost(study) == 3 * 500
