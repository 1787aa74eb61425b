import numpy as np
import pyqtgraph as pg
import pytest

import tulipa_desktop as td
from tests.gui.analyst import SHIFT, button_in
from tests.gui.runs.test_solving import plotted
from tests.operation.systems import change
from tests.studies import VALLEY, columns_of, contents
from tulipa_desktop.gui.shell.navigation import NETWORK, RESULTS
from tulipa_desktop.gui.shell.start_page import Card
from tulipa_desktop.study.study import make_frame


@pytest.fixture
def fresh(analyst):
    analyst.click(next(c for c in analyst.window.start_page.findChildren(Card) if c.title == "New operation study"))
    return analyst


@pytest.fixture
def valley(analyst):
    return analyst.open(VALLEY)


def fill_in(analyst, table, **cells):
    for name, text in cells.items():
        analyst.fill(analyst.field(table, name), text)


def own_series(analyst, table, series):
    analyst.field(table, "notes")  # just below it
    return analyst.workspace.inspector.forms[table].series[series]


def test_a_two_bus_hydrothermal_study_is_built_and_solved(fresh):
    fresh.fill(fresh.go_to("settings").form.fields["scenarios"], "2")
    fresh.go_to(NETWORK)
    fresh.place("Bus", "Hills", (250, 250))
    fresh.place("Bus", "Town", (560, 250))
    fresh.connect("Hills", "Town")
    fill_in(fresh, "branches", capacity_mw=30, reactance_pu="0,1")
    fresh.place("Hydro", "Lake", fresh.spot("Hills"))
    fill_in(
        fresh,
        "hydro_units",
        production_factor_mw_per_m3s=2,
        max_generation_mw=80,
        max_volume_hm3=5,
        initial_volume_hm3=0,
    )
    fresh.click(own_series(fresh, "hydro_units", "inflow_m3s").opener)
    fresh.paste("5\n" * 24 + "40\n" * 24)
    fresh.go_to(NETWORK)
    fresh.place("Thermal", "Gas", (560, 60))
    fresh.drag(fresh.page.canvas, fresh.spot("Gas"), fresh.spot("Town"))
    fill_in(fresh, "thermal_units", max_generation_mw=100, om_cost_per_mwh=60)
    fresh.place("Demand", "Homes", fresh.spot("Town"))
    fresh.fill(own_series(fresh, "demands", "demand_mw").field, "50")

    assert fresh.problems() == []
    # Dry, the lake gives its inflow of 10 MW. Wet, the line's 30 MW is the limit.
    assert fresh.solve().scenario_objectives == pytest.approx({1: 24 * 40 * 60, 2: 24 * 20 * 60})
    panel = fresh.open_tab("Dispatch")
    fresh.choose(panel.choosers["Scenario"], "2")
    tops = {curve.name(): curve.getData()[1] for curve in plotted(panel, pg.PlotCurveItem)}
    assert (tops["Hydro"], tops["Thermal"]) == (pytest.approx([30] * 24), pytest.approx([50] * 24))


@pytest.mark.long
def test_every_page_and_chart_of_the_example_opens(valley):
    result = valley.solve()
    for key in valley.workspace.navigation.entries:
        assert not valley.go_to(key).grab().isNull()
    for at in range(valley.go_to(RESULTS).tabs.count()):
        assert not valley.open_tab(valley.page.tabs.tabText(at)).grab().isNull()
    paths = plotted(valley.open_tab("Reservoirs"), pg.PlotCurveItem)
    lake = result.tables["volume"]["High lake"]
    assert [path.getData()[1].tolist() for path in paths] == [[12, *lake.xs(s, level="scenario")] for s in (1, 2, 3)]
    (bands,) = plotted(valley.open_tab("Commitment"), pg.BarGraphItem)
    hours_on = 3 * result.tables["thermal_on"].xs(1, level="scenario").to_numpy().sum()
    assert (bands.opts["x1"] - bands.opts["x0"]).sum() == hours_on


def test_choices_are_shown_in_words_and_stored_by_name(valley):
    valley.go_to("hydro_units")
    assert valley.index_of(2, "operation").data() == "run of river"
    valley.enter(1, "operation", "run")
    valley.choose(valley.field("hydro_units", "operation"), "reservoir")
    valley.choose(valley.go_to("settings").form.fields["algorithm"], "interior point")
    assert valley.cells("hydro_units", "operation") == ["reservoir", "run_of_river", "reservoir"]
    assert valley.study.setting("algorithm") == "interior_point"


def test_a_deficit_is_announced_above_the_results(valley):
    valley.click_node("Homes")
    valley.fill(own_series(valley, "demands", "demand_mw").field, "2000")
    valley.solve()
    assert "of demand is not served, at Homes" in valley.page.banner.message


def test_series_and_changes_follow_their_element(analyst, tmp_path):
    study = td.load(VALLEY)
    changes = [
        change(2, "hydro_units", "Weir", "in_service", "no"),
        change(2, "hydro_units", "High lake", "spill_to", "Weir"),
    ]
    study.tables["period_changes"] = make_frame(study.schema["period_changes"], columns_of(changes))
    td.save(study, tmp_path / "study.tulipa")
    analyst.open(tmp_path / "study.tulipa").click_node("Weir")
    inflow = analyst.cells("inflow_m3s", "Weir")
    analyst.press("F2")
    analyst.type("Sluice\n")
    assert analyst.cells("period_changes", "name")[0] == analyst.cells("period_changes", "value")[1] == "Sluice"
    analyst.click_node("Mill pond", SHIFT)
    analyst.press("Ctrl+C", "Ctrl+V")
    assert analyst.cells("inflow_m3s", "Sluice") == analyst.cells("inflow_m3s", "Sluice 2") == inflow
    assert analyst.cells("hydro_units", "turbine_to")[3] == "Sluice 2"
    assert analyst.problems() == []
    analyst.click_node("Sluice")
    with analyst.answering("Delete") as read:
        analyst.press("Del")
    assert "Inflows of Sluice" in read[-1] and "2 changes" in read[-1]
    assert analyst.problems() == []
    analyst.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert contents(analyst.study) == contents(study)


def test_each_sort_of_connection_is_drawn_and_made(valley):
    valley.page.connects.menu().actions()[1].trigger()
    valley.connect("Summit", "City")
    assert valley.cells("dc_lines", "name") == ["Summit–City"]
    valley.connect("High lake", "Weir")
    assert valley.cells("hydro_units", "turbine_to")[0] == valley.cells("hydro_units", "spill_to")[0] == "Weir"
    valley.connect("Peaker", "Homes")
    assert "Connect a unit to a bus" in valley.notice
    assert set(valley.page.canvas.scene.groups) == {"Highlands", "Coast"}
    valley.choose(valley.go_to("settings").form.fields["network"], "zonal")
    valley.go_to(NETWORK)
    valley.press("Ctrl+0")
    valley.connect("Gorge", "City")
    assert valley.cells("interconnections", "name") == ["Highlands–Coast"]
    in_use = {edge.carrier: edge.in_use for edge in valley.page.canvas.scene.edges}
    assert (in_use["interconnection"], in_use["AC branch"]) == (True, False)


def test_buses_lie_where_their_coordinates_say(analyst, cases):
    canvas, buses = analyst.open(cases / "rts-gmlc" / "week").page.canvas, analyst.study.tables["buses"]
    x, y = canvas.positions[: len(buses)].T
    assert min(np.corrcoef(x, buses["longitude"])[0, 1], np.corrcoef(-y, buses["latitude"])[0, 1]) > 0.97


def test_one_course_of_time_is_pasted_to_every_scenario_or_imported_to_one(valley, tmp_path):
    valley.go_to("demand_mw")
    valley.paste("Homes\n" + "".join(f"{step}\n" for step in range(32)))
    assert "Every scenario" in valley.notice
    (tmp_path / "load.csv").write_text("Homes (GW)\n" + "0.5\n" * 32)

    def into_the_second(dialog):
        valley.choose(dialog.alternative, "scenario 2")
        assert button_in(dialog, "Import").isEnabled()
        return "Import"

    with valley.answering(into_the_second):
        valley.command("import_series", tmp_path / "load.csv")
    homes = valley.study.tables["demand_mw"].groupby("scenario")["Homes"].agg(list).tolist()
    assert homes == [list(range(32)), [500] * 32, list(range(32))]
