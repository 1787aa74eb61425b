"""The variables of the DC power flow."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec


def angle(system: System) -> VariableSpec:
    """Voltage angle, radians."""
    is_on_grid = system.has_flows(IN, OUT, where=system.flow_blocks.elements["dc_opf"])
    return VariableSpec(system.own(system.assets(where=is_on_grid)), -np.inf)
