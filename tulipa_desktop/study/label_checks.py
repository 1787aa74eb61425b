"""Checks of technologies, for every kind of study."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import nearest
from tulipa_desktop.study.validation import ValidationReport


def check_technologies(report: ValidationReport) -> None:
    """A technology need not be listed, but one that is misspelt would inherit nothing."""
    inputs = report.inputs
    known = inputs.names(TECHNOLOGIES)
    for table in (each.name for each in inputs.schema.tables if known and TECHNOLOGY in each.declared):
        if inputs.schema[table].column(TECHNOLOGY).kind_checks_reference:
            names = inputs.values(table, TECHNOLOGY)
            for name in sorted(set(names) - {"", *known}):
                if meant := nearest(name, known, 0.85):
                    message = f"Technologies has no '{name}', so nothing is inherited. Did you mean '{meant}'?"
                    report.grouped(table, np.asarray((names == name) & inputs.in_use(table)), TECHNOLOGY, message)
