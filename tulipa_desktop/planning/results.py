"""Turns a solution into the result tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.blocks import Blocks
from tulipa_desktop.planning.constraints.cycling import previous_level
from tulipa_desktop.planning.element_tables import SIZED_TYPES
from tulipa_desktop.planning.investment import Investment
from tulipa_desktop.planning.statistics import Accounts
from tulipa_desktop.planning.system import OUT, System
from tulipa_desktop.solver.program import Solution, Variables


def result_tables(system: System, solution: Solution) -> dict[str, pd.DataFrame]:
    timesteps, values = system.timesteps, solution.values
    steps = pd.MultiIndex.from_arrays(
        timesteps.key_columns(np.arange(timesteps.length)), names=["rep_period", "timestep"]
    )
    periods = pd.Index(np.arange(1, system.periods.length + 1), name="period")
    balances = {"consumer_balance": system.consumer_blocks, "hub_balance": system.hub_blocks}
    prices = [_wide(blocks, _prices(system, blocks, solution.duals[name]), steps) for name, blocks in balances.items()]
    weights = system.periods.rep_period_weights[timesteps.span]
    accounts, mapping = Accounts(system, solution), system.periods.weights.tocoo()
    statistics = accounts.statistics()
    mapped = pd.MultiIndex.from_arrays(
        [mapping.row + 1, timesteps.numbers[mapping.col]], names=["period", "rep_period"]
    )
    sized = system.fine(system.assets(*SIZED_TYPES), OUT)
    return {
        "key_figures": accounts.key_figures(statistics, system.inputs.study.money),
        "statistics": statistics,
        "losses": accounts.conversions(),
        "loading": _wide(system.flow_blocks, accounts.loading, steps),
        "output": _wide(sized, system.power(sized, OUT).value(values), steps),
        "mapping": pd.DataFrame({"weight": mapping.data}, mapped),
        "costs": solution.cost_table(
            {label: float(cost @ solution.values) for label, cost in system.program.costs.items()}
        ),
        "investments": pd.concat([_built(each, values) for each in (system.asset_investment, system.flow_investment)]),
        "flow_totals": _flow_totals(system, values[system.flow.columns]),
        "flows": _wide(system.flow_blocks, values[system.flow.columns], steps),
        "demand": _wide(system.consumer_blocks, system.demand, steps),
        "storage_levels": _levels(system, system.level_blocks, system.level, values, steps),
        "seasonal_levels": _levels(system, system.seasonal_blocks, system.seasonal_level, values, periods),
        "prices": pd.concat(prices, axis=1),
        "time": pd.DataFrame({"hours": timesteps.hours, "weight": weights}, index=steps),
    }


def _wide(blocks: Blocks, values: np.ndarray, index: pd.Index) -> pd.DataFrame:
    # Adding zero turns the solver's -0.0 into 0.0.
    return pd.DataFrame(blocks.by_step(values + 0.0), index=index, columns=blocks.elements.names(), copy=False)


def _built(investment: Investment, values: np.ndarray) -> pd.DataFrame:
    elements, units = investment.elements, values[investment.units.columns] + 0.0
    capacity = units * elements["capacity"]
    if elements.table == "assets":
        types, existing = elements["type"], elements["initial_capacity"]
        storage = np.where(types == "storage", capacity * elements["energy_to_power_ratio"], np.nan)
    else:
        types, existing = np.full(len(elements), "transport", dtype=object), elements["initial_export_capacity"]
        storage = np.full(len(elements), np.nan)
    columns = {"type": types, "units": units, "capacity": capacity, "storage_capacity": storage}
    columns |= {"initial_capacity": existing, "cost": investment.cost().value(values)}
    return pd.DataFrame(columns, index=pd.Index(elements.names(), name="name", dtype=object))


def _flow_totals(system: System, power: np.ndarray) -> pd.DataFrame:
    blocks = system.flow_blocks
    flows, energy = blocks.elements, power * system.weighted_hours(blocks)
    forward, backward = (
        np.bincount(blocks.element, np.maximum(sign * energy, 0.0), minlength=len(flows)) + 0.0 for sign in (1, -1)
    )
    cost = (forward - backward) * flows["variable_cost"] + 0.0
    index = pd.MultiIndex.from_arrays(flows.key_columns(), names=["from_asset", "to_asset"])
    return pd.DataFrame(
        {"carrier": flows["carrier"], "energy": forward, "energy_backward": backward, "cost": cost}, index
    )


def _levels(system: System, blocks: Blocks, level: Variables, values: np.ndarray, index: pd.Index) -> pd.DataFrame:
    ends = values[level.columns]
    slope = (ends - previous_level(system, blocks, level).value(values)) / (blocks.end - blocks.start)
    steps_to_go = blocks.by_step(blocks.end) - np.arange(1, len(index) + 1)[:, None]
    return _wide(blocks, ends, index) - steps_to_go * blocks.by_step(slope)


def _prices(system: System, blocks: Blocks, duals: np.ndarray) -> np.ndarray:
    """A dual is the cost of one more MW for a block, as often as that block counts."""
    hours = system.weighted_hours(blocks)
    return np.divide(duals, hours, out=np.full(len(blocks), np.nan), where=hours > 0)
