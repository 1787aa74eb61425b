"""Storage whose level is followed within each representative period."""

from tulipa_desktop.planning.blocks import Blocks
from tulipa_desktop.planning.constraints.cycling import ends_as_full, previous_level
from tulipa_desktop.planning.system import System
from tulipa_desktop.solver.linear import Linear
from tulipa_desktop.solver.program import Rows, family


def energy_stored(system: System, blocks: Blocks) -> Linear:
    return system.net_energy(blocks) + system.total(blocks, "inflows_profile", 0.0) * blocks["storage_inflows"]


@family()
def storage_balance(system: System) -> Rows:
    """A store's level is its previous level, plus inflows and charging, less discharging."""
    blocks, level = system.level_blocks, system.level
    expected = previous_level(system, blocks, level) + energy_stored(system, blocks)
    return Rows(blocks, system.program.each(level).equals(expected))


@family(is_limit=True)
def final_level(system: System) -> Rows:
    """A store with an initial level ends each representative period at least as full."""
    return ends_as_full(system, system.level_blocks, system.level)
