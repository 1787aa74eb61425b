"""What the converters for Tulipa and for PyPSA share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.csv_folder import table_files
from tulipa_desktop.files.safety.atomic import replacing_files
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.files.text.csv_text import write_csv
from tulipa_desktop.kind_registry import refuse_errors
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.schema import Column, Table


class Losses:
    """All that may change the other program's answer. It starts with the data that is not declared to get there."""

    def __init__(self, program: str, inputs: Inputs) -> None:
        self._program, self._inputs = program, inputs
        self._names: dict[str, dict[str, None]] = defaultdict(dict)  # of the elements, by what is said of them
        for table in (each for each in inputs.schema.tables if not each.is_what_if):
            if not self._is_lost_whole(table):
                for column in (each for each in table.columns if self._is_lost(table, each)):
                    self.add_rows(table.name, _holds_data(inputs, table, column), f"'{column.label}' is left out")
            # A series is listed by the cells that name it, and a part of something lost by that whole.
            elif not table.series and not any(map(self._is_lost_whole, self._parents(table))):
                self.add_rows(table.name, True, f"the {table.noun} is left out")

    def _is_lost(self, table: Table, column: Column) -> bool:
        """A technology's cell is listed with the elements that inherit it."""
        return table.fate(column, self._program.lower()) in ("lost", None) and not column.is_handed_down

    def _is_lost_whole(self, table: Table) -> bool:
        return bool(table.key) and self._is_lost(table, table.column(table.key[0]))

    def _parents(self, table: Table) -> list[Table]:
        return [self._inputs.schema[each.refers_to] for each in table.columns if each.refers_to and each.required]

    def add(self, name: str, what: str) -> None:
        self._names[what][name] = None

    def add_rows(self, table: str, rows: np.ndarray | bool, what: str) -> None:
        for row in np.flatnonzero(rows & self._inputs.in_use(table)).tolist():
            self.add(self._inputs.names(table)[row] or self._inputs.schema[table].label, what)

    def messages(self) -> list[str]:
        ending = f"{self._program}'s answer may differ."
        return [f"{listed(list(names))}: {what}. {ending}" for what, names in self._names.items()]


def _holds_data(inputs: Inputs, table: Table, column: Column) -> np.ndarray:
    """Rows in which the cell reaches the model, and says more than an empty one."""
    cells = inputs.given(table.name, column.name)
    plain = inputs.schema[str(table.belongs_to)].declared.get(column.name, column) if table.overrides else column
    is_plain = empty(cells) | ((cells == plain.default) & (not plain.implied))
    if column.allows_infinity:
        is_plain |= cells == np.inf
    if column.name.startswith("min_") and column.minimum == 0:
        is_plain |= cells == 0
    return np.asarray(inputs.applies(table.name, column.name) & ~is_plain)


def refuse_export(inputs: Inputs, program: str, folder: Path, is_case: Callable[[list[Path]], bool]) -> None:
    """`is_case` tells from a folder's tables whether it is in the program's layout, and so may be replaced."""
    if inputs.schema.kind != "planning":
        raise StudyError(f"Only a planning study can be written for {program}.")
    refuse_errors(inputs)
    present = table_files(folder) if folder.is_dir() else []
    if folder.is_file() or (present and not is_case(present)):
        raise StudyError(f"{folder} holds something other than a case for {program}. Choose an empty folder.")


def write_case(
    folder: Path, seal: Seal, would_be_read: Callable[[Path], bool], files: Iterable[tuple[str, list[list[str]]]]
) -> None:
    with replacing_files(folder, seal, would_be_read) as staging:
        for name, rows in files:
            progress.tell(f"Writing {name}.csv")
            write_csv(staging / f"{name}.csv", rows, for_excel=False)


def formula_warnings(cells: Iterable[object]) -> list[str]:
    """The other program would take an apostrophe for part of the name, so these cannot be made harmless."""
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str) and cell != "==")
    if names := [text for text in texts if text.startswith(("=", "+", "-", "@"))]:
        advice = "Rename it, or do not open these files in Excel."
        return [f"{listed(names)}: a spreadsheet would run such a name as a formula. {advice}"]
    return []


def features_used(inputs: Inputs, tables: Iterable[Table], is_given: Callable[[str, str], bool]) -> set[str]:
    """Those of the tables that have rows, and of their columns that are given."""
    features = set()
    for table in (each for each in tables if inputs.length(each.name)):
        features |= {table.feature, *(c.feature for c in table.columns if c.feature and is_given(table.name, c.name))}
    return features - {""}
