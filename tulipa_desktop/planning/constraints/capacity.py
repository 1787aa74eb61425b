"""What an asset can put out and take in."""

from tulipa_desktop.planning.element_tables import SIZED_TYPES
from tulipa_desktop.planning.system import IN, OUT, System
from tulipa_desktop.solver.program import Rows, family


@family(is_limit=True)
def output_limit(system: System) -> Rows:
    """The flows out of a producer, converter or store add up to at most its available capacity."""
    blocks = system.fine(system.assets(*SIZED_TYPES, where=system.has_flows(OUT)), OUT)
    return Rows(blocks, system.power(blocks, OUT).at_most(system.available_capacity(blocks)))


@family(is_limit=True)
def input_limit(system: System) -> Rows:
    """The flows into a store add up to at most its available capacity."""
    blocks = system.fine(system.assets("storage", where=system.has_flows(IN)), IN)
    return Rows(blocks, system.power(blocks, IN).at_most(system.available_capacity(blocks)))


@family(is_limit=True, is_counted=False)
def net_output_sign(system: System) -> Rows:
    """A producer, converter or store cannot swallow energy through a transport flow that runs backwards."""
    with_transport = system.has_flows(OUT, where=system.flow_blocks.elements["is_transport"])
    blocks = system.fine(system.assets(*SIZED_TYPES, where=with_transport), OUT)
    return Rows(blocks, system.power(blocks, OUT).at_least(0.0))
