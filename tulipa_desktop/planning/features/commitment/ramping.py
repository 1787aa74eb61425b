"""How fast output may change, within a representative period."""

import numpy as np

from tulipa_desktop.planning.features.commitment.expressions import (
    in_block_before,
    output_before,
    ramping,
    ramps_whole_output,
    shortest_blocks,
    unit_minimum,
    unit_power,
    units_on_before,
    wraps_round,
)
from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks, own_overlaps
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _change(system: System) -> tuple[Linear, np.ndarray]:
    """Since the block before, where there is one."""
    blocks, output, _ = ramping(system)
    before, is_known = in_block_before(system, blocks, output, output_before(system, blocks))
    return output - before, is_known


def _ramp_time(system: System, blocks: Blocks) -> np.ndarray:
    if system.timesteps.sizes is not None:
        return system.hours(blocks)
    steps = system.window.ramp_steps[blocks.rows] if system.window else shortest_blocks(system, blocks)
    return steps * system.step_length(blocks)


def _reach(system: System, blocks: Blocks, on: Linear) -> Linear:
    """The MW that a ramp of 1 allows."""
    is_free = ~system.is_committed[blocks.rows]
    if system.is_physical:
        capacity = on * blocks["capacity"] + installed_capacity(system)[blocks.rows] * is_free
    else:  # one unit, however many there are, and only as far as it is available
        capacity = (on + is_free * 1.0) * unit_power(system, blocks)
    return capacity * _ramp_time(system, blocks)


def _switching(system: System, blocks: Blocks, switch: str) -> Linear:
    """The units that start or stop as each block begins, of the assets whose ramps tell those apart."""
    own, chosen = system.blocks_of(switch), np.flatnonzero(ramps_whole_output(system)[blocks.elements.rows])
    rows, entries = own_overlaps(blocks, own, chosen)
    at_once = blocks.start[rows] == own.start[entries]
    return system.program.terms(len(blocks), rows[at_once], system.variables[switch], entries[at_once])


def _at_switches(system: System, blocks: Blocks, way: str, along: str, against: str) -> Linear:
    """A switch `along` that way has its own ramp, and one `against` it takes the unit's minimum away."""
    now, size = unit_minimum(system, blocks), blocks["capacity"]
    opens = blocks.is_first & ~wraps_round(system, blocks)
    earlier = np.where(opens, now * (blocks["min_output_profile"] == ""), now[blocks.previous])
    least = {"start_up": now, "shut_down": earlier}
    running = size * _ramp_time(system, blocks) * blocks[f"max_ramp_{way}"]
    own = np.where(np.isnan(blocks[f"{along}_ramp"]), least[along] + running, blocks[f"{along}_ramp"] * size)
    # The output before a period is given, and may lie below the minimum.
    is_free = opens & (against == "shut_down")
    taken = np.fmax(least[against] * ~is_free, blocks[f"{against}_minimum"] * size)
    return _switching(system, blocks, along) * (own - running) - _switching(system, blocks, against) * taken


@family()
def ramp_up(system: System) -> Rows:
    """Output above the minimum rises by at most the ramp of the units that are on, or else of all the capacity."""
    (blocks, _, on), (change, is_known) = ramping(system), _change(system)
    most = _reach(system, blocks, on) * blocks["max_ramp_up"]
    most += _at_switches(system, blocks, "up", "start_up", "shut_down")
    return Rows(blocks, change.at_most(most), where=is_known)


@family()
def ramp_down(system: System) -> Rows:
    """It falls by at most the ramp of the units that were on, or else of all the capacity."""
    (blocks, _, on), (change, is_known) = ramping(system), _change(system)
    were_on, _ = in_block_before(system, blocks, on, units_on_before(system, blocks))
    most = _reach(system, blocks, were_on) * blocks["max_ramp_down"]
    most += _at_switches(system, blocks, "down", "shut_down", "start_up")
    return Rows(blocks, change.at_least(-most), where=is_known)
