"""How an infeasible planning study may give way, and how to say so."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.expressions.seasonal import seasonal_blocks
from tulipa_desktop.planning.model.expressions.storage import storage_capacity
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.diagnosis.relaxation import Explanation, Slack
from tulipa_desktop.study.cells import rounded_text

# For a MWh. A store's own promises give way before a demand does, and a shortage is likelier than a surplus.
_STORE, _FLOOR, _SHORTAGE, _SURPLUS = 0.05, 0.1, 1.0, 1.5
_RANGES = ("capacity_range", "line_capacity_range", "storage_capacity_range")
_LAST_RESORT = 1e5  # for a MW: more than a year's shortage, so that only a range that nothing can meet gives way
_SET = {"set_output": "MW", "set_flow": "MW", "set_level": "MWh"}
_RESERVE, _SCHEDULE, _LIMIT = 0.02, 0.03, 1e-3  # what the analyst has asked for gives way before physics does
_UP_TIMES = ("minimum_up_time", "smaller_unit_up_time", "full_units_up_time")
_DOWN_TIMES = ("minimum_down_time", "smaller_unit_down_time", "full_units_down_time")
_POWER_FLOW = ("dc_power_flow", "angles_tied_above", "angles_tied_below")
_LIMITS = ("limit", "limit_share", "margin", "budget", "budget_share")
_AT_LIMIT = "[is|are] at [its|their] limit"
_LOOSEN = "Loosen it, or let more be built."
_TOO_LOW = "falls {amount} MWh below its minimum level in {when}."


def _saying(template: str) -> Callable[[int, float, str], str]:
    """The words of a slack, from a text with the fields `amount` and `when`."""
    return lambda _, amount, when: template.format(amount=rounded_text(amount), when=when)


def explanation(pathway: Pathway) -> Explanation:
    demand = pathway.joined(lambda system: demand_of(system).constant)
    hours = pathway.joined(lambda system: system.hours(consumer_blocks(system)))

    def short(entry: int, amount: float, when: str) -> str:
        wanted, reaching, lacking = map(rounded_text, (demand[entry], demand[entry] - amount, amount))
        return (
            f"cannot be served in {when}: demand {wanted} MW, at most {reaching} MW can reach it, {lacking} MW short."
        )

    def flooded(entry: int, amount: float, when: str) -> str:
        surplus, wanted = rounded_text(amount), rounded_text(demand[entry])
        return f"is left with {surplus} MW that has nowhere to go in {when}: its demand is {wanted} MW."

    is_optional = pathway.joined(lambda system: consumer_blocks(system)["consumer_balance_sense"] == "<=")
    slacks = (
        Slack("consumer_balance", 1.0, _SHORTAGE * hours, "peak_demand", short, np.where(is_optional, 0.0, np.inf)),
        Slack("consumer_balance", -1.0, _SURPLUS * hours, "consumer_balance_sense", flooded),
        *_of_stores(pathway, "storage_level", "storage_balance", "level", "min_storage_level_profile"),
        *_of_stores(pathway, "seasonal_level", "seasonal_balance", "seasonal_level", "min_seasonal_level_profile"),
        *_within_periods(pathway),
        *_of_rules(),
    )
    return Explanation(
        slacks,
        {
            "output_limit": _AT_LIMIT,
            "vintage_output_limit": _AT_LIMIT,
            "emission_cap": "is at its CO2 cap",
            "investment_group": _AT_LIMIT,
            "flow_relationship": "[ties|tie] its flows together",
            **dict.fromkeys(_POWER_FLOW, "must follow [its|their] reactance"),
            "maximum_energy": "[is|are] at [its|their] maximum energy",
            "minimum_energy": "[is|are] at [its|their] minimum energy",
            "units_on_limit": "[has|have] all units on",
            **dict.fromkeys(("minimum_output", "committed_minimum"), "[is|are] at [its|their] minimum output"),
            **dict.fromkeys(("ramp_up", "ramp_down"), "cannot ramp any faster"),
            ("storage_energy_investment", "upper"): "[is|are] at [its|their] energy investment limit",
            "input_limit": "cannot charge any faster",
            **dict.fromkeys(("forward_limit", "backward_limit"), "[is|are] at [its|their] transport limit"),
            **dict.fromkeys(("maximum_level", "maximum_seasonal_level"), "[is|are] full"),
            **dict.fromkeys(("first_pass_maximum", "last_pass_maximum"), "[is|are] full"),
            "backflow_limit": _AT_LIMIT,
            "purchase_limit": "[is|are] at [its|their] buy limit",
            "sale_limit": "[is|are] at [its|their] sell limit",
            "joint_output": "[makes|make] [its|their] outputs together, so each needs somewhere to go",
            **dict.fromkeys(_RANGES, "[is|are] at the limit of [its|their] capacity"),
            "shared_time": _AT_LIMIT,
            **dict.fromkeys(_LIMITS, "[is a limit|are limits] that [binds|bind]"),
            **dict.fromkeys(_SET, "must follow [its|their] set profile"),
            **dict.fromkeys(_UP_TIMES, "must stay on for [its|their] minimum up time"),
            **dict.fromkeys(_DOWN_TIMES, "must stay off for [its|their] minimum down time"),
            **dict.fromkeys(("headroom", "footroom"), "[has|have] no more room for output and reserve"),
            ("asset_investment", "upper"): partial(_investment_limit, pathway, "assets"),
            ("flow_investment", "upper"): partial(_investment_limit, pathway, "flows"),
        },
        {"flow": ("consumer_balance", "hub_balance")},
    )


def _of_rules() -> Iterator[Slack]:
    """Of what the analyst has asked for: capacity ranges, reserves, set profiles and limits."""
    sides = ((1.0, "min", "below its minimum"), (-1.0, "max", "above its maximum"))
    for family, (sign, side, way) in product(_RANGES, sides):
        column, unit = ("storage_capacity", "MWh") if family == "storage_capacity_range" else ("capacity", "MW")
        words = f"stays {{amount}} {unit} {way} {column.replace('_', ' ')}, whatever is built or retired."
        yield Slack(family, sign, _LAST_RESORT, f"{side}_{column}", _saying(words))
    words = "is {amount} MW short in {when}. Add offers, or give it a shortfall cost."
    yield Slack("reserve_requirement", 1.0, _RESERVE, "requirement", _saying(words))
    for family, (sign, way) in product(_SET, ((1.0, "below"), (-1.0, "above"))):
        words = f"stays {{amount}} {_SET[family]} {way} its {family.replace('_', ' ')} in {{when}}."
        yield Slack(family, sign, _SCHEDULE, f"{family}_profile", _saying(words))
    for family, (sign, side, way) in product(("limit", "budget", "limit_share", "budget_share"), sides):
        column = f"{side}_share" if family.endswith("_share") else f"{side}_amount"
        words = f"cannot be met: at best its sum stays {{amount}} {way}. {_LOOSEN}"
        yield Slack(family, sign, _LIMIT, column, _saying(words))
    words = f"cannot be met in {{when}}: it stays {{amount}} MW short. {_LOOSEN}"
    yield Slack("margin", 1.0, _LIMIT, "min_share", _saying(words))


def _of_stores(pathway: Pathway, variable: str, balance: str, level: str, floor_profile: str) -> tuple[Slack, ...]:
    initial = pathway.joined(lambda system: system.blocks_of(variable)["initial_storage_level"])
    final = pathway.joined(lambda system: system.blocks_of(variable)["final_storage_level"])

    def not_refilled(entry: int, amount: float, when: str) -> str:
        if np.isfinite(final[entry]):
            goal = f"reach its final level of {rounded_text(final[entry])}"
        else:
            goal = f"return to its initial level of {rounded_text(initial[entry])}"
        return f"cannot {goal} MWh by {when}: it ends {rounded_text(amount)} MWh short."

    return (
        Slack(f"final_{level}", 1.0, _STORE, "initial_storage_level", not_refilled),
        _spill(pathway, balance),
        Slack(f"minimum_{level}", 1.0, _FLOOR, floor_profile, _saying(_TOO_LOW)),
    )


def _within_periods(pathway: Pathway) -> tuple[Slack, ...]:
    """A seasonal store may give up its minimum level there, but it cannot give what it does not hold."""
    profile = "min_seasonal_level_profile"

    def least(system: System) -> np.ndarray:
        levels = seasonal_blocks(system)
        return system.mean(levels, profile, 0.0) * storage_capacity(system).constant[levels.rows]

    floors = (
        Slack(f"{each}_pass_minimum", 1.0, _FLOOR, profile, _saying(_TOO_LOW), pathway.joined(least))
        for each in ("first", "last")
    )
    return _spill(pathway, "seasonal_gain_balance"), *floors


def _spill(pathway: Pathway, balance: str) -> Slack:
    overflows = _saying("overflows in {when}: {amount} MWh can be neither stored nor released. Give it an outlet.")

    # Only what comes by itself may spill, or a store would take the blame for any surplus around it.
    unbidden = next(family.upper for family in pathway.program.constraints if family.name == balance)
    return Slack(balance, 1.0, _STORE, "storage_inflows", overflows, np.maximum(unbidden, 0.0))


def _investment_limit(pathway: Pathway, table: str, row: int) -> str:
    if len(pathway.systems) > 1:
        return "[is|are] at [its|their] investment limit"
    system = pathway.first
    limit, size, is_whole = (
        system.inputs.values(table, c)[row] for c in ("investment_limit", "capacity", "investment_integer")
    )
    if not size:
        return "[has|have] no unit size, so nothing can be built"
    words = f"[is|are] at [its|their] investment limit of {rounded_text(limit)} MW"
    fitting = np.floor(limit / size + 1e-9) * size
    if is_whole and fitting < limit - 1e-9:
        words += f", of which whole units can use only {rounded_text(fitting)} MW"
    return words
