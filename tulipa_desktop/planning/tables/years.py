"""The tables that a feature brings: years, vintages, scenarios, groups and relationships."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.assets_and_flows import ASSETS, FLOWS
from tulipa_desktop.planning.tables.settings import CO2_CAP, CO2_PRICE, COEFFICIENTS, GROUPS, SCENARIOS, YEARS
from tulipa_desktop.planning.tables.time import SCENARIO, YEAR
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import NOTES_COLUMN, CellType, Column, Condition, Table, counting

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)
_table = partial(Table, advanced=True)

SEASONAL_PROFILES = (
    "max_seasonal_level_profile",
    "min_seasonal_level_profile",
    "max_energy_profile",
    "min_energy_profile",
)
ASSET_YEAR_COLUMNS = (
    "initial_capacity",
    "availability_profile",
    "peak_demand",
    "demand_profile",
    "investable",
    "investment_cost",
    "investment_limit",
    "fixed_cost",
    "decommissionable",
    "initial_storage_capacity",
    "initial_storage_level",
    "storage_inflows",
    "inflows_profile",
    "max_storage_level_profile",
    "min_storage_level_profile",
    "fixed_cost_storage_energy",
    "investment_cost_storage_energy",
    "investment_limit_storage_energy",
    "storage_charging_efficiency",
    "storage_discharging_efficiency",
    "storage_loss_from_stored_energy",
    "final_storage_level",
    "units_on_cost",
    "max_energy_timeframe_partition",
    "min_energy_timeframe_partition",
    "conversion_efficiency",
    *SEASONAL_PROFILES,
)
FLOW_YEAR_COLUMNS = (
    "variable_cost",
    "efficiency",
    "emission_factor",
    "commodity_price",
    "producer_efficiency",
    "commodity_price_profile",
    "capacity_coefficient",
    "conversion_coefficient",
    "initial_export_capacity",
    "initial_import_capacity",
    "availability_profile",
    "investable",
    "investment_cost",
    "investment_limit",
    "fixed_cost",
    "decommissionable",
    "dc_opf",
    "reactance",
)
_IN_SIGHT = (
    "initial_capacity",
    "peak_demand",
    "investable",
    "investment_cost",
    "investment_limit",
    "fixed_cost",
    "variable_cost",
    "commodity_price",
)


def _overriding(owner: Table, names: tuple[str, ...], in_sight: tuple[str, ...] = _IN_SIGHT) -> list[Column]:
    def of(column: Column) -> Column:
        def test(inputs: Inputs, table: str) -> np.ndarray:
            return np.append(inputs.applies(owner.name, column.name), True)[inputs.owners(table)]

        return replace(
            column,
            default=None,
            empty_means=f"as in {owner.label}",
            advanced=column.name not in in_sight,
            applies=column.applies and Condition(column.applies.description, test),
        )

    return [of(owner.column(name)) for name in names]


_ASSET = _text("asset", "Asset", help="The asset that it is about.", required=True, refers_to="assets")
_FROM, _TO = (replace(FLOWS.column(name), help="An end of the flow.") for name in FLOWS.key)
_ANY_YEAR = replace(
    YEAR,
    required=True,
    refers_to=None,
    advanced=False,
    help="A milestone year, for how it runs and what is built then; or the year in which a vintage was built.",
)
_MILESTONE = replace(YEAR, required=True, advanced=False, help="The milestone year.")

MILESTONES = _table(
    "years",
    "Years",
    "milestone year",
    "The years whose operation is modelled. Each stands for the years up to the next, and the last for itself.",
    (
        replace(_MILESTONE, refers_to=None),
        *(replace(each, default=None, empty_means="as in Settings") for each in (CO2_CAP, CO2_PRICE)),
    ),
    key=("year",),
    feature=YEARS,
    section="Years",
)
ASSET_YEARS = _table(
    "asset_years",
    "Assets by year",
    "asset year",
    "What differs in one year. An empty cell is as in Assets.",
    (_ASSET, _ANY_YEAR, *_overriding(ASSETS, ASSET_YEAR_COLUMNS)),
    key=("asset", "year"),
    named_by=("asset",),
    belongs_to="assets",
    overrides=True,
    feature=YEARS,
    section="Years",
)
FLOW_YEARS = _table(
    "flow_years",
    "Flows by year",
    "flow year",
    "What differs in one year. An empty cell is as in Flows.",
    (_FROM, _TO, _ANY_YEAR, *_overriding(FLOWS, FLOW_YEAR_COLUMNS)),
    key=(*FLOWS.key, "year"),
    named_by=FLOWS.key,
    belongs_to="flows",
    overrides=True,
    feature=YEARS,
    section="Years",
)
VINTAGES = _table(
    "asset_vintages",
    "Vintages",
    "vintage",
    "For assets that are not aggregated: what is left, in a milestone year, of the units of an earlier year.",
    (
        _ASSET,
        _MILESTONE,
        replace(_ANY_YEAR, name="commission_year", label="Built in", help="The year in which the units were built."),
        replace(
            ASSETS.column("active"),
            help="Untick to make this vintage unusable in this year, even if it is built.",
        ),
        _number(
            "initial_capacity",
            "Existing capacity",
            help="What exists without any investment of the model's.",
            unit="MW",
            default=0.0,
            minimum=0,
        ),
        replace(ASSETS.column("decommissionable"), applies=None),
    ),
    key=("asset", "year", "commission_year"),
    named_by=("asset",),
    belongs_to="assets",
    feature=YEARS,
    section="Years",
    is_rare=True,
)

SCENARIO_TABLE = _table(
    "scenarios",
    "Scenarios",
    "scenario",
    "The possible outcomes, each with its own rows in Period mapping. Without rows here, they are equally likely.",
    (
        replace(SCENARIO, required=True, refers_to=None, help="Its number, such as a weather year."),
        _number("probability", "Probability", help="They add up to 1.", default=1.0, minimum=0, maximum=1),
        NOTES_COLUMN,
    ),
    key=("scenario",),
    next_keys=counting("scenarios", "scenario"),
    feature=SCENARIOS,
    section="Time",
)
ASSET_SCENARIOS = _table(
    "asset_scenarios",
    "Assets by scenario",
    "asset scenario",
    "Seasonal profiles that hold in one scenario alone.",
    (
        _ASSET,
        replace(SCENARIO, required=True, help="The scenario."),
        YEAR,
        *_overriding(ASSETS, SEASONAL_PROFILES, SEASONAL_PROFILES),
    ),
    key=("asset", "scenario", "year"),
    named_by=("asset",),
    belongs_to="assets",
    overrides=True,
    feature=SCENARIOS,
    section="Time",
    is_rare=True,
)

GROUP_TABLE = _table(
    "investment_groups",
    "Investment groups",
    "investment group",
    "Limits on what several assets build in a year.",
    (
        _text("name", "Name", help="What the group is called.", required=True),
        ASSETS.column("active"),
        YEAR,
        *(
            _number(
                f"{side}_investment",
                label,
                help=f"The {side}imum of its members' new MW, or of their weighted units.",
                empty_means="no limit",
                allows_infinity=side == "max",
            )
            for side, label in (("min", "At least"), ("max", "At most"))
        ),
        NOTES_COLUMN,
    ),
    key=("name",),
    named_by=("name",),
    feature=GROUPS,
)
MEMBERS = _table(
    "group_members",
    "Group members",
    "group member",
    "The assets in each investment group.",
    (
        _text("group", "Group", help="The group.", required=True, refers_to="investment_groups"),
        replace(_ASSET, help="An investable asset."),
        _number("coefficient", "Weight", help="What each new unit counts for.", empty_means="its unit size"),
    ),
    key=("group", "asset"),
    feature=GROUPS,
)
RELATIONSHIPS = _table(
    "flow_relationships",
    "Flow relationships",
    "flow relationship",
    "Ties one flow to another: the first is the constant plus the ratio times the second.",
    (
        _text("name", "Name", help="What the relationship is called.", required=True),
        ASSETS.column("active"),
        *(
            _text(
                f"flow_{at}_{end}_asset",
                f"{word} {end}",
                help=f"An end of the {word.lower()} flow.",
                required=True,
                refers_to="assets",
            )
            for at, word in ((1, "First"), (2, "Second"))
            for end in ("from", "to")
        ),
        _text("sense", "Sense", help="How the first compares.", default="==", choices=("==", "<=", ">=")),
        _number("ratio", "Ratio", help="What the second flow is multiplied by.", default=1.0),
        _number("constant", "Constant", help="It is added once for each block, however long.", unit="MWh", default=0.0),
        YEAR,
        NOTES_COLUMN,
    ),
    key=("name",),
    named_by=("name",),
    feature=COEFFICIENTS,
)

TIES = (RELATIONSHIPS, GROUP_TABLE, MEMBERS)
LATER_TABLES = (SCENARIO_TABLE, ASSET_SCENARIOS, MILESTONES, ASSET_YEARS, FLOW_YEARS, VINTAGES)
