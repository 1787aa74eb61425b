import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tulipa_desktop as td
from tests.strategies import AWKWARD, studies
from tests.studies import COUPLED, contents, expected_rows, flow, mended, producer, study
from tests.workbooks import through_libreoffice
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.planning.editing.rule_switch import switch
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

FORMATS = ["study.tulipa", "study.xlsx", "folder"]
SAMPLES = Path(__file__).parents[1] / "samples"
OBJECTIVE = 1166.05815789
PATHWAY_OBJECTIVES = [1952.27515742, 3094.87391643, 3427.1714934]
NAMED = study(
    [producer(name, availability_profile=name) for name in AWKWARD],
    [flow(name, AWKWARD[0], cost) for name, cost in zip(AWKWARD[1:], (0, None, 0.1 + 0.2), strict=False)],
    profiles={name: [0.5] for name in AWKWARD},
)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=6)
@given(data=st.data())
def test_any_study_comes_back_as_it_was(kind, name, data):
    original = data.draw(studies(KINDS[kind].schema))
    with tempfile.TemporaryDirectory() as folder:
        td.save(original, Path(folder, name))
        assert contents(td.load(Path(folder, name))) == contents(original)


@pytest.mark.parametrize("name", FORMATS)
def test_text_stays_text(tmp_path, name):
    td.save(NAMED, tmp_path / name)
    assert contents(td.load(tmp_path / name)) == contents(NAMED)


def test_a_long_table_of_numbers_is_exact_for_another_reader_too(tmp_path):
    values = np.random.default_rng(0).normal(size=(30, 2000)) * 10.0 ** np.arange(-15, 15)[:, None]
    values[::7, ::5] = np.nan
    original = study([], [], profiles={f"p{at}": series for at, series in enumerate(values)})
    td.save(original, tmp_path / "study.xlsx")
    assert contents(td.load(tmp_path / "study.xlsx")) == contents(original)
    rows = list(openpyxl.load_workbook(tmp_path / "study.xlsx")["profiles"].values)[2:]
    np.testing.assert_array_equal(np.array(rows, dtype=float).T[2:], values)


def test_no_name_becomes_a_formula_in_a_spreadsheet(tmp_path):
    td.save(NAMED, tmp_path / "study.xlsx")
    td.save(NAMED, tmp_path / "folder")
    saved = through_libreoffice([tmp_path / "study.xlsx", tmp_path / "folder" / "assets.csv"], tmp_path / "saved")
    for path in (tmp_path / "study.xlsx", *saved):
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
        assert any("=A1" in str(cell.value) for cell in cells)
        assert not [cell.value for cell in cells if cell.data_type == "f"]
    assert td.load(saved[0]).tables["assets"]["name"].tolist() == AWKWARD


@pytest.mark.long
def test_tulipa_cases_keep_their_objective_through_libreoffice(cases, tmp_path):
    expected = expected_rows(cases / "tulipa-0.8")
    for case in expected:
        td.save(td.load(cases / "tulipa-0.8" / case), tmp_path / f"{case}.xlsx")
    for path in through_libreoffice([tmp_path / f"{case}.xlsx" for case in expected], tmp_path / "saved"):
        row = expected[path.stem]
        objective = td.solve(td.load(path)).objective
        assert objective == pytest.approx(float(row["objective"]), rel=float(row["relative_tolerance"])), path.stem


def test_the_workbook_is_fit_to_work_in(tmp_path):
    td.save(td.load(COUPLED), tmp_path / "study.xlsx")
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    assets = book["assets"]
    assert book.sheetnames[:4] == ["guide", "settings", "assets", "flows"]
    assert (assets.freeze_panes, assets.auto_filter.ref[:2]) == ("B3", "A2")
    assert (assets["E1"].value, assets["E2"].value) == ("Existing capacity (MW)", "initial_capacity")
    lists = [each.formula1 for each in assets.data_validations.dataValidation if each.type == "list"]
    assert '"producer,consumer,storage,conversion,hub,market"' in lists
    assert any(source.startswith("profiles!") for source in lists)


@pytest.mark.parametrize("name", FORMATS)
def test_a_sample_of_format_1_with_features_and_variants_opens_whole(name):
    project = open_project(SAMPLES / "format-1-pathway" / name)
    filled = {table for table, frame in project.study.tables.items() if len(frame)}
    assert all("from an earlier release" in each.message for each in project.study.notes)
    assert filled >= {
        "years", "asset_years", "flow_years", "asset_vintages", "scenarios", "asset_scenarios", "investment_groups",
        "group_members", "flow_relationships", "periods", "variants", "variant_changes",
    }  # fmt: skip
    assert project.study.setting("rules") == "physical"
    switch(back := Draft(Inputs(project.study)), "tulipa")
    objectives = [td.solve(back.inputs.study, variant=each).objective for each in (None, "Dear", "Dear and busy")]
    assert objectives == pytest.approx(PATHWAY_OBJECTIVES, rel=1e-9)
    if name.endswith(".tulipa"):
        variant, *swept = project.runs
        assert (variant.job.variant, variant.result.objective) == ("Dear", pytest.approx(objectives[1], rel=1e-9))
        assert variant.result.facets == {"year": ["2030", "2040"], "scenario": ["Expected", "1", "2"]}
        assert [(run.job.sweep, run.job.swept[0].value) for run in swept] == [("Sweep", 1), ("Sweep", 2)]


@pytest.mark.parametrize("name", FORMATS)
def test_a_sample_of_format_1_opens_whole(name):
    """These files stand for what a release has saved. Never write them again."""
    project = open_project(SAMPLES / "format-1" / name)
    tables = project.study.tables
    assert "It now follows physical rules" in project.study.notes[0].message
    assert [len(tables[table]) for table in ("assets", "flows", "profiles", "rep_periods_mapping")] == [4, 4, 12, 4]
    assert all(len(tables[table]) == 1 for table in ("flow_partitions", "asset_partitions", "timeframe_partitions"))
    assert tables["assets"].loc[0, ["name", "notes", "canvas_x"]].tolist() == ["=Zürich", "two\nlines", -120]
    assert (project.study.money, project.study.setting("time_limit")) == ("EUR", 60)
    assert td.solve(project.study).status == "optimal"
    switch(back := Draft(Inputs(project.study)), "tulipa")
    assert td.solve(back.inputs.study).objective == pytest.approx(OBJECTIVE, rel=1e-9)
    if name.endswith(".tulipa"):
        assert project.runs[0].result.objective == pytest.approx(OBJECTIVE, rel=1e-9)
        assert project.runs[0].result.tables["costs"]["cost"].sum() == pytest.approx(OBJECTIVE, rel=1e-9)


@pytest.mark.parametrize("name", FORMATS)
def test_a_planning_sample_of_format_2_opens_whole(name):
    project = open_project(SAMPLES / "format-2" / name)
    assert project.study.setting("time_zone") == "Europe/Berlin"
    assert {table: len(frame) for table, frame in project.study.tables.items() if len(frame)} == {
        "settings": 1, "assets": 5, "flows": 6, "limits": 1, "profiles": 168, "rep_periods_mapping": 1, "variants": 1,
        "variant_changes": 1,
    }  # fmt: skip
    answered = mended(project.study, "It is renewable", "Use 0%")
    costs = [td.solve(answered, variant=each).objective for each in (None, "Greener")]
    assert costs == pytest.approx([41_789_372.58, 41_791_719.06], rel=1e-4)  # the gap that whole units are solved to
    if name.endswith(".tulipa"):
        assert [run.job.sweep for run in project.runs] == ["", *["Sensitivity"] * 3, ""]
        greener = project.runs[-1].result
        assert greener.objective == pytest.approx(41_791_719.05555163, rel=1e-12) and "cash_flow" in greener.tables
        assert greener.tables["limits"]["share"].tolist() == pytest.approx([0.9])


@pytest.mark.parametrize("name", FORMATS)
def test_an_operation_sample_of_format_2_opens_whole(name):
    project = open_project(SAMPLES / "format-2-operation" / name)
    assert project.study.setting("horizon") == "cyclic"
    assert {table: len(frame) for table, frame in project.study.tables.items() if len(frame) > 1} == {
        "demand_mw": 72,
        "inflow_m3s": 72,
    }
    assert all("from an earlier release" in each.message for each in td.check(project.study))
    if name.endswith(".tulipa"):
        (run,) = project.runs
        assert run.result.has_policy and len(run.result.tables["cuts"]) > 12
        assert run.result.objective == pytest.approx(8_643_881.852107843, rel=1e-12)
