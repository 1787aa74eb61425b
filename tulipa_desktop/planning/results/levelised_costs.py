"""What a MWh of each asset's product costs, all told."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.results.statistics import Totals
from tulipa_desktop.planning.tables.carriers import asset_carriers, flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.results.breakdown.declarations import ENERGY

WHOLE_STUDY = ("The whole study", "total")
_LEAST = 1e-4  # MWh


def levelised_costs(system: System, totals: Totals, statistics: pd.DataFrame, total_cost: float) -> pd.DataFrame:
    """An asset's product is its rated carrier, or else its largest output. What its others earn is set off."""
    inputs, flows = system.inputs, system.flow_blocks.elements.rows
    carriers, own = flow_carriers(inputs)[flows], asset_carriers(inputs)
    outputs = pd.DataFrame({"energy": totals.net_energy, "earned": totals.traded, "is_rated": system.rated[OUT] > 0})
    outputs = outputs.groupby([system.asset_at[OUT], carriers]).agg(
        {"energy": "sum", "earned": "sum", "is_rated": "any"}
    )
    products = {row: (c, e, r) for (row, c), e, r, _ in outputs.sort_values(["is_rated", "energy"]).itertuples()}
    row_of, rows = {name: row for row, name in enumerate(inputs.names("assets"))}, {}
    for key, energy, revenue, cost in statistics[["energy", "revenue", "cost"]].itertuples():
        if key[1] == "consumer":
            rows[key] = (own[row_of[key[0]]], energy, cost)
        elif key[1] in SIZED_TYPES and row_of[key[0]] in products:
            carrier, energy, earned = products[row_of[key[0]]]
            rows[key] = (carrier, energy, cost - (revenue - earned))
    rows = {key: each for key, each in rows.items() if each[1] > _LEAST}
    demands = [each for key, each in rows.items() if key[1] == "consumer"]
    if len({carrier for carrier, _, _ in demands}) == 1:
        rows[WHOLE_STUDY] = (demands[0][0], sum(energy for _, energy, _ in demands), total_cost)
    index = pd.MultiIndex.from_arrays(np.array(list(rows), dtype=object).reshape(-1, 2).T, names=["name", "type"])
    amounts = np.array([each[1:] for each in rows.values()], dtype=float).reshape(-1, 2)
    named = pd.Series([each[0] or ENERGY for each in rows.values()], index, dtype=object)
    return pd.DataFrame(
        {"carrier": named, "energy": amounts[:, 0], "levelised_cost": amounts[:, 1] / amounts[:, 0]}, index
    )
