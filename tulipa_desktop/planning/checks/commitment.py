"""Checks of unit commitment and ramping."""

from __future__ import annotations

from tulipa_desktop.planning.tables.commitment import is_committed
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.validation import ValidationReport


def check_commitment(report: ValidationReport) -> None:
    inputs = report.inputs
    asset, used = lambda column: inputs.values("assets", column), inputs.in_use("assets")
    report.each(
        "error",
        "assets",
        used & (is_committed(inputs) | (asset("ramping") & (not is_physical(inputs)))) & (asset("capacity") == 0),
        "capacity",
        "it is run in units, so it needs a unit size. For one unit, enter its whole capacity.",
    )
    report.grouped(
        "assets",
        used & asset("ramping") & ((asset("max_ramp_up") == 0) | (asset("max_ramp_down") == 0)),
        "max_ramp_up",
        "with a ramp of 0, output cannot change that way at all. Enter a share, or untick 'Ramping'.",
    )
