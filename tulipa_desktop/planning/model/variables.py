"""The operating variables. Each becomes a component of the Pyomo model, under its function's name."""

import numpy as np

from tulipa_desktop.planning.features.commitment import model as commitment
from tulipa_desktop.planning.features.limits.firm_capacity import firm_power
from tulipa_desktop.planning.features.markets import model as markets
from tulipa_desktop.planning.features.power_flow import model as power_flow
from tulipa_desktop.planning.features.reserves import model as reserves
from tulipa_desktop.planning.model.expressions.demand import may_go_short
from tulipa_desktop.planning.model.expressions.flows import has_backflow
from tulipa_desktop.planning.model.expressions.lines import uneven_lines
from tulipa_desktop.planning.model.expressions.seasonal import gain_blocks, opens_with_spared_loss
from tulipa_desktop.planning.model.expressions.storage import has_inflow, natural_inflow
from tulipa_desktop.planning.model.expressions.vintages import has_vintage_flows, vintage_blocks
from tulipa_desktop.planning.model.sizing import WAYS
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec


def flow(system: System) -> VariableSpec:
    """Average power in a block, MW."""
    blocks = system.flow_blocks
    is_free = (blocks.elements["is_transport"] | has_vintage_flows(system))[blocks.element]
    return VariableSpec(blocks, np.where(is_free, -np.inf, 0.0))


def vintage_flow(system: System) -> VariableSpec:
    """The part of a flow that comes from one vintage, MW."""
    parts = vintage_blocks(system)
    return VariableSpec(parts, np.where(parts["is_transport"], -np.inf, 0.0))


def backflow(system: System) -> VariableSpec:
    """What a two-way flow sends backwards, MW. `flow` is net of it."""
    return VariableSpec(system.flow_blocks.chosen(has_backflow(system)))


def shortfall(system: System) -> VariableSpec:
    """Demand that is not met, MW."""
    blocks = system.fine(system.assets("consumer", where=may_go_short(system)), IN, OUT)
    return VariableSpec(blocks, 0.0, np.maximum(system.mean(blocks, "demand_profile", 1.0) * blocks["peak_demand"], 0))


def smaller_way_retired(system: System) -> VariableSpec:
    """What retirement has taken from the smaller direction of a line, MW."""
    lines = uneven_lines(system)
    return VariableSpec(lines, 0.0, np.minimum(*(lines[way] for way in WAYS)))


def is_one_way(system: System) -> VariableSpec:
    """Whether retirement has taken all of that direction."""
    return VariableSpec(uneven_lines(system), 0.0, 1.0, True)


def storage_level(system: System) -> VariableSpec:
    """Level at the end of a block, MWh."""
    blocks = system.coarse(system.assets("storage", where=~system.asset("is_seasonal")), own=True)
    is_signed = blocks["may_go_negative"] & (blocks["min_storage_level_profile"] != "")
    return VariableSpec(blocks, np.where(is_signed, -np.inf, 0.0))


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


VARIABLES = (
    flow,
    storage_level,
    seasonal_level,
    vintage_flow,
    is_charging,
    commitment.units_on,
    commitment.start_up,
    commitment.shut_down,
    power_flow.angle,
    backflow,
    seasonal_gain,
    seasonal_rise,
    seasonal_fall,
    smaller_way_retired,
    is_one_way,
    markets.peak_purchase,
    shortfall,
    spill,
    reserves.reserve_held,
    reserves.reserve_shortfall,
    commitment.full_units_on,
    commitment.smaller_unit_on,
    commitment.smaller_start_up,
    commitment.smaller_shut_down,
    commitment.full_units,
    firm_power,
    power_flow.is_standing,
)
