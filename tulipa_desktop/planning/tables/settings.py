"""The settings of a planning study, with the switches that bring further columns and tables into sight."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.study.schema import CellType, Column
from tulipa_desktop.study.settings import settings_table

YEARS, EMISSIONS, FUEL, STORAGE = "use_years", "use_emissions", "use_fuel_prices", "use_storage_details"
COMMITMENT, COEFFICIENTS, ENERGY_LIMITS = "use_commitment", "use_coefficients", "use_energy_limits"
GROUPS, POWER_FLOW, SCENARIOS, ROLLING = "use_groups", "use_power_flow", "use_scenarios", "use_rolling_horizon"
LAST_YEAR = 9999

_switch = partial(Column, type=CellType.BOOLEAN, default=False, group="Features")
_number = partial(Column, type=CellType.NUMBER, group="Features")
_count = partial(Column, type=CellType.INTEGER, minimum=1, group="Features")

CO2_CAP = _number(
    "co2_cap",
    "CO2 cap",
    help="The most that may be emitted in a year, averaged over any scenarios.",
    unit="t",
    empty_means="no cap",
    allows_infinity=True,
    feature=EMISSIONS,
)
CO2_PRICE = _number(
    "co2_price", "CO2 price", help="What each tonne emitted costs.", unit="{money}/t", default=0.0, feature=EMISSIONS
)

SETTINGS_TABLE = settings_table(
    "kEUR",
    _switch(EMISSIONS, "Emissions", help="Give flows an emission factor, and cap or price CO2."),
    CO2_CAP,
    CO2_PRICE,
    _switch(YEARS, "Years and lifetimes", help="Milestone years, lifetimes, fixed costs, retirement and discounting."),
    _number(
        "discount_rate",
        "Discount rate",
        help="By which later years count for less: 0.03 is 3% a year.",
        unit="fraction",
        default=0.0,
        minimum=0,
        maximum=1,
        feature=YEARS,
    ),
    _count(
        "discount_year",
        "Discount year",
        help="The year whose money the total cost is in.",
        maximum=LAST_YEAR,
        empty_means="the first milestone year",
        feature=YEARS,
    ),
    _switch(FUEL, "Fuel prices", help="A commodity price on a flow, which may follow a profile."),
    _switch(
        STORAGE,
        "Storage details",
        help="Storage energy that is sized on its own, losses, and no charging while discharging.",
    ),
    _switch(COMMITMENT, "Commitment and ramping", help="Units that are on or off, minimum output, ramps, and bids."),
    _switch(
        COEFFICIENTS,
        "Coefficients and relationships",
        help="Plants with several inputs or outputs, such as combined heat and power.",
    ),
    _switch(ENERGY_LIMITS, "Energy limits", help="The most or least that an asset puts out over periods."),
    _switch(GROUPS, "Investment groups", help="Limits on what several assets build together."),
    _switch(POWER_FLOW, "DC power flow", help="Lines whose flows follow their reactances."),
    _number(
        "power_system_base",
        "Power base",
        help="What reactances are relative to.",
        unit="MVA",
        default=100.0,
        is_positive=True,
        feature=POWER_FLOW,
    ),
    _switch(SCENARIOS, "Scenarios", help="One investment for several possible mappings, such as weather years."),
    _number(
        "risk_aversion_weight_lambda",
        "Risk weight",
        unit="fraction",
        default=0.0,
        minimum=0,
        maximum=1,
        help="How much the cost of the worst scenarios (CVaR) counts, in place of the expected cost.",
        feature=SCENARIOS,
    ),
    _number(
        "risk_aversion_confidence_level_alpha",
        "Confidence level",
        unit="fraction",
        default=0.95,
        minimum=0,
        maximum=0.999999,
        help="At 0.95, the worst scenarios are the costliest 5%.",
        feature=SCENARIOS,
    ),
    _switch(ROLLING, "Rolling horizon", help="Solve the operation a window at a time, without sight of what follows."),
    _count("rolling_window", "Window", help="The timesteps in each solve.", default=48.0, maximum=1e6, feature=ROLLING),
    _count(
        "rolling_step",
        "Step",
        help="The timesteps that are kept of each window.",
        default=24.0,
        maximum=1e6,
        feature=ROLLING,
    ),
)
