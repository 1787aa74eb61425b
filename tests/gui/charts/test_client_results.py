"""What a client asks: does it pay, where, and from what."""

import docx
import numpy as np
import openpyxl
import pytest
from PySide6.QtGui import QImage

import tulipa_desktop as td
from tests.gui.analyst import button_in, words_in
from tests.gui.charts.test_results import opened
from tests.gui.variants.test_what_if import add_variant, finish, rows_shown
from tests.results.test_business_case import roof
from tests.studies import consumer, flow, line, producer, study
from tulipa_desktop.cli import main
from tulipa_desktop.gui.shell.navigation import COMPARE, NETWORK, RESULTS, SWEEPS
from tulipa_desktop.kind.time_tools import ReductionOptions
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs


def two_countries():
    """Spain's sun fills the line, and France burns gas for the rest."""
    assets = [
        producer("ES sun", technology="Solar", region="ES", initial_capacity=30), consumer("ES load", 10, region="ES"),
        producer("FR gas", technology="Gas", region="FR"), consumer("FR load", 20, region="FR"),
    ]  # fmt: skip
    flows = [flow("ES sun", "ES load", 1), flow("FR gas", "FR load", 60), line("ES load", "FR load", 5, 5)]
    return study(assets, flows, steps=2).with_settings(currency="EUR")


def test_the_business_case_follows_the_result_and_takes_any_run_as_its_reference(analyst, tmp_path):
    opened(analyst, tmp_path, roof().with_settings(use_business_case=False)).solve()
    analyst.click(analyst.open_tab("Business case").go)
    analyst.wait_for(lambda: "cash_flow" in analyst.document.results.result.tables)
    assert "Net present value" in words_in(analyst.open_tab("Business case"))
    assert not analyst.document.is_stale(analyst.document.results.result)
    add_variant(analyst, "Dear panels")
    analyst.go_to("assets")
    analyst.enter(0, "overnight_cost", "105")
    analyst.solve()
    analyst.wait_for(lambda: "cash_flow" in analyst.document.results.result.tables)
    analyst.go_to(RESULTS)
    panel = analyst.open_tab("Business case")
    analyst.choose(panel.reference, "The run Base")
    analyst.click(panel.go)
    assert analyst.document.results.result.tables["business_case"].at["investment", "value"] == pytest.approx(10)
    assert len(analyst.document.runs.all) == 2


def test_a_sensitivity_is_solved_and_charted(analyst, tmp_path):
    with opened(analyst, tmp_path, roof({"buy_price": 40}, overnight_cost=876_000)).answering("Solve"):
        analyst.command("sensitivity")
    finish(analyst)
    analyst.go_to(SWEEPS)
    chart = analyst.open_tab("Chart").chart
    assert (chart.value_label, chart.categories[0]) == ("Change in net present value (EUR)", "Buy price of grid")
    assert not analyst.steps


def test_one_filter_holds_for_the_summary_the_charts_compare_and_the_workbook(analyst, tmp_path):
    opened(analyst, tmp_path, two_countries()).solve()
    analyst.choose(analyst.page.scope.choosers["region"], "FR")
    assert {"Net imports", "10 MWh", "75%", "1,800 EUR"} <= set(words_in(analyst.page.content()).split("\n"))
    assert analyst.open_tab("Sources").chart.categories == ("Gas",)
    analyst.command("results_workbook", tmp_path / "results.xlsx")
    assert [row[0] for row in openpyxl.load_workbook(tmp_path / "results.xlsx")["grouped_costs"].values][1:] == ["Gas"]
    add_variant(analyst, "Dear sun")
    analyst.go_to("flows")
    analyst.enter(0, "variable_cost", "2")
    analyst.solve()
    analyst.go_to(COMPARE)
    assert ["Cost of FR", "1,800 EUR", "1,800 EUR"] in [row[:3] for row in rows_shown(analyst.open_tab("Summary"))]


def test_countries_find_their_places_and_open_with_a_click(analyst, tmp_path):
    opened(analyst, tmp_path, two_countries()).solve()
    view = analyst.go_to(NETWORK).map
    analyst.command("map")
    assert [site.name for site in view.sites.all] == ["ES", "FR"] and view.sites.on_earth
    assert np.sign(view.centre_of(1) - view.centre_of(0)).tolist() == [1, -1]  # to the north-east
    assert view.figures.prices.tolist() == pytest.approx([1, 60])
    assert view.figures.mixes == [{"Solar": pytest.approx(30)}, {"Gas": pytest.approx(30)}]
    analyst.click(view, view.centre_of(1))
    analyst.click(view, view.centre_of(1) + view.painting.members(1)[0])
    assert list(analyst.document.selection) == [("assets", 2)]


def test_the_chosen_sections_text_and_logo_are_saved_and_the_command_line_follows_them(analyst, tmp_path):
    def compose(dialog):
        analyst.click(button_in(dialog, "Add text"))
        dialog.text.setPlainText("We advise to build it.")
        analyst.click_item(dialog.list, dialog.list.item(dialog.list.count() - 1))
        analyst.click(button_in(dialog, "Remove"))
        analyst.next_path = tmp_path / "logo.png"
        analyst.click(button_in(dialog, "Logo…"))
        analyst.next_path = tmp_path / "window.docx"
        return "Write a Word file"

    (logo := QImage(30, 10, QImage.Format.Format_RGB32)).fill(0)
    logo.save(str(tmp_path / "logo.png"))
    opened(analyst, tmp_path, roof()).solve()
    analyst.wait_for(lambda: "cash_flow" in analyst.document.results.result.tables)
    with analyst.answering(compose):
        analyst.command("report")
    analyst.press("Ctrl+S")
    assert main(["solve", str(tmp_path / "study.tulipa"), "--out", str(tmp_path / "command.docx")]) == 0
    written = [docx.Document(tmp_path / name) for name in ("window.docx", "command.docx")]
    first, second = ([each.text for each in document.paragraphs] for document in written)
    assert first == second and "We advise to build it." in first and "Assumptions" not in first
    assert any(each.startswith("It pays: against the same study with nothing built") for each in first)
    assert written[1].paragraphs[0]._p.xpath(".//pic:pic")


def test_what_a_reduced_study_builds_is_checked_on_the_full_year(analyst, tmp_path):
    """One mean day builds too little for the one day with a peak."""
    plant = producer("gas", initial_capacity=None, investable=True, investment_cost=100)
    load = [0.5] * 24 * 5 + [0.5] * 23 + [1]
    case = study(
        [plant, consumer("town", 10, demand_profile="load")], [flow("gas", "town", 1)], profiles={"load": load}
    )
    reduced = PLANNING.reduction.reduce(
        inputs := Inputs(case.with_settings(currency="EUR")), ReductionOptions(24, 1, False, False)
    )
    reduced.apply(draft := Draft(inputs), [])
    built = opened(analyst, tmp_path, draft.inputs.study).solve().tables["investments"]["capacity"].item()
    analyst.command("full_year")
    finish(analyst)
    full = analyst.document.runs.all[-1].result
    assert built < 10 and full.tables["shortfall"]["town"].sum() == pytest.approx(10 - built)
    assert "MWh of energy unserved" in words_in(analyst.page)
    (warning,) = td.check(analyst.study)  # its "full year" has six days
    assert "running costs count for 144 h" in warning.message


def test_the_map_of_the_model_shows_no_results(analyst, tmp_path):
    """It has no line that could say that they are out of date."""
    opened(analyst, tmp_path, two_countries()).solve()
    page = analyst.go_to(NETWORK)
    analyst.command("map")
    analyst.choose(page.results.chooser, "The model")
    assert page.map.figures.mixes == []
