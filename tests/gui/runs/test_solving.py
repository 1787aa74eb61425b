import numpy as np
import psutil
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFontMetrics, QImage
from PySide6.QtWidgets import QApplication

import tulipa_desktop as td
from tests.gui.analyst import words_in
from tests.solver.rigging import HELD, HELD_AT_A_SOLUTION, solvers_that_run
from tests.studies import STARTER, consumer, contents, flow, producer, study
from tulipa_desktop.gui.charts.drawing import Axis
from tulipa_desktop.gui.shell.navigation import RESULTS
from tulipa_desktop.gui.shell.start_page import Card
from tulipa_desktop.solver import machine
from tulipa_desktop.solver.process import parent
from tulipa_desktop.study.problems import error

STARTER_COST = 41808990.25588


def plotted(panel, kind):
    return [item for item in panel.plot.getPlotItem().items if isinstance(item, kind)]


@pytest.fixture
def held(starter):
    """Its solves do not end before their time limit."""
    with solvers_that_run(HELD):
        yield starter


def solver_processes():
    """Those at work."""
    parent.end_idle()
    return list(filter(is_solver, psutil.Process().children()))


def is_solver(process):
    try:
        return process.status() != "zombie" and "solver.process.child" in " ".join(process.cmdline())
    except (psutil.Error, OSError):  # it ended just now
        return False


def test_an_example_is_solved_and_plotted(analyst):
    cards = analyst.window.start_page.findChildren(Card)
    analyst.click(next(card for card in cards if card.title.startswith("Starter")))
    result = analyst.solve()
    assert result.objective == pytest.approx(STARTER_COST, rel=1e-9)
    assert analyst.workspace.status.text.startswith("Optimal · 41.8 million EUR")
    assert "41.8 million EUR" in words_in(analyst.page)
    assert "HiGHS" in analyst.workspace.log.toPlainText()

    panel = analyst.open_tab("Dispatch")
    assert panel.width() == analyst.page.width()
    curves = plotted(panel, pg.PlotCurveItem)
    town = analyst.study.tables["assets"].set_index("type").loc["consumer"]
    demand = town["peak_demand"] * analyst.study.tables["profiles"][town["demand_profile"]].to_numpy()
    (line,) = (curve for curve in curves if curve.name() == "Demand")
    assert line.getData()[1][::2] == pytest.approx(demand)
    areas = np.array([curve.getData()[1] for curve in curves if curve is not line])
    assert areas.min() < -1, "the battery charges below the axis"
    assert areas.max(axis=0) + np.minimum(areas.min(axis=0), 0) == pytest.approx(demand, abs=1e-6)

    (level,) = plotted(analyst.open_tab("Storage levels"), pg.PlotCurveItem)
    assert level.getData()[1][-168:] == pytest.approx(result.tables["storage_levels"]["Battery"].to_numpy())

    panel = analyst.open_tab("Capacity")
    (new,) = (bars for bars in plotted(panel, pg.BarGraphItem) if bars.name() == "New")
    assert dict(zip(panel.chart.categories, new.opts["width"], strict=True))["Solar park"] == pytest.approx(350)


def test_a_chart_is_toggled_copied_and_saved(starter, tmp_path):
    starter.solve()
    panel = starter.open_tab("Dispatch")
    starter.click(panel.legend, panel.legend.places()["Solar park"].center())
    assert "Solar park" not in [curve.name() for curve in plotted(panel, pg.PlotCurveItem)]
    starter.command("copy")
    assert QApplication.clipboard().image().width() == 2 * panel.plot.width()
    starter.command("picture", tmp_path / "chart.png")
    starter.command("picture", tmp_path / "chart.svg")
    assert QImage(str(tmp_path / "chart.png")).width() == 2 * panel.plot.width()
    assert "Power, electricity (MW)" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("highest", [0.004, 24, 8760, 1.5e8, 3e12])
def test_the_labels_of_an_axis_do_not_touch(application, highest):
    axis = Axis("bottom")
    ((spacing, values),) = axis.tickValues(0, highest, 400)
    widths = map(QFontMetrics(axis.font()).horizontalAdvance, axis.tickStrings(values, 1, spacing))
    assert len(values) > 1
    assert max(widths) < 400 * spacing / highest


@pytest.mark.long
def test_every_page_and_result_tab_opens_in_both_themes(coupled):
    coupled.solve()
    for theme, is_dark in (("dark", True), ("light", False)):
        coupled.command(theme)
        for key in coupled.workspace.navigation.entries:
            assert (coupled.go_to(key).grab().toImage().pixelColor(1, 300).lightness() < 128) == is_dark, key
        for at in range(coupled.go_to(RESULTS).tabs.count()):
            assert coupled.open_tab(coupled.page.tabs.tabText(at)).isVisible()
    numbers = coupled.page.content()
    for at in range(numbers.chooser.count()):
        coupled.choose(numbers.chooser, numbers.chooser.itemText(at))
        assert numbers.model.rowCount() > 0


@pytest.mark.parametrize("phase", ["check", "build", "solve"])
def test_cancel_ends_a_long_solve(held, phase):
    runner = held.workspace.runner
    cancel = held.window.menus.tools.widgetForAction(held.window.menus.actions["cancel"])
    for signal in (runner.started, runner.advanced):
        signal.connect(lambda: runner.direct.phase == phase and QTimer.singleShot(0, lambda: held.click(cancel)))
    assert held.solve() is None
    assert held.workspace.status.text == "The solve was cancelled."
    held.wait_for(lambda: not solver_processes())
    assert held.window.menus.actions["solve"].isEnabled()


def test_stop_and_keep_gives_the_best_solution_so_far_with_its_gap(analyst, tmp_path):
    """Which of 60 awkward plants come nearest to meeting five demands exactly: the first try is not the best."""
    random, plant = np.random.default_rng(0), {"initial_capacity": 0, "investable": True, "investment_integer": True}
    plant |= {"capacity": 100, "investment_limit": 100, "investment_cost": 1}
    profiles = {f"p{at}": (shares := random.random(5)) / shares.sum() for at in range(60)}
    assets = [producer(name, availability_profile=name, **plant) for name in profiles]
    assets += [consumer("town", 611.3), producer("gas")]
    made = study(assets, [*(flow(name, "town") for name in profiles), flow("gas", "town", 50)], profiles=profiles)
    td.save(made.with_settings(mip_gap=0), tmp_path / "hard.tulipa")
    stop, status = analyst.open(tmp_path / "hard.tulipa").window.menus.actions["stop"], analyst.workspace.status
    assert not stop.isEnabled() and not status.stop.isVisible()
    with solvers_that_run(HELD_AT_A_SOLUTION):
        analyst.press("F5")
        analyst.wait_for(stop.isEnabled)
        assert " · gap " in status.text
        analyst.click(status.stop)
        analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
    result = analyst.document.results.result
    assert result.status == "stopped" and 0 < result.gap < 1 and result.objective > 5 * 611.3
    assert status.text.startswith("Stopped and kept, gap") and "You stopped the search" in result.problems[0].message
    assert not stop.isEnabled() and not status.stop.isVisible()


def test_the_study_can_be_edited_during_a_solve_and_outlives_a_killed_solver(held):
    held.press("F5")
    held.wait_for(lambda: held.workspace.runner.direct.phase == "solve" and held.workspace.log.toPlainText())
    assert held.workspace.status.text.startswith("Solving… ")
    held.go_to("assets")
    held.enter(0, "notes", "typed meanwhile")
    before = contents(held.study)
    (parent,) = solver_processes()
    parent.kill()
    held.wait_for(lambda: not held.workspace.runner.is_running)
    assert "without an answer: its process" in held.problems()[0].message
    assert "no results" in held.notice
    assert contents(held.study) == before
    assert held.cells("assets", "notes")[0] == "typed meanwhile"


def test_a_failed_solve_says_so_even_if_the_study_has_changed_meanwhile(held):
    held.press("F5")
    held.wait_for(lambda: held.workspace.runner.direct.phase == "solve")
    held.go_to("assets")
    held.enter(0, "peak_demand", "4000")
    solver_processes()[0].kill()
    held.wait_for(lambda: not held.workspace.runner.is_running)
    assert "without an answer: its process" in held.notice


def test_the_time_limit_belongs_to_the_study(held):
    held.fill(held.go_to("settings").form.fields["time_limit"], "0,5")
    assert held.study.setting("time_limit") == 0.5
    assert held.solve().status == "time_limit"


def test_results_are_marked_once_they_are_not_those_of_the_study(starter):
    starter.solve()
    starter.go_to("assets")
    starter.enter(0, "notes", "a remark changes no result")
    assert starter.go_to(RESULTS).banner.message == ""
    town = starter.cells("assets", "type").index("consumer")
    starter.go_to("assets")
    starter.enter(town, "peak_demand", "5000")
    starter.enter(0, "investment_limit", "0")
    assert "out of date" in starter.go_to(RESULTS).banner.message
    assert starter.solve().status == "infeasible"
    assert "from an earlier solve" in starter.page.banner.message
    assert starter.workspace.status.text.startswith("Infeasible")
    starter.press("Ctrl+Z", "Ctrl+Z")
    assert starter.solve().objective == pytest.approx(STARTER_COST)
    assert starter.page.banner.message == ""


def test_a_study_with_errors_is_not_solved(analyst, tmp_path):
    broken = td.load(STARTER)
    broken.tables["flows"].loc[0, "to_asset"] = "Nowhere"
    td.save(broken, tmp_path / "broken")
    assert analyst.open(tmp_path / "broken").solve().status == "invalid"
    assert [each.column for each in analyst.problems() if each.severity == "error"] == ["to_asset"]


def test_a_long_problem_is_shown_whole(starter):
    listing = starter.workspace.problems
    listing.show_problems([error("Short."), error("This goes on and on. " * 30)])
    starter.settle()
    short, long = (listing.visualItemRect(listing.topLevelItem(at)).height() for at in range(2))
    assert long > 2 * short


def test_closing_during_a_solve_asks_first(held):
    held.press("F5")
    with held.answering("Cancel"):
        held.press("Ctrl+W")
    assert held.workspace.runner.is_running
    with held.answering("Stop"):
        held.press("Ctrl+W")
    assert held.workspace is None
    held.wait_for(lambda: not solver_processes())


def test_a_model_beyond_the_memory_is_asked_about_first(starter, monkeypatch):
    monkeypatch.setattr(machine, "free_memory", lambda: 10**6)
    monkeypatch.setattr("tulipa_desktop.kind_registry._BYTES_PER_VARIABLE", 10**7)
    with starter.answering("Cancel") as said:
        starter.press("F5")
    assert "GB of memory" in said[0] and "representative periods" in said[0]
    assert not starter.workspace.runner.is_running
    with starter.answering("Solve anyway"):
        result = starter.solve()
    assert result.objective == pytest.approx(STARTER_COST, rel=1e-9)


def test_a_solve_that_ends_does_not_interrupt_typing(starter, gate):
    page = starter.go_to("flows")
    starter.click_cell(0, "variable_cost")
    starter.press("F5")
    starter.type("0.1")
    gate.set()
    starter.wait_for(lambda: not starter.workspace.runner.is_running)
    starter.type("25\n")
    assert (starter.page, starter.cells("flows", "variable_cost")[0], len(starter.steps)) == (page, 0.125, 1)
