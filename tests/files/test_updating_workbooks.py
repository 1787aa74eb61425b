"""Saving a study to its own workbook keeps what the analyst has made of that."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import tulipa_desktop as td
from tests.strategies import studies
from tests.studies import contents
from tests.workbooks import changed, rewrite_part, through_libreoffice
from tulipa_desktop.files.safety.keeping import InTheWayError, keeping
from tulipa_desktop.files.workbook.saving import save_workbook
from tulipa_desktop.files.workbook.writing import write_workbook
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.study import Study


@pytest.fixture
def path(tmp_path):
    """Made by hand, with costs that come from an own sheet, a chart, an Excel table and notes beside the data."""
    with xlsxwriter.Workbook(tmp_path / "mine.xlsx") as book:
        fuel, assets, flows, profiles = map(book.add_worksheet, ("Fuel prices 2030", "Assets", "flows", "profiles"))
        fuel.write_column("A1", [20, 0.5])
        fuel.write_formula("A3", "=SUM(flows!C2:C9)", None, 70)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=profiles!$A$2:$A$3"})
        fuel.insert_chart("D2", chart)
        assets.write("A1", "Our plants")
        assets.write_row("A2", ["name", "type", "initial_capacity", "peak_demand", "demand_profile"])
        assets.write_row("A3", ["gas", "producer", 10])
        assets.write_row("A4", ["coal", "producer"])
        assets.write_formula("C4", "=C3/2", None, 5)
        assets.write_row("A5", ["town", "consumer", None, 8, "load"])
        assets.write_comment("C3", "From the permit")
        headers = [{"header": each} for each in ("from_asset", "to_asset", "variable_cost")]
        flows.add_table("A1:C3", {"data": [["gas", "town"], ["coal", "town"]], "columns": headers})
        flows.write_formula("C2", "='Fuel prices 2030'!A1/'Fuel prices 2030'!A2", book.add_format({"bold": 1}), 40)
        flows.write_formula("C3", "='Fuel prices 2030'!A1*1.5", book.add_format({"bold": 1}), 30)
        profiles.write_column("A1", ["load", 1, 0.5])
    return tmp_path / "mine.xlsx"


def edited(path, change):
    """Gives the study, and the remarks on saving it."""
    change(draft := Draft(Inputs(td.load(path))))
    with keeping() as remarks:
        save_workbook(draft.inputs.study, path, is_current=True)
    assert contents(td.load(path)) == contents(draft.inputs.study)
    return draft.inputs.study, [each.message for each in remarks]


def formulas(path):
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row)
    return {(cell.parent.title, cell.coordinate): cell.value for cell in cells if cell.data_type == "f"}


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def add_wind(draft):
    edits.set_cells(draft, "assets", [2], {"peak_demand": [12.0]})
    draft.append("assets", 1, {"name": ["wind"], "type": ["producer"], "initial_capacity": [2.0], "notes": ["<new> &"]})
    draft.append("flows", 1, {"from_asset": ["wind"], "to_asset": ["town"], "variable_cost": [1.0]})
    draft.put("settings", "title", [0], ["With wind"])


def test_an_edit_changes_its_cells_and_nothing_else(path):
    before, old_parts = formulas(path), parts(path)
    _, remarks = edited(path, add_wind)
    assert (formulas(path), remarks, len(list(path.parent.iterdir()))) == (before, [], 1)
    untouched = [name for name in old_parts if re.search("chart|drawing|comments|styles|sheet[14].xml$", name)]
    assert len(untouched) > 5 and all(parts(path)[name] == old_parts[name] for name in untouched)
    flows = openpyxl.load_workbook(path)["flows"]
    assert flows.tables["Table1"].ref == "A1:C4" and flows["C4"].font.bold


def test_formulas_survive_import_an_edit_export_and_libreoffice(path, tmp_path):
    study = td.load(path)
    study.tables["assets"].loc[2, "peak_demand"] = 12
    td.save(study, path)
    made, _ = edited(path, add_wind)
    (again,) = through_libreoffice([path], tmp_path / "again")
    assert contents(td.load(again)) == contents(made) and set(formulas(again)) == set(formulas(path))
    assert td.solve(td.load(again)).objective == 2 * 2 + 5 * 30 + 5 * 40 + 4 * 30


def test_a_formula_whose_value_changes_is_listed_first_and_kept_in_a_copy(path):
    study, before = td.load(path), path.read_bytes()
    study.tables["flows"].loc[1, "variable_cost"] = 33
    with pytest.raises(InTheWayError) as asked, keeping("ask"):
        save_workbook(study, path)
    assert "cell C3: ='Fuel prices 2030'!A1*1.5 cannot be kept" in asked.value.losses[0]
    assert path.read_bytes() == before
    td.save(study, path)
    assert path.with_name("mine_kept_1.xlsx").read_bytes() == before
    assert [address for sheet, address in formulas(path) if sheet == "flows"] == ["C2"]


def test_a_kept_formula_that_depends_on_a_changed_cell_is_named(path):
    _, remarks = edited(path, lambda draft: draft.put("assets", "initial_capacity", [0], [30.0]))
    assert len(remarks) == 1 and "cell C4: =C3/2 is kept, but depends" in remarks[0]


def test_renaming_keeps_the_formulas_of_the_rows(path):
    before = formulas(path)
    _, remarks = edited(path, lambda draft: edits.set_cells(draft, "assets", [1], {"name": ["lignite"]}))
    assert (formulas(path), remarks) == (before, [])


def test_a_deleted_row_leaves_a_gap_so_that_no_reference_shifts(path):
    _, remarks = edited(path, lambda draft: edits.delete(draft, edits.plan_deletion(draft.inputs, [("assets", 0)])))
    assert openpyxl.load_workbook(path)["Assets"]["A4"].value == "coal"
    assert any("=C3/2 is kept, but points at a row that was deleted" in each for each in remarks)


def test_the_rest_of_a_shared_formula_is_written_out(path):
    def share(xml):
        xml = re.sub(rb"<f>[^<]*A2</f>", b'<f t="shared" ref="C2:C3" si="0">Assets!C3*4</f>', xml)
        return re.sub(rb"<f>[^<]*</f>", b'<f t="shared" si="0"/>', xml)

    rewrite_part(path, "xl/worksheets/sheet3.xml", share)
    edited(path, lambda draft: draft.put("flows", "variable_cost", [0], [7.0]))
    assert formulas(path)["flows", "C3"] == "=Assets!C4*4"


def test_a_workbook_that_changed_since_it_was_read_is_kept_as_well(path):
    study = td.load(path)
    rewrite_part(path, "xl/worksheets/sheet2.xml", lambda xml: xml.replace(b"<v>8</v>", b"<v>9.5</v>"))
    td.save(study, path)
    peaks = [td.load(each).tables["assets"]["peak_demand"][2] for each in (path, path.with_name("mine_kept_1.xlsx"))]
    assert peaks == [8, 9.5]


def test_one_that_cannot_be_updated_is_replaced_and_kept(path):
    study = td.load(path)
    with changed(path) as book:
        book.create_sheet("asets")["A1"] = "name"
        book.create_sheet("Flows ")["A1"] = "from_asset"
    before = path.read_bytes()
    with keeping() as remarks:
        save_workbook(study, path)
    assert any("cannot be updated in place" in each.message for each in remarks)
    assert contents(td.load(path)) == contents(study) and path.with_name("mine_kept_1.xlsx").read_bytes() == before


@pytest.mark.long
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=6)
@given(data=st.data())
def test_any_study_can_be_written_into_the_workbook_of_any_other(kind, tmp_path_factory, data):
    old, new = (data.draw(studies(KINDS[kind].schema)) for _ in range(2))
    write_workbook(old, path := tmp_path_factory.mktemp("update") / "a.xlsx")
    with changed(path) as book:
        book.create_sheet("mine")["A1"] = "=1+1"
    with keeping("replace") as remarks:
        save_workbook(new, path, is_current=True)
    assert (remarks, formulas(path)) == ([], {("mine", "A1"): "=1+1"})

    def rows(study):
        frames = (Inputs(study).stored(name).sort_index(axis=1) for name in study.schema.by_name)
        return [
            sorted(map(repr, frame.map(lambda c: f"{c:.15g}" if isinstance(c, float) else c).values))
            for frame in frames
        ]

    assert rows(td.load(path)) == rows(new)


def test_rows_of_one_key_keep_their_order_when_one_of_them_was_renamed(tmp_path):
    def with_steps(*rows):
        columns = dict(zip(("step", "share_of_load", "cost_per_mwh"), zip(*rows, strict=True), strict=True))
        return Study.of(KINDS["operation"].schema, {"deficit_steps": columns})

    write_workbook(with_steps((2, 0.2, 20), (1, 0.1, 10)), path := tmp_path / "a.xlsx")
    with keeping("replace") as remarks:
        save_workbook(with_steps((1, 0.1, 10), (1, 0.2, 20)), path, is_current=True)
    assert remarks == []
    assert td.load(path).tables["deficit_steps"]["cost_per_mwh"].tolist() == [10, 20]
