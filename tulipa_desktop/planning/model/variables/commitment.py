"""The units that are on, start and stop."""

from __future__ import annotations

from tulipa_desktop.planning.model.expressions.commitment import counts_starts
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.year_index import VariableSpec


def units_on(system: System) -> VariableSpec:
    """Units that are on."""
    blocks = system.own(system.assets(where=system.is_committed))
    return VariableSpec(blocks, integer=blocks["unit_commitment_integer"])


def start_up(system: System) -> VariableSpec:
    """Units that start."""
    blocks = system.own(system.assets("producer", "conversion", where=counts_starts(system)))
    return VariableSpec(blocks, integer=blocks["unit_commitment_integer"])


def shut_down(system: System) -> VariableSpec:
    """Units that stop."""
    return start_up(system)
