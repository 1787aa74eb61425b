"""The attributes of PyPSA 1.4's components that bear on the optimum, with their defaults."""

from math import inf, nan

Value = float | bool | str

NOUNS = {
    "buses": "Bus",
    "carriers": "Carrier",
    "generators": "Generator",
    "loads": "Load",
    "storage_units": "StorageUnit",
    "stores": "Store",
    "links": "Link",
    "processes": "Process",
    "lines": "Line",
    "transformers": "Transformer",
    "line_types": "LineType",
    "transformer_types": "TransformerType",
    "global_constraints": "GlobalConstraint",
    "shunt_impedances": "ShuntImpedance",
}
NOMINAL = {"stores": "e_nom", "lines": "s_nom", "transformers": "s_nom"} | dict.fromkeys(
    ("generators", "storage_units", "links", "processes"), "p_nom"
)

_ZERO = """x y r p_nom p_nom_mod p_nom_min e_nom e_nom_mod e_nom_min s_nom s_nom_mod s_nom_min p_min_pu e_min_pu
marginal_cost marginal_cost_quadratic marginal_cost_storage spill_cost capital_cost fom_cost build_year start_up_cost
shut_down_cost stand_by_cost min_up_time min_down_time down_time_before state_of_charge_initial e_initial standing_loss
inflow length tap_position phase_shift phase_shift_min phase_shift_max delay co2_emissions max_relative_growth constant
r_per_length x_per_length vsc vscr tap_neutral tap_step"""
_ONE = """v_nom p_max_pu e_max_pu s_max_pu sign efficiency efficiency_store efficiency_dispatch max_hours num_parallel
tap_ratio up_time_before rate"""
_UNLIMITED = "p_nom_max e_nom_max s_nom_max e_sum_max lifetime v_ang_max max_growth"
_UNSET = """p_nom_set e_nom_set s_nom_set p_set e_set p_init p_dispatch_set p_store_set state_of_charge_set
overnight_cost discount_rate ramp_limit_up ramp_limit_down ramp_limit_start_up ramp_limit_shut_down investment_period"""
_OFF = """p_nom_extendable e_nom_extendable s_nom_extendable committable maintainable cyclic_state_of_charge e_cyclic
cyclic_state_of_charge_per_period e_cyclic_per_period state_of_charge_initial_per_period e_initial_per_period"""
_TEXT = "bus type carrier country location color"

_DEFAULTS: dict[str, Value] = {
    name: value
    for names, value in ((_ZERO, 0.0), (_ONE, 1.0), (_UNLIMITED, inf), (_UNSET, nan), (_OFF, False), (_TEXT, ""))
    for name in names.split()
} | {"active": True, "e_sum_min": -inf, "sense": "==", "carrier_attribute": "co2_emissions"}
_OWN: dict[tuple[str, str], Value] = {
    ("buses", "carrier"): "AC",
    ("loads", "sign"): -1.0,
    ("loads", "p_set"): 0.0,
    ("storage_units", "p_min_pu"): -1.0,
    ("processes", "rate0"): -1.0,
    ("global_constraints", "type"): "primary_energy",
}


def default_of(component: str, attribute: str) -> Value | None:
    """None for a result, for what only a power flow uses, and for a column of the network's owner."""
    stem = attribute.rstrip("0123456789") if attribute.startswith(("bus", "efficiency", "rate", "delay")) else attribute
    return _OWN.get((component, attribute), _DEFAULTS.get(stem))
