"""What is pasted is the number in the spreadsheet's cell, however that is displayed."""

import shutil
import subprocess

import pytest
import xlsxwriter

from tests.files.test_carrying_over import Answering
from tests.studies import study
from tulipa_desktop.files import pasting
from tulipa_desktop.files.clipboard_numbers import exact_cells, with_exact_numbers
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError


def excel_xml(rows, hidden=()):
    def cell(at, value):
        kind = "String" if isinstance(value, str) else "Number"
        return "" if value is None else f'<Cell ss:Index="{at + 1}"><Data ss:Type="{kind}">{value}</Data></Cell>'

    lines = (
        f'<Row ss:Hidden="{int(line in hidden)}">{"".join(cell(*each) for each in enumerate(row))}</Row>'
        for line, row in enumerate(rows)
    )
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    table = f"<Worksheet><Table>{''.join(lines)}</Table></Worksheet>"
    return f'<?xml version="1.0"?><Workbook xmlns={space} xmlns:ss={space}>{table}</Workbook>\r\n\0'.encode()


def pasted(text, columns, formats=None, mark="plain"):
    draft = Draft(Inputs(study([], []).with_settings(currency="EUR")), Answering(rate=1.0))
    done = pasting.paste(draft, pasting.Target("assets", [], columns), text, mark, exact_cells(formats or {}))
    cells = [[None if cell != cell else cell for cell in draft.cells("assets")[name].tolist()] for name in columns]
    return cells, " ".join(each.message for each in done.warnings)


@pytest.mark.parametrize("heading", [[], [["name", "peak_demand", "capacity"]]])
def test_excel_s_numbers_replace_their_display_and_codes_stay_text(heading):
    text = "".join("\t".join(row) + "\n" for row in heading) + "007\t0.03\t1,235 MW\nb\t\t####\n"
    formats = {"XML Spreadsheet": excel_xml([*heading, [7, 0.034, 1234.56], ["b", None, 1e12]])}
    assert pasted(text, ["name", "peak_demand", "capacity"], formats) == (
        [["007", "b"], [0.034, None], [1234.56, 1e12]],
        "",
    )


def test_rows_that_a_filter_hides_shift_nothing():
    formats = {"XML Spreadsheet": excel_xml([[1.11], [2.22], [3.33]], hidden=[1])}
    assert pasted("1.1\n3.3\n", ["capacity"], formats) == ([[1.11, 3.33]], "")


def test_a_block_that_does_not_match_its_text_is_pasted_as_displayed_with_a_warning():
    cells, said = pasted("1.1\n3.3\n", ["capacity"], {"XML Spreadsheet": excel_xml([[1.11], [2.22], [3.33]])})
    assert cells == [[1.1, 3.3]] and "may be rounded" in said


@pytest.mark.long
def test_libreoffice_s_own_html_gives_numbers_but_not_those_behind_dates_and_truth_values(tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed.")
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet, patterns = book.add_worksheet(), ["0.00", '[$€-407] #,##0.0 "a day";[Red]-0', "0%", "yyyy-mm-dd"]
        for at, (pattern, value) in enumerate(zip(patterns, [0.034, 1234.567, 0.0825, 47000], strict=True)):
            sheet.write(0, at, value, book.add_format({"num_format": pattern}))
        sheet.write(0, 4, True)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "html", "--outdir", tmp_path, tmp_path / "a.xlsx"]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    cells = exact_cells({"text/html": (tmp_path / "a.html").read_bytes()})
    shown = [["0.03", "€ 1,234.6 a day", "8%", "2028-09-04", "TRUE"]]
    assert with_exact_numbers(shown, cells) == [[0.034, 1234.567, "8.25%", "2028-09-04", "TRUE"]]


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [("$5.00", "plain", 5), (" $1,250.50 ", "plain", 1250.5), ("$1,250", "plain", 1250), (" $(5.00)", "plain", -5),
     ("($5.00)", "plain", -5), ("-£7", "plain", -7), ("1.250,50 €", ",", 1250.5), ("-1 250,5 kr", ",", -1250.5),
     (" -   ", "plain", 0), (" $-   ", "plain", 0), (" -   € ", ",", 0), ("R$ 3,20", ",", 3.2)],
)  # fmt: skip
def test_currency_and_accounting_formats_are_read_and_a_dash_is_remarked_on(text, mark, number):
    cells, said = pasted(f"{text}\n", ["investment_cost"], mark=mark)
    assert cells == [[number]] and bool(said) == (number == 0)


@pytest.mark.parametrize("text", ["$5m", "5 apples", "$1.2.3", "--"])
def test_other_text_stays_text(text):
    assert pasted(f"{text}\n", ["investment_cost"]) == ([[text]], "")


def test_a_unit_is_converted_and_one_of_the_wrong_kind_is_refused():
    assert pasted("5 GW\n=2*3\n", ["initial_capacity"]) == ([[5000, 6]], "")
    with pytest.raises(StudyError, match="'5 MWh' cannot be converted to MW"):
        pasted("5 MWh\n", ["initial_capacity"])


def test_a_number_beside_a_word_that_is_also_a_heading_is_data():
    formats = {"XML Spreadsheet": excel_xml([[5, "Capacity"], [6, "b"]])}
    assert pasted("5\tCapacity\n6\tb\n", ["capacity", "notes"], formats) == ([[5, 6], ["Capacity", "b"]], "")


@pytest.mark.parametrize("units", ["", "\tEUR/MW/year\n"])
@pytest.mark.parametrize(("heading", "cell"), [("type", "producer"), ("technology", "CHP")])
def test_a_first_row_of_words_is_not_taken_for_units(heading, cell, units):
    text = f"name\t{heading}\tinvestment_cost\n{units and chr(9) + units}Wind\t{cell}\nGAS\t{cell}\n"
    assert pasted(text, ["name", heading])[0] == [["Wind", "GAS"], [cell, cell]]


def test_nor_is_it_in_a_block_without_names():
    cells, _ = pasted("type\ttechnology\nproducer\tWind\nconsumer\tHomes\n", ["type", "technology"])
    assert cells == [["producer", "consumer"], ["Wind", "Homes"]]
