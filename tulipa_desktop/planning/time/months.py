"""In which calendar months each timestep occurs."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.planning.time.axes import Periods, Timesteps
from tulipa_desktop.study.calendar import Calendar

_MOST_HOURS = 2 * 8784  # by then a timestep has met every month that it ever will


def steps_by_month(calendar: Calendar, timesteps: Timesteps, periods: Periods) -> np.ndarray:
    """By scenario, month of the year and timestep. A representative period repeats through each period that has it."""
    found, mapping = np.zeros((len(periods.scenarios), 12, timesteps.length), dtype=bool), periods.weights.tocoo()
    step_hours = timesteps.span_hours / timesteps.lengths
    lengths = periods.weights @ timesteps.span_hours
    starts = np.cumsum(lengths) - lengths
    starts -= starts[np.searchsorted(periods.span, periods.span)]
    entries = []
    for period, span in zip(mapping.row[mapping.data > 0], mapping.col[mapping.data > 0], strict=True):
        count = max(timesteps.lengths[span], math.ceil(min(lengths[period], _MOST_HOURS) / step_hours[span] - 1e-6))
        steps = timesteps.span_edges[span] + np.arange(count) % timesteps.lengths[span]
        hours = starts[period] + np.cumsum(timesteps.hours[steps]) - timesteps.hours[steps] / 2
        entries.append(np.stack([np.full(count, periods.span[period]), hours, steps]))
    if entries:
        scenarios, hours, steps = np.hstack(entries)
        months = calendar.clock(hours).astype("datetime64[M]").astype(np.int64) % 12
        found[scenarios.astype(np.int64), months, steps.astype(np.int64)] = True
    return found
