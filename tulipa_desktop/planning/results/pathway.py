"""The result tables that span all years and scenarios."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.costs.capacity import capacity_costs
from tulipa_desktop.planning.model.costs.objective import annual_costs, scenario_costs, year_costs
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import energy_ratios, storage_capacity
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.results.statistics import Totals
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.emissions import EMISSIONS
from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.results.result import SCENARIO_COSTS
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Solution


def pathway_tables(
    pathway: Pathway, solution: Solution, solved_years: dict[int, YearSolution]
) -> dict[str, pd.DataFrame]:
    program, values = pathway.program, solution.values
    costs = {label: float(cost @ values) + program.constants[label] for label, cost in program.costs.items()}
    tables = {"costs": solution.cost_table(costs)}
    if len(pathway.scenarios) > 1:
        common = sum(cost.value(values).sum() for year in pathway.systems for _, cost in capacity_costs(pathway, year))
        columns = {"probability": pathway.probabilities, "cost": common + scenario_costs(pathway).value(values)}
        tables[SCENARIO_COSTS] = pd.DataFrame(columns, pd.Index(pathway.scenarios, name="scenario"))
    if NO_YEAR in pathway.systems:
        return tables
    tables["annual_costs"] = _by_year(pathway, annual_costs, values)
    tables["costs_by_year"] = _by_year(pathway, year_costs, values)
    tables["capacities"] = pd.concat([_capacities(pathway, fleet, values) for fleet in pathway.fleets]).sort_index(
        level="year", sort_remaining=False, kind="stable"
    )
    if pathway.years.inputs.is_on(EMISSIONS):
        rows = [
            (
                Totals(each, pathway.probabilities).emissions,
                each.setting("co2_cap"),
                each.setting("co2_price"),
                each.cap_price,
            )
            for each in solved_years.values()
        ]
        index = pd.Index(list(solved_years), name="year")
        tables["emissions"] = pd.DataFrame(rows, index, ["emissions", "cap", "price", "shadow_price"], dtype=float)
    return tables


def _by_year(
    pathway: Pathway, costs_of: Callable[[Pathway, int], list[tuple[str, Linear]]], values: np.ndarray
) -> pd.DataFrame:
    costs: dict[tuple[int, str], float] = defaultdict(float)
    for year in pathway.systems:
        for label, cost in costs_of(pathway, year):
            costs[year, label] += float(cost.value(values).sum())
    return pd.DataFrame({"cost": list(costs.values())}, pd.MultiIndex.from_tuples(costs, names=["year", "item"]))


def _capacities(pathway: Pathway, fleet: Fleet, values: np.ndarray) -> pd.DataFrame:
    """Each year's total is the one before, plus what is built and otherwise added, less what is retired and expires."""
    frames, before, inputs, table = {}, None, pathway.years.inputs, fleet.sizing.table
    rows = np.flatnonzero(inputs.counts(table, fleet.sizing.existing or "investable"))
    measure = "energy" if fleet.sizing.suffix else "power" if table == "assets" else "transport"
    for year, system in pathway.systems.items():
        built, retired = fleet.built(year), fleet.retirement.retired(year)
        total = fleet.change(year) + fleet.existing(year) if table == "assets" else line_capacity(system)[FORWARD]
        if measure == "energy":
            power, ratios = system.power_fleet, energy_ratios(system)
            built, retired, total = (
                built + power.built(year) * ratios,
                retired + power.retirement.retired(year) * ratios,
                storage_capacity(system),
            )
        new, gone, now = (each.value(values)[rows] + 0.0 for each in (built, retired, total))
        if measure == "transport" and system.is_physical:  # the forward direction may be the smaller, and stop at 0
            gone = np.minimum(gone, (system.inputs.values(table, FORWARD)[rows] if before is None else before) + new)
        rest = (now - new + gone - (0.0 if before is None else before)).round(9)
        columns = {
            "capacity": now,
            "built": new,
            "added": np.maximum(rest, 0) + 0.0,
            "retired": gone,
            "expired": np.maximum(-rest, 0) + 0.0,
        }
        names = np.array(inputs.names(table), dtype=object)[rows]
        frames[year], before = (
            pd.DataFrame(columns, pd.MultiIndex.from_product([[measure], names], names=["measure", "name"])),
            now,
        )
    return pd.concat(frames, names=["year"])
