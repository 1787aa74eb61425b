import pytest

import tulipa_desktop as td
from tests.files.test_foreign_files import own_book
from tests.files.test_updating_workbooks import formulas, path  # noqa: F401
from tests.files.tulipa.test_real_folders import with_a_changed_meaning
from tests.files.tulipa.test_since_0_10 import exported
from tests.studies import STARTER


@pytest.mark.parametrize(
    ("answer", "files"),
    [("Cancel", {"a.xlsx": True}), ("Write without a copy", {"a.xlsx": False}),
     ("Keep a copy and write", {"a.xlsx": False, "a_kept_1.xlsx": True})],
)  # fmt: skip
def test_a_foreign_workbook_is_asked_about(starter, tmp_path, answer, files):
    before = own_book(tmp_path / "a.xlsx", "budget")
    with starter.answering(answer):
        starter.command("export_workbook", tmp_path / "a.xlsx")
    assert {each.name: each.read_bytes() == before for each in tmp_path.glob("*.xlsx")} == files


def test_the_analyst_s_workbook_is_updated_unasked_until_a_formula_would_go(analyst, path):  # noqa: F811
    before = formulas(path)
    analyst.open(path).go_to("assets")
    analyst.enter(2, "peak_demand", "9")
    analyst.command("export_workbook", path)
    assert formulas(path) == before and td.load(path).tables["assets"]["peak_demand"][2] == 9
    analyst.go_to("flows")
    analyst.enter(0, "variable_cost", "41")
    with analyst.answering("Write without a copy") as said:
        analyst.command("export_workbook", path)
    assert "Sheet 'flows', cell C2" in said[-1] and set(before) - set(formulas(path)) == {("flows", "C2")}


def test_an_older_tulipa_case_opens_after_a_list_of_what_may_differ(analyst, tmp_path):
    exported(td.load(STARTER), tmp_path / "case")
    with analyst.answering("Open with today's meaning") as said:
        analyst.open(with_a_changed_meaning(tmp_path / "case"))
    assert "how losses accrue has changed" in said[-1] and analyst.solve().status == "optimal"
