"""Switching between physical rules and Tulipa's."""

import pytest

import tulipa_desktop as td
from tests.studies import (
    as_tulipa,
    blocks,
    consumer,
    cost,
    flow,
    producer,
    solved,
    storage,
    study,
    switched_on,
    warnings,
)
from tulipa_desktop.files.tulipa.writing.exporter import write_tulipa_folder
from tulipa_desktop.planning.editing.rule_switch import switch
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.variants.resolving import resolve


def in_long_steps(**tables):
    """Every cell whose unit changes decides its cost, and no other rule touches it."""
    plant = producer("plant", initial_capacity=20, capacity=20, ramping=True, max_ramp_up=0.3, max_ramp_down=0.6)
    lake = storage("lake", initial_storage_level=9, storage_inflows=4, inflows_profile="rain")
    assets = [
        plant,
        lake | {"storage_loss_from_stored_energy": 0.19},
        producer("peat", max_energy_timeframe_partition=3),
    ]
    assets += [producer("wind"), producer("backup"), consumer("load", 30, demand_profile="shape")]
    prices = {"plant": 1, "lake": 0, "peat": 2, "wind": 0, "backup": 50}
    pair = {"flow_1_from_asset": "wind", "flow_1_to_asset": "load", "flow_2_from_asset": "peat"}
    pair |= {"flow_2_to_asset": "load", "name": "cap", "sense": "<=", "ratio": 0, "constant": 5}
    case = study(
        assets,
        [flow(name, "load", price) for name, price in prices.items()],
        profiles={"shape": [0.1, 0.2, 1, 1], "rain": [1] * 4},
        rep_periods=[{"rep_period": 1, "num_timesteps": 4, "resolution": 2}],
        flow_partitions=[blocks("wind", "load", "2")],
        flow_relationships=[pair],
        **tables,
    )
    return switched_on(case, "commitment", "storage_details", "energy_limits", "coefficients")


def switched(case, rules):
    conversion = switch(draft := Draft(Inputs(case)), rules)
    return draft.inputs, conversion


def test_converted_cells_keep_their_meaning_there_and_back():
    old = as_tulipa(in_long_steps())
    new, conversion = switched(old, "physical")
    assert cost(new.study) == solved(old).objective != cost(in_long_steps())
    assert {each.place: each.new for each in conversion.cells} == {
        "plant, Ramp up": "0.15 p.u./h",
        "plant, Ramp down": "0.3 p.u./h",
        "lake, Inflows": "2 MW",
        "lake, Standing loss": "0.1 fraction/h",
        "peat, Maximum energy": "6 MWh",
        "cap, Constant": "2.5 MW",
    }
    assert switched(new.study, "tulipa")[0].fingerprint == Inputs(old).fingerprint


def test_variants_keep_their_meaning_too():
    changes = [
        ("wet", "set", "assets", "lake", "storage_inflows", "10"),
        ("leaky", "scale", "assets", "lake", "storage_loss_from_stored_energy", "2"),
        ("slow", "set", "rep_periods", "1", "resolution", "3"),
        ("own", "set", "settings", "", "rules", "physical"),
    ]
    names = [each[0] for each in changes]
    old = in_long_steps(
        variants=[{"name": name, "based_on": "wet" if name == "slow" else None} for name in names],
        variant_changes=[
            dict(zip(("variant", "change", "table", "row", "column", "value"), each, strict=True)) for each in changes
        ],
    )
    new, _ = switched(old := as_tulipa(old), "physical")
    for name in names:
        assert cost(resolve(new, name).inputs.study) == solved(resolve(Inputs(old), name).inputs.study).objective, name


def test_steps_of_several_lengths_are_converted_by_the_commonest_and_that_is_said():
    periods = [
        {"rep_period": 1, "num_timesteps": 2, "resolution": 4},
        {"rep_period": 2, "num_timesteps": 5, "resolution": 2},
    ]
    case = as_tulipa(study([storage("lake", storage_inflows=4)], [], rep_periods=periods))
    new, conversion = switched(case, "physical")
    assert new.values("assets", "storage_inflows").tolist() == [2]
    assert "only in those of 2" in conversion.remarks[0]


def test_one_warning_lists_what_tulipas_rules_touch_and_none_if_they_touch_nothing():
    (problem,) = warnings(as_tulipa(in_long_steps()))
    assert (problem.column, "time (plant, lake, peat and cap)" in problem.message) == ("rules", True)
    assert td.check(as_tulipa(study([producer("gen"), consumer("load", 1)], [flow("gen", "load")], 1))) == []


def test_an_export_for_tulipa_converts_units_and_writes_out_empty_cells(tmp_path):
    case = in_long_steps()
    case.tables["assets"]["energy_to_power_ratio"] = 0.5
    case.tables["assets"]["initial_storage_capacity"] = None
    remarks = write_tulipa_folder(case, tmp_path)
    assert not [each for each in remarks if "may differ" in each.message]
    assert solved(td.load(tmp_path)).objective == pytest.approx(solved(case).objective)


def test_what_a_technology_hands_down_is_converted_too():
    case = in_long_steps(technologies=[{"name": "Peat", "max_energy_timeframe_partition": 3}])
    draft = Draft(Inputs(as_tulipa(case)))
    draft.put("assets", "technology", [2], ["Peat"])
    draft.put("assets", "max_energy_timeframe_partition", [2], [None])
    before = cost(draft.inputs.study)
    switch(draft, "physical")
    assert solved(draft.inputs.study).objective == before
