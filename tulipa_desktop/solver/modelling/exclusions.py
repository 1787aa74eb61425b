"""Pairs of amounts of which only one may be above 0, such as a store's charging and discharging in one timestep.

A linear optimum mostly keeps that by itself. So a pair gets its binary only once a solution has broken it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.modelling.arrays import Arrays, Span
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Place

_NOISE = 1e-6  # of the most that the element moves
_LEAST = 1e-9


@dataclass(frozen=True)
class Exclusions:
    """An entry for each pair. Neither amount is ever negative."""

    one: Linear
    other: Linear
    owners: np.ndarray  # a number that the pairs of one element share. They follow one another in time
    segments: np.ndarray
    place: Callable[[int], Place]
    # The most that each amount can be, which may be infinite; and expressions that are at most 0 while the pairs hold.
    bounds: Callable[[], tuple[np.ndarray, np.ndarray]]
    cuts: Callable[[], list[Linear]]
    is_profitable: np.ndarray  # whether breaking it is known to pay, perhaps without end
    usual_size: float  # of the amounts in this model

    def highest(self, values: np.ndarray) -> np.ndarray:
        """For each pair: the most that its element moves either way at any time."""
        most = np.zeros(self.owners.max(initial=0) + 1)
        np.maximum.at(most, self.owners, np.maximum(self.one.value(values), self.other.value(values)))
        return most[self.owners]

    def overlaps(self, values: np.ndarray) -> np.ndarray:
        """By how much each pair is broken."""
        both = np.minimum(self.one.value(values), self.other.value(values))
        return np.where(both > _LEAST + _NOISE * self.highest(values), both, 0.0)


def guarded(arrays: Arrays, pairs: Exclusions, chosen: np.ndarray, most: tuple[np.ndarray, np.ndarray]) -> Arrays:
    """The model with a binary for each chosen pair, which lets one amount or the other be up to its `most`."""
    height, width = arrays.matrix.shape
    count, nothing = len(chosen), np.zeros(len(chosen))
    # Each is at most 0, given the binary's coefficient.
    parts = [(pairs.one[chosen], -most[0][chosen]), (pairs.other[chosen] - most[1][chosen], most[1][chosen])]
    parts += [(each[chosen], nothing) for each in pairs.cuts()]
    blocks = [sparse.hstack([_widened(amount.matrix, width), sparse.diags_array(gate)]) for amount, gate in parts]
    added = sparse.csr_array(sparse.vstack(blocks))
    added.eliminate_zeros()
    kept = np.flatnonzero(np.diff(added.indptr))
    entries, upper = np.tile(chosen, len(parts))[kept], -np.concatenate([each.constant for each, _ in parts])[kept]
    return replace(
        arrays,
        cost=np.append(arrays.cost, nothing),
        column_lower=np.append(arrays.column_lower, nothing),
        column_upper=np.append(arrays.column_upper, nothing + 1),
        integer=np.append(arrays.integer, np.ones(count, dtype=bool)),
        matrix=sparse.csr_array(sparse.vstack([_widened(arrays.matrix, width + count), added[kept]], format="csr")),
        row_lower=np.append(arrays.row_lower, np.full(len(kept), -np.inf)),
        row_upper=np.append(arrays.row_upper, upper),
        column_spans=[*arrays.column_spans, _span("direction", width, pairs, chosen)],
        row_spans=[*arrays.row_spans, _span("one_way_at_a_time", height, pairs, entries)],
    )


def _widened(matrix: Any, width: int) -> sparse.csr_array:
    return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], width))


def _span(name: str, first: int, pairs: Exclusions, entries: np.ndarray) -> Span:
    return Span(name, first, len(entries), lambda at: pairs.place(int(entries[at])), lambda: pairs.segments[entries])
