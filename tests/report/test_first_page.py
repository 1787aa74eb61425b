"""The first page and the overview cover all years and scenarios, and say what is wrong with a result."""

from dataclasses import replace

import openpyxl
import pytest

import tulipa_desktop as td
from tests.studies import (
    STARTER,
    consumer,
    flow,
    headlines,
    producer,
    solved,
    study,
    summary_of,
    switched_on,
)
from tulipa_desktop.files.results.result_files import write_results
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.report.blocks import Paragraph, Tiles
from tulipa_desktop.report.comparison import Comparison
from tulipa_desktop.report.comparison_findings import comparison_findings
from tulipa_desktop.report.findings import findings
from tulipa_desktop.report.first_page import first_page
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.units.display import Display

EUR = Display("EUR")


def growing():
    """Its 2 MW meet the demand of 2030, but not the 3 MW of 2040, which stands for five years."""
    tables = {
        "years": {"year": [2030, 2040], "duration": [None, 5]},
        "asset_years": {"asset": ["town"], "year": [2040], "peak_demand": [3]},
        "rep_periods_mapping": {"period": [1], "rep_period": [1], "weight": [8760]},
    }
    assets = [producer("gas", initial_capacity=2), consumer("town", 2, value_of_lost_load=100)]
    made = study(assets, [flow("gas", "town", 10)], steps=1, **tables)
    return switched_on(made, "years", currency="EUR", discount_rate=0.0)


def overview(result, made, folder, **options):
    write_results(result, folder / "out.xlsx", made, **options)
    book = openpyxl.load_workbook(folder / "out.xlsx")
    return book, " ".join(str(cell) for row in book.worksheets[0].values for cell in row if cell is not None)


def test_a_shortage_in_a_later_year_is_on_the_first_page_and_in_the_overview(tmp_path):
    result = solved(growing())
    blocks = list(first_page(summary_of(result), EUR))
    tiles = next(block for block in blocks if isinstance(block, Tiles)).figures
    assert tiles["Total cost"] == "7.01 million EUR in 15 years"
    assert tiles["Unserved energy"] == "43.8 GWh in 15 years"
    assert tiles["Unserved at worst"] == "33.3% of demand, in 2040"
    assert (tiles["Cost of unserved energy"], tiles["Share of demand unserved"]) == (
        "4.38 million EUR in 15 years",
        "14.3%",
    )
    finding = "2040: 8,760 MWh of energy is not served, or 33% of the demand."
    assert next(block for block in blocks if isinstance(block, Paragraph)).text.startswith(finding)
    assert finding in overview(result, growing(), tmp_path)[1]


def test_the_worst_scenario_is_named():
    mapping = {"period": [1, 1], "rep_period": [1, 2], "weight": [1, 1], "scenario": [1, 2]}
    made = study(
        [producer("gas", initial_capacity=2), consumer("town", 4, demand_profile="load", value_of_lost_load=100)],
        [flow("gas", "town", 10)],
        rep_periods={"rep_period": [1, 2], "num_timesteps": [1, 1]},
        rep_periods_mapping=mapping,
        profiles={"rep_period": [1, 2], "timestep": [1, 1], "load": [0.5, 1]},
        scenarios={"scenario": [1, 2], "probability": [0.9, 0.1]},
    )
    result = solved(switched_on(made, "scenarios"))
    assert headlines(result)["Share of demand unserved"] == pytest.approx(0.2 / 2.2)
    assert "At worst, 50% of the demand for energy is not served, in scenario 2." in findings(summary_of(result), EUR)


def test_a_warning_about_a_cell_reaches_the_first_page_and_the_overview(tmp_path):
    made = study([producer("gas"), producer("lost"), consumer("town", 1)], [flow("gas", "town", 10)], steps=1)
    result = solved(made)
    (problem,) = result.problems
    assert problem.table == "assets"
    assert next(first_page(summary_of(result), EUR)) == Paragraph(problem.message, "warning")
    assert problem.message in overview(result, made, tmp_path)[1]


def test_every_exported_table_says_if_it_is_out_of_date_or_partial(tmp_path):
    made, said = td.load(STARTER), "These results are out of date and partial"
    result = td.solve(made, first_steps=24)
    book, _ = overview(result, made, tmp_path, doubt="The study has changed.")
    tables = [sheet for sheet in book if sheet.title not in ("overview", "summary", "chart_data")]
    assert len(tables) > 10 and all(said in next(sheet.values) for sheet in tables)
    write_results(result, tmp_path / "out", made, doubt="The study has changed.")
    files = [file for file in (tmp_path / "out").glob("*.csv") if file.stem != "summary"]
    assert len(files) == len(tables) and all(said in file.read_text(encoding="utf-8-sig") for file in files)
    assert "These results" not in str(next(overview(td.solve(made), made, tmp_path)[0]["flows"].values))


def test_a_cost_is_per_year_only_where_the_study_covers_one():
    week = study([producer("gas"), consumer("town", 1)], [flow("gas", "town", 10)], steps=168)
    assert summary_of(solved(week)).headlines()[0].suffix == ""
    assert summary_of(solved(td.load(STARTER))).headlines()[0].suffix == " per year"


def test_compare_says_when_a_difference_is_within_the_gaps():
    def run(name, cost, margin):
        made = study([producer("gas"), consumer("town", 1)], [flow("gas", "town", cost)], steps=1)
        result = solved(made)
        result.basis = replace(result.basis, margin=margin)
        return Run(name, Job(name, made), result)

    near, far = (Comparison([run("A", 100, 2), run("B", cost, 2)], PLANNING, {}) for cost in (103, 105))
    assert near.remarks() == ["B and A differ in cost by less than their gaps, so either may be the cheaper."]
    assert comparison_findings(near, EUR)[0].endswith("so either may be the cheaper.")
    assert far.remarks() == []
