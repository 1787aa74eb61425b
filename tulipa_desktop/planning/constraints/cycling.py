"""How a store's levels follow one another, within a representative period or through the timeframe."""

import numpy as np

from tulipa_desktop.planning.blocks import Blocks
from tulipa_desktop.planning.system import System
from tulipa_desktop.solver.linear import Linear
from tulipa_desktop.solver.program import Rows, Variables


def previous_level(system: System, blocks: Blocks, level: Variables) -> Linear:
    """The first block follows the initial level, or the last block if there is none."""
    initial = blocks["initial_storage_level"]
    previous = np.arange(len(blocks)) - 1
    previous[blocks.is_first] = np.flatnonzero(blocks.is_last)
    is_given = blocks.is_first & ~np.isnan(initial)
    rows = np.flatnonzero(~is_given)
    return system.program.terms(len(blocks), rows, level, previous[rows]) + np.where(is_given, initial, 0.0)


def ends_as_full(system: System, blocks: Blocks, level: Variables) -> Rows:
    initial = np.nan_to_num(blocks["initial_storage_level"])
    return Rows(blocks, system.program.each(level).at_least(initial), where=blocks.is_last & (initial > 0))
