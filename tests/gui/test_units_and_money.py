"""Typing units, giving rates, and mending with one click what a file has brought."""

import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.gui.canvas.test_building_a_town import Builder
from tests.gui.variants.test_what_if import typing
from tests.studies import consumer, flow, market, producer, study, switched_on
from tulipa_desktop.gui.shell.navigation import NETWORK


def town(plant=None, link=None, **tables):
    assets = [producer("gas", **plant or {}), consumer("town", 1), market("grid", 90)]
    flows = [flow("gas", "town", 5, **link or {}), flow("grid", "town")]
    return study(assets, flows, 1, **tables).with_settings(currency="USD")


@pytest.fixture
def opened(analyst, tmp_path):
    def open_study(case):
        td.save(case, tmp_path / "town.tulipa")
        return analyst.open(tmp_path / "town.tulipa")

    return open_study


def errors_in(analyst):
    return [each for each in analyst.problems() if each.severity == "error"]


def mend(analyst, label):
    analyst.workspace.show_panel(analyst.workspace.problems)
    before = len(errors_in(analyst))
    analyst.click(button_in(analyst.workspace.problems, label))
    analyst.wait_for(lambda: analyst.steps[-1:] == [label])
    assert len(errors_in(analyst)) < before


def test_each_error_of_a_unit_is_mended_by_one_click(opened):
    case = town(
        {"technology": "Gas engnie", "initial_capacity": "2 GW", "max_capacity": "50%"},
        {"commodity_price": 9, "producer_efficiency": 7.2},
        technologies=[{"name": "Gas engine", "fixed_cost": 1}],
        limits=[{"name": "most", "measure": "energy", "max_amount": "50%"}],
    )
    analyst = opened(switched_on(case, "limits", "fuel_prices"))
    for label in (
        "Convert it",
        "Empty the cell",
        "Move it to 'At most this share'",
        "Use Gas engine",
        "It is 7.2 GJ/MWh: 50.0%",
    ):
        mend(analyst, label)
    assert analyst.cells("assets", "initial_capacity")[0] == 2000 and analyst.cells("limits", "max_share") == [0.5]
    assert analyst.cells("flows", "producer_efficiency")[0] == 0.5 and not errors_in(analyst)


def test_so_is_a_change_that_a_variant_would_not_make(opened):
    changes = {
        "variant": ["dear", "daer"], "change": ["scale_column", "set"], "table": ["assets"] * 2, "row": ["", "town"],
        "column": ["investment_cost", "peak_demand"], "value": ["2", "3"],
    }  # fmt: skip
    plant = {"investable": True, "overnight_cost": 100, "technical_lifetime": 10}
    analyst = opened(town(plant, variants={"name": ["dear"]}, variant_changes=changes))
    analyst.document.choose_variant("dear")
    for label in ("Give it to dear", "Scale 'Overnight cost' too"):
        mend(analyst, label)
    assert (analyst.cells("assets", "overnight_cost")[0], analyst.cells("assets", "peak_demand")[1]) == (200, 3)
    assert analyst.document.base.cells("assets")["overnight_cost"][0] == 100


def test_a_heat_rate_and_a_monthly_charge_are_typed(opened):
    analyst = opened(switched_on(town(link={"producer_efficiency": 1}), "fuel_prices"))
    analyst.click_node("grid")
    analyst.fill(analyst.field("assets", "peak_charge"), "13.20 $/kW-month")
    assert (analyst.cells("assets", "peak_charge")[2], analyst.cells("assets", "peak_charge_period")[2]) == (
        158_400,
        "month",
    )
    mend(analyst, "Start on 1 January")
    analyst.go_to("flows")
    analyst.enter(0, "producer_efficiency", "9000 kJ/kWh")
    analyst.enter(0, "variable_cost", "50%")
    assert "is a share" in analyst.notice
    assert (analyst.cells("flows", "producer_efficiency")[0], analyst.cells("flows", "variable_cost")[0]) == (0.4, 5)


def test_the_library_asks_for_a_rate_and_backing_out_adds_nothing(opened):
    analyst = opened(town())
    analyst.go_to(NETWORK)
    with analyst.answering("Cancel") as read:
        Builder(analyst).drop("Solar PV", (100, 100))
    assert "How many USD is 1 EUR?" in read[-1] and not analyst.steps
    with analyst.answering(typing(analyst, "2", "Convert")):
        Builder(analyst).drop("Solar PV", (100, 100))
    in_euros = dict(analyst.document.kind.library.standard().keys("technologies", ("name", "overnight_cost")))
    assert analyst.cells("technologies", "overnight_cost") == [2 * in_euros["Solar PV"]]


@pytest.mark.parametrize(("rate", "cost"), [("", 7), ("1000", 7000)])
def test_an_import_of_nameless_money_waits_for_an_answer(opened, tmp_path, rate, cost):
    analyst = opened(town())
    (tmp_path / "flows.csv").write_text("from_asset,to_asset,variable_cost\ngas,town,7\n")

    def answer(dialog):
        assert not dialog.go.isEnabled()
        analyst.type(rate) if rate else analyst.click(button_in(dialog, "It is the same money"))
        analyst.wait_for(dialog.go.isEnabled)
        return "Import"

    with analyst.answering(answer):
        analyst.command("import_file", tmp_path / "flows.csv")
    assert analyst.cells("flows", "variable_cost")[0] == cost


@pytest.mark.parametrize(("answer", "cost"), [("Convert them", 0.005), ("Keep the numbers", 5)])
def test_another_currency_in_the_settings_is_asked_about(opened, answer, cost):
    analyst = opened(town())
    with analyst.answering(answer):
        analyst.fill(analyst.go_to("settings").form.fields["currency"], "kUSD")
    assert (analyst.study.money, analyst.cells("flows", "variable_cost")[0]) == ("kUSD", cost)


@pytest.mark.parametrize(("answer", "counts"), [("Go ahead", True), ("Leave the study as it is", False)])
def test_so_are_fixed_costs_that_an_overnight_cost_would_wake_under_tulipa_s_rules(opened, answer, counts):
    analyst = opened(town({"fixed_cost": 9}).with_settings(rules="tulipa", currency="EUR"))
    with analyst.answering(answer) as read:
        Builder(analyst).drop("Solar PV", (100, 100))
    assert "'Fixed cost' in Assets" in read[-1]
    assert analyst.document.inputs.counts("assets", "fixed_cost")[0] == counts
