"""Stores, lines and meters run one way at a time. The binaries that are added on demand equal those of every step."""

import random

import numpy as np
import pytest

import tulipa_desktop as td
from tests.studies import consumer, cost, flow, hub, line, market, producer, solved, storage, study, switched_on
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import remedies_of


def trading(seed, **cells):
    dice = random.Random(seed)
    sizing = (
        {"investable": True, "investment_cost": dice.uniform(5, 60), "energy_to_power_ratio": 1.5} if seed % 2 else {}
    )
    losses = {"storage_loss_from_stored_energy": dice.choice([0, 0.02]), "is_seasonal": seed % 3 == 0}
    cell = storage("cell", initial_capacity=4, initial_storage_capacity=5, **sizing, **losses, **cells)
    grid = market("grid", 1, buy_price_profile="spot", sell_price_profile="spot", buy_limit=9, sell_limit=9)
    flows = [flow("grid", "bus"), flow("bus", "grid"), flow("bus", "cell", efficiency=0.8)]
    prices = {"spot": [dice.uniform(-60, 25) for _ in range(16)]}
    case = study([grid, hub("bus"), cell], [*flows, flow("cell", "bus", efficiency=0.9)], profiles=prices)
    return switched_on(case, "storage_details")


@pytest.mark.parametrize("seed", range(6))
def test_binaries_on_demand_give_the_optimum_of_binaries_everywhere(seed):
    result = solved(trading(seed))
    flows = result.tables["flows"]
    assert np.minimum(flows["bus → cell"], flows["cell → bus"]).max() < 1e-7
    everywhere = trading(seed, use_binary_storage_method="binary", investment_limit=500 if seed % 2 else None)
    assert result.objective == cost(everywhere)
    assert solved(trading(seed, may_run_both_ways=True)).objective < result.objective - 1


def test_a_script_s_model_and_a_rolling_horizon_keep_to_it_too():
    case = trading(2)
    assert cost(td.build_model(case)) == solved(case).objective
    flows = solved(switched_on(case, "rolling_horizon", rolling_window=8, rolling_step=4)).tables["flows"]
    assert np.minimum(flows["bus → cell"], flows["cell → bus"]).max() < 1e-7


def subsidised(*links, **wind):
    assets = [producer("wind", initial_capacity=100, **wind), hub("coast"), consumer("town", 8)]
    return study(assets, [flow("wind", "coast", -1), *links], steps=1)


@pytest.mark.parametrize(
    "links",
    [
        [line("coast", "town", 50, 50, efficiency=0.8)],
        [flow("coast", "town", efficiency=0.8), flow("town", "coast", efficiency=0.8)],
        [line("coast", "town", 50, 0, efficiency=0.8), line("town", "coast", 50, 0, efficiency=0.8)],
    ],
)
def test_a_line_burns_no_subsidised_wind_unless_it_may(links):
    assert cost(subsidised(*links)) == -10
    assert solved(subsidised(*(each | {"may_run_both_ways": True} for each in links))).objective < -20


@pytest.mark.parametrize("limit", [None, 30])
@pytest.mark.parametrize("links", [[flow("grid", "home"), flow("home", "grid")], [line("grid", "home", 99, 99)]])
def test_a_meter_does_not_sell_what_it_is_buying(links, limit):
    grid = market("grid", 10, sell_price=15, buy_limit=limit, sell_limit=limit)
    assets = [grid, producer("roof", initial_capacity=25, availability_profile="sun"), consumer("home", 2)]
    assert cost(study(assets, [*links, flow("roof", "home")], profiles={"sun": [0, 1]})) == 2 * 10 - 23 * 15


def test_a_plant_that_earns_without_end_is_still_unbounded():
    roof = producer("roof", investable=True, investment_cost=1)
    flows = [flow("grid", "home"), flow("home", "grid"), flow("roof", "home")]
    assert (
        td.solve(study([market("grid", 10, sell_price=15), roof, consumer("home", 2)], flows, 1)).status == "unbounded"
    )


def test_a_surplus_that_only_burning_could_take_is_explained_and_may_be_allowed():
    case = switched_on(subsidised(line("coast", "town", 50, 50, efficiency=0.8), min_operating_point=0.2), "commitment")
    result = td.solve(case)
    (problem,) = result.problems
    assert (result.status, problem.table, problem.row) == ("infeasible", "flows", 2)
    assert "unless it sends both ways at once, first in timestep 1" in problem.message
    remedies_of(problem)[0].edit(draft := Draft(Inputs(case)))
    assert td.solve(draft.inputs.study).status == "optimal"


def test_a_store_without_losses_may_pass_energy_on():
    flows = [flow("well", "tank", 3), flow("tank", "town")]
    assert cost(study([producer("well"), storage("tank"), consumer("town", 2)], flows, 1)) == 6
