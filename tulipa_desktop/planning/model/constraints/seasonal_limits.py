"""A seasonal store's limits within a period. Tulipa's rules have none of these rows.

Each representative period needs some room above and below the level at which it starts. A period has that room in its
first pass through its representative periods and, if it repeats any, in its last. The passes between lie between those.
"""

from __future__ import annotations

from typing import Any

from tulipa_desktop.planning.model.expressions.seasonal import (
    gain_blocks,
    mapped,
    net_gain,
    span_hours,
    start_level,
)
from tulipa_desktop.planning.model.expressions.seasonal_room import (
    BOTTOM,
    TOP,
    LevelSide,
    allowed_gain,
    level_shares,
    seasonal_blocks,
)
from tulipa_desktop.planning.model.expressions.storage import kept_share, storage_capacity
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def _within(side: LevelSide, level: Linear, limit: Linear) -> Relation:
    return level.at_most(limit) if side.sign > 0 else level.at_least(limit)


def _room(system: System, side: LevelSide) -> Rows:
    return Rows(gain_blocks(system), _within(side, system.each("seasonal_gain"), allowed_gain(system, side)))


def _one_pass(system: System) -> Any:
    return system.periods.passes.minimum(1.0)


def _first_pass(system: System, side: LevelSide) -> Rows:
    levels = seasonal_blocks(system)
    if not len(levels):
        return Rows(levels, system.program.zeros(0).equals(0.0))
    reached = start_level(system) + mapped(system, levels, system.each(side.room), _one_pass(system))
    return Rows(levels, _within(side, reached, storage_capacity(system)[levels.rows] * level_shares(system, side)))


def _last_pass(system: System, side: LevelSide) -> Rows:
    levels, spans, passes = seasonal_blocks(system), system.blocks_of(side.room), _one_pass(system)
    if not len(levels):
        return Rows(levels, system.program.zeros(0).equals(0.0))
    room = system.each(side.room) * kept_share(spans, span_hours(system)[system.span(spans)])
    reached = system.each("seasonal_level") + mapped(system, levels, room - net_gain(system), passes)
    shares = level_shares(system, side) * kept_share(levels, (passes @ span_hours(system))[levels.start])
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
