"""No writer loses what it did not write."""

import random
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import tulipa_desktop as td
from tests.studies import consumer, flow, producer, study
from tests.workbooks import changed
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.files.model_export import write_model

SWEEP = ("--set", "flows/gas->town/variable_cost=1,2")


@pytest.fixture
def here(tmp_path, monkeypatch):
    """With the studies a.tulipa and b.tulipa."""
    monkeypatch.chdir(tmp_path)
    td.save(study([producer("gas"), consumer("town", 5)], [flow("gas", "town", 3)], 2), "a.tulipa")
    td.save(study([producer("coal"), consumer("mill", 2)], [flow("coal", "mill", 1)], 2), "b.tulipa")
    return tmp_path


def run(*arguments):
    assert main(list(map(str, arguments))) == 0


def kept(folder):
    return sorted(path.name for path in folder.rglob("*_kept_*"))


def own_book(path, first_sheet):
    book = openpyxl.Workbook()
    book.active.title = first_sheet
    book.active["A1"] = "=1+1"
    book.save(path)
    return path.read_bytes()


def test_another_study_and_its_runs_are_kept_under_the_name_that_the_output_gives(here, capsys):
    run("solve", "b.tulipa", "--out", "b.tulipa")
    assert kept(here) == []
    for _ in range(2):
        run("solve", "a.tulipa", "--out", "b.tulipa")
    assert kept(here) == ["b_kept_1.tulipa"] and capsys.readouterr().err.count("b_kept_1.tulipa") == 1
    assert [each.result.objective for each in open_project(here / "b_kept_1.tulipa").runs] == [4]


def test_a_script_saves_over_its_own_source_unless_runs_or_later_edits_would_go(here, caplog):
    loaded = td.load("a.tulipa")
    for target in ("a.tulipa", "a.tulipa", "copy.tulipa", "copy.tulipa"):
        td.save(loaded, target)
    assert kept(here) == [] and not caplog.text
    run("solve", "a.tulipa", "--out", "a.tulipa")
    td.save(td.load("a.tulipa"), "a.tulipa")
    assert kept(here) == ["a_kept_1.tulipa"] and "a_kept_1.tulipa" in caplog.text
    loaded = td.load("b.tulipa")
    (here / "b.tulipa").write_bytes((here / "copy.tulipa").read_bytes())
    td.save(loaded, "b.tulipa")
    assert "b_kept_1.tulipa" in kept(here)


@pytest.mark.parametrize(
    ("command", "sheet"), [(("solve", "a.tulipa", "--out"), "summary"), (("convert", "a.tulipa"), "budget")]
)
def test_an_unrelated_workbook_is_kept(here, command, sheet):
    before = own_book(here / "x.xlsx", sheet)
    run(*command, "x.xlsx")
    assert (here / "x_kept_1.xlsx").read_bytes() == before != (here / "x.xlsx").read_bytes()


def test_results_replace_untouched_results_but_keep_those_with_an_added_sheet(here):
    for name in ("a", "b"):
        run("solve", f"{name}.tulipa", "--out", "r.xlsx")
    assert kept(here) == []
    with changed(here / "r.xlsx") as book:
        book.create_sheet("mine")
    run("solve", "a.tulipa", "--out", "r.xlsx")
    assert "mine" in openpyxl.load_workbook(here / "r_kept_1.xlsx").sheetnames


def test_results_leave_the_other_files_of_a_folder(here):
    (out := here / "out").mkdir()
    for name in ("summary", "costs", "volume"):
        (out / f"{name}.csv").write_text(f"my {name}")
    run("solve", "a.tulipa", "--out", out)
    assert kept(out) == ["costs_kept_1.csv", "summary_kept_1.csv"]
    assert [(out / f"{name}.csv").read_text() for name in ("costs_kept_1", "volume")] == ["my costs", "my volume"]


def test_a_study_folder_keeps_its_text_files_and_still_opens_cleanly(here):
    run("convert", "a.tulipa", "folder")
    for name in ("Zones.txt", "years.txt"):
        (here / "folder" / name).write_text(name)
    run("convert", "a.tulipa", "folder")
    assert [(here / "folder" / name).read_text() for name in ("Zones.txt", "years_kept_1.txt")] == [
        "Zones.txt",
        "years.txt",
    ]
    assert not any("kept" in each.message for each in td.check(td.load("folder")))


@pytest.mark.parametrize("has_seal", [True, False])
def test_a_sweep_leaves_no_stale_table_of_earlier_results(here, has_seal):
    run("solve", "a.tulipa", "--out", "out" if has_seal else "elsewhere")
    if not has_seal:
        (here / "elsewhere").rename(here / "out")
    run("sweep", "a.tulipa", *SWEEP, "--out", "out")
    assert [path.name for path in (here / "out").glob("*.csv") if "_kept_" not in path.name] == ["summary.csv"]
    assert bool(kept(here)) != has_seal


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_a_model_file_is_kept_only_if_it_was_edited(here, name):
    for each in ("a", "b"):
        run("convert", f"{each}.tulipa", name)
    assert kept(here) == []
    (here / name).write_text(edited := (here / name).read_text().replace("coal", "peat"))
    run("convert", "a.tulipa", name)
    assert (here / kept(here)[0]).read_text() == edited


def test_a_model_that_is_cut_short_replaces_nothing(here):
    run("convert", "a.tulipa", "m.lp")
    before, files = (here / "m.lp").read_bytes(), set(here.iterdir())
    with pytest.raises(td.StudyError, match="disk is full"):
        write_model(lambda path: path.write_bytes(before[:-30]), here / "m.lp")
    assert ((here / "m.lp").read_bytes(), set(here.iterdir())) == (before, files)


def test_what_a_killed_save_leaves_goes_with_the_next_save(here):
    code = (
        "import os, pathlib; from tulipa_desktop.files.safety import atomic, seals\n"
        "with atomic.replacing_files(pathlib.Path('.'), seals.RESULTS, bool) as folder, "
        "atomic.replacing(pathlib.Path('a.tulipa')) as file:\n"
        "    file.write_text('half'); (folder / 'x.csv').write_text('half'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert len(list(here.iterdir())) == 4
    td.save(td.load("a.tulipa"), "a.tulipa")
    assert sorted(path.name for path in here.iterdir()) == ["a.tulipa", "b.tulipa"]


def test_the_tulipa_export_warns_of_a_name_that_is_a_formula(here, capsys):
    td.save(study([producer("=1+1"), consumer("town", 5)], [flow("=1+1", "town", 3)], 2), "c.tulipa")
    for name, count in (("a", 0), ("c", 1)):
        run("convert", f"{name}.tulipa", name, "--layout", "tulipa-0.22")
        assert capsys.readouterr().err.count("as a formula") == count


def everything_in(folder):
    for path in (each for each in folder.rglob("*") if each.is_file()):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                yield from map(archive.read, archive.namelist())
        else:
            yield path.read_bytes()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_no_run_of_writers_loses_a_foreign_file_sheet_or_formula(here, seed):
    dice, marks, outcomes = random.Random(seed), [], set()
    for step in range(30):
        source, target = dice.choice(["a.tulipa", "b.tulipa"]), dice.choice(["t.xlsx", "t.xlsx", "t", "t", "t.lp"])
        command = dice.choice([["convert", source, target]] * 2 + [["solve", source, "--out", target]])
        outcomes.add(main(command + ["--layout", "tulipa-0.22"] * (command[0] == "convert" and step % 7 == 6)))
        mark, path = f"mine{step}x", here / target
        if path.is_dir():
            names = [each.name for each in path.glob("*.csv")] + ["years.txt", "volume.csv", "Summary.CSV"]
            with (path / dice.choice(sorted(names))).open("a") as file:
                file.write(f"{mark}\n")
        elif zipfile.is_zipfile(path):
            with changed(path) as book:
                sheet = book.create_sheet(f"own{step}") if step % 2 else book.worksheets[-1]
                sheet.cell(3, 60 + step, f'="{mark}"')
        else:
            with path.open("a") as file:
                file.write(mark)
        marks.append(mark)
    content = b"".join(everything_in(here))
    assert [mark for mark in marks if mark.encode() not in content] == []
    assert 0 in outcomes and kept(here)
