"""What a line or pipe can carry."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.flows import has_backflow
from tulipa_desktop.planning.model.expressions.lines import line_availability, line_capacity
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.time.blocks import Blocks, overlaps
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
    return Rows(blocks, (net * is_net.astype(float) - back).at_least(-_available(system, blocks, BACKWARD)))


@family(is_counted=False)
def forward_sign(system: System) -> Rows:
    """What a two-way flow sends forward is 0 or more."""
    blocks, net = system.flows(has_backflow(system))
    return Rows(blocks, (net + system.each("backflow")).at_least(0.0))


@family()
def dc_power_flow(system: System) -> Rows:
    """A line's flow times its reactance is the power base times the difference of its ends' angles, less any shift."""
    every = system.flow_blocks
    lines = np.flatnonzero(every.elements["dc_opf"])
    source, target = (system.asset_at[end][lines] for end in (OUT, IN))
    own = np.stack([every.numbers[lines], system.own_partitions[source], system.own_partitions[target]], axis=1)
    numbers = np.array(list(map(system.partitions.fine, own.tolist())), dtype=np.int64)
    blocks = Blocks(every.elements.chosen(lines), system.partitions, numbers)
    _, rows, entries, _ = overlaps(blocks, np.arange(len(lines)), every, lines)
    flow = system.program.terms(len(blocks), rows, system.flow, entries, blocks["reactance"][rows])
    difference = system.during(blocks, "angle", source) - system.during(blocks, "angle", target)
    difference -= np.radians(blocks["phase_shift"])
    is_there = np.ones(len(blocks), dtype=bool)
    if system.is_physical and len(lines):
        is_there[rows] = ~is_out_of_service(system)[entries]
    return Rows(blocks, flow.equals(difference * system.inputs.setting("power_system_base")), where=is_there)


def is_out_of_service(system: System) -> np.ndarray:
    """For each flow block: whether it can carry nothing either way, whatever is decided."""
    most = np.max([system.program.highest(each) for each in line_capacity(system).values()], axis=0)
    blocks = system.flow_blocks
    return np.asarray(
        (most[blocks.rows] <= 0)
        | (np.maximum(*(line_availability(system, blocks, way) for way in (FORWARD, BACKWARD))) <= 0)
    )
