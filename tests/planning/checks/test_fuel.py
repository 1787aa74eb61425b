"""Heat rates: converted when they come with their unit, and refused when they pass for an efficiency."""

import pytest

from tests.studies import as_tulipa, consumer, errors, flow, place, producer, study, switched_on
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, remedies_of
from tulipa_desktop.study.units.quantities import CellUnit, parse_quantity


@pytest.mark.parametrize(
    ("text", "efficiency"),
    [
        ("6824.28 Btu/kWh", 0.5), ("6.82428 MMBtu/MWh", 0.5), ("7.2 GJ/MWh", 0.5), ("9000 kJ per kWh", 0.4),
        ("7.2 MJ/kWh_el", 0.5), ("2150 kcal/kWh", 0.39993), ("2 MWh_th/MWh_el", 0.5), ("0.1 MWh/GJ", 0.36),
        ("45%", 0.45),
    ],
)  # fmt: skip
def test_a_heat_rate_is_turned_over(text, efficiency):
    assert parse_quantity(text, CellUnit("p.u.", "EUR", efficiency_of="fuel")) == pytest.approx(efficiency, rel=1e-5)


@pytest.mark.parametrize(("text", "why"), [("3 MWh_th/MWh_el", "coefficient of performance"), ("0 GJ/MWh", "above 0")])
def test_one_that_cannot_be_is_refused(text, why):
    with pytest.raises(StudyError, match=why):
        parse_quantity(text, CellUnit("p.u.", "EUR", efficiency_of="any input"))


def plant(efficiency=None, **tables):
    flows = [flow("gas", "town", commodity_price=20, producer_efficiency=efficiency)]
    return switched_on(
        study([producer("gas", technology="Engine"), consumer("town", 1)], flows, 1, **tables), "fuel_prices"
    )


def inherited(own=None):
    shared = [{"technology": "Engine", "direction": "output", "producer_efficiency": 2}]
    return plant(own, technologies={"name": ["Engine"]}, technology_flows=shared)


def by_year():
    years = [{"from_asset": "gas", "to_asset": "town", "year": 2030, "producer_efficiency": 2}]
    return switched_on(plant(years={"year": [2030]}, flow_years=years), "years", discount_rate=0.05)


@pytest.mark.parametrize(
    ("case", "table"), [(plant(2), "flows"), (inherited(), "technology_flows"), (by_year(), "flow_years")]
)
def test_too_high_an_efficiency_is_an_error_where_it_was_entered_and_its_remedy_mends_it(case, table):
    (problem,) = errors(case)
    assert place(problem) == (table, 1, "producer_efficiency") and "heat rate" in problem.message
    remedies_of(problem)[0].edit(draft := Draft(Inputs(case)))
    assert draft.cells(table)["producer_efficiency"].tolist() == [0.5] and not errors(draft.inputs.study)


@pytest.mark.parametrize(
    "case", [plant(1.15), as_tulipa(plant(2)), inherited(0.5), plant(2).with_settings(use_fuel_prices=False)]
)
def test_it_is_none_where_it_is_possible_or_does_not_count(case):
    assert not errors(case)


@pytest.mark.parametrize(
    ("number", "labels"),
    [(45, ["It is 45%"]), (7.2, ["It is 7.2 MMBtu/MWh: 47.4%", "It is 7.2 GJ/MWh: 50.0%"])],
)
def test_the_remedies_are_the_likely_readings(number, labels):
    assert [each.label for each in remedies_of(errors(plant(number))[0])] == labels
