"""The tutorial, step by step, and the manual that it is part of."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtTest import QTest

from tests.gui.analyst import words_in
from tulipa_desktop.bundled import DOCS
from tulipa_desktop.gui.manual.typesetting import heading_of
from tulipa_desktop.gui.manual.viewer import PAGES
from tulipa_desktop.gui.shell.navigation import NETWORK
from tulipa_desktop.study.cells import rounded_text


def draw_the_island(analyst):
    def enter(**cells):
        for name, text in cells.items():
            analyst.fill(analyst.field("assets", name), text)

    analyst.press("Ctrl+N")
    with analyst.answering("Import"):
        analyst.command("import_series", DOCS / "island.csv")
    analyst.go_to(NETWORK)
    analyst.place("Consumer", "Island", (420, 230))
    enter(peak_demand="12")
    analyst.choose(analyst.field("assets", "demand_profile"), "Demand")
    analyst.place("Producer", "Diesel", (200, 100))
    enter(initial_capacity="12")
    analyst.connect("Diesel", "Island")
    analyst.fill(analyst.field("flows", "variable_cost"), "0.25")
    for name, cost, profile, place in (
        ("Wind farm", "120", "Wind", (200, 230)),
        ("Solar park", "60", "Sun", (200, 360)),
    ):
        analyst.place("Producer", name, place)
        analyst.choose(analyst.field("assets", "availability_profile"), profile)
        analyst.tick(analyst.field("assets", "investable"))
        enter(capacity="1", investment_cost=cost)
        analyst.connect(name, "Island")
    analyst.place("Storage", "Battery", (640, 230))
    analyst.tick(analyst.field("assets", "investable"))
    enter(capacity="1", investment_cost="90", energy_to_power_ratio="4")
    analyst.connect("Battery", "Island")
    analyst.connect("Island", "Battery")
    analyst.fill(analyst.field("flows", "efficiency"), "0.9")


def test_the_tutorial_gives_the_figures_that_it_says(analyst):
    draw_the_island(analyst)
    assert analyst.problems() == []
    result, text = analyst.solve(), " ".join((DOCS / "tutorial.md").read_text(encoding="utf-8").split())
    assert f"{round(result.objective):,} kEUR" in text
    for capacity in result.tables["investments"]["capacity"]:
        assert f"{capacity:.1f} MW" in text
    assert rounded_text(result.objective, 7) in words_in(analyst.page)


@pytest.fixture
def manual(analyst):
    analyst.window.menus.actions["manual"].trigger()
    assert analyst.window.menus.actions["manual"].shortcut() == "F1"
    QTest.qWaitForWindowActive(analyst.window.manual)
    yield analyst.window.manual
    analyst.window.manual.close()


def test_every_link_of_the_manual_leads_somewhere(manual):
    assert sorted(PAGES) == sorted(each.name for each in DOCS.glob("*.md"))
    texts = {page: (DOCS / page).read_text(encoding="utf-8") for page in PAGES}
    links = {(name or page, at) for page in PAGES for name, at in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", texts[page])}
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    links |= set(re.findall(r"\]\(docs/([^)#]*)#?([^)]*)\)", readme))
    for name, anchor in sorted(links):
        assert (DOCS / name).is_file()
        if anchor:
            manual.open_page(name, anchor)
            assert heading_of(manual.browser.document(), anchor), (name, anchor)


def test_the_manual_is_searched_and_followed(manual, analyst, tmp_path):
    analyst.next_path = tmp_path / "copy.csv"
    manual.browser.anchorClicked.emit(QUrl("island.csv"))
    assert (tmp_path / "copy.csv").read_bytes() == (DOCS / "island.csv").read_bytes()
    manual.browser.anchorClicked.emit(QUrl("what-if.md#on-a-cluster"))
    assert (manual.page, manual.browser.verticalScrollBar().value() > 0) == ("what-if.md", True)
    QTest.keyClicks(manual.search, "Hay and Davies")
    assert manual.browser.textCursor().selectedText() == "Hay and Davies"
    assert manual.contents.item(PAGES.index("benchmarks.md")).isHidden()
    QTest.keyClicks(manual.search, " zebra")
    assert "Not found" in manual.verdict.text()
