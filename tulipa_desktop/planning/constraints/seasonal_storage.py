"""Storage whose level is followed from period to period."""

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.blocks import Blocks
from tulipa_desktop.planning.constraints.cycling import ends_as_full, previous_level
from tulipa_desktop.planning.constraints.storage import energy_stored
from tulipa_desktop.planning.system import System
from tulipa_desktop.solver.program import Rows, family


@family()
def seasonal_balance(system: System) -> Rows:
    """A seasonal store's level changes by what it gains in the representative periods, each with its weight."""
    blocks, level, partitions = system.seasonal_blocks, system.seasonal_level, system.partitions
    rep_periods = Blocks(blocks.elements, partitions, np.full(len(blocks.elements), partitions.whole_spans))
    gained = energy_stored(system, rep_periods).combined(_weights(system, blocks))
    return Rows(blocks, system.program.each(level).equals(previous_level(system, blocks, level) + gained))


def _weights(system: System, blocks: Blocks) -> sparse.csr_array:
    """A row for each block of each store, and a column for each representative period of each store."""
    mapping = system.periods.weights.tocoo()
    stores, count = np.arange(len(blocks.elements)), mapping.shape[1]
    rows = blocks.by_step(np.arange(len(blocks)))[mapping.row].ravel()
    columns = (mapping.col[:, None] + count * stores).ravel()
    weights = np.repeat(mapping.data, len(stores))
    return sparse.csr_array((weights, (rows, columns)), shape=(len(blocks), count * len(stores)))


@family(is_limit=True)
def final_seasonal_level(system: System) -> Rows:
    """A seasonal store with an initial level ends the timeframe at least as full."""
    return ends_as_full(system, system.seasonal_blocks, system.seasonal_level)
