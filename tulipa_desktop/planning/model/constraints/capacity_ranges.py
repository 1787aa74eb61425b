"""Limits on all the capacity that stands in a year."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import storage_capacity
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def _range(system: System, table: str, column: str, standing: Linear) -> Rows:
    inputs = system.inputs
    least, most = (inputs.values(table, f"{side}_{column}") for side in ("min", "max"))
    # In the view of a year in which nothing may be built, the columns would seem not to apply.
    rows = np.flatnonzero(system.years.inputs.counts(table, f"max_{column}") & ((least > 0) | np.isfinite(most)))
    lower, upper = np.where(least > 0, least, -np.inf)[rows], np.where(np.isnan(most), np.inf, most)[rows]
    standing = standing[rows]
    is_met = np.isclose(standing.constant, np.clip(standing.constant, lower, upper), rtol=1e-9, atol=1e-9)
    return Rows(Elements(inputs, table, rows), Relation(standing, lower, upper), where=standing.has_terms | ~is_met)


@family(is_limit=True)
def capacity_range(system: System) -> Rows:
    """An asset's capacity, existing and new, lies between its minimum and its maximum."""
    return _range(system, "assets", "capacity", installed_capacity(system))


@family(is_limit=True)
def storage_capacity_range(system: System) -> Rows:
    """So does the energy that a store can hold."""
    return _range(system, "assets", "storage_capacity", storage_capacity(system))


@family(is_limit=True)
def line_capacity_range(system: System) -> Rows:
    """So does the forward capacity of a transport flow."""
    return _range(system, "flows", "capacity", line_capacity(system)[FORWARD])
