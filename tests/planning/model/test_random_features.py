"""The features of one year at once, on random systems with flexible time, against a second implementation."""

import random

import pytest

from tests.planning.model.plain_features import FEATURES, PlainFeatures
from tests.planning.model.test_random_systems import PERIODS, SEEDS, random_partition, random_tables
from tests.studies import as_tulipa, consumer, flow, hub, line, producer, solved, study, switched_on

SWITCHES = ("emissions", "fuel_prices", "commitment", "energy_limits", "coefficients", "groups", "power_flow")


def with_features(seed):
    """A random system with a works added, which coal, gas and a ring of lines supply. Gives tables and settings."""
    tables, rng = random_tables(seed), random.Random(-seed)
    number = rng.uniform

    def plant(name, **cells):
        ramps = {"ramping": True, "max_ramp_up": number(0.1, 0.4), "max_ramp_down": number(0.1, 0.4)}
        return producer(name, initial_capacity=12, capacity=4, **ramps, **cells)

    def fuel(*ends, emits):
        cells = {"commodity_price": number(0.3, 1), "producer_efficiency": number(0.4, 0.6), "emission_factor": emits}
        return flow(*ends, number(0, 1), **cells)

    committed = {"unit_commitment": "basic", "unit_commitment_integer": True, "units_on_cost": number(0.5, 3)}
    new = {"initial_capacity": 0, "investable": True, "investment_integer": False, "investment_limit": 9}
    tables["assets"] += [
        plant("coal", min_operating_point=0.4, max_energy_timeframe_partition=number(20, 60), **committed),
        plant("gas", min_operating_point=number(0.05, 0.15)),
        producer("roofs", capacity=0.5, investment_cost=number(1, 9), availability_profile="any", **new),
        producer("fields", capacity=2, investment_cost=number(1, 9), availability_profile="most", **new),
        consumer("works", number(25, 40), demand_profile="other", consumer_balance_sense=">="),
        hub("ring"),
    ]
    flows = [fuel("coal", "works", emits=1), fuel("coal", "town", emits=1), fuel("gas", "works", emits=0.4)]
    flows += [flow("backup", "works", number(10, 40)), flow("roofs", "works", 0), flow("fields", "works", 0)]
    for ends in (("grid", "ring"), ("ring", "works"), ("grid", "works")):
        flows.append(line(*ends, number(2, 9), number(2, 9), variable_cost=0, dc_opf=True, reactance=number(0.1, 0.5)))
    tables["flows"] += flows
    for row in tables["rep_periods"]:
        period, steps = {"rep_period": row["rep_period"]}, row["num_timesteps"]
        tables["asset_partitions"].append({"asset": "coal", **period, **random_partition(rng, steps)})
        for each in flows:
            ends = {end: each[end] for end in ("from_asset", "to_asset")}
            tables["flow_partitions"].append(ends | period | random_partition(rng, steps))
    tables["timeframe_partitions"].append({"asset": "coal", **random_partition(rng, PERIODS)})
    ratio = {"name": "mix", "sense": ">=", "constant": number(-1, 0), "ratio": number(0.2, 0.6)}
    ratio |= {"flow_1_from_asset": "backup", "flow_1_to_asset": "works"}
    tables["flow_relationships"] = [ratio | {"flow_2_from_asset": "coal", "flow_2_to_asset": "works"}]
    tables["investment_groups"] = [{"name": "land", "max_investment": number(3, 9)}]
    tables["group_members"] = [{"group": "land", "asset": n, "coefficient": number(1, 2)} for n in ("roofs", "fields")]
    return tables, {"co2_price": number(0, 2), "co2_cap": number(200, 500)}


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_the_optimum_is_that_of_the_plain_model(seed):
    tables, settings = with_features(seed)
    result = solved(as_tulipa(switched_on(study(**tables), *SWITCHES, **settings)))
    assert result.objective == pytest.approx(PlainFeatures(tables, settings).optimum(), rel=1e-7)


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_decides_one_of_those_optima(feature):
    def matters(tables, settings):
        without = PlainFeatures(tables, settings, [each for each in FEATURES if each != feature])
        return without.optimum() != pytest.approx(PlainFeatures(tables, settings).optimum(), rel=1e-5)

    assert any(matters(*with_features(seed)) for seed in SEEDS[:8])
