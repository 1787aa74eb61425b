"""Gives a study the time that questions about reservoirs need: twelve months that repeat, with years of inflows."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.tables.time import SERIES_TABLES
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.series_edits import put_series
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.schema import SETTINGS

_MONTHS, _HOURS, _USUAL_RATE = 12, 730.0, 0.1


def set_monthly_time(draft: Draft, years: int) -> None:
    """A series that is one number keeps it."""
    inputs = draft.inputs
    series = {
        table.name: {name: inputs.values(table.name, name) for name in inputs.series_names(table.name)}
        for table in SERIES_TABLES
    }
    if varying := [name for own in series.values() for name, values in own.items() if len(np.unique(values)) > 1]:
        raise StudyError(f"The series of {listed(varying)} would come to stand for other times. Delete them first.")
    settings = {
        "periods": _MONTHS,
        "periods_per_year": _MONTHS,
        "scenarios": years,
        "mode": "policy",
        "horizon": "cyclic",
        "thermal_carry_over": None,
        "annual_discount_rate": inputs.setting("annual_discount_rate") or _USUAL_RATE,
    }
    for name, value in settings.items():
        draft.put(SETTINGS, name, [0], [value])
    draft.replace("subperiods", {"subperiod": [1], "duration_h": [_HOURS]})
    for table, own in series.items():
        draft.replace(table, {})
        if constants := {name: np.full(_MONTHS, values[0]) for name, values in own.items() if len(values)}:
            put_series(draft, table, constants)
