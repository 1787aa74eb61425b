"""The first subperiods of an operation study, for a quick check."""

from __future__ import annotations

import math

from tulipa_desktop.operation.tables.policy import cycles_of
from tulipa_desktop.operation.tables.time import extent
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS

# Of each element in each step, about.
_VARIABLES = {
    "thermal_units": 2,
    "hydro_units": 5,
    "renewable_units": 1,
    "battery_units": 2,
    "demands": 1,
    "buses": 1,
    "branches": 1,
    "dc_lines": 1,
    "interconnections": 1,
    "reserves": 1,
    "reserve_offers": 1,
}


def first_steps(inputs: Inputs, count: int) -> tuple[Inputs, str] | None:
    """The shortened study and its extent in words, or None if the study is no longer. Past one, periods stay whole."""
    (periods, _, subperiods), draft = extent(inputs), Draft(inputs)
    kept_periods, kept_subperiods = math.ceil(count / subperiods), min(count, subperiods)
    if kept_periods * kept_subperiods >= periods * subperiods:
        return None
    draft.put(SETTINGS, "periods", [0], [kept_periods])
    draft.keep("subperiods", inputs.in_key_order("subperiods")[:kept_subperiods])
    return draft.inputs, f"the first {kept_periods * kept_subperiods:,} of {periods * subperiods:,} subperiods"


def variable_estimate(inputs: Inputs) -> float:
    per_step = sum(count * int(inputs.in_use(table).sum()) for table, count in _VARIABLES.items())
    return float(math.prod(extent(inputs)) * cycles_of(inputs) * per_step)
