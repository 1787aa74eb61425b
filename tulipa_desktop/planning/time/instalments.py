"""What an investment costs each year, and in the objective. Amounts are shares of it, for each row of a table."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.quoted_costs import YEARS, present_value
from tulipa_desktop.planning.time.milestone_years import Years


def annuity(years: Years, table: str) -> np.ndarray:
    """The instalment in each year of the economic lifetime. Tulipa pays it at the start of the year.

    Without years, the investment cost is a yearly one already.
    """
    if not years.inputs.is_on(YEARS):
        return np.ones(years.inputs.length(table))
    rate, life = (years.inputs.values(table, name) for name in ("discount_rate", "economic_lifetime"))
    return 1 / (present_value(rate, life) * (1 if years.is_physical else 1 + rate))


def investment_weight(years: Years, table: str, built: int) -> np.ndarray:
    """All that is charged for building in that year, discounted."""
    if not years.inputs.is_on(YEARS):
        return annuity(years, table)
    if years.has_own_weights:
        return _by_own_weights(years, table, built)
    return years.discounts[built] * (_instalments if years.is_physical else _less_salvage)(years, table, built)


def _by_own_weights(years: Years, table: str, built: int) -> np.ndarray:
    """A milestone year's instalments count with its weight, for as long as a unit serves or is still paid off."""
    economic, technical = (years.inputs.values(table, f"{each}_lifetime") for each in ("economic", "technical"))
    total = np.zeros(len(economic))
    for year in (each for each in years.numbers if each >= built):
        paying = np.clip((built + economic - year) / years.duration(year), 0, 1)
        is_serving = (economic >= technical) & (year < built + technical)
        total += years.operating_weight(year) * np.where(is_serving, 1, paying)
    return annuity(years, table) * total


def _instalments(years: Years, table: str, built: int) -> np.ndarray:
    """Up to the last milestone year, and for the years in which a unit serves beyond its life."""
    rate, economic, technical = (
        years.inputs.values(table, name) for name in ("discount_rate", "economic_lifetime", "technical_lifetime")
    )
    discount = np.full(len(rate), float(years.inputs.setting("discount_rate")))

    def first_years(count: np.ndarray) -> np.ndarray:
        return (1 + discount) * present_value(discount, count)

    ages = np.array(years.numbers) - built
    following = np.searchsorted(ages, technical)
    served = np.where(following < len(ages), ages[np.minimum(following, len(ages) - 1)], technical)
    overtime = (first_years(served) - first_years(technical)) / present_value(rate, technical)
    return annuity(years, table) * first_years(np.minimum(economic, ages[-1] + 1)) + overtime


def _less_salvage(years: Years, table: str, built: int) -> np.ndarray:
    """Tulipa credits the payments after the last milestone year: 1 − annuity × their present value in that year."""
    rate, life = (years.inputs.values(table, name) for name in ("discount_rate", "economic_lifetime"))
    late = np.maximum(built + life - years.numbers[-1] - 1, 0)
    return 1 - annuity(years, table) * present_value(rate, late)
