"""Checks of technologies, for every kind of study."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.study.cells import is_empty
from tulipa_desktop.study.draft import Draft, filling
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import Remedy, listed, nearest
from tulipa_desktop.study.validation import ValidationReport


def check_technologies(report: ValidationReport) -> None:
    """A technology need not be listed, but one that is misspelt would inherit nothing."""
    inputs = report.inputs
    known = inputs.names(TECHNOLOGIES)
    for table in (each.name for each in inputs.schema.tables if known and TECHNOLOGY in each.declared):
        if inputs.schema[table].column(TECHNOLOGY).kind_checks_reference:
            names = inputs.values(table, TECHNOLOGY)
            for name in sorted(set(names) - {"", *known}):
                rows = np.flatnonzero((names == name) & inputs.in_use(table)).tolist()
                if rows and (meant := nearest(name, known, 0.85)):
                    _report_misspelt(report, table, rows, name, meant)


def _report_misspelt(report: ValidationReport, table: str, rows: list[int], name: str, meant: str) -> None:
    """It is an error if the one that is meant says anything that results depend on."""
    inputs = report.inputs
    at, declared = inputs.names(TECHNOLOGIES).index(meant), inputs.schema[TECHNOLOGIES]
    figures = (each.name for each in declared.columns if not each.is_remark and each.name not in declared.key)
    has_figures = any(not is_empty(inputs.cells(TECHNOLOGIES)[column][at]) for column in figures) or any(
        at in inputs.owners(each.name) for each in inputs.schema.tables if each.belongs_to == TECHNOLOGIES
    )
    who = listed([inputs.names(table)[row] for row in rows])
    message = f"{who}: Technologies has no '{name}', so nothing is inherited. Did you mean '{meant}'?"
    add = partial(Draft.append, table=TECHNOLOGIES, count=1, columns={"name": [name]})
    remedies = filling(f"Use {meant}", table, TECHNOLOGY, rows, meant), Remedy(f"Add {name}", add)
    also = ((table, row, TECHNOLOGY) for row in rows[1:])
    report.add("error" if has_figures else "warning", table, rows[0], TECHNOLOGY, message, also, remedies)
