"""What a line or pipe can carry. One investment serves both ways."""

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.time.blocks import Blocks, overlaps
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _flow_and_capacity(system: System, existing: str) -> tuple[Blocks, Linear, Linear]:
    blocks, flow = system.flows(system.flow_blocks.elements["is_transport"])
    size = system.line_fleet.change(system.year)[blocks.rows] + blocks[existing]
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


@family()
def dc_power_flow(system: System) -> Rows:
    """A line's flow times its reactance is the power base times the difference of the angles at its ends."""
    every = system.flow_blocks
    lines = np.flatnonzero(every.elements["dc_opf"])
    source, target = (system.asset_at[end][lines] for end in (OUT, IN))
    own = np.stack([every.numbers[lines], system.own_partitions[source], system.own_partitions[target]], axis=1)
    numbers = np.array(list(map(system.partitions.fine, own.tolist())), dtype=np.int64)
    blocks = Blocks(every.elements.chosen(lines), system.partitions, numbers)
    _, rows, entries, _ = overlaps(blocks, np.arange(len(lines)), every, lines)
    flow = system.program.terms(len(blocks), rows, system.flow, entries, blocks["reactance"][rows])
    difference = system.during(blocks, "angle", source) - system.during(blocks, "angle", target)
    return Rows(blocks, flow.equals(difference * system.inputs.setting("power_system_base")))
