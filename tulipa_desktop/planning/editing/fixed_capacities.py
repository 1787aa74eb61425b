"""A study whose capacities are exactly what a result has built."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.editing.full_profiles import restore
from tulipa_desktop.planning.features.energy_limits.checks import refuse_energy_limits
from tulipa_desktop.planning.time.milestone_years import NO_YEAR, Years, put_for_year
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import USUAL_VALUE_OF_LOST_LOAD, money_parts


def allow_shedding(draft: Draft) -> None:
    inputs = draft.inputs
    is_optional = inputs.values("assets", "consumer_balance_sense") == "<="
    is_firm = np.isnan(inputs.values("assets", "value_of_lost_load")) & ~is_optional
    firm = np.flatnonzero(inputs.counts("assets", "value_of_lost_load") & is_firm)
    value = USUAL_VALUE_OF_LOST_LOAD / money_parts(inputs.study.money)[1]
    draft.put("assets", "value_of_lost_load", firm, np.full(len(firm), value))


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
    allow_shedding(draft)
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
