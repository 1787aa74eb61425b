"""The declarations of assets and flows."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.tables import conditions as who
from tulipa_desktop.planning.tables.settings import YEARS
from tulipa_desktop.planning.tables.storage import ASSET_EXTRAS, FLOW_COSTS, FLOW_EXTRAS, SMALLEST_FACTOR
from tulipa_desktop.study.schema import NOTES_COLUMN, POSITION_COLUMNS, CellType, Column, Condition, Table

ASSET_TYPES = ("producer", "consumer", "storage", "conversion", "hub")

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)
_flag = partial(Column, type=CellType.BOOLEAN, default=False)

_ACTIVE = _flag("active", "Active", help="Untick to leave it out of the model without deleting it.", default=True)


def _investment_columns(sized: Condition, counted: Condition) -> tuple[Column, ...]:
    chosen = sized & who.INVESTABLE
    return (
        _flag("investable", "Investable", help="Let the model build more capacity.", applies=sized, group="Investment"),
        _number(
            "capacity",
            "Unit size",
            help="The capacity of one unit.",
            unit="MW",
            default=0.0,
            minimum=0,
            smallest_nonzero=SMALLEST_FACTOR,
            applies=counted,
            group="Investment",
        ),
        _number(
            "investment_cost",
            "Investment cost",
            unit="{money}/MW/year",
            unit_with=(YEARS, "{money}/MW"),
            help="The yearly cost of each MW that is built. With years and lifetimes, its whole cost, paid once.",
            default=0.0,
            applies=chosen,
            group="Investment",
        ),
        _number(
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
        _flag(
            "investment_integer",
            "Whole units",
            help="Build only whole units. This makes solving slower.",
            applies=sized & who.CHANGING,
            group="Investment",
        ),
    )


def _level_profile(name: str, label: str, extreme: str, seasonal: bool) -> Column:
    return _text(
        name,
        label,
        help=f"The {extreme} level in each {'period' if seasonal else 'timestep'}, as a share of the storage capacity.",
        empty_means="full" if extreme == "highest" else "empty",
        refers_to="timeframe_profiles" if seasonal else "profiles",
        applies=who.SEASONAL if seasonal else who.SHORT_TERM,
        group="Storage",
        advanced=True,
    )


ASSETS = Table(
    "assets",
    "Assets",
    "asset",
    "Everything that produces, consumes, stores, converts or gathers energy.",
    (
        _text("name", "Name", help="A name that no other asset has.", required=True),
        _text(
            "type",
            "Type",
            required=True,
            choices=ASSET_TYPES,
            help="A producer supplies energy, a consumer has a demand, storage moves energy in time, "
            "conversion turns one carrier into another, and a hub passes on all that it receives.",
        ),
        _ACTIVE,
        _number(
            "initial_capacity",
            "Existing capacity",
            unit="MW",
            default=0.0,
            minimum=0,
            applies=who.HAS_CAPACITY,
            help="The most that it can put out before any investment. Storage can also take in this much.",
            group="Capacity",
        ),
        _text(
            "availability_profile",
            "Availability profile",
            refers_to="profiles",
            empty_means="always available",
            help="The share of the capacity that is available in each timestep.",
            applies=who.SIZED,
            group="Capacity",
        ),
        _number(
            "peak_demand",
            "Peak demand",
            help="The demand when the demand profile is 1.",
            unit="MW",
            default=0.0,
            applies=who.CONSUMER,
            group="Demand",
        ),
        _text(
            "demand_profile",
            "Demand profile",
            help="The share of the peak demand that is needed in each timestep.",
            refers_to="profiles",
            empty_means="constant",
            applies=who.CONSUMER,
            group="Demand",
        ),
        _text(
            "consumer_balance_sense",
            "Balance",
            default="==",
            choices=("==", ">=", "<="),
            applies=who.CONSUMER,
            help="With == it receives exactly its demand. With >= it may receive more, and with <= less.",
            group="Demand",
            advanced=True,
        ),
        *_investment_columns(who.SIZED, who.COUNTED),
        _number(
            "initial_storage_capacity",
            "Existing storage capacity",
            help="The energy that it can hold before any investment.",
            unit="MWh",
            default=0.0,
            minimum=0,
            applies=who.STORE,
            group="Storage",
        ),
        _number(
            "energy_to_power_ratio",
            "Energy-to-power ratio",
            help="The MWh of storage that come with each new MW.",
            unit="h",
            default=0.0,
            minimum=0,
            smallest_nonzero=SMALLEST_FACTOR,
            applies=who.RATIO_ENERGY,
            group="Storage",
        ),
        _number(
            "initial_storage_level",
            "Initial level",
            unit="MWh",
            empty_means="cyclic",
            minimum=0,
            applies=who.STORE,
            help="It starts at this level and must end at least as full. Leave empty for a cycle: it then ends at the "
            "level at which it starts, and the model chooses that level.",
            group="Storage",
        ),
        _flag(
            "is_seasonal",
            "Seasonal",
            applies=who.STORE,
            group="Storage",
            help="Follow the level from period to period through the year, not within each representative period.",
        ),
        _number(
            "storage_inflows",
            "Inflows",
            help="The natural inflow in a timestep in which the inflow profile is 1.",
            unit="MWh",
            default=0.0,
            applies=who.STORE,
            group="Storage",
            advanced=True,
        ),
        _text(
            "inflows_profile",
            "Inflow profile",
            help="The share of the inflows that arrives in each timestep.",
            refers_to="profiles",
            empty_means="no inflow",
            applies=who.STORE,
            group="Storage",
            advanced=True,
        ),
        _level_profile("max_storage_level_profile", "Maximum level profile", "highest", seasonal=False),
        _level_profile("min_storage_level_profile", "Minimum level profile", "lowest", seasonal=False),
        _level_profile("max_seasonal_level_profile", "Maximum seasonal level profile", "highest", seasonal=True),
        _level_profile("min_seasonal_level_profile", "Minimum seasonal level profile", "lowest", seasonal=True),
        *ASSET_EXTRAS,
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
        _text("from_asset", "From", help="The asset that the energy leaves.", required=True, refers_to="assets"),
        _text("to_asset", "To", help="The asset that the energy reaches.", required=True, refers_to="assets"),
        _text("carrier", "Carrier", help="What flows, such as electricity or heat. It groups and colours the results."),
        _ACTIVE,
        _number(
            "variable_cost",
            "Variable cost",
            help="The cost of each MWh that flows.",
            unit="{money}/MWh",
            default=0.0,
        ),
        _number(
            "efficiency",
            "Efficiency",
            unit="p.u.",
            default=1.0,
            minimum=0,
            smallest_nonzero=SMALLEST_FACTOR,
            help="Into storage or conversion, this share of the flow arrives. Out of them, the flow is this share "
            "of what they give up.",
            applies=who.LOSSY,
        ),
        *FLOW_COSTS,
        _flag(
            "is_transport",
            "Transport",
            group="Transport",
            help="A line or pipe: it has a capacity of its own, and can run both ways.",
        ),
        _number(
            "initial_export_capacity",
            "Existing forward capacity",
            help="The most that can flow from 'From' to 'To'.",
            unit="MW",
            default=0.0,
            minimum=0,
            applies=who.TRANSPORT,
            group="Transport",
        ),
        _number(
            "initial_import_capacity",
            "Existing backward capacity",
            help="The most that can flow from 'To' to 'From'.",
            unit="MW",
            default=0.0,
            minimum=0,
            applies=who.TRANSPORT,
            group="Transport",
        ),
        _text(
            "availability_profile",
            "Availability profile",
            refers_to="profiles",
            empty_means="always available",
            help="The share of both capacities that is available in each timestep.",
            applies=who.TRANSPORT,
            group="Transport",
            advanced=True,
        ),
        *_investment_columns(who.TRANSPORT, who.TRANSPORT & who.CHANGING),
        *FLOW_EXTRAS,
        NOTES_COLUMN,
    ),
    key=("from_asset", "to_asset"),
    named_by=("from_asset", "to_asset"),
    required=True,
)
