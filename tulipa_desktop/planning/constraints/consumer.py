from tulipa_desktop.planning.system import IN, OUT, System
from tulipa_desktop.solver.program import Rows, family


@family()
def consumer_balance(system: System) -> Rows:
    """What a consumer receives, less what it passes on, meets its demand."""
    blocks = system.consumer_blocks
    received = system.power(blocks, IN) - system.power(blocks, OUT)
    may_exceed = (blocks.elements["consumer_balance_sense"] == ">=")[blocks.element]
    return Rows(blocks, received.equals(system.demand, or_exceeds=may_exceed))
