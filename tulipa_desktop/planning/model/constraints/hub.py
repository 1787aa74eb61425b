from tulipa_desktop.planning.model.expressions.demand import hub_blocks
from tulipa_desktop.planning.model.expressions.flows import net_power
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def hub_balance(system: System) -> Rows:
    """A hub passes on all that it receives."""
    blocks = hub_blocks(system)
    return Rows(blocks, net_power(system, blocks).equals(0.0))
