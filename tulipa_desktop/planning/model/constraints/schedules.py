"""Output, flows and levels that are prescribed in some timesteps."""

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _as_set(blocks: Blocks, amounts: Linear, wanted: np.ndarray) -> Rows:
    return Rows(blocks, amounts.equals(np.nan_to_num(wanted)), where=np.isfinite(wanted))


@family()
def set_output(system: System) -> Rows:
    """An asset puts out what its set output profile says. For a store, that is net of what it takes in."""
    blocks = system.fine(system.assets(where=system.asset("set_output_profile") != ""), IN, OUT)
    is_store = (blocks["type"] == "storage").astype(float)
    net = system.power(blocks, OUT) - system.power(blocks, IN)
    output = net * is_store + system.rated_power(blocks, OUT) * (1 - is_store)
    return _as_set(blocks, output, system.prescribed(blocks, "set_output_profile"))


@family()
def set_flow(system: System) -> Rows:
    """A flow carries what its set flow profile says."""
    blocks, power = system.flows(system.flow_blocks.elements["set_flow_profile"] != "")
    return _as_set(blocks, power, system.prescribed(blocks, "set_flow_profile"))


@family()
def set_level(system: System) -> Rows:
    """A store holds what its set level profile says."""
    blocks = system.coarse(system.assets(where=system.asset("set_level_profile") != ""), own=True)
    return _as_set(
        blocks, system.during(blocks, "storage_level"), system.prescribed(blocks, "set_level_profile", at_end=True)
    )
