from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def consumer_balance(system: System) -> Rows:
    """What a consumer receives, less what it passes on, meets its demand."""
    blocks = consumer_blocks(system)
    received = system.power(blocks, IN) - system.power(blocks, OUT)
    return Rows(blocks, received.compares(blocks["consumer_balance_sense"], demand_of(system)))
