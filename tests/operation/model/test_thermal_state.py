"""What a thermal unit brings into a period: its own end, the period before, or nothing."""

import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, operation, thermal
from tests.studies import cost
from tulipa_desktop.operation.kind import OPERATION


def shifts(loads, settings, periods=1, **cells):
    """The engine gives exactly 10 MW for 10 each, and the grid costs 100."""
    engine = thermal("engine", 10, 10, commitment=True, min_generation_mw=10, **cells)
    return operation(
        (1,) * (len(loads) // periods), periods, settings=settings, thermal_units=[engine, thermal("grid", 100)],
        demands=[demand("town")], demand_mw={"town": loads},
    )  # fmt: skip


@pytest.mark.parametrize("loads", [[10, 10, 0, 0], [0, 10, 10, 0], [10, 0, 0, 10]])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"startup_cost": 70}, 270),
        ({"min_uptime_h": 3}, 2000),
        ({"min_downtime_h": 3}, 1100),
        ({"max_startups": 0}, 2000),
    ],
)
def test_a_period_that_repeats_costs_the_same_wherever_it_begins(loads, cells, expected):
    assert cost(shifts(loads, {"thermal_wraparound": True}, **cells)) == expected


def test_it_starts_for_free_only_in_iara_or_from_a_given_state():
    assert cost(shifts([10, 0], {"thermal_wraparound": True, "rules": "iara"}, startup_cost=70)) == 100
    assert cost(shifts([10, 0] * 2, {"thermal_wraparound": True}, 2, startup_cost=70, initial_status="on")) == 270


@pytest.mark.parametrize(("wraps", "expected"), [(None, 340), (False, 200)])
def test_the_only_period_of_a_cycle_repeats(wraps, expected):
    cycle = {"mode": "policy", "horizon": "cyclic", "annual_discount_rate": 0.5, "periods_per_year": 1}
    study = shifts([10, 0], cycle | {"thermal_wraparound": wraps, "sampled_paths": 2}, startup_cost=70)
    assert td.solve(study, iterations=40).objective == pytest.approx(expected)


@pytest.mark.parametrize("mode", ["perfect_foresight", "stochastic"])
@pytest.mark.parametrize(
    "cells",
    [{"startup_cost": 70}, {"min_uptime_h": 3}, {"min_downtime_h": 3}, {"max_uptime_h": 2},
     {"min_downtime_h": 5, "initial_downtime_h": 1}],
)  # fmt: skip
def test_with_carry_over_it_does_not_matter_where_periods_are_cut(mode, cells):
    loads, settings = [0, 0, 10, 10, 0, 0, 10, 10, 10, 0], {"mode": mode}
    whole = td.solve(shifts(loads, settings, **cells), mip_gap=0).objective
    assert td.solve(shifts(loads, settings, 5, **cells), mip_gap=0).objective < whole
    settings["thermal_carry_over"] = OPERATION.new_study().setting("thermal_carry_over")
    assert cost(shifts(loads, settings, 5, **cells)) == whole


@pytest.mark.parametrize("loads", [[0, 20, 20, 20], [20, 20, 20, 0], [20, 0, 20, 20]])
@pytest.mark.parametrize(("rules", "output"), [(None, 10 + 13 + 10), ("iara", 0)])
def test_a_slow_unit_starts_and_stops_at_its_minimum(loads, rules, output):
    slow = {"max_generation_mw": 20, "ramp_up_mw_per_min": 0.05, "ramp_down_mw_per_min": 0.1}
    assert cost(shifts(loads, {"thermal_wraparound": True, "rules": rules}, **slow)) == 6000 - 90 * output


def test_ramps_are_carried_over_too():
    units = [thermal("slow", 10, ramp_up_mw_per_min=0.1), thermal("grid", 100)]
    town = {"thermal_units": units, "demands": [demand("town")], "demand_mw": {"town": [0, 10]}}
    assert cost(operation(periods=2, settings={"thermal_carry_over": True}, **town)) == 6 * 10 + 4 * 100
