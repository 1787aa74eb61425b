import pytest

import tulipa_desktop as td
from tests.studies import HYDROGEN, RESERVOIRS, TOWN, by_every_route, expected_rows, make_europe, solved
from tulipa_desktop.bundled import example_folders

TULIPA_08 = (
    "tiny",
    "variable-resolution",
    "variable-resolution-hourly",
    "variable-resolution-classic",
    "storage",
    "norse",
)
TULIPA_22 = (
    "tiny", "tinier", "variable-resolution", "storage", "uc-ramping", "multi-year-investments", "power-flow", "mimo",
    "cvar", "bids", "rolling-horizon", "two-stage", "tutorial-1", "tutorial-6-simple-method",
)  # fmt: skip
OTHER_VERSIONS = (
    "tiny-0.7.0", "tiny-0.9.2", "storage-0.9.2", "tiny-0.10.4", "tiny-0.12.0", "tiny-0.16.0", "uc-ramping-0.16.0",
    "tiny-0.18.2", "tiny-0.20.1", "tiny-0.21.0",
)  # fmt: skip


def assert_matches(result, row):
    assert result.objective == pytest.approx(float(row["objective"]), rel=float(row["relative_tolerance"]))
    for size in ("variables", "constraints"):
        if row.get(size):
            assert getattr(result, size) == int(row[size])


def test_every_tulipa_case_is_listed(cases):
    assert set(expected_rows(cases / "tulipa-0.8")) == set(TULIPA_08)
    assert set(expected_rows(cases / "tulipa-0.22")) == {*TULIPA_22, "norse"}  # which is among the benchmarks
    assert set(expected_rows(cases / "tulipa-other")) == set(OTHER_VERSIONS)


@pytest.mark.parametrize(
    ("folder", "case"),
    [("tulipa-0.8", case) for case in TULIPA_08] + [("tulipa-other", case) for case in OTHER_VERSIONS],
)
@pytest.mark.long
def test_tulipa_case_with_default_settings(cases, folder, case):
    assert_matches(td.solve(td.load(cases / folder / case)), expected_rows(cases / folder)[case])


@pytest.mark.parametrize("case", TULIPA_22)
@pytest.mark.long
def test_tulipa_22_case_directly_from_a_workbook_and_exported(cases, case, tmp_path):
    for study in by_every_route(cases / "tulipa-0.22" / case, tmp_path):
        assert_matches(solved(study), expected_rows(cases / "tulipa-0.22")[case])


def test_european_week(cases, tmp_path):
    row = make_europe(cases, "week", tmp_path)
    assert_matches(solved(td.load(tmp_path)), row)


@pytest.mark.parametrize(
    "folder",
    [
        pytest.param(each, marks=[pytest.mark.long] * (each in (TOWN, HYDROGEN)))
        for each in example_folders()
        if each != RESERVOIRS
    ],
    ids=lambda folder: folder.name,
)
def test_example_solves_without_a_warning_and_says_that_it_is_synthetic(folder):
    study = td.load(folder)
    assert solved(study).problems == []
    assert "synthetic" in study.setting("description")
