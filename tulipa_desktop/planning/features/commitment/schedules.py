"""Output, flows and levels that are prescribed in some timesteps."""

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.time.axes import series_on
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _as_set(system: System, blocks: Blocks, amounts: Linear, column: str, at_end: bool = False) -> Rows:
    """They equal the profile's mean over the filled cells of each block, or its last cell. Empty blocks are free."""
    names, positions = np.unique(blocks.elements[column], return_inverse=True)
    series = series_on(system.timesteps, system.inputs, "profiles", names.tolist())
    if at_end:
        wanted = series[positions[blocks.element], blocks.end - 1]
    else:
        sums = blocks.summed(np.nan_to_num(series), positions)
        sizes = blocks.summed(np.isfinite(series) * 1.0, positions)
        wanted = np.divide(sums, sizes, out=np.full(len(blocks), np.nan), where=sizes > 0)
    return Rows(blocks, amounts.equals(np.nan_to_num(wanted)), where=np.isfinite(wanted))


@family()
def set_output(system: System) -> Rows:
    """An asset puts out what its set output profile says. For a store, that is net of what it takes in."""
    blocks = system.fine(system.assets(where=system.asset("set_output_profile") != ""), IN, OUT)
    is_store = blocks["type"] == "storage"
    net = system.power(blocks, OUT) - system.power(blocks, IN)
    output = net * is_store + system.rated_power(blocks, OUT) * ~is_store
    return _as_set(system, blocks, output, "set_output_profile")


@family()
def set_flow(system: System) -> Rows:
    """A flow carries what its set flow profile says."""
    blocks, power = system.flows(system.flow_blocks.elements["set_flow_profile"] != "")
    return _as_set(system, blocks, power, "set_flow_profile")


@family()
def set_level(system: System) -> Rows:
    """A store holds what its set level profile says."""
    blocks = system.coarse(system.assets(where=system.asset("set_level_profile") != ""), own=True)
    return _as_set(system, blocks, system.during(blocks, "storage_level"), "set_level_profile", at_end=True)
