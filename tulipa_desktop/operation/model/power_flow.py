"""The AC part of the grid in one stage: its islands, its voltage angles and its distribution factors."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from tulipa_desktop.operation.tables.rules import is_physical
from tulipa_desktop.operation.time.stages import Stage

# A distribution factor below this is what rounding has left of 0.
_DUST = 1e-11


def obeys_voltage_law(stage: Stage) -> np.ndarray:
    """A branch of 0 MW is open. In IARA it holds both its ends at one angle, which blocks the paths in parallel."""
    inputs = stage.inputs
    is_open = (inputs.values("branches", "capacity_mw") == 0) & is_physical(inputs)
    return stage.in_service("branches") & (inputs.values("branches", "model") == "ac") & ~is_open


class AcGrid:
    def __init__(self, stage: Stage, is_used: bool) -> None:
        inputs, count = stage.inputs, stage.inputs.length("buses")
        self.branches = rows = np.flatnonzero(obeys_voltage_law(stage) & is_used)
        self._ends = np.array([inputs.referenced("branches", end)[rows] for end in ("from_bus", "to_bus")])
        self._admittances = 1 / inputs.values("branches", "reactance_pu")[rows]
        signs, columns = np.repeat([1.0, -1.0], len(rows)), np.tile(np.arange(len(rows)), 2)
        incidence = sparse.csr_array((signs, (self._ends.ravel(), columns)), shape=(count, len(rows)))
        islands = csgraph.connected_components(incidence @ incidence.T, directed=False)[1] if count else np.empty(0)
        self.is_free = np.ones(count, dtype=bool)  # all but the first bus of each island, whose angle is 0
        self.is_free[np.unique(islands, return_index=True)[1]] = False
        self._incidence = incidence[np.flatnonzero(self.is_free)]

    @cached_property
    def _factors(self) -> Any:
        susceptances = self._incidence @ sparse.diags_array(self._admittances) @ self._incidence.T
        return linalg.splu(sparse.csc_array(susceptances))

    def angles(self, flows: np.ndarray) -> np.ndarray:
        """By bus and step, from the flows of `branches` by step."""
        angles = np.zeros((len(self.is_free), flows.shape[1]))
        if len(self.branches):
            angles[self.is_free] = self._factors.solve(self._incidence @ flows)
        return angles

    @cached_property
    def closing_loops(self) -> np.ndarray:
        """The branches outside a spanning forest. Given their flows, the buses' balances settle all the others."""
        roots, closing = list(range(len(self.is_free))), []

        def root_of(bus: int) -> int:
            while roots[bus] != bus:
                roots[bus] = roots[roots[bus]]
                bus = roots[bus]
            return bus

        for branch, (source, target) in enumerate(self._ends.T.tolist()):
            if root_of(source) == root_of(target):
                closing.append(branch)
            roots[root_of(source)] = root_of(target)
        return np.array(closing, dtype=np.int64)

    def distributed(self) -> sparse.coo_array:
        """The flow that the PTDF give each of `closing_loops`, from the injections that all the flows imply."""
        loops = self.closing_loops
        if not len(loops):
            return sparse.coo_array((0, len(self.branches)))
        ptdf = self._factors.solve(self._incidence[:, loops].toarray() * self._admittances[loops])
        factors = (self._incidence.T @ ptdf).T
        return sparse.coo_array(np.where(np.abs(factors) > _DUST, factors, 0.0))
