"""Checks of the relationships between flows."""

from __future__ import annotations

from tulipa_desktop.study.validation import ValidationReport


def check_relationships(report: ValidationReport) -> None:
    inputs, table = report.inputs, "flow_relationships"
    for at, word in ((1, "first"), (2, "second")):
        ends = (f"flow_{at}_from_asset", f"flow_{at}_to_asset")
        report.each(
            "error",
            table,
            inputs.in_use(table) & (inputs.rows_named(table, ends, "flows") < 0),
            ends[1],
            f"there is no such {word} flow. Add it to Flows, or correct its ends.",
        )
