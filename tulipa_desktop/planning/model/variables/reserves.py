"""The reserve that is held, and that is lacking."""

import numpy as np

from tulipa_desktop.planning.model.expressions.reserves import holding, offers, reserve_blocks
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.year_index import VariableSpec


def reserve_held(system: System) -> VariableSpec:
    """What an asset holds of a reserve, in MW of its carrier."""
    own = offers(system)
    most = np.nan_to_num(own.cells("maximum"), nan=np.inf, posinf=np.inf)
    return VariableSpec(own.blocks, 0.0, np.where(holding(system).per_mw > 0, most, 0.0))


def reserve_shortfall(system: System) -> VariableSpec:
    """What is lacking of a reserve, MW."""
    blocks = reserve_blocks(system)
    return VariableSpec(blocks, 0.0, np.where(np.isnan(blocks["shortfall_cost"]), 0.0, np.inf))
