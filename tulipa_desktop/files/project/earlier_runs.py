"""Gives a run of release 0.1 or 0.2 a ledger, once, so that all that reads results can assume today's tables."""

from __future__ import annotations

import math
from itertools import compress, pairwise, product

import numpy as np
import pandas as pd

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.planning.results.elements import bearers
from tulipa_desktop.planning.tables.technologies import is_unserved
from tulipa_desktop.results.business_case import BUSINESS_CASE, CASH_FLOW, REFERENCE
from tulipa_desktop.results.costs import LOST_LOAD, CostBook, CostItem, CostKind
from tulipa_desktop.results.declarations import ELEMENT_COSTS, ELEMENT_ENERGY, STATISTICS, WHOLE_STUDY, Owner
from tulipa_desktop.results.ledger import energy_of, energy_table
from tulipa_desktop.results.result import EXPECTED, SCENARIO_COSTS, Basis, Result
from tulipa_desktop.results.statistics import with_investments
from tulipa_desktop.study.inputs import Inputs

Tables = dict[str, pd.DataFrame]
# Those releases had only these labels to tell costs apart. The rest are running costs.
_KINDS = {
    "Investment": CostKind.INVESTMENT,
    "Fixed costs": CostKind.FIXED,
    "Unserved energy": CostKind.UNSERVED,
    "Deficit": CostKind.UNSERVED,
    "Spill": CostKind.PENALTY,
    "Reserve shortfall": CostKind.PENALTY,
    "Risk (CVaR)": CostKind.RISK,
}
_OTHER_CASH = (
    "An earlier release worked this business case out. It counted lost load as cash, left limits out of the reference "
    "and cut a pathway short, so work it out again."
)
_LIMITS = {"CO2 cap": "co2_cap", "Limit": "limit", "Line capacity": "line"}


def upgraded_tables(stored: Result, tables: Tables, inputs: Inputs) -> Tables:
    """It also sets the result's basis. What the run did not share out among elements stays with the whole study."""
    kind, items = kind_of(inputs.study), tables["costs"].index
    result = Result(stored.status, stored.money, stored.objective, tables=tables, declarations=stored.declarations)
    result.calendar = stored.calendar
    years = [int(year) for year in result.facets.get("year", ())]
    durations = dict(inputs.keys("years", ("year", "duration"))) if years else {}
    result.basis = Basis(
        stands_for={str(y): float(np.fmax(durations.get(y, 0), 0) or max(1, n - y)) for y, n in pairwise([*years, 0])},
        is_endless="After the cycles shown" in items,
        is_risk_averse="Risk (CVaR)" in items or "Risk-adjusted bound" in tables["key_figures"].index,
        margin=(stored.gap or 0.0) * abs(stored.objective or 0.0),
    )
    keys = list(product(*(years if name == "year" else options for name, options in result.facets.items())))
    parts = [_of_part(result, dict(zip(result.facets, map(str, key), strict=True)), inputs) for key in keys]
    for name in parts[0]:
        frames = [part[name] for part in parts]
        tables[name] = pd.concat(frames, keys=keys, names=list(result.facets)) if result.facets else frames[0]
    _add_columns(tables)
    if CASH_FLOW in tables and _may_have_other_cash(inputs):
        tables[BUSINESS_CASE].at[REFERENCE, "note"] = _OTHER_CASH
    kind.complete(result, inputs)
    stored.basis = result.basis
    return result.tables


def _may_have_other_cash(inputs: Inputs) -> bool:
    can_shed = np.isfinite(inputs.values("assets", "value_of_lost_load")).any() or is_unserved(inputs).any()
    has_limits = inputs.in_use("limits").any() or inputs.in_use("reserves").any()
    return bool(can_shed or has_limits or inputs.in_use("years").any())


def _of_part(result: Result, facet: dict[str, str], inputs: Inputs) -> Tables:
    kind, part = kind_of(inputs.study), result.part(facet)
    tables, statistics = part.tables, part.tables["statistics"].reindex(columns=list(STATISTICS.declared)[2:])
    ports = kind.ports(inputs, tables)
    energy = energy_of(ports, tables, kind.time_axes(part).hours[None])[:, :, 0]
    if "investments" in tables:
        statistics = with_investments(statistics, tables["investments"], tables.get("outlays", statistics[:0]))
        if "emissions" in tables["flow_totals"]:
            emitters = compress(bearers(inputs, "flows"), np.isin(inputs.names("flows"), tables["flows"].columns))
            tonnes = tables["flow_totals"]["emissions"].groupby(pd.MultiIndex.from_tuples(list(emitters))).sum()
            for owner, amount in tonnes[tonnes != 0].items():
                statistics.loc[owner, "emissions"] = amount
    costs = _costs(result, part, facet, kind.labels(inputs)["is_unserved"].to_dict())
    return {"statistics": statistics, ELEMENT_ENERGY.name: energy_table(ports, *energy), ELEMENT_COSTS.name: costs}


def _costs(result: Result, part: Result, facet: dict[str, str], stands_in: dict[Owner, bool]) -> pd.DataFrame:
    total = result.tables["costs"]["cost"]
    if facet.get("scenario", EXPECTED) != EXPECTED:
        total = pd.Series({"All costs": result.tables[SCENARIO_COSTS].at[int(facet["scenario"]), "cost"]})
    total = total if facet.get("year") == result.settled({}).get("year") else total[:0]
    shared = part.tables.get(ELEMENT_COSTS.name, part.tables["costs"][:0])["cost"]
    is_whole, book = "year" not in facet and math.isclose(shared.sum(), total.sum(), rel_tol=1e-9), CostBook()
    for (name, sort, label), cost in shared.items():
        item = LOST_LOAD if stands_in.get((name, sort)) else CostItem(label, _KINDS.get(label, CostKind.RUNNING))
        book.add([(name, sort)], item, np.array([cost]), np.array([cost if is_whole else 0.0]))
    for label, cost in () if is_whole else total.items():
        book.add([WHOLE_STUDY], CostItem(label, _KINDS.get(label, CostKind.RUNNING)), np.zeros(1), np.array([cost]))
    return book.table()


def _add_columns(tables: Tables) -> None:
    if "flows" in tables and "shortfall" not in tables:
        tables["shortfall"] = tables["line_losses"] = tables["flows"].iloc[:, :0]
        tables["seasonal_levels_by_hour"] = tables["seasonal_levels"].iloc[:0, :0].rename_axis(index={"period": "hour"})
    if (table := tables.get("levelised_costs")) is not None:
        table["new_share"], table["cost"] = 0.0, table["levelised_cost"] * table["energy"]
    if (table := tables.get("outlays")) is not None:  # money stands in for the MW
        table["built"], table["storage_built"], table["storage_outlay"] = table["outlay"], 0.0, 0.0
    if (table := tables.get("limits")) is not None:
        table["equivalent_price"] = np.nan
    if (table := tables.get("binding_limits")) is not None:
        table["kind"] = [_LIMITS.get(key[-1], "element") for key in table.index]
        table["per"], table["equivalent_price"] = [unit.split("/")[1] for unit in table["unit"]], np.nan
    if (table := tables.get(BUSINESS_CASE)) is not None:
        table["figure"], table["of"] = table.index, ""
        run = table.at[REFERENCE, "note"].partition("the run ")[2]
        table.loc[REFERENCE, ["of", "note"]] = run, "" if CASH_FLOW in tables else table.at["investment", "note"]
    if "water_values" in tables:
        tables.setdefault("water_values_per_mwh", tables["water_values"].iloc[:, :0])
