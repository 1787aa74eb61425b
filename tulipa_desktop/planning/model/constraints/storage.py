"""Storage whose level is followed within each representative period."""

import numpy as np

from tulipa_desktop.planning.model.constraints.cycling import ends_as_full, kept_share, previous_level
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def energy_stored(system: System, blocks: Blocks) -> Linear:
    return system.net_energy(blocks) + system.total(blocks, "inflows_profile", 0.0) * blocks["storage_inflows"]


def level_kept(system: System) -> Linear:
    """What standing losses leave of the previous level. An initial level loses nothing."""
    blocks = system.level_blocks
    is_initial = blocks.is_first & ~np.isnan(blocks["initial_storage_level"])
    return previous_level(system, "storage_level") * kept_share(blocks, (blocks.end - blocks.start) * ~is_initial)


@family()
def storage_balance(system: System) -> Rows:
    """A store's level is its previous level, plus inflows and charging, less discharging and losses."""
    blocks = system.level_blocks
    return Rows(blocks, system.each("storage_level").equals(level_kept(system) + energy_stored(system, blocks)))


@family(is_limit=True)
def final_level(system: System) -> Rows:
    """A store with an initial level ends each representative period at least as full."""
    return ends_as_full(system, "storage_level")
