import shutil

import pytest

import tulipa_desktop as td
from tests.files.test_round_trips import FORMATS, SAMPLES
from tests.studies import VALLEY, contents, cost, errors
from tests.workbooks import through_libreoffice


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(VALLEY, tmp_path / "study")


def test_a_folder_that_does_not_state_its_kind_is_recognised(folder):
    (folder / "settings.csv").write_text((folder / "settings.csv").read_text().replace("kind,operation\n", ""))
    assert contents(td.load(folder)) == contents(td.load(VALLEY))


def test_a_first_row_is_never_taken_for_units(folder):
    (folder / "thermal_units.csv").write_text("name,bus,max_generation_mw\ngas,City,\n")
    assert td.load(folder).tables["thermal_units"]["name"].tolist() == ["gas"]


@pytest.mark.parametrize(("other", "value"), [("0,5", 1500), ("0.5", 1.5), ("0", None)])
def test_settings_and_changes_follow_the_decimal_mark_of_their_files(folder, other, value):
    settings = f"periods;4\nscenarios;3\nnetwork;nodal\ndeficit_cost_per_mwh;1.500\nannual_discount_rate;{other}\n"
    (folder / "settings.csv").write_text(f"key;value\n{settings}")
    changes = "from_period;table;name;column;value\n2;thermal_units;Peaker;om_cost_per_mwh;1.500\n"
    (folder / "period_changes.csv").write_text(changes)
    study = td.load(folder)
    if value:
        assert study.setting("deficit_cost_per_mwh") == float(study.tables["period_changes"]["value"][0]) == value
    else:
        assert ["ambiguous" in each.message for each in errors(study)] == [True, True]


def test_the_example_survives_libreoffice(tmp_path):
    td.save(td.load(VALLEY), tmp_path / "study.xlsx")
    (saved,) = through_libreoffice([tmp_path / "study.xlsx"], tmp_path / "saved")
    assert contents(td.load(saved)) == contents(td.load(VALLEY))


@pytest.mark.parametrize("name", FORMATS)
def test_an_operation_sample_of_format_1_opens_whole(name):
    study = td.load(SAMPLES / "format-1-operation" / name)
    added_since = {"reserves", "reserve_offers", "reserve_mw", "deficit_steps", "technologies", "report"}
    assert {name for name, table in study.tables.items() if table.empty} == added_since
    assert study.money == "$" and all("from an earlier release" in each.message for each in study.notes)
    assert cost(study) == 32108.86682420
