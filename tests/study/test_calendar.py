"""A start date and a zone, and the dates that they give to results, charts, messages and exports."""

import csv
import datetime

import numpy as np
import openpyxl
import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, operation, thermal
from tests.studies import consumer, errors, flow, producer, solved, storage, study, switched_on
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.files.project.archive import Project, write_project
from tulipa_desktop.files.results.result_files import write_results
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.results.chart_numbers import numbers_of
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.calendar import Calendar

SPRING = {"start_date": "2031-03-29", "time_zone": "Europe/Berlin"}  # the clock skips 02:00 on the second day


def town(capacity=1000, **tables):
    assets = [producer("gas", initial_capacity=capacity), consumer("town", 1, demand_profile="load")]
    return study(assets, [flow("gas", "town", 1)], **({"profiles": {"load": np.arange(71.0)}} | tables))


def chart(made, title, *options):
    view = next(each for each in kind_of(made).charts(solved(made)) if each.title == title)
    return view.chart(*options, *[0] * (len(view.choices) - len(options)))


@pytest.mark.parametrize(
    ("start", "zone", "hours", "shown"),
    [
        ("2031-01-01", "", 4163, "23 Jun 2031 11:00"),
        ("2031-01-01", "europe/berlin", 4163, "23 Jun 2031 12:00"),
        ("2031-01-01 00:00:00", "UTC+5:30", 0.25, "1 Jan 2031 00:15"),
        ("13.01.2031 06:00", "UTC", 0, "13 Jan 2031 06:00"),
        ("1/13/2031 6:00", "", 0, "13 Jan 2031 06:00"),
        ("2031-01-01T00:00Z", "America/New_York", 0, "31 Dec 2030 19:00"),
        ("2031-10-26 02:00+01:00", "Europe/Berlin", 1, "26 Oct 2031 03:00"),
    ],
)
def test_time_is_elapsed_and_shown_by_the_clock(start, zone, hours, shown):
    calendar = Calendar.read(start, zone)
    assert calendar.text(hours) == shown
    assert Calendar.read(*calendar.settings.values()) == calendar


@pytest.mark.parametrize(
    ("setting", "text", "said"),
    [
        ("start_date", "2031-02-30", "is not a date"),
        ("start_date", "01/02/2031", "first or second"),
        ("time_zone", "Berlin", "Did you mean 'Europe/Berlin'"),
    ],
)
def test_a_wrong_setting_is_named(setting, text, said):
    (problem,) = errors(town().with_settings(**SPRING | {setting: text}))
    assert problem.column == setting and said in problem.message


def test_a_study_without_a_start_date_has_no_dates():
    assert "start" not in solved(town()).tables["time"]
    assert numbers_of(chart(town(), "Dispatch"))[0][0] == "Hours, from"


def test_charts_follow_the_clock():
    dated = town().with_settings(**SPRING)
    rows = numbers_of(chart(dated, "Dispatch"))
    assert [rows[at][0] for at in (0, 26, 27)] == ["Date (Europe/Berlin)", "2031-03-30 01:00", "2031-03-30 03:00"]
    heat = chart(dated, "Heat map", 1).series.values
    assert heat[12].tolist() == [12, 35, 59] and np.isnan(heat[2, 1])


def test_representative_periods_have_the_dates_that_they_were_taken_from():
    periods = [{"rep_period": at + 1, "num_timesteps": 24, "first_timestep": 1 + 48 * at} for at in range(2)]
    tables = {
        "profiles": {"rep_period": [1] * 24 + [2] * 24, "load": np.ones(48)},
        "rep_periods_mapping": {"period": [1, 2, 3], "rep_period": [1, 1, 2]},
    }
    dated = town(rep_periods=periods, **tables).with_settings(start_date="2031-07-01")
    assert numbers_of(chart(dated, "Dispatch"))[25][0] == "2031-07-03 00:00"
    dated.tables["rep_periods"]["first_timestep"] = np.nan
    assert chart(dated, "Dispatch").dates is None
    assert numbers_of(chart(dated, "Prices", 0, 3))[25][0] == "2031-07-02 00:00"  # the whole timeframe


def test_infeasibility_is_dated():
    short = town(capacity=69.5).with_settings(**SPRING)
    assert "in the hour from 31 Mar 2031 23:00" in str(td.solve(short).problems)
    short = switched_on(short, "rolling_horizon", rolling_window=24, rolling_step=24)
    assert "in the hour from 31 Mar 2031 23:00" in str(td.solve(short).problems)


def test_a_seasonal_level_is_dated():
    assets = [producer("gas"), consumer("town", 1), storage("lake", is_seasonal=True)]
    mapping = {"period": [1, 2, 3], "rep_period": [1, 1, 1]}
    made = study(assets, [flow("gas", "lake", 1), flow("lake", "town")], 24, rep_periods_mapping=mapping)
    assert numbers_of(chart(made.with_settings(start_date="2031-07-01"), "Seasonal levels"))[1][0] == "2031-07-01 01:00"


def test_exports_and_saved_runs_keep_the_dates(tmp_path):
    made = operation(
        (6, 18), 2, 2, SPRING, thermal_units=[thermal("gas", 1)], demands=[demand("d")], demand_mw={"d": 5}
    )
    write_project(Project(made, [Run("Base", Job("Base", made), solved(made))]), tmp_path / "study.tulipa")
    result = open_project(tmp_path / "study.tulipa").runs[0].result
    write_results(result, tmp_path / "out", made)
    with (tmp_path / "out" / "thermal_generation.csv").open(encoding="utf-8-sig") as file:
        dates = [row["date (Europe/Berlin)"] for row in csv.DictReader(file) if row["scenario"] == "2"]
    assert dates == ["2031-03-29 00:00", "2031-03-29 06:00", "2031-03-30 00:00", "2031-03-30 07:00"]
    write_results(result, tmp_path / "out.xlsx", made)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["thermal_generation"]
    assert [sheet.cell(row, 4).value for row in (3, 9)] == [
        datetime.datetime(2031, 3, 29, 6),
        datetime.datetime(2031, 3, 30, 7),
    ]
