"""The variables of lines: angles for the DC power flow, and retirement where the two directions differ."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.lines import optional_lines, uneven_lines
from tulipa_desktop.planning.model.sizing import WAYS
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec


def angle(system: System) -> VariableSpec:
    """Voltage angle, radians."""
    is_on_grid = system.has_flows(IN, OUT, where=system.flow_blocks.elements["dc_opf"])
    return VariableSpec(system.own(system.assets(where=is_on_grid)), -np.inf)


def smaller_way_retired(system: System) -> VariableSpec:
    """What retirement has taken from the smaller direction of a line, MW."""
    lines = uneven_lines(system)
    return VariableSpec(lines, 0.0, np.minimum(*(lines[way] for way in WAYS)))


def is_one_way(system: System) -> VariableSpec:
    """Whether retirement has taken all of that direction."""
    return VariableSpec(uneven_lines(system), 0.0, 1.0, True)


def is_standing(system: System) -> VariableSpec:
    """Whether anything stands of a line that follows its reactance."""
    return VariableSpec(optional_lines(system), 0.0, 1.0, True)
