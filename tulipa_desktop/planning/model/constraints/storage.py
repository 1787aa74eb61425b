"""The balance of a store within a representative period, and how full and how empty any store may be."""

import numpy as np

from tulipa_desktop.planning.model.expressions.storage import energy_stored, level_kept, storage_capacity
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.axes import seasonal_profile_names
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


def _at_most(system: System, level: str, profile: str) -> Rows:
    blocks = system.blocks_of(level)
    highest = system.mean(blocks, profile, 1.0) * storage_capacity(system)[blocks.rows]
    return Rows(blocks, system.each(level).at_most(highest))


def _at_least(system: System, level: str, profile: str, has_profile: np.ndarray) -> Rows:
    blocks = system.blocks_of(level)
    lowest = system.mean(blocks, profile, 0.0) * storage_capacity(system)[blocks.rows]
    return Rows(blocks, system.each(level).at_least(lowest), where=has_profile[blocks.rows])


@family(is_limit=True)
def maximum_level(system: System) -> Rows:
    """A store holds at most its storage capacity times its maximum level profile."""
    return _at_most(system, "storage_level", "max_storage_level_profile")


@family(is_limit=True)
def minimum_level(system: System) -> Rows:
    """A store holds at least its storage capacity times its minimum level profile."""
    profile = "min_storage_level_profile"
    return _at_least(system, "storage_level", profile, system.asset(profile) != "")


@family(is_limit=True)
def maximum_seasonal_level(system: System) -> Rows:
    """A seasonal store holds at most its storage capacity times its maximum level profile."""
    return _at_most(system, "seasonal_level", "max_seasonal_level_profile")


@family(is_limit=True)
def minimum_seasonal_level(system: System) -> Rows:
    """A seasonal store holds at least its storage capacity times its minimum level profile."""
    names = seasonal_profile_names(system.inputs, system.periods, "min_seasonal_level_profile")
    return _at_least(system, "seasonal_level", "min_seasonal_level_profile", (names != "").any(axis=1))
