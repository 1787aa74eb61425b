"""Tulipa's layouts from 0.10 on: export, import, and what either has to say."""

import pandas as pd
import pytest

import tulipa_desktop as td
from tests.planning.model.feature_studies import FURTHER_STUDIES, STUDIES
from tests.studies import COUPLED, PATHWAY, STARTER, VALLEY, as_tulipa, cost, errors, solved, warnings
from tulipa_desktop.files.tulipa.writing.exporter import write_tulipa_folder


def exported(study, folder):
    """Gives what is lost, apart from what never changes the answer."""
    return [each.message for each in write_tulipa_folder(study, folder) if "not change the answer" not in each.message]


def change(folder, file, rows=None, **cells):
    """In all rows, or in those of one asset."""
    frame = pd.read_csv(path := folder / f"{file}.csv", dtype=str, keep_default_na=False)
    for column, value in cells.items():
        frame[column] = frame.get(column, "")
        frame.loc[frame["asset"] == rows if rows else slice(None), column] = value
    frame.to_csv(path, index=False)


@pytest.fixture
def starter(tmp_path):
    assert exported(td.load(STARTER), tmp_path) == []
    return tmp_path


def refusal(folder):
    with pytest.raises(td.StudyError) as raised:
        td.load(folder)
    return " ".join(each.message for each in raised.value.problems)


@pytest.mark.long
@pytest.mark.parametrize("example", [STARTER, COUPLED], ids=lambda folder: folder.name)
def test_an_exported_example_keeps_its_answer(example, tmp_path):
    study = as_tulipa(td.load(example))
    assert exported(study, tmp_path) == []
    assert cost(td.load(tmp_path)) == solved(study).objective


def test_an_export_names_the_rules_that_would_change_the_answer(tmp_path):
    remark, one_way = exported(td.load(COUPLED), tmp_path)
    assert one_way.startswith("One way at a time (Battery")
    assert remark.startswith("Seasonal store (Reservoir and Salt cavern): Tulipa's answer may differ")


def test_an_exported_pathway_loses_only_its_cap_and_says_so(tmp_path):
    study = as_tulipa(td.load(PATHWAY)).with_settings(co2_price=0.08)
    (cap,) = exported(study, tmp_path)
    assert "'CO2 cap' is left out" in cap
    study.tables["years"]["co2_cap"] = None
    assert cost(td.load(tmp_path)) == solved(study).objective


# The studies of which an export loses nothing.
WHOLE = {
    "minimum_output", "units_on_limit ramp_down", "purchase_limit", "joint_output", "flow_relationship",
    "investment_group", "vintage_output_limit vintage_sum", "vintage_output_sign", "vintage_left", "tail_cost",
    "maximum_energy", "minimum_energy", "fuel price", "co2 price", "storage energy", "fixed ratio", "scenarios",
    "discounting", "expiry", "salvage", "retirement", "line over years", "vintage profiles",
}  # fmt: skip
WHOLE_UNDER_TULIPAS_RULES = {
    "smaller_unit_sign smaller_unit_limit", "net_input_sign",
    "seasonal_gain_balance seasonal_room_above seasonal_room_below first_pass_maximum first_pass_minimum",
    "last_pass_maximum", "last_pass_minimum", "existing_assets_left", "existing_lines_left", "existing_energy_left",
    "built_assets_left", "built_lines_left", "built_energy_left", "smaller_way_follows smaller_way_gone",
    "storage losses",
}  # fmt: skip


@pytest.mark.long
def test_every_feature_keeps_its_answer_through_an_export_or_is_listed_as_lost(tmp_path):
    whole = {"physical": set(), "tulipa": set()}
    for at, (name, physical) in enumerate((STUDIES | FURTHER_STUDIES).items()):
        if "angles_tied" in name:  # parallel lines, which the export refuses
            continue
        for rules, study in (("physical", physical), ("tulipa", as_tulipa(physical))):
            if not errors(study) and not exported(study, folder := tmp_path / f"{at} {rules}"):
                assert cost(td.load(folder)) == solved(study).objective, (name, rules)
                whole[rules].add(name)
    assert whole == {"physical": WHOLE, "tulipa": WHOLE | WHOLE_UNDER_TULIPAS_RULES}


def test_an_operation_study_and_a_folder_of_other_files_are_refused(tmp_path):
    with pytest.raises(td.StudyError, match="Only a planning study"):
        write_tulipa_folder(td.load(VALLEY), tmp_path)
    (tmp_path / "mine.csv").write_text("a\n1\n")
    with pytest.raises(td.StudyError, match="empty folder"):
        write_tulipa_folder(td.load(STARTER), tmp_path)
    assert [each.name for each in tmp_path.iterdir()] == ["mine.csv"]


def test_a_case_comes_with_only_the_features_that_it_uses(starter):
    study = td.load(starter)
    switches = [each.name for each in study.schema["settings"].columns if each.name.startswith("use_")]
    assert list(filter(study.setting, switches)) == ["use_storage_details"]  # for the battery's efficiencies


def test_an_unknown_column_and_file_are_reported_and_passed_over(starter):
    change(starter, "asset", colour="green")
    (starter / "notes.csv").write_text("a\n1\n")
    study = td.load(starter)
    said = " ".join(each.message for each in warnings(study))
    assert "colour" in said and "notes.csv" in said
    assert cost(study) == solved(td.load(STARTER)).objective


@pytest.mark.parametrize(
    ("file", "cells", "cause"),
    [
        ("asset", {"capacity": "ten"}, "asset.csv, line 2"),
        ("asset-milestone", {"asset": "Solar prak"}, "Did you mean 'Solar park'"),
        ("asset-both", {"commission_year": "1990"}, "both years must be the same"),
        ("asset-milestone", {"asset": "Town"}, "an earlier row has the same"),
    ],
)
def test_a_fault_is_refused_with_its_place(starter, file, cells, cause):
    change(starter, file, "Solar park", **cells)
    assert cause in refusal(starter)


@pytest.mark.parametrize(
    ("file", "column"),
    [
        ("asset-milestone", "milestone_year"),
        ("asset-commission", "commission_year"),
        ("assets-profiles", "commission_year"),
    ],
)
def test_a_row_with_a_mistyped_year_is_not_dropped_in_silence(starter, file, column):
    change(starter, file, "Town", **{column: "2003"})
    said = warnings(td.load(starter))[0].message
    assert f"{file}.csv, line" in said and "2003 is not modelled" in said


@pytest.mark.parametrize("file", ["asset-milestone", "asset-commission", "asset-both", "flow-milestone"])
def test_a_missing_row_is_reported(starter, file):
    header, _, *rest = (starter / f"{file}.csv").read_text().splitlines()
    (starter / f"{file}.csv").write_text("\n".join([header, *rest]))
    assert f"{file}.csv has no row for" in warnings(td.load(starter))[0].message


def test_profiles_without_any_link_are_reported(starter):
    (starter / "assets-profiles.csv").write_text("")
    assert "no profile is used" in warnings(td.load(starter))[0].message


def test_energy_limits_of_what_is_not_seasonal_are_left_out_as_in_tulipa(starter):
    change(starter, "asset-milestone", max_energy_timeframe_partition="1")
    study = td.load(starter)
    (said,) = [each.message for each in warnings(study)]
    assert "Gas plant" in said and "as in Tulipa" in said
    assert cost(study) == solved(td.load(STARTER)).objective


def test_storage_energy_is_free_without_an_investment_cost_as_in_tulipa(starter):
    change(starter, "asset", "Battery", storage_method_energy="optimize_storage_capacity")
    change(starter, "asset-commission", "Battery", investment_cost="0", investment_cost_storage_energy="99")
    result = solved(td.load(starter))
    assert result.tables["investments"].loc["Battery", "storage_capacity"] > 0
    assert result.tables["investments"].loc["Battery", "cost"] == 0
    assert any("costs nothing" in each.message for each in result.problems)


def as_of_tulipa_16(folder):
    (folder / "model-parameters.csv").unlink()
    for path in folder.iterdir():
        frame = pd.read_csv(path, dtype=str, keep_default_na=False).rename(
            columns={"operational_cost": "variable_cost"}
        )
        later = ["vintage_method", "unit_commitment", "storage_method_energy", "conversion_efficiency"]
        later += ["conversion_coefficient", "storage_charging_efficiency", "storage_discharging_efficiency"]
        frame = frame.drop(columns=later, errors="ignore")
        if not path.stem.endswith(("milestone", "both")):
            frame = frame.rename(columns={"milestone_year": "year"})
        frame.to_csv(path, index=False)
    change(folder, "asset", investment_method="simple")
    change(folder, "flow-commission", efficiency="0.95")


def test_an_older_case_has_its_efficiencies_on_the_flows(starter):
    as_of_tulipa_16(starter)
    assert cost(td.load(starter)) == solved(td.load(STARTER)).objective


@pytest.mark.parametrize(
    ("file", "asset", "column", "value"),
    [
        ("asset", "Solar park", "investment_method", "compact"),
        ("asset", "Solar park", "ramping", "true"),
        ("asset", "Gas plant", "min_operating_point", "0.2"),
        ("asset-commission", "Battery", "storage_loss_from_stored_energy", "0.01"),
        ("asset-both", "Gas plant", "active", "false"),
    ],
)
def test_what_an_older_tulipa_may_have_meant_otherwise_is_refused_by_version_and_column(
    starter, file, asset, column, value
):
    as_of_tulipa_16(starter)
    change(starter, file, asset, **{column: value})
    said = refusal(starter)
    assert "Tulipa 0.11 to 0.16" in said and f"'{column}'" in said and asset in said
