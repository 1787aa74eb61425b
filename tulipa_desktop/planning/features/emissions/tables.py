"""Emission factors, and a cap or price on CO2."""

from __future__ import annotations

from tulipa_desktop.planning.tables.columns import number, number_setting, switch

EMISSIONS = "use_emissions"

CO2_CAP = number_setting(
    "co2_cap",
    "CO2 cap",
    help="The most that may be emitted in a year, averaged over any scenarios.",
    unit="t",
    empty_means="no cap",
    allows_infinity=True,
    feature=EMISSIONS,
    exports={"tulipa": "lost", "pypsa": "kept"},
)
CO2_PRICE = number_setting(
    "co2_price",
    "CO2 price",
    help="What each tonne emitted costs.",
    unit="{money}/t",
    default=0.0,
    feature=EMISSIONS,
    exports="converted",
)

EMISSIONS_SETTINGS = (
    switch(EMISSIONS, "Emissions", help="Give flows an emission factor, and cap or price CO2."),
    CO2_CAP,
    CO2_PRICE,
)

EMISSION_COLUMNS = (
    number(
        "emission_factor",
        "Emission factor",
        help="The CO2 that is emitted for each MWh that flows.",
        unit="t/MWh",
        default=0.0,
        feature=EMISSIONS,
        exports={"tulipa": "converted", "pypsa": "kept"},
    ),
)
