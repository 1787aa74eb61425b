import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.studies import STARTER, contents
from tulipa_desktop.gui.shell import faults, requirements
from tulipa_desktop.gui.shell.navigation import RESULTS
from tulipa_desktop.home import home

EDIT_AND_WAIT = """
from tests.gui.analyst import has_saved
import sys, pathlib, pytest
from tests.waiting import wait_for
from PySide6.QtWidgets import QApplication
from tests.gui.analyst import Analyst
from tulipa_desktop.gui.application import prepare
prepare(application := QApplication([]))
analyst = Analyst(None, pytest.MonkeyPatch()).open(pathlib.Path(sys.argv[1]))
analyst.go_to("assets")
analyst.enter(1, "initial_capacity", "777")
analyst.enter(1, "name", "Turbine")
wait_for(lambda: application.processEvents() or has_saved(analyst.workspace.autosave))
print("edited", flush=True)
application.exec()
"""


@pytest.fixture
def project(tmp_path):
    td.save(td.load(STARTER), tmp_path / "town.tulipa")
    return tmp_path / "town.tulipa"


@pytest.fixture
def edited(analyst, project):
    analyst.open(project).go_to("assets")
    analyst.enter(1, "initial_capacity", "130")
    return analyst


def gas_in(path):
    return td.load(path).tables["assets"]["initial_capacity"][1]


def test_edits_are_recovered_after_the_application_is_killed(analyst, project):
    command = [sys.executable, "-c", EDIT_AND_WAIT, project]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[3]) as other:
        try:
            assert other.stdout.readline().strip() == b"edited"
            assert not analyst.window.files.offer_recovery(), "a running window's work is its own"
        finally:
            other.kill()
    with analyst.answering("Later", "Recover") as read:
        analyst.window.files.begin(None)
        assert analyst.workspace is None
        analyst.window.files.begin(None)
    assert "town has unsaved changes" in read[-1]
    assert analyst.cells("flows", "from_asset")[1] == "Turbine"
    assert analyst.window.isWindowModified()
    analyst.press("Ctrl+S", "Ctrl+W")
    assert gas_in(project) == 777
    assert not analyst.window.files.offer_recovery()


@pytest.mark.parametrize(
    ("answer", "stays", "gas"), [("Cancel", True, 120), ("Discard", False, 120), ("Save", False, 130)]
)
@pytest.mark.parametrize("keys", ["Ctrl+W", "Ctrl+N"])
def test_leaving_asks_about_changes(edited, project, keys, answer, stays, gas):
    workspace = edited.workspace
    with edited.answering(answer):
        edited.press(keys)
    assert (edited.workspace is workspace, gas_in(project)) == (stays, gas)


def test_quitting_stops_if_the_save_is_cancelled(starter):
    starter.go_to("assets")
    starter.click_cell(1, "initial_capacity")
    starter.type("5")
    starter.next_path = None
    with starter.answering("Save"):
        starter.press("Ctrl+Q")
    assert starter.window.isVisible()
    assert starter.cells("assets", "initial_capacity")[1] == 5


def test_undoing_to_the_saved_state_leaves_nothing_to_ask(edited):
    assert edited.window.isWindowModified()
    edited.press("Ctrl+Z", "Ctrl+W")
    assert edited.workspace is None


def test_a_project_keeps_its_results(edited, project):
    objective = edited.solve().objective
    edited.press("Ctrl+S", "Ctrl+W")
    assert edited.open(project).document.results.result.objective == objective
    assert edited.go_to(RESULTS).banner.message == ""


def test_a_change_by_another_program_is_noticed_and_not_saved_over(edited, project, tmp_path):
    theirs = td.load(project)
    theirs.tables["assets"].loc[1, "initial_capacity"] = 55
    td.save(theirs, project)
    edited.wait_for(lambda: "has changed town.tulipa" in edited.workspace.file_banner.message)
    edited.next_path = tmp_path / "mine.tulipa"
    with edited.answering("Save as…"):
        edited.press("Ctrl+S")
    assert (gas_in(project), gas_in(tmp_path / "mine.tulipa")) == (55, 130)


def test_a_failed_save_keeps_the_file_and_the_edits(edited, project, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with edited.answering("Save", "OK") as read:
        edited.press("Ctrl+W")
    assert "the disk is full" in read[-1]
    assert gas_in(project) == 120
    assert edited.window.isWindowModified()


@pytest.mark.parametrize("fault", ["damaged", "newer"])
def test_a_file_that_cannot_be_opened_leaves_the_open_study(starter, project, fault):
    if fault == "damaged":
        project.write_bytes(project.read_bytes()[:900])
    else:
        with zipfile.ZipFile(project, "w") as archive:
            archive.writestr("project.json", '{"format_version": 99}')
    before = contents(starter.study)
    with starter.answering("OK") as read:
        starter.open(project)
    assert fault in read[-1]
    assert contents(starter.study) == before


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_and_logged_and_the_study_stays(edited, project, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    faults.catch_all()
    edited.page.commands["fill_down"] = lambda: 1 / 0
    with edited.answering("OK") as read:
        edited.press("Ctrl+D")
    assert "Your study is still open" in read[-1]
    assert "ZeroDivisionError" in (home() / "errors.log").read_text()
    edited.press("Ctrl+S")
    assert gas_in(project) == 130


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux needs system libraries.")
def test_a_missing_system_library_is_named_with_its_package(monkeypatch):
    missing = ["libEGL.so.1", "libxcb-cursor.so.0", "libdbus-1.so.3", "libglib-2.0.so.0"]
    monkeypatch.setattr(requirements, "missing_libraries", lambda _: missing)
    with pytest.raises(td.StudyError, match=r"apt install libdbus-1-3 libegl1 libglib2.0-0 libxcb-cursor0"):
        requirements.check_display()


def test_reloading_asks_before_it_ends_a_solve(starter, tmp_path, monkeypatch):
    starter.command("save_as", path := tmp_path / "study.tulipa")
    workspace = starter.workspace
    monkeypatch.setattr(type(workspace.runner), "is_running", True)
    td.save(starter.study.with_settings(title="Changed elsewhere"), path)
    starter.window.files.notice_change_on_disk()
    starter.settle()
    with starter.answering("Cancel") as read:
        starter.click(button_in(workspace.file_banner, "Reload"))
    assert "still being solved" in read[-1] and starter.workspace is workspace
