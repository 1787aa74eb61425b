"""What a line or pipe can carry."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.flows import has_backflow
from tulipa_desktop.planning.model.expressions.lines import line_availability, line_capacity
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _available(system: System, blocks: Blocks, way: str) -> Linear:
    return line_availability(system, blocks, way) * line_capacity(system)[way][blocks.rows]


def _sent(system: System) -> tuple[Blocks, Linear, Linear]:
    """The net power of transport flows, and their backflow if they have one."""
    is_transport = system.flow_blocks.elements["is_transport"]
    blocks, net = system.flows(is_transport)
    rows = np.flatnonzero(has_backflow(system)[is_transport][blocks.element])
    return blocks, net, system.each("backflow").summed(len(blocks), rows, np.arange(len(rows)))


@family(is_limit=True)
def forward_limit(system: System) -> Rows:
    """A transport flow sends at most its available forward capacity."""
    blocks, net, back = _sent(system)
    return Rows(blocks, (net + back).at_most(_available(system, blocks, FORWARD)))


@family(is_limit=True)
def backward_limit(system: System) -> Rows:
    """A transport flow sends at most its available backward capacity the other way."""
    blocks, net, back = _sent(system)
    is_net = ~has_backflow(system)[system.flow_blocks.elements["is_transport"]][blocks.element]
    return Rows(blocks, (net * is_net - back).at_least(-_available(system, blocks, BACKWARD)))


@family(is_counted=False)
def forward_sign(system: System) -> Rows:
    """What a two-way flow sends forward is 0 or more."""
    blocks, net = system.flows(has_backflow(system))
    return Rows(blocks, (net + system.each("backflow")).at_least(0.0))
