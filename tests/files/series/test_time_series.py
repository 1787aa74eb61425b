import datetime

import openpyxl
import pandas as pd
import pytest

import tulipa_desktop as td
from tests.workbooks import through_libreoffice


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        path = tmp_path / "series.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        frame = td.read_series(path, **options)
        return frame.to_dict("list"), " ".join(frame.attrs["remarks"])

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
        ["YEAR MO DY HR load", "2030  1  1  0  0.5", "2030  1  1  1  1"],
        ["MESS_DATUM;load;eor", "2030010100;0.5;eor", "2030010101;1;eor"],
        ["Date,Time,load", "2030-01-01,100,0.5", "2030-01-01,200,1"],
        ["Date/Time,load", " 01/31  01:00:00,0.5", " 01/31  02:00:00,1"],
        ["year,doy,hour,load", "2030,32,0,0.5", "2030,32,1,1"],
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
    frame = td.read_series(path)
    assert frame["Wind"].tolist() == list(range(0, 480, 10)) and frame.attrs["units"] == {"Wind": "MW", "Sun": ""}


@pytest.mark.long
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_workbooks(tmp_path, suffix):
    test_a_workbook_with_real_dates(tmp_path)
    (other,) = through_libreoffice([tmp_path / "series.xlsx"], tmp_path / "other", suffix)
    assert td.read_series(other).equals(td.read_series(tmp_path / "series.xlsx"))


def test_gaps_are_filled_and_duplicates_averaged(read):
    lines = [
        "time,load",
        *(f"2030-01-01 0{hour}:00,{value}" for hour, value in ((0, 1), (1, 2), (1, 4), (2, 4), (4, 8))),
    ]
    series, remarks = read(lines)
    assert series == {"load": [1, 3, 4, 6, 8]}
    assert "first 1 Jan 2030 01:00: the mean is taken" in remarks
    assert "no value for 1 step, first at 1 Jan 2030 03:00" in remarks


def test_an_empty_column_is_named(read):
    assert "no values in them: 'wind'" in read(["load,wind", "1,", "2,"])[1]


def test_an_empty_row_shifts_nothing(read):
    assert read(["load", "1", "", "3"])[0] == {"load": [1, 2, 3]}


@pytest.mark.parametrize("form", ["%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M%z"])
@pytest.mark.parametrize("zone", ["Europe/Amsterdam", "America/New_York", "Australia/Sydney"])
def test_a_local_year_has_8760_hours_in_order(read, form, zone):
    series, remarks = read(dated(pd.date_range("2030-01-01", periods=8760, freq="h", tz=zone), form))
    assert series == {"load": list(range(8760))}
    assert "aylight saving" in remarks or "state their zone" in remarks


def test_the_leap_day_is_kept_and_not_invented(read):
    year = pd.date_range("2028-01-01", periods=8784, freq="h")
    assert len(read(dated(year))[0]["load"]) == 8784
    series, remarks = read(dated(year[year.dayofyear != 60]))
    assert series == {"load": list(range(8760))} and "is not added" in remarks


def test_energy_is_summed_or_split_and_a_price_is_not(read):
    lines = ["time,use [kWh],price [EUR/MWh]", *(f"2030-01-01 00:{m:02},{m},{m}" for m in (0, 15, 30, 45))]
    assert read(lines, step_minutes=30)[0] == {"use": [15, 75], "price": [7.5, 37.5]}
    assert read(lines, step_minutes=5)[0]["use"][3:7] == pytest.approx([5, 5, 5, 10])


def test_a_market_that_changes_to_quarter_hours_keeps_its_hourly_prices(read):
    times = [
        *pd.date_range("2030-01-01", periods=8, freq="h"),
        *pd.date_range("2030-01-01 08:00", periods=8, freq="15min"),
    ]
    assert read(dated(times), step_minutes=60)[0] == {"load": [*range(8), 9.5, 13.5]}


def test_months_keep_their_own_lengths(read):
    lines = ["Month;Inflow (GWh)", "Jan 2030;31", "Feb 2030;56", "Mar 2030;93"]
    assert read(lines)[0] == {"Inflow": [31, 56, 93]}
    assert read(lines, step_minutes=1440)[0]["Inflow"] == pytest.approx([1] * 31 + [2] * 28 + [3] * 31)


def test_days_across_and_hours_down_make_one_series(read):
    lines = ["Hour,2030-01-01,2030-01-02", *(f"{hour + 1},{hour},{24 + hour}" for hour in range(24))]
    assert read(lines)[0] == {"series": list(range(48))}


def test_two_rows_of_headings_and_stand_ins_for_missing_values(read):
    lines = [
        ",DE,DE,FR",
        "time,solar,wind,solar",
        ",MW,MW,MW",
        *(f"2030-01-01 0{h}:00,1,2,{v}" for h, v in enumerate((1, -9999, 3))),
    ]
    assert read(lines)[0] == {"DE solar": [1] * 3, "DE wind": [2] * 3, "FR solar": [1, 2, 3]}


def test_a_total_below_the_data_is_left_out_with_a_warning(read, caplog):
    assert read(["time,load", "2030-01-01,1", "2030-01-02,1", "Total,2"])[0] == {"load": [1, 1]}
    assert "line 4" in caplog.text and "Total" in caplog.text


def test_other_steps_are_brought_to_the_study(read):
    assert read(dated(pd.date_range("2030-01-01", periods=8, freq="15min")), step_minutes=60)[0] == {"load": [1.5, 5.5]}
    assert read(dated(pd.date_range("2030-01-01", periods=2, freq="2h")), step_minutes=60)[0] == {"load": [0, 0, 1, 1]}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["time,load", "2030-01-01 00:00,1", "2030-01-01 01:00,lots"], "line 3 holds 'lots'"),
        (["time,load", "2030-01-01 00:00,1", "2030-02-30 01:00,1"], "not a real date"),
        (["hour,load", "1,1", "3,1"], "goes from 1 to 3"),
        (["time,load", "2030-W01-1T00,1", "2030-W01-1T01,2"], "not understood as a date"),
        (["Zeitpunkt;load", "Stunde 1;1", "Stunde 2;2"], "not understood as a date"),
        (["Year,Week,load", "2030,1,5", "2030,2,6"], "look like time"),
        (["time,load", "2030-01-01 00:00 XYZ,1", "2030-01-01 01:00 XYZ,2"], "no known time zone"),
        (["date,load", *(f"2030-01-0{1 + at // 8},{at}" for at in range(24))], "several values"),
        (["time,load", "2030-13-45 00:00,1", *(f"2030-01-01 0{at}:00,1" for at in range(5))], "line 2"),
        (["a;b", "1,500;2", "2,500;3"], "ambiguous"),
        (["time,load,unit", "2030-01-01,980,kW", "2030-01-02,1.2,MW"], "line 3: the unit changes from kW to MW"),
        (["time,load (MW)", "2030-01-01,5 kW", "2030-01-02,6 kW"], "are in kW"),
        (["just", "words"], "holds no numbers"),
    ],
)
def test_what_cannot_be_read_is_named(read, lines, cause):
    with pytest.raises(td.StudyError, match=cause):
        read(lines)


def test_a_script_can_say_what_the_decimal_mark_is(read):
    lines = ["time,load", '2030-01-01 00:00,"1,100"', '2030-01-01 01:00,"1,250"']
    assert read(lines, decimal_mark=".")[0] == {"load": [1100, 1250]}
    assert read(lines, decimal_mark=",")[0] == {"load": [1.1, 1.25]}
    for options in ({}, {"decimal_mark": "comma"}):
        with pytest.raises(td.StudyError, match="decimal_mark"):
            read(lines, **options)


@pytest.mark.parametrize(
    "heading",
    ["price_per_mwh", "Price ISK/MWh", "Spot US$/MWh", "Price (MWh)", "Tariff pence/kWh", "EUR/MWh", "CO2 kg/MWh",
     "tCO2/MWh"],
)  # fmt: skip
def test_what_is_for_each_mwh_is_no_energy_and_so_is_not_summed(read, heading):
    lines = [f"time,{heading}", *(f"2030-01-01 00:{minute:02},80" for minute in (0, 15, 30, 45))]
    assert list(read(lines, step_minutes=60)[0].values()) == [[80]]


def test_first_steps_without_values_shift_nothing(read):
    assert read(["a,b", "n/a,n/a", "n/a,n/a", "1,2", "3,4"])[0] == {"a": [1, 1, 1, 3], "b": [2, 2, 2, 4]}
    assert read(["Inflows", "NE,M", "1,2", "3,4"])[0] == {"NE": [1, 3], "M": [2, 4]}
    assert read(["a,b", "-,-", "1,2", "3,4"])[0] == {"a": [1, 3], "b": [2, 4]}


@pytest.mark.parametrize(
    ("lines", "warning"),
    [(["load", "", "", "3", "4"], "line 4, after 2 empty rows"), (["a,b", "#REF!,1", "2,2", "1,2"], "line 2, and not")],
)
def test_a_first_step_that_may_have_been_passed_over_is_pointed_out(read, caplog, lines, warning):
    read(lines)
    assert warning in caplog.text


def test_a_script_is_told_of_sheets_and_steps_that_are_not_used(tmp_path, caplog):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("2031")):
        for row in (["load"], [1], [2]):
            sheet.append(row)
    book.save(path := tmp_path / "series.xlsx")
    assert td.read_series(path, step_minutes=120)["load"].tolist() == [1, 2]
    assert "and not '2031'" in caplog.text and "step_minutes changes nothing" in caplog.text


def gauge(*cells, note="# A river"):
    days = (f"2011-01-{day:02};--:--;{cell:>11}" for day, cell in enumerate(cells, start=1))
    return [note, "# Unit of measure:     m³/s", "YYYY-MM-DD;hh:mm; Value", *days]


@pytest.mark.parametrize(
    ("lines", "values"),
    [
        (gauge("310.500", "1310.500"), [310.5, 1310.5]),
        (gauge("310.500", "0.500"), [310.5, 0.5]),
        (gauge("310.500", "-999.000", "312.500"), [310.5, 311.5, 312.5]),
        (gauge("310.500", "28.200", note="# missing values are -999.000"), [310.5, 28.2]),
    ],
)
def test_a_gauge_with_three_decimals_settles_its_own_mark(tmp_path, lines, values):
    (tmp_path / "gauge.txt").write_text("\n".join(lines), encoding="utf-8")
    frame = td.read_series(tmp_path / "gauge.txt")
    assert (frame["Value"].tolist(), frame.attrs["units"]) == (values, {"Value": "m³/s"})


def test_a_mark_that_stays_open_is_asked_for_once(read):
    with pytest.raises(td.StudyError, match=r"line 4 holds '310\.500'.*'Decimal mark' box") as refusal:
        read(gauge("310.500", "28.200", "311.000"))
    assert len(refusal.value.problems) == 1


def test_an_infinite_number_is_refused_by_its_line(read):
    with pytest.raises(td.StudyError, match="line 3"):
        read(["a,b,c", "1.5,2.5,3.5", "inf,4.5,5.5", "6.5,7.5,8.5"])
