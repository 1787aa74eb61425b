"""Markets: a grid connection or a fuel supply, with its prices, limits and peak charge."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.tables.columns import number, text
from tulipa_desktop.planning.tables.conditions import MARKET
from tulipa_desktop.study.schema import ByMonth, Column, Exports

YEARLY, MONTHLY = "year", "month"
_number, _text = (partial(each, applies=MARKET, group="Market") for each in (number, text))


def _side(side: str, deal: str, verb: str, flows: str, exports: Exports) -> tuple[Column, ...]:
    return (
        _number(
            f"{side}_price",
            f"{side.capitalize()} price",
            help=f"A {deal} {verb} this plus the price profile. Flows {flows} the market are {deal}s.",
            unit="{money}/MWh",
            default=0.0,
            exports=exports,
        ),
        _text(
            f"{side}_price_profile",
            f"{side.capitalize()} price profile",
            help=f"A price in each timestep, such as a spot price, that is added to the {side} price. It is in money "
            "per MWh, and may be negative.",
            refers_to="profiles",
            names_prices=True,
            empty_means="none",
            exports=exports,
        ),
        _number(
            f"{side}_limit",
            f"{side.capitalize()} limit",
            help=f"The most that all its {deal}s may add up to at any time.",
            unit="MW",
            empty_means="no limit",
            minimum=0,
            allows_infinity=True,
            exports=exports,
        ),
    )


MARKET_COLUMNS = (
    *_side("buy", "purchase", "costs", "out of", "converted"),
    *_side("sell", "sale", "earns", "into", {"tulipa": "lost", "pypsa": "converted"}),
    _number(
        "peak_charge",
        "Peak charge",
        help="What each MW of the highest purchase of a year costs.",
        unit="{money}/MW/year",
        by_month=ByMonth("peak_charge_period", MONTHLY),
        default=0.0,
        minimum=0,
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    _text(
        "peak_charge_period",
        "Peak of each",
        help="By month, the highest purchase of each calendar month pays a twelfth of the peak charge.",
        default=YEARLY,
        choices=(YEARLY, MONTHLY),
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
)
