"""How an infeasible operation study may give way, and how to say so."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.model.constraints.ramps import TIGHTER_RAMPS
from tulipa_desktop.operation.model.system import Stock, System
from tulipa_desktop.solver.diagnosis.relaxation import Explanation, Slack
from tulipa_desktop.study.cells import rounded_text

_AT_LIMIT = "[is|are] at [its|their] limit"
_AT_MINIMUM = "cannot go below [its|their] minimum output"
# For a MWh or a hm³: a stock gives way only if no amount of power would help.
_STOCK = 1e6
# A reserve takes the blame before a balance does, although one MWh in store may hold it for many hours.
_RESERVE = 1e-4


def explanation(system: System) -> Explanation:
    def surplus(_: int, amount: float, when: str) -> str:
        return f"has {rounded_text(amount)} MW with nowhere to go in {when}."

    def short(_: int, amount: float, when: str) -> str:
        return f"is {rounded_text(amount)} MW short in {when}, even with all its load shed."

    def lacking(_: int, amount: float, when: str) -> str:
        return f"is {rounded_text(amount)} MW short in {when}. Add offers, or give it a shortfall cost."

    def beyond(stock: Stock, unit: str, side: str, entry: int, amount: float, _: str) -> str:
        period = system.horizon.describe_period(stock.periods.step[entry])
        return f"would open {period} with {rounded_text(amount)} {unit} {side} than its limits for that period allow."

    carried = ("water_carry_over", system.water, "hm³"), ("charge_carry_over", system.charge, "MWh")
    stocks = (
        Slack(family, sign, _STOCK, None, partial(beyond, stock, unit, side))
        for family, stock, unit in carried
        for sign, side in ((1.0, "more"), (-1.0, "less"))
    )
    hours = system.locations.hours
    return Explanation(
        (
            Slack("reserve_requirement", 1.0, _RESERVE * system.reserves.hours, "shortfall_cost_per_mwh", lacking),
            Slack("energy_balance", -1.0, hours, "name", surplus),
            Slack("energy_balance", 1.0, hours, "name", short),
            *stocks,
        ),
        {
            ("thermal_generation", "lower"): _AT_MINIMUM,
            "least_output_while_on": _AT_MINIMUM,
            ("thermal_generation", "upper"): _AT_LIMIT,
            **dict.fromkeys(
                ("ramp_limits", "wraparound_ramp", *(each.name for each in TIGHTER_RAMPS)), "cannot ramp any faster"
            ),
            **dict.fromkeys(("minimum_uptime", "wraparound_uptime"), "must stay on for [its|their] minimum uptime"),
            **dict.fromkeys(("thermal_headroom", "hydro_headroom", "battery_headroom"), "[has|have] no more room"),
            **dict.fromkeys(("thermal_footroom", "hydro_footroom", "battery_footroom"), "cannot go any lower"),
            **{f"water_for_reserve_at_{end}": "[lacks|lack] the water" for end in ("start", "end")},
            **{f"charge_for_reserve_at_{end}": "[lacks|lack] the charge" for end in ("start", "end")},
            **{f"room_for_reserve_at_{end}": "[is|are] too full" for end in ("start", "end")},
            ("reserve_held", "upper"): "[offers|offer] no more",
            "most_stops": "may not stop again",
            ("thermal_on", "whole"): "can only be off, or on at [its|their] minimum output or more",
            **{(name, side): _AT_LIMIT for name in (*system.lines, "battery_output") for side in ("lower", "upper")},
            ("battery_charge", "upper"): "[is|are] full",
        },
    )
