"""What is retired, and for how long it is then missing.

Under physical rules, capacity is retired from a lot: what exists of an element or of one of its vintages, or what the
model has built in one year. It is missing only while that lot would have stood. Tulipa subtracts it for ever.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tulipa_desktop.planning.model.sizing import POWER, WAYS, Sizing
from tulipa_desktop.planning.model.year_index import VariableSpec, add_yearly
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.planning.time.milestone_years import Cohorts, Years
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Program, Variables

Lot = tuple[int, int]  # a row of the table, and a vintage
UNDATED = -1  # the vintage of an element's own existing capacity


@dataclass(frozen=True)
class Taken:
    """A variable for each of some lots, in each year. A unit of it stands for `sizes[row]` MW or MWh."""

    lots: Mapping[int, list[Lot]]
    variables: Mapping[int, Variables]
    sizes: np.ndarray

    def total(self, program: Program, lots: list[Lot], years: list[int]) -> Linear:
        position, total = {lot: at for at, lot in enumerate(lots)}, program.zeros(len(lots))
        for year in years:
            found = [(position[lot], at, lot[0]) for at, lot in enumerate(self.lots[year]) if lot in position]
            if found:
                rows, entries, elements = np.array(found, dtype=np.int64).T
                total += program.terms(len(lots), rows, self.variables[year], entries, self.sizes[elements])
        return total


class Retirement:
    """Of one sort of capacity. `built` has the rows that can be built in each year."""

    def __init__(
        self,
        years: Years,
        program: Program,
        sizing: Sizing,
        cohorts: Mapping[int, Cohorts],
        built: Mapping[int, Elements],
    ) -> None:
        self._years, self._program, self._sizing, self._cohorts = years, program, sizing, cohorts
        inputs, table = years.inputs, sizing.table
        size, self._can_change = inputs.values(table, sizing["capacity"]), inputs.counts(table, sizing["capacity"])
        self._steps = np.where(size > 0, size, 1.0)  # without a unit size, capacity is retired by the MW
        self._positions = {year: _positions(each) for year, each in cohorts.items()}
        self._retiring = {row for each in cohorts.values() for row in each.rows[each.may_retire].tolist()}
        self.existing = {year: self._existing_lots(year) for year in years.numbers}
        self.standing = {year: self._built_lots(year, built) for year in years.numbers}
        candidates = self.existing if years.is_physical else self._positions
        old = {year: self._may_retire(year, list(lots)) for year, lots in candidates.items()}
        new = {year: self._may_retire(year, lots) for year, lots in self.standing.items()}
        self._old = self._add("retirement", "Retired units.", old)
        self._new = self._add("early_retirement", "Retired units, of those that were built in a year.", new)
        self._lapsed = self._add_lapses()

    def _existing_lots(self, year: int) -> dict[Lot, float]:
        """Those of elements that may ever be retired. A line counts with its larger direction."""
        if not self._years.is_physical or not self._retiring:
            return {}
        view, table, held = self._years.view(year), self._sizing.table, self._cohorts[year]
        if self._sizing is POWER:
            amounts = view.values(table, POWER.existing)
        elif self._sizing.existing:
            amounts = np.bincount(held.rows, held.existing, view.length(table))
        else:
            amounts = np.maximum(*(view.values(table, way) for way in WAYS))
        lots = {(row, UNDATED): float(amounts[row]) for row in np.unique(held.rows).tolist()}
        if self._sizing is POWER:
            rows, built, sizes = (each.tolist() for each in self._years.existing_vintages(year))
            lots |= dict(zip(zip(rows, built, strict=True), sizes, strict=True))
        return {
            lot: amount
            for lot, amount in sorted(lots.items())
            if amount > 0 and lot[0] in self._retiring and self.cohort_of(year, lot) >= 0
        }

    def _built_lots(self, year: int, built: Mapping[int, Elements]) -> list[Lot]:
        """Those that are alive in that year, of elements that may ever be retired."""
        if not self._years.is_physical or not self._retiring:
            return []
        lots = [
            (row, earlier)
            for earlier, each in built.items()
            for row in each.rows[self._years.is_alive(self._sizing.table, each.rows, earlier, year)].tolist()
        ]
        return sorted(lot for lot in lots if lot[0] in self._retiring and self.cohort_of(year, lot) >= 0)

    def cohort_of(self, year: int, lot: Lot) -> int:
        """Its position among that year's cohorts, or -1."""
        row, vintage = lot
        if not self._is_apart(row):
            return self._positions[year].get((row, UNDATED), -1)
        return self._positions[year].get((row, year if vintage == UNDATED else vintage), -1)

    def _is_apart(self, row: int) -> bool:
        return self._sizing is POWER and self._years.inputs.values("assets", "vintage_method")[row] != AGGREGATED

    def _may_retire(self, year: int, lots: list[Lot]) -> list[Lot]:
        allowed = self._cohorts[year].may_retire
        return [lot for lot in lots if allowed[self.cohort_of(year, lot)] and self._can_change[lot[0]]]

    def elements(self, year: int, lots: list[Lot]) -> Elements:
        """An aggregated element's own capacity counts as of the year itself, and any other's as of the year 0."""
        keys = [(row, vintage if vintage != UNDATED else 0 if self._is_apart(row) else year) for row, vintage in lots]
        rows, vintages = np.array(keys, dtype=np.int64).reshape(-1, 2).T
        return Elements(self._years.view(year), self._sizing.table, rows, vintages)

    def _add(self, name: str, description: str, lots: Mapping[int, list[Lot]]) -> Taken:
        indexes = {year: self.elements(year, each) for year, each in lots.items()}
        specs = {
            year: VariableSpec(each, integer=each[self._sizing["investment_integer"]]) for year, each in indexes.items()
        }
        return Taken(lots, add_yearly(self._program, f"{self._sizing.name}_{name}", description, specs), self._steps)

    def _add_lapses(self) -> Taken:
        """Where existing capacity falls from one year to the next, what goes may be what had been retired."""
        falls: dict[int, dict[Lot, float]] = {self._years.numbers[0]: {}}
        for (_, before), (year, now) in pairwise(self.existing.items()):
            falls[year] = {lot: fall for lot, amount in before.items() if (fall := amount - now.get(lot, 0.0)) > 0}
        lots = {year: list(each) for year, each in falls.items()}
        specs = {
            y: VariableSpec(self.elements(y, lots[y]), 0.0, np.array(list(each.values()))) for y, each in falls.items()
        }
        description = "Retired capacity that would have gone by now in any case."
        variables = add_yearly(self._program, f"{self._sizing.name}_lapse", description, specs)
        return Taken(lots, variables, np.ones(len(self._steps)))

    def followed(self, year: int) -> list[Lot]:
        """The existing lots of that year, and those that have just gone."""
        return sorted({*self.existing[year], *self._lapsed.lots[year]})

    def missing_existing(self, year: int, lots: list[Lot]) -> Linear:
        years = self._years.until(year)
        return self._old.total(self._program, lots, years) - self._lapsed.total(self._program, lots, years)

    def missing_built(self, year: int, lots: list[Lot]) -> Linear:
        return self._new.total(self._program, lots, self._years.until(year))

    def missing(self, year: int, only_existing: bool = False) -> Linear:
        """For each of that year's cohorts."""
        ever = sorted({lot for each in self._years.until(year) for lot in self._old.lots[each]})
        old = list(self.existing[year]) if self._years.is_physical else ever
        parts = [(old, self.missing_existing), ([] if only_existing else self.standing[year], self.missing_built)]
        total = self._program.zeros(len(self._cohorts[year].rows))
        for lots, missing in (each for each in parts if each[0]):
            into = np.array([self.cohort_of(year, lot) for lot in lots], dtype=np.int64)
            total += missing(year, lots).summed(len(total), into[into >= 0], np.flatnonzero(into >= 0))
        return total

    def retired(self, year: int) -> Linear:
        """In that year, for each row of the table."""
        total = self._program.zeros(len(self._steps))
        for taken in (each for each in (self._old, self._new) if each.lots[year]):
            rows = np.array(taken.lots[year], dtype=np.int64)[:, 0]
            total += taken.total(self._program, taken.lots[year], [year]).summed(len(total), rows, np.arange(len(rows)))
        return total


def _positions(cohorts: Cohorts) -> dict[Lot, int]:
    keys = zip(cohorts.rows.tolist(), np.where(cohorts.is_apart, cohorts.vintages, UNDATED).tolist(), strict=True)
    return {key: at for at, key in enumerate(keys)}
