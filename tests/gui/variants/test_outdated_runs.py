import openpyxl
import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.gui.variants.test_what_if import dear_coal, finish, rows_shown
from tests.procedures.test_sweeps import market
from tulipa_desktop.gui.shell.navigation import COMPARE


@pytest.fixture
def edited(analyst, tmp_path):
    """Base was solved, then its gas went from 5 to 6, and then a variant was solved."""
    td.save(market(), tmp_path / "market.tulipa")
    analyst.open(tmp_path / "market.tulipa").solve()
    analyst.go_to("flows")
    analyst.enter(1, "variable_cost", "6")
    dear_coal(analyst)
    analyst.solve()
    return analyst


def statuses(analyst):
    return [item.text(2) for item in analyst.workspace.runs.items.values()]


def test_runs_marks_what_an_edit_has_outdated_until_it_is_undone(edited):
    edited.press("F7")
    edited.wait_for(lambda: sorted("out of date" in each for each in statuses(edited)) == [False, True])
    edited.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    base = edited.workspace.runs.items[edited.document.runs.all[0].job]
    edited.wait_for(lambda: "out of date" not in base.text(2))


def test_compare_and_its_export_name_the_outdated_run_and_it_can_be_solved_again(edited, tmp_path):
    page = edited.go_to(COMPARE)
    assert "Base" in page.banner.message and "out of date" in page.banner.message
    edited.next_path = tmp_path / "a.xlsx"
    page.exports[0].trigger()
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet.values for cell in row]
    assert any("out of date" in str(cell) for cell in cells)
    edited.click(button_in(page.banner, "Solve again"))
    finish(edited)
    edited.go_to(COMPARE)
    assert not page.banner.isVisible()
    assert rows_shown(edited.open_tab("Summary"))[0][:4] == ["Total cost", "60 EUR", "96 EUR", "36 EUR"]
