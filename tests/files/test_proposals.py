"""What a file does not say is filled in only where that is safe, and then it is said."""

import pytest

import tulipa_desktop as td
from tests.studies import as_tulipa, consumer, flow, producer, study
from tulipa_desktop.files.tulipa.writing.exporter import write_tulipa_folder
from tulipa_desktop.planning.editing.proposed_labels import propose_labels
from tulipa_desktop.planning.tables.technologies import is_unserved
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

FARM = study([producer("Cow shed PV"), consumer("farm", 10)], [flow("Cow shed PV", "farm", 5)], 2)


def proposal_in(loaded):
    said = [each.message for each in loaded.notes if "unserved energy" in each.message]
    return bool(is_unserved(Inputs(loaded))[0]), ["Cow shed PV" in each for each in said]


@pytest.mark.parametrize(("version", "proposal"), [("", (False, [])), ("2", (False, [])), ("1", (True, [True]))])
def test_of_our_own_folders_only_format_1_gets_a_proposal(tmp_path, version, proposal):
    (tmp_path / "assets.csv").write_text("name,type,peak_demand\nCow shed PV,producer,\nfarm,consumer,1\n")
    (tmp_path / "flows.csv").write_text("from_asset,to_asset\nCow shed PV,farm\n")
    (tmp_path / "settings.csv").write_text(f"key,value\nformat_version,{version}\n")
    assert proposal_in(td.load(tmp_path)) == proposal


def test_a_case_of_tulipa_gets_one(tmp_path):
    write_tulipa_folder(as_tulipa(FARM), tmp_path / "case")
    assert proposal_in(td.load(tmp_path / "case")) == (True, [True])


def test_the_command_that_proposes_technologies_makes_no_unserved_energy():
    propose_labels(draft := Draft(Inputs(FARM)))
    assert not is_unserved(draft.inputs).any()


@pytest.mark.parametrize(
    ("settings", "is_on"), [("", True), ("use_fuel_prices,false", False), ("use_fuel_prices,", False)]
)
def test_a_feature_that_a_folder_uses_without_mentioning_it_is_switched_on_aloud(tmp_path, settings, is_on):
    (tmp_path / "assets.csv").write_text(
        "name,type,fixed_cost,decommissionable\ngas,producer,1,true\nfarm,consumer,,\n"
    )
    (tmp_path / "flows.csv").write_text("from_asset,to_asset,commodity_price\ngas,farm,20\n")
    (tmp_path / "settings.csv").write_text(f"key,value\n{settings}\n")
    loaded = td.load(tmp_path)
    assert (loaded.setting("use_fuel_prices"), len(loaded.notes), loaded.setting("use_years")) == (is_on, is_on, False)
