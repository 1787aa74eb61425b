"""Charts of the time tables as they are being edited, so they must bear any mistake in them."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.time.axes import step_sizes
from tulipa_desktop.results.charts import MOST_SERIES, OTHER, BarChart, Chart, Series, StackChart
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.inputs import Inputs

_MOST_PERIODS = 20_000


def _mapping(inputs: Inputs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    periods, numbers, weights = (inputs.values("rep_periods_mapping", n) for n in ("period", "rep_period", "weight"))
    sound = (periods >= 1) & (periods <= _MOST_PERIODS) & np.isfinite(numbers) & (np.abs(weights) < 1e15)
    named = inputs.values("rep_periods_mapping", "scenario")
    weights = weights / np.where(np.isnan(named), 1, len(np.unique(named[np.isfinite(named)])) or 1)  # their plain mean
    return periods[sound].astype(np.int64), numbers[sound], weights[sound]


def _weights_by_period(inputs: Inputs) -> Chart | None:
    periods, numbers, weights = _mapping(inputs)
    if not len(periods):
        return None
    known = np.unique(numbers).tolist()
    groups = {f"Rep. period {exact_text(number)}": numbers == number for number in known[:MOST_SERIES]}
    groups |= {OTHER: numbers > known[MOST_SERIES - 1]} if len(known) > MOST_SERIES else {}
    series = tuple(Series(n, np.bincount(periods - 1, weights * chosen, periods.max())) for n, chosen in groups.items())
    return StackChart("Period", "Weight", np.arange(periods.max() + 1) + 0.5, series, (), None)


def _hours_represented(inputs: Inputs) -> Chart | None:
    _, numbers, weights = _mapping(inputs)
    own = inputs.values("rep_periods", "rep_period")[:200]
    if not len(own):
        return None
    counts = np.array([weights[numbers == number].sum() if len(numbers) else 1.0 for number in own])
    with np.errstate(all="ignore"):
        given = inputs.values("rep_periods", "num_timesteps")
        steps = [given[row] if (sizes := step_sizes(inputs, row)) is None else sizes.sum() for row in range(len(own))]
        hours = np.nan_to_num(
            counts * steps * inputs.values("rep_periods", "resolution")[: len(own)], posinf=0, neginf=0
        )
    names = tuple(f"Rep. period {exact_text(number)}" for number in own)
    return BarChart(f"Hours that each stands for, of {hours.sum():,.0f} in all", names, (Series("Hours", hours),))


PREVIEWS = {"rep_periods": _hours_represented, "rep_periods_mapping": _weights_by_period}
