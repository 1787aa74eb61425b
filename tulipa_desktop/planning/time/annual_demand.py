"""Turns an annual demand into the peak that gives it."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.time.axes import Periods, Timesteps, series_on
from tulipa_desktop.planning.time.milestone_years import Years, put_for_year
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

ANNUAL = "annual_demand"


def full_load_hours(view: Inputs, year: int) -> np.ndarray:
    """For each asset with an annual demand: the MWh that a peak of 1 MW gives. NaN for the others."""
    hours = np.full(view.length("assets"), np.nan)
    if len(rows := np.flatnonzero(view.counts("assets", ANNUAL) & ~np.isnan(view.values("assets", ANNUAL)))):
        timesteps = Timesteps(view, year)
        counted = timesteps.hours * Periods(view, timesteps).rep_period_weights[timesteps.span]
        for row, name in zip(rows, view.values("assets", "demand_profile")[rows], strict=True):
            hours[row] = series_on(timesteps, view, "profiles", [name])[0] @ counted if name else counted.sum()
    return hours


def with_peak_demands(inputs: Inputs) -> Inputs:
    """The same study without annual demands, so that it may be cut short. It must be free of errors."""
    if all(empty(inputs.given(table, ANNUAL)).all() for table in ("assets", "asset_years")):
        return inputs
    years = Years(inputs)
    draft, names = Draft(years.inputs), years.inputs.names("assets")
    for table in ("assets", "asset_years"):
        draft.put(table, ANNUAL, range(count := draft.length(table)), [None] * count)
    for year in years.numbers:
        hours = full_load_hours(view := years.view(year), year)
        rows = np.flatnonzero(hours > 0)
        peaks = view.values("assets", ANNUAL)[rows] / hours[rows]
        put_for_year(draft, "assets", year, [(names[row],) for row in rows], "peak_demand", peaks)
    return draft.inputs
