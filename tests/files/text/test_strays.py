"""A cell far from its table is named, and costs no more than any other cell."""

import re

import pytest

import tulipa_desktop as td
from tests.files.text.test_file_forms import ASSETS, folder_with, messages, text_of, workbook_with
from tests.studies import contents
from tests.workbooks import changed, rewrite_part
from tulipa_desktop.files.text.csv_text import read_csv
from tulipa_desktop.files.workbook.reading import workbook_sources


@pytest.fixture
def clean(tmp_path):
    return contents(td.load(folder_with(tmp_path / "clean", ASSETS)))


def with_cells(folder, sheet="assets", **cells):
    with changed(path := workbook_with(folder / "stray.xlsx", ASSETS)) as book:
        for address, value in cells.items():
            book[sheet][address] = value
    return path


def size_of(grid):
    return len(grid.rows), max(map(len, grid.rows))


@pytest.mark.parametrize("sheet", ["assets", "profiles"])
def test_a_cell_far_below_the_table_is_refused_by_name(tmp_path, sheet):
    with pytest.raises(td.StudyError, match=f"sheet '{sheet}', cell A1048576 is a stray cell, far below"):
        td.load(with_cells(tmp_path, sheet, A1048576=1))


@pytest.mark.parametrize("value", ["x", "=1+1", "#N/A"])
@pytest.mark.parametrize("address", ["BZ1048576", "XFD6000", "XFD1048576", "XFD2"])
def test_a_cell_far_beside_the_table_is_named_and_left_out(tmp_path, clean, address, value):
    path = with_cells(tmp_path, **{address: value})
    assert size_of(workbook_sources(path)[0].read(bool)) == (3, 6)
    assert contents(td.load(path)) == clean
    assert f"warning: assets: sheet 'assets', cell {address} is a stray cell" in messages(path)


def test_a_far_cell_that_shows_nothing_is_not_worth_a_message(tmp_path, clean):
    path = with_cells(tmp_path, A1048576=" ")
    assert contents(td.load(path)) == clean
    assert "stray" not in messages(path)


def test_cells_that_are_scattered_all_the_way_are_refused(tmp_path):
    with changed(path := workbook_with(tmp_path / "stray.xlsx", ASSETS)) as book:
        for step in range(1, 100):
            book["assets"].cell(9000 * step, 150 * step, 1)
    assert "The farthest: cell UYD891000." in messages(path)


def test_a_note_beside_the_table_makes_no_row(tmp_path, clean):
    path = with_cells(tmp_path, J9="to do")
    assert contents(td.load(path)) == clean
    assert "cell J9 is beside the table" in messages(path)


def test_a_sheet_with_prefixes_and_without_addresses_is_read(tmp_path, clean):
    def unusual(xml):
        xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml.replace(b"xmlns=", b"xmlns:x="))
        return re.sub(rb' r="[A-C]?[12]"', b"", xml)

    path = with_cells(tmp_path, "flows", XFD6000="x")
    rewrite_part(path, "xl/worksheets/sheet2.xml", unusual)
    assert contents(td.load(path)) == clean
    assert "cell XFD6000 is a stray cell" in messages(path)


@pytest.mark.parametrize(
    ("end", "message"), [("", "line 2 has stray separators up to column WQK"), ("x", "line 2, column WQK is a stray")]
)
def test_one_very_long_line_does_not_widen_the_others(tmp_path, end, message):
    (path := tmp_path / "profiles.csv").write_text("timestep,load\n" + "," * 16_000 + end + "\n" + "1,0.5\n" * 500)
    grid = read_csv(path)
    assert size_of(grid) == (502, 2)
    assert message in grid.remarks[0]


def test_a_line_far_below_the_others_is_refused_by_name(tmp_path):
    folder = folder_with(tmp_path / "stray", text_of(ASSETS) + ",,,,,\n" * 20_000 + "x,,,,,\n")
    assert "assets.csv, line 20004, column A is a stray cell" in messages(folder)
