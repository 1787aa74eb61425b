"""Checks of lines that follow their reactance."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.checks.asking import choices
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.validation import ValidationReport


def check_power_flow(report: ValidationReport, years: Years, year: int) -> None:
    inputs = report.inputs
    report.each(
        "error",
        "flows",
        years.investable("flows", year) & inputs.values("flows", "dc_opf") & (not years.is_physical),
        "dc_opf",
        "under Tulipa's rules, a line that follows its reactance cannot be investable. Untick one of them.",
    )
    is_line = inputs.counts("flows", "dc_opf") & inputs.values("flows", "dc_opf")
    is_given = is_line & ~empty(inputs.cells("flows")["reactance"])
    if is_given.any() and years.is_physical:
        typical = float(np.median(inputs.values("flows", "reactance")[is_given]))
        report.each(
            "error",
            "flows",
            is_line & ~is_given,
            "reactance",
            "other lines have a reactance, and the flows are shared by how those compare. Enter its own.",
            choices("flows", "reactance", {f"Use {typical:g}, as a typical line has": typical}),
        )
    is_always_tied = inputs.values("flows", "ties_angles_if_absent") | (not years.is_physical)
    report.grouped(
        "flows",
        is_line & inputs.values("flows", "decommissionable") & is_always_tied,
        "decommissionable",
        "a line that follows its reactance keeps it when capacity is retired, so it is never retired whole. To study "
        "its removal, make it inactive in a variant.",
    )
