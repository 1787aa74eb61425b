"""What a line or pipe can carry each way."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.sizing import BACKWARD, WAYS
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def uneven_lines(system: System) -> Elements:
    """Those whose smaller direction may be retired to 0 while the larger goes on."""
    flows, may_retire = system.flow_blocks.elements, ever(system.years.inputs, "flows", "decommissionable")
    smaller, larger = np.sort([flows[way] for way in WAYS], axis=0)
    is_uneven = flows["is_transport"] & (smaller > 0) & (smaller < larger)
    return flows.chosen(is_uneven & may_retire[flows.rows] & system.is_physical)


@cached
def retired_from_lines(system: System) -> Linear:
    """What is missing of the larger direction's existing capacity, for each row of the flows."""
    fleet = system.line_fleet
    return fleet.by_row(system.year, fleet.retirement.missing(system.year, only_existing=True))


@cached
def line_capacity(system: System) -> dict[str, Linear]:
    """MW each way, for each row of the flows. One investment serves both, and retirement takes from both down to 0."""
    change, existing = system.line_fleet.change(system.year), {way: system.inputs.values("flows", way) for way in WAYS}
    if not system.is_physical:
        return {way: change + amounts for way, amounts in existing.items()}
    larger, rows = np.maximum(*existing.values()), uneven_lines(system).rows
    taken = system.each("smaller_way_retired").summed(len(change), rows, np.arange(len(rows)))
    spared = retired_from_lines(system) - taken
    return {way: change + amounts + spared * (amounts < larger) for way, amounts in existing.items()}


def line_availability(system: System, blocks: Blocks, way: str) -> np.ndarray:
    flows = blocks.elements
    names = np.where(flows["is_transport"], flows["availability_profile"], "")
    own = np.where(flows["is_transport"] & (way == BACKWARD), flows["backward_availability_profile"], "")
    return system.mean(blocks, "", 1.0, np.where(own != "", own, names))
