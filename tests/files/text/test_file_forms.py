"""Files as analysts save them give what the clean file gives, or a message that names the cause."""

import openpyxl
import pytest
import xlsxwriter

import tulipa_desktop as td
from tests.studies import contents
from tests.workbooks import rewrite_part

ASSETS = [
    ["name", "type", "initial_capacity", "peak_demand", "investable", "capacity"],
    ["Zürich", "consumer", "", "1250.5", "", ""],
    ["gas", "producer", "2000", "", "true", "0.85"],
]
FLOWS = [["from_asset", "to_asset", "variable_cost"], ["gas", "Zürich", "0.07"]]
PROFILES = [["timestep", "load"], ["1", "0.5"], ["2", "1"]]


def text_of(rows, separator=","):
    quoted = [[f'"{cell}"' if separator in cell else cell for cell in row] for row in rows]
    return "".join(separator.join(row) + "\r\n" for row in quoted)


def swapped(*pairs):
    changes = dict(zip(pairs[::2], pairs[1::2], strict=True))
    return [[changes.get(cell, cell) for cell in row] for row in ASSETS]


def folder_with(path, assets, name="assets.csv"):
    path.mkdir()
    for file, content in ((name, assets), ("flows.csv", FLOWS), ("profiles.csv", PROFILES)):
        content = text_of(content) if isinstance(content, list) else content
        (path / file).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook_with(path, assets, name="assets"):
    """Every cell is stored as it is given, so numbers are text unless they are given as numbers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in ((name, assets), ("flows", FLOWS), ("profiles", PROFILES)):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path


@pytest.fixture
def clean(tmp_path):
    study = td.load(folder_with(tmp_path / "clean", ASSETS))
    assert study.tables["assets"].loc[0, ["name", "peak_demand"]].tolist() == ["Zürich", 1250.5]
    return contents(study)


def messages(path):
    try:
        return "\n".join(map(str, td.check(td.load(path))))
    except td.StudyError as refusal:
        return "\n".join(map(str, refusal.problems))


COMMAS = swapped("1250.5", "1250,5", "0.85", "0,85")
CSV_FORMS = {
    **{name: text_of(ASSETS).encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "semicolons": text_of(COMMAS, ";"),
    "semicolons and points": text_of(ASSETS, ";"),
    "tabs": text_of(ASSETS, "\t"),
    "Excel's Unicode text": text_of(COMMAS, "\t").encode("utf-16"),
    "sep line": "sep=|\r\n" + text_of(ASSETS, "|"),
    "old Mac line ends": text_of(ASSETS).replace("\r\n", "\r"),
    "no last line end": text_of(ASSETS).rstrip(),
    "trailing separators": text_of(ASSETS).replace("\r\n", ",,\r\n") + ",,,,,,,\r\n",
}
CELL_FORMS = {
    "decimal commas": COMMAS,
    "thousands commas": swapped("1250.5", "1,250.5", "2000", "2,000"),
    "thousands points": swapped("1250.5", "1.250,5", "2000", "2.000", "0.85", "0,85"),
    "thousands spaces": swapped("1250.5", "1\u00a0250,5", "2000", "2 000", "0.85", "0,85"),
    "exponent": swapped("2000", "2,00E+03"),
    "letter case": swapped("name", "NAME", "peak_demand", "Peak_Demand", "producer", "Producer"),
    "stray spaces": [[f" {cell} " for cell in row] for row in ASSETS],
    "labels": swapped("initial_capacity", "Existing capacity (MW)", "capacity", "Unit size"),
    **{word: swapped("true", word) for word in ("TRUE", "yes", "1", "WAHR")},
    "title": [["Assets of the 2030 study"], [], *ASSETS],
    "units above": [["", "", "MW", "MW", "", "MW"], *ASSETS],
    "units below": [ASSETS[0], ["", "", "MW", "MW", "", "MW"], *ASSETS[1:]],
    "dashes for units": [ASSETS[0], ["", "", "-", "-", "", "$"], *ASSETS[1:]],
    "empty rows": [[], ASSETS[0], [], ASSETS[1], [""] * 6, ASSETS[2], []],
    "empty columns": [["", *row[:2], "", *row[2:]] for row in ASSETS],
    "reordered": [row[::-1] for row in ASSETS],
}


@pytest.mark.parametrize("form", [*CSV_FORMS, *CELL_FORMS])
def test_csv_form(tmp_path, clean, form):
    assert contents(td.load(folder_with(tmp_path / "form", (CSV_FORMS | CELL_FORMS)[form]))) == clean


@pytest.mark.parametrize("form", CELL_FORMS)
def test_workbook_form(tmp_path, clean, form):
    assert contents(td.load(workbook_with(tmp_path / "form.xlsx", CELL_FORMS[form]))) == clean


def test_names_of_files_and_sheets_in_any_case(tmp_path, clean):
    assert contents(td.load(folder_with(tmp_path / "form", ASSETS, "Assets.CSV"))) == clean
    assert contents(td.load(workbook_with(tmp_path / "form.xlsx", ASSETS, " ASSETS "))) == clean


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("Θεσσαλονίκη", "cp1253"), ("Łódź", "cp1250")])
def test_another_code_page_is_read_or_named(tmp_path, name, encoding):
    folder = folder_with(tmp_path / "form", text_of(swapped("Zürich", name)).encode(encoding))
    assert "is not UTF-8, so it was read as" in messages(folder)
    if encoding != "cp1250":  # a few accents cannot be told from those of Western Europe
        assert td.load(folder).tables["assets"]["name"][0] == name


def test_the_code_page_of_this_machine_comes_first(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1250")
    folder = folder_with(tmp_path / "form", text_of(swapped("Zürich", "Łódź")).encode("cp1250"))
    assert td.load(folder).tables["assets"]["name"][0] == "Łódź"


def test_formulas_with_values_in_a_macro_workbook(tmp_path, clean):
    with xlsxwriter.Workbook(tmp_path / "form.xlsm") as book:
        sheets = {name: book.add_worksheet(name) for name in ("assets", "flows", "profiles")}
        for sheet, rows in zip(sheets.values(), (ASSETS, FLOWS, PROFILES), strict=True):
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        sheets["assets"].write_formula("C3", "=2*1000", None, 2000)
        sheets["assets"].write_formula("E3", "=1=1", None, True)
        sheets["flows"].write_formula("A2", "=assets!A3", None, "gas")
    assert contents(td.load(tmp_path / "form.xlsm")) == clean


@pytest.mark.parametrize(("cell", "cause"), [("=2*1000", "a formula without a value"), ("#N/A", "the error #N/A")])
def test_a_cell_without_a_value_is_an_error_at_its_place(tmp_path, cell, cause):
    path = workbook_with(tmp_path / "form.xlsx", swapped("2000", cell))
    with pytest.raises(td.StudyError):
        td.load(path)
    assert f"sheet 'assets', cell C3 holds {cause}" in messages(path)


@pytest.mark.parametrize(
    ("assets", "cause"),
    [
        (swapped("1250.5", "1,500", "0.85", "1"), "'1,500', which is ambiguous"),
        (swapped("peak_demand", "peak_demnd"), "Did you mean 'peak_demand'?"),
        (swapped("peak_demand", "Peak demand (GWh)"), "cannot be converted to MW"),
        (swapped("capacity", "Name"), "two columns 'name'"),
        (swapped("producer", "prodcer"), "producer"),
        ([[*row, cell] for row, cell in zip(ASSETS, ("owner", "a", "b"), strict=True)], "'owner' is not known"),
        (text_of(ASSETS).replace("0.85", "0,85"), "line 3 has 7 fields"),
        (text_of(ASSETS).replace("gas", '"gas'), "line 3: a quotation mark is not closed"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
    ],
)
def test_what_is_wrong_is_named(tmp_path, assets, cause):
    assert cause in messages(folder_with(tmp_path / "form", assets))


def test_a_misspelt_sheet_is_not_taken_for_an_empty_table(tmp_path):
    assert "Did you mean 'assets'?" in messages(workbook_with(tmp_path / "form.xlsx", ASSETS, "asets"))


def test_a_sheet_that_only_claims_to_be_huge_is_read(tmp_path, clean):
    path = workbook_with(tmp_path / "form.xlsx", ASSETS)
    empty_row = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    part = "xl/worksheets/sheet1.xml"
    rewrite_part(path, part, lambda xml: xml.replace(b"A1:F3", b"A1:XFD1048576").replace(b"</sheetData>", empty_row))
    assert contents(td.load(path)) == clean
