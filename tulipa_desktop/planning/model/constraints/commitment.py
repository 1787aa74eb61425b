"""Units that are on or off."""

from tulipa_desktop.planning.model.expressions.commitment import (
    above_minimum,
    held_by_minimum_time,
    in_block_before,
    unit_count,
    unit_power,
    units_on_before,
)
from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.tables.years import BY_EFFICIENCY
from tulipa_desktop.solver.modelling.program import Rows, family


@family(is_limit=True)
def units_on_limit(system: System) -> Rows:
    """No more units are on than there are."""
    blocks = system.blocks_of("units_on")
    return Rows(
        blocks,
        system.each("units_on").at_most(unit_count(system, blocks)),
        where=(blocks["vintage_method"] != BY_EFFICIENCY) | system.is_physical,
    )


@family()
def committed_minimum(system: System) -> Rows:
    """The units that are on put out at least their minimum."""
    blocks = system.fine(system.assets(where=system.is_committed), OUT, own=True)
    return Rows(blocks, above_minimum(system, blocks, system.during(blocks, "units_on")).at_least(0.0))


@family()
def committed_maximum(system: System) -> Rows:
    """Only the units that are on put out anything. Under Tulipa's rules, 3var lacks this."""
    is_held = system.is_committed if system.is_physical else system.asset("unit_commitment") == "basic"
    blocks = system.fine(system.assets(where=is_held), OUT, own=True)
    return Rows(
        blocks, system.rated_power(blocks, OUT).at_most(system.during(blocks, "units_on") * unit_power(system, blocks))
    )


@family()
def start_up_limit(system: System) -> Rows:
    """Units that start are on."""
    blocks = system.blocks_of("start_up")
    return Rows(blocks, system.each("start_up").at_most(system.during(blocks, "units_on")))


@family()
def shut_down_limit(system: System) -> Rows:
    """Units that stop are off."""
    blocks = system.blocks_of("shut_down")
    return Rows(
        blocks, system.each("shut_down").at_most(unit_count(system, blocks) - system.during(blocks, "units_on"))
    )


@family()
def commitment_logic(system: System) -> Rows:
    """The units that are on change by those that start, less those that stop."""
    blocks = system.blocks_of("start_up")
    on = system.during(blocks, "units_on")
    change = system.each("start_up") - system.each("shut_down")
    before, is_known = in_block_before(system, blocks, on, units_on_before(system, blocks))
    return Rows(blocks, (on - before).equals(change), where=is_known)


@family()
def minimum_up_time(system: System) -> Rows:
    """A unit that has started stays on for its minimum up time."""
    blocks = system.blocks_of("start_up")
    held = held_by_minimum_time(system, "up")
    return Rows(blocks, held.at_most(system.during(blocks, "units_on")), where=blocks["min_up_time"] > 0)


@family()
def minimum_down_time(system: System) -> Rows:
    """A unit that has stopped stays off for its minimum down time."""
    blocks = system.blocks_of("shut_down")
    off = unit_count(system, blocks) - system.during(blocks, "units_on")
    return Rows(blocks, held_by_minimum_time(system, "down").at_most(off), where=blocks["min_down_time"] > 0)
