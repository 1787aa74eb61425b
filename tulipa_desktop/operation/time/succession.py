"""Which step a thermal unit's state comes from, also at the start of a period."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from tulipa_desktop.operation.tables.rules import is_physical
from tulipa_desktop.operation.tables.time import carries_over, wraps_round
from tulipa_desktop.operation.time.entries import Entries


def entries_before(units: Entries, counts: np.ndarray, wraps: np.ndarray | bool = False) -> np.ndarray:
    """The entry that each follows, or -1. A period's first follows its own last where it `wraps`.

    A state passes from one period to the next only between entries that `counts` selects.
    """
    horizon, own = units.horizon, np.arange(len(units))
    opening = np.where(wraps, own + horizon.subperiods - 1, -1)
    if carries_over(horizon.inputs):
        parents = horizon.copy_parents[horizon.copy[units.step]]
        last = units.find(units, horizon.last_steps[parents])
        opening = np.where((parents >= 0) & counts & counts[last], last, -1)
    return np.where(units.subperiod > 0, own - 1, opening)


def repeats_itself(units: Entries) -> np.ndarray:
    """Where a committed unit comes to its period from that period's end, since no state before it is given."""
    inputs = units.horizon.inputs
    initial = [units.has(f"initial_{column}") for column in ("uptime_h", "downtime_h", "generation_mw")]
    is_given = (units["initial_status"] != "") | np.any(initial, axis=0)
    return ~(units.in_first_period & is_given) & (wraps_round(inputs) and is_physical(inputs))


def windows_back(units: Entries, before: np.ndarray, hours: np.ndarray) -> sparse.csr_array:
    """For each entry that has `hours`: itself, and once each those that start less than so long before it."""
    rows = np.flatnonzero(~np.isnan(hours))
    reached, elapsed, found = rows, np.zeros(len(rows)), [(rows, rows)]
    while len(rows):
        reached = before[reached]
        elapsed = elapsed + units.hours[reached]
        goes_on = (reached >= 0) & (reached != rows) & (elapsed < hours[rows])
        rows, reached, elapsed = rows[goes_on], reached[goes_on], elapsed[goes_on]
        found.append((rows, reached))
    places = np.hstack(found)
    return sparse.csr_array((np.ones(places.shape[1]), tuple(places)), shape=(len(units), len(units)))
