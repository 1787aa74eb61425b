"""The files of a Tulipa 0.22 case: their keys, and their other columns with the defaults."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

# A column's default also gives its type: text, a number, or yes or no.
Default = str | float | bool
UNSET = math.nan
FLOW = ("from_asset", "to_asset")
KEYS = {"asset": ("asset",), "flow": FLOW}
YEAR, VINTAGE = "milestone_year", "commission_year"
WHOLE_NUMBERS = (YEAR, VINTAGE, "rep_period", "period", "timestep", "scenario")


@dataclass(frozen=True)
class File:
    about: str  # our table that its problems are listed under
    key: tuple[str, ...]
    columns: Mapping[str, Default] = field(default_factory=dict)
    required: tuple[str, ...] = ()  # besides the key
    is_needed: bool = False
    may_repeat: bool = False


_LIFE = {"investment_integer": False, "technical_lifetime": 1.0, "economic_lifetime": 1.0, "discount_rate": 0.0}
_COSTS = {"investment_cost": 0.0, "fixed_cost": 0.0, "investment_limit": UNSET}
_BLOCKS: dict[str, Default] = {"specification": "uniform", "partition": "1"}
_LINK = {"profile_name": ""}

FILES = {
    "asset": File(
        "assets", ("asset",),
        {
            "type": "", "capacity": 0.0, "capacity_storage_energy": 0.0, "vintage_method": "aggregated", **_LIFE,
            "investment_integer_storage_energy": False, "consumer_balance_sense": "==", "is_seasonal": False,
            "storage_method_energy": "none", "energy_to_power_ratio": 0.0, "use_binary_storage_method": "",
            "unit_commitment": "none", "unit_commitment_integer": False, "min_operating_point": 0.0, "ramping": False,
            "max_ramp_up": 0.0, "max_ramp_down": 0.0,
        },
        ("type",), is_needed=True,
    ),
    "asset-milestone": File(
        "assets", ("asset", YEAR),
        {
            "investable": False, "peak_demand": 0.0, "storage_inflows": 0.0, "initial_storage_level": UNSET,
            "max_energy_timeframe_partition": UNSET, "min_energy_timeframe_partition": UNSET, "units_on_cost": UNSET,
        },
        is_needed=True,
    ),
    "asset-commission": File(
        "assets", ("asset", VINTAGE),
        {
            **_COSTS, **{f"{name}_storage_energy": default for name, default in _COSTS.items()},
            "conversion_efficiency": 1.0, "storage_charging_efficiency": 1.0, "storage_discharging_efficiency": 1.0,
            "storage_loss_from_stored_energy": 0.0,
        },
        is_needed=True,
    ),
    "asset-both": File(
        "assets", ("asset", YEAR, VINTAGE),
        {"initial_units": 0.0, "initial_storage_units": 0.0, "decommissionable": False},
        is_needed=True,
    ),
    "flow": File("flows", FLOW, {"carrier": "", "is_transport": False, "capacity": 0.0, **_LIFE}, is_needed=True),
    "flow-milestone": File(
        "flows", (*FLOW, YEAR),
        {"investable": False, "operational_cost": 0.0, "commodity_price": 0.0, "dc_opf": False, "reactance": 0.3},
        is_needed=True,
    ),
    "flow-commission": File(
        "flows", (*FLOW, VINTAGE),
        {**_COSTS, "capacity_coefficient": 1.0, "conversion_coefficient": 1.0, "producer_efficiency": 1.0},
        is_needed=True,
    ),
    "flow-both": File(
        "flows", (*FLOW, YEAR, VINTAGE),
        {"initial_export_units": 0.0, "initial_import_units": 0.0, "decommissionable": False},
    ),
    "rep-periods-data": File("rep_periods", (YEAR, "rep_period"), {"num_timesteps": 8760.0, "resolution": 1.0},
    is_needed=True),
    "rep-periods-mapping": File(
        "rep_periods_mapping", (YEAR, "scenario", "period", "rep_period"), {"scenario": 1.0, "weight": 1.0},
        is_needed=True
    ),
    "timeframe-data": File("periods", (YEAR, "period"), {"num_timesteps": 8760.0}),
    "profiles-rep-periods": File("profiles", ("profile_name", YEAR, "rep_period", "timestep"), {"value": UNSET},
    ("value",)),
    "profiles-timeframe": File("timeframe_profiles", ("profile_name", YEAR, "period"), {"value": UNSET}, ("value",)),
    "assets-profiles": File("assets", ("asset", VINTAGE, "profile_type"), _LINK, ("profile_name",)),
    "flows-profiles": File("flows", (*FLOW, YEAR, "profile_type"), _LINK, ("profile_name",)),
    "assets-timeframe-profiles": File(
        "assets", ("asset", YEAR, "scenario", "profile_type"), {"scenario": 1.0, **_LINK}, ("profile_name",)
    ),
    "assets-rep-periods-partitions": File("asset_partitions", ("asset", YEAR, "rep_period"), _BLOCKS),
    "flows-rep-periods-partitions": File("flow_partitions", (*FLOW, YEAR, "rep_period"), _BLOCKS),
    "assets-timeframe-partitions": File("timeframe_partitions", ("asset", YEAR), _BLOCKS),
    "model-parameters": File(
        "settings", (),
        {
            "discount_rate": 0.0, "discount_year": UNSET, "power_system_base": 100.0,
            "risk_aversion_weight_lambda": 0.0, "risk_aversion_confidence_level_alpha": 0.95,
        },
    ),
    "stochastic-scenario": File("scenarios", ("scenario",), {"probability": 1.0, "description": ""}),
    "investment-group-asset": File(
        "investment_groups", ("name", YEAR), {"invest_method": False, "constraint_sense": "", "rhs": UNSET},
        ("invest_method", "constraint_sense", "rhs"),
    ),
    "investment-group-asset-membership": File("group_members", ("group_name", YEAR, "asset"), {"coefficient": 1.0}),
    "flows-relationships": File(
        "flow_relationships", (*(f"flow_{at}_{end}" for at in (1, 2) for end in FLOW), YEAR),
        {"sense": "==", "constant": 0.0, "ratio": 1.0}, may_repeat=True,
    ),
}  # fmt: skip

# Our column for each type of profile.
ASSET_PROFILES = {
    kind: f"{kind}_profile" for kind in ("availability", "demand", "inflows", "max_storage_level", "min_storage_level")
}
FLOW_PROFILES = {kind: f"{kind}_profile" for kind in ("availability", "commodity_price")}
SEASONAL_PROFILES = {
    kind: f"{kind.replace('storage', 'seasonal')}_profile"
    for kind in ("max_storage_level", "min_storage_level", "max_energy", "min_energy")
}


def fallback_of(kind: str) -> float:
    """What Tulipa takes for a profile without values."""
    return 0.0 if kind in ("inflows", "min_storage_level") else 1.0
