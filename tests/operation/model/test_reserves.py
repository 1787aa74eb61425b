"""Spinning reserves and the steps of the deficit, in cases that are solved by hand."""

import pytest

import tulipa_desktop as td
from tests.operation.systems import MODES, MWH, change, demand, hydro, operation, thermal
from tests.studies import cost, errors, place, solved, warnings
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.inputs import Inputs


def offer(name, table="thermal_units", **cells):
    return {"reserve": "spin", "table": table, "name": name, **cells}


def with_reserve(direction, required, offers, load=90, shortfall_cost=None, **tables):
    return operation(
        **{"thermal_units": [thermal("A", 10), thermal("B", 50)], **tables},
        demands=[demand("town")],
        demand_mw={"town": load},
        reserves=[{"name": "spin", "direction": direction, "shortfall_cost_per_mwh": shortfall_cost}],
        reserve_offers=offers,
        reserve_mw={"spin": required},
    )


def first(result, table):
    return result.tables[table].iloc[0].tolist()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("shortfall_cost", "total", "output", "prices", "short"),
    [(None, 1300, [80, 10], [50, 40], 0), (25, 1150, [90, 0], [35, 25], 10)],
)
def test_holding_reserve_moves_output_and_prices(mode, shortfall_cost, total, output, prices, short):
    study = with_reserve("up", 30, [offer("A"), offer("B", max_mw=10)], shortfall_cost=shortfall_cost)
    result = td.solve(study, mode=mode)
    assert result.objective == pytest.approx(total)
    assert first(result, "thermal_generation") == pytest.approx(output)
    assert first(result, "prices") + first(result, "reserve_prices") == pytest.approx(prices)
    assert first(result, "reserve_shortfall") == pytest.approx([short])
    assert any("10 MWh of reserve is lacking" in each.message for each in result.problems) == bool(short)
    assert result.tables["statistics"].loc[("B → spin", "reserve offer"), "revenue"] == pytest.approx(10 * prices[1])


def test_the_price_is_by_the_hour_and_without_discounting():
    offers = [offer("A", cost_per_mwh=3), offer("B", max_mw=10)]
    discounted = {"annual_discount_rate": 0.5, "periods_per_year": 12}
    result = solved(with_reserve("up", 30, offers, hours=(4,), periods=2, settings=discounted))
    assert result.tables["reserve_prices"]["spin"].tolist() == pytest.approx([43, 43])
    assert result.tables["step_costs"]["Reserve holding"].tolist() == pytest.approx([240, 240])


def test_downward_reserve_keeps_a_unit_above_its_minimum():
    units = [thermal("A", 10), thermal("B", 50, min_generation_mw=5)]
    assert cost(with_reserve("down", 20, [offer("B")], thermal_units=units)) == 65 * 10 + 25 * 50


def test_a_unit_that_is_off_holds_nothing():
    units = [thermal("A", 10), thermal("B", 50, commitment=True, min_generation_mw=20)]
    assert cost(with_reserve("up", 30, [offer("B")], thermal_units=units)) == 70 * 10 + 20 * 50
    assert cost(with_reserve("down", 5, [offer("B")], thermal_units=units)) == 65 * 10 + 25 * 50


def test_nor_does_one_that_is_out_of_service():
    changes = [change(2, "thermal_units", "B", "in_service", "false")]
    result = solved(with_reserve("up", 30, [offer("B")], shortfall_cost=500, periods=2, period_changes=changes))
    assert result.tables["reserve_shortfall"]["spin"].tolist() == pytest.approx([0, 30])


def test_two_reserves_share_one_headroom():
    study = operation(
        thermal_units=[thermal("A", 10), thermal("B", 50)],
        demands=[demand("town")],
        demand_mw={"town": 90},
        reserves=[{"name": name, "direction": "up"} for name in ("spin", "slow")],
        reserve_offers=[offer("A"), offer("A") | {"reserve": "slow"}],
        reserve_mw={"spin": 20, "slow": 15},
    )
    assert cost(study) == 65 * 10 + 25 * 50


def test_a_hydro_unit_holds_reserve_within_its_turbines_and_uses_no_water_for_it():
    water = {"hydro_units": [hydro("lake", 9, 9, max_turbining_m3s=40)], "inflow_m3s": {"lake": 0}}
    assert cost(with_reserve("up", 30, [offer("lake", "hydro_units")], **water)) == 80 * 10
    water["hydro_units"] = [hydro("lake", 9, 30 * MWH)]
    result = solved(with_reserve("up", 30, [offer("lake", "hydro_units")], hours=(2,), **water))
    assert first(result, "volume") == pytest.approx([30 * MWH])


@pytest.mark.parametrize("balance", ["chronological", "aggregated"])
@pytest.mark.parametrize(
    ("unit", "inflow", "rules", "held"),
    [
        (hydro("lake", 9, 0), 0, None, 0),
        (hydro("lake", 9, 0), 0, "iara", 30),
        (hydro("lake", 9, 0), 4, None, 4),  # it opens empty, so only by spilling
        (hydro("lake", 9, 12 * MWH, min_volume_hm3=2 * MWH, production_factor_mw_per_m3s=2), 0, None, 20),
        (hydro("lake", 0), 7, None, 7),
    ],
)
def test_a_hydro_unit_needs_the_water_for_its_reserve(balance, unit, inflow, rules, held):
    water = {
        "hydro_units": [unit],
        "inflow_m3s": {"lake": inflow},
        "settings": {"rules": rules, "water_balance": balance},
    }
    result = solved(with_reserve("up", 30, [offer("lake", "hydro_units")], 90, 400, **water))
    assert first(result, "reserve_held") == pytest.approx([held])


@pytest.mark.parametrize("mode", MODES)
def test_a_reserve_without_a_shortfall_cost_is_held_even_at_the_price_of_a_deficit(mode):
    study = with_reserve("up", 30, [offer("A", cost_per_mwh=100)], thermal_units=[thermal("A", 10)], periods=2)
    result = td.solve(study, mode=mode)
    assert result.objective == pytest.approx(2 * (70 * 10 + 20 * 500 + 30 * 100))
    assert result.tables["reserve_prices"]["spin"].tolist() == pytest.approx([590, 590])


@pytest.mark.parametrize("mode", MODES)
def test_one_that_cannot_be_held_is_explained(mode):
    result = td.solve(with_reserve("up", [30, 130], [offer("A")], periods=2), mode=mode)
    assert result.status == "infeasible"
    (problem,) = result.problems
    assert place(problem) == ("reserves", 1, "shortfall_cost_per_mwh")
    assert "spin is 30 MW short in period 2" in problem.message and "A has no more room" in problem.message


def test_a_policy_learns_to_keep_the_water_for_a_later_reserve():
    water = {"hydro_units": [hydro("lake", 9, 40 * MWH)], "inflow_m3s": {"lake": 0}, "periods": 3}
    study = with_reserve("up", [0, 0, 30], [offer("lake", "hydro_units")], **water)
    trained, untrained = (td.solve(study, mode="policy", iterations=count) for count in (10, 0))
    assert (trained.objective, trained.bound) == pytest.approx((2600, 2600))
    assert untrained.tables["reserve_shortfall"]["spin"].tolist() == pytest.approx([0, 0, 30])
    assert untrained.objective == pytest.approx(2300)
    assert any("30 MWh of reserve is lacking" in each.message for each in untrained.problems)


def test_a_hydro_unit_runs_to_hold_downward_reserve():
    cells = {"om_cost_per_mwh": 30, "min_generation_mw": 10}
    for commitment, output in ((False, 15), (True, 25)):
        water = {"hydro_units": [hydro("lake", 9, 9, commitment=commitment, **cells)], "inflow_m3s": {"lake": 0}}
        assert cost(with_reserve("down", 15, [offer("lake", "hydro_units")], **water)) == 900 + 20 * output


@pytest.mark.parametrize(
    ("direction", "power", "charge", "load", "output", "held"),
    [
        ("up", 10, 90, 90, 0, 10),  # its power
        ("up", 50, 25, 90, 0, 20),  # the charge that it closes with
        ("up", 50, 25, -10, -10, 20),  # the charge that it opens with
        ("down", 10, 50, -4, -4, 6),
        ("down", 50, 80, -4, -4, 16),
        ("down", 20, 85, 90, 20, 15),
    ],
)
def test_a_battery_holds_what_its_power_and_charge_allow(direction, power, charge, load, output, held):
    cell = {"name": "cell", "bus": "a", "max_power_mw": power, "initial_storage_mwh": charge}
    cell |= {"min_storage_mwh": 5, "max_storage_mwh": 100}
    # The shortfall is cheap enough that the battery does not charge for it, and dear enough that it keeps its charge.
    units = [thermal("A", 10, 90)] if load > 0 else []
    study = with_reserve(
        direction, 60, [offer("cell", "battery_units")], load, 400, battery_units=[cell], thermal_units=units
    )
    result = solved(study)
    assert first(result, "battery_output") + first(result, "reserve_held") == pytest.approx([output, held])


def test_offers_follow_a_unit_that_is_renamed_or_deleted():
    draft = Draft(Inputs(with_reserve("up", 30, [offer("A"), offer("B")])))
    edits.set_cells(draft, "thermal_units", [0], {"name": ["Coal"]})
    edits.delete(draft, edits.plan_deletion(draft.inputs, [("thermal_units", 1)]))
    assert draft.inputs.names("reserve_offers") == ["Coal → spin"]


def test_faulty_offers_are_named():
    (problem,) = errors(with_reserve("up", 30, [offer("A"), offer("A", "hydro_units")]))
    assert (place(problem), "there is no hydro unit 'A'" in problem.message) == (("reserve_offers", 2, "name"), True)
    (problem,) = warnings(with_reserve("up", 30, [], shortfall_cost=9))
    assert "no unit in service offers it" in problem.message


def with_steps(load, *steps, **settings):
    return operation(
        hours=(2,),
        settings=settings,
        thermal_units=[thermal("A", 10, 80), thermal("B", 150, 10)],
        demands=[demand("town")],
        demand_mw={"town": load},
        deficit_steps=[{"step": at + 1, "share_of_load": s, "cost_per_mwh": c} for at, (s, c) in enumerate(steps)],
    )


@pytest.mark.parametrize(
    ("load", "deficit", "deficit_cost", "price"),
    [(70, 0, 0, 10), (82, 2, 200, 100), (90, 4.5, 450, 150), (100, 10, 500 + 1000, 200), (200, 110, 45_000, 500)],
)
def test_the_deficit_fills_its_steps_in_order_and_all_of_it_is_unserved(load, deficit, deficit_cost, price):
    result = solved(with_steps(load, (0.05, 100), (0.1, 200)))
    assert result.tables["key_figures"].loc["Unserved energy", "value"] == pytest.approx(2 * deficit)
    assert result.tables["costs"]["cost"].get("Deficit", 0) == pytest.approx(2 * deficit_cost)
    assert first(result, "prices") == pytest.approx([price])


@pytest.mark.parametrize(
    ("steps", "column", "cause"),
    [
        ([(0.1, 200), (0.1, 100)], "cost_per_mwh", "less than the one before"),
        ([(0.1, 200), (0.1, 600)], "cost_per_mwh", "more than the deficit cost of 500"),
        ([(0.6, 200), (0.6, 300)], "share_of_load", "more than the whole load"),
    ],
)
def test_steps_that_make_no_sense_are_refused(steps, column, cause):
    (problem,) = errors(with_steps(90, *steps))
    assert (place(problem), cause in problem.message) == (("deficit_steps", 2, column), True)
