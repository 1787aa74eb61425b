"""The reference town and battery, with their business cases, by every route."""

import csv
import shutil
import subprocess

import openpyxl
import pytest

import tulipa_desktop as td
from tests.planning.model.random_studies import RandomStudy
from tests.planning.model.test_analyst_terms import building, buying, cogenerating, gas_in_two_regions
from tests.planning.test_rules_cases import figure
from tests.studies import cost, market, solved
from tulipa_desktop.cli import main
from tulipa_desktop.files.tulipa.writing.exporter import write_tulipa_folder


def rows_of(cases, case):
    with (cases / "analyst" / "expected.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["case"] == case]


@pytest.mark.parametrize("case", ["town", "battery"])
def test_the_figures_hold_after_a_round_trip_through_a_workbook(cases, case, tmp_path):
    td.save(td.load(cases / "analyst" / case), tmp_path / "study.xlsx")
    result, rows = td.solve(td.load(tmp_path / "study.xlsx")), rows_of(cases, case)
    assert len(rows) > 5
    for row in rows:
        wanted = pytest.approx(float(row["value"]), rel=float(row["relative_tolerance"]))
        assert figure(result, row["quantity"]) == wanted, row


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")
@pytest.mark.parametrize("case", ["town", "battery"])
def test_libreoffice_works_out_the_same_business_case(cases, case, tmp_path):
    assert main(["solve", str(cases / "analyst" / case), "--out", str(tmp_path / "results.xlsx")]) == 0
    openpyxl.load_workbook(tmp_path / "results.xlsx").save(tmp_path / "formulas.xlsx")  # which drops their values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "formulas.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    sheet = openpyxl.load_workbook(tmp_path / "out" / "formulas.xlsx", data_only=True)["cash_flow"]
    wanted = {row["quantity"].split("/")[-2]: float(row["value"]) for row in rows_of(cases, case)[1:]}
    found = sheet["J3"].value, sheet["J4"].value
    assert found == pytest.approx((wanted["net_present_value"], wanted["internal_rate_of_return"]), rel=1e-4)


@pytest.mark.parametrize(
    "case",
    [
        buying(market("grid", 9, buy_price_profile="spot", buy_limit=7), value_of_lost_load=30),
        cogenerating(output_mode="together", initial_capacity=2, rated_carrier="power"),
        building({"overnight_cost": 1000, "technical_lifetime": 10, "fixed_cost": 3}, discount_rate=0.08),
        gas_in_two_regions(7),
    ],
)
def test_the_tulipa_export_builds_them_from_its_own_parts(case, tmp_path):
    write_tulipa_folder(case, tmp_path)
    assert solved(td.load(tmp_path)).objective == cost(case)


def test_the_tulipa_export_lists_what_it_cannot_keep(tmp_path):
    case = RandomStudy(0, years=(), rarity=1)
    with pytest.raises(td.StudyError, match="Tulipa has no parallel flows"):
        write_tulipa_folder(case.study, tmp_path)
    case.flows.pop()
    said = " ".join(each.message for each in write_tulipa_folder(case.study, tmp_path))
    for words in (
        "Peak charge",
        "May spill",
        "Maximum capacity",
        "Minimum capacity",
        "Efficiency profile",
        "sales",
        "Start cost",
        "the limit",
        "the reserve",
    ):
        assert words in said
