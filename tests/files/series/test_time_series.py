import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tulipa_desktop as td
from tulipa_desktop.files.series.importer import SeriesOptions, read_grid, read_series, series_sources


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        path = tmp_path / "series.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        found = read_series(read_grid(path, series_sources(path)[0]), SeriesOptions(**options))
        return {name: values.tolist() for name, values in found.series.items()}, " ".join(found.remarks)

    return read


def dated(times, form="%Y-%m-%d %H:%M"):
    return ["time,load", *(f"{time.strftime(form)},{at}" for at, time in enumerate(times))]


@pytest.mark.parametrize(
    "lines",
    [
        ["load", "0.5", "1"],
        ["load", "0,5", "1"],
        ["hour;load", "1;0,5", "2;1"],
        ["Meter 7", "", "time,load", ",MW", "2030-01-01T00:00:00Z,0.5", "2030-01-01T01:00:00Z,1"],
        ["Datum;Zeit;load", "31.01.2030;00:00;0,5", "31.01.2030;01:00;1"],
        ["date,hour,load", "1/31/2030,1,50%", "1/31/2030,2,100%"],
        ["MTU,load [MW]", "31.01.2030 00:00 - 31.01.2030 01:00,0.5", "31.01.2030 01:00 - 31.01.2030 02:00,1"],
        ["date,load", "47496,0.5", "47496.0416666667,1"],
        ["time,load", "2030-01-01 01:00,1", "2030-01-01 00:00,0.5"],
    ],
)
def test_usual_layouts(read, lines):
    assert read(lines)[0] == {"load": [0.5, 1]}


def test_a_workbook_with_real_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["When", "Wind (MW)", "Sun"])
    for hour in range(48):
        book.active.append([datetime.datetime(2030, 1, 1) + datetime.timedelta(hours=hour), hour * 10, 0.25])
    book.save(path := tmp_path / "series.xlsx")
    found = read_series(read_grid(path, series_sources(path)[0]), SeriesOptions())
    assert found.series["Wind"].tolist() == list(range(0, 480, 10))
    assert [found.suggested_divisor(name) for name in found.series] == [470, 1]


def test_gaps_are_filled_or_left_and_duplicates_averaged(read):
    lines = [
        "time,load",
        *(f"2030-01-01 0{hour}:00,{value}" for hour, value in ((0, 1), (1, 2), (1, 4), (2, 4), (4, 8))),
    ]
    series, remarks = read(lines)
    assert series == {"load": [1, 3, 4, 6, 8]}
    assert "first 2030-01-01 01:00: the mean is taken" in remarks
    assert "no value for 1 step, first at 2030-01-01 03:00" in remarks
    assert np.isnan(read(lines, fill_gaps=False)[0]["load"][3])


def test_an_empty_column_is_named(read):
    assert "'wind' has no values" in read(["load,wind", "1,", "2,"])[1]


def test_an_empty_row_shifts_nothing(read):
    assert read(["load", "1", "", "3"])[0] == {"load": [1, 2, 3]}


@pytest.mark.parametrize("form", ["%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M%z"])
@pytest.mark.parametrize("zone", ["Europe/Amsterdam", "America/New_York", "Australia/Sydney"])
def test_a_local_year_has_8760_hours_in_order(read, form, zone):
    series, remarks = read(dated(pd.date_range("2030-01-01", periods=8760, freq="h", tz=zone), form))
    assert series == {"load": list(range(8760))}
    assert "aylight saving" in remarks


def test_the_leap_day_is_kept_dropped_or_not_invented(read):
    year = pd.date_range("2028-01-01", periods=8784, freq="h")
    for lines, drops, hours, said in (
        (dated(year), False, 8784, "is kept"),
        (dated(year), True, 8760, "is left out"),
        (dated(year[year.dayofyear != 60]), False, 8760, "is not added"),
    ):
        series, remarks = read(lines, drop_leap_day=drops)
        assert len(series["load"]) == hours
        assert said in remarks


def test_other_steps_are_brought_to_the_study(read):
    assert read(dated(pd.date_range("2030-01-01", periods=8, freq="15min")))[0] == {"load": [1.5, 5.5]}
    assert read(dated(pd.date_range("2030-01-01", periods=2, freq="2h")))[0] == {"load": [0, 0, 1, 1]}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["time,load", "2030-01-01 00:00,1", "2030-01-01 01:00,n/e"], "line 3 holds 'n/e'"),
        (["time,load", "2030-01-01 00:00,1", "2030-02-30 01:00,1"], "not a real date"),
        (["hour,load", "1,1", "3,1"], "goes from 1 to 3"),
        (["hour,load", "1,1", "2,1", "Total,2"], "line 4 holds 'Total'"),
        (["a;b", "1,500;2", "2,500;3"], "ambiguous"),
        (["just", "words"], "holds no numbers"),
    ],
)
def test_what_cannot_be_read_is_named(read, lines, cause):
    with pytest.raises(td.StudyError, match=cause):
        read(lines)
