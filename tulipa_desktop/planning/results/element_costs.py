"""One year's cost, shared out among the assets and flows; and what building has cost."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.costs.capacity import FIXED
from tulipa_desktop.planning.model.costs.running import PEAK_CHARGES, PURCHASES, SALES, running_cost_rates
from tulipa_desktop.planning.model.expressions.storage import energy_fixed_cost
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.results.ledger import bearer, flow_type
from tulipa_desktop.planning.results.trade import Trade
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, YEARS
from tulipa_desktop.planning.tables.reserves import RESERVE_TABLE
from tulipa_desktop.planning.tables.storage import overnight_per_mw
from tulipa_desktop.results.breakdown.declarations import ELEMENT_COSTS
from tulipa_desktop.study.inputs import Inputs

INVESTMENT = "Investment"


def element_keys(inputs: Inputs, table: str) -> list[tuple[str, str]]:
    types = inputs.values(table, "type") if table == "assets" else map(flow_type, inputs.values(table, "is_transport"))
    return list(zip(inputs.names(table), types, strict=True))


def _fleets(system: System) -> tuple[Fleet, ...]:
    return system.power_fleet, system.energy_fleet, system.line_fleet


def element_costs(solved: YearSolution, shares: np.ndarray, trade: Trade) -> pd.DataFrame:
    system, values, year, inputs = solved.system, solved.values, solved.system.year, solved.system.inputs
    keys = {table: element_keys(inputs, table) for table in ("assets", "flows")}
    keys[RESERVE_TABLE] = [(name, "reserve") for name in inputs.names(RESERVE_TABLE)]
    ends = zip(*(inputs.referenced("flows", end).tolist() for end in (OUT, IN)), keys["flows"], strict=True)
    bearers = [
        own
        if (at := bearer(keys["assets"][a][1], keys["assets"][b][1], own[1] == "transport")) is None
        else keys["assets"][(a, b)[at]]
        for a, b, own in ends
    ]
    costs: dict[tuple[str, str, str], float] = defaultdict(float)

    def add(owners: list[tuple[str, str]], item: str, amounts: np.ndarray) -> None:
        for row in np.flatnonzero(amounts).tolist():
            costs[*owners[row], item] += amounts[row]

    for fleet in _fleets(system):
        add(keys[fleet.sizing.table], INVESTMENT, fleet.instalments(year).value(values))
        add(keys[fleet.sizing.table], FIXED, fleet.by_row(year, fleet.fixed_cost(year)).value(values))
    add(keys["assets"], FIXED, energy_fixed_cost(system).value(values))
    weights = shares @ system.periods.scenario_weights
    for rates, (blocks, spent) in zip(running_cost_rates(system), solved.spent, strict=True):
        if rates.label not in (PURCHASES, SALES):
            owners = bearers if blocks.elements.table == "flows" else keys[blocks.elements.table]
            add(owners, rates.label, np.bincount(blocks.rows, spent * weights[system.span(blocks)], len(owners)))
    for item, amounts in ((PURCHASES, trade.paid), (SALES, -trade.earned), (PEAK_CHARGES, trade.peak_cost)):
        add(keys["assets"], item, amounts)
    index = pd.MultiIndex.from_arrays(np.array(list(costs), dtype=object).reshape(-1, 3).T, names=ELEMENT_COSTS.key)
    return pd.DataFrame({"cost": np.array(list(costs.values()), dtype=float)}, index)


def outlays(solved: YearSolution) -> pd.DataFrame:
    """Of all that is built or paid off in that year. What has only a yearly cost has no outlay."""
    system, values, year, inputs = solved.system, solved.values, solved.system.year, solved.system.inputs
    found: dict[tuple[str, str], np.ndarray] = {}
    for fleet in _fleets(system):
        table, paid = fleet.sizing.table, fleet.instalments(year).value(values)
        prices = inputs.values(table, ENERGY_OVERNIGHT) if fleet.sizing.suffix else overnight_per_mw(inputs, table)
        prices = inputs.values(table, fleet.sizing["investment_cost"]) if inputs.is_on(YEARS) else prices
        outlay, keys = fleet.built(year).value(values) * np.nan_to_num(prices), element_keys(inputs, table)
        life = np.fmax(*(inputs.values(table, f"{n}_lifetime") for n in ("technical", "economic")))
        life = np.where(
            np.isnan(inputs.given(table, "technical_lifetime")), life, inputs.values(table, "technical_lifetime")
        )
        for row in np.flatnonzero((np.abs(paid) > 1e-9) | (np.abs(outlay) > 1e-9)).tolist():
            is_quoted = np.isfinite(prices[row])
            earlier = found.get(keys[row], np.zeros(4))[:3]
            found[keys[row]] = np.append(
                np.add(earlier, (outlay[row], paid[row] * is_quoted, paid[row] * (not is_quoted))), life[row]
            )
    index = pd.MultiIndex.from_arrays(np.array(list(found), dtype=object).reshape(-1, 2).T, names=["name", "type"])
    return pd.DataFrame(
        np.array(list(found.values())).reshape(-1, 4), index, ["outlay", "instalments", "yearly_only", "lifetime"]
    )
