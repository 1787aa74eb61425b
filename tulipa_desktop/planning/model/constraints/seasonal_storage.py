"""Storage whose level is followed from period to period."""

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.constraints.storage import ends_as_full
from tulipa_desktop.planning.model.expressions.storage import energy_stored, kept_share, previous_level
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def seasonal_balance(system: System) -> Rows:
    """A seasonal store's level changes by what it gains in the representative periods, each with its weight."""
    blocks = system.blocks_of("seasonal_level")
    lengths = blocks.summed(system.periods.timesteps[None], np.zeros(len(blocks.elements), dtype=np.int64))
    left = previous_level(system, "seasonal_level") * kept_share(blocks, lengths)
    return Rows(blocks, system.each("seasonal_level").equals(left + mapped(system, blocks, _gains(system))))


def _gains(system: System) -> Linear:
    """For each store and representative period. What comes early in it has lost more by its end."""
    stores, count = system.blocks_of("seasonal_level").elements, len(system.timesteps.numbers)
    if not stores["storage_loss_from_stored_energy"].any():
        return energy_stored(system, system.whole_spans(stores))
    blocks = system.coarse(stores, own=True)
    spans = system.span(blocks)
    left = energy_stored(system, blocks) * kept_share(blocks, system.timesteps.span_edges[spans + 1] - blocks.end)
    return left.summed(len(stores) * count, blocks.element * count + spans, np.arange(len(blocks)))


def mapped(system: System, blocks: Blocks, amounts: Linear) -> Linear:
    """Sums amounts, given for each representative period of each asset, over its blocks of periods."""
    mapping = system.periods.weights.tocoo()
    assets, count = np.arange(len(blocks.elements)), mapping.shape[1]
    rows = blocks.by_step(np.arange(len(blocks)))[mapping.row].ravel()
    columns = (mapping.col[:, None] + count * assets).ravel()
    weights = np.repeat(mapping.data, len(assets))
    return amounts.combined(sparse.csr_array((weights, (rows, columns)), shape=(len(blocks), count * len(assets))))


@family(is_limit=True)
def final_seasonal_level(system: System) -> Rows:
    """A seasonal store with an initial level ends the timeframe at least as full."""
    return ends_as_full(system, "seasonal_level")
