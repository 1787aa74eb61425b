"""The units that are built, of assets or of transport flows."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.blocks import Elements
from tulipa_desktop.solver.linear import Linear
from tulipa_desktop.solver.program import Program
from tulipa_desktop.study.inputs import Inputs

# 0.3 / 0.1 is just under 3 in floating point.
_ROUNDING = 1e-9


class Investment:
    def __init__(self, inputs: Inputs, program: Program, table: str, name: str) -> None:
        self._program = program
        self._table_length = len(inputs.table(table))
        self.elements = elements = Elements(inputs, table, np.flatnonzero(inputs.counts(table, "investment_cost")))
        whole = elements["investment_integer"]
        self.units = program.add_variables(name, "New units.", elements, 0.0, _most_units(elements), whole)

    def built(self) -> Linear:
        """The new MW of each row of the table, which is none if it is not investable."""
        elements = self.elements
        entries = np.arange(len(elements))
        return self._program.terms(self._table_length, elements.rows, self.units, entries, elements["capacity"])

    def cost(self) -> Linear:
        """The cost of each investable element."""
        return self.built()[self.elements.rows] * self.elements["investment_cost"]


def _most_units(elements: Elements) -> np.ndarray:
    limit, size = elements["investment_limit"], elements["capacity"]
    units = np.divide(np.where(np.isnan(limit), np.inf, limit), size, out=np.zeros(len(size)), where=size > 0)
    return np.where(elements["investment_integer"], np.floor(units * (1 + 1e-12) + _ROUNDING), units)
