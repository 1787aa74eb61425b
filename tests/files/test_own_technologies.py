import pytest

from tulipa_desktop.files.own_technologies import own_shelf, save_own
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.study.problems import StudyError


def test_the_workbook_is_not_removed_while_excel_has_it_open(tmp_path, monkeypatch):
    monkeypatch.setenv("TULIPA_DESKTOP_HOME", str(tmp_path))
    nothing = own_shelf(PLANNING)
    for name in ("technologies.xlsx", "~$technologies.xlsx"):
        (tmp_path / name).touch()
    with pytest.raises(StudyError, match="open in Excel"):
        save_own(nothing, PLANNING)
    assert (tmp_path / "technologies.xlsx").exists()
