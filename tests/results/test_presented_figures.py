"""What the summary, the charts and the report make of a planning result."""

import numpy as np
import pytest

from tests.studies import (
    consumer,
    conversion,
    flow,
    headlines,
    hub,
    producer,
    solved,
    solved_here,
    storage,
    study,
    summary_of,
    switched_on,
)
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.procedures.sensitivity.inputs import candidates, usual_choice
from tulipa_desktop.procedures.sensitivity.procedure import sensitivity
from tulipa_desktop.report.assumptions import assumptions
from tulipa_desktop.report.blocks import tables_of
from tulipa_desktop.report.comparison import Comparison
from tulipa_desktop.report.comparison_findings import comparison_findings
from tulipa_desktop.report.findings import findings
from tulipa_desktop.report.first_page import sizes_in_words, what_is_built
from tulipa_desktop.results.breakdown.charts import capacity_view, levelised_view
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.listings import limit_listing
from tulipa_desktop.results.breakdown.scope import Scope
from tulipa_desktop.results.chart_numbers import readable
from tulipa_desktop.results.result import Listing
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.units.display import Display

BY_REGION, IN_KG = Scope(grouping="region"), Display("EUR", weighs_hydrogen=True)


def seen(case, scope=BY_REGION):
    return Breakdown(PLANNING.ledger(solved(case)), scope)


def country(cap=None):
    """Coal gives 6 MWh at 30, or as much as the cap allows, and gas the rest of 10 MWh at 70."""
    assets = [producer("coal", initial_capacity=6), producer("gas"), consumer("town", 10)]
    flows = [flow("coal", "town", 30, emission_factor=1), flow("gas", "town", 70)]
    limits = [{"name": "cap", "measure": "emissions", "max_amount": cap}] * bool(cap)
    case = study([each | {"region": "PL"} for each in assets], flows, steps=1, limits=limits)
    return switched_on(case, "emissions", "limits", currency="EUR")


def test_a_region_keeps_the_cost_of_its_plants_apart_from_what_its_consumers_pay():
    chart = levelised_view(seen(country())).chart(0)
    assert chart.categories == ("PL, consumers", "PL, plants")
    assert chart.parts[0].values == pytest.approx([70, (6 * 30 + 4 * 70) / 10])


def test_converters_with_different_products_have_no_common_levelised_cost():
    assets, flows = [producer("wind")], []
    for product in ("heat", "hydrogen"):
        assets += [conversion(f"to {product}", rated_carrier="electricity"), consumer(product, 1)]
        flows += [
            flow("wind", f"to {product}", 5, carrier="electricity"),
            flow(f"to {product}", product, carrier=product),
        ]
    table = seen(study(assets, flows, steps=1)).statistics.droplevel("group")
    assert table.loc[("conversion", "electricity"), ["levelised_cost", "market_value"]].isna().all()
    assert table.at[("producer", "electricity"), "levelised_cost"] == pytest.approx(5)


def hydrogen_plant():
    """The wind blows in one of two hours, so 1 MW of hydrogen takes 4 MW of wind and 1 MWh of storage."""
    new = {"investable": True, "initial_capacity": None}
    tank = {
        "initial_storage_capacity": None,
        "investment_cost_storage_energy": 1,
        "storage_method_energy": "optimize_storage_capacity",
    }
    assets = [
        producer("wind", investment_cost=100, availability_profile="gusts", **new),
        conversion("electrolyser", investment_cost=50, rated_carrier="electricity", **new),
        storage("tank", investment_cost=1, **tank, **new),
        consumer("buyer", 1),
    ]
    flows = [
        flow("wind", "electrolyser", 2, carrier="electricity"),
        flow("electrolyser", "buyer", carrier="hydrogen", efficiency=0.5),
        flow("buyer", "tank", carrier="hydrogen"),
        flow("tank", "buyer", carrier="hydrogen"),
    ]
    profiles = {"timestep": [1, 2], "gusts": [1, 0], "spare": [1, 1]}
    return study(assets, flows, steps=2, profiles=profiles).with_settings(currency="EUR", use_storage_details=True)


def test_what_is_built_is_named_by_what_it_does_and_listed_with_its_size():
    found = seen(hydrogen_plant())
    assert {name: value for name, value in headlines(found.ledger.result).items() if "built" in name} == pytest.approx(
        {
            "Generation built, electricity": 4,
            "Converter intake built, electricity": 4,
            "Storage power built, hydrogen": 1,
        }
    )
    sizes = sizes_in_words(what_is_built(summary_of(found.ledger.result, found.scope)), IN_KG)
    assert "electrolyser, 4 MW of electricity" in sizes and "tank, 30 kg and 30 kg/h of hydrogen" in sizes
    assert set(capacity_view(found.by_technology).chart(0).categories) == {"wind", "electrolyser"}


def test_findings_name_technologies_whatever_the_grouping():
    found = seen(country())
    assert "are coal (60%) and gas (40%)" in " ".join(findings(summary_of(found.ledger.result, found.scope), IN_KG))


def test_a_sensitivity_starts_with_the_inputs_that_matter_and_offers_no_unused_profile():
    found = candidates(inputs := Inputs(hydrogen_plant()))
    assert {each.column for each in usual_choice(inputs, found)} == {
        "investment_cost",
        "investment_cost_storage_energy",
        "efficiency",
    }
    assert [each.column for each, _ in found if each.table == "profiles"] == ["gusts"]


def test_the_sensitivity_of_a_hydrogen_plant_is_in_money_for_each_kilogram():
    """60 kg cost 610 EUR, of which 608 go with the electricity that is needed."""
    inputs = Inputs(hydrogen_plant())
    targets = [each for each, _ in candidates(inputs) if each.column in ("efficiency", "variable_cost")]
    results = solved_here(sensitivity(inputs, targets, 0.2, "Both"))
    heading = next(iter(results.figures))
    assert readable(results.view().chart(0), IN_KG).value_label == "Change in cost of delivered hydrogen (EUR/kg)"
    assert dict(results.listing(heading).columns)[heading][0] == pytest.approx(610 / 2)
    assert results.findings(heading, IN_KG) == [
        "Of the 2 inputs varied in Base, 'Efficiency of electrolyser → buyer' matters most. It moves the cost of "
        "delivered hydrogen from 10.2 EUR/kg to 12.7 EUR/kg at -20% and 8.48 EUR/kg at +20%."
    ]
    assert {"Capacity built, electricity (MW)", "Capacity built, hydrogen (MW)"} < set(results.listing().headings)
    assert "Capacity built (MW)" not in results.listing().headings


def test_a_comparison_says_what_a_cap_costs_and_who_pays():
    """Gas sets the price either way. Coal loses 40 on each of 2 MWh, and pays 40 a tonne for the 4 that it keeps."""
    runs = [Run(name, Job(name, each), solved(each)) for name, each in (("Base", country()), ("Cap", country(4)))]
    assert comparison_findings(Comparison(runs, PLANNING, {}), IN_KG) == [
        "Cap costs 80 EUR more than Base (+17.4%).",
        "At marginal prices, plants in PL earn 240 EUR less and holders of limits earn 160 EUR more.",
    ]
    assert comparison_findings(Comparison(runs, PLANNING, {}, outdated=runs[:1]), IN_KG) == []


def test_the_shadow_price_of_an_emission_limit_is_for_each_tonne():
    assert dict(limit_listing(solved(country(4))).columns)["Shadow price (EUR/t)"] == pytest.approx([40])


def test_the_assumptions_are_readable_and_weigh_a_series_by_time():
    assets, flows = [producer("plant")], []
    for region in ("DE", "PL"):
        load = consumer(f"{region} load", 1, demand_profile=f"{region} use", region=region)
        assets += [hub(f"{region}0 0") | {"region": region}, load]
        flows += [flow("plant", f"{region}0 0", 1), flow(f"{region}0 0", f"{region} load")]
    case = study(
        assets,
        flows,
        rep_periods={"rep_period": [1, 2], "num_timesteps": [1, 1], "resolution": [1, 7]},
        rep_periods_mapping={"period": [1, 2], "rep_period": [1, 2], "weight": [1, 3 / 7]},
        profiles={"rep_period": [1, 2], "timestep": [1, 1], "DE use": [1, 0], "PL use": [1, 1]},
    )
    rows = [
        tuple(row) for block in assumptions(Inputs(case), IN_KG, solved(case)) for row in getattr(block, "rows", ())
    ]
    assert ("hub (2)", "Type: hub. For DE and PL.") in rows
    assert ("", "Demand profile: DE use for DE; PL use for PL.") in rows
    assert ("DE use", "0", "0.25", "1") in rows and ("2", "2", "0.4285714") in rows


def test_the_money_of_a_printed_table_is_in_one_unit():
    columns = [
        ("Name", np.array(["a"], object)),
        (Measure("Revenue", "EUR"), np.array([4e8])),
        (Measure("Cost", "EUR"), np.array([2e9])),
    ]
    (table,) = tables_of(Listing("", "", columns), IN_KG)
    assert (table.headings[1:], table.rows) == (("Revenue (billion EUR)", "Cost (billion EUR)"), [("a", "0.4", "2")])
