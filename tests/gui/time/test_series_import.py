import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.operation.systems import demand, hydro, operation

LOCAL = pd.date_range("2031-01-01", periods=8760, freq="h", tz="Europe/Berlin")


def sun(times):
    """It peaks in the hour from 11:00 UTC."""
    return np.maximum(np.cos((times.tz_convert("UTC").hour.to_numpy() - 11) / 12 * np.pi), 0).round(4)


@pytest.fixture
def downloads(tmp_path):
    """Quarter-hours of energy on the local clock, a long file in UTC, and a matrix of days by hours."""
    quarters = pd.date_range(LOCAL[0], periods=4 * 8760, freq="15min")
    ranges = quarters.strftime("%d.%m.%Y %H:%M - ") + (quarters + pd.Timedelta("15min")).strftime("%d.%m.%Y %H:%M")
    meter = pd.DataFrame({"Time (CET/CEST)": ranges, "Load [kWh]": 250 + 500 * sun(quarters)})
    meter.to_csv(tmp_path / "meter.csv", index=False, sep=";", decimal=",")
    times = pd.date_range("2019-01-01", periods=8760, freq="h", tz="UTC")
    weather = pd.DataFrame({"time": times, "GHI": 700 * sun(times), "T2m": 5 + 10 * sun(times)}).melt("time")
    weather["unit"] = weather["variable"].map({"GHI": "W/m2", "T2m": "°C"})
    (tmp_path / "weather.csv").write_text("# lat: 48.1, lon: 7.5\n" + weather[::-1].to_csv(index=False), "utf-8")
    prices = pd.DataFrame({"Date": LOCAL.strftime("%d/%m/%Y"), "Price": 90 - 100 * sun(LOCAL)})
    prices["Hour"] = prices.groupby("Date").cumcount() + 1
    matrix = prices.pivot_table("Price", "Date", "Hour", sort=False).add_prefix("H")
    (tmp_path / "spot.csv").write_text("Prices in EUR/MWh\n" + matrix.to_csv())
    return [tmp_path / f"{name}.csv" for name in ("meter", "weather", "spot")]


def bring(analyst, path, work=lambda _: None):
    with analyst.answering(lambda dialog: (work(dialog), "Import")[1]):
        analyst.command("import_series", path)


def test_three_files_in_three_layouts_and_two_zones_line_up_at_noon_in_july(blank, downloads):
    for path in downloads:
        bring(blank, path)
    july = slice(first := LOCAL.get_loc("2031-07-15 00:00"), first + 24)
    load, ghi, spot = (np.array(blank.cells("profiles", name))[july] for name in ("Load", "GHI", "spot"))
    assert (load.argmax(), ghi.argmax(), spot.argmin()) == (13, 13, 13)
    inputs = blank.document.inputs
    assert (ghi.max(), inputs.facts_of("profiles", "Load")["peak"]) == (700, 3)
    assert spot.min() == pytest.approx(-10 / (1000 if inputs.study.money == "kEUR" else 1))
    with blank.answering("Add"):
        blank.command("make_profile")
    solar = np.array(blank.cells("profiles", "Solar"))[july]
    assert solar.argmax() == 13 and 0.4 < solar.max() < 0.7 and len(blank.steps) == 4


def test_a_time_that_is_not_understood_stops_the_import_until_the_analyst_explains_it(blank, tmp_path):
    (path := tmp_path / "odd.csv").write_text("time,load\n2031_032_00,0.5\n2031_032_01,1\n")

    def explain(dialog):
        assert not button_in(dialog, "Import").isEnabled() and "not understood" in dialog.remarks.toPlainText()
        blank.choose(dialog.preview.choosers[0], "Not used")
        assert "no dates" in dialog.remarks.toPlainText()
        blank.choose(dialog.preview.choosers[0], "Date, or date and time")
        blank.fill(dialog.date_form.lineEdit(), "YYYY_DDD_hh")

    bring(blank, path, explain)
    assert (blank.study.setting("start_date"), blank.cells("profiles", "load")) == ("2031-02-01 00:00", [0.5, 1])


def test_twelve_days_become_six_and_then_the_year_again(blank):
    with blank.answering("Add"):
        blank.command("make_profile")
    year = blank.cells("profiles", "Households (synthetic)")

    def reducing_to(count):
        def work(dialog):
            dialog.count.setValue(count)
            blank.wait_for(dialog.go.isEnabled)
            return "Reduce"

        return work

    for count in (12, 6):
        with blank.answering(reducing_to(count)):
            blank.command("reduce")
        assert blank.document.inputs.length("profiles") == 24 * count
    blank.command("restore")
    assert blank.cells("profiles", "Households (synthetic)") == year and len(year) == 8760


def test_a_time_zone_that_is_typed_counts_without_enter(blank, tmp_path):
    (path := tmp_path / "plain.csv").write_text("time,load\n2031-02-01 00:00,0.5\n2031-02-01 01:00,1\n")

    def work(dialog):
        dialog.activateWindow()
        QTest.qWaitForWindowActive(dialog)
        dialog.zone.setFocus()
        dialog.zone.lineEdit().selectAll()
        QTest.keyClicks(dialog.zone, "Nowhere/Land")
        dialog.go.setFocus()
        assert not dialog.go.isEnabled()
        return "Cancel"

    with blank.answering(work):
        blank.command("import_series", path)


def test_another_recipe_suggests_its_own_name(blank):
    def work(dialog):
        dialog.recipes.activated.emit(dialog.recipes.currentIndex())
        assert dialog.name.text() == "Households (synthetic)"
        return "Cancel"

    with blank.answering(work):
        blank.command("make_profile")


@pytest.fixture
def by_month(analyst, tmp_path):
    """Three years by month, with only the inflow missing."""
    tables = {"hydro_units": [hydro("Lake", 100, 50)], "demands": [demand("Town")], "demand_mw": {"Town": 20}}
    td.save(operation((730,), 12, 3, **tables), tmp_path / "lake.tulipa")
    analyst.open(tmp_path / "lake.tulipa")
    return analyst


def years_by_months(folder, count):
    rows = (",".join(map(str, [2011 + year, *range(100 * year, 100 * year + 12)])) for year in range(count))
    (path := folder / "flows.csv").write_text("\n".join(["Year,1,2,3,4,5,6,7,8,9,10,11,12", *rows]))
    return path


def test_years_of_flows_go_to_the_only_hydro_unit_with_a_year_for_each_scenario(by_month, tmp_path):
    def check(dialog):
        assert "The file has 4 years to give, and only 2011 to 2013 are used." in dialog.remarks.toPlainText()

    bring(by_month, years_by_months(tmp_path, 4), check)
    rows = zip(*(by_month.cells("inflow_m3s", each) for each in ("period", "scenario", "Lake")), strict=True)
    assert set(rows) == {(month + 1, year + 1, 100 * year + month) for month in range(12) for year in range(3)}


def test_too_few_years_serve_every_scenario_and_an_offered_name_follows_the_table(by_month, tmp_path):
    def check(dialog):
        assert dialog.alternative.currentText() == "every scenario"
        assert "only 2011 is used" in dialog.remarks.toPlainText().splitlines()[1]
        by_month.choose(dialog.target, "Loads")
        assert list(dialog.facts) == ["Town"]
        dialog.series.item(0, 0).setText("Mine")
        by_month.choose(dialog.target, "Inflows")

    bring(by_month, years_by_months(tmp_path, 2), check)
    assert set(by_month.cells("inflow_m3s", "Mine")) == set(range(12))


def test_of_a_plant_s_output_and_its_weather_only_the_output_is_ticked(blank, tmp_path):
    lines = ["Nominal power of the PV system (kWp):\t2.0", "time,P,G(i),H_sun,T2m,WS10m,Int"]
    lines += [f"20190601:{hour}10,{100 * hour},700.5,47.26,19.5,4.1,0.0" for hour in (10, 11, 12)]
    lines += ["", "P: Output (W)", "G(i): Sunlight (W/m2)", "H_sun: Height (degree)", "T2m: Air (degree Celsius)"]
    (path := tmp_path / "pv.csv").write_text("\n".join(lines))

    def tick_the_sun(dialog):
        assert list(dialog.facts) == ["P"]
        dialog.series.item(2, 0).setCheckState(Qt.CheckState.Checked)
        assert dialog.facts["H_sun"]["unit"] == "°"

    bring(blank, path, tick_the_sun)
    assert (blank.cells("profiles", "P"), blank.cells("profiles", "H_sun")) == ([0.5, 0.55, 0.6], [47.26] * 3)
