"""Runs are read when they are wanted, and saved again without being unpacked."""

import io
import pickle
import zipfile

import pytest

import tulipa_desktop as td
from tests.procedures.test_sweeps import market
from tests.studies import contents
from tulipa_desktop.cli import main
from tulipa_desktop.files import limits
from tulipa_desktop.files.formats import open_project, save_project
from tulipa_desktop.files.project.archive import Project


@pytest.fixture
def path(tmp_path):
    td.save(market(), path := tmp_path / "a.tulipa")
    assert main(["sweep", str(path), "--set", "flows/coal->town/variable_cost=1,2,3", "--out", str(path)]) == 0
    return path


def described(run):
    return run.log, contents(run.job.study), {name: frame.to_dict("split") for name, frame in run.result.tables.items()}


def test_unread_runs_survive_an_edit_a_deletion_and_the_loss_of_their_file(path):
    expected, project = [repr(described(run)) for run in open_project(path).runs], open_project(path)
    path.unlink()
    edited = project.study.snapshot()
    edited.tables["assets"]["initial_capacity"] = 99.0
    project.runs[2].name = "Renamed"
    save_project(Project(edited, project.runs[:0:-1]), path)
    assert not any("tables" in vars(run.result) or "study" in vars(run.job) for run in project.runs)
    again = open_project(path)
    assert [repr(described(run)) for run in again.runs] == expected[:0:-1] and again.runs[0].name == "Renamed"
    assert contents(again.study) == contents(edited)
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None


def test_an_unread_result_can_be_copied(path):
    result = open_project(path).runs[0].result
    result.declarations = ()
    assert pickle.loads(pickle.dumps(result)).tables["costs"]["cost"].sum() == result.objective


def test_a_flipped_bit_in_a_run_is_reported_on_opening(path):
    with zipfile.ZipFile(path) as archive:
        entry = archive.getinfo("runs/2/results.zip")
    content = bytearray(path.read_bytes())
    content[entry.header_offset + 40 + len(entry.filename)] ^= 0xFF
    path.write_bytes(content)
    project = open_project(path)
    assert len(project.runs) == 2 and "Run 2" in project.study.notes[0].message


def test_results_that_lie_straight_in_the_project_open_and_are_saved_again(path, tmp_path):
    expected = [repr(described(run)) for run in open_project(path).runs]
    with zipfile.ZipFile(path) as nested, zipfile.ZipFile(earlier := tmp_path / "b.tulipa", "w") as flat:
        for name in nested.namelist():
            if name.endswith(".zip"):
                results = zipfile.ZipFile(io.BytesIO(nested.read(name)))
                for table in results.namelist():
                    flat.writestr(f"{name.removesuffix('.zip')}/{table}", results.read(table))
            else:
                flat.writestr(name, nested.read(name))
    save_project(open_project(earlier), earlier)
    assert [repr(described(run)) for run in open_project(earlier).runs] == expected


def test_the_limit_on_the_unpacked_size_counts_what_the_results_unpack_to(path, monkeypatch):
    project = open_project(path)
    with zipfile.ZipFile(path) as archive:
        monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", sum(each.file_size for each in archive.infolist()) + 1000)
    with pytest.raises(td.StudyError, match="unpacks to"):
        open_project(path)
    with pytest.raises(td.StudyError, match="too large to open again"):
        save_project(project, path)
