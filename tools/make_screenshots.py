"""Takes the manual's pictures from the real window: python installer/start.py --test tools/make_screenshots.py"""
# ruff: noqa: F401, F811

import tests.conftest  # draws off screen
from tests.gui.conftest import analyst, application
from tests.gui.manual.test_tutorial import draw_the_island
from tests.studies import COUPLED, TOWN
from tulipa_desktop.bundled import DOCS


def take(analyst, name):
    analyst.problems()
    analyst.pause(400)
    assert analyst.window.grab().save(str(DOCS / name))


def test_take_the_example(analyst):
    analyst.open(COUPLED)
    analyst.document.select([("assets", 0)])
    take(analyst, "network.png")


def test_take_the_results(analyst):
    analyst.window.resize(1366, 960)
    result = analyst.open(TOWN).solve()
    analyst.wait_for(lambda: "cash_flow" in result.tables)
    take(analyst, "results.png")


def test_take_the_tutorial(analyst):
    draw_the_island(analyst)
    analyst.click_node("Battery")
    take(analyst, "tutorial-network.png")
    analyst.solve()
    take(analyst, "tutorial-results.png")
