"""The tables and columns of format 1. In such a file, a sheet or column with a later name is the analyst's own."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.study.schema import SETTINGS, Schema, Table

_COLUMNS = {
    "planning": {
        "assets": (
            "name type active initial_capacity availability_profile peak_demand demand_profile "
            "consumer_balance_sense investable capacity investment_cost investment_limit investment_integer "
            "initial_storage_capacity energy_to_power_ratio initial_storage_level is_seasonal storage_inflows "
            "inflows_profile max_storage_level_profile min_storage_level_profile max_seasonal_level_profile "
            "min_seasonal_level_profile technical_lifetime economic_lifetime discount_rate fixed_cost "
            "decommissionable fixed_cost_storage_energy vintage_method storage_method_energy "
            "capacity_storage_energy investment_cost_storage_energy investment_limit_storage_energy "
            "investment_integer_storage_energy storage_charging_efficiency storage_discharging_efficiency "
            "storage_loss_from_stored_energy final_storage_level use_binary_storage_method unit_commitment "
            "unit_commitment_integer min_operating_point units_on_cost ramping max_ramp_up max_ramp_down "
            "max_energy_timeframe_partition max_energy_profile min_energy_timeframe_partition min_energy_profile "
            "conversion_efficiency forbids_backflow notes canvas_x canvas_y "
        ),
        "flows": (
            "from_asset to_asset carrier active variable_cost efficiency emission_factor commodity_price "
            "producer_efficiency commodity_price_profile capacity_coefficient conversion_coefficient is_transport "
            "initial_export_capacity initial_import_capacity availability_profile investable capacity "
            "investment_cost investment_limit investment_integer dc_opf reactance technical_lifetime "
            "economic_lifetime discount_rate fixed_cost decommissionable notes "
        ),
        "flow_relationships": (
            "name active flow_1_from_asset flow_1_to_asset flow_2_from_asset flow_2_to_asset sense ratio constant "
            "year notes "
        ),
        "investment_groups": "name active year min_investment max_investment notes",
        "group_members": "group asset coefficient",
        "profiles": "rep_period timestep",
        "rep_periods": "rep_period num_timesteps resolution year",
        "rep_periods_mapping": "period rep_period weight scenario",
        "timeframe_profiles": "period",
        "flow_partitions": "from_asset to_asset rep_period specification partition",
        "asset_partitions": "asset rep_period specification partition",
        "timeframe_partitions": "asset specification partition year",
        "periods": "period num_timesteps year",
        "scenarios": "scenario probability notes",
        "asset_scenarios": (
            "asset scenario year max_seasonal_level_profile min_seasonal_level_profile max_energy_profile "
            "min_energy_profile "
        ),
        "years": "year co2_cap co2_price",
        "asset_years": (
            "asset year initial_capacity availability_profile peak_demand demand_profile investable "
            "investment_cost investment_limit fixed_cost decommissionable initial_storage_capacity "
            "initial_storage_level storage_inflows inflows_profile max_storage_level_profile "
            "min_storage_level_profile fixed_cost_storage_energy investment_cost_storage_energy "
            "investment_limit_storage_energy storage_charging_efficiency storage_discharging_efficiency "
            "storage_loss_from_stored_energy final_storage_level units_on_cost max_energy_timeframe_partition "
            "min_energy_timeframe_partition conversion_efficiency max_seasonal_level_profile "
            "min_seasonal_level_profile max_energy_profile min_energy_profile "
        ),
        "flow_years": (
            "from_asset to_asset year variable_cost efficiency emission_factor commodity_price "
            "producer_efficiency commodity_price_profile capacity_coefficient conversion_coefficient "
            "initial_export_capacity initial_import_capacity availability_profile investable investment_cost "
            "investment_limit fixed_cost decommissionable dc_opf reactance "
        ),
        "asset_vintages": "asset year commission_year active initial_capacity decommissionable",
        "variants": "name based_on notes",
        "variant_changes": "variant change table row column value",
    },
    "operation": {
        "zones": "name notes canvas_x canvas_y",
        "buses": "name zone latitude longitude notes canvas_x canvas_y",
        "thermal_units": (
            "name bus active max_generation_mw min_generation_mw om_cost_per_mwh ramp_up_mw_per_min "
            "ramp_down_mw_per_min commitment startup_cost shutdown_cost min_uptime_h min_downtime_h max_uptime_h "
            "max_startups max_shutdowns initial_generation_mw initial_status initial_uptime_h initial_downtime_h "
            "notes canvas_x canvas_y "
        ),
        "hydro_units": (
            "name bus active operation production_factor_mw_per_m3s max_generation_mw max_turbining_m3s "
            "max_volume_hm3 min_volume_hm3 initial_volume_hm3 turbine_to spill_to min_outflow_m3s om_cost_per_mwh "
            "min_outflow_penalty_per_hm3 spill_cost_per_hm3 commitment min_generation_mw notes canvas_x canvas_y "
        ),
        "renewable_units": (
            "name bus active max_generation_mw om_cost_per_mwh curtailment_cost_per_mwh notes canvas_x canvas_y "
        ),
        "battery_units": (
            "name bus active max_power_mw max_storage_mwh min_storage_mwh initial_storage_mwh "
            "storage_cost_per_mwh notes canvas_x canvas_y "
        ),
        "demands": (
            "name bus active type max_shift_up max_shift_down max_curtailment curtailment_cost_per_mwh notes "
            "canvas_x canvas_y "
        ),
        "branches": "name from_bus to_bus active capacity_mw reactance_pu model notes",
        "dc_lines": "name from_bus to_bus active forward_capacity_mw reverse_capacity_mw notes",
        "interconnections": "name from_zone to_zone active forward_capacity_mw reverse_capacity_mw notes",
        "subperiods": "subperiod duration_h",
        "demand_mw": "period scenario subperiod",
        "inflow_m3s": "period scenario subperiod",
        "renewable_availability_pu": "period scenario subperiod",
        "elastic_price_per_mwh": "period scenario subperiod",
        "flexible_windows": "period subperiod",
        "period_changes": "from_period table name column value",
        "variants": "name based_on notes",
        "variant_changes": "variant change table row column value",
    },
}


def tables_of_format(schema: Schema, version: int) -> list[Table]:
    if version > 1:
        return [
            replace(table, columns=tuple(each for each in table.columns if each.since_format <= version))
            for table in schema.tables
        ]
    known = {name: columns.split() for name, columns in _COLUMNS[schema.kind].items()}
    older = (
        replace(table, columns=tuple(each for each in table.columns if each.name in known[table.name]))
        for table in schema.tables
        if table.name in known
    )
    return [schema[SETTINGS], *older]
