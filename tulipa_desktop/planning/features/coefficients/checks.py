"""Checks of the relationships between flows."""

from __future__ import annotations

from collections import Counter

import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS
from tulipa_desktop.study.validation import ValidationReport


def check_relationships(report: ValidationReport) -> None:
    inputs, table = report.inputs, RELATIONSHIPS
    parallel = Counter(inputs.keys("flows", ("from_asset", "to_asset")))
    for at, word in ((1, "first"), (2, "second")):
        ends = (f"flow_{at}_from_asset", f"flow_{at}_to_asset")
        report.each(
            "error",
            table,
            inputs.in_use(table) & (inputs.rows_named(table, ends, "flows") < 0),
            ends[1],
            f"there is no such {word} flow. Add it to Flows, or correct its ends.",
        )
        report.each(
            "error",
            table,
            inputs.in_use(table) & np.array([parallel[key] > 1 for key in inputs.keys(table, ends)], dtype=bool),
            ends[1],
            f"several parallel flows have the ends of the {word}. Lead the one that is meant through a hub of its own.",
        )
