"""What physics and finance demand of any study under physical rules, on random ones."""

import random

import numpy as np
import pytest

import tulipa_desktop as td
from tests.planning.model.random_studies import PRICES, STORES, YEARS, RandomStudy
from tests.studies import as_tulipa, solved
from tulipa_desktop.planning.checks.rule_differences import TIME, differences
from tulipa_desktop.planning.editing.rule_switch import switch
from tulipa_desktop.planning.features.commitment.tables import OF_STARTS, STATE_BEFORE
from tulipa_desktop.planning.features.rolling_horizon.windows import RollingHorizon
from tulipa_desktop.runs import pipeline
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

seeded = pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in range(1, 4))])
NOISE = 1e-5


def total(case):
    return solved(case.study).objective


def same(cost):
    return pytest.approx(cost, rel=2e-6)


def in_steps_of(case, hours, count):
    case.tables["rep_periods"] = [{"rep_period": 1, "num_timesteps": count, "resolution": hours}]
    return case


def continuous(case):
    """Whole units could average out over more steps, and a start takes one step, however long."""
    for row in case.rows:
        for column in ("initial_units_on", "start_up_ramp", "shut_down_ramp"):
            row.pop(column, None)
        if row.get("unit_commitment"):
            row["unit_commitment_integer"] = False
        if row.get("use_binary_storage_method"):
            row["use_binary_storage_method"] = "relaxed_binary"
    for row in (*case.flows, *map(case.asset, STORES)):
        row["may_run_both_ways"] = True
    return case


@seeded
def test_flat_data_costs_the_same_at_any_step(seed):
    costs = []
    for hours in (0.5, 1, 2):
        case = in_steps_of(continuous(RandomStudy(seed)), hours, count := int(4 / hours))
        case.profiles = {name: values[:1] * count for name, values in case.profiles.items()}
        for store in map(case.asset, STORES):  # a store that is topped up more often has more to lose
            store.pop("storage_loss_from_stored_energy", None)
        costs.append(total(case))
    assert costs == same([costs[0]] * 3)


@seeded
def test_timesteps_of_unequal_length_cost_what_blocks_of_equal_ones_cost(seed):
    uneven, lengths = in_steps_of(continuous(RandomStudy(seed, 3)), 0.5, 3), [2, 1, 3]
    for row in uneven.assets:
        for column in ("ramping", "is_seasonal"):  # blocks ramp by their shortest
            row.pop(column, None)
    uneven.tables["reserves"] = uneven.tables["reserve_offers"] = []  # they are held timestep by timestep
    even = in_steps_of(uneven.copy(), 0.5, 6)
    even.profiles = {name: np.repeat(values, lengths) for name, values in even.profiles.items()}
    blocks = {"specification": "explicit", "partition": "2;1;3"}
    even.tables["flow_partitions"] = [
        {n: each.get(n) for n in ("from_asset", "to_asset", "circuit")} | blocks for each in even.flows
    ]
    even.tables["asset_partitions"] = [{"asset": each["name"]} | blocks for each in even.assets]
    uneven.profiles["length"], uneven.tables["rep_periods"][0]["length_profile"] = lengths, "length"
    assert total(uneven) == same(total(even))


@seeded
def test_the_unit_of_money_changes_nothing(seed):
    wanted = total(RandomStudy(seed))
    for factor in (1e-9, 1e11):
        case = RandomStudy(seed)
        for row in case.rows:
            row |= {name: row[name] * factor for name in PRICES if row.get(name)}
        assert total(case) / factor == same(wanted)


@seeded
def test_the_unit_of_power_changes_nothing(seed):
    amounts = ("initial_capacity", "capacity", "peak_demand", "investment_limit", "initial_storage_capacity", "co2_cap")
    amounts += ("initial_storage_level", "storage_inflows", "max_energy_timeframe_partition", "units_on_cost")
    amounts += ("initial_export_capacity", "initial_import_capacity", "constant", "max_investment")
    amounts += ("buy_limit", "sell_limit", "min_capacity", "max_capacity")
    amounts += ("start_up_cost", "shut_down_cost", "requirement", "maximum", "max_amount")
    wanted = total(RandomStudy(seed))
    for factor in (1e-6, 1e8):
        case = RandomStudy(seed)
        for row in {id(row): row for rows in (case.rows, *case.tables.values()) for row in rows}.values():
            row |= {name: row[name] * factor for name in amounts if row.get(name)}
        assert total(case) / factor == same(wanted)


@seeded
def test_a_year_cut_into_its_days_costs_what_the_unbroken_year_costs(seed):
    whole = RandomStudy(seed, steps=9, spans_time=False)
    for row in whole.assets:
        for column in ("ramping", *OF_STARTS, *STATE_BEFORE):  # none reaches from one representative period to the next
            row.pop(column, None)
    cut, hours = whole.copy(), (1, 0.5, 2)[seed % 3]
    cut.profiles |= {"rep_period": [1, 1, 1, 2, 2, 2, 3, 3, 3], "timestep": [1, 2, 3] * 3}
    cut.tables["rep_periods"] = [{"rep_period": day, "num_timesteps": 3, "resolution": hours} for day in (1, 2, 3)]
    cut.tables["rep_periods_mapping"] = [{"period": day, "rep_period": day} for day in (1, 2, 3)]
    for store in map(cut.asset, STORES):
        store["is_seasonal"] = True
    assert total(cut) == same(total(in_steps_of(whole, hours, 9)))


@seeded
def test_a_rolling_horizon_satisfies_every_row_of_the_whole_model(seed, monkeypatch):
    rng, joined, join = random.Random(seed), [], RollingHorizon.joined
    case = in_steps_of(RandomStudy(seed, 10, (), invests=False, spans_time=False), rng.choice([0.5, 1, 2]), 10)
    for row in (each for each in case.assets if each.get("ramping")):
        row.pop("availability_profile", None)  # a window cannot ramp down for an outage that it does not see
    monkeypatch.setattr(RollingHorizon, "joined", lambda self: joined.append(join(self)) or joined[0])
    step = rng.randint(2, 4)
    rolling = case.study.with_settings(
        use_rolling_horizon=True, rolling_step=step, rolling_window=step + rng.randint(0, 3)
    )
    cost, arrays, values = (
        solved(rolling).objective,
        pipeline.read_model(td.build_model(rolling)).arrays,
        joined[0].values,
    )
    for lower, level, upper in (
        (arrays.row_lower, arrays.matrix @ values, arrays.row_upper),
        (arrays.column_lower, values, arrays.column_upper),
    ):
        assert np.maximum(lower - level, level - upper).max() < NOISE
    assert cost == same(arrays.cost @ values + arrays.offset)
    assert cost >= total(case) - NOISE


@seeded
def test_a_higher_cost_or_a_tighter_limit_never_lowers_the_total(seed):
    rng, case = random.Random(seed), RandomStudy(seed, years=YEARS if seed % 2 else None)
    limits = ("investment_limit", "max_ramp_up", "max_ramp_down", "max_energy_timeframe_partition", "co2_cap")
    limits += ("buy_limit", "sell_limit", "max_amount", "maximum")
    costs = [total(case)]
    for names, factor in ((("discount_rate",), 1.6), (PRICES, 1.4), (limits, 0.6), (PRICES, 1.1)):
        for row in case.rows[:-1] if names == ("discount_rate",) else case.rows:
            row |= {
                n: row[n] * factor for n in names if (row.get(n) or 0) > 0 and n != "sell_price" and rng.random() < 0.6
            }
        costs.append(total(case))
    assert np.diff(costs).min() >= -1e-7 * abs(costs[0])
    assert costs[-1] > costs[0]


@seeded
def test_one_milestone_year_equals_none(seed):
    one, none = RandomStudy(seed, years=YEARS[:1]), RandomStudy(seed, years=YEARS[:1])
    plain = RandomStudy(seed, years=())
    none.years, plain.years = (), YEARS[:1]
    assert total(plain) == same(total(RandomStudy(seed, years=())))
    assert total(one) == same(solved(none.study.with_settings(use_years=True)).objective)


@seeded
def test_nothing_gives_out_more_energy_than_it_has(seed):
    case = in_steps_of(RandomStudy(seed, years=()), hours := (1, 2, 0.5)[seed % 3], 6)
    tables = solved(case.study).tables
    sent, power = tables["flow_totals"].sort_index(), tables["statistics"]["capacity"].droplevel("type")
    gained = dict.fromkeys((each["name"] for each in case.assets), 0.0)
    for each in case.flows:
        ends, efficiency = (each["from_asset"], each["to_asset"]), each.get("efficiency", 1)
        key = (*ends, each.get("circuit", ""))
        for (source, target), amount in zip(
            (ends, ends[::-1]), sent.loc[key, ["energy", "energy_backward"]], strict=True
        ):
            amount, is_plant = abs(amount), source in (*STORES, "boiler", "chp")
            own = case.asset(target).get("storage_charging_efficiency", 1) * case.asset(target).get(
                "conversion_efficiency", 1
            )
            gained[source] -= amount / (efficiency if is_plant else 1)
            gained[target] += amount * (1 if is_plant else efficiency) * own
    for asset in (each for each in case.assets if each["type"] not in ("producer", "market") and each["name"] != "chp"):
        inflow = asset.get("storage_inflows", 0) * sum(case.profiles["little"]) * hours
        assert gained[asset["name"]] + inflow >= -NOISE, asset["name"]
    fuel, made = sent.loc[("pipeline", "chp", ""), "energy"], sent.loc["chp", "energy"].droplevel("circuit")
    assert made["heat"] == pytest.approx(fuel * case.flow("chp", "heat")["efficiency"], abs=NOISE)
    assert made["south"] <= fuel * case.flow("chp", "south")["efficiency"] + NOISE
    for name in ("wind", "coal", "gas", "boiler"):
        shares = np.array(case.profiles.get(case.asset(name).get("availability_profile"), 1))
        assert (tables["output"][name] <= shares * power[name] + NOISE).all()
    built = tables["investments"]["storage_capacity"].groupby("name").sum()
    for store in map(case.asset, STORES):
        levels = tables["seasonal_levels_by_hour" if store.get("is_seasonal") else "storage_levels"][store["name"]]
        existing = store["initial_storage_capacity"] or store["energy_to_power_ratio"] * store["initial_capacity"]
        assert levels.between(-NOISE, existing + built.get(store["name"], 0) + NOISE).all()


@seeded
def test_vintages_that_are_alike_cost_the_same_apart_or_together(seed):
    costs = []
    for method in ("aggregated", "compact_profiles", "compact_efficiencies"):
        case = RandomStudy(seed, steps=3, years=YEARS)
        for name in ("wind", "coal", "gas", "boiler", *STORES):
            case.asset(name)["vintage_method"] = method
        costs.append(total(case))
    assert costs == same([costs[0]] * 3)


@pytest.mark.long
@seeded
def test_the_rules_agree_unless_a_difference_is_listed(seed):
    """Switching converts units, so the time step is no reason to differ."""
    compared = 0
    for variation in range(400):
        case = in_steps_of(
            RandomStudy(1000 * seed + variation, 3, rarity=0.15, in_analysts_terms=False), (1, 2)[seed % 2], 3
        )
        for store in map(case.asset, STORES):
            store["initial_storage_capacity"] = 15
        for each in case.flows:
            each["fixed_cost"] = None
        for each in (*case.flows, *map(case.asset, STORES)):
            each["may_run_both_ways"] = True
        subjects = {each.subject for each in differences(Inputs(case.study))}
        if subjects <= {TIME.subject}:
            switch(draft := Draft(Inputs(as_tulipa(case.study))), "physical")
            assert solved(draft.inputs.study).objective == same(solved(as_tulipa(case.study)).objective)
            if (compared := compared + 1) == 2:
                return
    pytest.fail("Every study was touched by some rule.")
