"""The price of the fuel that a flow is made from."""

from __future__ import annotations

from tulipa_desktop.planning.tables.columns import SMALLEST_FACTOR, column_group, number, per_mwh, profile, switch

FUEL = "use_fuel_prices"

FUEL_SETTINGS = (switch(FUEL, "Fuel prices", help="A commodity price on a flow, which may follow a profile."),)

FUEL_COLUMNS = column_group(
    "Fuel",
    per_mwh(
        "commodity_price",
        "Fuel price",
        help="The price of the fuel that the flow is made from.",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    number(
        "producer_efficiency",
        "Fuel efficiency",
        help="The MWh that flow for each MWh of fuel. A heat rate, such as 7000 Btu/kWh, is converted.",
        efficiency_of="fuel",
        unit="p.u.",
        default=1.0,
        minimum=SMALLEST_FACTOR,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    profile(
        "commodity_price_profile",
        "Fuel price profile",
        help="What the fuel price is multiplied by in each timestep.",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    feature=FUEL,
)
