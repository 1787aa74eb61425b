"""Edits must not change what the rest of a study means."""

import pytest

from tests.studies import consumer, errors, flow, hub, line, place, producer, solved, study, switched_on, warnings
from tulipa_desktop.kind.time_tools import ReductionOptions
from tulipa_desktop.planning.editing.library.adopting import adopt, keep
from tulipa_desktop.planning.editing.reduction import REDUCTION
from tulipa_desktop.planning.features.business_case.reference import NothingBuilt
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError


def town(plant=None, **tables):
    assets = [producer("plant", **plant or {}), producer("wind"), consumer("load", 10)]
    return study(assets, [flow("plant", "load", 1), flow("wind", "load", 2)], **{"steps": 1, **tables})


@pytest.mark.parametrize(
    ("column", "factor", "scaled"),
    [("overnight_cost", 1.5, 150), ("technical_lifetime", 2, 40), ("economic_lifetime", 2, 40)],
)
def test_scaling_an_empty_cell_scales_what_it_stands_for(column, factor, scaled):
    gas = {"name": "Gas", "investable": True, "overnight_cost": 100, "technical_lifetime": 20}
    draft = Draft(Inputs(town({"technology": "Gas"}, technologies=[gas])))
    for each in dict.fromkeys(["technical_lifetime", column]):
        series_edits.scale(draft, "assets", [each], [0], factor)
    assert draft.inputs.values("assets", column)[0] == scaled


@pytest.mark.parametrize(
    ("deleted", "limit", "where"),
    [
        (("years", 1), {"year": 2040}, ("limits", 1, "year")),
        (("technologies", 0), {"technology": "Gas"}, ("limits", 1, "technology")),
        (("scenarios", 1), {"scenario": 2}, ("limits", 1, "scenario")),
        (("assets", 1), {"name": "on wind"}, ("limit_terms", 1, "asset")),
    ],
)
def test_deleting_what_a_limit_is_for_does_not_make_it_hold_for_everything(deleted, limit, where):
    case = town(
        {"technology": "Gas"},
        technologies=[{"name": "Gas"}],
        years={"year": [2030, 2040]},
        scenarios={"scenario": [1, 2], "probability": [1, 0]},
        limits=[{"name": "cap", "measure": "energy", "max_amount": 5} | limit],
        limit_terms=[{"limit": "on wind", "asset": "wind"}] * ("name" in limit),
    )
    draft = Draft(Inputs(switched_on(case, "years", "limits", "scenarios")))
    assert errors(draft.inputs.study) == []
    edits.delete(draft, edits.plan_deletion(draft.inputs, [deleted]))
    assert [place(each) for each in errors(draft.inputs.study)] == [where]


def test_a_term_goes_with_its_asset_while_the_limit_has_others():
    terms = [{"limit": "cap", "asset": name} for name in ("wind", "plant")]
    case = town(limits=[{"name": "cap", "measure": "energy", "max_amount": 50}], limit_terms=terms)
    draft = Draft(Inputs(switched_on(case, "limits")))
    edits.delete(draft, edits.plan_deletion(draft.inputs, [("assets", 1)]))
    assert draft.cells("limit_terms")["asset"].tolist() == ["plant"]


def on_a_shelf(case):
    keep(shelf := Draft(Inputs(study([], []))), Inputs(case), ("assets", 0), "Mine")
    return shelf.inputs


def test_a_technology_from_a_pathway_brings_neither_years_nor_its_whole_cost_as_a_yearly_one():
    plant = {"investable": True, "investment_cost": 200, "technical_lifetime": 20, "decommissionable": True}
    shelf = on_a_shelf(switched_on(town(plant, years={"year": [2030]}), "years"))
    adopt(draft := Draft(Inputs(town({"technology": "Mine"}))), shelf, "Mine")
    assert not draft.inputs.is_on("use_years")
    assert draft.inputs.values("assets", "investment_cost")[0] == pytest.approx(10)


def test_a_yearly_cost_that_comes_into_a_pathway_becomes_what_is_paid_once():
    plant = {"investable": True, "investment_cost": 10}
    pathway = Inputs(switched_on(town(), "years", discount_rate=0.25))
    adopt(draft := Draft(pathway), on_a_shelf(town(plant | {"technical_lifetime": 2})), "Mine")
    assert draft.cells("technologies")["investment_cost"].tolist() == pytest.approx([10 * 0.8 + 10 * 0.64])
    with pytest.raises(StudyError, match="a lifetime"):
        adopt(Draft(pathway), on_a_shelf(town(plant)), "Mine")


def reduced(plant):
    inputs = Inputs(town(plant, steps=None, profiles={"shape": [1, 0.5, 1, 0.5, 0.2, 0.1, 0.2, 0.1]}))
    REDUCTION.reduce(inputs, ReductionOptions(2, 2, keep_peak=False)).apply(draft := Draft(inputs), [])
    return draft.inputs.study


def test_an_energy_limit_of_each_period_is_not_taken_for_one_of_the_whole_year():
    draft = Draft(Inputs(switched_on(reduced({}), "energy_limits")))
    draft.put("assets", "max_energy_timeframe_partition", [0], [5])
    with pytest.raises(StudyError, match="Energy limits"):
        REDUCTION.on_full_year(draft.inputs, solved(draft.inputs.study))
    with pytest.raises(StudyError, match="Energy limits"):
        REDUCTION.restore(draft)


def test_reducing_does_not_hide_that_the_profiles_are_no_year():
    (problem,) = warnings(reduced({"investable": True, "investment_cost": 1}))
    assert "multiply the weights in Period mapping by 1095" in problem.message


@pytest.mark.parametrize(
    ("own", "in_2030", "total"),
    [
        ({"initial_capacity": 10}, {"initial_storage_capacity": 50}, 12),
        ({"initial_capacity": 3}, {}, 14),
        ({}, {"initial_storage_level": 5, "storage_inflows": 4}, 20),
    ],
    ids=["it exists by year", "only its turbine exists", "it does not exist"],
)
def test_nothing_built_leaves_a_store_what_it_has(own, in_2030, total):
    lake = {"name": "lake", "type": "storage", "investable": True, "storage_inflows": 4, "inflows_profile": "rain"}
    case = study(
        [lake | own, producer("gas"), consumer("load", 10)],
        [flow("lake", "load"), flow("gas", "load", 2)],
        profiles={"rain": [1]},
        years={"year": [2030]},
        asset_years=[{"asset": "lake", "year": 2030} | in_2030],
    )
    assert solved(NothingBuilt(Inputs(switched_on(case, "years"))).study(())).objective == pytest.approx(total)


def test_a_pathway_is_checked_on_the_full_year_with_what_each_year_has_built():
    wind = producer("wind", initial_capacity=0, investable=True, investment_cost=1, technical_lifetime=20)
    wire = line("site", "load", 0, 0, investable=True, investment_cost=1, technical_lifetime=20)
    case = study(
        [wind, hub("site"), consumer("load", 10, demand_profile="shape")],
        [flow("wind", "site"), wire],
        profiles={"shape": [1, 0.5, 1, 0.5, 0.2, 0.1, 0.2, 0.1]},
        years={"year": [2030, 2040]},
        asset_years=[{"asset": "load", "year": 2040, "peak_demand": 15}],
    )
    inputs = Inputs(switched_on(case, "years"))
    REDUCTION.reduce(inputs, ReductionOptions(2, 2)).apply(draft := Draft(inputs), [])
    checked = solved(REDUCTION.on_full_year(draft.inputs, solved(draft.inputs.study)).study)
    assert checked.tables["capacities"]["capacity"].tolist() == pytest.approx([10, 10, 15, 15])
