"""The columns of assets and flows that a feature brings."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.tables import conditions as who
from tulipa_desktop.planning.tables.settings import (
    COEFFICIENTS,
    COMMITMENT,
    EMISSIONS,
    ENERGY_LIMITS,
    FUEL,
    POWER_FLOW,
    STORAGE,
    YEARS,
)
from tulipa_desktop.study.schema import CellType, Column, Condition, where

SMALLEST_FACTOR = 1e-6
AGGREGATED, BY_PROFILE, BY_EFFICIENCY = "aggregated", "compact_profiles", "compact_efficiencies"

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)
_flag = partial(Column, type=CellType.BOOLEAN, default=False)
_factor = partial(_number, unit="p.u.", default=1.0, minimum=0, smallest_nonzero=SMALLEST_FACTOR)


def lifetime_columns(sized: Condition) -> tuple[Column, ...]:
    column, built = partial(Column, feature=YEARS, group="Lifetime"), sized & who.INVESTABLE
    years = partial(column, type=CellType.INTEGER, unit="years", default=1.0, minimum=1, maximum=1000, applies=built)
    return (
        years("technical_lifetime", "Technical lifetime", help="How long a new unit can be used."),
        years("economic_lifetime", "Economic lifetime", help="How long a new unit is paid off."),
        column(
            "discount_rate",
            "Cost of capital",
            CellType.NUMBER,
            "The yearly rate at which it is paid off: 0.05 is 5%.",
            unit="fraction",
            default=0.0,
            minimum=0,
            maximum=1,
            applies=built,
        ),
        column(
            "fixed_cost",
            "Fixed cost",
            CellType.NUMBER,
            "The yearly cost of keeping each MW, existing or new.",
            unit="{money}/MW/year",
            default=0.0,
            applies=sized,
        ),
        column(
            "decommissionable",
            "May be retired",
            CellType.BOOLEAN,
            default=False,
            applies=sized,
            help="Let the model retire capacity, to save its fixed cost. It is then gone in all later years too.",
        ),
    )


_VINTAGES = (
    _number(
        "fixed_cost_storage_energy",
        "Fixed cost of energy",
        help="The yearly cost of keeping each MWh of storage.",
        unit="{money}/MWh/year",
        default=0.0,
        applies=who.STORE,
        feature=YEARS,
        group="Lifetime",
    ),
    _text(
        "vintage_method",
        "Vintages",
        default=AGGREGATED,
        choices=(AGGREGATED, BY_PROFILE, BY_EFFICIENCY),
        help="Aggregated: all its units are alike. Otherwise units keep the availability profile and fixed cost of the "
        "year in which they were built, and with compact efficiencies their fuel efficiency too.",
        applies=who.SIZED,
        feature=YEARS,
        group="Lifetime",
        advanced=True,
    ),
)

_of_store, _built_energy = partial(_number, feature=STORAGE, group="Storage"), who.OWN_ENERGY & who.INVESTABLE
_STORAGE = (
    _text(
        "storage_method_energy",
        "Energy sizing",
        default=who.FIXED_RATIO,
        choices=(who.FIXED_RATIO, who.OPTIMISED),
        help="Whether storage capacity comes with each new MW, or is an investment of its own.",
        applies=who.STORE & who.CHANGING,
        feature=STORAGE,
        group="Storage",
    ),
    _of_store(
        "capacity_storage_energy",
        "Energy unit size",
        help="The storage capacity of one new energy unit.",
        unit="MWh",
        default=0.0,
        minimum=0,
        smallest_nonzero=SMALLEST_FACTOR,
        applies=who.OWN_ENERGY & who.CHANGING,
    ),
    _of_store(
        "investment_cost_storage_energy",
        "Energy investment cost",
        help="The cost of each MWh that is built.",
        unit="{money}/MWh/year",
        unit_with=(YEARS, "{money}/MWh"),
        default=0.0,
        applies=_built_energy,
    ),
    _of_store(
        "investment_limit_storage_energy",
        "Energy investment limit",
        help="The most storage that may be built.",
        unit="MWh",
        empty_means="no limit",
        minimum=0,
        allows_infinity=True,
        applies=_built_energy,
    ),
    _flag(
        "investment_integer_storage_energy",
        "Whole energy units",
        help="Build only whole energy units.",
        applies=who.OWN_ENERGY & who.CHANGING,
        feature=STORAGE,
        group="Storage",
    ),
    *(
        _of_store(
            f"storage_{way}_efficiency",
            f"{way.capitalize()} efficiency",
            unit="p.u.",
            default=1.0,
            applies=who.STORE,
            help=f"It is multiplied with the efficiency of each flow {side} the store.",
            minimum=SMALLEST_FACTOR,
        )
        for way, side in (("charging", "into"), ("discharging", "out of"))
    ),
    _of_store(
        "storage_loss_from_stored_energy",
        "Standing loss",
        help="The share of the level that is lost in a timestep.",
        unit="fraction",
        default=0.0,
        minimum=0,
        maximum=1,
        applies=who.STORE,
    ),
    _of_store(
        "final_storage_level",
        "Final level",
        help="It must end at least this full.",
        unit="MWh",
        minimum=0,
        empty_means="the initial level",
        applies=who.STORE,
        advanced=True,
    ),
    _text(
        "use_binary_storage_method",
        "Charging and discharging at once",
        choices=("binary", "relaxed_binary"),
        help="Binary forbids it, and makes solving slower. Relaxed binary only makes the two share the time.",
        empty_means="allowed",
        applies=who.STORE,
        feature=STORAGE,
        group="Storage",
    ),
)

_running = partial(Column, feature=COMMITMENT, group="Commitment")
_COMMITMENT = (
    _running(
        "unit_commitment",
        "Commitment",
        CellType.TEXT,
        default="none",
        choices=("none", "basic", "3var"),
        help="With basic, output lies between the minimum and the full size of the units that are on. 3var counts "
        "starts and stops, and keeps only the minimum.",
        applies=who.COMMITTABLE,
    ),
    _running(
        "unit_commitment_integer",
        "Whole units on",
        CellType.BOOLEAN,
        default=False,
        applies=who.COMMITTED,
        help="A unit is either on or off. This makes solving slower.",
    ),
    _running(
        "min_operating_point",
        "Minimum output",
        CellType.NUMBER,
        unit="p.u.",
        default=0.0,
        minimum=0,
        maximum=1,
        help="The least share of the units that are on; without commitment, of all its capacity.",
        applies=who.RUNNING,
    ),
    _running(
        "units_on_cost",
        "Cost of being on",
        CellType.NUMBER,
        "For each unit that is on.",
        unit="{money}/h",
        default=0.0,
        applies=who.COMMITTED,
    ),
    _running(
        "ramping",
        "Ramping",
        CellType.BOOLEAN,
        "Limit how fast its output changes.",
        default=False,
        applies=who.SIZED,
    ),
    *(
        _running(
            f"max_ramp_{way}",
            f"Ramp {way}",
            CellType.NUMBER,
            unit="p.u.",
            default=0.0,
            minimum=0,
            applies=who.RAMPING,
            help="In one timestep, as a share of the units that are on; without commitment, of one unit.",
        )
        for way in ("up", "down")
    ),
)

_limit = partial(Column, feature=ENERGY_LIMITS, group="Energy limits")
_ENERGY_LIMITS = tuple(
    column
    for side, word, extreme in (("max", "Maximum", "most"), ("min", "Minimum", "least"))
    for column in (
        _limit(
            f"{side}_energy_timeframe_partition",
            f"{word} energy",
            CellType.NUMBER,
            unit="MWh",
            empty_means="no limit",
            help=f"The {extreme} that flows out of it in a period. A seasonal partition pools several periods.",
            allows_infinity=side == "max",
        ),
        _limit(
            f"{side}_energy_profile",
            f"{word} energy profile",
            CellType.TEXT,
            refers_to="timeframe_profiles",
            help="What that limit is multiplied by in each period.",
            empty_means="constant",
            advanced=True,
        ),
    )
)

_CONVERSION = (
    _factor(
        "conversion_efficiency",
        "Conversion efficiency",
        help="It is multiplied with the efficiency of each flow in.",
        applies=who.CONVERTER,
        feature=COEFFICIENTS,
        group="Capacity",
    ),
    _flag(
        "forbids_backflow",
        "No net backflow",
        feature=COEFFICIENTS,
        group="Capacity",
        advanced=True,
        help="The flows into it add up to 0 or more, even if a transport flow among them runs backwards.",
        applies=where("type", "storage", "conversion", called="storage and conversion"),
    ),
)

ASSET_EXTRAS = (*lifetime_columns(who.SIZED), *_VINTAGES, *_STORAGE, *_COMMITMENT, *_ENERGY_LIMITS, *_CONVERSION)

FLOW_COSTS = (
    _number(
        "emission_factor",
        "Emission factor",
        help="The CO2 that is emitted for each MWh that flows.",
        unit="t/MWh",
        default=0.0,
        feature=EMISSIONS,
    ),
    _number(
        "commodity_price",
        "Fuel price",
        help="The price of the fuel that the flow is made from.",
        unit="{money}/MWh",
        default=0.0,
        feature=FUEL,
        group="Fuel",
    ),
    _number(
        "producer_efficiency",
        "Fuel efficiency",
        help="The MWh that flow for each MWh of fuel.",
        unit="p.u.",
        default=1.0,
        minimum=SMALLEST_FACTOR,
        feature=FUEL,
        group="Fuel",
    ),
    _text(
        "commodity_price_profile",
        "Fuel price profile",
        help="What the fuel price is multiplied by in each timestep.",
        refers_to="profiles",
        empty_means="constant",
        feature=FUEL,
        group="Fuel",
    ),
    _factor(
        "capacity_coefficient",
        "Capacity coefficient",
        feature=COEFFICIENTS,
        group="Coefficients",
        help="How much the flow counts towards the capacity of the asset that it leaves, or the store that it reaches.",
    ),
    _factor(
        "conversion_coefficient",
        "Conversion coefficient",
        applies=who.CONVERTED,
        feature=COEFFICIENTS,
        help="How much the flow counts in a converter's balance. With 0 it is a by-product.",
        group="Coefficients",
    ),
)
FLOW_EXTRAS = (
    _flag(
        "dc_opf",
        "Follows its reactance",
        help="Its flow is set by the voltage angles at its ends.",
        applies=who.TRANSPORT,
        feature=POWER_FLOW,
        group="Transport",
    ),
    _number(
        "reactance",
        "Reactance",
        help="Relative to the power base.",
        unit="p.u.",
        default=0.3,
        minimum=1e-9,
        applies=who.DC_LINE,
        feature=POWER_FLOW,
        group="Transport",
    ),
    *lifetime_columns(who.TRANSPORT),
)
