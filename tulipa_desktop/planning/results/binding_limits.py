"""The limits that the solution presses against, and what loosening each by one unit would save in a year."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.limits.results import limit_outcomes
from tulipa_desktop.planning.features.markets.expressions import BUY, SELL, traded_power
from tulipa_desktop.planning.model.expressions.lines import line_availability
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.time.blocks import Blocks, Elements


class _Limit(NamedTuple):
    label: str
    per: str = "MW"
    kind: str = "element"


_BUY, _SELL, _LINE = _Limit("Buy limit"), _Limit("Sell limit"), _Limit("Line capacity", kind="line")
_CAPACITY, _STORAGE = _Limit("Capacity limit"), _Limit("Storage capacity limit", "MWh")
_OF_FAMILY = {
    "purchase_limit": _BUY,
    "sale_limit": _SELL,
    "forward_limit": _LINE,
    "backward_limit": _LINE,
    "capacity_range": _CAPACITY,
    "line_capacity_range": _CAPACITY,
    "storage_capacity_range": _STORAGE,
    "investment_group": _Limit("Investment group"),
    "maximum_energy": _Limit("Maximum energy", "MWh"),
    "minimum_energy": _Limit("Minimum energy", "MWh"),
}
_AT = 1e-6

Found = dict[tuple[str, _Limit], float]


def binding_limits(solved: YearSolution) -> pd.DataFrame:
    """A limit on one variable is its bound, so it is worth that variable's reduced cost."""
    system, found = solved.system, defaultdict[tuple[str, _Limit], float](float)
    for family, limit in _OF_FAMILY.items():
        index, duals = solved.duals_of(family)
        _add(found, index, limit, np.abs(np.nan_to_num(duals)) * _reach(system, family, index))
    for fleet in system.fleets:
        _of_investments(found, solved, fleet)
    _of_flows(found, solved)
    weight, money = system.years.operating_weight(system.year), system.inputs.study.money
    found["CO2", _Limit("CO2 cap", "t", "co2_cap")] = np.nan_to_num(solved.cap_price) * weight
    for name, unit, price in limit_outcomes(solved)[["unit", "shadow_price"]].itertuples():
        found[name, _Limit("Limit", unit, "limit")] = np.nan_to_num(price) * weight
    is_expanded = {system.inputs.names("flows")[row] for row in system.line_fleet.investable[system.year].rows}
    rows = []
    for (name, limit), worth in sorted(found.items(), key=lambda entry: -entry[1]):
        if worth > 1e-7 and not (limit is _LINE and name in is_expanded):
            unit = f"{money}/MW/year" if limit.per == "MW" else f"{money}/{limit.per}"
            price = worth / weight + solved.setting("co2_price") if limit.per == "t" else np.nan
            rows.append((name, limit.label, worth / weight, unit, limit.kind, limit.per, price))
    table = pd.DataFrame(
        rows, columns=["name", "limit", "worth", "unit", "kind", "per", "equivalent_price"], dtype=object
    )
    return table.astype({"worth": float, "equivalent_price": float}).set_index(["name", "limit"])


def _reach(system: System, family: str, index: Blocks) -> np.ndarray | float:
    """By how much one more unit of the limit moves each row."""
    if family in ("forward_limit", "backward_limit"):
        return line_availability(system, index, FORWARD if family == "forward_limit" else BACKWARD)
    if family in ("maximum_energy", "minimum_energy"):
        return system.total(index, f"{family[:3]}_energy_profile", 1.0)
    return 1.0


def _add(found: Found, index: Blocks | Elements, limit: _Limit, worth: np.ndarray) -> None:
    elements = index.elements if isinstance(index, Blocks) else index
    sums = np.bincount(index.element, worth, len(elements)) if isinstance(index, Blocks) else worth
    for name, each in zip(elements.names(), sums.tolist(), strict=True):
        found[name, limit] += each


def _of_investments(found: Found, solved: YearSolution, fleet: Fleet) -> None:
    variables, elements = fleet.new_units[solved.system.year], fleet.investable[solved.system.year]
    size = fleet.unit_size[elements.rows]
    worth = np.divide(-solved.reduced_costs[variables.columns], size, out=np.zeros(len(size)), where=size > 0)
    worth = np.where(variables.integer, 0.0, worth)
    built, limit = solved.values[variables.columns] * size, elements[fleet.sizing["investment_limit"]]
    is_at_limit, is_forced = built >= limit * (1 - _AT), (worth < 0) & (built > _AT)
    is_energy = fleet is solved.system.energy_fleet
    of_investment = _Limit("Investment limit of energy", "MWh") if is_energy else _Limit("Investment limit")
    _add(found, elements, of_investment, np.maximum(worth, 0) * is_at_limit)
    _add(
        found,
        elements,
        _STORAGE if is_energy else _CAPACITY,
        np.abs(worth) * (((worth > 0) & ~is_at_limit) | is_forced),
    )


def _of_flows(found: Found, solved: YearSolution) -> None:
    system, blocks = solved.system, solved.system.flow_blocks
    costs = solved.reduced_costs[system.flow.columns]
    is_full = blocks["is_transport"] & (np.nan_to_num(solved.loading) >= 1 - _AT)
    available = np.where(costs < 0, *(line_availability(system, blocks, way) for way in (FORWARD, BACKWARD)))
    _add(found, blocks, _LINE, np.abs(costs) * is_full * available)
    back, savings = system.blocks_of("backflow"), -solved.reduced_costs[system.variables["backflow"].columns]
    _add(found, back, _LINE, np.maximum(savings, 0) * line_availability(system, back, BACKWARD))
    for side, limit in ((BUY, _BUY), (SELL, _SELL)):
        markets = system.fine(system.assets("market", where=np.isfinite(system.asset(f"{side}_limit"))), IN, OUT)
        power = traded_power(system, markets, side)
        power.matrix.eliminate_zeros()
        is_bound = (np.diff(power.matrix.indptr) == 1) & (power.value(solved.values) >= markets[f"{side}_limit"] - _AT)
        _add(found, markets, limit, np.maximum(-power.value(solved.reduced_costs), 0) * is_bound)
