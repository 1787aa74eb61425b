"""What differs for an operation study of format 1 or 2. No cell needs converting, but empty ones mean other things."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tulipa_desktop.operation.checks.elements import blocking_branches
from tulipa_desktop.operation.model.rivers import downstream_factors, emergency_price, has_firm_outflow, reached_by
from tulipa_desktop.operation.tables.policy import POLICY, cycles_of
from tulipa_desktop.operation.tables.time import (
    CHANGEABLE,
    HOURS_PER_YEAR,
    extent,
    is_unset,
    lasts_a_month,
    period_hours,
    wraps_round,
)
from tulipa_desktop.operation.time.offers import OFFERS, offering_rows
from tulipa_desktop.operation.time.persistence import persistent_rivers
from tulipa_desktop.operation.time.stages import Stage, changes_in, stages_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import listed
from tulipa_desktop.study.schema import SETTINGS

_HYDRO = "hydro_units"
_BY_RULES = "For the earlier answer, set 'Rules' to iara."


def upgrade(draft: Draft, _: int) -> list[str]:
    inputs = draft.inputs
    if not inputs.length(SETTINGS):
        return []
    stages = _stages(inputs)
    with np.errstate(all="ignore"):  # the cells have not been checked yet
        by_rules = [*_of_deficits(inputs), *_of_branches(stages), *_of_thermal_units(stages), *_of_water(stages)]
        return [*_of_empty_cells(stages), *_of_years(inputs), *(f"{each} {_BY_RULES}" for each in by_rules)]


def _stages(inputs: Inputs) -> list[Stage]:
    """Without the changes by period, if one of those is faulty."""
    changes = changes_in(inputs)
    if all(each.table in CHANGEABLE and each.column and each.element >= 0 and each.period >= 1 for each in changes):
        return stages_of(inputs)
    return [Stage(1, inputs)]


def _who(inputs: Inputs, table: str, *chosen: np.ndarray) -> str:
    """The rows that any of these masks selects."""
    names = inputs.names(table)
    return listed([names[row] for row in np.flatnonzero(np.any(chosen, axis=0))])


def _of_empty_cells(stages: list[Stage]) -> Iterator[str]:
    inputs = stages[0].inputs
    if who := _who(inputs, _HYDRO, *map(has_firm_outflow, stages)):
        yield (
            f"The minimum outflow of {who} now holds unless it cannot be met. For the earlier answer, enter an "
            "'Outflow penalty' of 0."
        )
    has_no_cost = inputs.in_use("reserves") & np.isnan(inputs.values("reserves", "shortfall_cost_per_mwh"))
    if who := _who(inputs, "reserves", has_no_cost):
        yield f"{who} must now be held in full. For the earlier answer, enter the deficit cost as the 'Shortfall cost'."
    is_automatic = inputs.setting("mode") == POLICY and inputs.setting("inflow_memory") is None
    if is_automatic and (rivers := persistent_rivers(inputs)):
        yield (
            f"Dry and wet spells last at {listed(rivers)}, so a new policy has an inflow memory of one period. A saved "
            "policy keeps its own. For the earlier answer, set 'Inflow memory' to 0."
        )


def _of_years(inputs: Inputs) -> Iterator[str]:
    (periods, scenarios, _), hours = extent(inputs), period_hours(inputs)
    shown = periods * cycles_of(inputs)
    has_risks = scenarios > 1 or inputs.setting("mode") == POLICY
    has_years = shown > 12 or shown * hours > HOURS_PER_YEAR
    if has_risks and has_years and is_unset(inputs, "periods_per_year") and not lasts_a_month(inputs):
        yield "The risk of a deficit by year now counts 8,760 hours. To undo that, set 'Periods per year' to 12."


def _of_deficits(inputs: Inputs) -> Iterator[str]:
    """A deficit beyond its load saved money only by relieving a loop, charging for a reserve or being sold on."""
    is_ac = inputs.in_use("branches") & (inputs.values("branches", "model") == "ac")
    ends = zip(*(inputs.values("branches", end)[is_ac] for end in ("from_bus", "to_bus")), strict=True)
    is_meshed = inputs.setting("network") == "nodal" and _has_loop({frozenset(each) for each in ends})
    prices = (inputs.values("elastic_price_per_mwh", name) for name in inputs.series_names("elastic_price_per_mwh"))
    deficit_cost = inputs.values(SETTINGS, "deficit_cost_per_mwh")[0]
    is_resold = any((each > deficit_cost).any() for each in prices)
    if is_meshed or is_resold or (offering_rows(inputs, "battery_units") >= 0).any():
        yield "A deficit is now at most its load, so a shortage may cost more."


def _has_loop(links: set[frozenset[str]]) -> bool:
    islands: dict[str, frozenset[str]] = {}
    for link in (each for each in links if len(each) == 2):
        first, second = (islands.get(bus, frozenset([bus])) for bus in link)
        if first == second:
            return True
        islands |= dict.fromkeys(first | second, first | second)
    return False


def _of_branches(stages: list[Stage]) -> Iterator[str]:
    if who := _who(stages[0].inputs, "branches", *map(blocking_branches, stages)):
        yield f"A branch of 0 MW no longer blocks the paths in parallel with it: {who}."


def _of_thermal_units(stages: list[Stage]) -> Iterator[str]:
    inputs, table = stages[0].inputs, "thermal_units"

    def is_held_or_charged(stage: Stage) -> np.ndarray:
        costs = [stage.inputs.values(table, f"{switch}_cost") > 0 for switch in ("startup", "shutdown")]
        limits = ("min_uptime_h", "min_downtime_h", "max_uptime_h", "max_startups", "max_shutdowns")
        has_limit = [~np.isnan(stage.inputs.values(table, name)) for name in limits]
        return stage.inputs.counts(table, "startup_cost") & np.any(costs + has_limit, axis=0)

    if wraps_round(inputs) and extent(inputs)[2] > 1 and (who := _who(inputs, table, *map(is_held_or_charged, stages))):
        yield f"Starts, stops and minimum times now wrap round the period for {who}."
    minutes = 60 * np.fmin.reduce(inputs.values("subperiods", "duration_h"), initial=np.inf)

    def is_slow(stage: Stage) -> np.ndarray:
        ramp = np.fmin(*(stage.inputs.values(table, f"ramp_{way}_mw_per_min") for way in ("up", "down")))
        least = stage.inputs.values(table, "min_generation_mw")
        return stage.inputs.counts(table, "startup_cost") & (ramp * minutes < least)

    if who := _who(inputs, table, *map(is_slow, stages)):
        yield f"A start or stop may now span the minimum output in one step, whatever the ramp, at {who}."


def _of_water(stages: list[Stage]) -> Iterator[str]:
    inputs = stages[0].inputs
    is_up = np.append(inputs.values("reserves", "direction") == "up", False)[inputs.referenced(OFFERS, "reserve")]
    offers_up = np.isin(np.arange(inputs.length(_HYDRO)), offering_rows(inputs, _HYDRO)[is_up])
    if who := _who(inputs, _HYDRO, inputs.in_use(_HYDRO) & offers_up):
        yield f"Upward reserve now needs the water for an hour at {who}."
    if who := _who(inputs, _HYDRO, *map(_reaches_further, stages)):
        yield f"The water from {who} now passes a unit that is out of service, and reaches the next."
    if who := _who(inputs, _HYDRO, *map(_gained_by_emergency_water, stages)):
        yield f"Emergency water can no longer be turbined, or meet a minimum outflow, at {who}."


def _reaches_further(stage: Stage) -> np.ndarray:
    routes = [
        (reached_by(stage, route), stage.inputs.referenced(_HYDRO, route)) for route in ("turbine_to", "spill_to")
    ]
    return stage.in_service(_HYDRO) & np.any([(new >= 0) & (new != old) for new, old in routes], axis=0)


def _gained_by_emergency_water(stage: Stage) -> np.ndarray:
    inputs = stage.inputs
    turbined, best = (downstream_factors(inputs, follows_spill) for follows_spill in (False, True))
    price = emergency_price(inputs.values(SETTINGS, "deficit_cost_per_mwh")[0], turbined)
    is_dearer = inputs.values(_HYDRO, "min_outflow_penalty_per_hm3") > price
    has_minimum = inputs.values(_HYDRO, "min_outflow_m3s") > 0
    return stage.in_service(_HYDRO) & ((best > turbined) | (is_dearer & has_minimum))
