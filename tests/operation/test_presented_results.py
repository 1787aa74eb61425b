"""What the summary, the charts and the report make of an operation result."""

import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, hydro, operation, thermal
from tests.studies import summary_of
from tulipa_desktop.operation.kind import OPERATION
from tulipa_desktop.procedures.sensitivity.inputs import candidates
from tulipa_desktop.procedures.sweep.procedure import figures_of_runs
from tulipa_desktop.report.assumptions import assumptions
from tulipa_desktop.report.comparison import Comparison
from tulipa_desktop.report.findings import findings
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.scope import Scope
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.units.display import Display


def town(load=90, **tables):
    units = {"thermal_units": [thermal("A", 10), thermal("B", 50)], "demands": [demand("town")]}
    return operation(**units | {"demand_mw": {"town": load}} | tables)


def breakdown_of(study):
    return Breakdown(OPERATION.ledger(td.solve(study)))


def said(study):
    return " ".join(findings(summary_of(breakdown_of(study).ledger.result), Display("$")))


def test_a_reserve_offer_belongs_to_its_unit():
    """A holds 20 MW and B 10, at a price of 40. A also earns 40 on each of its 80 MWh."""
    offers = [{"reserve": "up", "table": "thermal_units", "name": n, "max_mw": m} for n, m in (("A", None), ("B", 10))]
    found = breakdown_of(
        town(reserves=[{"name": "up", "direction": "up"}], reserve_offers=offers, reserve_mw={"up": 30})
    )
    assert found.payments.to_dict() == pytest.approx({("Consumers", "z"): 4500, ("Plants", "z"): -3200 - 1200})
    assert (found.ledger.options("region"), found.ledger.options("technology")) == (["z"], ["Thermal"])


def test_who_pays_adds_up_to_the_cost_with_the_rent_of_a_line():
    found = breakdown_of(
        town(
            buses=[{"name": "a", "zone": "z"}, {"name": "b", "zone": "z"}],
            thermal_units=[thermal("A", 10, bus="b"), thermal("B", 50)],
            branches=[{"name": "ab", "from_bus": "a", "to_bus": "b", "capacity_mw": 30, "reactance_pu": 1}],
        )
    )
    assert found.payments.to_dict() == pytest.approx(
        {("Consumers", "z"): 4500, ("Lines", "z"): -1200, ("Plants", "z"): 0}
    )


def test_every_chart_of_a_reservoir_follows_the_filter():
    lakes = [hydro("old", 1, 0.1, technology="Old"), hydro("new", 1, 0.1, technology="New")]
    result = td.solve(town(hydro_units=lakes, inflow_m3s={"old": 0, "new": 0}, scenarios=2))
    offered = {view.title: view.choices for view in OPERATION.charts(result, Scope(technology="New"))}
    for title in ("Reservoirs", "Water values", "Value of water"):
        assert offered[title][0].options == ("new",)


def test_the_costs_of_a_policy_add_up_to_its_one_total_and_a_risk_adjusted_bound_is_named():
    settings = {"mode": "policy", "horizon": "cyclic", "annual_discount_rate": 0.05, "periods_per_year": 1}
    settings |= {"risk_weight": 0.5, "risk_tail": 0.5, "iteration_limit": 3, "sampled_paths": 2}
    units = [thermal("A", 10, 50, technology="Coal"), thermal("B", 50, technology="Gas")]
    result = td.solve(town(60, thermal_units=units, settings=settings))
    assert summary_of(result).costs.sum(axis=1).to_dict() == pytest.approx({"Coal": 500 / 0.05, "Gas": 500 / 0.05})
    assert result.objective == pytest.approx(1000 / 0.05)
    assert "Risk-adjusted bound" in result.tables["key_figures"].index


def test_the_report_names_the_periods_in_which_it_looks_for_the_fullest_reservoir():
    """Two and a half years of four periods."""
    lake = {"hydro_units": [hydro("lake", 1, 0.5)], "inflow_m3s": {"lake": 1}}
    text = said(town(periods=10, scenarios=2, settings={"periods_per_year": 4}, **lake))
    assert "second year" not in text and "From period 4 to period 6, the reservoirs are fullest" in text


def test_the_report_of_a_tree_says_that_its_charts_are_of_the_scenario_paths():
    tables = {"hydro_units": [hydro("lake", 1, 0)], "inflow_m3s": {"lake": [40, 0, 0, 40]}, "periods": 2}
    tree, foresight = (
        town([100, 100, 140, 100], scenarios=2, settings={"mode": mode}, **tables)
        for mode in ("stochastic", "perfect_foresight")
    )
    assert "show the scenario paths" in said(tree) and "whole tree" not in said(foresight)


def test_a_part_of_the_cost_that_a_run_of_a_sweep_lacks_is_zero():
    studies = town(90), town(210), town(thermal_units=[thermal("A", 10, min_generation_mw=95)])
    runs = [Run("", Job("", each), td.solve(each)) for each in studies]
    deficit = figures_of_runs(runs, OPERATION)["Cost: Deficit ($)"]
    assert deficit.tolist() == pytest.approx([0, 5000, float("nan")], nan_ok=True)


def test_the_assumptions_leave_out_settings_that_do_not_apply():
    settings = dict(assumptions(Inputs(town(settings={"network": "zonal"})), Display("$"))[3].rows)
    assert "Network" in settings and not {"Horizon", "Risk tail", "Power flow"} & set(settings)


def test_two_units_of_one_name_may_offer_the_same_reserve():
    offers = [{"reserve": "up", "table": table, "name": "A", "max_mw": 5} for table in ("thermal_units", "hydro_units")]
    reserve = {"reserves": [{"name": "up", "direction": "up"}], "reserve_offers": offers, "reserve_mw": {"up": 10}}
    found = breakdown_of(town(hydro_units=[hydro("A", 1)], inflow_m3s={"A": 1}, **reserve))
    assert found.costs.to_numpy().sum() == pytest.approx(890)
    held = found.ledger.result.tables["reserve_held"].iloc[0].to_dict()
    assert held == pytest.approx({"A → up (thermal unit)": 5, "A → up (hydro unit)": 5})


def test_inputs_of_one_name_stay_apart_in_a_sensitivity():
    inputs = Inputs(town(hydro_units=[hydro("A", 0)], inflow_m3s={"A": 1}))
    assert {each.label for each, _ in candidates(inputs) if each.column == "max_generation_mw"} == {
        "Maximum output of A (thermal units)",
        "Maximum output of A (hydro units)",
        "Maximum output of B",
    }


def test_a_cyclic_policy_says_which_years_its_totals_cover():
    """In each year, 50 MW cost 10 and 10 MW cost 25."""
    settings = {"mode": "policy", "horizon": "cyclic", "annual_discount_rate": 0.15, "periods_per_year": 1}
    settings |= {"iteration_limit": 3, "sampled_paths": 2}
    units = [thermal("A", 10, 50, technology="Coal"), thermal("B", 25, technology="Gas")]
    year = [{"subperiod": 1, "duration_h": 8760}]
    found = breakdown_of(town(60, thermal_units=units, settings=settings, subperiods=year))
    assert {each.name: each.text(Display("$")) for each in summary_of(found.ledger.result).headlines()}[
        "Demand"
    ] == "2.63 TWh in 5 years"
    words = findings(summary_of(found.ledger.result), Display("$"))
    assert "The largest cost is Coal: 29.2 million USD, or 67% of the total." in " ".join(words)
    assert words[-1].startswith("The gap to the best policy is")


def test_a_period_of_730_hours_goes_by_its_month():
    """The tenth begins on 30 September."""
    months = {"periods": 10, "subperiods": [{"subperiod": 1, "duration_h": 730}]}
    case = town([90] * 9 + [210], settings={"start_date": "2012-01-01"}, **months)
    assert "by up to 10 MW (Oct 2012)." in said(case)
    assert "first in Oct 2012 (period 10" in td.solve(case).problems[-1].message


def test_a_total_and_an_expected_cost_are_compared_on_one_row():
    runs = [
        Run(f"{at}", Job("", each), td.solve(each)) for at, each in enumerate((town(), town([90, 70], scenarios=2)))
    ]
    costs = Comparison(runs, OPERATION, {}).summary.values.iloc[0]
    assert (costs.name, costs.tolist()) == ("Total cost or expected cost ($)", pytest.approx([900, 800]))
