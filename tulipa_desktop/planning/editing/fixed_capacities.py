"""A study whose capacities are settled: nothing built, or exactly what a result has built."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.editing.full_profiles import refuse_energy_limits, restore
from tulipa_desktop.planning.tables.conditions import CHANGING, STORE, YEAR_TABLE_OF
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE
from tulipa_desktop.planning.time.milestone_years import NO_YEAR, Years, put_for_year
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import money_parts

# For each MWh, in euros or the like: about what European regulators take a shortage to cost.
USUAL_VALUE_OF_LOST_LOAD = 10_000.0
_LEAST = ("min_capacity", "min_storage_capacity")


def _clear(draft: Draft, table: str, column: str) -> None:
    if column in draft.schema[table].declared:
        draft.put(table, column, range(count := draft.length(table)), [None] * count)


def nothing_built(inputs: Inputs) -> Inputs:
    """Whatever forces the model to build goes too."""
    years = Years(inputs)
    draft = Draft(years.inputs)
    for table in (*YEAR_TABLE_OF, *YEAR_TABLE_OF.values()):
        for column in ("investable", *_LEAST):
            _clear(draft, table, column)
    _clear(draft, "investment_groups", "min_investment")
    draft.put(LIMIT_TABLE, "active", range(count := draft.length(LIMIT_TABLE)), [False] * count)
    for year in years.numbers:
        _empty_unbuilt_stores(draft, years, year)
    return draft.inputs


def _empty_unbuilt_stores(draft: Draft, years: Years, year: int) -> None:
    """A store without room holds nothing. If its MW exist, they use what they can of its inflow."""
    view = years.view(year)

    def is_lacking(column: str) -> np.ndarray:
        held = years.cohorts("assets", year, column)
        return np.bincount(held.rows, held.existing, view.length("assets")) <= 0

    no_room = is_lacking("initial_storage_capacity") & (STORE & CHANGING).test(years.inputs, "assets")
    is_absent = no_room & is_lacking("initial_capacity")
    emptied = {"initial_storage_level": no_room, "final_storage_level": no_room, "storage_inflows": is_absent}
    for column, chosen in emptied.items():
        if len(rows := np.flatnonzero(chosen & (np.nan_to_num(view.values("assets", column)) != 0))):
            put_for_year(draft, "assets", year, [(view.names("assets")[r],) for r in rows], column, np.zeros(len(rows)))
    rows = np.flatnonzero(no_room & ~is_absent & (view.values("assets", "storage_inflows") > 0))
    draft.put("assets", "may_spill", rows, [True] * len(rows))


def on_full_year(inputs: Inputs, result: Result) -> Inputs:
    """What is built still costs, so that the totals compare. Consumers may go short, so that it has an answer."""
    refuse_energy_limits(inputs)
    restore(draft := Draft(inputs))
    years = Years(draft.inputs)
    draft, inputs = Draft(years.inputs), years.inputs
    for year in years.numbers:
        for (owner, column), sizes in _standing(result, year, years.view(year)).items():
            rows = [row for row, name in enumerate(inputs.names(owner)) if name in sizes.index]
            rows = [row for row in rows if inputs.counts(owner, f"max_{column}")[row]]
            keys = [inputs.keys(owner, inputs.schema[owner].key)[row] for row in rows]
            amounts = np.maximum(sizes[[inputs.names(owner)[row] for row in rows]].to_numpy(), 0.0)
            for side, margin in (("min", 1 - 1e-9), ("max", 1 + 1e-9)):
                put_for_year(draft, owner, year, keys, f"{side}_{column}", amounts * margin)
    is_firm = np.isnan(inputs.values("assets", "value_of_lost_load")) & (
        inputs.values("assets", "consumer_balance_sense") != "<="
    )
    firm = np.flatnonzero(inputs.counts("assets", "value_of_lost_load") & is_firm)
    value = USUAL_VALUE_OF_LOST_LOAD / money_parts(inputs.study.money)[1]
    draft.put("assets", "value_of_lost_load", firm, np.full(len(firm), value))
    return draft.inputs


def _standing(result: Result, year: int, view: Inputs) -> dict[tuple[str, str], pd.Series]:
    """By table and measure. A store with a ratio has its energy settled by its power."""
    is_own = view.counts("assets", "investment_cost_storage_energy")
    stores = [name for name, own in zip(view.names("assets"), is_own, strict=True) if own]
    if year != NO_YEAR:
        table = result.tables["capacities"]["capacity"].xs(year, level="year")
        power, lines, energy = (
            table[table.index.get_level_values(0) == m].droplevel(0) for m in ("power", "transport", "energy")
        )
    else:
        built = result.tables["investments"]
        total, is_line = built["capacity"] + built["initial_capacity"], built["type"] == "transport"
        existing = pd.Series(view.values("assets", "initial_storage_capacity"), view.names("assets"))
        power, lines, energy = total[~is_line], total[is_line], (built["storage_capacity"] + existing).dropna()
    return {
        ("assets", "capacity"): power,
        ("flows", "capacity"): lines,
        ("assets", "storage_capacity"): energy[energy.index.isin(stores)],
    }
