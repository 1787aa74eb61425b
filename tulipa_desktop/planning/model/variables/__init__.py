"""The operating variables. Each becomes a component of the Pyomo model, under its function's name."""

from tulipa_desktop.planning.model.variables import commitment, flows, markets, networks, reserves, storage

VARIABLES = (
    flows.flow,
    storage.storage_level,
    storage.seasonal_level,
    flows.vintage_flow,
    storage.is_charging,
    commitment.units_on,
    commitment.start_up,
    commitment.shut_down,
    networks.angle,
    flows.backflow,
    storage.seasonal_gain,
    storage.seasonal_rise,
    storage.seasonal_fall,
    networks.smaller_way_retired,
    networks.is_one_way,
    markets.peak_purchase,
    markets.shortfall,
    storage.spill,
    reserves.reserve_held,
    reserves.reserve_shortfall,
    commitment.full_units_on,
    commitment.smaller_unit_on,
    commitment.smaller_start_up,
    commitment.smaller_shut_down,
    commitment.full_units,
    storage.firm_power,
    networks.is_standing,
)
