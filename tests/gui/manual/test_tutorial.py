"""The tutorial, step by step, and the manual that it is part of."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtTest import QTest

from tests.gui.analyst import words_in
from tests.gui.canvas.test_building_a_town import Builder
from tests.studies import summary_of
from tulipa_desktop.bundled import DOCS, RESOURCES
from tulipa_desktop.gui.manual.viewer import PAGES, heading_of
from tulipa_desktop.results.business_case import BUSINESS_FIGURES


def draw_the_island(analyst):
    analyst.press("Ctrl+N")
    build = Builder(analyst)
    build.bring_in(RESOURCES / "examples" / "island.csv")
    build.drop("Electricity demand", (330, 230))
    build.choose(demand_profile="Demand")
    for name, profile, cost, place in (
        ("Onshore wind", "Wind", 1900, (120, 230)),
        ("Solar PV", "Sun", 900, (120, 360)),
    ):
        build.drop(name, place)
        build.choose(availability_profile=profile)
        build.fill(overnight_cost=f"{cost} EUR/kW", technical_lifetime="25")
    build.drop("Battery", (520, 230))
    analyst.place("Producer", "Diesel", (120, 100))
    build.fill(initial_capacity="12")
    analyst.connect("Diesel", "Electricity demand")
    build.fill("flows", variable_cost="25 ct/kWh")


def test_the_tutorial_gives_the_figures_that_it_says(analyst):
    draw_the_island(analyst)
    assert analyst.problems() == []
    result, display = analyst.solve(), analyst.document.display
    figures = [display.text(result.objective, "EUR")]
    assert figures[0] in words_in(analyst.page)
    figures += [display.text(each, "MW") for each in result.tables["investments"]["capacity"]]
    analyst.click(analyst.open_tab("Business case").go)
    analyst.wait_for(lambda: "cash_flow" in result.tables)
    figures += [each.text(display) for each in summary_of(result).values(BUSINESS_FIGURES)[2::2]]
    text = " ".join((DOCS / "tutorial.md").read_text(encoding="utf-8").split())
    assert [each for each in figures if each not in text] == []


@pytest.fixture
def manual(analyst):
    analyst.window.menus.actions["manual"].trigger()
    assert analyst.window.menus.actions["manual"].shortcut() == "F1"
    QTest.qWaitForWindowActive(analyst.window.manual)
    yield analyst.window.manual
    analyst.window.manual.close()


def test_every_link_of_the_manual_leads_somewhere(manual):
    for_developers = {"architecture.md", "benchmarks.md", "solver.md"}
    assert sorted([*PAGES, *for_developers]) == sorted(each.name for each in DOCS.glob("*.md"))
    texts = {page: (DOCS / page).read_text(encoding="utf-8") for page in PAGES}
    links = {(name or page, at) for page in PAGES for name, at in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", texts[page])}
    assert not for_developers & {name for name, _ in links}
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    links |= set(re.findall(r"\]\(docs/([^)#]*)#?([^)]*)\)", readme))
    for name, anchor in sorted(links):
        assert (DOCS / name).is_file()
        if anchor:
            manual.browser.setMarkdown((DOCS / name).read_text(encoding="utf-8"))
            assert heading_of(manual.browser.document(), anchor), (name, anchor)


def test_the_manual_is_searched_and_followed(manual, analyst, tmp_path):
    analyst.next_path = tmp_path / "copy.csv"
    (link,) = re.findall(r"\[island.csv\]\((.*?)\)", (DOCS / "tutorial.md").read_text(encoding="utf-8"))
    manual.browser.anchorClicked.emit(QUrl(link))
    assert (tmp_path / "copy.csv").read_bytes() == (RESOURCES / "examples" / "island.csv").read_bytes()
    manual.browser.anchorClicked.emit(QUrl("what-if.md#on-a-cluster"))
    assert (manual.page, manual.browser.verticalScrollBar().value() > 0) == ("what-if.md", True)
    QTest.keyClicks(manual.search, "Hay and Davies")
    assert manual.browser.textCursor().selectedText() == "Hay and Davies"
    assert manual.contents.item(PAGES.index("installing.md")).isHidden()
    QTest.keyClicks(manual.search, " zebra")
    assert "Not found" in manual.verdict.text()
