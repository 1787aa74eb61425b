"""Declarations of tables and columns. Checks, files, editors and the reference page are all made from these."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any, Literal, Protocol

import numpy as np

from tulipa_desktop.study.measure import Measure

Cell = float | bool | str | None

SETTINGS = "settings"
POSITION = ("canvas_x", "canvas_y")


class CellType(Enum):
    TEXT = "text"
    NUMBER = "number"
    INTEGER = "whole number"
    BOOLEAN = "yes or no"


class StudyView(Protocol):
    """What a declaration may ask of the study that it is applied to. `Inputs` is one."""

    def setting(self, name: str) -> Any: ...
    def is_on(self, feature: str) -> bool: ...
    def length(self, table: str) -> int: ...
    def values(self, table: str, column: str) -> np.ndarray: ...
    def cells(self, table: str) -> dict[str, np.ndarray]: ...
    def given(self, table: str, column: str) -> np.ndarray: ...

    def keys(self, table: str, columns: tuple[str, ...]) -> list[tuple[Any, ...]]: ...
    def column(self, table: str, name: str) -> Column: ...
    def referenced(self, table: str, column: str) -> np.ndarray: ...
    def owners(self, table: str) -> np.ndarray: ...
    def in_use(self, table: str) -> np.ndarray: ...
    def applies(self, table: str, column: str) -> np.ndarray: ...


@dataclass(frozen=True)
class Condition:
    """The rows that a column applies to. `test` takes the inputs and the table's name."""

    description: str
    test: Callable[[StudyView, str], np.ndarray]

    def __and__(self, other: Condition) -> Condition:
        return Condition(
            f"{self.description}, {other.description}",
            lambda inputs, table: self.test(inputs, table) & other.test(inputs, table),
        )


def where(column: str, *values: Cell, called: str) -> Condition:
    return Condition(called, lambda inputs, table: np.isin(inputs.values(table, column), np.array(values)))


@dataclass(frozen=True)
class Wording:
    """What some studies say of a column in place of its own words. None leaves one as it is."""

    called: str  # such studies, as the manual names them
    holds: Callable[[StudyView], bool]
    unit: str | None = None
    help: str | None = None
    empty_means: str | None = None


@dataclass(frozen=True)
class RowUnit:
    """The unit of an amount that depends on a choice in its own row."""

    chosen_in: str
    units: tuple[tuple[str, str], ...]  # each choice with its unit
    share_in: str  # the column that takes a percentage


@dataclass(frozen=True)
class ByMonth:
    """What a rate that is entered by the month chooses in another column."""

    column: str
    choice: str


# What an export does with a column. Kept: it has a place of its own, perhaps in another unit. Converted: it is built
# from other parts. In both cases the writer lists any value that it cannot hold. Immaterial: no optimum depends on it.
Fate = Literal["kept", "converted", "lost", "immaterial"]
Exports = Fate | dict[str, Fate]  # in both "tulipa" and "pypsa", or in each


def is_share(unit: str) -> bool:
    """Whether a percentage can be meant where numbers have this unit."""
    return not unit or unit.startswith(("fraction", "p.u."))


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    type: CellType
    help: str
    unit: str = ""  # `{money}` stands for the study's currency
    row_unit: RowUnit | None = None  # in place of `unit`
    efficiency_of: Literal["", "fuel", "any input"] = ""  # if it is one, a heat rate is turned over
    by_month: ByMonth | None = None
    names_prices: bool = False  # the series that it refers to is in money for each MWh
    default: Cell = None  # what an empty cell counts as
    empty_means: str = ""  # for a column without a default, such as "no limit", or with `implied`
    implied: Callable[[StudyView, str], np.ndarray] | None = None  # each row's own default; NaN leaves the plain one
    # In a table that overrides: what each empty cell takes from another row, or NaN for the one that it belongs to.
    carried_over: Callable[[StudyView, str], np.ndarray] | None = None
    required: bool = False
    minimum: float | None = None
    maximum: float | None = None
    is_positive: bool = False
    smallest_nonzero: float = 0.0
    allows_infinity: bool = False
    choices: tuple[str, ...] = ()
    refers_to: str | None = None  # a row of that table, or a series if it is a table of series
    kind_checks_reference: bool = False  # edits follow the reference, but the kind judges an unknown one
    is_filter: bool = False  # empty means all, so it keeps the name of a deleted row for the checks to report
    takes_new_names: bool = False  # besides its options
    refers_by_row: Callable[[StudyView], list[str]] | None = None  # the table that each row's cell refers to, or ""
    options_by_row: Callable[[StudyView, int], list[str]] | None = None
    may_hold_number: bool = False  # text that is read as a number later, so a file's decimal mark must settle it
    applies: Condition | None = None
    instead_of: str = ""  # the column that says the same in another way, so that only one of the two may be filled
    yearly: Callable[[StudyView, str], np.ndarray] | None = None  # of a cost that is paid once: its instalment
    peak_fills: str = ""  # the column that takes the remembered peak of the series that this one names
    feature: str = ""  # the setting without which it has no effect, and stays out of sight
    wording: Wording | None = None
    is_facet: bool = False  # in a result: it picks a year or scenario, and is there only if the study has several
    group: str = "General"
    advanced: bool = False  # out of sight until used
    is_handed_down: bool = False  # to the empty cells of the rows that inherit from this one
    is_remark: bool = False  # no result depends on it
    exports: Exports | None = field(default=None, hash=False)
    since_format: int = 1  # in an older file, a column of this name is the analyst's own
    in_format_1: Cell = None  # of a setting that format 1 lacks: the value that keeps such a file's answer
    former_default: Cell = None  # of a setting that has none any more: what formats 1 and 2 showed for an empty cell

    @property
    def is_numeric(self) -> bool:
        return self.type in (CellType.NUMBER, CellType.INTEGER)

    @property
    def takes_percentage(self) -> bool:
        return not self.row_unit and is_share(self.unit)

    @property
    def has_options(self) -> bool:
        return bool(self.choices or self.refers_to or self.refers_by_row or self.options_by_row)

    @property
    def units(self) -> tuple[str, ...]:
        return (self.unit, self.wording.unit) if self.wording and self.wording.unit else (self.unit,)

    def unit_in(self, money: str) -> str:
        return self.unit.replace("{money}", money)

    def heading(self, money: str) -> str:
        return Measure(self.label, self.unit_in(money))


NOTES_COLUMN = Column(
    "notes",
    "Notes",
    CellType.TEXT,
    "Your own remarks, such as a source. They do not affect the model.",
    group="Notes",
    is_remark=True,
)
POSITION_COLUMNS = tuple(
    Column(name, label, CellType.NUMBER, "Where it is drawn.", empty_means="automatic", advanced=True, is_remark=True)
    for name, label in zip(POSITION, ("Canvas x", "Canvas y"), strict=True)
)


def counting(table: str, column: str) -> Callable[[StudyView, int], dict[str, np.ndarray]]:
    """New rows go on from the highest number so far."""

    def next_keys(inputs: StudyView, count: int) -> dict[str, np.ndarray]:
        numbers = inputs.values(table, column)
        return {column: numbers[np.isfinite(numbers)].max(initial=0) + np.arange(1.0, count + 1)}

    return next_keys


@dataclass(frozen=True)
class Inheritance:
    """Empty cells are as in a row of another table. `rows` has, best first, a candidate or -1 for each row."""

    table: str
    rows: Callable[[StudyView], list[np.ndarray]]


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    noun: str  # what one row, or one series, is called
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    series: Column | None = None  # in a wide table, every further column is a series like this one
    series_of: str | None = None  # each series is named after a row of that table, to which `series.applies` refers
    alternatives: str | None = None  # a key column, such as scenario, whose values cover the same time
    rows_lacking: Callable[[StudyView], int] | None = None  # how many more rows it needs, if that is known
    belongs_to: str | None = None  # the first key columns name a row of that table
    named_by: tuple[str, ...] = ()  # the columns that make up an element's name
    told_apart_by: str = ""  # an optional column that ends the key, for rows that would share a name
    implied_key: Cell = None  # the one row that the table stands for while it is empty
    next_keys: Callable[[StudyView, int], dict[str, np.ndarray]] | None = None  # for that many new rows
    step_hours: Callable[[StudyView], float] | None = None  # how long a row lasts, or 0; for importing by date
    overrides: bool = False  # an empty cell stands for the one in the row that it belongs to
    narrows_owner: bool = False  # these rows restrict their owner, so deleting the last one widens it
    inherits: Inheritance | None = None
    feature: str = ""
    is_rare: bool = False  # even among the studies that use its feature
    required: bool = False
    advanced: bool = False
    described_in: str = ""  # the table that remembers each series' unit and peak
    kept_whole_in: str = ""  # the table that keeps these series from before a reduction
    is_backstage: bool = False  # the application keeps it, and it stays out of sight
    is_what_if: bool = False  # it holds variants, and is no part of the model
    section: str = "Tables"
    exports: Exports | None = field(default=None, hash=False)  # for those of its columns that do not say

    @cached_property
    def declared(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @property
    def comes_with_feature(self) -> bool:
        """Whether switching its feature on brings it into sight even while it is empty."""
        return bool(self.feature) and not self.is_rare

    def column(self, name: str) -> Column:
        if name not in self.declared and self.series:
            return replace(self.series, name=name, label=name, applies=None)
        return self.declared[name]

    def fate(self, column: Column, layout: str) -> Fate | None:
        said = "immaterial" if column.is_remark else column.exports or self.exports
        return said.get(layout) if isinstance(said, dict) else said

    def series_among(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name not in self.declared] if self.series else []


@dataclass(frozen=True)
class DerivedFeature:
    """It has no setting of its own: it comes with the feature `switch`, and wherever `holds`."""

    name: str
    switch: str
    holds: Callable[[StudyView], bool]


@dataclass(frozen=True)
class Schema:
    """The tables of one kind of study. Its settings are a table of one row."""

    kind: str
    tables: tuple[Table, ...]
    derived_features: tuple[DerivedFeature, ...] = ()

    def switch_of(self, feature: str) -> str:
        """The setting that switches it on."""
        return next((each.switch for each in self.derived_features if each.name == feature), feature)

    def owner_columns(self, table: Table) -> tuple[str, ...]:
        """Those in which its rows name the row that they belong to."""
        owner = self[str(table.belongs_to)]
        return owner.key if owner.told_apart_by else table.key[: len(owner.key)]

    def label_of(self, feature: str) -> str:
        return self[SETTINGS].column(self.switch_of(feature)).label

    @cached_property
    def by_name(self) -> dict[str, Table]:
        return {table.name: table for table in self.tables}

    def __getitem__(self, name: str) -> Table:
        return self.by_name[name]
