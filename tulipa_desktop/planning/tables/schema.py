"""All the tables of a planning study, in the order in which they are shown."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.planning.features.business_case.tables import BUSINESS_CASE_SETTINGS
from tulipa_desktop.planning.features.coefficients.tables import COEFFICIENTS_SETTINGS, RELATIONSHIP_TABLE
from tulipa_desktop.planning.features.commitment.tables import COMMITMENT_SETTINGS
from tulipa_desktop.planning.features.emissions.tables import EMISSIONS_SETTINGS
from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMITS_SETTINGS
from tulipa_desktop.planning.features.fuel.tables import FUEL_SETTINGS
from tulipa_desktop.planning.features.groups.tables import GROUP_TABLE, GROUPS_SETTINGS, MEMBERS
from tulipa_desktop.planning.features.limits.tables import LIMITS_SETTINGS, LIMITS_TABLE, TERMS_TABLE
from tulipa_desktop.planning.features.power_flow.tables import POWER_FLOW_SETTINGS
from tulipa_desktop.planning.features.reserves.tables import OFFERS_TABLE, RESERVES_SETTINGS, RESERVES_TABLE
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING_SETTINGS
from tulipa_desktop.planning.features.scenarios.tables import ASSET_SCENARIOS, SCENARIO_TABLE, SCENARIOS_SETTINGS
from tulipa_desktop.planning.tables.assets_and_flows import ASSETS, FLOWS
from tulipa_desktop.planning.tables.quoted_costs import LIFETIMES_FEATURE
from tulipa_desktop.planning.tables.rules import RULES_SETTING
from tulipa_desktop.planning.tables.storage import STORAGE_SETTINGS
from tulipa_desktop.planning.tables.technologies import TECHNOLOGY_FLOW_TABLE, TECHNOLOGY_TABLE
from tulipa_desktop.planning.tables.time import TIME_TABLES
from tulipa_desktop.planning.tables.year_tables import ASSET_YEARS, FLOW_YEARS, MILESTONES, VINTAGES
from tulipa_desktop.planning.tables.years import DISCOUNT_RATE, YEARS_SETTINGS
from tulipa_desktop.study.calendar import START, ZONE
from tulipa_desktop.study.money import CURRENCY
from tulipa_desktop.study.report_table import REPORT
from tulipa_desktop.study.schema import Schema
from tulipa_desktop.study.settings import settings_table
from tulipa_desktop.study.variants.tables import VARIANT_TABLES

_SETTINGS = settings_table(
    "kEUR",
    RULES_SETTING,
    DISCOUNT_RATE,
    *BUSINESS_CASE_SETTINGS,
    *EMISSIONS_SETTINGS,
    *LIMITS_SETTINGS,
    *YEARS_SETTINGS,
    *FUEL_SETTINGS,
    *STORAGE_SETTINGS,
    *COMMITMENT_SETTINGS,
    *COEFFICIENTS_SETTINGS,
    *ENERGY_LIMITS_SETTINGS,
    *GROUPS_SETTINGS,
    *RESERVES_SETTINGS,
    *POWER_FLOW_SETTINGS,
    *SCENARIOS_SETTINGS,
    *ROLLING_SETTINGS,
)
# Of the settings that every kind has. The dates matter only to a monthly peak charge, which both exports lose.
_IMMATERIAL = (CURRENCY, START, ZONE, "mip_gap", "time_limit", "algorithm")
SETTINGS_TABLE = replace(
    _SETTINGS,
    columns=tuple(replace(c, exports="immaterial") if c.name in _IMMATERIAL else c for c in _SETTINGS.columns),
)

SCHEMA = Schema(
    "planning",
    (
        SETTINGS_TABLE,
        ASSETS,
        FLOWS,
        TECHNOLOGY_TABLE,
        TECHNOLOGY_FLOW_TABLE,
        RELATIONSHIP_TABLE,
        GROUP_TABLE,
        MEMBERS,
        LIMITS_TABLE,
        TERMS_TABLE,
        RESERVES_TABLE,
        OFFERS_TABLE,
        *TIME_TABLES,
        SCENARIO_TABLE,
        ASSET_SCENARIOS,
        MILESTONES,
        ASSET_YEARS,
        FLOW_YEARS,
        VINTAGES,
        REPORT,
        *VARIANT_TABLES,
    ),
    (LIFETIMES_FEATURE,),
)
