"""Checks of scenarios and their probabilities."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.time.axes import scenarios_of
from tulipa_desktop.study.validation import ValidationReport

_PROBABILITY_TOLERANCE = 0.001


def check_scenarios(report: ValidationReport) -> None:
    inputs = report.inputs
    numbers, probabilities = scenarios_of(inputs)
    if abs(probabilities.sum() - 1) > _PROBABILITY_TOLERANCE:
        message = f"The probabilities add up to {probabilities.sum():g}. Make them add up to 1."
        report.add("error", "scenarios", 0, "probability", message)
    for table in ("rep_periods_mapping", "asset_scenarios"):
        named = inputs.values(table, "scenario")
        for row in np.flatnonzero(np.isfinite(named) & ~np.isin(named, numbers))[:1]:
            report.add("error", table, row, "scenario", f"There is no scenario {named[row]:.0f}. Add it to Scenarios.")
