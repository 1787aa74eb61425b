"""What building has cost, when it is paid at once."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.results.elements import owners
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, YEARS, service_life
from tulipa_desktop.planning.tables.storage import overnight_per_mw
from tulipa_desktop.planning.tables.technologies import is_unserved
from tulipa_desktop.results.declarations import Owner

_COLUMNS = ("outlay", "instalments", "yearly_only", "lifetime", "built", "storage_built", "storage_outlay")


def outlays(solved: YearSolution) -> pd.DataFrame:
    """Of all that is built or paid off in that year. What has only a yearly cost has no outlay."""
    system, values, year, inputs = solved.system, solved.values, solved.system.year, solved.system.inputs
    found: dict[Owner, dict[str, float]] = {}
    for fleet in system.fleets:
        table, is_energy = fleet.sizing.table, fleet is system.energy_fleet
        prices = inputs.values(table, ENERGY_OVERNIGHT) if is_energy else overnight_per_mw(inputs, table)
        prices = inputs.values(table, fleet.sizing["investment_cost"]) if inputs.is_on(YEARS) else prices
        built, paid = fleet.built(year).value(values), fleet.instalments(year).value(values)
        outlay, life, names = built * np.nan_to_num(prices), service_life(inputs, table), owners(inputs, table)
        is_real = ~is_unserved(inputs) if table == "assets" else True
        for row in np.flatnonzero(((np.abs(paid) > 1e-9) | (np.abs(outlay) > 1e-9)) & is_real).tolist():
            own = found.setdefault(names[row], dict.fromkeys(_COLUMNS, 0.0) | {"lifetime": life[row]})
            own["outlay"] += outlay[row]
            own["instalments" if np.isfinite(prices[row]) else "yearly_only"] += paid[row]
            own |= {"storage_built": built[row], "storage_outlay": outlay[row]} if is_energy else {"built": built[row]}
    index = pd.MultiIndex.from_arrays(np.array(list(found), dtype=object).reshape(-1, 2).T, names=["name", "type"])
    return pd.DataFrame(list(found.values()), index, list(_COLUMNS), dtype=float)
