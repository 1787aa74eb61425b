"""What is cash, what a pathway's cash flow covers, and what a MWh costs. Each answer is worked out by hand."""

import random

import numpy as np
import pytest

import tulipa_desktop as td
from tests.studies import (
    YEAR,
    columns_of,
    consumer,
    errors,
    flow,
    headlines,
    market,
    producer,
    solved,
    storage,
    study,
    summary_of,
    switched_on,
)
from tulipa_desktop.report.findings import findings
from tulipa_desktop.results.breakdown.charts import levelised_view
from tulipa_desktop.study.units.display import Display

EUR = Display("EUR")


def one_year(assets, flows, **tables):
    made = study(assets, flows, steps=1, rep_periods_mapping=YEAR, **tables)
    return made.with_settings(currency="EUR", discount_rate=0.05, use_business_case=True, project_years=10)


def new(name, overnight_cost, life, **cells):
    return producer(
        name, initial_capacity=None, investable=True, overnight_cost=overnight_cost, technical_lifetime=life, **cells
    )


def worth_of(years, rate=0.05):
    return sum((1 + rate) ** -year for year in range(1, years + 1))


def case_of(made):
    table = solved(made).tables["business_case"]
    return table["value"].to_dict() | {"remark": table.at["reference", "note"]}


def village(lost_load=1000, **tables):
    """Diesel serves 1 of its 3 MW. Two MW of new plant cost 1.5 million each, and save no fuel."""
    assets = [
        producer("diesel", initial_capacity=1),
        new("hydro", 1.5e6, 10),
        consumer("village", 3, value_of_lost_load=lost_load),
    ]
    return one_year(assets, [flow("diesel", "village", 10), flow("hydro", "village")], **tables)


@pytest.mark.parametrize("lost_load", [1000, 50_000, None])
def test_lost_load_is_no_cash_whatever_it_is_worth(lost_load):
    found = case_of(village(lost_load))
    assert (found["net_present_value"], found["yearly_benefit"]) == pytest.approx((-3e6, 0))
    assert found["unserved_energy_avoided"] == pytest.approx(2 * 8760)
    assert found["break_even_value_of_lost_load"] == pytest.approx(3e6 / (2 * 8760 * worth_of(10)))


def test_a_technology_that_stands_for_unserved_energy_is_no_cash_either():
    assets = [producer("shed", initial_capacity=9, technology="Shed"), new("hydro", 1.5e6, 10), consumer("village", 2)]
    made = one_year(
        assets,
        [flow("shed", "village", 1000), flow("hydro", "village")],
        technologies={"name": ["Shed"], "is_unserved": [True]},
    )
    found = case_of(made)
    assert (found["net_present_value"], found["unserved_energy_avoided"]) == pytest.approx((-3e6, 2 * 8760))


def test_the_first_page_sets_what_is_served_beside_the_net_present_value():
    said = findings(summary_of(solved(village())), EUR)
    assert said[0].startswith("It does not pay in cash: against the same study with nothing built")
    assert said[1].endswith(
        "that the reference does not, which is no cash. It breaks even if that is worth 22.2 EUR/MWh."
    )


def mixed(*limits, **settings):
    """Coal at 10 emits 1 t a MWh, and gas at 30 half of that. Wind pays against gas, and covers half the demand."""
    assets = [producer(name, initial_capacity=2) for name in ("coal", "gas")] + [
        new("wind", 1e6, 10, max_capacity=1),
        consumer("town", 2),
    ]
    flows = [
        flow("coal", "town", 10, emission_factor=1),
        flow("gas", "town", 30, emission_factor=0.5),
        flow("wind", "town"),
    ]
    made = one_year(assets, flows, **({"limits": columns_of(limits)} if limits else {}))
    return made.with_settings(use_emissions=True, use_limits=bool(limits), **settings)


def emitting(name, tonnes):
    return {"name": name, "measure": "emissions", "max_amount": tonnes}


def test_the_reference_keeps_the_limits_that_it_can_meet_and_names_the_others():
    """Without wind, 1.5 t an hour take 1 MW of each. Less than 1 t would take shedding."""
    found = case_of(mixed(emitting("loose", 1.5 * 8760), emitting("tight", 0.5 * 8760), co2_cap=0.75 * 8760))
    assert found["reference"] == pytest.approx((10 + 30) * 8760)
    assert found["remark"] == "The reference cannot meet the limit 'tight' and the CO2 cap, and so does without."


def test_the_reference_does_not_shed_load_to_meet_a_cap():
    made = mixed(co2_cap=0.5 * 8760)
    made.tables["assets"].loc[3, "value_of_lost_load"] = 5000
    found = case_of(made)
    assert found["reference"] == pytest.approx(20 * 8760) and "unserved_energy_avoided" not in found


def test_a_reference_that_cannot_place_its_least_output_does_without_it():
    """Must-run output of 3 MW has only a new pump to go to."""
    pump = {"name": "pump", "type": "conversion", "investable": True, "overnight_cost": 100, "technical_lifetime": 10}
    assets = [
        producer("must", initial_capacity=3, min_output_profile="all"),
        pump,
        consumer("town", 2),
        consumer("pool", 1),
    ]
    flows = [flow("must", "town"), flow("town", "pump"), flow("pump", "pool")]
    found = case_of(switched_on(one_year(assets, flows, profiles={"timestep": [1], "all": [1]}), "commitment"))
    assert found["net_present_value"] == pytest.approx(-100)
    assert "the least or set output of must" in found["remark"]


def plant(life, price=16):
    assets = [market("supply", price), new("mill", 9e5, life, min_capacity=2, max_capacity=2), consumer("works", 2)]
    return assets, [flow("supply", "works"), flow("mill", "works")]


@pytest.mark.parametrize("seed", range(8))
def test_a_pathway_of_like_milestones_has_the_cash_flow_of_one_year(seed):
    draw = random.Random(seed)
    life, spans = draw.randint(3, 30), [draw.randint(1, 15) for _ in range(draw.randint(1, 4))]
    assets, flows = plant(life)
    store = storage(
        "tank",
        initial_capacity=None,
        investable=True,
        overnight_cost=1e3,
        overnight_cost_storage_energy=5e2,
        technical_lifetime=draw.randint(2, 12),
        min_capacity=1,
        min_storage_capacity=3,
    )
    assets, flows = [*assets, store], [*flows, flow("works", "tank"), flow("tank", "works")]
    years = {"year": (2030 + np.cumsum([0, *spans[:-1]])).tolist(), "duration": [None] * (len(spans) - 1) + spans[-1:]}
    one = solved(one_year(assets, flows).with_settings(project_years=sum(spans))).tables["cash_flow"]
    several = solved(switched_on(one_year(assets, flows, years=years), "years")).tables["cash_flow"]
    assert several["net"].to_numpy() == pytest.approx(one["net"].to_numpy())


def test_what_is_left_of_a_replacement_comes_back_if_the_pathway_builds_no_more():
    """A life of 4 years is bought in year 0 and again in 4. The next milestone, in year 6, has no use for it."""
    assets = [market("supply", 160), new("mill", 8e5, 4), consumer("works", 1)]
    later = {"asset": ["supply"], "year": [2036], "buy_price": [0.0]}
    made = one_year(
        assets, [flow("supply", "works"), flow("mill", "works")], years={"year": [2030, 2036]}, asset_years=later
    )
    flows = solved(switched_on(made, "years")).tables["cash_flow"]
    assert flows["investment"].tolist() == pytest.approx([-8e5, 0, 0, 0, 0, 0, 0, 0])
    assert flows["replacement"].tolist() == pytest.approx([0, 0, 0, 0, -8e5, 0, 0, 0])
    assert flows["residual_value"].tolist() == pytest.approx([0, 0, 0, 0, 0, 0, 4e5, 0])
    assert flows["benefit"].tolist() == pytest.approx([0, *[160 * 8760] * 6, 0])


def test_a_short_loan_is_spread_over_the_technical_life_at_the_study_s_rate():
    assets = [new("pv", 1e6, 25, economic_lifetime=10, discount_rate=0.08), consumer("shop", 1)]
    made = one_year(assets, [flow("pv", "shop")])
    assert solved(made).objective == pytest.approx(1e6 / worth_of(10, 0.08) * worth_of(10) / worth_of(25))
    (problem,) = errors(made.with_settings(discount_rate=None, use_business_case=False))
    assert (problem.table, problem.column) == ("settings", "discount_rate")


def levelised(*plants):
    assets = [*(each | {"technology": "Solar"} for each in plants), consumer("works", 8)]
    flows = [flow(each["name"], "works", 99 if each["name"] == "idle" else 2) for each in plants]
    result = solved(one_year(assets, flows, technologies={"name": ["Solar"]}))
    breakdown = summary_of(result).last
    chart = levelised_view(breakdown).chart(0)
    bar = chart.parts[0].values[chart.categories.index("Solar")]
    assert breakdown.statistics.xs("Solar")["levelised_cost"].item() == pytest.approx(bar)
    return bar


def test_the_levelised_cost_of_new_capacity_is_the_same_beside_old_in_one_asset_or_two():
    wanted = 1e5 / worth_of(10) / 8760 + 2
    assert levelised(new("roof", 1e5, 10) | {"initial_capacity": 6}) == pytest.approx(wanted)
    assert levelised(new("roof", 1e5, 10), producer("old", initial_capacity=6)) == pytest.approx(wanted)


def test_the_levelised_cost_of_a_group_includes_its_idle_members():
    plants = producer("busy", initial_capacity=8), producer("idle", initial_capacity=1, fixed_cost=8 * 8760)
    assert levelised(*plants) == pytest.approx(2 + 1)


def test_a_cap_on_top_of_a_co2_price_acts_like_their_sum():
    """Gas takes over from coal at 40 a tonne."""
    capped = mixed(co2_cap=0.75 * 8760, co2_price=15)
    shown = headlines(solved(capped))
    assert (shown["CO2 shadow price"], shown["CO2 price with the same effect"]) == pytest.approx((25, 40))
    assert "it acts like one of 40 EUR/t" in " ".join(findings(summary_of(solved(capped)), EUR))
    limits = solved(mixed(emitting("cap", 0.75 * 8760), co2_price=15)).tables["limits"]
    assert limits.loc["cap", ["shadow_price", "equivalent_price"]].tolist() == pytest.approx([25, 40])


def test_consumers_fund_the_certificates_of_a_share():
    """Wind costs 30 more than coal, and a quarter of 2 MW must come from it."""
    assets = [
        producer("coal", initial_capacity=2),
        producer("wind", initial_capacity=2, technology="Wind"),
        consumer("town", 2),
    ]
    share = {"name": ["green"], "measure": ["energy"], "technology": ["Wind"], "min_share": [0.25]}
    made = study(
        assets,
        [flow("coal", "town", 10), flow("wind", "town", 40)],
        steps=1,
        limits=share,
        technologies={"name": ["Wind"]},
    )
    payments = summary_of(solved(switched_on(made, "limits"))).last.payments.groupby("party").sum()
    assert payments[["Consumers", "Plants"]].tolist() == pytest.approx([2 * 10 + 0.5 * 30, 0], abs=1e-9)


def test_the_gap_of_a_search_leaves_out_the_fixed_costs_of_what_exists():
    """The same search ends in the same place, however large a sum is added that no decision changes."""
    draw = random.Random(3)
    sizes = [draw.uniform(20, 60) for _ in range(25)]
    plants = [
        producer(
            f"p{at}",
            initial_capacity=None,
            investable=True,
            investment_integer=True,
            capacity=size,
            investment_limit=size,
            investment_cost=draw.uniform(95, 105),
        )
        for at, size in enumerate(sizes)
    ]

    def searched(fixed_cost):
        assets = [*plants, producer("old", initial_capacity=1, fixed_cost=fixed_cost), consumer("town", 333)]
        return td.solve(study(assets, [flow(each["name"], "town") for each in assets[:-1]], steps=1), mip_gap=0.03)

    plain, burdened = searched(0), searched(1e9)
    assert plain.gap > 0
    assert (burdened.objective - 1e9, burdened.gap) == pytest.approx((plain.objective, plain.gap))
    assert burdened.basis.margin == pytest.approx(plain.gap * plain.objective)
