"""What the summary, the charts and the report make of a planning result."""

import pytest

from tests.studies import consumer, conversion, flow, producer, solved, study, switched_on
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.results.breakdown.charts import levelised_view
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.scope import Scope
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
