"""Made-up numbers in the layouts of well-known providers. Each file has two days, and its series counts its steps."""

import numpy as np
import pandas as pd
import pytest

import tulipa_desktop as td

# The lines above the data; a row, for the times `t` to `e` and the value `v`; the minutes of a step; the series; its
# unit; and when its first step begins, with the zone if the file states one.
LAYOUTS = {
    "German market data": (
        "Datum von;Datum bis;Netzlast [MWh] Originalauflösungen;Rest [MWh] Originalauflösungen",
        "{t:%d.%m.%Y %H:%M};{e:%d.%m.%Y %H:%M};{v},00;1.200,25", 15, "Netzlast", "MWh", "00:00",
    ),
    "thousands with points": (
        "Datum;Uhrzeit;Wind[MWh];Kohle[MWh]", "{t:%d.%m.%Y};{t:%H:%M};{v};{thousands}", 60, "Wind", "MWh", "00:00",
    ),
    "satellite weather": (
        "-BEGIN HEADER-\nDates (month/day/year): 01/13/2031 through 01/14/2031 in UTC\nLocation: Latitude  48.1   "
        "Longitude 11.5\nWS50M     Wind Speed at 50 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,HR,WS50M",
        "{t.year},{t.month},{t.day},{t.hour},{v}", 60, "WS50M", "m/s", "00:00+00:00",
    ),
    "weather service with a fixed offset": (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "40.7,-74.0,32.0,-14400,America/New_York,GMT-4\n\ntime,temperature_2m (°C)",
        "{t:%Y-%m-%dT%H:%M},{v}", 60, "temperature_2m", "°C", "00:00-04:00",
    ),
    "hour ending, with a flag": (
        "Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,Settlement Point Price",
        "{t:%m/%d/%Y},{ending:02}:00,N,HB_WEST,{v}", 60, "Settlement Point Price", "", "00:00",
    ),
    "hours and their intervals": (
        "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,Price,DSTFlag",
        "{t:%m/%d/%Y},{ending},{quarter},HB_WEST,{v},N", 15, "Price", "", "00:00",
    ),
    "interval ending, unsaid": (
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE", "XX1,{e:%Y/%m/%d %H:%M:%S},{v},50.5,TRADE",
        30, "TOTALDEMAND", "", "00:00",
    ),
    "both UTC and local": (
        "utc_timestamp,cet_cest_timestamp,XX_load", "{t:%Y-%m-%dT%H:%M:%SZ},{e:%Y-%m-%dT%H:%M:%S}+0100,{v}",
        60, "XX_load", "", "00:00+00:00",
    ),
    "French tabs": (
        "Périmètre\tNature\tDate\tHeures\tConsommation\tGaz", "France\tDonnées\t{t:%Y-%m-%d}\t{t:%H:%M}\t{v}\tND",
        30, "Consommation", "", "00:00",
    ),
    "solar database": (
        "Source,Location ID,City,Latitude,Longitude,Time Zone,Local Time Zone,GHI Units\nX,1,-,40,-105,-7,-7,w/m2\n"
        "Year,Month,Day,Hour,Minute,GHI,Cloud Type", "{t.year},{t.month},{t.day},{t.hour},{t.minute},{v},0",
        30, "GHI", "W/m²", "00:00-07:00",
    ),
    "published later": (
        "Dataset,PublishTime,StartTime,SettlementDate,SettlementPeriod,FuelType,Generation",
        "F,{e:%FT%TZ},{t:%FT%TZ},{t:%F},{half},WIND,{v}\nF,{e:%FT%TZ},{t:%FT%TZ},{t:%F},{half},CCGT,7",
        30, "WIND", "", "00:00+00:00",
    ),
    "a column of zones": (
        '"Time Stamp","Time Zone","Name","PTID","Load"',
        '"{t:%m/%d/%Y %T}","EST","WEST",61752,{v}\n"{t:%m/%d/%Y %T}","EST","N.Y.C.",61761,7',
        60, "WEST", "", "00:00-05:00",
    ),
    "beginning in UTC": (
        "datetime_beginning_utc,datetime_beginning_ept,area,mw,is_verified",
        "{t:%m/%d/%Y %I:%M:%S %p},{e:%m/%d/%Y %I:%M:%S %p},AE,{v},True", 60, "mw", "MW", "00:00+00:00",
    ),
    "backslashed titles": (
        "\\\\Hourly Demand Report,,,\n\\\\Created at 2031-01-31 08:00:00,,,\n\\\\For 2031,,,\n"
        "Date,Hour,Market Demand,Other",
        "{t:%F},{ending},{v},5", 60, "Market Demand", "", "00:00",
    ),
    "station file": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor", "         44;{t:%Y%m%d%H};    3;  {v}.0;eor", 60, "TT_TU", "", "00:00",
    ),
    "commented station file": (
        "# FH : speed, in 0.1 m/s\n# STN,YYYYMMDD,   HH,   FH", "  260,{t:%Y%m%d},{ending:5},{v:5}",
        60, "FH", "", "00:00",
    ),
    "units in a second row": (
        "Date (GMT+1),Solar,Load\n,Power (MW),Power (MW)", "{t:%Y-%m-%dT%H:%M}+01:00,{v},7",
        15, "Solar Power", "MW", "00:00+01:00",
    ),
    "smart meter": (
        "Consumption (kWh), Start, End", "{v}, {t:%FT%T}+00:00, {e:%FT%T}+00:00",
        30, "Consumption", "kWh", "00:00+00:00",
    ),
    "hours headed in Czech": (
        "Den;Hodina;Cena (Kč/MWh)", "{t:%d.%m.%Y};{ending};{v}", 60, "Cena", "Kč/MWh", "00:00",
    ),
    "half-hours headed in Japanese": ("受渡日,時刻コード,Price", "{t:%Y/%m/%d},{half},{v}", 30, "Price", "", "00:00"),
    "parts without a header": ("PRICES;", "{t:%Y;%m;%d};{ending};{v};", 60, "Column E", "", "00:00"),
    "a zone joined to its heading": (
        "HourUTC;HourDK;Price (EUR/MWhe)", "{t:%F %H:%M};{e:%F %H:%M};{v}", 60, "Price", "EUR/MWh", "00:00+00:00",
    ),
    "ends of steps, said in a note": (
        "Averaging method: End of Period\nTime,GHI", "{e:%F %H:%M},{v}", 60, "GHI", "", "00:00",
    ),
    "numbered notes": (
        "# 2. GHI. Irradiation on the ground (Wh/m2)\n# Period;GHI", "{t:%FT%T}/{e:%FT%T};{v}",
        15, "GHI", "Wh/m²", "00:00",
    ),
    "river gauge": (
        "site_no\tdatetime\ttz_cd\tflow\n15s\t20d\t6s\t14n", "0938\t{t:%F %H:%M}\tMST\t{v}",
        15, "flow", "", "00:00-07:00",
    ),
    "a sign in each cell": ("Time,Price (USD/MWh)", "{t:%F %H:%M},${v}.00", 60, "Price", "USD/MWh", "00:00"),
    "a unit in each cell": ("Zeit;Bezug", "{t:%d.%m.%Y %H:%M};{v},0 kWh", 15, "Bezug", "kWh", "00:00"),
    "a row of signs": ("Time,A,B,Load （MW）\n,€,-,-", "{t:%F %H:%M},1,2,{v}", 60, "Load", "MW", "00:00"),
    "date and seconds": ("Timestamp,Power (W)", "{t:%d/%m/%Y %H:%M:%S},{v}", 10, "Power", "W", "00:00"),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_provider_s_layout(tmp_path, name):
    above, row, minutes, series, unit, start = LAYOUTS[name]
    step, lines = pd.Timedelta(minutes=minutes), [above]
    for v, t in enumerate(pd.date_range("2031-01-13", "2031-01-15", freq=step, inclusive="left")):
        numbers = {"ending": t.hour + 1, "quarter": t.minute // 15 + 1, "half": 2 * t.hour + t.minute // 30 + 1}
        lines.append(row.format(t=t, e=t + step, v=v, thousands=f"{980 + v:,}".replace(",", "."), **numbers))
    (tmp_path / "a.csv").write_text("\n".join(lines), encoding="utf-8")
    frame = td.read_series(tmp_path / "a.csv")
    assert frame[series].tolist() == list(range(2880 // minutes)) and frame.attrs["units"][series] == unit
    first = frame.index[0] - step * int(frame.attrs["marks_end"])
    assert (first.isoformat(timespec="minutes"), frame.index[1] - frame.index[0]) == (f"2031-01-13T{start}", step)


@pytest.mark.parametrize("name", ["NO", "NO1", "HR", "H2", "SP", "T", "N", "MI", "MO", "DD", "Min", "Index"])
@pytest.mark.parametrize("time", ["Time\n{t:%F %H:%M}", "Date,Hour\n{t:%F},{t.hour}", "Load\n7"])
def test_a_series_that_is_named_like_a_part_of_time_is_kept(tmp_path, name, time):
    times, (heading, cell) = pd.date_range("2031-01-13", periods=48, freq="h"), time.split("\n")
    values = np.random.default_rng(0).integers(0, 60 if len(name) == 2 else 2000, 48).tolist()
    rows = [f"{cell.format(t=t)},{value}" for t, value in zip(times, values, strict=True)]
    (tmp_path / "a.csv").write_text("\n".join([f"{heading},{name}", *rows]))
    assert td.read_series(tmp_path / "a.csv")[name].tolist() == values


def test_a_part_of_time_that_is_told_from_its_numbers_is_announced(tmp_path, caplog):
    rows = [f"{day}.01.2031;{hour};5" for day in (13, 14) for hour in range(1, 25)]
    (tmp_path / "a.csv").write_text("\n".join(["Den;Hodina;Cena", *rows]))
    assert list(td.read_series(tmp_path / "a.csv")) == ["Cena"]
    assert "'Hodina' is taken as the period of the day" in caplog.text


def test_cells_keep_their_unit_when_the_dates_run_across(tmp_path):
    times = pd.date_range("2031-01-13", periods=8, freq="15min").strftime("%F %H:%M")
    rows = [",".join(["Meter", *times]), *(",".join([name, *["2 kWh"] * 8]) for name in ("Hall", "Office"))]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    frame = td.read_series(tmp_path / "a.csv", step_minutes=60)
    assert frame["Hall"].tolist() == [8, 8] and frame.attrs["units"]["Hall"] == "kWh"
