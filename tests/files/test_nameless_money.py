"""Money has no name until it is given one, and only what an earlier release has shown is written in."""

from pathlib import Path

import pytest

import tulipa_desktop as td
from tests.studies import consumer, contents, flow, producer, study
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.procedures.outdated_runs import PresentStudy
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.units.display import Display

SAMPLES = Path(__file__).parents[1] / "samples"
TOWN = study([producer("gas"), consumer("town", 10)], [flow("gas", "town", 50)], 1)


def folder_with(path, settings):
    (path / "assets.csv").write_text("name,type,initial_capacity,peak_demand\ngas,producer,99,\ntown,consumer,,10\n")
    (path / "flows.csv").write_text("from_asset,to_asset,variable_cost\ngas,town,50\n")
    (path / "rep_periods.csv").write_text("rep_period,num_timesteps\n1,1\n")
    (path / "settings.csv").write_text(f"key,value\n{settings}")
    return td.load(path)


@pytest.mark.parametrize("settings", ["", "format_version,1\n", "format_version,2\n", "format_version,3\ncurrency,\n"])
def test_a_folder_without_a_currency_is_shown_as_it_is(tmp_path, settings):
    loaded = folder_with(tmp_path, settings)
    result = td.solve(loaded)
    assert not any("Currency" in each.message for each in loaded.notes)
    assert Display.of(loaded).text(result.objective, result.money) == "500 money units"
    assert Display.of(loaded).text(50.0, f"{result.money}/MWh") == "50 money units/MWh"


@pytest.mark.parametrize("name", ["folder", "study.xlsx", "study.tulipa"])
def test_it_stays_nameless_through_every_format(tmp_path, name):
    td.save(TOWN, tmp_path / name)
    loaded = td.load(tmp_path / name)
    assert contents(loaded) == contents(TOWN) and not loaded.notes


@pytest.mark.parametrize("name", ["folder", "study.xlsx", "study.tulipa"])
@pytest.mark.parametrize(("sample", "money"), [("format-1-pathway", "kEUR"), ("format-2-operation", "$")])
def test_what_an_earlier_release_has_saved_keeps_the_money_that_it_showed(sample, money, name):
    loaded = td.load(SAMPLES / sample / name)
    assert loaded.money == money
    assert sum(f"'Currency' now says {money}." in each.message for each in loaded.notes) == 1


def test_writing_that_money_in_leaves_a_run_current():
    assert Inputs(TOWN).fingerprint == Inputs(TOWN.with_settings(currency="kEUR")).fingerprint
    assert Inputs(TOWN).fingerprint != Inputs(TOWN.with_settings(currency="EUR")).fingerprint
    project = open_project(SAMPLES / "format-2-operation" / "study.tulipa")
    assert not PresentStudy(Inputs(project.study)).is_outdated(project.runs[0], project.runs)
