"""Storage whose level is followed within each representative period."""

import numpy as np

from tulipa_desktop.planning.model.expressions.storage import energy_stored, level_kept
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def ends_as_full(system: System, level: str) -> Rows:
    blocks = system.blocks_of(level)
    final = blocks["final_storage_level"]
    least = np.where(np.isnan(final), np.nan_to_num(blocks["initial_storage_level"]), final)
    is_exact = system.window.ends_exactly[blocks.rows] if system.window else np.zeros(len(blocks), dtype=bool)
    ending = Relation(system.each(level), least, np.where(is_exact, least, np.inf))
    return Rows(blocks, ending, where=blocks.is_last & ((least > 0) | is_exact))


@family()
def storage_balance(system: System) -> Rows:
    """A store's level is its previous level, plus inflows and charging, less discharging and losses."""
    blocks = system.blocks_of("storage_level")
    return Rows(blocks, system.each("storage_level").equals(level_kept(system) + energy_stored(system, blocks)))


@family(is_limit=True)
def final_level(system: System) -> Rows:
    """A store with an initial level ends each representative period at least as full."""
    return ends_as_full(system, "storage_level")
