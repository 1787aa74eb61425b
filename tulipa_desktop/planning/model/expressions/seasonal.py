"""How the representative periods add up to a seasonal store's year, and the room that its level needs within each.

Amounts "by span" have an entry for each representative period of each store.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.expressions.storage import kept_share, previous_level, storage_capacity
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.solver.modelling.linear import Linear

# A store that keeps less than this through one block has nothing to be spared.
_LEAST_KEPT = 1e-3


@cached
def gain_blocks(system: System) -> Blocks:
    """Under physical rules, the blocks in which the seasonal stores are followed within a period."""
    return system.coarse(system.assets("storage", where=system.asset("is_seasonal") & system.is_physical), own=True)


def mapped(system: System, blocks: Blocks, amounts: Linear, weights: Any = None) -> Linear:
    """Sums amounts by span over each element's blocks of periods, with the mapping's weights or these."""
    mapping = (system.periods.weights if weights is None else weights).tocoo()
    assets, count = np.arange(len(blocks.elements)), mapping.shape[1]
    rows = blocks.by_step(np.arange(len(blocks)))[mapping.row].ravel()
    columns = (mapping.col[:, None] + count * assets).ravel()
    shares = np.repeat(mapping.data, len(assets))
    return amounts.combined(sparse.csr_array((shares, (rows, columns)), shape=(len(blocks), count * len(assets))))


def span_of(system: System, blocks: Blocks) -> np.ndarray:
    """Each block's entry among amounts by span."""
    return blocks.element * len(system.timesteps.numbers) + system.span(blocks)


def net_gain(system: System) -> Linear:
    """By span."""
    return system.each("seasonal_gain")[np.flatnonzero(gain_blocks(system).is_last)]


def _is_spared(stores: Elements) -> np.ndarray:
    return (stores["storage_loss_from_stored_energy"] > 0) & (stores["initial_storage_level"] > 0)


def opens_with_spared_loss(system: System) -> np.ndarray:
    """By span: whether it stands in a first period that `start_level` begins above the initial level."""
    opening = system.periods.weights[system.periods.span_edges[:-1]].sum(axis=0) > 0
    return np.outer(_is_spared(gain_blocks(system).elements), opening).ravel()


@cached
def start_level(system: System) -> Linear:
    """At the start of each period. An initial level loses nothing in its first block, so it is raised by that loss."""
    levels, gains = system.blocks_of("seasonal_level"), gain_blocks(system)
    first_blocks = system.program.zeros(int(gains.is_first.sum())) + system.hours(gains)[gains.is_first]
    counts = system.periods.passes.sum(axis=1)[levels.start]
    summed = mapped(system, levels, first_blocks, system.periods.passes).constant
    hours = np.divide(summed, counts, out=np.zeros(len(counts)), where=counts > 0)
    hours = np.minimum(hours, period_hours(system))
    is_spared = levels.is_first & _is_spared(levels.elements)[levels.element]
    kept = kept_share(levels, hours)
    return previous_level(system, "seasonal_level") * (1 / np.where(is_spared & (kept > _LEAST_KEPT), kept, 1.0))


def period_hours(system: System) -> np.ndarray:
    """For each entry of the seasonal levels."""
    return (system.periods.passes @ system.timesteps.span_hours)[system.blocks_of("seasonal_level").start]


def gain_of_periods(system: System) -> Linear:
    """What is left at the end of each period of the gains of its representative periods.

    With a standing loss, the earlier of several repeats lose more, so n repeats count for less than n.
    """
    levels, spans = system.blocks_of("seasonal_level"), system.blocks_of("seasonal_rise")
    hours = system.timesteps.span_hours[system.span(spans)]
    per_hour = net_gain(system) * (1 / _mean_kept(spans, hours))
    return mapped(system, levels, per_hour, system.periods.passes) * _mean_kept(levels, period_hours(system))


def _mean_kept(blocks: Blocks, hours: np.ndarray) -> np.ndarray:
    """What standing losses leave of energy that arrives evenly: (1 − e^−d) / d, where d = −hours × ln(1 − loss)."""
    decay = -hours * np.log1p(-np.minimum(blocks["storage_loss_from_stored_energy"], 1 - 1e-12))
    return np.divide(-np.expm1(-decay), decay, out=np.ones(len(decay)), where=decay > 0)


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
    kept, spans = kept_share(blocks, system.timesteps.elapsed(blocks.end, system.span(blocks))), span_of(system, blocks)
    lost = storage_capacity(system)[blocks.rows] * (share[spans] * (1 - kept))
    return system.each(side.room)[spans] * kept + lost


def spare_room(system: System, is_above: bool) -> tuple[Linear, Linear]:
    """What the gain leaves of that room at the start of each block, and at its end."""
    side, blocks = TOP if is_above else BOTTOM, gain_blocks(system)
    at_end = (allowed_gain(system, side) - system.each("seasonal_gain")) * side.sign
    opening = system.each(side.room)[span_of(system, blocks)] * (side.sign * blocks.is_first)
    return opening + at_end[blocks.previous] * (1.0 - blocks.is_first), at_end
