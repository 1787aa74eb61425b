import openpyxl
import pytest

import tulipa_desktop as td
from tests.gui.analyst import words_in
from tests.gui.variants.test_what_if import add_variant, rows_shown
from tests.planning.model.test_features import uncertain
from tests.studies import PATHWAY, STARTER, solved
from tulipa_desktop.gui.shell.navigation import COMPARE, RESULTS


def columns(analyst, table):
    return [each.name for each in analyst.go_to(table).model.columns]


def test_a_co2_cap_takes_a_switch_a_factor_and_a_number(analyst):
    assert "emission_factor" not in columns(analyst.open(STARTER), "flows")
    assert analyst.workspace.navigation.entries["years"].isHidden()
    fields = analyst.go_to("settings").form.fields
    assert not fields["co2_cap"].isVisible()
    analyst.tick(fields["use_emissions"])
    analyst.fill(fields["co2_cap"], "30000")
    assert "emission_factor" in columns(analyst, "flows")
    analyst.enter(1, "emission_factor", "0.4")
    figures = analyst.solve().tables["key_figures"]["value"]
    assert figures["Emissions"] == pytest.approx(30_000) and figures["CO2 shadow price"] > 0
    assert "CO2 shadow price" in words_in(analyst.go_to(RESULTS))


def test_a_table_in_view_outlasts_its_feature(analyst):
    analyst.tick(analyst.open(STARTER).go_to("settings").form.fields["use_years"])
    page = analyst.go_to("years")
    analyst.press("Ctrl+Z")
    assert (analyst.steps, [each.name for each in page.model.columns]) == ([], ["year"])


def test_results_and_the_comparison_follow_the_year(analyst, tmp_path):
    result = analyst.open(PATHWAY).solve()
    page = analyst.go_to(RESULTS)
    chart = analyst.open_tab("Capacity by year").chart
    coal = dict(zip(chart.categories, next(each for each in chart.parts if each.name == "Coal").values, strict=True))
    assert coal["2030"] + coal["2040 retired"] == pytest.approx(coal["2040"]) and coal["2040 retired"] < 0
    analyst.choose(page.facets.choosers["year"], "2050")
    built = result.tables["investments"].loc[2050, "capacity"]
    assert sorted(filter(None, analyst.open_tab("Capacity").chart.parts[-1].values)) == pytest.approx(
        sorted(built[built > 0])
    )
    analyst.command("results_workbook", tmp_path / "results.xlsx")
    assert {row[0] for row in openpyxl.load_workbook(tmp_path / "results.xlsx")["flows"].values} >= {2030, 2040, 2050}
    with analyst.answering("Write a PDF"):
        analyst.command("report", tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").stat().st_size > 10_000
    add_variant(analyst, "Loose")
    analyst.go_to("years")
    analyst.enter(2, "co2_cap", "400000")
    analyst.solve()
    assert analyst.go_to(COMPARE).facets.chosen == {"year": "2050"}
    shown = {row[0]: row[1:3] for row in rows_shown(analyst.open_tab("Summary"))}
    assert (shown["Emissions"], shown["2050: Emissions"]) == (["34.1 Mt", "34.4 Mt"], ["100 kt", "400 kt"])


def test_statistics_follow_the_scenario(analyst, tmp_path):
    td.save(uncertain(), tmp_path / "study.tulipa")
    analyst.open(tmp_path / "study.tulipa").solve()
    page, demands = analyst.go_to(RESULTS), []
    for scenario in ("Expected", "1991", "1992"):
        analyst.choose(page.facets.choosers["scenario"], scenario)
        demands.append(analyst.document.results.part.tables["key_figures"]["value"]["Demand"])
        assert f"{demands[-1]:.0f} MWh" in words_in(analyst.open_tab("Summary"))
    assert demands == pytest.approx([11, 10, 20])


def test_the_export_for_tulipa_lists_what_is_lost(analyst, tmp_path):
    analyst.open(PATHWAY)
    with analyst.answering("OK") as read:
        analyst.command("export_tulipa", tmp_path)
    assert "CO2 cap" in read[-1]
    assert solved(td.load(tmp_path)).facets == {"year": ["2030", "2040", "2050"]}
