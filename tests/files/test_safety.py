"""Limits, damaged files, and writing that leaves the old file whole."""

import itertools
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import tulipa_desktop as td
from tests.studies import COUPLED, STARTER, blocks, consumer, contents, errors, flow, producer, study
from tests.workbooks import changed, rewrite_part
from tulipa_desktop.files import limits
from tulipa_desktop.files.project.recovery import Journal, Unsaved, recover
from tulipa_desktop.files.results import result_files
from tulipa_desktop.study.inputs import Inputs

FORMATS = ["study.tulipa", "study.xlsx", "folder"]


def files_under(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.skipif(sys.platform == "win32", reason="Needs a limit on the size of files.")
@pytest.mark.parametrize("name", FORMATS)
def test_a_full_disk_leaves_what_was_there(tmp_path, name):
    td.save(td.load(STARTER), tmp_path / name)
    before = files_under(tmp_path)
    script = (
        "import resource, sys, tulipa_desktop as td; study = td.load(sys.argv[1]);"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)); td.save(study, sys.argv[2])"
    )
    done = subprocess.run([sys.executable, "-B", "-c", script, COUPLED, tmp_path / name], capture_output=True)
    assert b"the disk is full" in done.stderr
    assert files_under(tmp_path) == before


@pytest.mark.parametrize("cause", ["open in Excel", "read-only"])
def test_a_protected_workbook_is_explained_and_left_alone(tmp_path, cause):
    td.save(td.load(STARTER), path := tmp_path / "study.xlsx")
    path.chmod(0o444) if cause == "read-only" else (tmp_path / "~$study.xlsx").write_text("owner")
    before = files_under(tmp_path)
    with pytest.raises(td.StudyError, match=cause):
        td.save(td.load(COUPLED), path)
    assert files_under(tmp_path) == before


def test_a_folder_loses_the_tables_that_are_gone_and_nothing_else(tmp_path):
    td.save(td.load(COUPLED), tmp_path)
    (tmp_path / "sources.csv").write_text("mine")
    td.save(td.load(STARTER), tmp_path)
    assert contents(td.load(tmp_path)) == contents(td.load(STARTER))
    assert (tmp_path / "sources.csv").read_text() == "mine"


@pytest.mark.parametrize("name", FORMATS[:2])
@pytest.mark.long
def test_a_damaged_file_is_refused_or_read_right(tmp_path, name):
    original, path, chance = td.load(STARTER), tmp_path / name, random.Random(1)
    td.save(original, path)
    whole, refused = path.read_bytes(), 0
    for attempt in range(150):
        at = chance.randrange(len(whole))
        path.write_bytes(whole[:at] + (bytes([whole[at] ^ 0xFF]) + whole[at + 1 :] if attempt % 10 else b""))
        try:
            assert contents(td.load(path)) == contents(original)
        except td.StudyError:
            refused += 1
    assert refused > 50


def test_a_project_holds_only_json_and_numbers(tmp_path):
    td.save(td.load(STARTER), tmp_path / "study.tulipa")
    with zipfile.ZipFile(tmp_path / "study.tulipa") as archive:
        assert {name.rsplit(".")[-1] for name in archive.namelist()} == {"json", "f64"}


@pytest.mark.parametrize("name", FORMATS)
def test_a_newer_format_is_refused(tmp_path, name):
    td.save(td.load(STARTER), path := tmp_path / name)
    if name == "folder":
        (path / "settings.csv").write_text("key,value\nformat_version,99\n")
    elif name == "study.xlsx":
        with changed(path) as book:
            book["settings"]["B3"] = 99
    else:
        rewrite_part(path, "project.json", lambda text: text.replace(b'version": 3', b'version": 99'))
    with pytest.raises(td.StudyError, match="newer Tulipa Desktop"):
        td.load(path)


@pytest.mark.parametrize(
    ("limit", "name"),
    [("MOST_FILE_BYTES", name) for name in FORMATS]
    + [("MOST_UNPACKED_BYTES", name) for name in FORMATS[:2]]
    + [("MOST_CELLS", "study.xlsx"), ("MOST_CELLS", "folder"), ("MOST_ROWS", "folder")],
)
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, limit, name):
    td.save(td.load(STARTER), tmp_path / name)
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(td.StudyError, match="the limit"):
        td.load(tmp_path / name)


def test_an_absurd_partition_or_period_is_refused():
    parts = [producer("gas"), consumer("town", 1)], [flow("gas", "town")]
    (problem,) = errors(study(*parts, steps=24, flow_partitions=[blocks("gas", "town", "999999999x1", "math")]))
    assert problem.column == "partition"
    assert "Enter 1000000 or less" in errors(study(*parts, steps=1e9))[0].message


def test_a_study_too_long_for_excel_is_not_cut_short(tmp_path):
    with pytest.raises(td.StudyError, match="Export a CSV folder"):
        td.save(study([], [], profiles={"load": np.ones(1_048_575)}), tmp_path / "long.xlsx")
    assert not list(tmp_path.iterdir())


def test_results_too_large_for_a_sheet_are_split(tmp_path, monkeypatch):
    result = td.solve(td.load(STARTER))
    monkeypatch.setattr(result_files, "EXCEL_ROWS", 101)
    monkeypatch.setattr(result_files, "EXCEL_COLUMNS", 6)
    result_files.write_results(result, tmp_path / "results.xlsx", td.load(STARTER))
    book, found = openpyxl.load_workbook(tmp_path / "results.xlsx"), {}
    for sheet in (book[name] for name in book.sheetnames if name.split()[0] == "flows"):
        assert sheet.max_row <= 101 and sheet.max_column <= 6
        for heading, *values in list(sheet.iter_cols(values_only=True))[2:]:
            found.setdefault(heading, []).extend(values)
    assert found == {f"{name} (MW)": values.tolist() for name, values in result.tables["flows"].items()}


def test_an_interrupted_journal_keeps_the_state_before(tmp_path, monkeypatch):
    journal, about = Journal(tmp_path), Unsaved("study", None, None)
    journal.record(Inputs(td.load(STARTER)), about)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("tulipa_desktop.files.project.recovery.time.time", lambda: 1 / 0)  # before the state is written
        journal.record(Inputs(td.load(COUPLED)), about)
    assert contents(recover(tmp_path)) == contents(td.load(STARTER))


def hold_on_windows(monkeypatch, is_held):
    """As another program does that has a file open."""
    move = Path.replace

    def replace(source, target):
        if is_held(source, target):
            fault = PermissionError(13, "in use")
            fault.winerror = 32
            raise fault
        return move(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr("time.sleep", lambda _: None)


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_is_held_for_a_moment_is_still_saved(tmp_path, monkeypatch, name):
    tries = itertools.count()
    hold_on_windows(monkeypatch, lambda *_: next(tries) < 2)
    td.save(td.load(STARTER), tmp_path / name)
    assert contents(td.load(tmp_path / name)) == contents(td.load(STARTER))


def test_a_folder_with_a_table_that_is_open_in_excel_stays_whole(tmp_path, monkeypatch):
    td.save(td.load(STARTER), tmp_path)
    before = files_under(tmp_path)
    hold_on_windows(monkeypatch, lambda source, _: source == tmp_path / "flows.csv")
    with pytest.raises(td.StudyError, match="has it open"):
        td.save(td.load(COUPLED), tmp_path)
    assert files_under(tmp_path) == before


def test_earlier_files_that_cannot_be_put_back_are_kept(tmp_path, monkeypatch):
    td.save(td.load(STARTER), tmp_path)
    before = set(files_under(tmp_path).values())
    hold_on_windows(monkeypatch, lambda _, target: target.parent == tmp_path)
    with pytest.raises(td.StudyError, match="copy the earlier files back"):
        td.save(td.load(STARTER).with_settings(discount_rate=0.1), tmp_path)
    assert before <= set(files_under(tmp_path).values())


def test_a_journal_does_not_fail_over_an_old_file_that_is_held(tmp_path, monkeypatch):
    def unlink(*_, **__):
        raise PermissionError

    journal, about = Journal(tmp_path), Unsaved("study", None, None)
    journal.record(Inputs(td.load(STARTER)), about)
    monkeypatch.setattr(Path, "unlink", unlink)
    journal.record(Inputs(td.load(COUPLED)), about)
    assert contents(recover(tmp_path)) == contents(td.load(COUPLED))


@pytest.mark.parametrize("limit", ["MOST_FILE_BYTES", "MOST_UNPACKED_BYTES"])
def test_a_project_that_could_not_be_opened_again_does_not_replace_one_that_can(tmp_path, monkeypatch, limit):
    td.save(td.load(STARTER), path := tmp_path / "study.tulipa")
    before, larger = files_under(tmp_path), td.load(COUPLED)
    monkeypatch.setattr(limits, limit, path.stat().st_size // 2)
    with pytest.raises(td.StudyError, match="too large to open again"):
        td.save(larger, path)
    assert files_under(tmp_path) == before


def test_results_do_not_replace_the_flows_of_a_study_that_has_a_summary(tmp_path):
    td.save(td.load(STARTER), tmp_path)
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(td.StudyError, match="other than results"):
        result_files.check_destination(tmp_path)
