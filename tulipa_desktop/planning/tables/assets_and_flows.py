"""The declarations of assets and flows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import COEFFICIENT_COLUMNS, CONVERSION_COLUMNS
from tulipa_desktop.planning.features.commitment.tables import (
    ASSET_SCHEDULE_COLUMNS,
    COMMITMENT_COLUMNS,
    COUNTED,
    FLOW_SCHEDULE_COLUMNS,
    HAS_CAPACITY,
    is_committed,
)
from tulipa_desktop.planning.features.emissions.tables import EMISSION_COLUMNS
from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMIT_COLUMNS
from tulipa_desktop.planning.features.fuel.tables import FUEL_COLUMNS
from tulipa_desktop.planning.features.limits.tables import CAPACITY_CREDIT
from tulipa_desktop.planning.features.markets.tables import MARKET_COLUMNS
from tulipa_desktop.planning.features.power_flow.tables import POWER_FLOW_COLUMNS
from tulipa_desktop.planning.tables.columns import (
    ACTIVE,
    CIRCUIT,
    SMALLEST_FACTOR,
    asset_reference,
    column_group,
    factor,
    flag,
    non_negative,
    number,
    per_mwh,
    profile,
    text,
    upper_limit,
)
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
from tulipa_desktop.planning.tables.inheritance import OF_ASSETS, OF_FLOWS
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, OVERNIGHT, as_investment_cost, instalment
from tulipa_desktop.planning.tables.rules import physically_implied, under_tulipa
from tulipa_desktop.planning.tables.storage import (
    HAS_RATIO,
    STORAGE_COLUMNS,
    STORAGE_DETAIL_COLUMNS,
    existing_energy,
    overnight_per_mw,
)
from tulipa_desktop.planning.tables.years import VINTAGE_COLUMNS, lifetime_columns, with_years
from tulipa_desktop.study.labels import COORDINATES, REGION_COLUMN, TECHNOLOGY_COLUMN
from tulipa_desktop.study.schema import NOTES_COLUMN, POSITION_COLUMNS, Column, Condition, StudyView, Table

ASSET_TYPES = ("producer", "consumer", "storage", "conversion", "hub", "market")


def _plain_unit_size(inputs: StudyView, table: str) -> np.ndarray:
    is_whole = inputs.values(table, "investment_integer") & inputs.applies(table, "investment_integer")
    return np.where(is_whole | (is_committed(inputs) if table == "assets" else False), np.nan, 1.0)


def _instalment(inputs: StudyView, table: str) -> np.ndarray:
    return as_investment_cost(inputs, table, overnight_per_mw(inputs, table))


_ENERGY_QUOTE = number(
    ENERGY_OVERNIGHT,
    "Overnight cost of energy",
    help="What each MWh of storage costs to build, paid once. Without an energy-to-power ratio, the model chooses the "
    "hours of storage.",
    unit="{money}/MWh",
    empty_means="none",
    instead_of="investment_cost_storage_energy",
    yearly=lambda inputs, table: instalment(inputs, table, inputs.values(table, ENERGY_OVERNIGHT)),
    applies=STORE & INVESTABLE,
    exports="converted",
)


def _investment_columns(sized: Condition, counted: Condition, *quotes: Column) -> tuple[Column, ...]:
    return column_group(
        "Investment",
        flag("investable", "Investable", help="Let the model build more capacity.", applies=sized, exports="kept"),
        non_negative(
            "capacity",
            "Unit size",
            help="The capacity of one unit.",
            unit="MW",
            smallest_nonzero=SMALLEST_FACTOR,
            applies=counted,
            **physically_implied("1 MW, unless whole units or commitment need a size", _plain_unit_size),
            exports="kept",
        ),
        number(
            OVERNIGHT,
            "Overnight cost",
            help="What each MW costs to build, paid once. With the lifetime and the discount rate, it gives the "
            "investment cost.",
            unit="{money}/MW",
            empty_means="none",
            instead_of="investment_cost",
            yearly=lambda inputs, table: instalment(inputs, table, inputs.values(table, OVERNIGHT)),
            exports="converted",
        ),
        *quotes,
        number(
            "investment_cost",
            "Investment cost",
            unit="{money}/MW/year",
            wording=with_years("{money}/MW"),
            help="The yearly cost of each MW that is built. With years and lifetimes, its whole cost, paid once.",
            default=0.0,
            implied=_instalment,
            instead_of=OVERNIGHT,
            exports="kept",
        ),
        *lifetime_columns(sized),
        upper_limit(
            "investment_limit",
            "Investment limit",
            help="The most that may be built in one milestone year, on top of what exists.",
            unit="MW",
            exports={"tulipa": "kept", "pypsa": "converted"},
        ),
        *(
            upper_limit(
                f"{side}_capacity",
                f"{word} capacity",
                help=f"The {extreme} that may stand in a year, existing and new together.",
                unit="MW",
                allows_infinity=side == "max",
                applies=sized & CHANGING,
                advanced=side == "min",
                exports={"tulipa": "lost", "pypsa": "converted"},
            )
            for side, word, extreme in (("min", "Minimum", "least"), ("max", "Maximum", "most"))
        ),
        flag(
            "investment_integer",
            "Whole units",
            help="Build only whole units. This makes solving slower.",
            applies=sized & CHANGING,
            exports="kept",
        ),
        applies=sized & INVESTABLE,
    )


def _level_profile(name: str, label: str, extreme: str, seasonal: bool) -> Column:
    return text(
        name,
        label,
        help=f"The {extreme} level in each {'period' if seasonal else 'timestep'}, as a share of the storage capacity.",
        empty_means="full" if extreme == "highest" else "empty",
        refers_to="timeframe_profiles" if seasonal else "profiles",
        applies=SEASONAL if seasonal else SHORT_TERM,
        exports={"tulipa": "kept", "pypsa": "lost" if seasonal else "kept"},
        advanced=True,
    )


_DEMAND_COLUMNS = column_group(
    "Demand",
    number(
        "peak_demand",
        "Peak demand",
        help="The demand when the demand profile is 1.",
        unit="MW",
        default=0.0,
        instead_of="annual_demand",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    number(
        "annual_demand",
        "Annual demand",
        help="In place of a peak: the profile is scaled so that the demand adds up to this in a year.",
        unit="MWh",
        empty_means="as the peak gives",
        minimum=0,
        instead_of="peak_demand",
        exports="converted",
    ),
    profile(
        "demand_profile",
        "Demand profile",
        help="The share of the peak demand that is needed in each timestep.",
        peak_fills="peak_demand",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    number(
        "value_of_lost_load",
        "Value of lost load",
        help="With it, the consumer may go short at this cost, and the shortfall is the unserved energy.",
        unit="{money}/MWh",
        empty_means="demand must be met",
        minimum=0,
        exports="converted",
    ),
    text(
        "consumer_balance_sense",
        "Balance",
        default="==",
        choices=("==", ">=", "<="),
        help="With == it receives exactly its demand. With >= it may receive more, and with <= less.",
        advanced=True,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    applies=CONSUMER,
)

_STORE_COLUMNS = column_group(
    "Storage",
    non_negative(
        "initial_storage_capacity",
        "Existing storage capacity",
        help="The energy that it can hold before any investment.",
        **physically_implied("the energy-to-power ratio × the existing capacity", existing_energy),
        unit="MWh",
        exports="kept",
    ),
    non_negative(
        "energy_to_power_ratio",
        "Energy-to-power ratio",
        help="The MWh of storage that come with each MW. An existing storage capacity goes before it.",
        wording=under_tulipa(help="The MWh of storage that come with each new MW."),
        unit="h",
        smallest_nonzero=SMALLEST_FACTOR,
        applies=HAS_RATIO,
        exports="kept",
    ),
    number(
        "initial_storage_level",
        "Initial level",
        unit="MWh",
        empty_means="cyclic",
        minimum=0,
        help="It starts at this level and must end at least as full. Leave empty for a cycle: it then ends at the "
        "level at which it starts, and the model chooses that level.",
        exports="kept",
    ),
    flag(
        "is_seasonal",
        "Seasonal",
        help="Carry the level from period to period through the year. Otherwise each representative period "
        "stands alone.",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    number(
        "storage_inflows",
        "Inflows",
        help="The natural inflow when the inflow profile is 1.",
        unit="MW",
        wording=under_tulipa("MWh", "The natural inflow in a timestep in which the inflow profile is 1."),
        default=0.0,
        advanced=True,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    profile(
        "inflows_profile",
        "Inflow profile",
        help="The share of the inflows that arrives in each timestep.",
        wording=under_tulipa(empty_means="no inflow"),
        advanced=True,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    _level_profile("max_storage_level_profile", "Maximum level profile", "highest", seasonal=False),
    _level_profile("min_storage_level_profile", "Minimum level profile", "lowest", seasonal=False),
    _level_profile("max_seasonal_level_profile", "Maximum seasonal level profile", "highest", seasonal=True),
    _level_profile("min_seasonal_level_profile", "Minimum seasonal level profile", "lowest", seasonal=True),
    applies=STORE,
)

ASSETS = Table(
    "assets",
    "Assets",
    "asset",
    "Everything that produces, consumes, stores, converts or gathers energy.",
    (
        text("name", "Name", help="A name that no other asset has.", required=True, exports="kept"),
        text(
            "type",
            "Type",
            required=True,
            choices=ASSET_TYPES,
            help="A producer supplies energy, a consumer has a demand, storage moves energy in time, "
            "conversion turns one carrier into another, a hub passes on all that it receives, and a market sells and "
            "buys at its prices.",
            exports="kept",
        ),
        replace(TECHNOLOGY_COLUMN, exports={"tulipa": "converted", "pypsa": "kept"}),
        replace(ACTIVE, exports="converted"),
        non_negative(
            "initial_capacity",
            "Existing capacity",
            unit="MW",
            applies=HAS_CAPACITY,
            help="The most that it can put out before any investment. Storage can also take in this much.",
            group="Capacity",
            exports="kept",
        ),
        profile(
            "availability_profile",
            "Availability profile",
            empty_means="always available",
            help="The share of the capacity that is available in each timestep.",
            applies=SIZED,
            group="Capacity",
            exports="kept",
        ),
        *_DEMAND_COLUMNS,
        *MARKET_COLUMNS,
        *_investment_columns(SIZED, COUNTED, _ENERGY_QUOTE),
        *_STORE_COLUMNS,
        *VINTAGE_COLUMNS,
        *STORAGE_COLUMNS,
        *STORAGE_DETAIL_COLUMNS,
        *COMMITMENT_COLUMNS,
        *ASSET_SCHEDULE_COLUMNS,
        *ENERGY_LIMIT_COLUMNS,
        CAPACITY_CREDIT,
        *CONVERSION_COLUMNS,
        replace(REGION_COLUMN, exports={"tulipa": "immaterial", "pypsa": "kept"}),
        *COORDINATES,
        NOTES_COLUMN,
        *POSITION_COLUMNS,
    ),
    key=("name",),
    named_by=("name",),
    inherits=OF_ASSETS,
    required=True,
)

_LINE_COLUMNS = column_group(
    "Transport",
    non_negative(
        "initial_export_capacity",
        "Existing forward capacity",
        help="The most that can flow from 'From' to 'To'.",
        unit="MW",
        exports="kept",
    ),
    non_negative(
        "initial_import_capacity",
        "Existing backward capacity",
        help="The most that can flow from 'To' to 'From'.",
        unit="MW",
        exports="kept",
    ),
    profile(
        "availability_profile",
        "Availability profile",
        empty_means="always available",
        help="The share of both capacities that is available in each timestep.",
        advanced=True,
        exports="kept",
    ),
    profile(
        "backward_availability_profile",
        "Backward availability profile",
        empty_means="as forward",
        help="The share of the backward capacity that is available, where that differs.",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "kept"},
    ),
    flag(
        "counts_net_flow",
        "Counts its net flow",
        help="Running backwards then undoes the costs and losses of running forward, as on a PyPSA link.",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    applies=TRANSPORT,
)

_EFFICIENCY_HELP = (
    "Into storage or conversion, this share of the flow arrives. Out of them, the flow is this share of what they "
    "give up."
)
FLOWS = Table(
    "flows",
    "Flows",
    "flow",
    "The connections along which energy moves from one asset to another.",
    (
        asset_reference("from_asset", "From", help="The asset that the energy leaves.", exports="kept"),
        asset_reference("to_asset", "To", help="The asset that the energy reaches.", exports="kept"),
        text(
            "carrier",
            "Carrier",
            help="What flows, such as electricity or heat. It groups and colours the results.",
            exports="kept",
        ),
        replace(ACTIVE, exports="converted"),
        per_mwh("variable_cost", "Variable cost", help="The cost of each MWh that is sent.", exports="kept"),
        factor(
            "efficiency",
            "Efficiency",
            efficiency_of="any input",
            help=f"{_EFFICIENCY_HELP} Between two hubs or consumers, this share of what is sent arrives.",
            wording=under_tulipa(help=_EFFICIENCY_HELP),
            applies=LOSSY,
            exports={"tulipa": "converted", "pypsa": "kept"},
        ),
        profile(
            "efficiency_profile",
            "Efficiency profile",
            help="What the efficiency is multiplied by in each timestep, such as a heat pump's coefficient of "
            "performance.",
            applies=LOSSY,
            exports={"tulipa": "lost", "pypsa": "converted"},
        ),
        *EMISSION_COLUMNS,
        *FUEL_COLUMNS,
        *COEFFICIENT_COLUMNS,
        flag(
            "is_transport",
            "Transport",
            group="Transport",
            help="A line or pipe: it has a capacity of its own, and can run both ways.",
            exports="kept",
        ),
        *_LINE_COLUMNS,
        flag(
            "may_run_both_ways",
            "May send both ways at once",
            help="A line could then burn a surplus in its losses, and a market's meter could buy and sell at once.",
            group="Transport",
            advanced=True,
            since_format=3,
            exports="converted",
        ),
        *_investment_columns(TRANSPORT, TRANSPORT & CHANGING),
        *POWER_FLOW_COLUMNS,
        *FLOW_SCHEDULE_COLUMNS,
        text(
            CIRCUIT,
            "Circuit",
            help="Its own name, which tells parallel flows between the same two assets apart.",
            empty_means="none",
            group="Transport",
            advanced=True,
            exports={"tulipa": "immaterial", "pypsa": "kept"},
        ),
        NOTES_COLUMN,
    ),
    key=("from_asset", "to_asset", CIRCUIT),
    told_apart_by=CIRCUIT,
    named_by=("from_asset", "to_asset"),
    inherits=OF_FLOWS,
    required=True,
)
