"""Spinning reserves, and the assets that may hold them."""

from tulipa_desktop.planning.features.limits.tables import carriers_in_use
from tulipa_desktop.planning.tables.columns import (
    ACTIVE,
    ASSET,
    advanced_table,
    named_table,
    number,
    per_mwh,
    profile,
    switch,
    text,
    upper_limit,
)
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.schema import NOTES_COLUMN

RESERVES, RESERVE_TABLE, OFFERS = "use_reserves", "reserves", "reserve_offers"
UP, DOWN = "up", "down"
RESERVES_SETTINGS = (switch(RESERVES, "Reserves", help="Power that plants and stores hold ready, upward or downward."),)
RESERVES_TABLE = named_table(
    RESERVE_TABLE,
    "Reserves",
    "reserve",
    "Power that must be held ready in every timestep. Reserve offers says which assets may hold it.",
    (
        text("name", "Name", help="What the reserve is called.", required=True),
        ACTIVE,
        text(
            "direction",
            "Direction",
            help="Up is room to give more or take less, and down is room to give less or take more.",
            default=UP,
            choices=(UP, DOWN),
        ),
        text(
            "carrier",
            "Carrier",
            help="What it is a reserve of. Each offer counts with what it can add to this carrier, or take from it.",
            empty_means="the only one in demand",
            options_by_row=carriers_in_use,
            advanced=True,
            since_format=3,
        ),
        number(
            "requirement",
            "Requirement",
            help="What must be held when the profile is 1.",
            unit="MW",
            required=True,
            minimum=0,
        ),
        profile(
            "requirement_profile",
            "Requirement profile",
            help="The share of the requirement in each timestep, such as a demand profile.",
        ),
        number(
            "shortfall_cost",
            "Shortfall cost",
            help="The cost of each MW that is lacking for an hour.",
            unit="{money}/MWh",
            empty_means="it must be held",
            minimum=0,
        ),
        YEAR,
        NOTES_COLUMN,
    ),
    feature=RESERVES,
    exports="lost",
)
OFFERS_TABLE = advanced_table(
    OFFERS,
    "Reserve offers",
    "offer",
    "Which producers, converters and stores may hold which reserve.",
    (
        ASSET,
        text("reserve", "Reserve", help="The reserve that it offers.", required=True, refers_to=RESERVE_TABLE),
        upper_limit("maximum", "Maximum", help="The most that it holds.", unit="MW"),
        per_mwh("cost", "Cost", help="The cost of holding a MW for an hour.", minimum=0),
        NOTES_COLUMN,
    ),
    key=("asset", "reserve"),
    named_by=("asset", "reserve"),
    belongs_to="assets",
    feature=RESERVES,
    exports="lost",
)
