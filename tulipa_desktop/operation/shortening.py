"""The first subperiods of an operation study, for a quick check."""

from __future__ import annotations

import math

from tulipa_desktop.operation.time_tables import extent
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS


def first_steps(inputs: Inputs, count: int) -> tuple[Inputs, str] | None:
    """The shortened study and its extent in words, or None if the study is no longer. Past one, periods stay whole."""
    (periods, _, subperiods), draft = extent(inputs), Draft(inputs)
    kept_periods, kept_subperiods = math.ceil(count / subperiods), min(count, subperiods)
    if kept_periods * kept_subperiods >= periods * subperiods:
        return None
    draft.put(SETTINGS, "periods", [0], [kept_periods])
    draft.keep("subperiods", inputs.in_key_order("subperiods")[:kept_subperiods])
    return draft.inputs, f"the first {kept_periods * kept_subperiods:,} of {periods * subperiods:,} subperiods"
