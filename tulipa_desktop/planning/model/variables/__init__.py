"""The operating variables. Each becomes a component of the Pyomo model, under its function's name."""

from tulipa_desktop.planning.features.commitment import model as commitment
from tulipa_desktop.planning.features.markets import model as markets
from tulipa_desktop.planning.features.power_flow import model as power_flow
from tulipa_desktop.planning.features.reserves import model as reserves
from tulipa_desktop.planning.model.variables import flows, storage

VARIABLES = (
    flows.flow,
    storage.storage_level,
    storage.seasonal_level,
    flows.vintage_flow,
    storage.is_charging,
    commitment.units_on,
    commitment.start_up,
    commitment.shut_down,
    power_flow.angle,
    flows.backflow,
    storage.seasonal_gain,
    storage.seasonal_rise,
    storage.seasonal_fall,
    flows.smaller_way_retired,
    flows.is_one_way,
    markets.peak_purchase,
    flows.shortfall,
    storage.spill,
    reserves.reserve_held,
    reserves.reserve_shortfall,
    commitment.full_units_on,
    commitment.smaller_unit_on,
    commitment.smaller_start_up,
    commitment.smaller_shut_down,
    commitment.full_units,
    storage.firm_power,
    power_flow.is_standing,
)
