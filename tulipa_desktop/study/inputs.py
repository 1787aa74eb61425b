"""A study as checks and formulations see it: typed, with defaults filled in."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from tulipa_desktop.study.cells import empty, exact_text, is_empty, unreadable, with_defaults
from tulipa_desktop.study.schema import NOTES_COLUMN, SETTINGS, Column
from tulipa_desktop.study.settings import SOLVER_GROUP
from tulipa_desktop.study.study import Study, frame_of, stored_columns

T = TypeVar("T")

ARROW = " → "
# What is worked out from one table alone, which the second part of its key names.
_OF_ONE_TABLE = ("cells", "values", "keys", "names", "digest")


def with_own_name(ends: str, own: str) -> str:
    return f"{ends} ({own})" if own else ends


def ends_in(name: str) -> list[str]:
    """What may be the ends of a flow of this name."""
    return list(dict.fromkeys([*name.split(ARROW), name.rpartition(ARROW)[2].rpartition(" (")[0]]))


class Inputs:
    """A read-only view that remembers what it has worked out. Make a new one when the study changes."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.schema = study.schema
        self._known: dict[tuple[str, ...], Any] = {}

    def after_edit(self, study: Study) -> Inputs:
        """The inputs of a study that a `Draft` made from this one. Keeps what is known of the unchanged tables."""
        later = Inputs(study)
        same = {name for name, frame in study.tables.items() if frame is self.stored(name)}
        later._known = {k: known for k, known in self._known.copy().items() if k[0] in _OF_ONE_TABLE and k[1] in same}
        later._known |= {("stored", name): frame for name, frame in study.tables.items()}
        return later

    def fork(self, **changes: Any) -> Inputs:
        """A view of the same tables that remembers for itself. `changes` are to the study's other fields."""
        return self.after_edit(replace(self.study, tables={n: self.stored(n) for n in self.schema.by_name}, **changes))

    def _once(self, key: tuple[str, ...], compute: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def stored(self, table: str) -> pd.DataFrame:
        """The table as entered, with empty cells empty."""

        def make() -> pd.DataFrame:
            given = self.study.tables.get(table)
            is_plain = isinstance(given, pd.DataFrame) and given.empty and list(given) == list(self.cells(table))
            # Most tables are empty, and frames are slow to make.
            return given if is_plain else frame_of(self.cells(table))

        return self._once(("stored", table), make)

    def cells(self, table: str) -> dict[str, np.ndarray]:
        """The columns of `stored`, which are quicker to reach one by one."""

        def gather() -> dict[str, np.ndarray]:
            if ("stored", table) in self._known and len(self.stored(table)):
                return {name: column.to_numpy() for name, column in self.stored(table).items()}
            return stored_columns(self.schema[table], self.study.tables.get(table, {}))

        return self._once(("cells", table), gather)

    def length(self, table: str) -> int:
        return len(next(iter(self.cells(table).values())))

    def table(self, table: str) -> pd.DataFrame:
        return self._once(("filled", table), lambda: frame_of({n: self.values(table, n) for n in self.cells(table)}))

    def values(self, table: str, column: str) -> np.ndarray:
        declared = self.schema[table].declared.get(column)
        implied, cells = declared and declared.implied, self.given(table, column)

        def fill() -> np.ndarray:
            values = with_defaults(self.schema[table].column(column), cells).view()
            if implied:
                own = implied(self, table)
                values = np.where(empty(cells) & ~np.isnan(own), own, values).astype(values.dtype)
            values.flags.writeable = False
            return values

        is_own = not implied and cells is self.cells(table)[column]
        return self._once(("values" if is_own else "implied", table, column), fill)

    def given(self, table: str, column: str) -> np.ndarray:
        """The column's cells, with what empty ones inherit."""
        source, cells = self.schema[table].inherits, self.cells(table)[column]
        if not source or not self.length(source.table) or column in self.schema[source.table].key:
            return cells
        return self._once(("given", table, column), lambda: self._inherited(table, column))

    def ticks(self, table: str, column: str) -> np.ndarray:
        """The cells of a column of boxes, with what empty ones inherit or imply."""
        cells = self.given(table, column)
        if not self.schema[table].column(column).implied:
            return cells
        return np.where(empty(cells), self.values(table, column).astype(object), cells)

    def to_scale(self, table: str, column: str) -> np.ndarray:
        """The cells that a factor multiplies: an empty one stands for what it inherits or implies."""
        declared, cells = self.schema[table].column(column), self.given(table, column)
        if not declared.implied or declared.instead_of:
            return cells
        implied = self.values(table, column)
        return np.where(empty(cells) & (implied != 0), implied, cells)

    def _inherited(self, table: str, name: str) -> np.ndarray:
        source, column, cells = self.schema[table].inherits, self.schema[table].column(name), self.cells(table)[name]
        assert source
        if not self.schema[source.table].declared.get(name, NOTES_COLUMN).is_handed_down:
            return cells
        offered = self.cells(source.table)[name]
        if not (is_offered := ~empty(offered) & ~unreadable(column, offered)).any():
            return cells
        is_free = empty(cells) & (empty(self.cells(table)[column.instead_of]) if column.instead_of else True)
        cells = cells.copy()
        for rows in self._once(("heirs", table), lambda: source.rows(self)):
            taken = is_free & np.append(is_offered, False)[rows]
            cells[taken], is_free = offered[rows[taken]], is_free & ~taken
        return cells

    @property
    def fingerprint(self) -> str:
        """Changes when, and only when, something changes that a result could depend on."""
        tables = [table.name for table in self.schema.tables if table.name != SETTINGS and not table.is_what_if]
        parts = [self._once(("digest", table), partial(self._digest, table)) for table in tables]
        settings = (each for each in self.schema[SETTINGS].columns if not each.is_remark and each.group != SOLVER_GROUP)
        # Only what differs from format 1, so that the runs saved in such a file stay current.
        chosen = {
            each.name: value
            for each in settings
            if (value := self.setting(each.name)) not in (each.in_format_1 or each.default, each.former_default)
        }
        return hashlib.sha1(b"".join(parts) + repr(chosen).encode(), usedforsecurity=False).hexdigest()

    def _digest(self, table: str) -> bytes:
        digest, is_used = hashlib.sha1(usedforsecurity=False), False
        for name, cells in self.cells(table).items():
            # Without empty columns and tables, so that those that a later version adds leave saved results current.
            if not self.schema[table].column(name).is_remark and not (blank := empty(cells)).all():
                is_used = True
                digest.update(f"{table}.{name}".encode())
                is_text = cells.dtype == object
                digest.update(repr(cells.tolist()).encode() if is_text else np.where(blank, np.nan, cells).data)
        return digest.digest() if is_used else b""

    def series_names(self, table: str) -> list[str]:
        return self.schema[table].series_among(self.cells(table))

    def series_wanted(self, table: str) -> list[str]:
        """The elements that need a series in this table."""
        declared = self.schema[table]
        if not declared.series_of or not declared.series:
            return []
        owner, condition = declared.series_of, declared.series.applies
        needs = self.in_use(owner) & (condition.test(self, owner) if condition else True)
        names = (name for name, is_needed in zip(self.names(owner), needs.tolist(), strict=True) if is_needed and name)
        return declared.series_among(dict.fromkeys(names))

    def keys(self, table: str, columns: tuple[str, ...]) -> list[tuple[Any, ...]]:
        return self._once(
            ("keys", table, *columns),
            lambda: list(zip(*(self._own_values(table, column).tolist() for column in columns), strict=True)),
        )

    def _own_values(self, table: str, column: str) -> np.ndarray:
        return with_defaults(self.schema[table].column(column), self.cells(table)[column])

    def in_key_order(self, table: str) -> np.ndarray:
        """The rows sorted by their numbers."""
        return np.lexsort([self.values(table, key) for key in reversed(self.schema[table].key)])

    def in_time_order(self, table: str) -> np.ndarray:
        """The rows of a table of series, one alternative after another."""
        order, key = self.in_key_order(table), self.schema[table].alternatives
        return order[np.argsort(self.values(table, key)[order], kind="stable")] if key else order

    def names(self, table: str) -> list[str]:
        """What each row is called: 'wind', 'wind → grid', or 'north → south (old line)'."""
        columns, apart = self.schema[table].named_by, self.schema[table].told_apart_by
        if not columns:
            return [""] * self.length(table)

        def join() -> list[str]:
            names = [ARROW.join(map(exact_text, key)) for key in self.keys(table, columns)]
            return list(map(with_own_name, names, self.cells(table)[apart])) if apart else names

        return self._once(("names", table), join)

    def rows_named(self, table: str, columns: tuple[str, ...], target: str) -> np.ndarray:
        """For each row of `table`, the row of `target` whose key stands in `columns`, or -1.

        If they leave out the end of the key, it is the first row that fits.
        """

        def look_up() -> np.ndarray:
            known = self.keys(target, self.schema[target].key[: len(columns)])
            row_of = {key: row for row, key in reversed(list(enumerate(known)))}
            return np.array([row_of.get(key, -1) for key in self.keys(table, columns)], dtype=np.int64)

        return self._once(("named", table, *columns, target), look_up)

    def referenced(self, table: str, column: str) -> np.ndarray:
        return self.rows_named(table, (column,), str(self.schema[table].column(column).refers_to))

    def owners(self, table: str) -> np.ndarray:
        declared = self.schema[table]
        return self.rows_named(table, self.schema.owner_columns(declared), str(declared.belongs_to))

    def setting(self, name: str) -> Any:
        return self.study.setting(name)

    def is_on(self, feature: str) -> bool:
        def find_out() -> bool:
            is_derived = any(each.holds(self) for each in self.schema.derived_features if each.name == feature)
            return is_derived or self.study.setting(self.schema.switch_of(feature)) is True

        return not feature or self._once(("on", feature), find_out)

    def column(self, table: str, name: str) -> Column:
        """With the unit and the words that it has in this study."""
        column = self.schema[table].column(name)
        if self.schema[table].described_in and name not in self.schema[table].declared:
            facts = self.facts_of(table, name)
            return replace(column, unit=facts["unit"]) if facts.get("unit") and "peak" not in facts else column
        if not (other := column.wording) or not other.holds(self):
            return column
        words: dict[str, Any] = {"unit": other.unit, "help": other.help, "empty_means": other.empty_means}
        return replace(column, **{name: text for name, text in words.items() if text is not None})

    def facts_of(self, table: str, series: str) -> dict[str, Any]:
        """What is remembered of a series, such as its unit and the peak by which it was divided."""

        def gather() -> dict[str, dict[str, Any]]:
            cells = {name: each.tolist() for name, each in self.cells(about).items()}
            rows = enumerate(cells[self.schema[about].key[0]])
            return {name: {n: each[row] for n, each in cells.items() if not is_empty(each[row])} for row, name in rows}

        about = self.schema[table].described_in
        return self._once(("facts", about), gather).get(series, {}) if about else {}

    def is_offered(self, table: str, column: str | None = None) -> bool:
        """Whether its feature is on, or it holds something all the same."""
        if column is None:
            declared = self.schema[table]
            has_content = self.length(table) > 0 or bool(self.series_names(table))
            return (self.is_on(declared.feature) and not declared.is_backstage) or has_content
        return self.is_on(self.schema[table].column(column).feature) or not empty(self.cells(table)[column]).all()

    def offered(self, table: str) -> pd.DataFrame:
        """The table without the empty columns of features that are off."""
        hidden = [each.name for each in self.schema[table].columns if not self.is_offered(table, each.name)]
        return self.stored(table).drop(columns=hidden) if hidden else self.stored(table)

    def in_use(self, table: str) -> np.ndarray:
        """Rows that are active, and hang on nothing inactive."""
        return self._once(("in use", table), lambda: self._in_use(table))

    def _in_use(self, table: str) -> np.ndarray:
        declared = self.schema[table]
        used = np.full(self.length(table), self.is_on(declared.feature))
        if "active" in declared.declared:
            used &= self.values(table, "active")
        parents = [(declared.belongs_to, self.owners(table))] if declared.belongs_to else []
        required = (column for column in declared.columns if column.required)
        parents += [(each.refers_to, self.referenced(table, each.name)) for each in required if each.refers_to]
        for parent, rows in parents:
            # A row whose parent is unknown (-1) stays in use, so that the checks report it.
            used &= np.append(self.in_use(parent), True)[rows]
        return used

    def applies(self, table: str, column: str) -> np.ndarray:
        """Rows for which the column means something."""
        declared = self.schema[table].column(column)
        if (condition := declared.applies) is None or not self.is_on(declared.feature):
            return np.full(self.length(table), self.is_on(declared.feature))
        return self._once(("applies", table, column), lambda: condition.test(self, table))

    def counts(self, table: str, column: str) -> np.ndarray:
        """Rows in which the column's cell reaches the model."""
        return self.in_use(table) & self.applies(table, column)
