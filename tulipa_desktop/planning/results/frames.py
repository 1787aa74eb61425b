"""Turns a solution into the result tables."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.commitment.units import UNIT_TOLERANCE
from tulipa_desktop.planning.features.limits.results import limit_outcomes
from tulipa_desktop.planning.features.limits.tables import LIMITS
from tulipa_desktop.planning.features.reserves.results import reserve_series, reserve_totals
from tulipa_desktop.planning.features.reserves.tables import RESERVES
from tulipa_desktop.planning.features.scenarios.model import risk_shares
from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import energy_ratios, previous_level
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.results.binding_limits import binding_limits
from tulipa_desktop.planning.results.cost_ledger import outlays
from tulipa_desktop.planning.results.elements import ports_of
from tulipa_desktop.planning.results.levelised_costs import levelised_costs
from tulipa_desktop.planning.results.pathway import pathway_tables
from tulipa_desktop.planning.results.seasonal_levels import levels_by_hour, mean_by_hour
from tulipa_desktop.planning.results.statistics import Totals
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.planning.time.instalments import annuity
from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.results.costs import CostBook
from tulipa_desktop.results.declarations import ELEMENT_COSTS, ELEMENT_ENERGY
from tulipa_desktop.results.ledger import energy_of, energy_table
from tulipa_desktop.results.result import EXPECTED
from tulipa_desktop.results.statistics import with_investments
from tulipa_desktop.solver.modelling.program import Solution

Tables = dict[str, pd.DataFrame]


def result_tables(pathway: Pathway, solution: Solution) -> Tables:
    solved_years = {year: YearSolution(pathway, year, solution) for year in pathway.systems}
    risk = risk_shares(
        pathway, np.sum([each.costs.by_scenario for each in solved_years.values()], axis=0), solution.values
    )
    books = [each.costs.book(pathway.probabilities, pathway.risk.weight, risk) for each in solved_years.values()]
    books[0].add_script_costs(solution.objective, books)
    by_year = {year: _of_year(solved, book) for (year, solved), book in zip(solved_years.items(), books, strict=True)}
    tables = by_year[NO_YEAR] if NO_YEAR in by_year else _stacked(by_year, "year")
    return tables | pathway_tables(pathway, solved_years, tables)


def _stacked(parts: dict[Any, Tables], level: str) -> Tables:
    frames: dict[str, dict[Any, pd.DataFrame]] = defaultdict(dict)
    for key, tables in parts.items():
        for name, frame in tables.items():
            frames[name][key] = frame
    return {name: pd.concat(own, names=[level]) for name, own in frames.items()}


def _of_year(solved: YearSolution, expected_costs: CostBook) -> Tables:
    system, values = solved.system, solved.values
    timesteps, periods = system.timesteps, system.periods
    steps = pd.MultiIndex.from_arrays(
        timesteps.key_columns(np.arange(timesteps.length)), names=["rep_period", "timestep"]
    )
    prices = [_wide(blocks, solved.prices(name), steps) for name, blocks in solved.balances.items()]
    sized = system.fine(system.assets(*SIZED_TYPES), OUT)
    levels = _levels(system, "seasonal_level", values, pd.Index(periods.numbers, name="period"))
    spills = system.blocks_of("spill")
    tables = reserve_series(solved, steps) if system.inputs.is_on(RESERVES) else {}
    tables |= {"limits": limit_outcomes(solved)} if system.inputs.is_on(LIMITS) else {}
    tables |= {
        "loading": _wide(system.flow_blocks, solved.loading, steps),
        "output": _wide(sized, system.power(sized, OUT).value(values), steps),
        "investments": _investments(system, values),
        "flows": _wide(system.flow_blocks, solved.power, steps),
        "demand": _wide(consumer_blocks(system), solved.demand, steps),
        "storage_levels": _levels(system, "storage_level", values, steps),
        "units_on": _units_on(system, values, steps),
        "prices": pd.concat(prices, axis=1),
        "line_losses": _wide(*solved.line_losses, steps),
        "shortfall": _wide(system.blocks_of("shortfall"), values[system.variables["shortfall"].columns], steps),
        "spill": _wide(spills, values[system.variables["spill"].columns] / system.hours(spills), steps),
        "outlays": outlays(system, values),
        "binding_limits": binding_limits(solved),
    }
    outcomes = {EXPECTED: periods.probabilities}
    if len(periods.scenarios) > 1:
        outcomes |= dict(zip(map(str, periods.scenarios), np.eye(len(periods.scenarios)), strict=True))
    hours = (np.array(list(outcomes.values())) @ periods.scenario_weights)[:, timesteps.span] * timesteps.hours
    hourly, ports, weighted = levels_by_hour(system, values), ports_of(system.inputs, tables), {}
    energy = energy_of(ports, tables, hours)
    for at, (name, shares) in enumerate(outcomes.items()):
        costs = expected_costs if name == EXPECTED else solved.costs.book(shares)
        weighted[name] = _of_outcome(solved, shares, costs.table(), tables, levels) | {
            ELEMENT_ENERGY.name: energy_table(ports, *energy[:, :, at]),
            "seasonal_levels_by_hour": mean_by_hour(hourly, shares),
        }
    return (_stacked(weighted, "scenario") if len(weighted) > 1 else weighted[EXPECTED]) | tables


def _of_outcome(
    solved: YearSolution, shares: np.ndarray, costs: pd.DataFrame, common: Tables, levels: pd.DataFrame
) -> Tables:
    """What depends on the weights: of one scenario, or of all with their probabilities."""
    timesteps, periods = solved.system.timesteps, solved.system.periods
    weights, mapping, own = shares @ periods.scenario_weights, periods.weights.tocoo(), shares[periods.span]
    totals = Totals(solved, shares)
    statistics = with_investments(totals.statistics(), common["investments"], common["outlays"])
    mapped = pd.MultiIndex.from_arrays(
        [periods.numbers[mapping.row], timesteps.numbers[mapping.col]], names=["period", "rep_period"]
    )
    mixed = pd.DataFrame({"weight": mapping.data * own[mapping.row]}, mapped)[own[mapping.row] > 0]
    mean_levels = levels.mul(own, axis=0)[own > 0].groupby("period").sum()
    return {
        **({"reserves": reserve_totals(solved, weights)} if solved.system.inputs.is_on(RESERVES) else {}),
        "statistics": statistics,
        ELEMENT_COSTS.name: costs,
        "levelised_costs": levelised_costs(solved, totals, statistics, float(costs["cost"].sum())),
        "trade": totals.trade.table(),
        "losses": totals.conversions(),
        "flow_totals": totals.flow_totals(),
        "mapping": mixed.groupby(["period", "rep_period"]).sum(),
        "seasonal_levels": mean_levels.div(np.bincount(periods.numbers, own)[mean_levels.index], axis=0),
        "time": pd.DataFrame({"hours": timesteps.hours, "weight": weights[timesteps.span]}, common["flows"].index),
    }


def _wide(blocks: Blocks, values: np.ndarray, index: pd.Index) -> pd.DataFrame:
    # Adding zero turns the solver's -0.0 into 0.0.
    return pd.DataFrame(blocks.by_step(values + 0.0), index=index, columns=blocks.elements.names(), copy=False)


def _units_on(system: System, values: np.ndarray, steps: pd.Index) -> pd.DataFrame:
    """Here a smaller unit counts as one."""
    blocks, on = system.blocks_of("units_on"), values[system.variables["units_on"].columns].copy()
    has_smaller = np.isin(blocks.rows, system.blocks_of("full_units_on").rows)
    on[has_smaller] = np.ceil(on[has_smaller] - UNIT_TOLERANCE)
    return _wide(blocks, on, steps)


def _investments(system: System, values: np.ndarray) -> pd.DataFrame:
    year, years = system.year, system.years

    def of(fleet: Fleet, types: Any, storage: Any, existing: np.ndarray, other_cost: Any = 0.0) -> pd.DataFrame:
        elements, units = fleet.investable[year], values[fleet.new_units[year].columns] + 0.0
        cost = (fleet.investment_cost(year).value(values) + other_cost) * annuity(years, elements.table)
        columns = {"type": types, "units": units, "capacity": fleet.built(year).value(values)[elements.rows] + 0.0}
        columns |= {
            "storage_capacity": storage,
            "initial_capacity": existing[elements.rows],
            "cost": cost[elements.rows],
        }
        return pd.DataFrame(columns, index=pd.Index(elements.names(), name="name", dtype=object))

    power, energy, lines = system.power_fleet, system.energy_fleet, system.line_fleet
    rows, types = power.investable[year].rows, power.investable[year]["type"]
    storage = (power.built(year) * energy_ratios(system) + energy.built(year)).value(values)[rows] + 0.0
    earlier = (installed_capacity(system) - power.built(year)).value(values)
    earlier_lines = (line_capacity(system)[FORWARD] - lines.built(year)).value(values)
    storage_cost = energy.investment_cost(year).value(values)
    assets = of(power, types, np.where(types == "storage", storage, np.nan), earlier, storage_cost)
    line_types = np.full(len(lines.investable[year]), "transport", dtype=object)
    return pd.concat([assets, of(lines, line_types, np.nan, earlier_lines)])


def _levels(system: System, level: str, values: np.ndarray, index: pd.Index) -> pd.DataFrame:
    blocks, ends = system.blocks_of(level), values[system.variables[level].columns]
    levels = blocks.interpolated(previous_level(system, level).value(values), ends)
    return pd.DataFrame(levels + 0.0, index=index, columns=blocks.elements.names(), copy=False)
