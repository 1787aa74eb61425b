"""What each limit's sum came to in a year, and what the limit costs at the margin."""

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.expressions.limits import bounds_of, limit_sums, times_in_budget
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE, UNITS
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.results.statistics import ratio


def limit_outcomes(solved: YearSolution) -> pd.DataFrame:
    system, (yearly, duals) = solved.system, solved.duals_of("limit")
    sums, by_row = (
        limit_sums(system),
        solved.budget_duals | dict(zip(yearly.rows.tolist(), duals.tolist(), strict=True)),
    )
    chosen, amounts = Elements(system.inputs, LIMIT_TABLE, sums.rows), sums.amounts.value(solved.values) + 0.0
    least, most = (
        np.where(np.isfinite(each) & ~chosen["is_budget"], each, np.nan) for each in bounds_of(chosen, sums.references)
    )
    times = np.where(chosen["is_budget"], times_in_budget(system, chosen), 1.0)
    prices = np.abs([by_row[row] for row in sums.rows.tolist()]) * times / system.years.operating_weight(system.year)
    index = pd.Index(chosen.names(), name="name", dtype=object)
    columns = {
        "measure": pd.Series(chosen["measure"], index, dtype=object),
        "amount": amounts,
        "share": ratio(amounts, sums.references),
        "at_least": least,
        "at_most": most,
        "unit": pd.Series([UNITS[each] for each in chosen["measure"]], index, dtype=object),
        "shadow_price": prices,
    }
    return pd.DataFrame(columns, index)
