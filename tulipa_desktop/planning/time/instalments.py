"""What an investment costs each year, and in the objective. Amounts are shares of it, for each row of a table."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.time.milestone_years import Years


def annuity(years: Years, table: str) -> np.ndarray:
    """The instalment in each year of the economic lifetime. Tulipa pays it at the start of the year."""
    rate, life = (years.inputs.values(table, name) for name in ("discount_rate", "economic_lifetime"))
    return np.asarray(1 / (_present_value(rate, life) * (1 if years.is_physical else 1 + rate)))


def investment_weight(years: Years, table: str, built: int) -> np.ndarray:
    """All that is charged for building in that year, discounted."""
    return years.discounts[built] * (_instalments if years.is_physical else _less_salvage)(years, table, built)


def _instalments(years: Years, table: str, built: int) -> np.ndarray:
    """Up to the last milestone year, and for the years in which a unit serves beyond its life."""
    rate, economic, technical = (
        years.inputs.values(table, name) for name in ("discount_rate", "economic_lifetime", "technical_lifetime")
    )
    discount = np.full(len(rate), float(years.inputs.setting("discount_rate")))

    def first_years(count: np.ndarray) -> np.ndarray:
        return np.asarray((1 + discount) * _present_value(discount, count))

    ages = np.array(years.numbers) - built
    following = np.searchsorted(ages, technical)
    served = np.where(following < len(ages), ages[np.minimum(following, len(ages) - 1)], technical)
    overtime = (first_years(served) - first_years(technical)) / _present_value(rate, technical)
    return np.asarray(annuity(years, table) * first_years(np.minimum(economic, ages[-1] + 1)) + overtime)


def _less_salvage(years: Years, table: str, built: int) -> np.ndarray:
    """Tulipa credits the payments after the last milestone year at their worth in that year."""
    rate, life = (years.inputs.values(table, name) for name in ("discount_rate", "economic_lifetime"))
    late = np.maximum(built + life - years.numbers[-1] - 1, 0)
    return np.asarray(1 - annuity(years, table) * _present_value(rate, late))


def _present_value(rate: np.ndarray, count: np.ndarray) -> np.ndarray:
    """Of 1 at the end of each of `count` years."""
    return np.asarray(np.divide(-np.expm1(-count * np.log1p(rate)), rate, out=count.astype(float), where=rate > 0))
