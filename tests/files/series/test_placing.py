"""Downloads line up with a study by date, and keep their meaning."""

import numpy as np
import pandas as pd
import pytest

import tulipa_desktop as td
from tests.operation.systems import operation
from tests.studies import VALLEY, consumer, contents, cost, flow, producer, storage, study
from tulipa_desktop.files.series.frames import first_readable
from tulipa_desktop.files.series.meaning import suggested_storing
from tulipa_desktop.files.series.placing import A_YEAR_EACH, place, put_placed
from tulipa_desktop.kind.time_tools import ReductionOptions
from tulipa_desktop.operation.editing.monthly_time import set_monthly_time
from tulipa_desktop.operation.time.dates import step_starts
from tulipa_desktop.operation.time.horizon import Horizon
from tulipa_desktop.planning.editing.reduction import REDUCTION
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.inputs import Inputs


@pytest.fixture
def download(tmp_path):
    def make(heading, times, values):
        pd.DataFrame({"time": times, heading: values}).to_csv(tmp_path / "a.csv", index=False)
        return first_readable(tmp_path / "a.csv")

    return make


def hours(year, zone="UTC", days=365):
    return pd.date_range(f"{year}-01-01", periods=24 * days, freq="h", tz=zone)


def imported(draft, found, table="profiles", **options):
    placed = place(draft.inputs, draft.schema[table], found, {n: found.rates(n) for n in found.values}, **options)
    put_placed(draft, placed, {})
    return " ".join(placed.warnings)


@pytest.fixture
def berlin(download):
    imported(draft := Draft(Inputs(study([], []))), download("first", hours(2031, "Europe/Berlin"), range(8760)))
    assert [draft.inputs.setting(each) for each in ("start_date", "time_zone")] == ["2031-01-01 00:00", "Europe/Berlin"]
    return draft


def test_a_year_in_utc_shifts_by_an_hour_and_wraps_round(berlin, download):
    said = imported(berlin, download("later", hours(2031), range(8760)))
    assert berlin.cells("profiles")["later"].tolist() == [8759, *range(8759)] and "lacks 1 step" in said


def test_weather_of_a_leap_year_lines_up_by_day_of_the_year(berlin, download):
    times = hours(2020, days=366)
    said = imported(berlin, download("later", times, times.strftime("%m%d.%H").astype(float)))
    expected = hours(2031, "Europe/Berlin").tz_convert("UTC").strftime("%m%d.%H").astype(float)
    assert berlin.cells("profiles")["later"].tolist() == expected.tolist() and "by day of the year" in said


def test_a_file_that_covers_a_part_leaves_the_rest_empty_and_says_so(berlin, download):
    said = imported(berlin, download("later", hours(2031, "Europe/Berlin", 200), 1.0))
    assert "left empty" in said and np.isnan(berlin.cells("profiles")["later"][5000:8700]).all()


def test_without_the_leap_day_the_study_is_of_a_year_without_one(download):
    found, draft = download("a", hours(2028, days=366), range(8784)), Draft(Inputs(study([], [])))
    imported(draft, found, drops_leap_day=True)
    assert draft.cells("profiles")["a"].tolist() == [*range(59 * 24), *range(60 * 24, 8784)]
    assert draft.inputs.setting("start_date") == "2027-01-01 00:00"


def test_each_scenario_can_take_a_year_of_its_own(download):
    draft, times = Draft(Inputs(td.load(VALLEY))), hours(2001, days=3 * 365)
    imported(draft, download("Extra", times, times.year), "demand_mw", alternative=A_YEAR_EACH)
    cells = draft.cells("demand_mw")
    assert set(zip(cells["scenario"], cells["Extra"], strict=True)) == {(1, 2001), (2, 2002), (3, 2003)}


def by_month(years):
    set_monthly_time(draft := Draft(Inputs(operation())), years)
    return draft


@pytest.mark.parametrize(
    ("first", "step", "zone", "start"),
    [("2011-01-01", "D", None, "2011-01"), ("2012-01-01", "h", "Europe/Berlin", "2012-01"),
     ("2011-01-01", "MS", None, "2011-01"), ("2010-09-17", "D", None, "2010-10"), ("1961-01-01", "D", None, "1961-01")],
)  # fmt: skip
def test_a_monthly_period_takes_the_mean_of_its_calendar_month(download, first, step, zone, start):
    times, draft = (
        pd.date_range(first, f"{int(first[:4]) + 4}-01-01", freq=step, tz=zone, inclusive="left"),
        by_month(3),
    )
    imported(draft, download("Lake", times, 100 * times.year + times.month), "inflow_m3s", alternative=A_YEAR_EACH)
    cells, months = draft.cells("inflow_m3s"), pd.date_range(start, periods=36, freq="MS")
    in_order = cells["Lake"][np.lexsort([cells["period"], cells["scenario"]])]
    assert in_order == pytest.approx((100 * months.year + months.month).to_numpy(), abs=1e-6)


def test_monthly_periods_are_dated_by_month():
    (draft := by_month(1)).put("settings", "start_date", [0], ["2011-01-01"])
    starts = step_starts(draft.inputs, {"period": np.array([2, 3, 15, np.nan, 1e8]), "subperiod": np.ones(5)})
    dates = ["1 Feb 2011 00:00", "1 Mar 2011 00:00", "1 Mar 2012 00:00", "", ""]
    assert list(map(calendar_of(draft.inputs).text, starts)) == dates
    assert Horizon(draft.inputs).describe(1).endswith("(1 Feb 2011 00:00)")


@pytest.mark.parametrize(
    ("heading", "wanted", "money", "stored", "unit"),
    [("Price (EUR/MWh)", "p.u.", "EUR", 80, "EUR/MWh"), ("Price (EUR/MWh)", "p.u.", "kEUR", 0.08, "kEUR/MWh"),
     ("Tariff [ct/kWh]", "p.u.", "EUR", 800, "EUR/MWh"), ("Spot", "p.u.", "EUR", 80, "EUR/MWh"),
     ("GHI (W/m2)", "p.u.", "EUR", 80, "W/m²"), ("Load (kW)", "p.u.", "EUR", 1, "p.u."),
     ("Load (kWh)", "MW", "EUR", 0.32, "MW"), ("load_gw", "MW", "EUR", 80_000, "MW"),
     ("price_per_mwh", "p.u.", "EUR", 80, "EUR/MWh"), ("FCR EUR/MW", "p.u.", "EUR", 80, "EUR/MW"),
     ("Yield kWh/kWp", "p.u.", "EUR", 320, "p.u."), ("Costa Rica/MW", "MW", "EUR", 80, "MW"),
     ("Tilt (degrees)", "p.u.", "EUR", 80, "°"), ("solar_zenith", "p.u.", "EUR", 80, "as in the file"),
     ("T_amb", "p.u.", "EUR", 80, "as in the file"), ("Anglesey", "p.u.", "EUR", 1, "p.u.")],
)  # fmt: skip
def test_a_series_keeps_its_meaning(download, heading, wanted, money, stored, unit):
    found = download(heading, pd.date_range("2030-01-01", periods=4, freq="15min"), 80)
    (name,) = found.values
    storing = suggested_storing(found, name, wanted, money, 1.0)
    assert (found.rates(name)[0] / storing.divisor, storing.unit) == (pytest.approx(stored), unit)


def test_a_remembered_peak_fills_a_consumer_and_follows_but_never_replaces_a_typed_one():
    draft = Draft(Inputs(study([consumer("a", None), consumer("b", 7)], [], profiles={"load": [170.87, 3]})))
    series_edits.normalise(draft, "profiles", ["load"])
    series_edits.rename_series(draft, "profiles", "load", "town")
    edits.set_cells(draft, "assets", [0, 1], {"demand_profile": ["town"] * 2})
    assert draft.cells("assets")["peak_demand"].tolist() == [170.87, 7]
    series_edits.scale(draft, "profiles", ["town"], [0, 1], 2)
    series_edits.normalise(draft, "profiles", ["town"])
    assert draft.cells("assets")["peak_demand"].tolist() == [341.74, 7]


def reduce(draft, count, seasonal=()):
    REDUCTION.reduce(draft.inputs, ReductionOptions(24, count, blend=True)).apply(draft, seasonal)


@pytest.fixture
def month():
    dice = np.random.default_rng(1)
    assets = [
        producer("gas"),
        consumer("town", 5, demand_profile="load"),
        storage("lake", min_storage_level_profile="low"),
    ]
    return study(
        assets, [flow("gas", "town", 2), flow("lake", "town"), flow("town", "lake")],
        profiles={"load": dice.random(730), "low": dice.random(730) / 10},
        rep_periods=[{"rep_period": 1, "num_timesteps": 730, "resolution": 1}],
        rep_periods_mapping=[{"period": 1, "rep_period": 1, "weight": 12}],
    ).with_settings(start_date="2031-01-01", time_zone="UTC")  # fmt: skip


@pytest.mark.parametrize("name", ["a.tulipa", "a.xlsx", "a"])
def test_a_reduction_can_be_taken_back_after_saving(month, tmp_path, name):
    reduce(draft := Draft(Inputs(month)), 4, ["lake"])
    td.save(draft.inputs.study, tmp_path / name)
    draft = Draft(Inputs(td.load(tmp_path / name)))
    assert REDUCTION.restore(draft) == []
    assert contents(draft.inputs.study) == contents(month)


def test_a_new_import_is_reduced_by_the_same_days(month, download):
    reduce(draft := Draft(Inputs(month)), 4)
    before = cost(draft.inputs.study)
    imported(draft, download("again", hours(2031), np.resize(month.tables["profiles"]["load"], 8760)))
    assert draft.cells("profiles")["again"] == pytest.approx(draft.cells("profiles")["load"])
    assert draft.length("profiles") == 96 and cost(draft.inputs.study) == before


def test_going_back_follows_a_scaling_and_names_other_edits(month):
    reduce(draft := Draft(Inputs(month)), 4)
    series_edits.scale(draft, "profiles", ["load"], range(96), 1.5)
    draft.put("profiles", "low", [3], [0.9])
    (remark,) = REDUCTION.restore(draft)
    assert draft.cells("profiles")["load"] == pytest.approx(1.5 * month.tables["profiles"]["load"])
    assert remark.startswith("low: entered or edited")


def test_a_year_is_not_poured_into_representative_periods_without_full_profiles(month, download):
    reduce(draft := Draft(Inputs(month)), 4)
    draft.replace("full_profiles", {})
    with pytest.raises(td.StudyError, match="8,760 steps cannot be placed"):
        imported(draft, download("again", hours(2031), 1.0))


@pytest.mark.parametrize(
    ("heading", "wanted", "hours", "stored"), [("Inflow (hm3)", "m³/s", 24, 1000), ("GHI (Wh/m2)", "p.u.", 0.25, 345.6)]
)
def test_an_amount_without_dates_is_spread_over_its_step(tmp_path, heading, wanted, hours, stored):
    (tmp_path / "a.csv").write_text(f"{heading}\n86.4\n86.4\n", encoding="utf-8")
    (name,) = (found := first_readable(tmp_path / "a.csv")).values
    assert found.rates(name)[0] / suggested_storing(found, name, wanted, "EUR", hours).divisor == pytest.approx(stored)


@pytest.mark.parametrize(
    ("heading", "wanted", "money", "warning"),
    [("Wind (%)", "p.u.", "EUR", "never exceeds 1"), ("Wind (%)", "MW", "EUR", "the table in MW"),
     ("Price (EUR/MWh)", "MW", "EUR", "the table in MW"), ("Rate (p/kWh)", "p.u.", "EUR", "is in GBP"),
     ("Rate (p/kWh)", "p.u.", "GBP", ""), ("Pris (øre/kWh)", "p.u.", "NOK", ""),
     ("Price (EUR/MWh)", "EUR/MWh", "EUR", "")],
)  # fmt: skip
def test_a_unit_that_may_not_fit_is_pointed_out(download, heading, wanted, money, warning):
    (name,) = (found := download(heading, hours(2030, days=1), 0.85)).values
    said = suggested_storing(found, name, wanted, money, 1.0).warning
    assert warning in said and bool(warning) == bool(said)


def test_south_and_west_are_negative(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Latitude: 33.9° S\nLongitude: 70.6 W\ntime,ghi\n2030-01-01,5\n2030-01-02,6", "utf-8"
    )
    assert first_readable(tmp_path / "a.csv").facts == {"latitude": -33.9, "longitude": -70.6}


@pytest.mark.parametrize("is_dated", [True, False])
@pytest.mark.parametrize(("unit", "amount"), [("J/m2", 450_000), ("kJ/m2", 450), ("MJ/m2", 0.45)])
def test_joules_in_a_quarter_of_an_hour_become_watts(tmp_path, unit, amount, is_dated):
    times = ["time,", "2031-06-01 12:00,", "2031-06-01 12:15,"] if is_dated else [""] * 3
    (tmp_path / "a.csv").write_text(f"{times[0]}GHI ({unit})\n{times[1]}{amount}\n{times[2]}{amount}\n")
    storing = suggested_storing(found := first_readable(tmp_path / "a.csv"), "GHI", "p.u.", "EUR", 0.25)
    assert (found.rates("GHI")[0] / storing.divisor, storing.unit) == (pytest.approx(500), "W/m²")
