"""How much an asset puts out over blocks of periods."""

import numpy as np

from tulipa_desktop.planning.model.expressions.seasonal import mapped
from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _energy_and_limit(system: System, side: str) -> tuple[Blocks, Linear, np.ndarray]:
    column = f"{side}_energy_timeframe_partition"
    blocks = system.period_blocks(system.assets(where=np.isfinite(system.asset(column))))
    spans = system.whole_spans(blocks.elements)
    _, rows, entries, steps = system.meetings(spans, OUT)
    output = system.program.terms(len(spans), rows, system.flow, entries, steps)
    energy = mapped(system, blocks, output * system.step_length(spans))
    limit = blocks[column] * system.total(blocks, f"{side}_energy_profile", 1.0)
    if system.is_physical:
        limit = limit * system.periods.limit_shares[system.periods.span[blocks.start]]
    return blocks, energy, limit


@family()
def maximum_energy(system: System) -> Rows:
    """What flows out of an asset in a block of periods is at most its maximum energy for each of them."""
    blocks, energy, limit = _energy_and_limit(system, "max")
    return Rows(blocks, energy.at_most(limit))


@family()
def minimum_energy(system: System) -> Rows:
    """What flows out of an asset in a block of periods is at least its minimum energy for each of them."""
    blocks, energy, limit = _energy_and_limit(system, "min")
    return Rows(blocks, energy.at_least(limit))
