"""How full and how empty a store may be."""

from tulipa_desktop.planning.blocks import Blocks
from tulipa_desktop.planning.system import System
from tulipa_desktop.solver.program import Rows, Variables, family


def _at_most(system: System, blocks: Blocks, level: Variables, profile: str) -> Rows:
    highest = system.mean(blocks, profile, 1.0) * system.storage_capacity(blocks)
    return Rows(blocks, system.program.each(level).at_most(highest))


def _at_least(system: System, blocks: Blocks, level: Variables, profile: str) -> Rows:
    lowest = system.mean(blocks, profile, 0.0) * system.storage_capacity(blocks)
    has_profile = (blocks.elements[profile] != "")[blocks.element]
    return Rows(blocks, system.program.each(level).at_least(lowest), where=has_profile)


@family(is_limit=True)
def maximum_level(system: System) -> Rows:
    """A store holds at most its storage capacity times its maximum level profile."""
    return _at_most(system, system.level_blocks, system.level, "max_storage_level_profile")


@family(is_limit=True)
def minimum_level(system: System) -> Rows:
    """A store holds at least its storage capacity times its minimum level profile."""
    return _at_least(system, system.level_blocks, system.level, "min_storage_level_profile")


@family(is_limit=True)
def maximum_seasonal_level(system: System) -> Rows:
    """A seasonal store holds at most its storage capacity times its maximum level profile."""
    return _at_most(system, system.seasonal_blocks, system.seasonal_level, "max_seasonal_level_profile")


@family(is_limit=True)
def minimum_seasonal_level(system: System) -> Rows:
    """A seasonal store holds at least its storage capacity times its minimum level profile."""
    return _at_least(system, system.seasonal_blocks, system.seasonal_level, "min_seasonal_level_profile")
