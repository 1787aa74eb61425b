"""A study whose capacities are settled: nothing built, or exactly what a result has built."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.editing.full_profiles import restore
from tulipa_desktop.planning.tables.conditions import CHANGING, YEAR_TABLE_OF
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE
from tulipa_desktop.planning.time.milestone_years import NO_YEAR, Years, effective, put_for_year
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import money_parts

# For each MWh, in euros or the like: about what European regulators take a shortage to cost.
USUAL_VALUE_OF_LOST_LOAD = 10_000.0
_LEAST = ("min_capacity", "min_storage_capacity")


def _clear(draft: Draft, table: str, column: str, rows: np.ndarray | None = None) -> None:
    chosen = np.arange(draft.length(table)) if rows is None else np.flatnonzero(rows)
    if column in draft.schema[table].declared:
        draft.put(table, column, chosen, [None] * len(chosen))


def nothing_built(inputs: Inputs) -> Inputs:
    """Whatever forces the model to build goes too."""
    inputs = effective(inputs)
    draft = Draft(inputs)
    for table in (*YEAR_TABLE_OF, *YEAR_TABLE_OF.values()):
        for column in ("investable", *_LEAST):
            _clear(draft, table, column)
    _clear(draft, "investment_groups", "min_investment")
    draft.put(LIMIT_TABLE, "active", range(count := draft.length(LIMIT_TABLE)), [False] * count)
    is_absent = inputs.values("assets", "initial_storage_capacity") <= 0
    for column in ("initial_storage_level", "final_storage_level", "storage_inflows"):
        _clear(draft, "assets", column, is_absent & CHANGING.test(inputs, "assets"))
    return draft.inputs


def on_full_year(inputs: Inputs, result: Result) -> Inputs:
    """What is built still costs, so that the totals compare. Consumers may go short, so that it has an answer."""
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
