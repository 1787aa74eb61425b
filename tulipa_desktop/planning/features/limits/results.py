"""What each limit's sum came to in a year, and what the limit costs at the margin."""

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.limits.expressions import Margin, bounds_of, limit_sums, times_in_budget
from tulipa_desktop.planning.features.limits.firm_capacity import with_all_firm_power
from tulipa_desktop.planning.features.limits.tables import EMITTED, FIRM, LIMIT_TABLE, UNITS
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.results.statistics import ratio


def _tightest(margin: Margin, values: np.ndarray, is_share: bool) -> tuple[float, float]:
    """The capacity and the demand in the timestep that decides. Of several, that of the highest demand."""
    capacity, demand = margin.capacity.value(values), margin.demand.value(values)
    is_candidate = margin.is_counted & (demand > 0) if is_share else margin.is_peak
    if not is_candidate.any():
        is_candidate = margin.is_peak
    cover = np.where(is_candidate, capacity / np.where(is_share & (demand > 0), demand, 1.0), np.inf)
    step = np.argmax(np.where(np.isclose(cover, cover.min(), rtol=1e-7, atol=1e-9), demand, -np.inf))
    return float(capacity[step]), float(demand[step])


def limit_outcomes(solved: YearSolution) -> pd.DataFrame:
    system, sums = solved.system, limit_sums(solved.system)
    chosen, values = Elements(system.inputs, LIMIT_TABLE, sums.rows), with_all_firm_power(system, solved.values)
    amounts, references = sums.amounts.value(values) + 0.0, sums.references.value(values)
    for at, row in enumerate(sums.rows.tolist()):
        if row in sums.margins:
            is_share = np.isfinite(chosen["min_share"][at]) or chosen["measure"][at] != FIRM
            amounts[at], references[at] = _tightest(sums.margins[row], values, bool(is_share))
    least, most = (
        np.where(np.isfinite(each) & ~chosen["is_budget"], each, np.nan) for each in bounds_of(chosen, references)
    )
    worth = np.zeros(system.inputs.length(LIMIT_TABLE))
    for family in ("limit", "limit_share", "margin", "budget", "budget_share"):
        rows, duals = solved.duals_of(family)
        # A margin has no row for a timestep that another decides.
        worth += np.bincount(rows.rows, np.abs(np.nan_to_num(duals) if family == "margin" else duals), len(worth))
    times = np.where(chosen["is_budget"], times_in_budget(system, chosen), 1.0)
    prices = worth[sums.rows] * times / system.years.operating_weight(system.year)
    index = pd.Index(chosen.names(), name="name", dtype=object)
    columns = {
        "measure": pd.Series(chosen["measure"], index, dtype=object),
        "amount": amounts,
        "share": ratio(amounts, references),
        "at_least": least,
        "at_most": most,
        "unit": pd.Series([UNITS[each] for each in chosen["measure"]], index, dtype=object),
        "shadow_price": prices,
        "equivalent_price": np.where(chosen["measure"] == EMITTED, prices + solved.setting("co2_price"), np.nan),
    }
    return pd.DataFrame(columns, index)
