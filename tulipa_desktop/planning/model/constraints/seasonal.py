"""Storage whose level is followed from period to period and, under physical rules, limited within each.

Each representative period needs some room above and below the level at which it starts. A period has that room in its
first pass through its representative periods and, if it repeats any, in its last. The passes between lie between those.
"""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.constraints.storage import ends_as_full
from tulipa_desktop.planning.model.expressions.seasonal import (
    BOTTOM,
    TOP,
    LevelSide,
    allowed_gain,
    gain_blocks,
    gain_of_periods,
    level_shares,
    mapped,
    net_gain,
    period_hours,
    seasonal_blocks,
    span_of,
    start_level,
)
from tulipa_desktop.planning.model.expressions.storage import (
    energy_stored,
    kept_share,
    previous_level,
    storage_capacity,
)
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Linear, Relation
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
    steps_left = system.timesteps.span_edges[system.span(blocks) + 1] - blocks.end
    left = energy_stored(system, blocks) * kept_share(blocks, steps_left)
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


def _within(side: LevelSide, level: Linear, limit: Linear) -> Relation:
    return level.at_most(limit) if side.sign > 0 else level.at_least(limit)


def _room(system: System, side: LevelSide) -> Rows:
    return Rows(gain_blocks(system), _within(side, system.each("seasonal_gain"), allowed_gain(system, side)))


def _first_pass(system: System, side: LevelSide) -> Rows:
    levels = seasonal_blocks(system)
    if not len(levels):
        return Rows(levels, system.program.zeros(0).equals(0.0))
    reached = start_level(system) + mapped(system, levels, system.each(side.room), system.periods.passes.minimum(1.0))
    return Rows(levels, _within(side, reached, storage_capacity(system)[levels.rows] * level_shares(system, side)))


def _last_pass(system: System, side: LevelSide) -> Rows:
    levels, spans, passes = seasonal_blocks(system), system.blocks_of(side.room), system.periods.passes.minimum(1.0)
    if not len(levels):
        return Rows(levels, system.program.zeros(0).equals(0.0))
    room = system.each(side.room) * kept_share(spans, system.timesteps.span_hours[system.span(spans)])
    reached = system.each("seasonal_level") + mapped(system, levels, room - net_gain(system), passes)
    shares = level_shares(system, side) * kept_share(levels, (passes @ system.timesteps.span_hours)[levels.start])
    is_repeated = ((system.periods.passes > 1).sum(axis=1) > 0)[levels.start]
    return Rows(levels, _within(side, reached, storage_capacity(system)[levels.rows] * shares), where=is_repeated)


@family()
def seasonal_room_above(system: System) -> Rows:
    """The room above is at least every gain within the representative period."""
    return _room(system, TOP)


@family()
def seasonal_room_below(system: System) -> Rows:
    """The room below is at least every loss within it."""
    return _room(system, BOTTOM)


@family()
def first_pass_maximum(system: System) -> Rows:
    """The level at the start of a period, plus the room above, is at most its maximum."""
    return _first_pass(system, TOP)


@family()
def first_pass_minimum(system: System) -> Rows:
    """That level, less the room below, is at least its minimum."""
    return _first_pass(system, BOTTOM)


@family()
def last_pass_maximum(system: System) -> Rows:
    """Where a period repeats a representative period, the maximum holds in the last repeat too."""
    return _last_pass(system, TOP)


@family()
def last_pass_minimum(system: System) -> Rows:
    """So does the minimum."""
    return _last_pass(system, BOTTOM)
