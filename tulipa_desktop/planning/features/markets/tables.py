"""Markets: a grid connection or a fuel supply, with its prices, limits and peak charge."""

from __future__ import annotations

from tulipa_desktop.planning.tables.columns import column_group, non_negative, per_mwh, profile, text, upper_limit
from tulipa_desktop.planning.tables.conditions import MARKET
from tulipa_desktop.study.schema import ByMonth, Column, Exports

YEARLY, MONTHLY = "year", "month"


def _side(side: str, deal: str, verb: str, flows: str, exports: Exports) -> tuple[Column, ...]:
    return (
        per_mwh(
            f"{side}_price",
            f"{side.capitalize()} price",
            help=f"A {deal} {verb} this plus the price profile. Flows {flows} the market are {deal}s.",
            exports=exports,
        ),
        profile(
            f"{side}_price_profile",
            f"{side.capitalize()} price profile",
            help=f"A price in each timestep, such as a spot price, that is added to the {side} price. It is in money "
            "per MWh, and may be negative.",
            names_prices=True,
            empty_means="none",
            exports=exports,
        ),
        upper_limit(
            f"{side}_limit",
            f"{side.capitalize()} limit",
            help=f"The most that all its {deal}s may add up to at any time.",
            unit="MW",
            exports=exports,
        ),
    )


MARKET_COLUMNS = column_group(
    "Market",
    *_side("buy", "purchase", "costs", "out of", "converted"),
    *_side("sell", "sale", "earns", "into", {"tulipa": "lost", "pypsa": "converted"}),
    non_negative(
        "peak_charge",
        "Peak charge",
        help="What each MW of the highest purchase of a year costs.",
        unit="{money}/MW/year",
        by_month=ByMonth("peak_charge_period", MONTHLY),
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    text(
        "peak_charge_period",
        "Peak of each",
        help="By month, the highest purchase of each calendar month pays a twelfth of the peak charge.",
        default=YEARLY,
        choices=(YEARLY, MONTHLY),
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    applies=MARKET,
)
