"""Capacity through the years: what exists, what is built and what is retired."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.year_index import VariableSpec, add_yearly
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Program

# 0.3 / 0.1 is just under 3 in floating point.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Sizing:
    """The columns that one sort of capacity takes its data from."""

    name: str
    table: str
    existing: str
    suffix: str = ""

    def __getitem__(self, column: str) -> str:
        return column + self.suffix


POWER = Sizing("asset", "assets", "initial_capacity")
LINES = Sizing("flow", "flows", "")  # it has one existing capacity each way
ENERGY = Sizing("storage_energy", "assets", "initial_storage_capacity", "_storage_energy")


class Fleet:
    """Amounts are in MW or MWh. Variables count units."""

    def __init__(self, years: Years, program: Program, sizing: Sizing) -> None:
        self._years, self._program, self.sizing = years, program, sizing
        inputs, table = years.inputs, sizing.table
        self.unit_size = inputs.values(table, sizing["capacity"])
        self._can_change = inputs.counts(table, sizing["capacity"])
        self.cohorts = {year: years.cohorts(table, year, sizing.existing) for year in years.numbers}
        self.investable = {
            year: Elements(years.view(year), table, np.flatnonzero(years.investable(table, year) & self._can_change))
            for year in years.numbers
        }
        self._retiring = {year: self._may_retire(year) for year in years.numbers}
        whole = sizing["investment_integer"]
        new = {y: VariableSpec(each, 0.0, self._most_units(each), each[whole]) for y, each in self.investable.items()}
        gone = {year: VariableSpec(each, 0.0, np.inf, each[whole]) for year, each in self._retiring.items()}
        self.new_units = add_yearly(program, f"{sizing.name}_investment", "New units.", new)
        self._retired_units = add_yearly(program, f"{sizing.name}_retirement", "Retired units.", gone)

    def _may_retire(self, year: int) -> Elements:
        cohorts = self.cohorts[year]
        chosen = cohorts.may_retire & self._can_change[cohorts.rows]
        return Elements(self._years.view(year), self.sizing.table, cohorts.rows[chosen], cohorts.vintages[chosen])

    def _most_units(self, elements: Elements) -> np.ndarray:
        limit, size = elements[self.sizing["investment_limit"]], self.unit_size[elements.rows]
        units = np.divide(np.where(np.isnan(limit), np.inf, limit), size, out=np.zeros(len(size)), where=size > 0)
        return np.where(elements[self.sizing["investment_integer"]], np.floor(units * (1 + 1e-12) + _ROUNDING), units)

    def built(self, year: int) -> Linear:
        """In that year, for each row of the table."""
        rows = self.investable[year].rows
        return self._program.terms(
            len(self.unit_size), rows, self.new_units[year], np.arange(len(rows)), self.unit_size[rows]
        )

    def retired(self, year: int) -> Linear:
        rows = self._retiring[year].rows
        return self._program.terms(
            len(self.unit_size), rows, self._retired_units[year], np.arange(len(rows)), self._steps(rows)
        )

    def _steps(self, rows: np.ndarray) -> np.ndarray:
        """Without a unit size, capacity is retired by the MW."""
        return np.where(self.unit_size[rows] > 0, self.unit_size[rows], 1.0)

    def of_cohorts(self, year: int) -> Linear:
        """What each cohort has gained and lost, apart from what exists."""
        cohorts, program = self.cohorts[year], self._program
        keys = zip(cohorts.rows.tolist(), np.where(cohorts.is_apart, cohorts.vintages, -1).tolist(), strict=True)
        position = {key: at for at, key in enumerate(keys)}

        def cohort_of(rows: np.ndarray, vintages: np.ndarray) -> np.ndarray:
            pairs = zip(rows.tolist(), vintages.tolist(), strict=True)
            return np.array([position.get(pair, position.get((pair[0], -1), -1)) for pair in pairs], dtype=np.int64)

        change = program.zeros(len(cohorts.rows))
        for earlier in (each for each in self._years.numbers if each <= year):
            rows, gone = self.investable[earlier].rows, self._retiring[earlier]
            into = cohort_of(rows, np.full(len(rows), earlier))
            kept = np.flatnonzero((into >= 0) & self._years.is_alive(self.sizing.table, rows, earlier, year))
            change += program.terms(len(change), into[kept], self.new_units[earlier], kept, self.unit_size[rows[kept]])
            if len(gone):
                kept = np.flatnonzero((into := cohort_of(gone.rows, np.asarray(gone.tags))) >= 0)
                change -= program.terms(
                    len(change), into[kept], self._retired_units[earlier], kept, self._steps(gone.rows[kept])
                )
        return change

    def change(self, year: int) -> Linear:
        """The same for each row of the table."""
        rows = self.cohorts[year].rows
        shape = (len(self.unit_size), len(rows))
        return self.of_cohorts(year).combined(
            sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape)
        )

    def existing(self, year: int) -> np.ndarray:
        cohorts = self.cohorts[year]
        return np.bincount(cohorts.rows, cohorts.existing, len(self.unit_size)).astype(float)

    def overnight_cost(self, year: int) -> Linear:
        """Of what is built in that year, for each row of the table."""
        rows, prices = self.investable[year].rows, np.zeros(len(self.unit_size))
        prices[rows] = self.investable[year][self.sizing["investment_cost"]]
        return self.built(year) * prices

    def instalments(self, year: int) -> Linear:
        """What is paid in that year for all that has been built."""
        years, table = self._years, self.sizing.table
        life, paid = years.inputs.values(table, "economic_lifetime"), self._program.zeros(len(self.unit_size))
        for built in (each for each in years.numbers if each <= year):
            paid += self.overnight_cost(built) * (years.annuity(table) * (year < built + life))
        return paid

    def fixed_cost(self, year: int) -> Linear:
        """For each cohort, at its vintage's rate. A line pays for the mean of its two directions."""
        cohorts, view, table = self.cohorts[year], self._years.view(year), self.sizing.table
        ways = (view.values(table, f"initial_{way}_capacity")[cohorts.rows] / 2 for way in ("export", "import"))
        existing = cohorts.existing if self.sizing.existing else sum(ways)
        rates = self._years.of_vintages(table, self.sizing["fixed_cost"], cohorts.rows, cohorts.vintages)
        return (self.of_cohorts(year) + existing) * rates
