from tulipa_desktop.planning.system import IN, OUT, System
from tulipa_desktop.solver.program import Rows, family


@family()
def hub_balance(system: System) -> Rows:
    """A hub passes on all that it receives."""
    blocks = system.hub_blocks
    return Rows(blocks, system.power(blocks, IN).equals(system.power(blocks, OUT)))
