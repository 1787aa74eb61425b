"""The units that are on, start and stop."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.commitment import counts_starts
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.planning.time.units import chooses_smaller_unit, has_smaller_unit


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
