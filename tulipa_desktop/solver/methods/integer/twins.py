"""Counts identical units together, so that a search need not try each of them in each of the others' places.

Without the rows that many columns share, such as balances, a model falls into units. Twins have the same rows, bounds
and costs, and the same terms in the shared rows. Their sum obeys the sum of their rows, so it is a relaxation.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.instance import HighsInstance
from tulipa_desktop.solver.highs.linear_program import LinearProgram, connected_labels
from tulipa_desktop.solver.highs.messages import Options

_LONGEST_OWN = 200  # terms in a row of one unit, such as its minimum uptime


@dataclass(frozen=True)
class Merged:
    program: LinearProgram
    integer: np.ndarray
    place: np.ndarray  # for each column of the model, that of the sum which it is part of
    groups: list[list[tuple[np.ndarray, np.ndarray]]]  # of twins, each with its rows and columns

    @property
    def counts(self) -> np.ndarray:
        return np.bincount(self.place)

    def uneven(self, whole: LinearProgram, integer: np.ndarray, sums: np.ndarray, options: Options) -> np.ndarray:
        """For each column: whether it is of twins that cannot do together what their sum does."""
        found = np.zeros(len(integer), dtype=bool)
        for group in self.groups:
            rows, columns = map(np.concatenate, zip(*group, strict=True))
            own = replace(whole.restricted(rows, columns), cost=np.zeros(len(columns)), offset=0.0)
            total = sums[self.place[group[0][1]]]
            adding = sparse.hstack([sparse.eye_array(len(total))] * len(group), format="csr")
            request = own.with_rows(adding, total - 1e-6, total + 1e-6).request(options, integer[columns])
            found[columns] = not HighsInstance(request, math.inf).run()
        return found


def shared_rows(program: LinearProgram, integer: np.ndarray) -> np.ndarray:
    """Balances, and other rows without a whole number that join more columns than a ramp does."""
    lengths, is_plain = np.diff(program.matrix.indptr), abs(program.matrix) @ integer == 0
    return (lengths > _LONGEST_OWN) | is_plain & ((program.row_lower == program.row_upper) | (lengths > 3))


def _unit_labels(program: LinearProgram, is_shared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The unit that each row and each column belongs to. A shared row has a label of its own."""
    own = sparse.csr_array(sparse.diags_array(1.0 * ~is_shared) @ program.matrix)
    own.eliminate_zeros()
    return connected_labels(own)


def merged(program: LinearProgram, integer: np.ndarray, is_shared: np.ndarray, is_parted: np.ndarray) -> Merged:
    (of_row, of_column), matrix = _unit_labels(program, is_shared), program.matrix
    shared, twins = sparse.csc_array(matrix[is_shared]), defaultdict(list)
    for label in np.unique(of_column[integer & ~is_parted]).tolist():
        rows, columns = np.flatnonzero(of_row == label), np.flatnonzero(of_column == label)
        parts = [each[columns] for each in (program.cost, program.lower, program.upper, integer)]
        parts += [program.row_lower[rows], program.row_upper[rows]]
        for block in (matrix[rows][:, columns], shared[:, columns]):
            block.sort_indices()
            parts += [block.indptr, block.indices, block.data.round(9)]
        twins[b"|".join((each + 0).tobytes() for each in parts)].append((rows, columns))
    place, times = np.arange(len(integer)), np.ones(len(is_shared))
    for (rows, columns), *others in twins.values():
        times[rows] += len(others)
        for own_rows, own_columns in others:
            place[own_columns], times[own_rows] = columns, 0
    kept, place = np.unique(place, return_inverse=True)
    counts, rows = np.bincount(place), np.flatnonzero(times)
    single = program.restricted(rows, kept)
    summed = replace(single, lower=single.lower * counts, upper=single.upper * counts)
    summed = replace(summed, row_lower=single.row_lower * times[rows], row_upper=single.row_upper * times[rows])
    return Merged(summed, integer[kept], place, [each for each in twins.values() if len(each) > 1])
