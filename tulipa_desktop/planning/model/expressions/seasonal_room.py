"""The room that a seasonal store has above and below its level."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.model.expressions.seasonal import (
    gain_blocks,
    hours_into_span,
    span_of,
)
from tulipa_desktop.planning.model.expressions.storage import kept_share, storage_capacity
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear


@dataclass(frozen=True)
class LevelSide:
    room: str
    profile: str
    share_without_profile: float
    sign: float  # with 1, the level must stay below the limit


TOP = LevelSide("seasonal_rise", "max_seasonal_level_profile", 1.0, 1.0)


BOTTOM = LevelSide("seasonal_fall", "min_seasonal_level_profile", 0.0, -1.0)


def seasonal_blocks(system: System) -> Blocks:
    return system.each_period(gain_blocks(system).elements)


def level_shares(system: System, side: LevelSide) -> np.ndarray:
    return system.mean(seasonal_blocks(system), side.profile, side.share_without_profile)


def allowed_gain(system: System, side: LevelSide) -> Linear:
    """A level that starts at its limit falls by the standing loss, which makes room above and takes room below."""
    blocks, mapping = gain_blocks(system), system.periods.weights.tocoo()
    shares, used = side.sign * seasonal_blocks(system).by_step(level_shares(system, side)), mapping.data > 0
    tightest = np.full((len(system.timesteps.numbers), len(blocks.elements)), np.inf)
    np.minimum.at(tightest, mapping.col[used], shares[mapping.row[used]])
    share = np.where(np.isinf(tightest), side.share_without_profile, side.sign * tightest).T.ravel()
    kept, spans = kept_share(blocks, hours_into_span(system, blocks)), span_of(system, blocks)
    lost = storage_capacity(system)[blocks.rows] * (share[spans] * (1 - kept))
    return system.each(side.room)[spans] * kept + lost


def spare_room(system: System, is_above: bool) -> tuple[Linear, Linear]:
    """What the gain leaves of that room at the start of each block, and at its end."""
    side, blocks = TOP if is_above else BOTTOM, gain_blocks(system)
    at_end = (allowed_gain(system, side) - system.each("seasonal_gain")) * side.sign
    opening = system.each(side.room)[span_of(system, blocks)] * (side.sign * blocks.is_first)
    return opening + at_end[blocks.previous] * (1.0 - blocks.is_first), at_end
