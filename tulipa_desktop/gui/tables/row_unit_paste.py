"""Pastes into a table whose rows have their own units, which may arrive in the same block as the amounts."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.files import pasting
from tulipa_desktop.files.clipboard_numbers import Cells
from tulipa_desktop.files.text.headings import Headings
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.editing.row_units import read_in_row
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import Mark, marks_in, parse_number, settled_mark
from tulipa_desktop.study.schema import CellType, Table
from tulipa_desktop.study.study import Study


def paste(draft: Draft, target: pasting.Target, text: str, mark: Mark, exact: Cells | None) -> pasting.Pasted:
    """Any other table is pasted into as usual."""
    table = draft.schema[target.table]
    if not any(each.row_unit for each in table.columns):
        return pasting.paste(draft, target, text, mark, exact)
    if exact and "%" in text:  # a percentage can be refused only as it is displayed
        paste(Draft(draft.inputs), target, text, mark, None)
    trial = Draft(_with_amounts_as_text(draft.inputs, table))
    pasted = pasting.paste(trial, target, text, mark, exact)
    columns = {name: trial.cells(table.name)[name][pasted.rows] for name in pasted.columns}
    amounts = {name: columns.pop(name) for name in pasted.columns if table.column(name).row_unit}
    edits.add_rows(draft, table.name, trial.length(table.name) - draft.length(table.name))
    edits.set_cells(draft, table.name, pasted.rows, columns)
    mark = settled_mark(marks_in([cell for cells in amounts.values() for cell in cells]), mark)
    for name, cells in amounts.items():
        stated, inputs = _unit_in_heading(table, name, text), draft.inputs
        texts = [cell if parse_number(cell, mark) is None else f"{cell} {stated}" for cell in cells]
        read = [read_in_row(inputs, table.name, name, *each, mark) for each in zip(pasted.rows, texts, strict=True)]
        edits.set_cells(draft, table.name, pasted.rows, {name: read})
    return pasted


def _with_amounts_as_text(inputs: Inputs, table: Table) -> Inputs:
    columns = tuple(replace(each, type=CellType.TEXT) if each.row_unit else each for each in table.columns)
    tables = tuple(replace(each, columns=columns) if each is table else each for each in inputs.schema.tables)
    return Inputs(Study(replace(inputs.schema, tables=tables), inputs.study.tables))


def _unit_in_heading(table: Table, name: str, text: str) -> str:
    headings = Headings(table)
    matches = (headings.match(cell) for line in text.splitlines()[:4] for cell in line.split("\t"))
    return next((unit for column, unit in matches if column and column.name == name and unit), "")
