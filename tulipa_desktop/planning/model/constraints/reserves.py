"""Spinning reserves. They are held and never called, so they use no fuel, and ignore the network."""

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import (
    available_capacity,
    charging_capacity,
    installed_capacity,
    minimum_share,
)
from tulipa_desktop.planning.model.expressions.commitment import above_minimum, unit_power
from tulipa_desktop.planning.model.expressions.efficiency import flow_gains
from tulipa_desktop.planning.model.expressions.reserves import held, offers, requirement, reserve_blocks
from tulipa_desktop.planning.model.expressions.storage import previous_level, storage_capacity
from tulipa_desktop.planning.model.system import IN, OUT, End, System
from tulipa_desktop.planning.tables.reserves import DOWN, UP
from tulipa_desktop.planning.time.blocks import Blocks, overlaps
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family

# A store must be able to keep up its reserve for this long.
_HOURS_SUSTAINED = 1.0


@family()
def reserve_requirement(system: System) -> Rows:
    """What the offers hold, and the shortfall, make up each reserve."""
    blocks, entries = reserve_blocks(system), offers(system).reserve_entries
    total = system.each("reserve_held").summed(len(blocks), entries, np.arange(len(entries)))
    return Rows(blocks, (total + system.each("reserve_shortfall")).equals(requirement(system)))


def _units_on(system: System, blocks: Blocks) -> Linear:
    """None of an asset without commitment."""
    committed = system.steps(blocks.elements.chosen(system.is_committed[blocks.elements.rows]))
    rows = np.flatnonzero(system.is_committed[blocks.rows])
    return system.during(committed, "units_on").summed(len(blocks), rows, np.arange(len(rows)))


def _charging(system: System, blocks: Blocks) -> Linear:
    return system.load(blocks, IN) * (blocks["type"] == "storage").astype(float)


@family()
def headroom(system: System) -> Rows:
    """Output and upward reserve fit within what is available and on. A store may also stop charging."""
    blocks, up = held(system, UP)
    free = available_capacity(system, blocks) * (1.0 - system.is_committed[blocks.rows])
    most = free + _units_on(system, blocks) * unit_power(system, blocks)
    return Rows(blocks, (system.load(blocks, OUT) - _charging(system, blocks) + up).at_most(most))


@family()
def footroom(system: System) -> Rows:
    """Output less downward reserve is at least the minimum. A store may also charge more."""
    blocks, down = held(system, DOWN)
    least = installed_capacity(system)[blocks.rows] * (
        minimum_share(system, blocks) * ~system.is_committed[blocks.rows]
    )
    may_charge = ((blocks["type"] == "storage") & system.has_flows(IN)[blocks.rows]).astype(float)
    room = charging_capacity(system, blocks) * may_charge - _charging(system, blocks)
    return Rows(blocks, down.at_most(above_minimum(system, blocks, _units_on(system, blocks)) - least + room))


def _best_gain(system: System, end: End) -> np.ndarray:
    """For each asset: what a MWh takes from it, or adds to it, by its most efficient flow."""
    sign = 1 if end == OUT else -1
    gains = np.full(system.inputs.length("assets"), np.inf)
    np.minimum.at(gains, system.asset_at[end], sign * flow_gains(system)[end])
    return np.where(np.isinf(gains), 0.0, sign * gains)


def _sustained(system: System, direction: str, levels: Linear) -> Rows:
    blocks, power = held(system, direction, (system.asset("type") == "storage") & ~system.asset("is_seasonal"))
    own = system.blocks_of("storage_level")
    _, rows, entries, _ = overlaps(
        blocks, np.arange(len(blocks.elements)), own, np.searchsorted(own.elements.rows, blocks.elements.rows)
    )
    level, size = levels.summed(len(blocks), rows, entries), storage_capacity(system)[blocks.rows]
    if direction == UP:
        room = level - size * system.mean(blocks, "min_storage_level_profile", 0.0)
    else:
        room = size * system.mean(blocks, "max_storage_level_profile", 1.0) - level
    energy = power * (_HOURS_SUSTAINED * _best_gain(system, OUT if direction == UP else IN)[blocks.rows])
    return Rows(blocks, energy.at_most(room))


@family()
def charge_for_reserve_at_start(system: System) -> Rows:
    """A store that is not seasonal opens a timestep with the charge for an hour of its upward reserve."""
    return _sustained(system, UP, previous_level(system, "storage_level"))


@family()
def charge_for_reserve_at_end(system: System) -> Rows:
    """It closes the timestep with that charge too."""
    return _sustained(system, UP, system.each("storage_level"))


@family()
def room_for_reserve_at_start(system: System) -> Rows:
    """It opens a timestep with room for an hour of its downward reserve."""
    return _sustained(system, DOWN, previous_level(system, "storage_level"))


@family()
def room_for_reserve_at_end(system: System) -> Rows:
    """It closes the timestep with that room too."""
    return _sustained(system, DOWN, system.each("storage_level"))
