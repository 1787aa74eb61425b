"""The constraint families. Each becomes a component of the Pyomo model, under its function's name."""

from tulipa_desktop.planning.constraints import (
    capacity,
    consumer,
    conversion,
    hub,
    level_limits,
    seasonal_storage,
    storage,
    transport,
)

FAMILIES = (
    capacity.output_limit,
    capacity.input_limit,
    capacity.net_output_sign,
    consumer.consumer_balance,
    hub.hub_balance,
    conversion.conversion_balance,
    storage.storage_balance,
    storage.final_level,
    seasonal_storage.seasonal_balance,
    seasonal_storage.final_seasonal_level,
    level_limits.maximum_level,
    level_limits.minimum_level,
    level_limits.maximum_seasonal_level,
    level_limits.minimum_seasonal_level,
    transport.forward_limit,
    transport.backward_limit,
)
