import numpy as np
import pytest
from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtWidgets import QApplication

from tests.files.test_pasting_numbers import excel_xml
from tests.gui.analyst import SHIFT
from tests.studies import contents, place

NAMES = ["Solar park", "Gas plant", "Battery", "Town"]


@pytest.fixture
def assets(starter):
    starter.go_to("assets")
    return starter


@pytest.fixture
def german():
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(usual)


def shown(analyst, name):
    return [analyst.index_of(row, name).data() for row in range(len(analyst.page.model.order))]


def click_heading(analyst, name):
    header, at = analyst.page.view.horizontalHeader(), analyst.index_of(0, name).column()
    analyst.click(header.viewport(), (header.sectionViewportPosition(at) + 25, 12))


def test_a_heading_selects_its_column_and_sorts_nothing(assets):
    click_heading(assets, "type")
    assert assets.page.view.selected_cells() == {1: [0, 1, 2, 3]} and shown(assets, "name") == NAMES


def test_control_and_shift_extend_a_selection_to_the_edge(assets):
    view = assets.page.view
    assets.click_cell(1, "type")
    assets.press("Ctrl+Shift+Down")
    assert view.selected_cells() == {1: [1, 2, 3]}
    assets.press("Ctrl+Shift+Left", "Shift+Up")
    assert view.selected_cells() == {0: [1, 2], 1: [1, 2]}
    assets.press("Ctrl+Up")
    assert view.selected_cells() == {0: [0]}


def test_excel_s_own_format_brings_the_digits_that_it_does_not_show(assets):
    data = QMimeData()
    data.setText("0.03\r\n")
    data.setData('application/x-qt-windows-mime;value="XML Spreadsheet"', excel_xml([[0.034]]))
    QApplication.clipboard().setMimeData(data)
    assets.click_cell(1, "initial_capacity")
    assets.press("Ctrl+V")
    assert assets.cells("assets", "initial_capacity")[1] == 0.034


@pytest.mark.parametrize(("typed", "number"), [("1,5", 1.5), ("1.5", 1.5), ("85 kW", 0.085), ("1 200", 1200), ("0", 0)])
def test_a_typed_number_is_a_number(assets, typed, number):
    assets.enter(1, "initial_capacity", typed)
    assert assets.cells("assets", "initial_capacity")[1] == number
    assert assets.steps == ["Change Existing capacity of Gas plant"]
    assert assets.page.view.currentIndex().row() == 2


@pytest.mark.parametrize(("typed", "cause"), [("1,500", "ambiguous"), ("12 apples", "not a number"), ("-3", "0")])
def test_a_bad_cell_is_kept_marked_and_found_from_problems(assets, typed, cause):
    assets.enter(1, "initial_capacity", typed)
    (problem,) = (each for each in assets.problems() if each.severity == "error")
    assert place(problem) == ("assets", 2, "initial_capacity")
    assert cause in problem.message
    assets.go_to("flows")
    assets.click_item(assets.workspace.problems, assets.workspace.problems.topLevelItem(0))
    index = assets.page.view.currentIndex()
    assert (index, index.data()) == (assets.index_of(1, "initial_capacity"), typed)
    assert assets.page.model.look(index.row(), index.column()).severity == "error"


def test_what_is_being_typed_is_saved_and_solved(assets, tmp_path):
    assets.click_cell(1, "initial_capacity")
    assets.type("130")
    assets.next_path = tmp_path / "typed.tulipa"
    assets.press("Ctrl+S")
    assert assets.open(tmp_path / "typed.tulipa").cells("assets", "initial_capacity")[1] == 130
    assets.go_to("assets")
    assets.click_cell(1, "initial_capacity")
    assets.type("140")
    assert not assets.document.is_stale(assets.solve())
    assert assets.cells("assets", "initial_capacity")[1] == 140


def test_escape_and_backspace_stay_in_the_editor(assets):
    assets.click_cell(1, "initial_capacity")
    assets.type("999")
    assets.press("Esc")
    assert assets.steps == []
    assets.type("778")
    assets.press("Backspace", "Return")
    assert assets.cells("assets", "initial_capacity")[1] == 77


def test_choices_are_completed_or_dropped_down(assets):
    assets.enter(4, "name", "Wind")
    assets.enter(4, "type", "prod")
    assets.click_cell(4, "availability_profile")
    view, index = assets.page.view, assets.index_of(4, "availability_profile")
    assets.click(view.viewport(), (view.visualRect(index).right() - 6, view.visualRect(index).center().y()))
    options = view.delegate.editor.view()
    assert [options.model().index(at, 0).data() for at in range(2)] == ["Sunshine", "Town demand"]
    assets.click(options.viewport(), options.visualRect(options.model().index(1, 0)).center())
    assert assets.cells("assets", "type")[4] == "producer"
    assert assets.cells("assets", "availability_profile")[4] == "Town demand"


def test_check_boxes_follow_a_click_and_the_space_bar(assets):
    assets.click_cell(0, "active")
    assert assets.cells("assets", "active")[0] is False
    assets.press("Down", "Shift+Down", "Space")
    assert assets.cells("assets", "active") == [False, False, False, None]


def test_edits_in_a_sorted_and_filtered_table_reach_the_right_rows(assets):
    click_heading(assets, "name")
    assets.command("sort")
    assert shown(assets, "name") == sorted(NAMES)
    assets.fill(assets.page.filter_box, "produ")
    assert shown(assets, "name") == ["Gas plant", "Solar park"]
    assets.click_cell(0, "initial_capacity")
    assets.paste("7\r\n8\r\n")
    assert assets.cells("assets", "initial_capacity") == [8, 7, None, None]
    assert assets.cells("assets", "name") == NAMES


def test_find_goes_from_match_to_match(assets):
    assets.press("Ctrl+F")
    assets.type("town\n")
    assert assets.page.view.currentIndex() == assets.index_of(3, "name")
    assets.press("Return")
    assert assets.page.view.currentIndex() == assets.index_of(3, "demand_profile")


def test_rows_are_added_duplicated_filled_and_deleted(assets):
    before = contents(assets.study)
    assets.click_cell(1, "name")
    assets.press("Ctrl+Shift+D", "Ctrl+=")
    assets.type("Diesel\n")
    assert assets.cells("assets", "name") == [*NAMES, "Gas plant 2", "Diesel"]
    assets.click_cell(4, "type")
    assets.click_cell(5, "initial_capacity", SHIFT)
    assets.press("Ctrl+D")
    assert assets.cells("assets", "initial_capacity")[4:] == [120, 120]
    assets.press("Del")
    assert assets.cells("assets", "type")[4:] == ["", ""]
    assets.press("Ctrl+-")
    assert contents(assets.study) == before
    assert len(assets.steps) == 6


def test_the_name_stays_in_sight_and_unused_columns_stay_out_of_it(assets):
    view, model = assets.page.view, assets.page.model
    assets.click_cell(0, "name")
    assets.press("End")
    assert view.columnViewportPosition(0) == 0
    assert view.isColumnHidden(1)
    assert view.visualRect(view.currentIndex()).right() <= view.viewport().width()
    assert model.heading(assets.index_of(0, "investment_cost").column()) == "Investment cost (EUR/MW/year)"
    assert [model.look(row, assets.index_of(0, "peak_demand").column()).is_idle for row in (0, 3)] == [True, False]
    assert "storage_inflows" not in [column.name for column in model.columns]
    assets.paste("name\tInflows\nBattery\t3\n")
    assert shown(assets, "storage_inflows")[2] == "3"


def test_a_block_with_headings_updates_by_name_and_adds_the_rest(assets):
    assets.paste("Existing capacity (MW)\tName\ttype\r\n1.250,5\tWind\tProducer\r\n99,5\tGas plant\tproducer\r\n")
    assert assets.cells("assets", "name") == [*NAMES, "Wind"]
    assert assets.cells("assets", "initial_capacity") == [None, 99.5, None, None, 1250.5]
    assert assets.steps == ["Paste into Assets"]


@pytest.mark.parametrize("block", ["name\tpeak_demnd\nTown\t5\n", "\t".join("1" * 40), ""])
def test_a_block_that_does_not_fit_changes_nothing(assets, block):
    assets.paste(block)
    assert assets.steps == []
    assert assets.notice


def test_a_copy_suits_the_spreadsheet_of_this_machine_and_pastes_back(starter, german):
    starter.go_to("flows")
    before = contents(starter.study)
    starter.enter(0, "variable_cost", "0,125")
    starter.click_cell(0, "variable_cost")
    starter.press("Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text() == "0,125\n120\n"
    starter.press("Ctrl+Z", "Ctrl+A", "Ctrl+Shift+C")
    starter.enter(1, "variable_cost", "9")
    starter.press("Ctrl+V")
    assert contents(starter.study) == before


def test_ten_thousand_rows_are_one_undo_step(blank):
    blank.go_to("profiles")
    blank.paste("wind\tsun\n" + "".join(f"0,{row:05}\t1\n" for row in range(10_000)))
    assert blank.cells("profiles", "wind")[-1] == 0.09999
    assert blank.cells("profiles", "timestep")[-1] == 10_000
    blank.press("Ctrl+Z")
    assert blank.cells("profiles", "timestep") == []


def test_an_undo_step_holds_only_the_column_that_changed(starter):
    starter.go_to("profiles")
    before = starter.document.inputs.cells("profiles")
    starter.enter(0, "Sunshine", "0.5")
    after = starter.document.inputs.cells("profiles")
    assert [name for name in after if not np.shares_memory(before[name], after[name])] == ["Sunshine"]


def test_the_selection_is_shared_with_the_canvas_and_the_inspector(starter):
    starter.click_node("Battery")
    assert starter.go_to("assets").selected_rows() == [2]
    starter.click_cell(3, "name")
    assert starter.workspace.inspector.title.text() == "Town"


def test_a_typed_sum_follows_the_order_of_excel(starter):
    starter.go_to("assets")
    sums = {"=-2^2": 4, "=2^3^2": 64, "=10-2^2": 6, "=2^-1": 0.5, "=9+-(2^2)": 5, "=2*3^2": 18, "=8/4/2-1+3": 3}
    for text, number in sums.items():
        starter.enter(1, "initial_capacity", text)
        assert starter.cells("assets", "initial_capacity")[1] == number, text
