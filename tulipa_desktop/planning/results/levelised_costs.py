"""What a MWh of each asset's product costs, all told."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.system import OUT
from tulipa_desktop.planning.results.statistics import Totals
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.carriers import asset_carriers, flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.results.costs import CostKind
from tulipa_desktop.results.declarations import ENERGY, WHOLE_STUDY
from tulipa_desktop.results.statistics import ratio

_LEAST = 1e-4  # MWh, or money


def levelised_costs(solved: YearSolution, totals: Totals, statistics: pd.DataFrame, total_cost: float) -> pd.DataFrame:
    """An asset's product is its rated carrier, or else its largest output. What its others earn is set off."""
    system, inputs = solved.system, solved.system.inputs
    outputs = pd.DataFrame({"energy": totals.net_energy, "earned": totals.traded, "is_rated": system.rated[OUT] > 0})
    by_carrier = outputs.groupby([system.asset_at[OUT], flow_carriers(inputs)[system.flow_blocks.elements.rows]])
    ranked = by_carrier.agg({"energy": "sum", "earned": "sum", "is_rated": "any"}).sort_values(["is_rated", "energy"])
    products = {row: (carrier, energy, earned) for (row, carrier), energy, earned, _ in ranked.itertuples()}
    instalments, new_shares = solved.costs.of_capacity("assets", CostKind.INVESTMENT), solved.new_shares
    row_of, carriers = {name: row for row, name in enumerate(inputs.names("assets"))}, asset_carriers(inputs)
    rows = {}
    for (name, kind), energy, revenue, cost in statistics[["energy", "revenue", "cost"]].itertuples():
        if kind == "consumer" and energy > _LEAST:
            rows[name, kind] = carriers[row_of[name]], energy, 0.0, cost
        elif kind in SIZED_TYPES and (row := row_of[name]) in products:
            carrier, energy, earned = products[row]
            shared = cost - instalments[row] - (revenue - earned)
            cost = instalments[row] + shared * (new_shares[row] or 1.0)
            if energy > _LEAST or abs(cost) > _LEAST:  # what stands idle still counts in its group
                rows[name, kind] = carrier, energy if energy > _LEAST else 0.0, new_shares[row], cost
    demands = [row for (_, kind), row in rows.items() if kind == "consumer"]
    if len({carrier for carrier, *_ in demands}) == 1:
        rows[WHOLE_STUDY] = demands[0][0], sum(energy for _, energy, *_ in demands), 0.0, total_cost
    index = pd.MultiIndex.from_arrays(np.array(list(rows), dtype=object).reshape(-1, 2).T, names=["name", "type"])
    energy, share, cost = np.array([row[1:] for row in rows.values()], dtype=float).reshape(-1, 3).T
    columns = {"energy": energy, "levelised_cost": ratio(cost, energy * np.where(share > 0, share, 1))}
    named = pd.Series([row[0] or ENERGY for row in rows.values()], index, dtype=object)
    return pd.DataFrame({"carrier": named, **columns, "new_share": share, "cost": cost}, index)
