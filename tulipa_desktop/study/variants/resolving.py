"""Applies a variant's changes, and gives an ordinary study that knows nothing of variants."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from tulipa_desktop.study.cell_checks import check_names
from tulipa_desktop.study.cells import empty, exact_text, same_cells, scaled_cells
from tulipa_desktop.study.draft import Draft, Rows, filling
from tulipa_desktop.study.entries import Entry
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import is_kept_as_text, parse_cell, parse_column, parse_number, why_unreadable
from tulipa_desktop.study.problems import (
    MOST_ALIKE,
    Problem,
    Remedy,
    Severity,
    StudyError,
    counted,
    error,
    listed,
    nearest,
    suggestion,
)
from tulipa_desktop.study.schema import SETTINGS, CellType, Column, Table
from tulipa_desktop.study.validation import ValidationReport
from tulipa_desktop.study.variants.tables import (
    ADD,
    BASE,
    CHANGES,
    REMOVE,
    RUN_SEPARATOR,
    SCALE,
    SCALE_COLUMN,
    SET,
    VARIANT_TABLES,
    VARIANTS,
    Change,
    RowKey,
    all_changes,
    columns_of,
    parent_of,
    row_key,
    row_keys,
    row_text,
    rows_by_key,
    variant_names,
)

# Rows and series must be there before their cells can change, and a set cell is not scaled.
_ORDER = (REMOVE, ADD, SCALE_COLUMN, SCALE, SET)
_FACTOR = Column("factor", "Factor", CellType.NUMBER, "")


class _Unfit(Exception):
    """Why a change cannot be applied."""


@dataclass
class Marks:
    """How a variant itself came by the cells of one column."""

    is_set: np.ndarray
    factors: np.ndarray
    column_factor: float = 1.0


@dataclass
class Variant:
    name: str
    inputs: Inputs  # what could not be applied is among its study's notes, as errors
    inherited: Inputs
    marks: dict[tuple[str, str], Marks] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)  # by row of the changes
    _sources: dict[str, np.ndarray] = field(default_factory=dict)
    _differing: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)

    def sources(self, table: str) -> np.ndarray:
        """For each row, the inherited one, or -1."""
        if table not in self._sources:
            self._sources[table] = matching_rows(self.inputs, self.inherited, table)
        return self._sources[table]

    def inherited_cells(self, table: str, column: str) -> np.ndarray:
        """Empty where the variant has added the row or the series."""
        return cells_at(self.inherited, table, column, self.sources(table))

    def differs(self, table: str, column: str) -> np.ndarray:
        if (table, column) not in self._differing:
            own = self.inputs.cells(table).get(column)
            is_same = True if own is None else same_cells(own, self.inherited_cells(table, column))
            self._differing[table, column] = np.broadcast_to(np.logical_not(is_same), self.inputs.length(table))
        return self._differing[table, column]


def matching_rows(inputs: Inputs, other: Inputs, name: str) -> np.ndarray:
    """For each row, the one of `other` with the same key, or -1."""
    table, own, theirs = inputs.schema[name], inputs.cells(name), other.cells(name)
    if inputs.length(name) == other.length(name) and all(same_cells(own[n], theirs[n]).all() for n in table.key):
        return np.arange(inputs.length(name))
    row_of = rows_by_key(table, theirs)
    return np.array([row_of.get(key, -1) for key in row_keys(table, own)], dtype=np.int64)


def cells_at(inputs: Inputs, table: str, column: str, rows: np.ndarray) -> np.ndarray:
    cells = inputs.cells(table).get(column)
    if cells is None:
        return np.full(len(rows), np.nan)
    return np.append(cells, None if cells.dtype == object else np.nan)[rows]  # type: ignore[arg-type]


def without_variants(base: Inputs) -> Inputs:
    draft = Draft(base)
    for table in VARIANT_TABLES:
        draft.keep(table.name, [])
    return draft.inputs


def chosen_inputs(base: Inputs, name: str | None) -> Inputs:
    """What to solve for a name that the user gives. Raises `StudyError` if there is no such variant."""
    names = variant_names(base) if name else []
    if name in names:
        check_names(report := ValidationReport(base))
        if report.problems:  # they would go unnoticed in the copy
            raise StudyError(report.problems)
        inputs = resolve(base, str(name)).inputs
        # What was said in reading a table still holds when the variant has changed it, though its rows may have moved.
        earlier = (replace(each, row=None) for each in base.study.notes if each not in inputs.study.notes)
        return inputs.fork(notes=(*inputs.study.notes, *earlier))
    if name and name.casefold() != BASE.casefold():
        known = f" The study has {listed(names, 12)}." if names else " The study has no variants."
        raise StudyError([error(f"There is no variant '{name}'.{suggestion(name, names) or known}", VARIANTS.name)])
    return base


def lineage(base: Inputs, name: str) -> tuple[list[str], list[Problem]]:
    """The variant and those that it rests on, the oldest first, as far as they can be followed."""
    names, chain = base.names(VARIANTS.name), list[str]()
    while name:
        if name in chain:
            why = f"'{chain[-1]}' is based on '{name}', which is in turn based on it. Base one of them on another."
        elif names.count(name) > 1:
            why = f"There are two variants '{name}'. Rename one."
        elif name not in names:
            why = f"'{chain[-1]}' is based on '{name}', which is not a variant. Correct the name."
        else:
            chain.append(name)
            name = parent_of(base, name)
            continue
        row = names.index(name if name in names else chain[-1]) + 1
        return chain[::-1], [error(why, VARIANTS.name, row, "based_on")]
    return chain[::-1], []


def stray_changes(base: Inputs, solved: Collection[str] = ()) -> list[Problem]:
    """A problem for each change that belongs to no variant: an error if it looks meant for one that is `solved`."""
    names, owners = variant_names(base), base.values(CHANGES.name, "variant").tolist()
    found = []
    for row in [row for row, name in enumerate(owners) if name not in names][:MOST_ALIKE]:
        if name := owners[row]:
            meant = nearest(name, names)
            advice = suggestion(name, names) or " Add it to Variants, or remove the change."
            message = f"There is no variant '{name}', so this change is not made.{advice}"
        else:
            meant = next((each for each in reversed(owners[:row]) if each in names), None)
            message = "This change names no variant, so it is not made. Enter the variant in each row."
        remedies = (filling(f"Give it to {meant}", CHANGES.name, "variant", [row], meant),) if meant else ()
        severity: Severity = "error" if meant in solved else "warning"
        found.append(Problem(severity, CHANGES.name, row + 1, "variant", message, (), remedies))
    return found


def resolve(base: Inputs, name: str) -> Variant:
    (chain, problems), changes, plain = lineage(base, name), all_changes(base), without_variants(base)
    variant = Variant(name, plain, plain)
    for each in chain:
        own = {at: c for at, c in enumerate(changes) if c.variant == each}
        variant = _applied(each, variant.inputs, own)
        problems += _idle_factors(variant, own)
        faults = list(variant.faults.items())[:MOST_ALIKE]
        problems += [error(f"Variant '{each}': {why}", CHANGES.name, at + 1) for at, why in faults]
    problems += stray_changes(base, chain)  # any of them may have been meant for this one
    notes = (*variant.inputs.study.notes, *problems)
    return replace(variant, inputs=variant.inputs.fork(notes=notes)) if problems else variant


def idle_scalings(inputs: Inputs, table: str, scaled: Mapping[str, Rows]) -> dict[str, list[int]]:
    """Of each column's `scaled` rows, those where a factor does nothing, as another column gives the same figure."""
    declared, found = inputs.schema[table], {}
    for name, rows in scaled.items():
        if not (other := declared.column(name).instead_of):
            continue
        is_idle = empty(inputs.given(table, name)) & ~empty(inputs.given(table, other)) & inputs.counts(table, other)
        if missed := sorted(set(np.flatnonzero(is_idle).tolist()) & set(rows) - set(scaled.get(other, ()))):
            found[name] = missed
    return found


def _idle_factors(variant: Variant, changes: dict[int, Change]) -> list[Problem]:
    scaled: dict[str, dict[str, np.ndarray]] = defaultdict(dict)
    for (table, column), marks in variant.marks.items():
        scaled[table][column] = np.flatnonzero((marks.factors != 1) | marks.is_set)
    first = {(c.table, c.column): at for at, c in reversed(changes.items()) if c.change in (SCALE, SCALE_COLUMN)}
    return [
        _idle_factor(variant, variant.inputs.schema[table], column, rows, first[table, column])
        for table, columns in scaled.items()
        for column, rows in idle_scalings(variant.inputs, table, columns).items()
        if (table, column) in first
    ]


def _idle_factor(variant: Variant, table: Table, name: str, rows: list[int], change: int) -> Problem:
    column, names = table.column(name), [variant.inputs.names(table.name)[row] for row in rows]
    other, keys = table.column(column.instead_of), row_keys(table, variant.inputs.cells(table.name))
    message = (
        f"Variant '{variant.name}': Scaling '{column.label}' changes nothing for "
        f"{listed(names) if all(names) else counted(len(rows), 'row')}, where '{other.label}' is given in its place. "
        "Scale that too."
    )
    factors = variant.marks[table.name, name].factors
    added = [
        Change(variant.name, SCALE, table.name, row_text(keys[r]), other.name, exact_text(factors[r])) for r in rows
    ]
    add = partial(Draft.append, table=CHANGES.name, count=len(added), columns=columns_of(added))
    return Problem("error", CHANGES.name, change + 1, None, message, (), (Remedy(f"Scale '{other.label}' too", add),))


def _applied(name: str, inherited: Inputs, changes: dict[int, Change]) -> Variant:
    variant, draft = Variant(name, inherited, inherited), Draft(inherited)
    known = [table.name for table in inherited.schema.tables if not table.is_what_if]
    by_table: dict[str, dict[int, Change]] = defaultdict(dict)
    for at, change in changes.items():
        if change.table not in known:
            variant.faults[at] = f"there is no table '{change.table}'.{suggestion(change.table, known)}"
        elif change.change not in _ORDER:
            variant.faults[at] = f"a change cannot be '{change.change}'. Choose one of: {', '.join(_ORDER)}."
        else:
            by_table[change.table][at] = change
    for table, own in by_table.items():
        _TableChanger(draft, inherited.schema[table], variant).apply(own)
    variant.inputs = draft.inputs
    return variant


class _TableChanger:
    def __init__(self, draft: Draft, table: Table, variant: Variant) -> None:
        self._draft, self._table, self._variant = draft, table, variant
        self._gone: set[int] = set()
        self._new: list[RowKey] = []
        self._values: dict[str, list[tuple[np.ndarray, np.ndarray]]] = defaultdict(list)
        self._with_units: dict[str, list[int]] = defaultdict(list)

    @cached_property
    def _row_of(self) -> dict[RowKey, int]:
        return rows_by_key(self._table, self._draft.cells(self._table.name))

    @cached_property
    def _in_time(self) -> tuple[np.ndarray, np.ndarray]:
        order = self._draft.inputs.in_time_order(self._table.name)
        return order, np.argsort(order)

    def apply(self, changes: dict[int, Change]) -> None:
        steps = (self._remove, self._add, self._scale, self._scale, self._set)
        seen = set()
        for action, step in zip(_ORDER, steps, strict=True):
            for at, change in (each for each in changes.items() if each[1].change == action):
                try:
                    if (place := (action, row_key(self._table, change.row) or change.row, change.column)) in seen:
                        raise _Unfit("this change is there twice. Remove one.")
                    seen.add(place)
                    step(change)
                except _Unfit as why:
                    self._variant.faults[at] = str(why)
            if action == ADD:
                self._settle_rows()
        self._settle_cells()

    def _key(self, change: Change) -> RowKey:
        if (key := row_key(self._table, change.row)) is None:
            form = " → ".join(self._table.column(name).label for name in self._table.key) or "nothing"
            raise _Unfit(f"'{change.row}' cannot name a row of {self._table.label}. Write {form}.")
        return key

    def _row(self, change: Change) -> int:
        if (row := self._row_of.get(self._key(change))) is None:
            if not change.row:
                whole = ", or use 'scale_column'" if change.change == SCALE else ""
                raise _Unfit(f"this change names no row of {self._table.label}. Enter one{whole}.")
            near = suggestion(change.row, self._draft.inputs.names(self._table.name))
            raise _Unfit(f"{self._table.label} has no '{change.row}'.{near or ' Correct or remove this change.'}")
        return row

    def _column(self, change: Change) -> Column:
        known = [name for name in self._draft.cells(self._table.name) if name not in self._table.key]
        if change.column not in known:
            remedy = suggestion(change.column, known) or " Correct or remove this change."
            raise _Unfit(f"{self._table.label} has no column '{change.column}' that a variant can change.{remedy}")
        return self._table.column(change.column)

    def _is_about_series(self, change: Change) -> bool:
        is_series = bool(self._table.series_among([change.column])) and not change.row
        if self._table.name == SETTINGS or change.value or (change.column and not is_series):
            raise _Unfit(f"'{change.change}' takes a row, or a series, and no value. Use 'set' for a cell.")
        return bool(change.column)

    def _remove(self, change: Change) -> None:
        if self._is_about_series(change):
            self._draft.drop_series(self._table.name, [self._column(change).name])
        else:
            self._gone.add(self._row(change))

    def _add(self, change: Change) -> None:
        """What the base has gained in the meantime is not added again."""
        if self._is_about_series(change):
            self._draft.put(self._table.name, change.column, [], [])
        elif (key := self._key(change)) not in self._row_of:
            self._new.append(key)

    def _settle_rows(self) -> None:
        draft, table = self._draft, self._table
        if self._gone:
            draft.drop_rows(table.name, self._gone)
        if self._new:
            draft.append(table.name, len(self._new), dict(zip(table.key, zip(*self._new, strict=True), strict=False)))
        if self._gone or self._new:
            del self._row_of

    def _marks(self, column: Column) -> Marks:
        place, length = (self._table.name, column.name), self._draft.length(self._table.name)
        if place not in self._variant.marks:
            self._variant.marks[place] = Marks(np.zeros(length, dtype=bool), np.ones(length))
        return self._variant.marks[place]

    def _scale(self, change: Change) -> None:
        """A cell's own factor takes the place of its column's."""
        column, factor = self._column(change), parse_number(change.value)
        if not column.is_numeric:
            raise _Unfit(f"'{column.label}' holds no numbers, so it cannot be scaled. Use 'set'.")
        if factor is None and change.value:
            raise _Unfit("the factor is " + why_unreadable(_FACTOR, change.value.removeprefix("'")))
        if factor is None or not math.isfinite(factor):
            raise _Unfit("the factor must be a finite number. Enter one, such as 1.5.")
        if change.change == SCALE:
            row = self._row(change)
            self._marks(column).factors[row] = factor
        elif change.row:
            raise _Unfit("a whole column is scaled, so the row must be empty. Use 'scale' for one cell.")
        else:
            self._marks(column).factors[:] = self._marks(column).column_factor = factor

    def _set(self, change: Change) -> None:
        column, row = self._column(change), self._row(change)
        if self._table.series and RUN_SEPARATOR in change.value and not change.value.startswith("'"):
            cells, (order, place) = _run_of(self._table.series, change.value), self._in_time
            rows = order[place[row] : place[row] + len(cells)]
            if len(rows) < len(cells):
                raise _Unfit(f"its values for '{column.name}' run past the end of {self._table.label}. Set them again.")
        else:
            cells, rows = np.array([parse_cell(column, change.value)], dtype=object), np.array([row])
            if column.is_numeric and isinstance(cells[0], str) and not is_kept_as_text(change.value):
                self._with_units[column.name].append(row)
        self._marks(column).is_set[rows] = True
        self._values[column.name].append((rows, cells))

    def _settle_cells(self) -> None:
        draft, table, before = self._draft, self._table, self._draft.inputs
        for (name, column), marks in self._variant.marks.items():
            if name == table.name and len(rows := np.flatnonzero(marks.factors != 1)):
                cells = before.to_scale(name, column)[rows]
                draft.put(name, column, rows, scaled_cells(table.column(column), cells, marks.factors[rows]))
        for column, values in self._values.items():
            rows, cells = map(np.concatenate, zip(*values, strict=True))
            draft.put(table.name, column, rows, cells)
        for column, with_units in self._with_units.items():  # one that does not fit stays text, which the checks report
            Entry(table.name, column).settle(draft, with_units)


@lru_cache(maxsize=4096)
def _run_of(column: Column, text: str) -> np.ndarray:
    """Remembered, because each edit resolves the variant again."""
    return parse_column(column, [each.strip() for each in text.split(RUN_SEPARATOR)], "plain")
