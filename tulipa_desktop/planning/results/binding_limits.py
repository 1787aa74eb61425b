"""The limits that the solution presses against, and what loosening each by one unit would save in a year."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.expressions.lines import line_availability
from tulipa_desktop.planning.model.expressions.markets import BUY, SELL, traded_power
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.results.limits import limit_outcomes
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.time.blocks import Blocks, Elements

# By family: what the limit is called, and its unit.
_ROWS = {
    "purchase_limit": ("Buy limit", "MW"),
    "sale_limit": ("Sell limit", "MW"),
    "forward_limit": ("Line capacity", "MW"),
    "backward_limit": ("Line capacity", "MW"),
    "capacity_range": ("Capacity limit", "MW"),
    "line_capacity_range": ("Capacity limit", "MW"),
    "storage_capacity_range": ("Storage capacity limit", "MWh"),
    "investment_group": ("Investment group", "MW"),
    "maximum_energy": ("Maximum energy", "MWh"),
    "minimum_energy": ("Minimum energy", "MWh"),
}
_AT = 1e-6
Found = dict[tuple[str, str, str], float]


def binding_limits(solved: YearSolution) -> pd.DataFrame:
    """A limit on one variable is its bound, so it is worth that variable's reduced cost."""
    system, found = solved.system, defaultdict[tuple[str, str, str], float](float)
    for family, (limit, unit) in _ROWS.items():
        index, duals = solved.duals_of(family)
        _add(found, index, limit, unit, np.abs(np.nan_to_num(duals)) * _reach(system, family, index))
    for fleet in (system.power_fleet, system.energy_fleet, system.line_fleet):
        _of_investments(found, solved, fleet)
    _of_flows(found, solved)
    weight, money = system.years.operating_weight(system.year), system.inputs.study.money
    found["CO2", "CO2 cap", "t"] = np.nan_to_num(solved.cap_price) * weight
    for name, each in limit_outcomes(solved)[["unit", "shadow_price"]].iterrows():
        found[str(name), "Limit", each["unit"]] = np.nan_to_num(each["shadow_price"]) * weight
    is_expanded = {system.inputs.names("flows")[row] for row in system.line_fleet.investable[system.year].rows}
    rows = [
        (name, limit, worth / weight, f"{money}/{unit}" + "/year" * (unit == "MW"))
        for (name, limit, unit), worth in found.items()
        if worth > 1e-7 and not (limit == "Line capacity" and name in is_expanded)
    ]
    table = pd.DataFrame(rows, columns=["name", "limit", "worth", "unit"], dtype=object).astype({"worth": float})
    return table.sort_values("worth", ascending=False, kind="stable").set_index(["name", "limit"])


def _reach(system: System, family: str, index: Blocks) -> np.ndarray | float:
    """By how much one more unit of the limit moves each row."""
    if family in ("forward_limit", "backward_limit"):
        return line_availability(system, index, FORWARD if family == "forward_limit" else BACKWARD)
    if family in ("maximum_energy", "minimum_energy"):
        return system.total(index, f"{family[:3]}_energy_profile", 1.0)
    return 1.0


def _add(found: Found, index: Blocks | Elements, limit: str, unit: str, worth: np.ndarray) -> None:
    elements = index.elements if isinstance(index, Blocks) else index
    sums = np.bincount(index.element, worth, len(elements)) if isinstance(index, Blocks) else worth
    for name, each in zip(elements.names(), sums.tolist(), strict=True):
        found[name, limit, unit] += each


def _of_investments(found: Found, solved: YearSolution, fleet: Fleet) -> None:
    variables, elements = fleet.new_units[solved.system.year], fleet.investable[solved.system.year]
    size = fleet.unit_size[elements.rows]
    worth = np.divide(-solved.reduced_costs[variables.columns], size, out=np.zeros(len(size)), where=size > 0)
    worth = np.where(variables.integer, 0.0, worth)
    built, limit = solved.values[variables.columns] * size, elements[fleet.sizing["investment_limit"]]
    is_at_limit, (sort, unit) = (
        built >= limit * (1 - _AT),
        ("Storage capacity", "MWh") if fleet.sizing.suffix else ("Capacity", "MW"),
    )
    _add(
        found,
        elements,
        "Investment limit" + " of energy" * bool(fleet.sizing.suffix),
        unit,
        np.maximum(worth, 0) * is_at_limit,
    )
    is_forced = (worth < 0) & (built > _AT)
    _add(found, elements, f"{sort} limit", unit, np.abs(worth) * (((worth > 0) & ~is_at_limit) | is_forced))


def _of_flows(found: Found, solved: YearSolution) -> None:
    system, blocks = solved.system, solved.system.flow_blocks
    costs = solved.reduced_costs[system.flow.columns]
    is_full = blocks["is_transport"] & (np.nan_to_num(solved.loading) >= 1 - _AT)
    available = np.where(costs < 0, *(line_availability(system, blocks, way) for way in (FORWARD, BACKWARD)))
    _add(found, blocks, "Line capacity", "MW", np.abs(costs) * is_full * available)
    back, savings = system.blocks_of("backflow"), -solved.reduced_costs[system.variables["backflow"].columns]
    _add(found, back, "Line capacity", "MW", np.maximum(savings, 0) * line_availability(system, back, BACKWARD))
    for side, limit in ((BUY, "Buy limit"), (SELL, "Sell limit")):
        markets = system.fine(system.assets("market", where=np.isfinite(system.asset(f"{side}_limit"))), IN, OUT)
        power = traded_power(system, markets, side)
        power.matrix.eliminate_zeros()
        is_bound = (np.diff(power.matrix.indptr) == 1) & (power.value(solved.values) >= markets[f"{side}_limit"] - _AT)
        _add(found, markets, limit, "MW", np.maximum(-power.value(solved.reduced_costs), 0) * is_bound)
