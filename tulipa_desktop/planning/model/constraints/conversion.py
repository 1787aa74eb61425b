from tulipa_desktop.planning.model.expressions.flows import net_energy
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def conversion_balance(system: System) -> Rows:
    """The energy that a converter takes in equals the energy that it gives out, after the efficiencies."""
    counted = system.flow_blocks.elements["conversion_coefficient"] > 0
    blocks = system.coarse(system.assets("conversion", where=system.has_flows(IN, OUT, where=counted)), flows=counted)
    return Rows(blocks, net_energy(system, blocks).equals(0.0))
