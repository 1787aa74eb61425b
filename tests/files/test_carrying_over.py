"""Technologies and copied elements in another study: its money, its rules, and what it has switched off."""

import pytest

from tests.studies import as_tulipa, consumer, flow, producer, storage, study, switched_on
from tulipa_desktop.files import copied_elements, own_technologies, pasting
from tulipa_desktop.planning.editing.library.adopting import adopt, keep
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.study.asking import Asker
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import fragments
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError

EMPTY = study([], [])


class Answering(Asker):
    def __init__(self, rate=None, agrees=None):
        self._rate, self._agrees, self.asked = rate, agrees, []

    def rate(self, exchange):
        self.asked.append(exchange.question)
        return self._rate

    def agrees(self, question, yes, no):
        self.asked.append(question)
        return self._agrees


def shelf(money="EUR", **of_flow):
    flows = [{"technology": "Engine", "direction": "output", **of_flow}]
    tables = {"technologies": [{"name": "Engine", "fixed_cost": 100}], "technology_flows": flows}
    return Inputs(study([], [], **tables).with_settings(currency=money))


def pasted(theirs, ours, asker=None):
    source, draft = Inputs(theirs), Draft(Inputs(ours), asker)
    packed = copied_elements.pack(source, fragments.extract(source, [("assets", row) for row in range(2)]))
    fragments.insert(draft, copied_elements.fitted(draft, copied_elements.unpack(packed, source.schema))[0])
    return draft.inputs


@pytest.mark.parametrize(("money", "cost", "questions"), [("kEUR", 0.1, 0), ("kUSD", 0.12, 1), (None, 120, 1)])
def test_library_costs_come_in_the_study_s_money(money, cost, questions):
    adopt(draft := Draft(Inputs(EMPTY.with_settings(currency=money)), asker := Answering(1.2)), shelf(), "Engine")
    assert (draft.cells("technologies")["fixed_cost"].tolist(), len(asker.asked)) == ([cost], questions)


def test_without_a_rate_they_do_not_come():
    with pytest.raises(StudyError, match="How many USD is 1 EUR"):
        adopt(Draft(Inputs(EMPTY.with_settings(currency="USD"))), shelf(), "Engine")


def test_own_technologies_are_kept_and_merged_at_a_rate_and_by_the_hour():
    time = [{"rep_period": 1, "num_timesteps": 1, "resolution": 4}]
    lake = study([storage("lake", storage_inflows=8, overnight_cost=3, investable=True)], [], rep_periods=time)
    keep(
        own := Draft(shelf(), Answering(0.5)),
        Inputs(as_tulipa(lake).with_settings(currency="kUSD")),
        ("assets", 0),
        "L",
    )
    assert [own.cells("technologies")[name][-1] for name in ("overnight_cost", "storage_inflows")] == [1500, 2]
    merged = own_technologies.merged(own.inputs, shelf("GBP"), PLANNING, Answering(2.0))
    assert dict(merged.keys("technologies", ("name", "fixed_cost")))["Engine"] == 200


DORMANT_CAPS = [
    EMPTY.with_settings(co2_cap=5),
    study([], [], variants={"name": ["v"]}, variant_changes=[
        {"variant": "v", "change": "set", "table": "settings", "column": "co2_cap", "value": "5"}]),
]  # fmt: skip


@pytest.mark.parametrize("dormant", DORMANT_CAPS)
def test_a_technology_wakes_no_cap(dormant):
    (remark,) = adopt(draft := Draft(Inputs(dormant)), shelf(None, emission_factor=0.4), "Engine")
    assert not draft.inputs.is_on("use_emissions") and "stays off" in remark


def test_it_switches_on_a_feature_that_nothing_waits_for():
    assert not adopt(draft := Draft(Inputs(EMPTY)), shelf(None, emission_factor=0.4), "Engine")
    assert draft.inputs.is_on("use_emissions")


@pytest.mark.parametrize("agrees", [True, False])
def test_where_its_own_cost_depends_on_the_feature_the_analyst_decides(agrees):
    dormant = study([producer("old"), consumer("town", 1)], [flow("old", "town", commodity_price=9)])
    adopt(draft := Draft(Inputs(dormant), asker := Answering(agrees=agrees)), shelf(None, commodity_price=20), "Engine")
    assert draft.inputs.is_on("use_fuel_prices") == agrees and "'Fuel price' in Flows" in asker.asked[0]


def test_pasted_elements_bring_their_technology_at_one_rate_and_under_the_study_s_rules():
    theirs = study(
        [storage("lake", technology="Hydro", storage_inflows=12), consumer("town", 1)],
        [flow("lake", "town", 2)],
        technologies=[{"name": "Hydro", "overnight_cost": 10}],
        rep_periods=[{"rep_period": 1, "num_timesteps": 2, "resolution": 3}],
    )
    after = pasted(
        as_tulipa(theirs).with_settings(currency="kUSD"), EMPTY.with_settings(currency="EUR"), asker := Answering(0.9)
    )
    assert (after.values("assets", "storage_inflows")[0], after.values("flows", "variable_cost")[0]) == (4, 1800)
    assert (after.values("assets", "overnight_cost")[0], len(asker.asked)) == (9000, 1)


def test_pasted_data_counts_if_and_only_if_it_did():
    theirs = study([producer("gas"), consumer("town", 1)], [flow("gas", "town", commodity_price=20)])
    assert pasted(theirs, switched_on(EMPTY, "fuel_prices")).values("flows", "commodity_price")[0] == 0
    assert pasted(switched_on(theirs, "fuel_prices"), EMPTY).counts("flows", "commodity_price")[0]


@pytest.mark.parametrize(
    ("text", "money", "cost", "questions"),
    [("€5", "kEUR", 0.005, 0), ("$5", "CAD", 5, 0), ("$5", "kEUR", 0.004, 1), ("5 €", None, 4, 1)],
)
def test_a_pasted_currency_sign_is_heeded(text, money, cost, questions):
    draft = Draft(Inputs(EMPTY.with_settings(currency=money)), asker := Answering(0.8))
    pasting.paste(draft, pasting.Target("flows", [], ["variable_cost", "fixed_cost"]), f"{text}\t{text}\n", "plain")
    assert [draft.cells("flows")[name][0] for name in ("variable_cost", "fixed_cost")] == [cost, cost]
    assert len(asker.asked) == questions
