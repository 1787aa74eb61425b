"""Takes the angles and line flows out of a model, and puts a line's limit back only once it is broken.

A network is found from the matrix: free columns without a cost, which are the angles, and the columns of the rows that
hold those. Where the equations around them settle them all, they are a linear function of the other columns.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from tulipa_desktop.solver.highs.linear_program import LinearProgram, connected_labels

_MOST_ROWS = 1500  # of one network, whose factors are dense
_MOST_TERMS = 30_000_000
_NOISE = 1e-10


@dataclass(frozen=True)
class WithoutNetwork:
    """The columns `gone` are `constants` − `factors` · the columns `kept`."""

    whole: LinearProgram
    program: LinearProgram
    kept: np.ndarray
    gone: np.ndarray
    factors: sparse.csr_array
    constants: np.ndarray

    def restored(self, values: np.ndarray) -> np.ndarray:
        found = np.empty(len(self.whole.cost))
        found[self.kept], found[self.gone] = values, self.constants - self.factors @ values
        return found

    def beyond(self, values: np.ndarray, share: float) -> np.ndarray:
        """For each column that is gone: whether it is beyond that share of its range, or at 1 outside its bounds."""
        lower, upper = self.whole.lower[self.gone], self.whole.upper[self.gone]
        level, extent = self.constants - self.factors @ values, upper - lower
        margin = np.where(np.isfinite(extent), extent, 0) * (1 - share) / 2 - 1e-7
        return (level < lower + margin) | (level > upper - margin)

    def limits(self, is_chosen: np.ndarray) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
        """The bounds of these columns, as rows with their two sides."""
        gone, constants = self.gone[is_chosen], self.constants[is_chosen]
        return self.factors[is_chosen], constants - self.whole.upper[gone], constants - self.whole.lower[gone]

    def watching(self, is_watched: np.ndarray) -> LinearProgram:
        return self.program.with_rows(*self.limits(is_watched))


def without_network(program: LinearProgram, integer: np.ndarray) -> WithoutNetwork:
    """The model with its angles and line flows eliminated. One that has none comes back as it is."""
    matrix, pattern = program.matrix, abs(program.matrix)
    is_plain = ~integer & (program.cost == 0) & (pattern.T @ (program.row_lower < program.row_upper) == 0)
    is_angle = is_plain & np.isinf(program.lower) & np.isinf(program.upper)
    is_near = pattern.T @ (pattern @ is_angle > 0) > 0
    candidates = np.flatnonzero(is_plain & is_near & (program.lower < program.upper))
    body = sparse.csr_array(matrix[:, candidates])
    of_row, of_column = connected_labels(body)
    known: dict[bytes, tuple[np.ndarray, np.ndarray] | None] = {}
    networks, terms = [], 0
    for label in np.unique(of_column).tolist():
        rows, columns = np.flatnonzero(of_row == label), np.flatnonzero(of_column == label)
        if len(columns) <= len(rows) <= _MOST_ROWS and (terms := terms + len(rows) * len(columns)) <= _MOST_TERMS:
            block = body[rows][:, columns].toarray()
            if (key := block.tobytes() + str(block.shape).encode()) not in known:
                known[key] = _solved_for(block)
            if solved := known[key]:
                networks.append((rows, candidates[columns], *solved))
    if not networks:
        none = np.empty(0, dtype=np.int64)
        return WithoutNetwork(program, program, np.arange(len(integer)), none, matrix[:0], np.empty(0))
    rows, gone = (np.concatenate([each[at] for each in networks]) for at in (0, 1))
    inverse, balances = (sparse.block_diag([each[at] for each in networks], format="csr") for at in (2, 3))
    kept, others = np.setdiff1d(np.arange(len(integer)), gone), np.setdiff1d(np.arange(matrix.shape[0]), rows)
    rest, sides = matrix[rows][:, kept], program.row_lower[rows]
    reduced = program.restricted(others, kept).with_rows(_tidy(balances @ rest), balances @ sides, balances @ sides)
    return WithoutNetwork(program, reduced, kept, gone, _tidy(inverse @ rest), inverse @ sides)


def _solved_for(block: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """For block · x = r: the matrix that gives x from r, and the one that r must make 0. None if x is not settled."""
    width = block.shape[1]
    order, _, upper = linalg.lu(block, p_indices=True)
    if (pivots := np.abs(upper.diagonal())).min() < 1e-9 * pivots.max():
        return None
    rows, inverse = np.argsort(order), np.zeros(block.shape[::-1])
    inverse[:, rows[:width]] = linalg.inv(block[rows[:width]])
    balances = np.eye(len(block))[rows[width:]] - block[rows[width:]] @ inverse
    return inverse, balances / np.abs(balances).max(axis=1, keepdims=True)


def _tidy(matrix: sparse.csr_array) -> sparse.csr_array:
    """Without the noise of the inverse, which would hide both its zeros and that two columns are alike."""
    matrix = sparse.csr_array(matrix)
    matrix.data[np.abs(matrix.data) < _NOISE] = 0
    is_whole = np.abs(matrix.data - matrix.data.round()) < _NOISE
    matrix.data[is_whole] = matrix.data[is_whole].round()
    matrix.eliminate_zeros()
    return matrix
