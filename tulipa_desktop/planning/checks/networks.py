"""Checks of lines that follow their reactance."""

from __future__ import annotations

from tulipa_desktop.planning.time.milestone_years import Years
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
    report.grouped(
        "flows",
        inputs.counts("flows", "dc_opf")
        & inputs.values("flows", "dc_opf")
        & inputs.values("flows", "decommissionable"),
        "decommissionable",
        "a line that follows its reactance keeps it when capacity is retired, so it is never retired whole. To study "
        "its removal, make it inactive in a variant.",
    )
