"""The power along each flow."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.demand import shortfall_blocks
from tulipa_desktop.planning.model.expressions.flows import backflow_blocks
from tulipa_desktop.planning.model.expressions.lines import uneven_lines
from tulipa_desktop.planning.model.expressions.vintages import has_vintage_flows, vintage_blocks
from tulipa_desktop.planning.model.sizing import WAYS
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.year_index import VariableSpec


def flow(system: System) -> VariableSpec:
    """Average power in a block, MW."""
    blocks = system.flow_blocks
    is_free = (blocks.elements["is_transport"] | has_vintage_flows(system))[blocks.element]
    return VariableSpec(blocks, np.where(is_free, -np.inf, 0.0))


def vintage_flow(system: System) -> VariableSpec:
    """The part of a flow that comes from one vintage, MW."""
    parts = vintage_blocks(system)
    return VariableSpec(parts, np.where(parts["is_transport"], -np.inf, 0.0))


def backflow(system: System) -> VariableSpec:
    """What a two-way flow sends backwards, MW. `flow` is net of it."""
    return VariableSpec(backflow_blocks(system))


def shortfall(system: System) -> VariableSpec:
    """Demand that is not met, MW."""
    blocks = shortfall_blocks(system)
    return VariableSpec(blocks, 0.0, np.maximum(system.mean(blocks, "demand_profile", 1.0) * blocks["peak_demand"], 0))


def smaller_way_retired(system: System) -> VariableSpec:
    """What retirement has taken from the smaller direction of a line, MW."""
    lines = uneven_lines(system)
    return VariableSpec(lines, 0.0, np.minimum(*(lines[way] for way in WAYS)))


def is_one_way(system: System) -> VariableSpec:
    """Whether retirement has taken all of that direction."""
    return VariableSpec(uneven_lines(system), 0.0, 1.0, True)
