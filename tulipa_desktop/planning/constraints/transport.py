"""What a line or pipe can carry. One investment serves both ways."""

import numpy as np

from tulipa_desktop.planning.blocks import Blocks, Elements
from tulipa_desktop.planning.system import System
from tulipa_desktop.solver.linear import Linear
from tulipa_desktop.solver.program import Rows, family


def _flow_and_capacity(system: System, existing: str) -> tuple[Blocks, Linear, Linear]:
    every = system.flow_blocks
    chosen = every.elements["is_transport"]
    blocks = Blocks(
        Elements(system.inputs, "flows", every.elements.rows[chosen]), every.partitions, every.numbers[chosen]
    )
    flow = system.program.terms(len(blocks), np.arange(len(blocks)), system.flow, np.flatnonzero(chosen[every.element]))
    size = system.flow_investment.built()[blocks.rows] + blocks[existing]
    return blocks, flow, system.mean(blocks, "availability_profile", 1.0) * size


@family(is_limit=True)
def forward_limit(system: System) -> Rows:
    """A transport flow carries at most its available forward capacity."""
    blocks, flow, capacity = _flow_and_capacity(system, "initial_export_capacity")
    return Rows(blocks, flow.at_most(capacity))


@family(is_limit=True)
def backward_limit(system: System) -> Rows:
    """A transport flow carries at most its available backward capacity the other way."""
    blocks, flow, capacity = _flow_and_capacity(system, "initial_import_capacity")
    return Rows(blocks, flow.at_least(-capacity))
