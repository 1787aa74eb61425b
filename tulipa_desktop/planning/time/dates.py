"""When the timesteps of a planning study begin, in hours after its start date."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tulipa_desktop.planning.time.axes import is_uneven, rep_period_starts, step_sizes
from tulipa_desktop.study.inputs import Inputs


def step_starts(inputs: Inputs, keys: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """It must bear any mistake in the tables, since they are dated while they are edited."""
    if "timestep" not in keys:
        return None
    numbers = keys.get("rep_period", np.ones(len(keys["timestep"])))
    steps = np.where(np.abs(keys["timestep"]) < 1e9, keys["timestep"] - 1, np.nan)
    starts = np.full(len(numbers), np.nan)
    if not inputs.length("rep_periods") or ("rep_period" not in keys and not is_uneven(inputs)):
        hours = np.append(inputs.values("rep_periods", "resolution"), 1.0)[0]
        return np.where(numbers == 1, steps * (hours if abs(hours) < 1e9 else np.nan), np.nan)
    periods = inputs.keys("rep_periods", ("rep_period", "resolution"))
    for row, ((number, hours), first) in enumerate(zip(periods, rep_period_starts(inputs), strict=True)):
        own, passed = numbers == number, steps[numbers == number]
        if (sizes := step_sizes(inputs, row)) is not None:
            passed = np.interp(passed, np.arange(len(sizes) + 1), np.append(0.0, np.cumsum(sizes)), np.nan, np.nan)
        starts[own] = first + passed * (hours if abs(hours) < 1e9 else np.nan)
    return starts
