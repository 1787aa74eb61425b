"""The study as it is in each year, and what a cost in that year weighs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.storage import OPTIMISED, STORAGE, is_sized_by_quote
from tulipa_desktop.planning.tables.year_tables import HELD_COLUMNS
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inheritance import written_out
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS

NO_YEAR = 0  # the one year of a study without milestone years


def effective(inputs: Inputs) -> Inputs:
    """Without what has no effect: the data of features that are off, and their cells where they do not apply.

    What is inherited from a technology is written out.
    """
    inputs = written_out(inputs)
    draft = Draft(inputs)
    for table in (each for each in inputs.schema.tables if inputs.length(each.name)):
        if not inputs.is_on(table.feature):
            draft.keep(table.name, [])
            continue
        for column in (each for each in table.columns if each.feature):
            idle = ~empty(inputs.cells(table.name)[column.name])
            if idle.any() and len(rows := np.flatnonzero(idle & ~inputs.applies(table.name, column.name))):
                draft.fill(table.name, column.name, rows, None)
    if len(rows := np.flatnonzero(is_sized_by_quote(inputs))):
        draft.put(SETTINGS, STORAGE, [0], [True])
        draft.fill("assets", "storage_method_energy", rows, OPTIMISED)
        unsized = rows[empty(draft.cells("assets")["capacity_storage_energy"])[rows] & (not is_physical(inputs))]
        draft.put("assets", "capacity_storage_energy", unsized, np.ones(len(unsized)))
    return draft.inputs


@dataclass(frozen=True)
class Cohorts:
    """The capacity of each element in use in one year: in one piece, or a piece for each vintage."""

    rows: np.ndarray
    vintages: np.ndarray
    existing: np.ndarray
    may_retire: np.ndarray
    is_apart: np.ndarray  # of an asset whose vintages are kept apart


class Years:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.is_physical = effective(inputs), is_physical(inputs)
        self.numbers: list[int] = sorted(map(int, self.inputs.values("years", "year"))) or [NO_YEAR]
        self._views: dict[int, Inputs] = {NO_YEAR: self.inputs}

    def until(self, year: int) -> list[int]:
        """The milestone years up to and including that one."""
        return [earlier for earlier in self.numbers if earlier <= year]

    def view(self, year: int) -> Inputs:
        """With that year's cells in the rows of the assets, the flows and the settings.

        Under physical rules, an existing capacity that is given for a year holds until another is given.
        """
        if year not in self._views:
            inputs, draft = self.inputs, Draft(self.inputs)
            for owner, table in (*YEAR_TABLE_OF.items(), (SETTINGS, "years")):
                owners = np.zeros(inputs.length(table), dtype=int) if owner == SETTINGS else inputs.owners(table)
                years = np.where(owners >= 0, inputs.values(table, "year"), np.nan)
                for earlier in self.until(year - 1) if self.is_physical else ():
                    _lay_over(draft, inputs, owner, table, owners, years == earlier, HELD_COLUMNS)
                _lay_over(draft, inputs, owner, table, owners, years == year, inputs.cells(table))
            self._views[year] = draft.inputs
        return self._views[year]

    def of_vintages(self, table: str, column: str, rows: np.ndarray, vintages: np.ndarray) -> np.ndarray:
        values = self.inputs.values(table, column)[rows]
        for vintage in np.unique(vintages).tolist():
            values[vintages == vintage] = self.view(vintage).values(table, column)[rows[vintages == vintage]]
        return values

    @cached_property
    def discounts(self) -> dict[int, float]:
        """Of money that is spent in each milestone year."""
        setting = self.inputs.setting
        first = setting("discount_year") if setting("discount_year") and self.numbers[0] else self.numbers[0]
        return {year: float((1 + setting("discount_rate")) ** (first - year)) for year in self.numbers}

    def _own(self, year: int, column: str) -> float:
        own = self.inputs.values("years", column)[self.inputs.values("years", "year") == year]
        return float(own[0]) if len(own) else np.nan

    @cached_property
    def has_own_weights(self) -> bool:
        return any(np.isfinite(self.inputs.values("years", name)).any() for name in ("duration", "weight"))

    def duration(self, year: int) -> float:
        """Unless it says otherwise, a milestone year stands for those up to the next."""
        own = self._own(year, "duration")
        return own if own > 0 else next((later - year for later in self.numbers if later > year), 1)

    def operating_weight(self, year: int) -> float:
        """Σ (1 + rate)^−age over the years that it stands for, times its own discount factor."""
        if (own := self._own(year, "weight")) > 0:
            return own
        ages = np.arange(np.ceil(count := self.duration(year)))
        discounted = np.minimum(count - ages, 1) * (1 + self.inputs.setting("discount_rate")) ** -ages
        return self.discounts[year] * float(discounted.sum())

    def investable(self, table: str, year: int) -> np.ndarray:
        view = self.view(year)
        return view.counts(table, "investable") & view.values(table, "investable")

    def is_alive(self, table: str, rows: np.ndarray, built: np.ndarray | int, year: int) -> np.ndarray:
        return (built <= year) & (year < built + self.inputs.values(table, "technical_lifetime")[rows])

    def cohorts(self, table: str, year: int, existing: str = "", where: np.ndarray | bool = True) -> Cohorts:
        """`existing` names the column of what is there to begin with. Only an asset's power has vintages."""
        view = self.view(year)
        used = view.counts(table, existing or "investable") & where
        has_vintages = existing == "initial_capacity"
        is_apart = used & (view.values(table, "vintage_method") != AGGREGATED if has_vintages else False)
        amounts = view.values(table, existing) if existing else np.zeros(len(used))
        if existing == "initial_storage_capacity" and self.is_physical:
            amounts = amounts + self.energy_of_vintages(year)
        may_retire = view.values(table, "decommissionable")
        pieces = {(row, year): (amounts[row], may_retire[row]) for row in np.flatnonzero(used & ~is_apart).tolist()}
        pieces |= self._vintages(year, is_apart, amounts, may_retire) if is_apart.any() else {}
        keys = np.array(sorted(pieces), dtype=np.int64).reshape(-1, 2)
        cells = np.array([pieces[key] for key in sorted(pieces)], dtype=float).reshape(-1, 2)
        return Cohorts(keys[:, 0], keys[:, 1], cells[:, 0], cells[:, 1] > 0, is_apart[keys[:, 0]])

    def existing_power(self, year: int) -> np.ndarray:
        """MW for each asset, with all its vintages."""
        cohorts = self.cohorts("assets", year, "initial_capacity")
        return np.bincount(cohorts.rows, cohorts.existing, self.inputs.length("assets"))

    def existing_vintages(self, year: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rows of Vintages that count in that year: their assets, years of building and MW."""
        inputs, table = self.inputs, "asset_vintages"
        own = inputs.in_use(table) & (inputs.values(table, "year") == year)
        built, amounts = (inputs.values(table, column)[own] for column in ("commission_year", "initial_capacity"))
        return inputs.owners(table)[own], built.astype(np.int64), amounts

    def energy_of_vintages(self, year: int) -> np.ndarray:
        """Where no existing storage capacity is given, each existing vintage brings its own."""
        view, (rows, _, amounts) = self.view(year), self.existing_vintages(year)
        is_implied = empty(view.cells("assets")["initial_storage_capacity"])
        ratios = view.values("assets", "energy_to_power_ratio") * is_implied
        return np.bincount(rows, amounts, len(ratios)) * ratios

    def _vintages(
        self, year: int, is_apart: np.ndarray, amounts: np.ndarray, may_retire: np.ndarray
    ) -> dict[tuple[int, int], tuple[float, bool]]:
        """What may be built has its vintage without a row. An asset's own existing capacity is of the year itself."""
        inputs, every, table = self.inputs, np.arange(len(is_apart)), "asset_vintages"
        found = {
            (row, year): (amounts[row], may_retire[row]) for row in np.flatnonzero(is_apart & (amounts > 0)).tolist()
        }
        for built in self.numbers:
            alive = is_apart & self.investable("assets", built) & self.is_alive("assets", every, built, year)
            found = {(row, built): (0.0, may_retire[row]) for row in np.flatnonzero(alive).tolist()} | found
        columns = ("year", "commission_year", "active", "initial_capacity", "decommissionable")
        for row, (own_year, built, is_active, amount, retires) in zip(
            inputs.owners(table).tolist(), inputs.keys(table, columns), strict=True
        ):
            if own_year == year and is_apart[row]:
                before, _ = found.pop((row, int(built)), (0.0, False))
                found |= {(row, int(built)): (before + amount, retires or may_retire[row])} if is_active else {}
        return found


def _lay_over(
    draft: Draft, inputs: Inputs, owner: str, table: str, owners: np.ndarray, rows: np.ndarray, names: Iterable[str]
) -> None:
    """Puts the filled cells of these rows and columns of `table` into the rows that they belong to."""
    cells = inputs.cells(table)
    for name in names if rows.any() else ():
        is_shared = name in cells and name in inputs.schema[owner].declared and name not in inputs.schema[table].key
        if is_shared and (given := rows & ~empty(cells[name])).any():
            draft.put(owner, name, owners[given], cells[name][given])
            if other := inputs.schema[owner].column(name).instead_of:
                draft.put(owner, other, owners[given], [None] * int(given.sum()))


def in_year(inputs: Inputs, table: str, year: int) -> np.ndarray:
    """Rows in use that are for this year, or for all."""
    years = inputs.values(table, "year")
    return inputs.in_use(table) & (np.isnan(years) | (years == year))


def put_for_year(
    draft: Draft, owner: str, year: int, keys: list[tuple[Any, ...]], column: str, values: np.ndarray
) -> None:
    """Into these assets' or flows' rows for that milestone year, or into their own if the study has no years."""
    table = owner if year == NO_YEAR else YEAR_TABLE_OF[owner]
    key = draft.schema[owner].key if year == NO_YEAR else (*draft.schema.owner_columns(draft.schema[table]), "year")
    keys = keys if year == NO_YEAR else [(*each, float(year)) for each in keys]
    row_of = {each: row for row, each in enumerate(draft.inputs.keys(table, key))}
    if new := [each for each in keys if each not in row_of]:
        columns = dict(zip(key, zip(*new, strict=True), strict=True))
        row_of |= zip(new, draft.append(table, len(new), columns), strict=True)
    draft.put(table, column, [row_of[each] for each in keys], values)
