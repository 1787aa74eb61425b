import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in, words_in
from tests.gui.canvas.test_building_a_town import Builder
from tests.gui.canvas.test_canvas import flows
from tests.gui.variants.test_what_if import typing
from tests.planning.model.test_analyst_terms import cogenerating
from tulipa_desktop.gui.shell.navigation import NETWORK
from tulipa_desktop.planning.editing.library.standard import standard_shelf


def test_every_technology_with_a_cost_names_its_source_and_money_year():
    shelf = standard_shelf()
    priced = [notes for notes, *costs in shelf.keys("technologies", ("notes", "investable", "buy_price")) if any(
        each and each == each for each in costs
    )]  # fmt: skip
    assert len(priced) > 20 and all("2025" in each and ("Source" in each or "Assumptions" in each) for each in priced)


def test_a_store_is_connected_both_ways_and_starts_without_a_warning(blank):
    blank.go_to("profiles")
    blank.paste("Load\n" + "1\n" * 8760)
    blank.go_to(NETWORK)
    build = Builder(blank)
    build.drop("Grid connection", (100, 100))
    build.fill(buy_price="90", sell_price="0")
    build.drop("Battery", (300, 100))
    assert sorted(flows(blank)) == [("Battery", "Grid connection"), ("Grid connection", "Battery")]
    assert blank.problems() == []


def test_a_field_takes_units_and_sums_shows_the_yearly_cost_and_refuses_the_wrong_kind(blank):
    build = Builder(blank)
    build.drop("Solar PV", (100, 100))
    build.fill(overnight_cost="=900*1.1 EUR/kW", technical_lifetime="20")
    assert blank.cells("assets", "overnight_cost") == [990_000]
    assert "79,440 EUR/MW a year" in words_in(blank.workspace.inspector)
    build.fill(overnight_cost="35 GWh")
    assert blank.cells("assets", "overnight_cost") == [990_000] and "cannot be converted" in blank.notice


def test_a_second_output_asks_whether_both_are_made_together(analyst, tmp_path):
    td.save(cogenerating(), tmp_path / "chp.tulipa")
    analyst.open(tmp_path / "chp.tulipa").click_node("chp")
    analyst.click(button_in(analyst.workspace.inspector, "Together"))
    assert analyst.problems() == [] and analyst.solve().objective == pytest.approx(500)


def test_an_own_technology_is_kept_shared_and_used_in_another_study(blank, tmp_path, monkeypatch):
    build = Builder(blank)
    build.drop("Gas boiler", (100, 100))
    build.fill(overnight_cost="77 EUR/kW")
    with blank.answering(typing(blank, "Our boiler", "Keep")):
        blank.command("keep")
    blank.next_path = tmp_path / "ours.xlsx"
    blank.page.library.menu.actions()[2].trigger()
    monkeypatch.setenv("TULIPA_DESKTOP_HOME", str(tmp_path / "colleague"))
    with blank.answering("Discard"):
        blank.command("new_planning")
    assert "Our boiler" not in blank.page.buttons
    blank.next_path = tmp_path / "ours.xlsx"
    blank.page.library.menu.actions()[1].trigger()
    build.drop("Our boiler", (100, 100))
    assert blank.document.inputs.values("assets", "overnight_cost").tolist() == [77_000]


@pytest.mark.parametrize(("last", "place"), [("Electrolyser", "Site"), ("Electricity demand", "Electricity demand")])
def test_what_is_dropped_after_the_grid_meets_behind_the_meter(blank, last, place):
    build = Builder(blank)
    for technology, at in (("Grid connection", (100, 100)), ("Solar PV", (100, 300)), (last, (400, 200))):
        build.drop(technology, at)
    wanted = {("Solar PV", place), ("Grid connection", place), (place, "Grid connection"), (place, last)}
    assert set(flows(blank)) == wanted - {(last, last)}


@pytest.mark.parametrize(
    "order", [("Electrolyser", "Onshore wind", "Battery"), ("Battery", "Onshore wind", "Electrolyser")]
)
def test_plants_without_a_grid_meet_at_a_hub_in_any_order(blank, order):
    for at, technology in enumerate(order):
        Builder(blank).drop(technology, (100 + 150 * at, 100 + 120 * (at % 2)))
    assert set(flows(blank)) == {
        ("Onshore wind", "Site"),
        ("Site", "Electrolyser"),
        ("Battery", "Site"),
        ("Site", "Battery"),
    }


def test_hydrogen_is_typed_in_tonnes_before_anything_is_connected(blank):
    blank.choose(blank.go_to("settings").form.fields["hydrogen_unit"], "kg")
    blank.go_to(NETWORK)
    (build := Builder(blank)).drop("Hydrogen demand", (100, 100))
    build.fill(annual_demand="3 t")
    assert blank.cells("assets", "annual_demand") == pytest.approx([3 * 33.33])


@pytest.mark.parametrize("has_idle_limit", [False, True])
def test_an_own_technology_stays_renewable_and_wakes_no_limit(blank, has_idle_limit):
    Builder(blank).drop("Gas boiler", (100, 100))
    blank.go_to("technologies")
    blank.paste("name\tis_renewable\tfixed_cost\nGas boiler\ttrue\t5\n")
    blank.go_to(NETWORK)
    blank.click_node("Gas boiler")
    with blank.answering(typing(blank, "Biogas boiler", "Keep")):
        blank.command("keep")
    with blank.answering("Discard"):
        blank.command("new_planning")
    if has_idle_limit:
        blank.workspace.open_page("limits").setFocus()
        blank.type("Cap\n")
        blank.go_to(NETWORK)
    Builder(blank).drop("Biogas boiler", (100, 100))
    assert blank.cells("technologies", "is_renewable") == [True]
    assert blank.study.setting("use_limits") is not has_idle_limit


def test_a_size_in_kg_of_hydrogen_says_how_many_mw_it_is(blank):
    blank.choose(blank.go_to("settings").form.fields["hydrogen_unit"], "kg")
    blank.go_to(NETWORK)
    build = Builder(blank)
    build.drop("Hydrogen demand", (300, 100))
    build.drop("Hydrogen tank", (100, 100))
    assert blank.field("assets", "capacity").placeholderText() == "30 (1 MW)"
