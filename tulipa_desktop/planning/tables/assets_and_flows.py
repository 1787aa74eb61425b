"""The declarations of assets and flows."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.coefficients import COEFFICIENT_COLUMNS, CONVERSION_COLUMNS
from tulipa_desktop.planning.tables.columns import ACTIVE, SMALLEST_FACTOR, flag, number, text
from tulipa_desktop.planning.tables.commitment import COMMITMENT_COLUMNS, COUNTED, HAS_CAPACITY, is_committed
from tulipa_desktop.planning.tables.conditions import (
    CHANGING,
    CONSUMER,
    INVESTABLE,
    LOSSY,
    SEASONAL,
    SHORT_TERM,
    SIZED,
    STORE,
    TRANSPORT,
)
from tulipa_desktop.planning.tables.emissions import EMISSION_COLUMNS
from tulipa_desktop.planning.tables.energy_limits import ENERGY_LIMIT_COLUMNS
from tulipa_desktop.planning.tables.fuel import FUEL_COLUMNS
from tulipa_desktop.planning.tables.networks import POWER_FLOW_COLUMNS
from tulipa_desktop.planning.tables.rules import physically_implied, under_tulipa
from tulipa_desktop.planning.tables.storage import HAS_RATIO, STORAGE_COLUMNS, existing_energy
from tulipa_desktop.planning.tables.years import VINTAGE_COLUMNS, lifetime_columns, with_years
from tulipa_desktop.study.schema import NOTES_COLUMN, POSITION_COLUMNS, Column, Condition, StudyView, Table

ASSET_TYPES = ("producer", "consumer", "storage", "conversion", "hub")


def _plain_unit_size(inputs: StudyView, table: str) -> np.ndarray:
    is_whole = inputs.values(table, "investment_integer") & inputs.applies(table, "investment_integer")
    return np.where(is_whole | (is_committed(inputs) if table == "assets" else False), np.nan, 1.0)


def _investment_columns(sized: Condition, counted: Condition) -> tuple[Column, ...]:
    chosen = sized & INVESTABLE
    return (
        flag("investable", "Investable", help="Let the model build more capacity.", applies=sized, group="Investment"),
        number(
            "capacity",
            "Unit size",
            help="The capacity of one unit.",
            unit="MW",
            default=0.0,
            minimum=0,
            smallest_nonzero=SMALLEST_FACTOR,
            applies=counted,
            **physically_implied("1 MW, unless whole units or commitment need a size", _plain_unit_size),
            group="Investment",
        ),
        number(
            "investment_cost",
            "Investment cost",
            unit="{money}/MW/year",
            wording=with_years("{money}/MW"),
            help="The yearly cost of each MW that is built. With years and lifetimes, its whole cost, paid once.",
            default=0.0,
            applies=chosen,
            group="Investment",
        ),
        number(
            "investment_limit",
            "Investment limit",
            help="The most that may be built, on top of what exists.",
            unit="MW",
            empty_means="no limit",
            minimum=0,
            allows_infinity=True,
            applies=chosen,
            group="Investment",
        ),
        flag(
            "investment_integer",
            "Whole units",
            help="Build only whole units. This makes solving slower.",
            applies=sized & CHANGING,
            group="Investment",
        ),
    )


def _level_profile(name: str, label: str, extreme: str, seasonal: bool) -> Column:
    return text(
        name,
        label,
        help=f"The {extreme} level in each {'period' if seasonal else 'timestep'}, as a share of the storage capacity.",
        empty_means="full" if extreme == "highest" else "empty",
        refers_to="timeframe_profiles" if seasonal else "profiles",
        applies=SEASONAL if seasonal else SHORT_TERM,
        group="Storage",
        advanced=True,
    )


ASSETS = Table(
    "assets",
    "Assets",
    "asset",
    "Everything that produces, consumes, stores, converts or gathers energy.",
    (
        text("name", "Name", help="A name that no other asset has.", required=True),
        text(
            "type",
            "Type",
            required=True,
            choices=ASSET_TYPES,
            help="A producer supplies energy, a consumer has a demand, storage moves energy in time, "
            "conversion turns one carrier into another, and a hub passes on all that it receives.",
        ),
        ACTIVE,
        number(
            "initial_capacity",
            "Existing capacity",
            unit="MW",
            default=0.0,
            minimum=0,
            applies=HAS_CAPACITY,
            help="The most that it can put out before any investment. Storage can also take in this much.",
            group="Capacity",
        ),
        text(
            "availability_profile",
            "Availability profile",
            refers_to="profiles",
            empty_means="always available",
            help="The share of the capacity that is available in each timestep.",
            applies=SIZED,
            group="Capacity",
        ),
        number(
            "peak_demand",
            "Peak demand",
            help="The demand when the demand profile is 1.",
            unit="MW",
            default=0.0,
            applies=CONSUMER,
            group="Demand",
        ),
        text(
            "demand_profile",
            "Demand profile",
            help="The share of the peak demand that is needed in each timestep.",
            refers_to="profiles",
            empty_means="constant",
            peak_fills="peak_demand",
            applies=CONSUMER,
            group="Demand",
        ),
        text(
            "consumer_balance_sense",
            "Balance",
            default="==",
            choices=("==", ">=", "<="),
            applies=CONSUMER,
            help="With == it receives exactly its demand. With >= it may receive more, and with <= less.",
            group="Demand",
            advanced=True,
        ),
        *_investment_columns(SIZED, COUNTED),
        number(
            "initial_storage_capacity",
            "Existing storage capacity",
            help="The energy that it can hold before any investment.",
            **physically_implied("the energy-to-power ratio × the existing capacity", existing_energy),
            unit="MWh",
            default=0.0,
            minimum=0,
            applies=STORE,
            group="Storage",
        ),
        number(
            "energy_to_power_ratio",
            "Energy-to-power ratio",
            help="The MWh of storage that come with each MW. An existing storage capacity goes before it.",
            wording=under_tulipa(help="The MWh of storage that come with each new MW."),
            unit="h",
            default=0.0,
            minimum=0,
            smallest_nonzero=SMALLEST_FACTOR,
            applies=HAS_RATIO,
            group="Storage",
        ),
        number(
            "initial_storage_level",
            "Initial level",
            unit="MWh",
            empty_means="cyclic",
            minimum=0,
            applies=STORE,
            help="It starts at this level and must end at least as full. Leave empty for a cycle: it then ends at the "
            "level at which it starts, and the model chooses that level.",
            group="Storage",
        ),
        flag(
            "is_seasonal",
            "Seasonal",
            applies=STORE,
            group="Storage",
            help="Carry the level from period to period through the year. Otherwise each representative period "
            "stands alone.",
        ),
        number(
            "storage_inflows",
            "Inflows",
            help="The natural inflow when the inflow profile is 1.",
            unit="MW",
            wording=under_tulipa("MWh", "The natural inflow in a timestep in which the inflow profile is 1."),
            default=0.0,
            applies=STORE,
            group="Storage",
            advanced=True,
        ),
        text(
            "inflows_profile",
            "Inflow profile",
            help="The share of the inflows that arrives in each timestep.",
            refers_to="profiles",
            empty_means="no inflow",
            applies=STORE,
            group="Storage",
            advanced=True,
        ),
        _level_profile("max_storage_level_profile", "Maximum level profile", "highest", seasonal=False),
        _level_profile("min_storage_level_profile", "Minimum level profile", "lowest", seasonal=False),
        _level_profile("max_seasonal_level_profile", "Maximum seasonal level profile", "highest", seasonal=True),
        _level_profile("min_seasonal_level_profile", "Minimum seasonal level profile", "lowest", seasonal=True),
        *lifetime_columns(SIZED),
        *VINTAGE_COLUMNS,
        *STORAGE_COLUMNS,
        *COMMITMENT_COLUMNS,
        *ENERGY_LIMIT_COLUMNS,
        *CONVERSION_COLUMNS,
        NOTES_COLUMN,
        *POSITION_COLUMNS,
    ),
    key=("name",),
    named_by=("name",),
    required=True,
)

FLOWS = Table(
    "flows",
    "Flows",
    "flow",
    "The connections along which energy moves from one asset to another.",
    (
        text("from_asset", "From", help="The asset that the energy leaves.", required=True, refers_to="assets"),
        text("to_asset", "To", help="The asset that the energy reaches.", required=True, refers_to="assets"),
        text("carrier", "Carrier", help="What flows, such as electricity or heat. It groups and colours the results."),
        ACTIVE,
        number(
            "variable_cost",
            "Variable cost",
            help="The cost of each MWh that is sent.",
            unit="{money}/MWh",
            default=0.0,
        ),
        number(
            "efficiency",
            "Efficiency",
            unit="p.u.",
            default=1.0,
            minimum=0,
            smallest_nonzero=SMALLEST_FACTOR,
            help="Into storage or conversion, this share of the flow arrives. Out of them, the flow is this share "
            "of what they give up. Between two hubs or consumers, this share of what is sent arrives.",
            wording=under_tulipa(
                help="Into storage or conversion, this share of the flow arrives. Out of them, the flow is this share "
                "of what they give up."
            ),
            applies=LOSSY,
        ),
        *EMISSION_COLUMNS,
        *FUEL_COLUMNS,
        *COEFFICIENT_COLUMNS,
        flag(
            "is_transport",
            "Transport",
            group="Transport",
            help="A line or pipe: it has a capacity of its own, and can run both ways.",
        ),
        number(
            "initial_export_capacity",
            "Existing forward capacity",
            help="The most that can flow from 'From' to 'To'.",
            unit="MW",
            default=0.0,
            minimum=0,
            applies=TRANSPORT,
            group="Transport",
        ),
        number(
            "initial_import_capacity",
            "Existing backward capacity",
            help="The most that can flow from 'To' to 'From'.",
            unit="MW",
            default=0.0,
            minimum=0,
            applies=TRANSPORT,
            group="Transport",
        ),
        text(
            "availability_profile",
            "Availability profile",
            refers_to="profiles",
            empty_means="always available",
            help="The share of both capacities that is available in each timestep.",
            applies=TRANSPORT,
            group="Transport",
            advanced=True,
        ),
        *_investment_columns(TRANSPORT, TRANSPORT & CHANGING),
        *POWER_FLOW_COLUMNS,
        *lifetime_columns(TRANSPORT),
        NOTES_COLUMN,
    ),
    key=("from_asset", "to_asset"),
    named_by=("from_asset", "to_asset"),
    required=True,
)
