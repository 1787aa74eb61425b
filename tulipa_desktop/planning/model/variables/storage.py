"""How full each store is, and whether it may charge."""

from __future__ import annotations

from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec


def storage_level(system: System) -> VariableSpec:
    """Level at the end of a block, MWh."""
    return VariableSpec(system.coarse(system.assets("storage", where=~system.asset("is_seasonal")), own=True))


def seasonal_level(system: System) -> VariableSpec:
    """Level at the end of a block of periods, MWh."""
    return VariableSpec(system.period_blocks(system.assets("storage", where=system.asset("is_seasonal"))))


def is_charging(system: System) -> VariableSpec:
    """The share of a block in which a store may charge."""
    method = system.asset("use_binary_storage_method")
    blocks = system.coarse(system.assets("storage", where=(method != "") & system.has_flows(IN, OUT)))
    return VariableSpec(blocks, 0.0, 1.0, (method == "binary")[blocks.rows])
