"""Finds where a factor would change nothing, because the row gives the same thing in another column."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Rows
from tulipa_desktop.study.inputs import Inputs


def idle_scalings(inputs: Inputs, table: str, scaled: Mapping[str, Rows]) -> dict[str, list[int]]:
    """Those rows of each column. `scaled` has the rows of each column that take a factor."""
    declared, found = inputs.schema[table], {}
    for name, rows in scaled.items():
        if not (other := declared.column(name).instead_of):
            continue
        is_idle = empty(inputs.given(table, name)) & ~empty(inputs.given(table, other)) & inputs.counts(table, other)
        if missed := sorted(set(np.flatnonzero(is_idle).tolist()) & set(rows) - set(scaled.get(other, ()))):
            found[name] = missed
    return found
