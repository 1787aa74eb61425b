"""Costs as their sources quote them: paid once, and turned into instalments from a lifetime and a rate."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.schema import SETTINGS, DerivedFeature, StudyView

YEARS, LIFETIMES = "use_years", "lifetimes"
OVERNIGHT, ENERGY_OVERNIGHT = "overnight_cost", "overnight_cost_storage_energy"


def _counts_lifetimes(inputs: StudyView) -> bool:
    quoted = (("assets", OVERNIGHT), ("assets", ENERGY_OVERNIGHT), ("flows", OVERNIGHT))
    return is_physical(inputs) or not all(empty(inputs.given(*each)).all() for each in quoted)


# Release 0.1 ignored lifetimes and fixed costs without years, and its files must keep their answers.
LIFETIMES_FEATURE = DerivedFeature(LIFETIMES, YEARS, _counts_lifetimes)


def present_value(rate: np.ndarray, count: np.ndarray) -> np.ndarray:
    """Of 1 at the end of each of n years: (1 − (1 + rate)^−n) / rate, the inverse of the capital recovery factor."""
    return np.divide(-np.expm1(-count * np.log1p(rate)), rate, out=count.astype(float), where=rate > 0)


def as_investment_cost(inputs: StudyView, table: str, overnight: np.ndarray) -> np.ndarray:
    """One instalment; or with years, where the investment cost is the whole cost too, all of it."""
    return overnight if inputs.is_on(YEARS) else instalment(inputs, table, overnight)


def instalment(inputs: StudyView, table: str, overnight: np.ndarray) -> np.ndarray:
    if np.isnan(overnight).all():
        return overnight
    with np.errstate(all="ignore"):  # the checks refuse the cells that overflow
        rate, life = (inputs.values(table, name) for name in ("discount_rate", "economic_lifetime"))
        yearly = overnight / present_value(rate, life)
        if not inputs.is_on(YEARS):  # one year stands for all, also for those after a short loan is paid off
            study_rate = np.full(len(life), inputs.values(SETTINGS, "discount_rate")[0])
            spread = present_value(study_rate, life) / present_value(study_rate, service_life(inputs, table))
            yearly = yearly * np.where(has_short_loan(inputs, table), spread, 1.0)
        return np.where(np.isnan(overnight), np.nan, np.nan_to_num(yearly))


def service_life(inputs: StudyView, table: str) -> np.ndarray:
    """The technical lifetime, or the economic one if only that is given."""
    technical, economic = (inputs.values(table, f"{each}_lifetime") for each in ("technical", "economic"))
    return np.where(empty(inputs.given(table, "technical_lifetime")), np.fmax(technical, economic), technical)


def has_short_loan(inputs: StudyView, table: str) -> np.ndarray:
    return inputs.values(table, "economic_lifetime") < service_life(inputs, table)
