"""A block of cells to and from the clipboard, as spreadsheets write it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tulipa_desktop.files.clipboard_numbers import Cells, with_exact_numbers
from tulipa_desktop.files.csv_folder import cell_text
from tulipa_desktop.files.series.stamps import looks_like_date
from tulipa_desktop.files.text.csv_text import grid_of_text
from tulipa_desktop.files.text.grid import Grid, is_blank
from tulipa_desktop.files.text.headings import Headings, heading_text, is_number, is_units_row, same_unit
from tulipa_desktop.files.text.sheets import read_sheet
from tulipa_desktop.study.cells import as_stored, unreadable
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging, series_edits
from tulipa_desktop.study.editing.edits import add_rows, set_cells, unused_name
from tulipa_desktop.study.parsing import Mark, marks_in, parse_column, parse_number, settled_mark
from tulipa_desktop.study.problems import Problem, StudyError, counted, has_errors, warning
from tulipa_desktop.study.schema import Column, Table
from tulipa_desktop.study.units.display import Display, Shown

_SOURCE = "the pasted block"
_AS_DISPLAYED = "The numbers came as they are displayed, so they may be rounded. Copy one block with no hidden columns."
_SIGN = r"(?:[A-Z]{1,2})?[$€£¥₹₩₺₽₪]|EUR|USD|GBP|CHF|[DNS][KOE]K|kr\.?|zł|Kč"
_MONEY = re.compile(rf"([-−(]?)\s*({_SIGN})?\s*([-−(]?)\s*?((?<![-−])[-–—]|[0-9][0-9.,\s'’]*?)\s*({_SIGN})?\s*(\)?)")


@dataclass(frozen=True)
class Target:
    """The rows and columns on screen from the first selected cell on, and how many of each are selected."""

    table: str
    rows: Sequence[int]
    columns: Sequence[str]
    height: int = 1
    width: int = 1


@dataclass(frozen=True)
class Pasted:
    rows: list[int]
    columns: list[str]
    warnings: list[Problem] = field(default_factory=list)


def block_text(columns: Sequence[Column | None], rows: Iterable[Sequence[object]], decimal_mark: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = [_clipboard_text(column, cell, decimal_mark) for column, cell in zip(columns, row, strict=True)]
        if cells == [""]:
            text.write("\n")  # the writer would put quotes here
        else:
            writer.writerow(cells)
    return text.getvalue()


def _clipboard_text(column: Column | None, cell: object, decimal_mark: str) -> str:
    text = cell_text(column, cell)
    return text.replace(".", decimal_mark) if isinstance(cell, float) else text


def paste(draft: Draft, target: Target, text: str, mark: Mark, exact: Cells | None = None) -> Pasted:
    """With a header, rows are matched by name. Without one, cells go where they are put."""
    table = draft.schema[target.table]
    grid = _grid(text, Headings(table))
    rows = exact and (with_exact_numbers(grid.rows, exact) if text else exact.rows())
    grid = replace(grid, rows=rows, lines=grid.lines if text else range(1, len(rows) + 1)) if rows else grid
    if not grid.rows:
        raise StudyError("The clipboard holds no cells. Copy some first.")
    if _has_header(grid, table):
        pasted = _by_heading(draft, target, grid, mark)
    else:
        pasted = _by_position(draft, target, grid.rows, mark)
    pasted.warnings.extend([warning(_AS_DISPLAYED)] * bool(exact and not rows))
    return pasted


def _read_money(draft: Draft, table: Table, columns: dict[str, np.ndarray], mark: Mark) -> list[Problem]:
    """Currency and accounting formats, among the cells that are not plain numbers. Files do not get this leniency."""
    remarks = []
    for name, cells in columns.items():
        column = table.column(name)
        rows = np.flatnonzero(unreadable(column, cells) & column.is_numeric)
        if not (found := {row: each for row in rows.tolist() if (each := _MONEY.fullmatch(cells[row]))}):
            continue
        texts = {
            row: "0" if each[4] in "-–—" else f"{each[1]}{each[3]}{each[4]}{each[6]}" for row, each in found.items()
        }
        signs = {each[2] or each[5] for each in found.values()} - {None}
        # Beside a dollar or a pound, a comma groups thousands.
        own = settled_mark(marks_in(texts.values()), "." if mark == "plain" and signs & {"$", "£"} else mark)
        numbers = {row: number for row, text in texts.items() if (number := parse_number(text, own)) is not None}
        columns[name] = as_stored(column, [numbers.get(row, cell) for row, cell in enumerate(cells)])
        worded, display = draft.inputs.column(table.name, name), Display.of(draft.inputs.study)
        heading = replace(worded, unit=display.for_input(worded.unit_in(display.money)).unit).heading("")
        remarks += [f"Currency signs were left out, and nothing was converted to {heading}."] * bool(signs and numbers)
        remarks += ["A dash was read as 0, as in an accounting format."] * any(e[4] in "-–—" for e in found.values())
    return list(map(warning, dict.fromkeys(remarks)))


def _convert(draft: Draft, table: Table, columns: dict[str, np.ndarray], mark: Mark, headings: dict[str, str]) -> None:
    """From the unit that a heading or a cell states, or else the one on screen. A stored name means the stored unit."""
    display = Display.of(draft.inputs.study)
    for name in (each for each in columns if each in table.declared and table.declared[each].is_numeric):
        column, heading = draft.inputs.column(table.name, name), headings.get(name, "")
        unit, stated = column.unit_in(display.money), Headings(table).match(heading)[1]
        shown = Shown(unit) if heading == name else display.for_input(unit)
        if stated and unit:
            shown = (
                Shown(unit)
                if any(same_unit(each, stated, display.money) for each in column.units)
                else display.converted(unit, stated)
            )
            if not shown.unit:
                raise StudyError(
                    f"'{heading}' cannot be converted to {unit}. Convert the values and correct the heading."
                )
        numbers = [
            display.read(c, unit, shown, "", mark)
            if isinstance(c, str)
            else shown.stored(c)
            if isinstance(c, float)
            else c
            for c in columns[name].tolist()
        ]
        columns[name] = as_stored(
            column, [old if new is None else new for old, new in zip(columns[name], numbers, strict=True)]
        )


def _grid(text: str, headings: Headings) -> Grid:
    first = text.lstrip("\ufeff").split("\n", 1)[0]
    is_csv = "\t" not in text and any(sum(map(headings.is_known, first.split(each))) > 1 for each in ",;")
    try:
        return grid_of_text(text.lstrip("\ufeff"), _SOURCE, headings.is_known, separator="" if is_csv else "\t")
    except StudyError:
        if '"' not in text or is_csv:
            raise
    # Spreadsheets do not quote a cell that merely starts with a quotation mark.
    rows = [line.split("\t") for line in text.splitlines()]
    return Grid(_SOURCE, rows, range(1, len(rows) + 1))


def _has_header(grid: Grid, table: Table) -> bool:
    if len(grid.rows) < 2:
        return False
    if table.series:
        first = [cell for cell in grid.rows[0] if not is_blank(cell)]
        return bool(first) and not any(map(is_number, first)) and not first[0].startswith(("#", "'"))
    headings = Headings(table)
    at = headings.find_row(grid.rows[:4])
    if at is None:
        return False
    filled = [cell for cell in grid.rows[at] if not is_blank(cell)]
    known = sum(map(headings.is_known, filled))
    # An asset may be called 'Storage' or 'Balance', so one known word proves little, except at the very top.
    return known > 1 or (
        at == 0 and (len(filled) == 1 or headings.match(heading_text(filled[0]))[0] is table.columns[0])
    )


def _by_heading(draft: Draft, target: Target, grid: Grid, mark: Mark) -> Pasted:
    table, money = draft.schema[target.table], draft.inputs.study.money
    problems: list[Problem] = []
    # Without units, as those that headings state are converted here.
    optional = replace(table, columns=tuple(replace(column, required=False, unit="") for column in table.columns))
    grid = _without_units_row(grid, table)
    sheet = read_sheet(grid, optional, problems, money, mark)
    if has_errors(problems):
        raise StudyError(problems)
    problems += _read_money(draft, table, sheet.columns, mark)
    _convert(draft, table, sheet.columns, mark, sheet.headings)
    for name in table.series_among(sheet.columns):
        if sheet.length and looks_like_date(sheet.columns[name][0]):
            raise StudyError(
                f"The column '{name}' holds dates. Copy the block without it, or use File > Import time series, "
                "which also checks the dates for gaps."
            )
    if table.alternatives and not set(table.key) & set(sheet.columns) and _is_one_course(draft, table, sheet.length):
        series_edits.put_series(draft, table.name, sheet.columns)
        problems.append(warning(f"Every {table.alternatives} was given these values."))
        rows = list(range(draft.length(table.name)))
    elif table.series or set(table.key) & set(sheet.columns):
        rows = merging.update(draft, table.name, sheet.columns)
    else:
        rows = _rows_for(draft, target, sheet.length)
        set_cells(draft, table.name, rows, sheet.columns)
    return Pasted(rows, list(sheet.columns), problems)


def _without_units_row(grid: Grid, table: Table) -> Grid:
    """A row of units below the headings becomes part of them."""
    at = Headings(table).find_row(grid.rows)
    if at is None or at + 1 >= len(grid.rows) or not is_units_row(units := grid.rows[at + 1], table):
        return grid
    stated = [*(str(each).strip("()[] -") for each in units), *[""] * len(grid.rows[at])]
    joined = [
        f"{name} ({unit})" if unit and not table.series else name
        for name, unit in zip(grid.rows[at], stated, strict=False)
    ]
    lines = [*grid.lines[: at + 1], *grid.lines[at + 2 :]]
    return replace(grid, rows=[*grid.rows[:at], joined, *grid.rows[at + 2 :]], lines=lines)


def _is_one_course(draft: Draft, table: Table, length: int) -> bool:
    alternatives = series_edits.rows_by_alternative(series_edits.completed(draft.inputs, table.name), table.name)
    return len(alternatives) > 1 and {len(rows) for rows in alternatives.values()} == {length}


def _by_position(draft: Draft, target: Target, block: Sequence[Sequence[str]], mark: Mark) -> Pasted:
    table = draft.schema[target.table]
    width = max(1, *map(len, block))
    block = [[*row, *[""] * (width - len(row))] for row in block]
    if target.height % len(block) == 0 and target.width % width == 0:  # a larger selection is filled
        block, width = [[*row] * (target.width // width) for row in block] * (target.height // len(block)), target.width
    names = list(target.columns)
    if table.series and not draft.length(table.name):
        names = table.series_among(names)  # the steps of an empty table are numbered by themselves
    while table.series and not table.series_of and len(names) < width:
        names.append(unused_name(table.noun.capitalize(), {*draft.cells(table.name), *names}))
    if len(names) < width:
        raise StudyError(
            f"The pasted block has {counted(width, 'column')}, but there are only {len(names)} from here on. "
            "Start further left, or copy the headings too, so that columns are matched by name."
        )
    texts = dict(zip(names, zip(*block, strict=True), strict=False))
    marks = [marks_in(cells) for name, cells in texts.items() if table.column(name).is_numeric]
    mark = settled_mark(set().union(*marks), mark)
    rows = _rows_for(draft, target, len(block))
    columns = {name: parse_column(table.column(name), cells, mark) for name, cells in texts.items()}
    remarks = _read_money(draft, table, columns, mark)
    _convert(draft, table, columns, mark, {})
    set_cells(draft, table.name, rows, columns)
    return Pasted(rows, list(texts), remarks)


def _rows_for(draft: Draft, target: Target, count: int) -> list[int]:
    rows = [int(row) for row in target.rows[:count]]
    return rows + add_rows(draft, target.table, count - len(rows))
