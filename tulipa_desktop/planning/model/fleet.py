"""Capacity through the years: what exists, what is built and what is retired."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.retirement import Lot, Retirement
from tulipa_desktop.planning.model.sizing import WAYS, Sizing
from tulipa_desktop.planning.model.year_index import VariableSpec, add_yearly
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.planning.time.instalments import annuity
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Program

# 0.3 / 0.1 is just under 3 in floating point.
_ROUNDING = 1e-9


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
        whole = sizing["investment_integer"]
        new = {y: VariableSpec(each, 0.0, self._most_units(each), each[whole]) for y, each in self.investable.items()}
        self.new_units = add_yearly(program, f"{sizing.name}_investment", "New units.", new)
        self.retirement = Retirement(years, program, sizing, self.cohorts, self.investable)
        self._changes: dict[int, Linear] = {}

    def _most_units(self, elements: Elements) -> np.ndarray:
        limit, size = elements[self.sizing["investment_limit"]], self.unit_size[elements.rows]
        units = np.divide(np.where(np.isnan(limit), np.inf, limit), size, out=np.zeros(len(size)), where=size > 0)
        return np.where(elements[self.sizing["investment_integer"]], np.floor(units * (1 + 1e-12) + _ROUNDING), units)

    def built(self, year: int) -> Linear:
        """In that year, for each row of the table."""
        rows = self.investable[year].rows
        entries, sizes = np.arange(len(rows)), self.unit_size[rows]
        return self._program.terms(len(self.unit_size), rows, self.new_units[year], entries, sizes)

    def built_lots(self, lots: list[Lot]) -> Linear:
        """What was built of each of these elements in the year that it is given with."""
        rows, vintages = np.array(lots, dtype=np.int64).reshape(-1, 2).T
        total = self._program.zeros(len(lots))
        for year in np.unique(vintages).tolist():
            total += self.built(year)[rows] * (vintages == year)
        return total

    def of_cohorts(self, year: int) -> Linear:
        """What each cohort has gained and lost, apart from what exists."""
        if year not in self._changes:
            change = -self.retirement.missing(year)
            for earlier in self._years.until(year):
                rows = self.investable[earlier].rows
                into = np.array([self.retirement.cohort_of(year, (row, earlier)) for row in rows.tolist()], np.int64)
                kept = np.flatnonzero((into >= 0) & self._years.is_alive(self.sizing.table, rows, earlier, year))
                sizes = self.unit_size[rows[kept]]
                change += self._program.terms(len(change), into[kept], self.new_units[earlier], kept, sizes)
            self._changes[year] = change
        return self._changes[year]

    def by_row(self, year: int, of_cohorts: Linear) -> Linear:
        """Sums for each row of the table."""
        rows = self.cohorts[year].rows
        return of_cohorts.summed(len(self.unit_size), rows, np.arange(len(rows)))

    def change(self, year: int) -> Linear:
        return self.by_row(year, self.of_cohorts(year))

    def existing(self, year: int) -> np.ndarray:
        cohorts = self.cohorts[year]
        return np.bincount(cohorts.rows, cohorts.existing, len(self.unit_size)).astype(float)

    def investment_cost(self, year: int) -> Linear:
        """Of what is built in that year, for each row of the table. Without milestone years, it is a yearly cost."""
        rows, prices = self.investable[year].rows, np.zeros(len(self.unit_size))
        prices[rows] = self.investable[year][self.sizing["investment_cost"]]
        return self.built(year) * prices

    def instalments(self, year: int) -> Linear:
        """What is paid in that year for all that has been built."""
        years, table = self._years, self.sizing.table
        life, paid = years.inputs.values(table, "economic_lifetime"), self._program.zeros(len(self.unit_size))
        for built in years.until(year):
            paid += self.investment_cost(built) * (annuity(years, table) * (year < built + life))
        return paid

    def fixed_cost(self, year: int) -> Linear:
        """For each cohort, at its vintage's rate. A line pays for its larger direction; in Tulipa, for the mean."""
        cohorts, view, table = self.cohorts[year], self._years.view(year), self.sizing.table
        existing = cohorts.existing
        if not self.sizing.existing:
            ways = [view.values(table, way)[cohorts.rows] for way in WAYS]
            existing = np.max(ways, axis=0) if self._years.is_physical else np.mean(ways, axis=0)
        rates = self._years.of_vintages(table, self.sizing["fixed_cost"], cohorts.rows, cohorts.vintages)
        return (self.of_cohorts(year) + existing) * rates
