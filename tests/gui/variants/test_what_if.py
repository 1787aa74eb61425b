import openpyxl
import pytest
from PySide6.QtCore import Qt

import tulipa_desktop as td
from tests.procedures.test_sweeps import market
from tests.studies import STARTER
from tulipa_desktop.gui.shell.navigation import COMPARE, NETWORK, SWEEPS, VARIANTS
from tulipa_desktop.solver import machine


@pytest.fixture
def trader(analyst, tmp_path):
    td.save(market(), tmp_path / "market.tulipa")
    return analyst.open(tmp_path / "market.tulipa")


def typing(analyst, text, button):
    return lambda _: (analyst.type(text), button)[1]


def add_variant(analyst, name):
    with analyst.answering(typing(analyst, name, "Add")):
        analyst.press("Ctrl+Shift+N")


def dear_coal(analyst):
    add_variant(analyst, "Dear coal")
    analyst.go_to("flows")
    analyst.enter(0, "variable_cost", "7")


def finish(analyst):
    analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
    analyst.settle()


def rows_shown(numbers):
    model = numbers.model
    return [[model.look(row, at).text for at in range(model.columnCount())] for row in range(model.rowCount())]


def test_a_variant_is_made_solved_with_the_base_and_compared(trader, tmp_path):
    dear_coal(trader)
    with trader.answering("Solve"):
        trader.command("solve_variants")
    finish(trader)
    assert trader.page is trader.workspace.open_page(COMPARE)
    assert rows_shown(trader.open_tab("Summary"))[0] == ["Total cost", "56 EUR", "80 EUR", "24 EUR", "42.9"]
    assert rows_shown(trader.open_tab("Inputs")) == [
        ["Dear coal", "Flows", "changed", "coal → town", "Variable cost (EUR/MWh)", "3", "7"]
    ]
    energy = trader.open_tab("Energy")
    assert energy.chart.categories == ("gas", "coal")
    assert [(part.name, part.values.tolist()) for part in energy.chart.parts] == [
        ("Base", [4, 12]),
        ("Dear coal", [16, 0]),
    ]
    trader.choose(energy.choosers["Show"], "Differences")
    assert dict(zip(energy.chart.categories, energy.chart.parts[0].values, strict=True)) == {"gas": 12, "coal": -12}
    overlay = trader.open_tab("Time series")
    trader.choose(overlay.choosers["Of"], "Flow: gas → town")
    assert overlay.chart.lines[0].values.tolist() == [6, 6]
    for at, name in enumerate(("a.xlsx", "a.pdf")):
        trader.next_path = tmp_path / name
        trader.page.exports[at].trigger()
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == [
        "summary", "what_changed_most", "inputs", "cost", "cost_by_technology", "capacity", "energy", "mean_price",
        "who_pays",
    ]  # fmt: skip
    assert list(book["energy"].values)[1] == ("coal", 12, 0, -12, -100)
    assert sum(row[3] for row in list(book["who_pays"].values)[1:]) == pytest.approx(80 - 56)
    with trader.answering("Write a PDF"):
        trader.command("report", tmp_path / "whole.pdf")
    assert 10_000 < (tmp_path / "a.pdf").stat().st_size < (tmp_path / "whole.pdf").stat().st_size


def test_changed_cells_are_marked_show_the_inherited_value_and_can_be_reset(trader):
    dear_coal(trader)
    index = trader.index_of(0, "variable_cost")
    assert [trader.page.model.look(row, index.column()).is_changed for row in (0, 1)] == [True, False]
    assert "In Base: 3" in index.data(Qt.ItemDataRole.ToolTipRole)
    trader.click_cell(0, "variable_cost")
    assert trader.field("flows", "variable_cost").property("role") == "changed"
    trader.press("Ctrl+Backspace")
    assert trader.cells("flows", "variable_cost") == [3, 5] and not trader.document.base.length("variant_changes")
    trader.choose(trader.window.menus.variant, "Base")
    trader.press("Ctrl+Z")
    assert (trader.window.menus.variant.currentText(), trader.cells("flows", "variable_cost")) == ("Dear coal", [7, 5])
    trader.press("Ctrl+Z", "Ctrl+Z")
    assert trader.window.menus.variant.count() == 1 and not trader.document.is_modified


def test_the_page_lists_the_differences_and_takes_them_back(trader):
    dear_coal(trader)
    trader.go_to(NETWORK)
    trader.click_node("gas")
    trader.press("Del")
    page = trader.go_to(VARIANTS)
    items = [page.changes.topLevelItem(at) for at in range(page.changes.topLevelItemCount())]
    assert [[item.text(at) for at in range(5)] for item in items] == [
        ["Assets", "gas", "Active", "true", "false"], ["Flows", "coal → town", "Variable cost (EUR/MWh)", "3", "7"],
    ]  # fmt: skip
    trader.click_item(page.changes, items[0])
    trader.press("Del")
    assert trader.cells("assets", "active") == [None] * 3 and trader.cells("flows", "variable_cost") == [7, 5]
    trader.click_item(page.names, page.items[""])
    assert trader.cells("flows", "variable_cost") == [3, 5]


def test_each_variant_shows_its_own_results_and_runs_are_saved_renamed_and_deleted(trader, tmp_path):
    trader.solve()
    dear_coal(trader)
    assert trader.document.results.result is None and trader.solve().objective == 80
    trader.choose(trader.window.menus.variant, "Base")
    assert trader.document.results.result.objective == 56 and not trader.document.is_stale(
        trader.document.results.result
    )
    panel = trader.workspace.runs
    trader.press("F7")
    trader.click_item(panel, panel.topLevelItem(0))
    assert "Dear coal: Optimal" in trader.workspace.log.toPlainText()
    with trader.answering(typing(trader, "For the board", "Rename")):
        trader.press("F2")
    trader.click_item(panel, panel.topLevelItem(1))
    with trader.answering("Delete"):
        trader.press("Del")
    trader.press("Ctrl+S", "Ctrl+W")
    (run,) = trader.open(tmp_path / "market.tulipa").document.runs.all
    assert (run.name, run.job.study.tables["flows"]["variable_cost"][0]) == ("For the board", 7)
    trader.workspace.runs.opened.emit(run)
    assert (trader.document.variant_name, trader.document.results.result.objective) == ("Dear coal", 80)


def test_a_grid_of_two_cells_is_swept_and_plotted(trader):
    def fill(dialog):
        trader.tick(dialog.is_grid)
        second = dialog.forms[1]
        for chooser, text in ((second.table, "Assets"), (second.element, "town"), (second.quantity, "Peak demand")):
            trader.choose(chooser, text)
        for field, text in (
            (dialog.forms[0].listed, "4; 6; 1"),
            (second.first, "4"),
            (second.last, "8"),
            (second.count, "2"),
        ):
            field.setFocus()
            trader.press("Ctrl+A")
            trader.type(text)
        assert "6 runs" in dialog.outcome.text()
        return "Solve"

    trader.go_to("flows")
    trader.click_cell(1, "variable_cost")
    with trader.answering(fill):
        trader.command("sweep")
    finish(trader)
    assert trader.page is trader.workspace.open_page(SWEEPS)
    chart = trader.open_tab("Chart").chart
    assert (chart.x.tolist(), chart.y_label, len(chart.lines)) == ([1, 4, 6], "Total cost (EUR)", 2)
    assert chart.lines[1].values.tolist() == [16, 52, 60]
    assert not trader.steps and trader.document.results.result is None


def test_one_run_is_cancelled_and_one_fails_while_the_rest_go_on_and_the_analyst_edits(analyst, gate, monkeypatch):
    def fill(dialog):
        analyst.click(dialog.forms[0].listed)
        analyst.type("90 1e20 80 70")
        return "Solve"

    monkeypatch.setattr(machine, "cores", lambda: 1)
    analyst.open(STARTER).go_to("assets")
    analyst.click_cell(3, "peak_demand")
    with analyst.answering(fill):
        analyst.command("sweep")
    panel = analyst.workspace.runs
    analyst.click_item(panel, next(item for job, item in panel.items.items() if job.name.endswith("70")))
    panel.commands["cancel"].trigger()
    analyst.enter(3, "peak_demand", "5")
    gate.set()
    finish(analyst)
    runs = analyst.document.runs.all
    assert [run.job.study.tables["assets"]["peak_demand"][3] for run in runs] == [90, 1e20, 80]
    assert [run.result.status for run in runs] == ["optimal", "invalid", "optimal"]
    assert analyst.page.table.name == "assets" and "1 gave no solution" in analyst.notice


def test_a_bad_scheduler_address_solves_nothing_and_says_why(trader):
    trader.fill(trader.go_to("settings").scheduler, "nonsense://")
    with trader.answering("Solve", "OK") as read:
        trader.command("solve_variants")
    assert "No Dask scheduler answers at nonsense://" in read[-1] and not trader.document.runs.all
