"""How a store's levels follow one another, within a representative period or through the timeframe."""

import numpy as np

from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows

# Less than this of a level is nothing that the solver could use.
_NEGLIGIBLE = 1e-11


def kept_share(blocks: Blocks, timesteps: np.ndarray) -> np.ndarray:
    """What standing losses leave of a level."""
    share = (1 - blocks["storage_loss_from_stored_energy"]) ** timesteps
    return np.where(share < _NEGLIGIBLE, 0.0, share)


def previous_level(system: System, level: str) -> Linear:
    """The first block follows the initial level, or the last block if there is none."""
    blocks = system.blocks_of(level)
    initial = blocks["initial_storage_level"]
    is_given = blocks.is_first & ~np.isnan(initial)
    rows = np.flatnonzero(~is_given)
    earlier = system.program.terms(len(blocks), rows, system.variables[level], blocks.previous[rows])
    return earlier + np.where(is_given, initial, 0.0)


def ends_as_full(system: System, level: str) -> Rows:
    blocks = system.blocks_of(level)
    final = blocks["final_storage_level"]
    least = np.where(np.isnan(final), np.nan_to_num(blocks["initial_storage_level"]), final)
    return Rows(blocks, system.each(level).at_least(least), where=blocks.is_last & (least > 0))
