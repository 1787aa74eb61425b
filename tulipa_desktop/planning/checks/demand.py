"""Checks of annual demand and lost load."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.time.annual_demand import ANNUAL, full_load_hours
from tulipa_desktop.study.validation import ValidationReport


def check_lost_load(report: ValidationReport) -> None:
    inputs = report.inputs
    is_optional = (inputs.values("assets", "consumer_balance_sense") == "<=") | is_committed(inputs)
    report.grouped(
        "assets",
        inputs.counts("assets", "value_of_lost_load")
        & np.isfinite(inputs.values("assets", "value_of_lost_load"))
        & is_optional,
        "value_of_lost_load",
        "it may receive less for nothing in any case, so a value of lost load has no effect. Empty the cell.",
    )


def check_annual_demand(report: ValidationReport, year: int) -> None:
    """The profiles and their weights must be whole."""
    hours = full_load_hours(report.inputs, year)
    report.each(
        "error",
        "assets",
        hours <= 0,
        ANNUAL,
        "its profile adds up to 0 or less, so no peak gives this demand. Choose another profile, or enter a peak.",
    )
