"""A seasonal store's limits within a period. Tulipa's rules have none of these rows.

Each representative period needs some room above and below the level at which it starts. A period has that room in its
first pass through its representative periods and, if it repeats any, in its last. The passes between lie between those.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from tulipa_desktop.planning.model.expressions.seasonal import (
    gain_blocks,
    hours_into_span,
    mapped,
    net_gain,
    span_hours,
    span_of,
    start_level,
)
from tulipa_desktop.planning.model.expressions.storage import kept_share, storage_capacity
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


@dataclass(frozen=True)
class _Side:
    room: str
    profile: str
    share_without_profile: float
    sign: float  # with 1, the level must stay below the limit


_TOP = _Side("seasonal_rise", "max_seasonal_level_profile", 1.0, 1.0)
_BOTTOM = _Side("seasonal_fall", "min_seasonal_level_profile", 0.0, -1.0)


def _levels(system: System) -> Blocks:
    return system.each_period(gain_blocks(system).elements)


def _shares(system: System, side: _Side) -> np.ndarray:
    return system.mean(_levels(system), side.profile, side.share_without_profile)


def _within(side: _Side, level: Linear, limit: Linear) -> Relation:
    return level.at_most(limit) if side.sign > 0 else level.at_least(limit)


def _allowed_gain(system: System, side: _Side) -> Linear:
    """A level that starts at its limit falls by the standing loss, which makes room above and takes room below."""
    blocks, mapping = gain_blocks(system), system.periods.weights.tocoo()
    shares, used = side.sign * _levels(system).by_step(_shares(system, side)), mapping.data > 0
    tightest = np.full((len(system.timesteps.numbers), len(blocks.elements)), np.inf)
    np.minimum.at(tightest, mapping.col[used], shares[mapping.row[used]])
    share = np.where(np.isinf(tightest), side.share_without_profile, side.sign * tightest).T.ravel()
    kept, spans = kept_share(blocks, hours_into_span(system, blocks)), span_of(system, blocks)
    lost = storage_capacity(system)[blocks.rows] * (share[spans] * (1 - kept))
    return system.each(side.room)[spans] * kept + lost


def _room(system: System, side: _Side) -> Rows:
    return Rows(gain_blocks(system), _within(side, system.each("seasonal_gain"), _allowed_gain(system, side)))


def spare_room(system: System, is_above: bool) -> tuple[Linear, Linear]:
    """What the gain leaves of that room at the start of each block, and at its end."""
    side, blocks = _TOP if is_above else _BOTTOM, gain_blocks(system)
    at_end = (_allowed_gain(system, side) - system.each("seasonal_gain")) * side.sign
    opening = system.each(side.room)[span_of(system, blocks)] * (side.sign * blocks.is_first)
    return opening + at_end[blocks.previous] * (1.0 - blocks.is_first), at_end


def _one_pass(system: System) -> Any:
    return system.periods.passes.minimum(1.0)


def _first_pass(system: System, side: _Side) -> Rows:
    levels = _levels(system)
    if not len(levels):
        return Rows(levels, system.program.zeros(0).equals(0.0))
    reached = start_level(system) + mapped(system, levels, system.each(side.room), _one_pass(system))
    return Rows(levels, _within(side, reached, storage_capacity(system)[levels.rows] * _shares(system, side)))


def _last_pass(system: System, side: _Side) -> Rows:
    levels, spans, passes = _levels(system), system.blocks_of(side.room), _one_pass(system)
    if not len(levels):
        return Rows(levels, system.program.zeros(0).equals(0.0))
    room = system.each(side.room) * kept_share(spans, span_hours(system)[system.span(spans)])
    reached = system.each("seasonal_level") + mapped(system, levels, room - net_gain(system), passes)
    shares = _shares(system, side) * kept_share(levels, (passes @ span_hours(system))[levels.start])
    is_repeated = ((system.periods.passes > 1).sum(axis=1) > 0)[levels.start]
    return Rows(levels, _within(side, reached, storage_capacity(system)[levels.rows] * shares), where=is_repeated)


@family()
def seasonal_room_above(system: System) -> Rows:
    """The room above is at least every gain within the representative period."""
    return _room(system, _TOP)


@family()
def seasonal_room_below(system: System) -> Rows:
    """The room below is at least every loss within it."""
    return _room(system, _BOTTOM)


@family()
def first_pass_maximum(system: System) -> Rows:
    """The level at the start of a period, plus the room above, is at most its maximum."""
    return _first_pass(system, _TOP)


@family()
def first_pass_minimum(system: System) -> Rows:
    """That level, less the room below, is at least its minimum."""
    return _first_pass(system, _BOTTOM)


@family()
def last_pass_maximum(system: System) -> Rows:
    """Where a period repeats a representative period, the maximum holds in the last repeat too."""
    return _last_pass(system, _TOP)


@family()
def last_pass_minimum(system: System) -> Rows:
    """So does the minimum."""
    return _last_pass(system, _BOTTOM)
