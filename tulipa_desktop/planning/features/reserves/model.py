"""The variables, constraints and costs of reserves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tulipa_desktop.planning.features.commitment.expressions import above_minimum, unit_power, units_on_during
from tulipa_desktop.planning.features.reserves.expressions import (
    carrier_of,
    held,
    holding,
    offers,
    requirement,
    reserve_blocks,
    steps_of_assets,
)
from tulipa_desktop.planning.features.reserves.tables import DOWN, UP
from tulipa_desktop.planning.model.expressions.capacity import (
    available_capacity,
    charging_capacity,
    installed_capacity,
    minimum_share,
)
from tulipa_desktop.planning.model.expressions.carriers import carries
from tulipa_desktop.planning.model.expressions.rates import RunningCost, per_hour
from tulipa_desktop.planning.model.expressions.seasonal import gain_blocks, spare_room
from tulipa_desktop.planning.model.expressions.storage import best_gain, previous_level, storage_capacity
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.time.blocks import Blocks, Elements, own_overlaps
from tulipa_desktop.results.costs import CostItem, CostKind
from tulipa_desktop.solver.modelling.linear import Linear, stacked
from tulipa_desktop.solver.modelling.program import Rows, family

# A store must be able to keep up its reserve for this long.
_HOURS_SUSTAINED = 1.0


@family()
def reserve_requirement(system: System) -> Rows:
    """What the offers hold, and the shortfall, make up each reserve."""
    blocks, entries = reserve_blocks(system), offers(system).reserve_entries
    total = system.each("reserve_held").summed(len(blocks), entries, np.arange(len(entries)))
    return Rows(blocks, (total + system.each("reserve_shortfall")).equals(requirement(system)))


def _charging(system: System, blocks: Blocks) -> Linear:
    return system.rated_power(blocks, IN) * (blocks["type"] == "storage")


@family()
def headroom(system: System) -> Rows:
    """Output and the reserve that raises it fit within what is available and on. A store may also stop charging."""
    blocks, up = held(system, raises_output=True)
    free = available_capacity(system, blocks) * (1.0 - system.is_committed[blocks.rows])
    most = free + units_on_during(system, blocks) * unit_power(system, blocks)
    return Rows(blocks, (system.rated_power(blocks, OUT) - _charging(system, blocks) + up).at_most(most))


@family()
def footroom(system: System) -> Rows:
    """Output less the reserve that lowers it is at least the minimum. A store may also charge more."""
    blocks, down = held(system, raises_output=False)
    share = minimum_share(system, blocks) * ~system.is_committed[blocks.rows]
    least = installed_capacity(system)[blocks.rows] * share
    may_charge = (blocks["type"] == "storage") & system.has_flows(IN)[blocks.rows]
    room = charging_capacity(system, blocks) * may_charge - _charging(system, blocks)
    return Rows(blocks, down.at_most(above_minimum(system, blocks, units_on_during(system, blocks)) - least + room))


@family()
def reserve_within_flow(system: System) -> Rows:
    """A plant of several carriers can give up only what it gives, or takes, of the reserve's."""
    own, how, reserves = offers(system), holding(system), reserve_blocks(system).elements.rows
    carriers = {reserve: carrier_of(system, reserve) for reserve in reserves.tolist()}
    of_offers = np.array([carriers[each - 1] for each in np.asarray(own.blocks.elements.tags).tolist()], dtype=object)
    lowers = ~how.raises_output & (own.blocks["type"] != "storage")
    total, flowing = system.program.zeros(len(own.blocks)), system.program.zeros(len(own.blocks))
    is_needed = np.zeros(len(own.blocks), dtype=bool)
    for carrier in sorted(set(of_offers)):
        is_own = carries(system, carrier)
        gives = system.has_flows(OUT, where=is_own)
        has_others = np.where(gives, system.has_flows(OUT, where=~is_own), system.has_flows(IN, where=~is_own))
        chosen = np.flatnonzero(lowers & (of_offers == carrier)[own.blocks.element] & has_others[own.blocks.rows])
        steps, at = steps_of_assets(system, chosen)
        is_taken = is_own & ~gives[system.asset_at[IN]]
        power = system.power(steps, OUT, is_own) + system.power(steps, IN, is_taken)
        in_all = system.program.terms(len(steps), at, system.variables["reserve_held"], chosen)
        total += in_all.summed(len(total), chosen, at)
        flowing += power.summed(len(total), chosen, at)
        is_needed[chosen] = True
    return Rows(own.blocks, total.at_most(flowing), where=is_needed)


def _energy(system: System, direction: str, stores: np.ndarray) -> tuple[Blocks, Linear]:
    """What an hour of their reserve would take from these stores, or add to them."""
    blocks, power = held(system, direction == UP, stores, in_capacity=False)
    return blocks, power * (_HOURS_SUSTAINED * best_gain(system, OUT if direction == UP else IN)[blocks.rows])


def _sustained(system: System, direction: str, levels: Linear) -> Rows:
    blocks, energy = _energy(system, direction, (system.asset("type") == "storage") & ~system.asset("is_seasonal"))
    rows, entries = own_overlaps(blocks, system.blocks_of("storage_level"))
    level, size = levels.summed(len(blocks), rows, entries), storage_capacity(system)[blocks.rows]
    if direction == UP:
        room = level - size * system.mean(blocks, "min_storage_level_profile", 0.0)
    else:
        room = size * system.mean(blocks, "max_storage_level_profile", 1.0) - level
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


def _sustained_in_season(system: System, direction: str) -> Rows:
    """Tagged with 0 at the start of a timestep, and 1 at its end."""
    own = gain_blocks(system)
    blocks, energy = _energy(system, direction, np.isin(np.arange(system.asset_count), own.elements.rows))
    count, length = len(blocks.elements), system.timesteps.length
    ends = system.steps(Elements(system.inputs, "assets", blocks.elements.rows.repeat(2), np.tile([0, 1], count)))
    if not count:
        return Rows(ends, energy.at_most(0.0))
    rows, entries = own_overlaps(blocks, own)
    spare = [each.summed(len(blocks), rows, entries) for each in spare_room(system, is_above=direction == DOWN)]
    order = np.arange(2 * count * length).reshape(2, count, length).swapaxes(0, 1).ravel()
    return Rows(ends, stacked([energy - each for each in spare], system.program.width)[order].at_most(0.0))


@family()
def seasonal_charge_for_reserve(system: System) -> Rows:
    """The room that a seasonal store needs below its level includes that charge."""
    return _sustained_in_season(system, UP)


@family()
def seasonal_room_for_reserve(system: System) -> Rows:
    """The room that it needs above includes that for its downward reserve."""
    return _sustained_in_season(system, DOWN)


def reserve_held(system: System) -> VariableSpec:
    """What an asset holds of a reserve, in MW of its carrier."""
    own = offers(system)
    most = np.nan_to_num(own.cells("maximum"), nan=np.inf, posinf=np.inf)
    return VariableSpec(own.blocks, 0.0, np.where(holding(system).per_mw > 0, most, 0.0))


def reserve_shortfall(system: System) -> VariableSpec:
    """What is lacking of a reserve, MW."""
    blocks = reserve_blocks(system)
    return VariableSpec(blocks, 0.0, np.where(np.isnan(blocks["shortfall_cost"]), 0.0, np.inf))


_RESERVES, _RESERVE_SHORTFALL = CostItem("Reserves"), CostItem("Reserve shortfall", CostKind.PENALTY)


def reserve_costs(system: System) -> Iterator[RunningCost]:
    yield per_hour(system, _RESERVES, "reserve_held", offers(system).cells("cost"))
    rates = np.nan_to_num(system.blocks_of("reserve_shortfall")["shortfall_cost"])
    yield per_hour(system, _RESERVE_SHORTFALL, "reserve_shortfall", rates)
