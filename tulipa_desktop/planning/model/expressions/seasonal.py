"""How the representative periods add up to a seasonal store's year.

Amounts "by span" have an entry for each representative period of each store.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.expressions.storage import kept_share, previous_level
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


def span_hours(system: System) -> np.ndarray:
    return system.timesteps.span_hours


def hours_into_span(system: System, blocks: Blocks) -> np.ndarray:
    """At the end of each block."""
    return system.timesteps.elapsed(blocks.end, system.span(blocks))


def span_of(system: System, blocks: Blocks) -> np.ndarray:
    """Each block's entry among amounts by span."""
    return np.asarray(blocks.element * len(system.timesteps.numbers) + system.span(blocks))


def net_gain(system: System) -> Linear:
    """By span."""
    return system.each("seasonal_gain")[np.flatnonzero(gain_blocks(system).is_last)]


def _is_spared(stores: Elements) -> np.ndarray:
    return np.asarray((stores["storage_loss_from_stored_energy"] > 0) & (stores["initial_storage_level"] > 0))


def opens_with_spared_loss(system: System) -> np.ndarray:
    """By span: whether it stands in a first period that `start_level` begins above the initial level."""
    opening = system.periods.weights[system.periods.span_edges[:-1]].sum(axis=0) > 0
    return np.asarray(np.outer(_is_spared(gain_blocks(system).elements), opening).ravel())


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
    return np.asarray((system.periods.passes @ span_hours(system))[system.blocks_of("seasonal_level").start])


def gain_of_periods(system: System) -> Linear:
    """What is left at the end of each period of the gains of its representative periods.

    With a standing loss, the earlier of several repeats lose more, so n repeats count for less than n.
    """
    levels, spans = system.blocks_of("seasonal_level"), system.blocks_of("seasonal_rise")
    hours = span_hours(system)[system.span(spans)]
    per_hour = net_gain(system) * (1 / _mean_kept(spans, hours))
    return mapped(system, levels, per_hour, system.periods.passes) * _mean_kept(levels, period_hours(system))


def _mean_kept(blocks: Blocks, hours: np.ndarray) -> np.ndarray:
    """What standing losses leave of energy that arrives evenly over so many hours."""
    decay = -hours * np.log1p(-np.minimum(blocks["storage_loss_from_stored_energy"], 1 - 1e-12))
    return np.asarray(np.divide(-np.expm1(-decay), decay, out=np.ones(len(decay)), where=decay > 0))
