"""A study as a workbook that is pleasant to work in, and that reads back as the same study."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files.safety.seals import STUDY, Seal
from tulipa_desktop.files.study_tables import GUIDE, settings_pairs
from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.files.workbook.xlsx import EXCEL_COLUMNS, EXCEL_ROWS, Book, new_book, width_for
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.column_help import full_help
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import SETTINGS, CellType, Column, Table
from tulipa_desktop.study.study import Study

_HEADER_ROWS = 2
_SPARE_ROWS = 2000  # that get drop-downs, below the data

_ADVICE = (
    "Each sheet is one table. Edit it here, then open this workbook in Tulipa Desktop, or import it into a study.",
    "Keep the sheet names and the second row of each sheet: they tell the application what is what.",
    "Select a heading to see what its column means. An empty cell takes the default, which is not always 0.",
    "You may add rows, sort them, reorder or delete unused columns, and use formulas.",
    "In a sheet of time series, add a column for each new series, with its name in the second row.",
)


def write_workbook(study: Study, path: Path, losses: Sequence[str] = (), only: Sequence[str] = ()) -> None:
    """A new one, whatever is there. `losses` says why a workbook of this study is not updated instead."""
    inputs = Inputs(study)
    tables = [table for table in study.schema.tables if table.name != SETTINGS and inputs.is_offered(table.name)]
    tables = [table for table in tables if not only or table.name in only]
    for table in tables:
        rows, columns = inputs.stored(table.name).shape
        if rows + _HEADER_ROWS > EXCEL_ROWS or columns > EXCEL_COLUMNS:
            raise StudyError(
                f"{table.label} has {rows:,} rows and {columns:,} columns, and an Excel sheet holds {EXCEL_ROWS:,} "
                f"and {EXCEL_COLUMNS:,}. Export a CSV folder, or save a project."
            )
    with new_book(path, Seal(STUDY, study.identity), losses) as book:
        _write_guide(book, study, [study.schema[SETTINGS], *tables])
        _write_settings(book, study)
        for table in tables:
            _write_table(book, inputs, table)


def _write_guide(book: Book, study: Study, tables: list[Table]) -> None:
    sheet = book.sheet(GUIDE)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 26)
    sheet.set_column(1, 1, 110)
    sheet.set_row(0, 26)
    book.write(sheet, 0, 0, study.setting("title") or kind_of(study).label, "title")
    for row, advice in enumerate(_ADVICE, start=2):
        book.write(sheet, row, 0, advice)
    first = len(_ADVICE) + 3
    book.write_row(sheet, first, ("Sheet", "What it holds"), "heading")
    for row, table in enumerate(tables, start=first + 1):
        sheet.write_url(row, 0, f"internal:'{table.name}'!A1", string=table.name)
        book.write(sheet, row, 1, f"Optional. {table.help}" if table.advanced else table.help)


def _write_settings(book: Book, study: Study) -> None:
    sheet, table = book.sheet(SETTINGS), study.schema[SETTINGS]
    for position, width in enumerate((18, 50, 80)):
        sheet.set_column(position, position, width)
    book.write_row(sheet, 0, ("key", "value", "help"), "heading")
    sheet.freeze_panes(1, 0)
    for row, (key, value) in enumerate(settings_pairs(study).items(), start=1):
        column = table.declared.get(key)
        advice = full_help(column, study.money) if column else "Leave this as it is."
        sheet.set_row(row, 15 * min(12, 1 + max(len(str(value)) // 50, len(advice) // 80)) + 3)
        book.write(sheet, row, 0, key, "top")
        book.write(sheet, row, 1, kept_as_text(column, value), "wrapped" if isinstance(value, str) else "top")
        book.write(sheet, row, 2, advice, "wrapped")
        if column and (options := _choices(column)):
            sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": options})


def _write_table(book: Book, inputs: Inputs, table: Table) -> None:
    sheet, frame, money = book.sheet(table.name), inputs.offered(table.name), inputs.study.money
    columns = [inputs.column(table.name, name) for name in frame]
    cells = [frame[name].to_numpy() for name in frame]
    labels = [column.heading(money) if column.name in table.declared else column.unit_in(money) for column in columns]
    last_row = min(EXCEL_ROWS - 1, len(frame) + _HEADER_ROWS + _SPARE_ROWS)
    for position, column in enumerate(columns):
        width = max(width_for(labels[position], cells[position]), min(32, 0.85 * len(column.name) + 4))
        # Formatted as text, so that Excel leaves a new name such as 001 alone.
        sheet.set_column(position, position, width, book.styles["text"] if column.type is CellType.TEXT else None)
        if column.name in table.declared:
            prompt = {"input_title": column.label[:32], "input_message": full_help(column, money)[:255]}
            sheet.data_validation(0, position, 1, position, {"validate": "any", **prompt})
            if source := _options(inputs, column):
                offer = {"validate": "list", "source": source, "error_type": "warning"}
                sheet.data_validation(_HEADER_ROWS, position, last_row, position, offer)
    sheet.set_row(0, 32)
    book.write_row(sheet, 0, labels, "column heading")
    for position, name in enumerate(frame):
        book.write(sheet, 1, position, name, "name" if name in table.declared else "series name")
    sheet.freeze_panes(_HEADER_ROWS, len(table.named_by or table.key))
    sheet.autofilter(1, 0, len(frame) + 1, len(columns) - 1)
    if table.advanced and not len(frame):
        sheet.set_tab_color("#BFBFBF")
    for position, column in enumerate(columns):
        if cells[position].dtype == object and column.type is not CellType.TEXT:
            cells[position] = np.array([kept_as_text(column, cell) for cell in cells[position]], dtype=object)
    book.write_columns(sheet, _HEADER_ROWS, cells)


def kept_as_text(column: Column | None, cell: Any) -> Any:
    is_unreadable = column and column.type is not CellType.TEXT and isinstance(cell, str)
    return f"'{cell}" if is_unreadable else cell


def _choices(column: Column) -> list[str]:
    return ["TRUE", "FALSE"] if column.type is CellType.BOOLEAN else list(column.choices)


def _options(inputs: Inputs, column: Column) -> list[str] | str:
    """A drop-down's entries, or the range that holds them, with room for new ones."""
    if not column.refers_to or column.is_numeric or not inputs.is_offered(column.refers_to):
        return _choices(column)
    target, frame = inputs.schema[column.refers_to], inputs.offered(column.refers_to)
    if target.series:
        first, last = len(target.columns), min(EXCEL_COLUMNS - 1, frame.shape[1] + 200)
        return f"={target.name}!${column_letters(first)}${_HEADER_ROWS}:${column_letters(last)}${_HEADER_ROWS}"
    letters = column_letters(list(target.declared).index(target.key[0]))
    return f"={target.name}!${letters}${_HEADER_ROWS + 1}:${letters}${min(EXCEL_ROWS, len(frame) + _SPARE_ROWS)}"
