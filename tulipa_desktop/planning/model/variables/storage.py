"""How full each store is, and whether it may charge."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.limits.firm_capacity import firm_stores
from tulipa_desktop.planning.model.expressions.seasonal import gain_blocks, opens_with_spared_loss
from tulipa_desktop.planning.model.expressions.storage import has_inflow, natural_inflow
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec


def storage_level(system: System) -> VariableSpec:
    """Level at the end of a block, MWh."""
    blocks = system.coarse(system.assets("storage", where=~system.asset("is_seasonal")), own=True)
    return VariableSpec(
        blocks, np.where(blocks["may_go_negative"] & (blocks["min_storage_level_profile"] != ""), -np.inf, 0.0)
    )


def seasonal_level(system: System) -> VariableSpec:
    """Level at the end of a period, or under Tulipa's rules of a block of periods, MWh."""
    stores = system.assets("storage", where=system.asset("is_seasonal"))
    return VariableSpec(system.each_period(stores) if system.is_physical else system.period_blocks(stores))


def seasonal_gain(system: System) -> VariableSpec:
    """What a seasonal store has gained since the start of a representative period, MWh."""
    return VariableSpec(gain_blocks(system), -np.inf)


def seasonal_rise(system: System) -> VariableSpec:
    """The room that a seasonal store needs above its level at the start of a representative period, MWh."""
    spans = system.whole_spans(gain_blocks(system).elements)
    return VariableSpec(spans, np.where(opens_with_spared_loss(system), -np.inf, 0.0))


def seasonal_fall(system: System) -> VariableSpec:
    """The same below that level, as a negative number, MWh."""
    return VariableSpec(system.whole_spans(gain_blocks(system).elements), -np.inf, 0.0)


def is_charging(system: System) -> VariableSpec:
    """The share of a block in which a store may charge."""
    method = system.asset("use_binary_storage_method")
    is_gated = (method == "binary" if system.is_physical else method != "") & system.has_flows(IN, OUT)
    stores = system.assets("storage", where=is_gated)
    blocks = system.fine(stores, IN, OUT) if system.is_physical else system.coarse(stores)
    return VariableSpec(blocks, 0.0, 1.0, (method == "binary")[blocks.rows])


def spill(system: System) -> VariableSpec:
    """Inflow that a store lets go in a block, MWh."""
    stores = system.assets("storage", where=system.asset("may_spill") & has_inflow(system))
    blocks = system.coarse(stores, own=True)
    return VariableSpec(blocks, 0.0, np.maximum(natural_inflow(system, blocks), 0.0))


def firm_power(system: System) -> VariableSpec:
    """What counts as firm of a store's capacity, MW."""
    return VariableSpec(firm_stores(system))
