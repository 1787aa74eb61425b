"""Says where a factor changes nothing, because the row gives the same thing in another column."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Rows
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import counted, listed


def idle_scalings(inputs: Inputs, table: str, scaled: Mapping[str, Rows]) -> dict[str, str]:
    """A message for each such column. `scaled` has the rows of each column that take a factor."""
    declared, found = inputs.schema[table], {}
    for name, rows in scaled.items():
        if not (other := declared.column(name).instead_of):
            continue
        is_idle = empty(inputs.given(table, name)) & ~empty(inputs.given(table, other)) & inputs.counts(table, other)
        if missed := sorted(set(np.flatnonzero(is_idle).tolist()) & set(rows) - set(scaled.get(other, ()))):
            names = [inputs.names(table)[row] for row in missed]
            who = listed(names) if all(names) else counted(len(missed), "row")
            found[name] = (
                f"Scaling '{declared.column(name).label}' changes nothing for {who}, where "
                f"'{declared.column(other).label}' is given in its place. Scale that."
            )
    return found
