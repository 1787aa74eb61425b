"""The manual's four jobs, from files in a download's layout to the report. JOB_PICTURES names a folder for pictures."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.files.pypsa.test_networks import network
from tests.gui.analyst import words_in
from tests.gui.canvas.test_building_a_town import Builder
from tests.gui.test_operation import fill_in, own_series
from tests.gui.variants.test_what_if import finish
from tulipa_desktop.bundled import RESOURCES
from tulipa_desktop.gui.shell.navigation import COMPARE, NETWORK, SWEEPS
from tulipa_desktop.report.assumptions import assumptions

pytestmark = pytest.mark.long
PICTURES = os.environ.get("JOB_PICTURES")
ISLAND = pd.read_csv(RESOURCES / "examples" / "island.csv")


def seen(analyst, name, widget=None):
    if PICTURES:
        analyst.pause(400)
        (widget or analyst.window).grab().save(str(Path(PICTURES, f"{name}.png")))


def shape(word):
    values = ISLAND[next(name for name in ISLAND if word in name)].to_numpy(float)
    return values / values.max()


def simulated(path, word):
    """As a site that simulates a plant's output gives it."""
    times = pd.date_range("2023-01-01", periods=8760, freq="h").strftime("%Y-%m-%d %H:%M")
    rows = "".join(f"{time},{share:.3f}\n" for time, share in zip(times, shape(word), strict=True))
    path.write_text(f"# Simulated output of 1 kW (synthetic)\n# Units: time in UTC, {word} in kW\ntime,{word}\n{rows}")
    return path


def bring_in(analyst, path, prepare=None):
    def answer(dialog):
        analyst.wait_for(dialog.go.isEnabled)
        if prepare:
            prepare(dialog)
        seen(analyst, f"import {path.stem}", dialog)
        return "Import"

    with analyst.answering(answer):
        analyst.command("import_series", path)


def report(analyst, folder, name):
    path = Path(PICTURES or folder, f"{name}.pdf")
    path.unlink(missing_ok=True)
    with analyst.answering("Write a PDF"):
        analyst.command("report", path)
    assert path.read_bytes().startswith(b"%PDF")


def test_a_factory_learns_whether_solar_and_a_battery_pay(blank, tmp_path):
    times = pd.date_range("2023-01-01 00:15", periods=35_040, freq="15min", tz="Europe/Berlin")
    is_shift = (times.dayofweek < 5) & (times.hour >= 6) & (times.hour < 18)
    energy = np.where(is_shift, 300, 90) * np.random.default_rng(0).uniform(0.9, 1.1, len(times))
    rows = "".join(f"{t:%d.%m.%Y};{t:%H:%M};{int(e)},0\n" for t, e in zip(times, energy, strict=True))
    (meter := tmp_path / "meter.csv").write_text(
        f"Lastgang;Werk 1\n\nDatum;Uhrzeit;Verbrauch [kWh]\n{rows}", encoding="cp1252"
    )
    bring_in(blank, meter)
    bring_in(blank, simulated(tmp_path / "sun.csv", "Sun"))
    blank.go_to(NETWORK)
    build = Builder(blank)
    build.drop("Electricity demand", (330, 230))
    build.choose(demand_profile="Verbrauch")
    build.drop("Grid connection", (120, 110))
    build.fill(buy_price="19 ct/kWh", sell_price="3 ct/kWh", peak_charge="110 EUR/kW/year")
    build.drop("Rooftop PV", (120, 340))
    build.choose(availability_profile="Sun")
    build.fill(max_capacity="2500 kW")
    build.drop("Battery", (500, 230))
    seen(blank, "factory network")
    assert blank.problems() == []
    result = blank.solve()
    assert result.tables["demand"].to_numpy().sum() == pytest.approx(np.floor(energy).sum() / 1000, rel=1e-3)
    seen(blank, "factory summary")
    blank.click(blank.open_tab("Business case").go)
    blank.wait_for(lambda: "cash_flow" in result.tables)
    blank.settle()
    assert "Net present value" in words_in(blank.page)
    seen(blank, "factory business case")
    report(blank, tmp_path, "factory")


def test_a_site_learns_what_a_kilogram_of_hydrogen_costs_and_what_matters_most(blank, tmp_path):
    blank.choose(blank.go_to("settings").form.fields["hydrogen_unit"], "kg")
    if not PICTURES:  # long steps solve sooner
        blank.go_to("rep_periods")
        blank.enter(0, "resolution", "12")
    bring_in(blank, simulated(tmp_path / "wind.csv", "Wind"))
    blank.go_to(NETWORK)
    build = Builder(blank)
    build.drop("Hydrogen demand", (500, 150))
    build.fill(annual_demand="2000 t")
    build.drop("Electrolyser", (320, 150))
    build.drop("Onshore wind", (60, 150))
    build.choose(availability_profile="Wind")
    build.drop("Hydrogen tank", (500, 340))
    seen(blank, "hydrogen network")
    assert blank.problems() == []
    result = blank.solve()
    assert f"{result.objective / 2e6:.3g} EUR/kg" in words_in(blank.page)
    seen(blank, "hydrogen summary")

    def keep_two(dialog):
        seen(blank, "hydrogen inputs", dialog)
        ticked = [
            each
            for each in map(dialog.list.item, range(dialog.list.count()))
            if each.checkState() == Qt.CheckState.Checked
        ]
        for item in ticked[2:]:
            item.setCheckState(Qt.CheckState.Unchecked)
        return "Solve"

    with blank.answering(keep_two):
        blank.command("sensitivity")
    finish(blank)
    blank.go_to(SWEEPS)
    assert len(blank.open_tab("Chart").chart.categories) == 2
    seen(blank, "hydrogen sensitivity")
    report(blank, tmp_path, "hydrogen")


def test_a_regional_cap_on_a_pypsa_network_shows_who_pays(analyst, tmp_path):
    files = {
        "carriers": "name,co2_emissions\ncoal,0.34\ngas,0.2",
        "generators": "name,bus,p_nom,marginal_cost,carrier,efficiency\n"
        "coal,east,90,20,coal,0.34\ngas,west,90,50,gas,0.5",
        "loads": "name,bus,p_set\ncity,east,0\nport,west,10",
        "lines": "name,bus0,bus1,x,s_nom\ntie,west,east,0.1,99",
    }
    analyst.open(network(tmp_path / "network", **files)).solve()

    def name(dialog):
        QTest.keyClicks(dialog.focusWidget(), "Cap")
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    with analyst.answering(name):
        analyst.command("new_variant")
    analyst.tick(analyst.go_to("settings").form.fields["use_limits"])
    analyst.go_to("limits")
    analyst.enter(0, "name", "German cap")
    analyst.click_cell(0, "name")
    analyst.choose(analyst.field("limits", "measure"), "emissions")
    analyst.choose(analyst.field("limits", "region"), "DE")
    analyst.fill(analyst.field("limits", "max_amount"), "100")
    seen(analyst, "cap limits")
    assert analyst.solve().tables["limits"]["shadow_price"].tolist() == pytest.approx([30])
    analyst.open_tab("Limits")
    seen(analyst, "cap shadow price")
    analyst.go_to(COMPARE)
    panel = analyst.open_tab("Who pays")
    base, capped = (run.result.objective for run in analyst.document.runs.all)
    assert panel.chart.parts[0].values.sum() == pytest.approx(capped - base)
    analyst.choose(panel.choosers["Show"], "Side by side")
    chart = panel.chart
    before, after = (dict(zip(chart.categories, each.values, strict=True)) for each in chart.parts)
    assert (before["Consumers, DE"], after["Consumers, DE"]) == pytest.approx((120 * 20, 120 * 50))
    assert (before["Holders of limits"], after["Holders of limits"]) == pytest.approx((0, -100 * 30))
    assert "Plants, DE" not in after, "what the higher price brings them goes on their permits"
    seen(analyst, "cap who pays")
    said = assumptions(analyst.document.inputs, analyst.document.display)
    assert ("German cap", "Of: emissions. Region: DE. At most: 100.") in [
        r for b in said for r in getattr(b, "rows", ())
    ]
    report(analyst, tmp_path, "cap")


def test_a_reservoir_learns_how_full_to_be_before_the_dry_season(analyst, tmp_path):
    rng, wet = np.random.default_rng(1), [300, 340, 320, 220, 120, 60, 40, 30, 30, 50, 120, 230]
    rows = "".join(
        f"{2011 + year}-{month + 1:02}-01,{mean * rng.uniform(0.5, 1.5):.1f}\n"
        for year in range(6)
        for month, mean in enumerate(wet)
    )
    (gauge := tmp_path / "gauge.csv").write_text(f"# Monthly mean discharge (synthetic)\nDate,Lake (m3/s)\n{rows}")
    analyst.command("new_operation")

    def by_month(dialog):
        seen(analyst, "reservoir time", dialog)
        analyst.fill(dialog.field, "6")

    with analyst.answering(by_month):
        analyst.command("monthly_time")
    analyst.go_to(NETWORK)
    analyst.place("Bus", "Grid", (330, 250))
    analyst.place("Hydro", "Lake", analyst.spot("Grid"))
    fill_in(
        analyst,
        "hydro_units",
        production_factor_mw_per_m3s=1,
        max_generation_mw=260,
        max_volume_hm3=1500,
        initial_volume_hm3=400,
    )
    analyst.place("Thermal", "Gas", analyst.spot("Grid"))
    fill_in(analyst, "thermal_units", max_generation_mw=90, om_cost_per_mwh=80)
    analyst.place("Demand", "Homes", analyst.spot("Grid"))
    analyst.fill(own_series(analyst, "demands", "demand_mw").field, "200")

    def a_year_each(dialog):
        assert dialog.table.name == "inflow_m3s"
        analyst.choose(dialog.alternative, "a year for each scenario")
        analyst.wait_for(dialog.go.isEnabled)

    bring_in(analyst, gauge, a_year_each)
    if not PICTURES:  # a high rate trains sooner
        analyst.fill(analyst.go_to("settings").form.fields["annual_discount_rate"], "90%")
    assert analyst.problems() == []
    result = analyst.solve()
    assert result.has_policy
    seen(analyst, "reservoir summary")
    analyst.open_tab("Bands")
    seen(analyst, "reservoir bands")
    volume = result.tables["volume"]["Lake"].groupby("period").median()
    assert volume[5] > 2 * volume[11]
    report(analyst, tmp_path, "reservoir")
