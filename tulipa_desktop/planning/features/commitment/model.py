"""The variables, constraints and costs of unit commitment."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tulipa_desktop.planning.features.commitment.expressions import (
    above_minimum,
    counts_starts,
    held_by_minimum_time,
    in_block_before,
    unit_count,
    unit_power,
    units_on_before,
)
from tulipa_desktop.planning.features.commitment.units import chooses_smaller_unit, has_smaller_unit
from tulipa_desktop.planning.model.expressions.capacity import installed_capacity, minimum_share
from tulipa_desktop.planning.model.expressions.rates import RunningCost, per_block, per_hour
from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.tables.years import BY_EFFICIENCY
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.results.costs import CostItem
from tulipa_desktop.solver.modelling.program import Rows, family


@family(is_limit=True)
def units_on_limit(system: System) -> Rows:
    """No more units are on than there are."""
    blocks = system.blocks_of("units_on")
    is_limited = (blocks["vintage_method"] != BY_EFFICIENCY) | system.is_physical
    return Rows(blocks, system.each("units_on").at_most(unit_count(system, blocks)), where=is_limited)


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
    most = system.during(blocks, "units_on") * unit_power(system, blocks)
    return Rows(blocks, system.rated_power(blocks, OUT).at_most(most))


@family()
def start_up_limit(system: System) -> Rows:
    """Units that start are on."""
    blocks = system.blocks_of("start_up")
    return Rows(blocks, system.each("start_up").at_most(system.during(blocks, "units_on")))


@family()
def shut_down_limit(system: System) -> Rows:
    """Units that stop are off."""
    blocks = system.blocks_of("shut_down")
    off = unit_count(system, blocks) - system.during(blocks, "units_on")
    return Rows(blocks, system.each("shut_down").at_most(off))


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
    # Σ starts within that time ≤ units on
    blocks = system.blocks_of("start_up")
    held = held_by_minimum_time(system, "up")
    return Rows(blocks, held.at_most(system.during(blocks, "units_on")), where=blocks["min_up_time"] > 0)


@family()
def minimum_down_time(system: System) -> Rows:
    """A unit that has stopped stays off for its minimum down time."""
    blocks = system.blocks_of("shut_down")
    off = unit_count(system, blocks) - system.during(blocks, "units_on")
    return Rows(blocks, held_by_minimum_time(system, "down").at_most(off), where=blocks["min_down_time"] > 0)


def _with_smaller_unit(system: System) -> np.ndarray:
    return has_smaller_unit(system.years, system.year)


def _counted(system: System, assets: Elements) -> VariableSpec:
    """A smaller unit counts with its share of the unit size, so such an asset has its whole numbers elsewhere."""
    blocks = system.own(assets)
    return VariableSpec(blocks, integer=blocks["unit_commitment_integer"] & ~_with_smaller_unit(system)[blocks.rows])


def units_on(system: System) -> VariableSpec:
    """Units that are on."""
    return _counted(system, system.assets(where=system.is_committed))


def start_up(system: System) -> VariableSpec:
    """Units that start."""
    return _counted(system, system.assets("producer", "conversion", where=counts_starts(system)))


def shut_down(system: System) -> VariableSpec:
    """Units that stop."""
    return start_up(system)


def full_units_on(system: System) -> VariableSpec:
    """Of an asset with a smaller unit: the units of the full size that are on."""
    return VariableSpec(system.own(system.assets(where=_with_smaller_unit(system))), integer=True)


def smaller_unit_on(system: System) -> VariableSpec:
    """Whether its smaller unit is on."""
    return VariableSpec(system.own(system.assets(where=_with_smaller_unit(system))), 0.0, 1.0, True)


def smaller_start_up(system: System) -> VariableSpec:
    """The part of the starts that is the smaller unit's."""
    return VariableSpec(system.own(system.assets(where=_with_smaller_unit(system) & counts_starts(system))))


def smaller_shut_down(system: System) -> VariableSpec:
    """The part of the stops that is the smaller unit's."""
    return smaller_start_up(system)


def full_units(system: System) -> VariableSpec:
    """The units of the full size that stand, where any amount may be built or retired."""
    return VariableSpec(system.assets(where=chooses_smaller_unit(system.years)), integer=True)


_UNITS_ON, _SWITCHING = CostItem("Units on"), CostItem("Starts and stops")


def commitment_costs(system: System) -> Iterator[RunningCost]:
    yield per_hour(system, _UNITS_ON, "units_on", system.blocks_of("units_on")["units_on_cost"])
    for switch in ("start_up", "shut_down"):
        if (rates := system.blocks_of(switch)[f"{switch}_cost"]).any():
            yield per_block(system, _SWITCHING, switch, rates)


@family(is_limit=True)
def minimum_output(system: System) -> Rows:
    """A producer or converter without commitment puts out at least its minimum share of its capacity."""
    has_minimum = (system.asset("min_operating_point") > 0) | (system.asset("min_output_profile") != "")
    has_minimum &= ~system.is_committed & system.has_flows(OUT)
    has_minimum &= (system.asset("vintage_method") != BY_EFFICIENCY) | system.is_physical
    blocks = system.fine(system.assets(where=has_minimum), OUT)
    least = installed_capacity(system)[blocks.rows] * minimum_share(system, blocks)
    return Rows(blocks, system.rated_power(blocks, OUT).at_least(least))
