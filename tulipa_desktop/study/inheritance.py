"""Writes inherited cells into the rows that inherit them."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs


def written_out(inputs: Inputs) -> Inputs:
    """The same study, in which no cell is inherited any more."""
    draft = Draft(inputs)
    for table, source in ((each.name, each.inherits.table) for each in inputs.schema.tables if each.inherits):
        count = inputs.length(source)
        for name in (each.name for each in inputs.schema[source].columns if each.is_handed_down and count):
            if empty(inputs.cells(source)[name]).all():
                continue
            given = inputs.given(table, name)
            rows = np.flatnonzero(empty(inputs.cells(table)[name]) & ~empty(given) & inputs.applies(table, name))
            draft.put(table, name, rows, given[rows])
            draft.fill(source, name, range(count), None)
    return draft.inputs
