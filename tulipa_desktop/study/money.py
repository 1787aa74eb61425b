"""Units of money, such as EUR and kEUR."""

import re

CURRENCY = "currency"  # the setting
CURRENCY_CODES = (
    "EUR|USD|GBP|CHF|[DNS][KOE]K|PLN|CZK|AUD|CAD|BRL|JPY|INR|CNY|NZD|SGD|HUF|RON|BGN|TRY|UAH|ZAR|MXN|COP|CLP|KRW"
)
# What costs are counted in while the study has no currency.
NAMELESS = "money units"
SIGNS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD", "£": "GBP", "R$": "BRL"}


def money_parts(money: str) -> tuple[str, float]:
    """'kEUR' is 1,000 EUR."""
    found = re.fullmatch(r"([kM])\s?([A-Z]{3}|[€$£¥])", money.strip())
    currency = found[2] if found else money.strip()
    return SIGNS.get(currency.upper(), currency), {"k": 1e3, "M": 1e6}[found[1]] if found else 1.0
