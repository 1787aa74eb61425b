"""The tables that say what differs from one milestone year, or vintage, to another."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from tulipa_desktop.planning.features.emissions.tables import CO2_CAP, CO2_PRICE
from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMIT_NAMES
from tulipa_desktop.planning.features.markets.tables import MARKET_COLUMNS
from tulipa_desktop.planning.tables.assets_and_flows import ASSETS, FLOWS
from tulipa_desktop.planning.tables.columns import ASSET, CIRCUIT, WHICH_CIRCUIT, advanced_table, non_negative, number
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.tables.rules import is_physical, under_tulipa
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.schema import Column, Condition, StudyView, Table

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
    "annual_demand",
    "demand_profile",
    "value_of_lost_load",
    *(each.name for each in MARKET_COLUMNS if each.name != "peak_charge_period"),
    "investable",
    "overnight_cost",
    "overnight_cost_storage_energy",
    "investment_cost",
    "investment_limit",
    "min_capacity",
    "max_capacity",
    "min_storage_capacity",
    "max_storage_capacity",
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
    "start_up_cost",
    "shut_down_cost",
    "min_output_profile",
    *ENERGY_LIMIT_NAMES,
    "conversion_efficiency",
    *SEASONAL_PROFILES,
)

FLOW_YEAR_COLUMNS = (
    "variable_cost",
    "efficiency",
    "efficiency_profile",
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
    "overnight_cost",
    "min_capacity",
    "max_capacity",
    "investment_cost",
    "investment_limit",
    "fixed_cost",
    "decommissionable",
    "dc_opf",
    "reactance",
)

HELD_COLUMNS = ("initial_capacity", "initial_storage_capacity", "initial_export_capacity", "initial_import_capacity")
_IN_SIGHT = (
    "initial_capacity",
    "peak_demand",
    "annual_demand",
    "buy_price",
    "investable",
    "overnight_cost",
    "investment_cost",
    "investment_limit",
    "fixed_cost",
    "variable_cost",
    "commodity_price",
)


def _from_earlier_years(column: str, inputs: StudyView, table: str) -> np.ndarray:
    years, owners, given = inputs.values(table, "year"), inputs.owners(table), inputs.values(table, column)
    held, latest = np.full(len(years), np.nan), np.full(owners.max(initial=0) + 2, np.nan)
    for year in np.sort(inputs.values("years", "year")) if is_physical(inputs) else ():
        held[years == year] = latest[owners[years == year]]
        is_given = (years == year) & ~np.isnan(given)
        latest[owners[is_given]] = given[is_given]
    return held


def overriding(owner: Table, names: tuple[str, ...], in_sight: tuple[str, ...] = _IN_SIGHT) -> list[Column]:
    def of(column: Column) -> Column:
        def test(inputs: StudyView, table: str) -> np.ndarray:
            return np.append(inputs.applies(owner.name, column.name), True)[inputs.owners(table)]

        plain, is_held = f"as in {owner.label}", column.name in HELD_COLUMNS
        wording = column.wording or (under_tulipa() if is_held else None)
        return replace(
            column,
            default=None,
            implied=None,
            carried_over=partial(_from_earlier_years, column.name) if is_held else None,
            yearly=None,
            wording=wording and replace(wording, empty_means=plain if is_held else None),
            empty_means="as in the year before" if is_held else plain,
            advanced=column.name not in in_sight,
            applies=column.applies and Condition(column.applies.description, test),
        )

    return [of(owner.column(name)) for name in names]


_FROM, _TO = (replace(FLOWS.column(name), help="An end of the flow.") for name in FLOWS.named_by)

_ANY_YEAR = replace(
    YEAR,
    required=True,
    refers_to=None,
    advanced=False,
    help="A milestone year, for how it runs and what is built then; or the year in which a vintage was built.",
)

_MILESTONE = replace(YEAR, required=True, advanced=False, help="The milestone year.")

_year_table = partial(advanced_table, feature=YEARS, section="Years", exports="kept")

MILESTONES = _year_table(
    "years",
    "Years",
    "milestone year",
    "The years whose operation is modelled. Each stands for the years up to the next, and the last for itself.",
    (
        replace(_MILESTONE, refers_to=None),
        *(replace(each, default=None, empty_means="as in Settings") for each in (CO2_CAP, CO2_PRICE)),
        number(
            "duration",
            "Stands for",
            help="How many years run like this one.",
            unit="years",
            empty_means="those up to the next, or 1",
            is_positive=True,
            maximum=1000,
            advanced=True,
            exports={"tulipa": "lost", "pypsa": "converted"},
        ),
        number(
            "weight",
            "Weight",
            help="How many times one year's costs count in the total. It takes the place of all discounting.",
            empty_means="its years, discounted",
            is_positive=True,
            advanced=True,
            exports={"tulipa": "lost", "pypsa": "kept"},
        ),
    ),
    key=("year",),
)

ASSET_YEARS = _year_table(
    "asset_years",
    "Assets by year",
    "asset year",
    "What differs in one year. An empty cell is as in Assets, but an existing capacity holds until the next.",
    (ASSET, _ANY_YEAR, *overriding(ASSETS, ASSET_YEAR_COLUMNS)),
    key=("asset", "year"),
    named_by=("asset",),
    belongs_to="assets",
    overrides=True,
)

FLOW_YEARS = _year_table(
    "flow_years",
    "Flows by year",
    "flow year",
    "What differs in one year. An empty cell is as in Flows, but an existing capacity holds until the next.",
    (_FROM, _TO, _ANY_YEAR, *overriding(FLOWS, FLOW_YEAR_COLUMNS), WHICH_CIRCUIT),
    key=(*FLOWS.named_by, "year", CIRCUIT),
    named_by=FLOWS.named_by,
    told_apart_by=CIRCUIT,
    belongs_to="flows",
    overrides=True,
)

VINTAGES = _year_table(
    "asset_vintages",
    "Vintages",
    "vintage",
    "For assets that are not aggregated: what is left, in a milestone year, of the units of an earlier year.",
    (
        ASSET,
        _MILESTONE,
        replace(_ANY_YEAR, name="commission_year", label="Built in", help="The year in which the units were built."),
        replace(
            ASSETS.column("active"),
            help="Untick to make this vintage unusable in this year, even if it is built.",
        ),
        non_negative(
            "initial_capacity",
            "Existing capacity",
            help="What exists without any investment of the model's.",
            unit="MW",
        ),
        replace(ASSETS.column("decommissionable"), applies=None),
    ),
    key=("asset", "year", "commission_year"),
    named_by=("asset",),
    belongs_to="assets",
    is_rare=True,
    exports={"tulipa": "kept", "pypsa": "converted"},
)
