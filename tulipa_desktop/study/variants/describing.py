"""A variant's changes in the analyst's words, and taking them back."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.column_help import shown_text, when_empty
from tulipa_desktop.study.draft import Draft, Rows
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import counted, sentence
from tulipa_desktop.study.schema import POSITION, Column
from tulipa_desktop.study.units.display import Display, Shown
from tulipa_desktop.study.variants.resolving import Variant
from tulipa_desktop.study.variants.tables import (
    ADD,
    BASE,
    CHANGES,
    REMOVE,
    RUN_SEPARATOR,
    SCALE_COLUMN,
    SET,
    Change,
    all_changes,
    parent_of,
    row_key,
    rows_by_key,
)

_MOST_APART = 10  # changes of one sort to a table of series; more are listed as one


@dataclass(frozen=True)
class Difference:
    """It stands for these rows of the table of changes."""

    changes: list[int]
    table: str
    row: int | None  # in the variant's own table
    column: str
    words: tuple[str, str, str, str, str]  # the table, row and column, then the inherited and the own value
    fault: str = ""


def cell_in_words(column: Column, cell: object) -> str:
    text = f"{cell:.10g}" if isinstance(cell, float) and cell == cell else exact_text(cell)
    return shown_text(column, text or when_empty(column)) or "empty"


def inherited_in_words(
    base: Inputs, variant: Variant, table: str, column: Column, row: int, shown: Shown | None = None
) -> str:
    if variant.sources(table)[row] < 0 or column.name not in variant.inherited.cells(table):
        return f"Added in {variant.name}"
    cell = variant.inherited_cells(table, column.name)[row]
    value = cell_in_words(column, shown.cell(cell) if shown else cell)
    return f"In {parent_of(base, variant.name) or BASE}: {value}"


def differences(base: Inputs, variant: Variant) -> list[Difference]:
    own = {at: each for at, each in enumerate(all_changes(base)) if each.variant == variant.name}
    found = []
    for at, why in variant.faults.items():
        words = own[at].table, own[at].row, own[at].column, "", own[at].value
        found.append(Difference([at], own[at].table, None, "", words, sentence(why)))
    for table in base.schema.tables:
        if changes := {at: each for at, each in own.items() if each.table == table.name and at not in variant.faults}:
            found += _of_table(variant, table.name, changes)
    return found


def _of_table(variant: Variant, name: str, changes: dict[int, Change]) -> list[Difference]:
    inputs, table = variant.inputs, variant.inputs.schema[name]
    row_of = rows_by_key(table, inputs.cells(name))
    groups: dict[tuple[str, str], list[int]] = {}
    for at, change in changes.items():
        groups.setdefault((change.change, change.column), []).append(at)
    found = []
    for (action, column), positions in groups.items():
        declared = inputs.column(name, column) if column else None
        label, shown = column, Shown("")
        if declared and column in table.declared:
            label, shown = Display.of(inputs.study).for_column(declared)
        count = sum(changes[at].value.count(RUN_SEPARATOR) + 1 for at in positions)
        if table.series and (count > _MOST_APART or count > len(positions)):
            extent = counted(count, "value" if column else "row")
            done = {SET: "replaced", ADD: "added", REMOVE: "removed"}.get(action, "scaled")
            found.append(Difference(positions, name, None, column, (table.label, extent, label, "", done)))
            continue
        for at in positions if column not in POSITION else ():
            change, along = changes[at], [at]
            row = row_of.get(row_key(table, change.row) or ()) if action != SCALE_COLUMN else None
            if action in (ADD, REMOVE):
                old, new = "", "added" if action == ADD else "removed"
                along += [other for other, each in changes.items() if _goes_with(each, change) and other != at]
            elif row is None or not declared:
                old, new = "", f"× {change.value}"
            else:
                old = cell_in_words(declared, shown.cell(variant.inherited_cells(name, column)[row]))
                new = cell_in_words(declared, shown.cell(inputs.cells(name)[column][row]))
                if action != SET:
                    new += f" (× {change.value})"
            who = "all" if action == SCALE_COLUMN else change.row.replace("→→", "→")
            found.append(Difference(along, name, row, column, (table.label, who, label, old, new)))
    return found


def _goes_with(change: Change, addition: Change) -> bool:
    return change.column == addition.column if addition.column else change.row == addition.row != ""


def take_back(base: Draft, changes: Collection[int]) -> None:
    base.drop_rows(CHANGES.name, changes)


def reset_cells(draft: Draft, variant: Variant, table: str, column: str, rows: Rows) -> None:
    """In a draft of the variant. What the variant has added has nothing to go back to."""
    chosen = np.asarray(rows, dtype=np.int64)
    chosen = chosen[variant.sources(table)[chosen] >= 0]
    if column in variant.inherited.cells(table) and column in draft.cells(table):
        draft.put(table, column, chosen, variant.inherited_cells(table, column)[chosen])
