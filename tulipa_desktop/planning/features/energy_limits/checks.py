"""Checks of energy limits."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study.validation import ValidationReport


def check_energy_limits(report: ValidationReport) -> None:
    inputs = report.inputs
    asset, used = lambda column: inputs.values("assets", column), inputs.in_use("assets")
    for side in ("max", "min"):
        report.grouped(
            "assets",
            used & (asset(f"{side}_energy_profile") != "") & np.isnan(asset(f"{side}_energy_timeframe_partition")),
            f"{side}_energy_profile",
            "this profile has no limit to multiply. Enter the limit.",
        )
