"""Rules without a price, which give way only when nothing else can: firm outflows, and reserves under a policy."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.model.rivers import (
    HM3_PER_M3S_HOUR,
    firm_outflows_below,
    has_firm_outflow,
    production_downstream,
)
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.solver.modelling.linear import Linear

# A policy cannot see whether a rule can still be met, so it is trained to fear a miss this much more than a deficit.
MISS_MARKUP = 100


def missed_outflow(system: System) -> Linear:
    """For each hydro entry, in m³/s. Emergency water counts for more than all the outflows that it could make up."""
    units = system.hydro
    below = units.by_stage(firm_outflows_below)
    shortfall = system["outflow_shortfall"] * units.by_stage(has_firm_outflow).astype(float)
    return shortfall + system["emergency_water"] * (2 * below)


def training_penalties(system: System) -> np.ndarray:
    """For each column of the model, what a policy is charged beyond the true cost, before any weight."""
    hydro, reserves, penalties = system.hydro, system.reserves, np.zeros(system.program.width)
    elastic = system.responsive.series("elastic_price_per_mwh")
    running = system.thermal.up_to(system.thermal["om_cost_per_mwh"])
    per_mwh = max(1.0, system.setting("deficit_cost_per_mwh"), elastic.max(initial=0), running.max(initial=0))
    if hydro.by_stage(has_firm_outflow).any():
        as_energy = per_mwh * hydro.up_to(hydro.by_stage(production_downstream)).max() / HM3_PER_M3S_HOUR
        prices = hydro["spill_cost_per_hm3"], hydro["min_outflow_penalty_per_hm3"]
        as_water = (np.nan_to_num(hydro.up_to(price)).max() for price in prices)
        per_hm3 = MISS_MARKUP * max(1.0, as_energy, *as_water)
        penalties += missed_outflow(system).matrix.T @ (per_hm3 * HM3_PER_M3S_HOUR * hydro.hours)
    must_be_held = reserves.in_service & ~reserves.has("shortfall_cost_per_mwh")
    penalties[system.columns("reserve_shortfall")] = np.where(must_be_held, MISS_MARKUP * per_mwh * reserves.hours, 0.0)
    return penalties
