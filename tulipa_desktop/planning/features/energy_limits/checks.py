"""Checks of energy limits."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMIT_NAMES, ENERGY_LIMITS
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.validation import ValidationReport


def check_energy_limits(report: ValidationReport) -> None:
    inputs = report.inputs
    asset, used = partial(inputs.values, "assets"), inputs.in_use("assets")
    for side in ("max", "min"):
        report.grouped(
            "assets",
            used & (asset(f"{side}_energy_profile") != "") & np.isnan(asset(f"{side}_energy_timeframe_partition")),
            f"{side}_energy_profile",
            "this profile has no limit to multiply. Enter the limit.",
        )


def refuse_energy_limits(inputs: Inputs) -> None:
    """Energy limits hold for each period, and the full profiles are a single one."""
    tables = ("assets", "asset_years") if inputs.is_on(ENERGY_LIMITS) else ()
    limits = (inputs.values(table, name)[inputs.in_use(table)] for table in tables for name in ENERGY_LIMIT_NAMES)
    if any(np.isfinite(limit).any() for limit in limits):
        raise StudyError(
            "The energy limits hold for each period, and on the full profiles they would hold for the whole year. "
            "Switch off 'Energy limits' in Settings, and try again."
        )
