"""Every constraint family at once, on random systems, against a second implementation of Tulipa's rules."""

import random

import pytest

import tulipa_desktop as td
from tests.planning.model.plain_model import PlainModel
from tests.studies import as_tulipa, consumer, conversion, flow, hub, line, producer, solved, storage, study

INFEASIBLE_SEEDS = (4, 5, 9)
SEEDS = [seed for seed in range(20) if seed not in INFEASIBLE_SEEDS]
PERIODS = 5


def random_partition(rng, total):
    cuts = sorted(rng.sample(range(1, total), rng.randrange(total)))
    text = ";".join(str(end - start) for start, end in zip([0, *cuts], [*cuts, total], strict=True))
    return {"specification": "explicit", "partition": text}


def random_tables(seed):
    rng = random.Random(seed)
    number = rng.uniform

    def maybe(value):
        return rng.choice([value, None])

    def investment():
        cells = {"capacity": number(1, 4), "investment_cost": number(1, 20), "investment_limit": number(3, 20)}
        return {"investable": rng.random() < 0.7, "investment_integer": rng.random() < 0.5, **cells}

    def sized(make, name, **cells):
        return make(name, initial_capacity=number(3, 9), availability_profile=maybe("most"), **investment(), **cells)

    def store(name, is_seasonal):
        level = "seasonal" if is_seasonal else "storage"
        cells = {f"max_{level}_level_profile": maybe("most"), f"min_{level}_level_profile": maybe("little")}
        cells |= {"initial_storage_capacity": number(10, 14), "initial_storage_level": maybe(number(4, 5))}
        cells |= {"inflows_profile": maybe("little"), "storage_inflows": number(0, 1)}
        return sized(storage, name, is_seasonal=is_seasonal, energy_to_power_ratio=number(0.5, 2), **cells)

    def lengths(total):
        return random_partition(rng, total)

    assets = [
        producer("wind", initial_capacity=number(20, 60), availability_profile="any", **investment()),
        sized(producer, "import"), producer("backup"), hub("grid"), sized(conversion, "converter"),
        consumer("town", number(10, 30), demand_profile="other", consumer_balance_sense=maybe(">=")),
        consumer("heat", number(3, 9), demand_profile=maybe("other")),
        store("battery", False), store("tank", False), store("lake", True), store("cavern", True),
    ]  # fmt: skip
    plain = [("wind", "grid"), ("wind", "battery"), ("battery", "town"), ("grid", "converter"), ("converter", "heat")]
    plain += [("converter", "tank"), ("tank", "heat"), ("grid", "lake"), ("lake", "town"), ("town", "cavern")]
    plain += [("cavern", "converter"), ("cavern", "grid")]
    flows = [flow(*ends, number(0, 1), efficiency=number(0.6, 1)) for ends in plain]
    flows += [flow("backup", target, number(10, 40), efficiency=1) for target in ("town", "heat")]
    flows += [
        line(*ends, number(0, 9), number(0, 9), variable_cost=cost, availability_profile=maybe("most"), **investment())
        for ends, cost in ((("town", "grid"), 0), (("grid", "heat"), 0), (("import", "grid"), number(2, 9)))
    ]
    steps = {number_: rng.randrange(2, 8) for number_ in (1, 2, 5)}

    def shares():
        return {"any": number(0, 1), "other": number(0, 1), "most": number(0.6, 1), "little": number(0, 0.3)}

    return {
        "assets": assets,
        "flows": flows,
        "rep_periods": [
            {"rep_period": k, "num_timesteps": n, "resolution": rng.choice([0.5, 1, 3])} for k, n in steps.items()
        ],
        "rep_periods_mapping": [
            {"period": period, "rep_period": k, "weight": number(0.1, 2)}
            for period in range(1, PERIODS + 1)
            for k in rng.sample(list(steps), 2)
        ],
        "profiles": [{"rep_period": k, "timestep": t + 1, **shares()} for k, n in steps.items() for t in range(n)],
        "timeframe_profiles": [{"period": period, **shares()} for period in range(1, PERIODS + 1)],
        "flow_partitions": [
            {"from_asset": each["from_asset"], "to_asset": each["to_asset"], "rep_period": k, **lengths(n)}
            for each in flows
            for k, n in steps.items()
        ],
        "asset_partitions": [
            {"asset": name, "rep_period": k, **lengths(n)} for name in ("battery", "tank") for k, n in steps.items()
        ],
        "timeframe_partitions": [{"asset": name, **lengths(PERIODS)} for name in ("lake", "cavern")],
    }


def for_physical_rules(tables):
    """These refuse an efficiency that would count twice. Their Pyomo model has no binaries for running one way."""
    kinds = {each["name"]: each["type"] for each in tables["assets"]}
    for each in tables["flows"]:
        each["may_run_both_ways"] = True
        if {kinds[each["from_asset"]], kinds[each["to_asset"]]} == {"storage", "conversion"}:
            each["efficiency"] = None
    for each in tables["assets"]:
        each["may_run_both_ways"] = each["type"] == "storage" or None
    return tables


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_the_plain_model(seed):
    tables = random_tables(seed)
    result = solved(as_tulipa(study(**tables)))
    assert result.objective == pytest.approx(PlainModel(tables).optimum(), rel=1e-7)
    assert result.tables["costs"]["cost"].sum() == pytest.approx(result.objective)
    parts = result.tables["investments"]["cost"].sum() + result.tables["flow_totals"]["cost"].sum()
    assert parts == pytest.approx(result.objective)


@pytest.mark.parametrize("seed", INFEASIBLE_SEEDS)
def test_what_the_plain_model_cannot_solve_is_infeasible(seed):
    tables = random_tables(seed)
    assert (td.solve(as_tulipa(study(**tables))).status, PlainModel(tables).optimum()) == ("infeasible", None)
