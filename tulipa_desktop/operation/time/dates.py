"""When the subperiods of an operation study begin, in hours after its start date."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tulipa_desktop.study.calendar import Calendar, calendar_of
from tulipa_desktop.study.inputs import Inputs

_MONTH_HOURS, _MOST_MONTHS = (720, 744), 6000


def durations_of(inputs: Inputs) -> np.ndarray:
    return inputs.values("subperiods", "duration_h")[inputs.in_key_order("subperiods")]


def step_starts(inputs: Inputs, keys: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """It must bear any mistake in the tables, since they are dated while they are edited."""
    if "period" not in keys or "subperiod" not in keys:
        return None
    durations = durations_of(inputs)
    edges = np.concatenate([[0.0], np.cumsum(np.where(np.abs(durations) < 1e9, durations, np.nan))])
    within = np.interp(keys["subperiod"] - 1, np.arange(len(edges)), edges, left=np.nan, right=np.nan)
    before = np.where(np.abs(keys["period"]) < 1e9, keys["period"], np.nan) - 1
    is_month = len(durations) == 1 and _MONTH_HOURS[0] <= edges[-1] <= _MONTH_HOURS[1]
    calendar = calendar_of(inputs) if is_month and inputs.setting("periods_per_year") == 12 else None
    if calendar and calendar.start.day == 1:
        return _month_starts(calendar, before + within / edges[-1])
    return before * edges[-1] + within


def _month_starts(calendar: Calendar, months: np.ndarray) -> np.ndarray:
    """Periods of 730 hours stand for the months of the calendar, whatever the lengths of those."""
    is_known = np.abs(months) < _MOST_MONTHS
    start = calendar.clock([0.0])[0]
    first = start.astype("datetime64[M]")
    clock = first + np.where(is_known, months, 0).astype(np.int64) + (start - first)
    return np.where(is_known, calendar.hours_to(clock), np.nan)
