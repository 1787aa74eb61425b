"""A program as: least cost · x, with equations · x = targets and limits · x ≥ floors, in units near 1."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.linear_program import LinearProgram
from tulipa_desktop.solver.methods.interior.structure import Structure


class StandardForm:
    """Its columns are the ordinary ones, a slack for each inequality among the equations, and the linking variables."""

    def __init__(self, program: LinearProgram, structure: Structure) -> None:
        self._program, self.structure = program, structure
        self._rows = rows = np.concatenate([structure.band_rows, structure.linking_rows])
        loose = np.flatnonzero(program.row_lower[rows] < program.row_upper[rows])
        width, own = len(program.cost), program.matrix[rows]
        ordinary = np.setdiff1d(np.arange(width), structure.linking_variables)
        self._order = order = np.concatenate([ordinary, width + np.arange(len(loose)), structure.linking_variables])
        self.ordinary = len(ordinary) + len(loose)

        slacks = sparse.csr_array((-np.ones(len(loose)), (loose, np.arange(len(loose)))), (len(rows), len(loose)))
        self.equations = sparse.csr_array(sparse.hstack([own, slacks], format="csr")[:, order])
        targets = program.row_lower[rows]
        targets[loose] = 0

        capacity = program.matrix[structure.capacity_rows]
        capacity = sparse.csr_array((capacity.data, capacity.indices, capacity.indptr), (capacity.shape[0], len(order)))
        bodies = sparse.vstack([capacity, sparse.eye_array(len(order))], format="csr")[:, order]
        capacity_rows, slack_rows = structure.capacity_rows, rows[loose]
        lower = np.concatenate([program.row_lower[capacity_rows], program.lower, program.row_lower[slack_rows]])
        upper = np.concatenate([program.row_upper[capacity_rows], program.upper, program.row_upper[slack_rows]])
        self._below, self._above = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
        self.limits = sparse.csr_array(sparse.vstack([bodies[self._below], -bodies[self._above]], format="csr"))
        floors = np.concatenate([lower[self._below], -upper[self._above]])

        cost = np.append(program.cost, np.zeros(len(loose)))[order]
        sides = np.concatenate([program.row_lower[structure.band_rows], program.row_upper[structure.band_rows]])
        self.amount, self.money = typical_size(sides, floors), typical_size(cost[: self.ordinary], cost)
        self.targets, self.floors, self.cost = targets / self.amount, floors / self.amount, cost / self.money
        self.offset = program.offset / self.amount / self.money

    def restored(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The program's own values and duals."""
        capacity_rows, values = self.structure.capacity_rows, np.empty(len(x))
        values[self._order] = x * self.amount
        of_bodies, duals = np.zeros(len(capacity_rows) + len(x)), np.zeros(len(self._program.row_lower))
        of_bodies[self._below] += z[: len(self._below)]
        of_bodies[self._above] -= z[len(self._below) :]
        duals[self._rows], duals[capacity_rows] = y, of_bodies[: len(capacity_rows)]
        return values[: len(self._program.cost)], duals * self.money


def typical_size(*candidates: np.ndarray) -> float:
    magnitudes = (np.abs(each[np.isfinite(each) & (each != 0)]) for each in candidates)
    return next((float(np.median(each)) for each in magnitudes if len(each)), 1.0)
