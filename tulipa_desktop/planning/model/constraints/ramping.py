"""How fast output may change, within a representative period."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.expressions.commitment import in_block_before, ramping, shortest_blocks, unit_power
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _change(system: System) -> tuple[Linear, np.ndarray]:
    """Since the block before, where there is one."""
    blocks, above, _ = ramping(system)
    before, is_known = in_block_before(system, blocks, above, lambda window: window.output_before)
    return above - before, is_known


def _reach(system: System, blocks: Blocks, on: Linear) -> Linear:
    """The MW that a ramp of 1 allows."""
    steps = system.window.ramp_steps[blocks.rows] if system.window else shortest_blocks(system, blocks)
    is_free = (~system.is_committed[blocks.rows]).astype(float)
    if system.is_physical:
        capacity = on * blocks["capacity"] + installed_capacity(system)[blocks.rows] * is_free
    else:  # one unit, however many there are, and only as far as it is available
        capacity = (on + is_free) * unit_power(system, blocks)
    return capacity * (steps * system.step_length(blocks))


@family()
def ramp_up(system: System) -> Rows:
    """Output above the minimum rises by at most the ramp of the units that are on, or else of all the capacity."""
    (blocks, _, on), (change, is_known) = ramping(system), _change(system)
    return Rows(blocks, change.at_most(_reach(system, blocks, on) * blocks["max_ramp_up"]), where=is_known)


@family()
def ramp_down(system: System) -> Rows:
    """It falls by at most the ramp of the units that were on, or else of all the capacity."""
    (blocks, _, on), (change, is_known) = ramping(system), _change(system)
    were_on, _ = in_block_before(system, blocks, on, lambda window: window.units_on_before)
    return Rows(blocks, change.at_least(_reach(system, blocks, were_on) * -blocks["max_ramp_down"]), where=is_known)
