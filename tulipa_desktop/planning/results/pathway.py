"""The result tables that span all years and scenarios."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.emissions.tables import EMISSIONS
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import energy_ratios, storage_capacity
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.results.costs import by_item
from tulipa_desktop.results.declarations import ELEMENT_COSTS
from tulipa_desktop.results.result import EXPECTED, SCENARIO_COSTS


def pathway_tables(
    pathway: Pathway, solved_years: dict[int, YearSolution], of_years: dict[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """The tables of costs are sums of the ledger."""
    items = [item for solved in solved_years.values() for item in solved.costs.items]
    ledger, statistics, tables = of_years[ELEMENT_COSTS.name], of_years["statistics"], {}
    if len(pathway.scenarios) > 1:
        sums = ledger["present_value"].groupby("scenario").sum()
        columns = {"probability": pathway.probabilities, "cost": [sums.get(str(n), 0.0) for n in pathway.scenarios]}
        tables[SCENARIO_COSTS] = pd.DataFrame(columns, pd.Index(pathway.scenarios, name="scenario"))
        ledger, statistics = (_where(table, "scenario", EXPECTED) for table in (ledger, statistics))
    tables["costs"] = by_item(ledger, "present_value", items)
    if NO_YEAR in pathway.systems:
        return tables
    for name, column in (("annual_costs", "cost"), ("costs_by_year", "present_value")):
        sums = {year: by_item(_where(ledger, "year", year), column, items) for year in solved_years}
        tables[name] = pd.concat(sums, names=["year"])
    values = next(iter(solved_years.values())).values
    capacities = pd.concat([_capacities(pathway, fleet, values) for fleet in pathway.fleets])
    tables["capacities"] = capacities.sort_index(level="year", sort_remaining=False, kind="stable")
    if pathway.years.inputs.is_on(EMISSIONS):
        rows = []
        for year, solved in solved_years.items():
            tonnes = _where(statistics, "year", year)["emissions"].sum()
            rows.append((tonnes, solved.setting("co2_cap"), solved.setting("co2_price"), solved.cap_price))
        index = pd.Index(list(solved_years), name="year")
        tables["emissions"] = pd.DataFrame(rows, index, ["emissions", "cap", "price", "shadow_price"], dtype=float)
    return tables


def _where(table: pd.DataFrame, level: str, value: object) -> pd.DataFrame:
    return table[table.index.get_level_values(level) == value]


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
            built = built + power.built(year) * ratios
            retired = retired + power.retirement.retired(year) * ratios
            total = storage_capacity(system)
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
        frames[year] = pd.DataFrame(columns, pd.MultiIndex.from_product([[measure], names], names=["measure", "name"]))
        before = now
    return pd.concat(frames, names=["year"])
