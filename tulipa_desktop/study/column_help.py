"""Columns in words, for tooltips, workbooks and the reference page."""

from __future__ import annotations

from collections.abc import Sequence

from tulipa_desktop.study.cells import exact_text, is_empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import Column
from tulipa_desktop.study.units.display import Shown


def when_empty(column: Column) -> str:
    return column.empty_means or exact_text(column.default)


def empty_cell_text(inputs: Inputs, table: str, column: Column, rows: Sequence[int], shown: Shown | None = None) -> str:
    """What an empty cell counts as in these rows: the number, if they imply or inherit the same one."""
    if column.name not in inputs.cells(table) or column.name not in inputs.schema[table].declared:
        return when_empty(column)
    cells = (inputs.values if column.implied else inputs.given)(table, column.name)[list(rows)].tolist()
    if len(set(map(exact_text, cells))) > 1:
        return when_empty(column) if column.implied else "as its technology has it"
    cell = column.default if is_empty(cells[0]) and not column.empty_means else cells[0]
    if isinstance(cell, float) and not is_empty(cell):
        return f"{shown.of(cell) if shown else cell:.10g}"
    return shown_text(column, exact_text(cell)) if not is_empty(cells[0]) else when_empty(column)


def shown_text(column: Column, text: str) -> str:
    """A choice such as run_of_river, in words. The parser reads either form."""
    return text.replace("_", " ") if text in column.choices else text


def options_for(inputs: Inputs, column: Column, row: int | None = None) -> list[str]:
    """What a drop-down offers."""
    if column.options_by_row and row is not None:
        return column.options_by_row(inputs, row)
    name = column.refers_by_row(inputs)[row] if column.refers_by_row and row is not None else column.refers_to
    if not name:
        return list(column.choices)
    target = inputs.schema[name]
    if target.series:
        names = inputs.series_names(target.name)
    else:
        names = [exact_text(key) for key in inputs.cells(target.name)[target.key[0]].tolist() or [target.implied_key]]
    return [name for name in (names if column.is_numeric else sorted(names, key=str.casefold)) if name]


def full_help(column: Column, money: str) -> str:
    sentences = [column.help]
    if column.unit:
        sentences.append(f"Unit: {column.unit_in(money)}".removesuffix(".") + ".")
    if when_empty(column):
        sentences.append(f"If empty: {when_empty(column)}.")
    if column.applies:
        sentences.append(f"For {column.applies.description}.")
    return " ".join(sentences)
