import numpy as np
import pytest

import tulipa_desktop as td
from tests.studies import YEAR, consumer, flow, market, producer, solved, solved_here, study, summary_of, switched_on
from tulipa_desktop.procedures.business_case.cash_flow import payback, rates_of_return
from tulipa_desktop.procedures.business_case.procedure import add_business_case
from tulipa_desktop.procedures.sensitivity.inputs import candidates
from tulipa_desktop.procedures.sensitivity.procedure import sensitivity
from tulipa_desktop.report.findings import findings
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.units.display import Display


def roof(grid=None, **cells):
    """Two MW, at 100 each for four years, save 2 × 40 a year, less a fixed cost of 2 × 5."""
    quote = {"overnight_cost": 100, "technical_lifetime": 4, "fixed_cost": 5} | cells
    assets = [
        producer("pv", initial_capacity=None, investable=True, **quote),
        market("grid", **{"buy_price": 40 / 8760} | (grid or {})),
    ]
    case = study(
        [*assets, consumer("works", 2)], [flow("pv", "works"), flow("grid", "works")], steps=1, rep_periods_mapping=YEAR
    )
    return case.with_settings(use_business_case=True, discount_rate=0.1, project_years=6, currency="EUR")


def test_the_cash_flow_has_the_replacement_and_what_is_left_of_it():
    tables = solved(roof()).tables
    flows = [-200, 70, 70, 70, -130, 70, 170]
    assert tables["cash_flow"]["net"].tolist() == pytest.approx(flows)
    value = tables["business_case"]["value"]
    assert value["net_present_value"] == pytest.approx(sum(each / 1.1**year for year, each in enumerate(flows)))
    assert np.polyval(flows[::-1], 1 / (1 + value["internal_rate_of_return"])) == pytest.approx(0, abs=1e-6)
    assert value["payback_years"] == pytest.approx(5 + 50 / 170)
    assert tables["levelised_costs"]["levelised_cost"]["pv"].item() == pytest.approx((31.5470803706 + 5) / 8760)


def test_a_yearly_investment_cost_is_an_expense_and_the_note_says_so():
    table = solved(roof(overnight_cost=None, investment_cost=20)).tables["business_case"]
    assert table["value"][["investment", "yearly_benefit"]].tolist() == pytest.approx([0, 30])
    assert "yearly expense" in table.at["investment", "note"]
    assert "nothing is paid out first" in table.at["internal_rate_of_return", "note"]


def test_a_pathway_is_followed_year_by_year():
    case = roof(technical_lifetime=10)
    case.tables["years"] = study([], [], years={"year": [2030, 2033]}).tables["years"]
    assert solved(switched_on(case, "years")).tables["cash_flow"]["net"].tolist() == pytest.approx(
        [-200, 70, 70, 70, 190]
    )


def test_several_rates_of_return_are_all_found_and_a_loss_never_pays_back():
    assert rates_of_return(np.array([-100, 230, -132.0])) == pytest.approx([0.1, 0.2])
    assert np.isnan(payback(np.array([-100, 60, 30.0])))


def test_a_sensitivity_is_sorted_by_effect():
    inputs = Inputs(roof(technical_lifetime=6))
    targets = [target for target, _ in candidates(inputs) if target.column in ("fixed_cost", "buy_price")]
    chart = solved_here(sensitivity(inputs, targets, 0.1, "Both")).view().chart(0)
    years = sum(1.1**-year for year in range(1, 7))
    assert (chart.value_label, chart.categories) == (
        "Change in net present value (EUR)",
        ("Buy price of grid", "Fixed cost of pv"),
    )
    assert {each.name: each.values.tolist() for each in chart.parts} == {
        "Input -10%": pytest.approx([-8 * years, years]),
        "Input +10%": pytest.approx([8 * years, -years]),
    }


def verdict(case, reference):
    result = td.solve(case)
    add_business_case(result, case.with_settings(project_years=4), td.solve(reference), "Other")
    return findings(summary_of(result), Display("EUR"))[0], result.tables["business_case"]


def test_building_as_much_as_a_chosen_run_is_not_called_building_nothing():
    assert verdict(roof(), roof())[0] == "The study pays and saves as much as the run Other."


def test_the_rate_of_a_study_that_invests_less_than_its_reference_is_not_called_a_return():
    said, table = verdict(roof(investment_limit=1), roof())
    assert said.startswith("It does not pay") and "returns" not in said
    assert "a lower rate is better" in table.at["internal_rate_of_return", "note"]
