"""How much a store can hold, and how its levels follow one another."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.efficiency import flow_gains
from tulipa_desktop.planning.model.expressions.flows import net_energy
from tulipa_desktop.planning.model.system import OUT, End, System, cached
from tulipa_desktop.planning.tables.storage import RATIO_ENERGY
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear

# Less than this of a level is nothing that the solver could use.
_NEGLIGIBLE = 1e-11


@cached
def energy_ratios(system: System) -> np.ndarray:
    """The MWh that come and go with each MW."""
    has_ratio = RATIO_ENERGY.test(system.years.inputs, "assets")
    return np.where(has_ratio, system.asset("energy_to_power_ratio"), 0.0)


@cached
def energy_by_ratio(system: System) -> Linear:
    """The MWh that have come and gone with MW. An existing MW takes no more with it than its share of what exists."""
    power, year, ratios = system.power_fleet, system.year, energy_ratios(system)
    grown = power.change(year) * ratios
    if not system.is_physical:
        return grown
    existing = power.existing(year)
    held = np.divide(system.energy_fleet.existing(year), existing, out=ratios.copy(), where=existing > 0)
    retired = power.by_row(year, power.retirement.missing(year, only_existing=True))
    return grown + retired * np.maximum(ratios - held, 0.0)


@cached
def storage_capacity(system: System) -> Linear:
    """MWh, for each row of the assets."""
    return energy_by_ratio(system) + system.energy_fleet.change(system.year) + system.energy_fleet.existing(system.year)


def kept_share(blocks: Blocks, time: np.ndarray) -> np.ndarray:
    """What standing losses leave of a level: (1 − loss)^time, in hours; in Tulipa, in timesteps."""
    share = (1 - blocks["storage_loss_from_stored_energy"]) ** time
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
    """What standing losses leave of the previous level. An initial level loses nothing, unless a window inherits it."""
    blocks = system.blocks_of("storage_level")
    is_initial = blocks.is_first & ~np.isnan(blocks["initial_storage_level"])
    is_initial &= not system.window or system.window.is_first
    time = blocks.size * system.step_length(blocks)
    return previous_level(system, "storage_level") * kept_share(blocks, time * ~is_initial)


def has_inflow(system: System) -> np.ndarray:
    """For each asset."""
    is_steady = (system.asset("storage_inflows") != 0) & system.is_physical
    return (system.asset("type") == "storage") & (is_steady | (system.asset("inflows_profile") != ""))


def natural_inflow(system: System, blocks: Blocks) -> np.ndarray:
    """MWh in each block."""
    shares = system.total(blocks, "inflows_profile", 1.0 if system.is_physical else 0.0)
    return shares * blocks["storage_inflows"] * system.step_length(blocks)


def energy_stored(system: System, blocks: Blocks) -> Linear:
    """On blocks that are at least as coarse as the stores' levels."""
    stored, spills = net_energy(system, blocks) + natural_inflow(system, blocks), system.blocks_of("spill")
    if not len(spills):
        return stored
    _, rows, entries, _ = system.meet(blocks, spills.elements.rows, spills, np.arange(len(spills.elements)))
    return stored - system.program.terms(len(blocks), rows, system.variables["spill"], entries)


def best_gain(system: System, end: End) -> np.ndarray:
    """For each asset: what a MWh takes from it, or adds to it, by its most efficient flow."""
    sign = 1 if end == OUT else -1
    gains = system.least(sign * flow_gains(system)[end], end)
    return np.where(np.isinf(gains), 0.0, sign * gains)
