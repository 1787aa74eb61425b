"""Only what still stands can retire. Tulipa's rules have none of these rows."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.lines import retired_from_lines, uneven_lines
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def _of_existing(system: System, fleet: Fleet) -> Rows:
    retirement, year = fleet.retirement, system.year
    lots = retirement.followed(year)
    amounts = np.array([retirement.existing[year].get(lot, 0.0) for lot in lots])
    return Rows(retirement.elements(year, lots), Relation(retirement.missing_existing(year, lots), 0.0, amounts))


def _of_built(system: System, fleet: Fleet) -> Rows:
    retirement, lots = fleet.retirement, fleet.retirement.standing[system.year]
    left = fleet.built_lots(lots) - retirement.missing_built(system.year, lots)
    return Rows(retirement.elements(system.year, lots), left.at_least(0.0))


@family(is_limit=True)
def existing_assets_left(system: System) -> Rows:
    """What is missing of an asset's existing capacity lies between 0 and all of it."""
    return _of_existing(system, system.power_fleet)


@family(is_limit=True)
def existing_lines_left(system: System) -> Rows:
    """The same holds for the larger direction of a transport flow."""
    return _of_existing(system, system.line_fleet)


@family(is_limit=True)
def existing_energy_left(system: System) -> Rows:
    """The same holds for storage energy that is sized on its own."""
    return _of_existing(system, system.energy_fleet)


@family()
def built_assets_left(system: System) -> Rows:
    """No more is retired of what an asset built in a year than it built."""
    return _of_built(system, system.power_fleet)


@family()
def built_lines_left(system: System) -> Rows:
    """The same holds for a transport flow."""
    return _of_built(system, system.line_fleet)


@family()
def built_energy_left(system: System) -> Rows:
    """The same holds for storage energy that is sized on its own."""
    return _of_built(system, system.energy_fleet)


@family()
def smaller_way_follows(system: System) -> Rows:
    """A line's smaller direction loses as much as the larger, unless it is gone altogether."""
    lines = uneven_lines(system)
    spared = system.each("is_one_way") * np.abs(lines[FORWARD] - lines[BACKWARD])
    return Rows(lines, system.each("smaller_way_retired").at_least(retired_from_lines(system)[lines.rows] - spared))


@family()
def smaller_way_gone(system: System) -> Rows:
    """It then loses all that it had."""
    lines = uneven_lines(system)
    everything = system.each("is_one_way") * np.minimum(lines[FORWARD], lines[BACKWARD])
    return Rows(lines, system.each("smaller_way_retired").at_least(everything))
