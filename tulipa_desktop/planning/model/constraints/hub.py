from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def hub_balance(system: System) -> Rows:
    """A hub passes on all that it receives."""
    blocks = system.hub_blocks
    return Rows(blocks, system.power(blocks, IN).equals(system.power(blocks, OUT)))
