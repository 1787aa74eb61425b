"""Units of money, such as EUR and kEUR."""

import re

CURRENCY = "currency"  # the setting
CURRENCY_CODES = (
    "EUR|USD|GBP|CHF|[DNS][KOE]K|PLN|CZK|AUD|CAD|BRL|JPY|INR|CNY|NZD|SGD|HUF|RON|BGN|TRY|UAH|ZAR|MXN|COP|CLP|KRW"
)
# What costs are counted in while the study has no currency.
NAMELESS = "money units"
UNNAMED_IN_TULIPA = "CUR"
CENTS = "cents"  # of a money that has no name
SIGNS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD", "£": "GBP", "R$": "BRL"}

_SHARING = {
    "$": ("AUD", "CAD", "NZD", "SGD", "MXN", "COP", "CLP"),
    "kr": ("DKK", "NOK", "SEK"),
    "¥": ("JPY", "CNY"),
    "₹": ("INR",),
    "zł": ("PLN",),
    "Kč": ("CZK",),
}
_MONEY = re.compile(rf"(?:[kM]|(?i:thousand|million|billion) ?)?(?:{CURRENCY_CODES}|R?[$€£¥₹])")
# For each MWh, in euros or the like: about what European regulators take a shortage to cost.
USUAL_VALUE_OF_LOST_LOAD = 10_000.0


def is_money(text: str) -> bool:
    """Whether it is a well-known currency, perhaps in thousands or millions."""
    return _MONEY.fullmatch(text) is not None


def money_parts(money: str) -> tuple[str, float]:
    """'kEUR' is 1,000 EUR."""
    found = re.fullmatch(r"([kM])\s?([A-Z]{3}|[€$£¥])", money.strip())
    currency = found[2] if found else money.strip()
    return SIGNS.get(currency.upper(), currency), {"k": 1e3, "M": 1e6}[found[1]] if found else 1.0


def currency_of_sign(sign: str, money: str) -> str:
    """A sign that several currencies share is the study's own, if that is one of them."""
    own = money_parts(money)[0]
    return own if own in _SHARING.get(sign.removesuffix("."), ()) else sign
