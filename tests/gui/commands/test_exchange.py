import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QThread, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QProgressDialog

import tulipa_desktop as td
from tests.gui.analyst import LEFT, PATIENCE, PLAIN, button_in
from tests.studies import COUPLED, contents
from tests.workbooks import cell_of, changed
from tulipa_desktop.files import progress
from tulipa_desktop.files.workbook.xlsx import Book


@pytest.fixture
def workbook(starter, tmp_path):
    starter.command("export_workbook", tmp_path / "town.xlsx")
    return tmp_path / "town.xlsx"


def drop(analyst, path):
    data, copy = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(str(path))])
    QApplication.sendEvent(analyst.window, QDragEnterEvent(QPointF(500, 300), copy, data, LEFT, PLAIN))
    QApplication.sendEvent(analyst.window, QDropEvent(QPointF(500, 300), copy, data, LEFT, PLAIN))


def listed(dialog, table):
    item = dialog.tables[table]
    return [[item.child(at).text(column) for column in range(4)] for at in range(item.childCount())]


def test_an_import_shows_its_changes_and_is_one_undo_step(starter, workbook):
    before = contents(starter.study)
    with changed(workbook) as book:
        cell_of(book["assets"], 1, "initial_capacity").value = 150
        cell_of(book["assets"], 4, "name").value, cell_of(book["assets"], 4, "type").value = "Wind", "producer"
        book["flows"].delete_rows(3)

    def look(dialog):
        assert ["Gas plant", "Existing capacity (MW)", "120", "150"] in listed(dialog, "assets")
        assert ["Wind", "(added)"] in [row[:2] for row in listed(dialog, "assets")]
        assert [row[:2] for row in listed(dialog, "flows")] == [["Solar park → Town", "(removed)"]]
        assert contents(starter.study) == before
        return "Import"

    with starter.answering(look):
        drop(starter, workbook)
    assert contents(starter.study) == contents(td.load(workbook))
    assert starter.steps == ["Import town.xlsx"]
    starter.press("Ctrl+Z")
    assert contents(starter.study) == before


def test_a_table_with_an_error_is_shown_by_cell_and_can_be_left_out(starter, workbook):
    with changed(workbook) as book:
        cell_of(book["assets"], 1, "initial_capacity").value = "#N/A"
        cell_of(book["flows"], 1, "variable_cost").value = 0.5

    def untick(dialog):
        assert "sheet 'assets', cell E4" in dialog.problems.problems[0].message
        assert not dialog.go.isEnabled()
        dialog.tables["assets"].setCheckState(0, Qt.CheckState.Unchecked)
        starter.wait_for(dialog.go.isEnabled)
        return "Import"

    with starter.answering(untick):
        starter.command("import_file", workbook)
    assert (starter.cells("assets", "initial_capacity")[1], starter.cells("flows", "variable_cost")[1]) == (120, 0.5)


def test_reload_is_one_click_unless_it_would_undo_edits_made_here(starter, workbook):
    with changed(workbook) as book:
        cell_of(book["assets"], 1, "initial_capacity").value = 150
    starter.press("Ctrl+R")
    assert starter.cells("assets", "initial_capacity")[1] == 150
    starter.go_to("assets")
    starter.enter(1, "initial_capacity", "160")
    with starter.answering("Cancel"):
        starter.press("Ctrl+R")
    assert starter.cells("assets", "initial_capacity")[1] == 160


def test_a_reload_goes_to_the_base_and_leaves_the_variant_in_view(starter, tmp_path):
    with starter.answering("Add"):
        starter.command("new_variant")
    variant = starter.document.variant_name
    starter.command("export_workbook", workbook := tmp_path / "town.xlsx")
    with changed(workbook) as book:
        cell_of(book["assets"], 1, "initial_capacity").value = 150
    starter.go_to("assets")
    starter.enter(1, "initial_capacity", "160")
    with starter.answering("Cancel"):
        starter.press("Ctrl+R")
    assert (starter.document.variant_name, starter.cells("assets", "initial_capacity")[1]) == (variant, 160)
    with starter.answering("Import"):
        starter.press("Ctrl+R")
    assert starter.document.variant_name == variant != ""
    assert starter.document.base.values("assets", "initial_capacity")[1] == 150
    assert "base study" in starter.notice


def test_one_csv_file_updates_its_table_and_removes_nothing(starter, tmp_path):
    (tmp_path / "Assets.csv").write_text("Name;Existing capacity (MW)\nGas plant;99,5\n")
    with starter.answering("Import"):
        starter.command("import_file", tmp_path / "Assets.csv")
    assert starter.cells("assets", "initial_capacity") == [None, 99.5, None, None]


def test_a_dropped_study_can_be_opened_as_a_new_one(analyst, tmp_path):
    td.save(td.load(COUPLED), tmp_path / "other.xlsx")
    drop(analyst, tmp_path / "other.xlsx")
    analyst.wait_for(lambda: analyst.workspace)
    analyst.press("Ctrl+N")
    with analyst.answering("Open as a new study"):
        drop(analyst, COUPLED)
    analyst.wait_for(lambda: analyst.document.file.source == COUPLED)
    assert contents(analyst.study) == contents(td.load(COUPLED))


def test_time_series_in_megawatts_become_profiles(blank, tmp_path):
    rows = [f"01.01.2030 {hour:02}:00;{100 + 10 * hour},0;50" for hour in (0, 1, 3, 4)]
    (tmp_path / "meter.csv").write_text("\n".join(["Time;Load (MW);Wind (%)", *rows]))

    def look(dialog):
        assert "no value for 1 step, first at 1 Jan 2030 02:00" in dialog.remarks.toPlainText()
        dialog.series.item(0, 2).setText("200")
        return "Import"

    with blank.answering(look):
        drop(blank, tmp_path / "meter.csv")
    assert blank.cells("profiles", "Load") == [0.5, 0.55, 0.6, 0.65, 0.7]
    assert blank.cells("profiles", "Wind") == [0.5] * 5
    assert len(blank.steps) == 1


def test_the_template_and_the_results_are_exported(starter, tmp_path):
    starter.command("template_planning", tmp_path / "empty.xlsx")
    assert td.load(tmp_path / "empty.xlsx").tables["assets"].empty
    objective = starter.solve().objective
    starter.command("results_workbook", tmp_path / "results.xlsx")
    starter.command("results_folder", tmp_path / "results")
    starter.command("export_folder", tmp_path / "study")
    assert ("objective", objective, "EUR") in openpyxl.load_workbook(tmp_path / "results.xlsx")["summary"].values
    assert f"objective,{objective},EUR" in (tmp_path / "results" / "summary.csv").read_text(encoding="utf-8-sig")
    assert contents(td.load(tmp_path / "study")) == contents(starter.study)


def test_a_long_export_shows_progress_and_cancelling_keeps_the_old_file(starter, workbook, monkeypatch):
    def endless(*_):
        for _ in range(PATIENCE // 20):
            progress.tell("Writing 'profiles'", 0.5)
            QThread.msleep(20)

    def cancel():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QProgressDialog) and dialog.labelText() == "Writing 'profiles'…":
            timer.stop()
            starter.click(button_in(dialog, "Cancel"))

    before, timer = workbook.read_bytes(), QTimer(interval=20)
    monkeypatch.setattr(Book, "write_columns", endless)
    timer.timeout.connect(cancel)
    timer.start()
    starter.command("export_workbook", workbook)
    assert workbook.read_bytes() == before
    assert [path.name for path in workbook.parent.iterdir() if path.is_file()] == ["town.xlsx"]
