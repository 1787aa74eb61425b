"""The constraint families. Each becomes a component of the Pyomo model, under its function's name."""

from tulipa_desktop.operation.model.constraints import commitment, demand, grid, hydro, ramps, stocks, wraparound
from tulipa_desktop.operation.model.constraints.reserves import RESERVE_FAMILIES

FAMILIES = (
    grid.energy_balance,
    grid.voltage_law,
    grid.flow_distribution,
    grid.renewable_availability,
    ramps.ramp_limits,
    commitment.most_output_while_on,
    commitment.least_output_while_on,
    commitment.switching,
    commitment.no_switch_while_off,
    commitment.no_switch_while_on,
    commitment.minimum_uptime,
    commitment.minimum_downtime,
    commitment.maximum_uptime,
    commitment.most_starts,
    commitment.most_stops,
    wraparound.wraparound_ramp,
    wraparound.wraparound_uptime,
    wraparound.wraparound_downtime,
    wraparound.wraparound_maximum_uptime,
    hydro.water_balance,
    hydro.hydro_output_limit,
    hydro.minimum_outflow,
    hydro.most_hydro_while_on,
    hydro.least_hydro_while_on,
    stocks.water_carry_over,
    stocks.battery_balance,
    stocks.charge_carry_over,
    demand.shift_limits,
    demand.window_balance,
    demand.curtailment_limit,
    demand.steps_within_deficit,
    *RESERVE_FAMILIES,
)
