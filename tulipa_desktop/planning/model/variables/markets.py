"""The highest purchases from markets, and demand that is not met."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.demand import shortfall_blocks
from tulipa_desktop.planning.model.expressions.markets import charged_peaks
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.year_index import VariableSpec


def peak_purchase(system: System) -> VariableSpec:
    """The highest purchase from a market in a billing period, MW."""
    return VariableSpec(charged_peaks(system).markets)


def shortfall(system: System) -> VariableSpec:
    """Demand that is not met, MW."""
    blocks = shortfall_blocks(system)
    return VariableSpec(blocks, 0.0, np.maximum(system.mean(blocks, "demand_profile", 1.0) * blocks["peak_demand"], 0))
