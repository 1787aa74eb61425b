"""How much a store can hold, and how its levels follow one another."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.efficiency import net_energy
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear

# Less than this of a level is nothing that the solver could use.
_NEGLIGIBLE = 1e-11


@cached
def energy_ratios(system: System) -> np.ndarray:
    """The MWh that come and go with each MW."""
    has_ratio = system.years.inputs.applies("assets", "energy_to_power_ratio")
    return np.where(has_ratio, system.asset("energy_to_power_ratio"), 0.0)


@cached
def storage_capacity(system: System) -> Linear:
    """MWh, for each row of the assets."""
    grown = system.power_fleet.change(system.year) * energy_ratios(system) + system.energy_fleet.change(system.year)
    return grown + system.energy_fleet.existing(system.year)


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


def level_kept(system: System) -> Linear:
    """What standing losses leave of the previous level. An initial level loses nothing."""
    blocks = system.blocks_of("storage_level")
    is_initial = blocks.is_first & ~np.isnan(blocks["initial_storage_level"])
    return previous_level(system, "storage_level") * kept_share(blocks, (blocks.end - blocks.start) * ~is_initial)


def energy_stored(system: System, blocks: Blocks) -> Linear:
    return net_energy(system, blocks) + system.total(blocks, "inflows_profile", 0.0) * blocks["storage_inflows"]
