"""Tables of a file that go into an open study mean there what they meant."""

import pytest

import tulipa_desktop as td
from tests.studies import as_tulipa, consumer, flow, market, producer, storage, study, switched_on
from tulipa_desktop.files import pasting
from tulipa_desktop.files.importing import Choice, preview, read_incoming
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

TOWN = study([producer("gen"), consumer("load", 10)], [flow("gen", "load", 2)], 3)


@pytest.fixture
def imported(tmp_path):
    def run(theirs, ours, left_out=(), exactly=False, rate=None, only=""):
        td.save(theirs, tmp_path / "theirs")
        inputs = Inputs(ours)
        reading = read_incoming(tmp_path / "theirs" / only, inputs)
        return preview(inputs, reading, Choice(frozenset(left_out), exactly, rate))

    return run


def money_and_cost(found):
    assert not found.obstacles
    return found.after.study.money, found.after.cells("flows")["variable_cost"][0]


@pytest.mark.parametrize(
    ("how", "outcome"),
    [
        ({"left_out": {"settings"}, "exactly": True}, ("EUR", 2000)), ({}, ("EUR", 2000)),
        ({"only": "flows.csv"}, ("EUR", 2000)), ({"exactly": True}, ("kEUR", 2)),
    ],
)  # fmt: skip
def test_thousands_are_converted_unless_the_file_replaces_everything(imported, how, outcome):
    found = imported(TOWN.with_settings(currency="kEUR"), TOWN.with_settings(currency="EUR"), **how)
    assert money_and_cost(found) == outcome


@pytest.mark.parametrize(
    ("theirs", "ours", "exactly", "cost"),
    [("kUSD", "EUR", False, 1000), (None, "kEUR", False, 1), (None, "EUR", True, 1), ("EUR", None, False, 1)],
)
def test_other_money_waits_for_a_rate(imported, theirs, ours, exactly, cost):
    studies = TOWN.with_settings(currency=theirs), TOWN.with_settings(currency=ours)
    waiting = imported(*studies, exactly=exactly)
    assert [each.message for each in waiting.obstacles] == [waiting.exchange.question]
    assert money_and_cost(imported(*studies, exactly=exactly, rate=0.5)) == (studies[1].money, cost)


def test_tables_without_costs_need_none(imported):
    assert not imported(TOWN, TOWN.with_settings(currency="EUR"), left_out={"flows"}).obstacles


def test_price_profiles_and_variants_are_converted_too(imported):
    changes = [
        {"variant": "dear", "change": "set", "table": "assets", "row": "grid", "column": "buy_price", "value": "3"},
        {"variant": "dear", "change": "scale", "table": "flows", "row": "grid → load", "column": "variable_cost",
         "value": "2"},
    ]  # fmt: skip
    theirs = study(
        [market("grid", 1, buy_price_profile="spot"), consumer("load", 10, demand_profile="use")],
        [flow("grid", "load", 2)],
        profiles={"spot": [4, 5], "use": [1, 0.5]},
        variants={"name": ["dear"]},
        variant_changes=changes,
    ).with_settings(currency="kEUR")
    after = imported(theirs, study([], []).with_settings(currency="EUR")).after.study
    for variant in (None, "dear"):
        assert td.solve(after, variant=variant).objective == pytest.approx(
            1000 * td.solve(theirs, variant=variant).objective
        )


def lake(hours, inflow):
    assets = [storage("lake", storage_inflows=inflow, inflows_profile="rain"), consumer("load", 1)]
    time = [{"rep_period": 1, "num_timesteps": 2, "resolution": hours}]
    return study(assets, [flow("lake", "load")], rep_periods=time, profiles={"rain": [1, 1]})


@pytest.mark.parametrize(
    ("theirs", "ours", "how", "inflow"),
    [
        (as_tulipa(lake(3, 12)), lake(2, 1), {}, 4),
        (as_tulipa(lake(3, 12)), lake(2, 1), {"only": "assets.csv"}, 4),
        (lake(3, 4), as_tulipa(lake(2, 1)), {}, 12),
        (lake(3, 4), as_tulipa(lake(2, 1)), {"left_out": {"rep_periods"}, "exactly": True}, 8),
        (as_tulipa(lake(3, 12)), as_tulipa(lake(2, 1)), {"only": "assets.csv"}, 8),
    ],
)
def test_a_table_of_other_rules_is_converted_and_the_study_keeps_its_own(imported, theirs, ours, how, inflow):
    after = imported(theirs, ours, **how).after
    assert (after.setting("rules"), after.cells("assets")["storage_inflows"][0]) == (ours.setting("rules"), inflow)


def test_a_file_that_replaces_everything_brings_its_rules(imported):
    after = imported(as_tulipa(lake(3, 12)), lake(2, 1), exactly=True).after
    assert (after.setting("rules"), after.cells("assets")["storage_inflows"][0]) == ("tulipa", 12)


def test_a_cost_that_is_paid_once_is_not_taken_for_a_yearly_one(imported):
    theirs = study([producer("gen", investable=True, investment_cost=900)], [], years={"year": [2030]})
    (obstacle,) = imported(switched_on(theirs, "years"), TOWN, only="assets.csv").obstacles
    assert obstacle.column == "investment_cost"


def test_settings_wake_only_data_that_comes_with_them(imported):
    dormant = study([], [], limits=[{"name": "cap", "measure": "emissions", "max_amount": 1}])
    kept_off = imported(switched_on(TOWN, "limits"), dormant)
    assert not kept_off.after.is_on("use_limits") and any("stays off" in each.message for each in kept_off.problems)
    assert imported(switched_on(dormant, "limits"), dormant).after.is_on("use_limits")


@pytest.mark.parametrize(
    ("ours", "is_on"),
    [(TOWN, True), (TOWN.with_settings(use_emissions=False), False), (TOWN.with_settings(co2_cap=1), False)],
)
def test_new_data_switches_its_feature_on_unless_that_was_set_aside(tmp_path, ours, is_on):
    text, inputs = "from_asset,to_asset,emission_factor\ngen,load,0.4\n", Inputs(ours)
    (tmp_path / "flows.csv").write_text(text)
    preview(inputs, read_incoming(tmp_path / "flows.csv", inputs), Choice(frozenset(), False)).apply(
        draft := Draft(inputs)
    )
    pasting.paste(pasted := Draft(inputs), pasting.Target("flows", [], []), text, "plain")
    assert draft.inputs.is_on("use_emissions") == pasted.inputs.is_on("use_emissions") == is_on


def test_a_project_is_fitted_as_a_folder_is(tmp_path):
    td.save(as_tulipa(lake(3, 12)).with_settings(currency="kEUR"), path := tmp_path / "theirs.tulipa")
    ours = Inputs(TOWN.with_settings(currency="EUR"))
    after = preview(ours, read_incoming(path, ours), Choice(frozenset(), False)).after
    assert dict(after.keys("assets", ("name", "storage_inflows")))["lake"] == 4 and after.study.money == "EUR"


def test_a_file_that_does_not_say_what_is_active_switches_nothing_on(tmp_path):
    ours = Inputs(study([producer("gen", active=False)], []))
    (tmp_path / "assets.csv").write_text("name,type\ngen,producer\n")
    after = preview(ours, read_incoming(tmp_path / "assets.csv", ours), Choice(frozenset(), True)).after
    assert not after.in_use("assets").any()
