"""Books the terms of the objective at the values that the solve has given them, and what building has cost."""

from __future__ import annotations

from itertools import compress
from math import prod

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.costs.capacity import capacity_costs
from tulipa_desktop.planning.model.costs.running import running_costs
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.results.elements import bearers, owners
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, YEARS, service_life
from tulipa_desktop.planning.tables.storage import overnight_per_mw
from tulipa_desktop.planning.tables.technologies import is_unserved
from tulipa_desktop.results.costs import LOST_LOAD, CostBook, CostItem, CostKind
from tulipa_desktop.results.declarations import Owner

RISK = CostItem("Risk (CVaR)", CostKind.RISK)
_TRADE = (CostKind.PURCHASES, CostKind.SALES, CostKind.PEAK_CHARGE)


class YearCosts:
    """Of one milestone year. `shares` are a weight for each scenario."""

    def __init__(self, system: System, values: np.ndarray) -> None:
        self._system, self._weight = system, system.years.operating_weight(system.year)
        self._capacity = [
            (cost.item, cost.table, cost.yearly.value(values), cost.weighted.value(values))
            for cost in capacity_costs(system)
        ]
        self._running = []  # each by row and scenario
        for cost in running_costs(system):
            shape = system.inputs.length(cost.table), cost.times.shape[1]
            spent = np.bincount(
                cost.rows * shape[1] + cost.spans, cost.rates * values[cost.variables.columns], prod(shape)
            )
            self._running.append((cost.item, cost.table, spent.reshape(shape) @ cost.times.T))
        tables = {cost.table for cost in running_costs(system)} | {"assets", "flows"}
        self._owners = {table: owners(system.inputs, table) for table in tables}
        self._bearers = {table: bearers(system.inputs, table) for table in tables}
        self._stand_ins = set(compress(self._owners["assets"], is_unserved(system.inputs)))

    @property
    def items(self) -> list[CostItem]:
        return [entry[0] for entry in self._capacity] + [entry[0] for entry in self._running]

    @property
    def by_scenario(self) -> np.ndarray:
        """The running costs of all the years that it stands for, discounted."""
        return np.asarray(self._weight * sum(spent.sum(axis=0) for *_, spent in self._running))

    def of_capacity(self, table: str, *kinds: CostKind) -> np.ndarray:
        """For each row of the table, in one year."""
        paid = (yearly for item, own, yearly, _ in self._capacity if own == table and item.kind in kinds)
        return sum(paid, np.zeros(self._system.inputs.length(table)))

    def of_running(self, table: str, shares: np.ndarray, *kinds: CostKind) -> np.ndarray:
        """The same. Without kinds, all but trade, which changes hands at the market's price."""
        kinds = kinds or tuple(kind for kind in CostKind if kind not in _TRADE)
        paid = (spent @ shares for item, own, spent in self._running if own == table and item.kind in kinds)
        return sum(paid, np.zeros(self._system.inputs.length(table)))

    def book(self, shares: np.ndarray, risk_weight: float = 0.0, risk_shares: np.ndarray | None = None) -> CostBook:
        """With risk aversion, a part of each running cost gives way to what it adds to the CVaR."""
        book = CostBook()

        def add(paying: list[Owner], item: CostItem, costs: np.ndarray, present_values: np.ndarray) -> None:
            stands_in = np.array([owner in self._stand_ins for owner in paying], dtype=bool) & (item is not RISK)
            book.add(paying, item, costs * ~stands_in, present_values * ~stands_in)
            book.add(paying, LOST_LOAD, costs * stands_in, present_values * stands_in)

        for item, table, yearly, weighted in self._capacity:
            add(self._owners[table], item, yearly, weighted)
        for item, table, spent in self._running:
            add(self._bearers[table], item, spent @ shares, spent @ shares * self._weight * (1 - risk_weight))
            if risk_shares is not None:
                add(self._bearers[table], RISK, np.zeros(len(spent)), spent @ risk_shares * self._weight)
        return book


_COLUMNS = ("outlay", "instalments", "yearly_only", "lifetime", "built", "storage_built", "storage_outlay")


def outlays(system: System, values: np.ndarray) -> pd.DataFrame:
    """Of all that is built or paid off in that year. What has only a yearly cost has no outlay."""
    year, inputs = system.year, system.inputs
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
