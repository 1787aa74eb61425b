"""Every grouping adds up to its total, and unlike carriers are never added."""

import random

import numpy as np
import pytest

import tulipa_desktop as td
from tests.planning.model.random_studies import RandomStudy
from tests.planning.model.test_defaults_in_time import DAYS, billed
from tests.studies import COUPLED, PATHWAY, VALLEY, headlines, make_europe, solved, summary_of
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.report.assumptions import assumptions
from tulipa_desktop.report.findings import findings
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.scope import FILTERS, GROUPINGS, Scope
from tulipa_desktop.results.charts import HOURS, Series, StackChart
from tulipa_desktop.results.daily_means import daily_means
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.units.display import Display


def labelled(seed):
    case, rng = RandomStudy(seed, years=()), random.Random(seed)
    for asset in case.assets:
        asset.setdefault("technology", rng.choice(["Old", "New", None]))
        asset["region"] = rng.choice(["West", "East", None])
    case.tables["rep_periods_mapping"] = [{"period": 1, "rep_period": 1, "weight": 1460}]
    case.asset("coal")["region"] = case.tables["limits"][0]["region"] = "West"
    return case.study


def totals(breakdown):
    """Money, and for each carrier its energy, capacity and months."""
    found = {"cost": breakdown.costs.to_numpy().sum(), "emissions": breakdown.statistics["emissions"].sum()}
    for carrier in breakdown.ledger.carriers:
        rows = breakdown.statistics[breakdown.statistics.index.get_level_values("carrier") == carrier]
        found |= {(carrier, name): rows[name].sum() for name in ("supplied", "taken")}
        found |= {(carrier, "supply"): breakdown.supply(carrier).sum()}
        found |= {(carrier, "capacity"): breakdown.capacity(carrier).to_numpy().sum()}
        if breakdown.ledger.months:
            net = found[carrier, "supplied"] - found[carrier, "taken"]
            assert breakdown.monthly(carrier).to_numpy().sum() == pytest.approx(net, abs=0.01)
    return found


@pytest.mark.parametrize("source", [0, 1, 2, COUPLED, VALLEY], ids=lambda each: getattr(each, "name", each))
def test_every_grouping_and_all_options_of_every_filter_add_up_to_the_total(source):
    case = labelled(source) if isinstance(source, int) else td.load(source)
    ledger = kind_of(case).ledger(result := td.solve(case))
    whole = totals(Breakdown(ledger))
    assert whole["cost"] == pytest.approx(result.objective)
    for grouping in GROUPINGS:
        assert totals(Breakdown(ledger, Scope(grouping=grouping))) == pytest.approx(whole, abs=0.01)
    for label in FILTERS:
        options = {each for frame in (ledger.elements, ledger.flows, ledger.costs) for each in frame[label]}
        parts = [totals(Breakdown(ledger, Scope(**{label: each}))) for each in options]
        assert {name: sum(each[name] for each in parts) for name in whole} == pytest.approx(whole, abs=0.01)


def test_each_carrier_has_its_own_key_figures():
    case = td.load(COUPLED)
    names = headlines(td.solve(case))
    assert {"Demand, electricity", "Demand, heat", "Demand, hydrogen"} <= set(names)
    assert not {"Demand", "Capacity", "Generation built"} & set(names)


def test_europe_says_where_it_is_short_and_dear(cases, tmp_path):
    make_europe(cases, "week", tmp_path)
    said = " ".join(findings(summary_of(solved(td.load(tmp_path))), Display("kEUR")))
    assert "unserved energy: 45.8 billion EUR per year, or 63% of the total" in said
    assert "dearest in Finland (2,341 EUR/MWh) and Estonia" in said


def test_daily_means_keep_the_energy():
    values = np.random.default_rng(0).uniform(0, 9, 2000)
    days = daily_means(StackChart(HOURS, "", np.arange(2001.0), (Series("a", values),), (), None))
    assert days.above[0].values @ np.diff(days.edges) == pytest.approx(values.sum())
    assert days.above[0].values[1] == pytest.approx(values[24:48].mean())


def test_the_assumptions_list_the_years_as_a_table():
    said = assumptions(Inputs(td.load(PATHWAY)), Display("EUR"))
    assert [("2030", "2,600 kt"), ("2040", "800 kt"), ("2050", "100 kt")] in [getattr(b, "rows", ()) for b in said]


@pytest.mark.parametrize(
    ("load", "lengths", "hours", "mapping"),
    [([1] * 365 + [3] * 365, [730], 24, [(1, 1, 0.5)]), ([2, 0, 0, 6], [2, 2], 12, DAYS)],
    ids=["in order", "representative days"],
)
def test_two_years_at_half_the_weight_give_the_months_of_the_average_year(load, lengths, hours, mapping):
    case = billed(load, lengths, hours, mapping)
    breakdown = Breakdown(kind_of(case).ledger(td.solve(case)))
    (carrier,) = breakdown.ledger.carriers
    assert breakdown.ledger.months.names[::11] == ("Jan", "Dec")
    days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    assert breakdown.monthly(carrier).to_numpy().clip(0).sum(axis=0) == pytest.approx([2 * 24 * each for each in days])
