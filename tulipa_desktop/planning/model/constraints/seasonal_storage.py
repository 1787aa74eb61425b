"""Storage whose level is followed from period to period."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.constraints.storage import ends_as_full
from tulipa_desktop.planning.model.expressions.seasonal import (
    gain_blocks,
    gain_of_periods,
    mapped,
    period_hours,
    span_of,
    start_level,
)
from tulipa_desktop.planning.model.expressions.storage import energy_stored, kept_share, previous_level
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def seasonal_balance(system: System) -> Rows:
    """A seasonal store's level changes by what it gains in the representative periods, each with its weight."""
    blocks = system.blocks_of("seasonal_level")
    if system.is_physical:
        level = start_level(system) * kept_share(blocks, period_hours(system)) + gain_of_periods(system)
    else:
        lengths = blocks.summed(system.periods.timesteps[None], np.zeros(len(blocks.elements), dtype=np.int64))
        left = previous_level(system, "seasonal_level") * kept_share(blocks, lengths)
        level = left + mapped(system, blocks, _gains_in_tulipa(system))
    return Rows(blocks, system.each("seasonal_level").equals(level))


def _gains_in_tulipa(system: System) -> Linear:
    """For each store and representative period. What comes early in it has lost more by its end."""
    stores, count = system.blocks_of("seasonal_level").elements, len(system.timesteps.numbers)
    if not stores["storage_loss_from_stored_energy"].any():
        return energy_stored(system, system.whole_spans(stores))
    blocks = system.coarse(stores, own=True)
    left = energy_stored(system, blocks) * kept_share(
        blocks, system.timesteps.span_edges[system.span(blocks) + 1] - blocks.end
    )
    return left.summed(len(stores) * count, span_of(system, blocks), np.arange(len(blocks)))


@family()
def seasonal_gain_balance(system: System) -> Rows:
    """Its gain within a representative period is what is left of the gain before, plus what it takes in net."""
    blocks, gain = gain_blocks(system), system.each("seasonal_gain")
    left = gain[blocks.previous] * (kept_share(blocks, system.hours(blocks)) * ~blocks.is_first)
    return Rows(blocks, gain.equals(left + energy_stored(system, blocks)))


@family(is_limit=True)
def final_seasonal_level(system: System) -> Rows:
    """A seasonal store with an initial level ends the timeframe at least as full."""
    return ends_as_full(system, "seasonal_level")
