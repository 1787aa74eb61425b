"""How full and how empty a store may be."""

import numpy as np

from tulipa_desktop.planning.model.expressions.storage import storage_capacity
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.axes import seasonal_profile_names
from tulipa_desktop.solver.modelling.program import Rows, family


def _at_most(system: System, level: str, profile: str) -> Rows:
    blocks = system.blocks_of(level)
    return Rows(
        blocks, system.each(level).at_most(system.mean(blocks, profile, 1.0) * storage_capacity(system)[blocks.rows])
    )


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
    return _at_least(
        system, "storage_level", "min_storage_level_profile", system.asset("min_storage_level_profile") != ""
    )


@family(is_limit=True)
def maximum_seasonal_level(system: System) -> Rows:
    """A seasonal store holds at most its storage capacity times its maximum level profile."""
    return _at_most(system, "seasonal_level", "max_seasonal_level_profile")


@family(is_limit=True)
def minimum_seasonal_level(system: System) -> Rows:
    """A seasonal store holds at least its storage capacity times its minimum level profile."""
    names = seasonal_profile_names(system.inputs, system.periods, "min_seasonal_level_profile")
    return _at_least(system, "seasonal_level", "min_seasonal_level_profile", (names != "").any(axis=1))
