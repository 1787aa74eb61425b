"""River flows in tables of years by months."""

import openpyxl
import pytest

import tulipa_desktop as td
from tulipa_desktop.files.series.frames import first_readable

ENGLISH = "Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec"
PORTUGUESE = "Jan;Fev;Mar;Abr;Mai;Jun;Jul;Ago;Set;Out;Nov;Dez"
NUMBERS = ";".join(map(str, range(1, 13)))
FLOWS = [100.5 + month for month in range(24)]


def figures(year, more=0):
    return ";".join(str(each + more).replace(".", ",") for each in FLOWS[12 * year : 12 * year + 12])


def from_month(first):
    names = ENGLISH.split(";")
    return ";".join(names[first - 1 :] + names[: first - 1])


@pytest.fixture
def read(tmp_path):
    def work(*lines):
        (tmp_path / "river.csv").write_text("\n".join(lines), encoding="utf-8")
        found = first_readable(tmp_path / "river.csv")
        return {name: each.tolist() for name, each in found.values.items()}, found

    return work


@pytest.mark.parametrize(
    "header", [f"Year;{ENGLISH}", f"Ano;{PORTUGUESE}", f"Year;{NUMBERS}", f";{ENGLISH}", "Year;J;F;M;A;M;J;J;A;S;O;N;D"]
)
def test_years_by_months_make_one_monthly_series(read, header):
    values, found = read("Mean flow (m3/s)", header, f"2012,0;{figures(1)}", f"2011;{figures(0)}")
    assert (values, found.units) == ({"river": FLOWS}, {"river": "m³/s"})
    assert (found.when(0), found.when(-1), found.step) == ("1 Jan 2011 00:00", "1 Jan 2013 00:00", 0)


def test_means_and_totals_are_left_out_and_named(read):
    lines = f"2011;{figures(0)};1950", f"2012;{figures(1)};2010", f"Mean;{figures(0)};1980"
    values, found = read(f"Year;{ENGLISH};Total", *lines)
    assert values == {"river": FLOWS} and found.warnings == []
    assert "'Total'" in str(found.remarks) and "'Mean'" in str(found.remarks)


@pytest.mark.parametrize(
    ("first", "years", "start", "is_assumed"),
    [(10, ("2011", "2012"), "Oct 2010", True), (4, ("2011", "2012"), "Apr 2011", True),
     (10, ("2011/12", "2012/13"), "Oct 2011", False), (10, ("1999-2000", "2000-2001"), "Oct 1999", False)],
)  # fmt: skip
def test_a_water_year_says_when_it_begins(read, first, years, start, is_assumed):
    values, found = read(f"Water year;{from_month(first)}", *(f"{each};{figures(n)}" for n, each in enumerate(years)))
    assert (values, found.when(0)) == ({"river": FLOWS}, f"1 {start} 00:00")
    assert f"from {start}" in str(found.warnings if is_assumed else found.remarks)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Station", ["Up", "Up", "Down", "Down"]), ("Code", ["6", "6", "17", "17"]), ("Posto", ["Up", "", "Down", ""])],
)
def test_each_station_is_a_series(read, heading, cells):
    lines = [f"{cell};{2011 + n % 2};{figures(n % 2, 50 * (n // 2))}" for n, cell in enumerate(cells)]
    assert read(f"{heading};Year;{ENGLISH}", *lines)[0] == {cells[0]: FLOWS, cells[2]: [each + 50 for each in FLOWS]}


@pytest.mark.parametrize("months", [ENGLISH, NUMBERS])
def test_months_down_and_years_across(read, months):
    lines = [f"{month};{FLOWS[n]};{FLOWS[n + 12]};7" for n, month in enumerate(months.split(";"))]
    values, found = read("Month;2011;2012;Mean", *lines, "Total;1;2;3")
    assert (values, found.when(0), found.warnings) == ({"river": FLOWS}, "1 Jan 2011 00:00", [])
    assert read("Month;2030;2040;Mean", *lines)[0] == {"2030": FLOWS[:12], "2040": FLOWS[12:]}


def test_a_workbook_with_numbers_for_headings(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Year", *range(1, 13)], [2011, *FLOWS[:12]], [2012, *FLOWS[12:]]):
        book.active.append(row)
    book.save(tmp_path / "river.xlsx")
    assert td.read_series(tmp_path / "river.xlsx")["river"].tolist() == FLOWS


def test_a_month_that_is_filled_in_is_an_assumption(read):
    values, found = read(f"Year;{ENGLISH}", f"2011;{figures(0).replace('102,5', '')}", f"2012;{figures(1)}")
    assert values == {"river": FLOWS} and "1 Mar 2011" in found.warnings[0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"2O12;{figures(1)}", "line 3 holds '2O12', which is no year"),
        (f"2012;{figures(1).replace('113,5', 'dry')}", "line 3, column C holds 'dry'"),
        (f"2012/13;{figures(1)}", "the months run from January"),
        (f"2012;{figures(1)};5", "line 3 has more fields"),
        (f"2011;{figures(1)}", "several values"),
    ],
)
def test_a_fault_in_the_table_is_named(read, line, cause):
    with pytest.raises(td.StudyError, match=cause):
        read(f"Year;{ENGLISH}", f"2011;{figures(0)}", line, f"2013;{figures(0)}")


@pytest.mark.parametrize("months", [ENGLISH.replace("Dec", "Other"), ENGLISH.replace("Jan;Feb", "Feb;Jan")])
def test_months_that_are_missing_or_out_of_order_are_named_as_the_cause(read, months):
    with pytest.raises(td.StudyError, match="all twelve months"):
        read(f"Year;{months}", f"2011;{figures(0)}", f"2012;{figures(1)}")
