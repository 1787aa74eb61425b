"""A component's capacity: fixed, or chosen by the model, in the years in which it stands."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.files.pypsa.reading.elements import Element
from tulipa_desktop.files.pypsa.reading.time import Row
from tulipa_desktop.files.pypsa.reading.translation import Translation
from tulipa_desktop.planning.tables.quoted_costs import present_value
from tulipa_desktop.planning.tables.storage import OPTIMISED

_LONGEST_LIFE = 1000


def stretch(*shares: np.ndarray) -> float:
    """PyPSA's shares may exceed 1 and ours may not, so the capacity is made that much larger."""
    return max(1.0, *(float(np.abs(each).max()) for each in shares))


def is_chosen(element: Element) -> bool:
    """A capacity without a limit is one that costs nothing to build."""
    return element.is_extendable or math.isinf(element[element.nominal])


def yearly_cost(study: Translation, element: Element) -> float:
    """Of one MW of PyPSA's, without its fixed cost."""
    if math.isnan(overnight := element["overnight_cost"]):
        return element.expected("capital_cost")
    rate, life = element["discount_rate"], element["lifetime"]
    if not rate >= 0 or not life > 0:
        element.refuse("overnight_cost", "it needs a discount_rate of 0 or more and a lifetime. Enter them.")
        return 0.0
    annuity = rate if math.isinf(life) else 1 / float(present_value(np.array(rate), np.array(life)))
    return float(overnight * annuity * study.time.hours_in(study.time.years[0]) / 8760)


def add_size(study: Translation, element: Element, table: str, row: Row, scale: float, fixed: Row) -> None:
    """`fixed` has the cells of its capacity if that is given. `scale` is our MW for each of PyPSA's."""
    years = study.years_of(element)
    if is_chosen(element):
        _add_investment(study, element, table, row, scale, years or study.time.years)
    elif years in ([], study.time.years):
        row |= fixed
    else:
        row |= dict.fromkeys(fixed, 0.0)
        for year in years:
            study.in_year(table, row, year).update(fixed)
    if not element.is_extendable and (element.expected("capital_cost") or element["overnight_cost"] > 0):
        study.remarks.append("Capital costs of what is not extendable are left out, as in PyPSA's objective.")


def _add_investment(study: Translation, element: Element, table: str, row: Row, scale: float, years: list[int]) -> None:
    nominal, first = element.nominal, study.in_year(table, row, years[0])
    suffix, sort = ("_storage_energy", "storage_capacity") if element.component == "stores" else ("", "capacity")
    first["investable"] = True
    row |= {"storage_method_energy": OPTIMISED} if suffix else {}
    life = element["lifetime"]
    if study.time.is_pathway:
        left = element["build_year"] + life - years[0]
        row["technical_lifetime"] = math.ceil(left) if left <= _LONGEST_LIFE else max(100, years[-1] - years[0] + 1)
    if not element.is_extendable:
        row["notes"] = f"Its {nominal} has no limit, so any capacity can be built for nothing."
        row[f"investment_cost{suffix}"] = 0.0
        return
    least, most = element[f"{nominal}_min"], element[f"{nominal}_max"]
    if not math.isnan(given := element[f"{nominal}_set"]):
        least, most = max(least, given), min(most, given)
    if least < 0 or least > most:
        element.refuse(f"{nominal}_min", "it is negative or above the maximum. Correct it.")
    first[f"min_{sort}"] = least * scale or None
    row[f"max_{sort}"] = most * scale if math.isfinite(most) else None
    if module := element[f"{nominal}_mod"]:
        row |= {f"capacity{suffix}": module * scale, f"investment_integer{suffix}": True}
    if (size := element[nominal]) > least:
        row["notes"] = f"Its {nominal} of {size:g} is no existing capacity: PyPSA ignores it when extending."
    cost, rate = yearly_cost(study, element), element["discount_rate"]
    is_year = math.isclose(study.time.hours_in(study.time.years[0]), 8760, rel_tol=1e-12)
    keeps_life = life == row.get("technical_lifetime", life) and 1 <= life <= _LONGEST_LIFE and life == round(life)
    if element["overnight_cost"] >= 0 and is_year and keeps_life and 0 <= rate <= 1:
        row[f"overnight_cost{suffix}"] = element["overnight_cost"] / scale
        row.update(technical_lifetime=life, discount_rate=rate)
    else:  # with years, the investment cost is the whole cost, paid off without interest
        row[f"investment_cost{suffix}"] = cost * row.get("technical_lifetime", 1) / scale
    row[f"fixed_cost{suffix}"] = element.expected("fom_cost") / scale or None
