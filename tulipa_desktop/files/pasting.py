"""A block of cells to and from the clipboard, as spreadsheets write it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from tulipa_desktop.files.clipboard_numbers import Cells, with_exact_numbers
from tulipa_desktop.files.csv_folder import cell_text
from tulipa_desktop.files.series.stamps import looks_like_date
from tulipa_desktop.files.sheet_units import part_series_from_units, settle_sheet
from tulipa_desktop.files.text.csv_text import grid_of_text
from tulipa_desktop.files.text.grid import Grid, is_blank
from tulipa_desktop.files.text.headings import Headings, heading_text, is_number
from tulipa_desktop.files.text.sheets import Sheet, read_sheet
from tulipa_desktop.study.cells import unreadable
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging, series_edits
from tulipa_desktop.study.editing.edits import add_rows, set_cells, unused_name
from tulipa_desktop.study.editing.features import switch_on_for_new_data
from tulipa_desktop.study.money import currency_of_sign
from tulipa_desktop.study.parsing import Mark, marks_in, parse_column, parse_number, settled_mark
from tulipa_desktop.study.problems import Problem, StudyError, counted, has_errors, warning
from tulipa_desktop.study.schema import Column, Table
from tulipa_desktop.study.units.display import Display
from tulipa_desktop.study.units.quantities import CellUnit, conversion_to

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
        before = draft.inputs
        pasted = _by_heading(draft, target, grid, mark)
        pasted.warnings.extend(switch_on_for_new_data(before, draft))
    else:
        pasted = _by_position(draft, target, grid.rows, mark)
    if exact and not rows:
        pasted.warnings.append(warning(_AS_DISPLAYED))
    return pasted


def _settle(
    draft: Draft, table: Table, sheet: Sheet, rows: Sequence[int], stored: Collection[str] = ()
) -> list[Problem]:
    """Converts the pasted cells from the unit that the block states, or else the one on screen. Gives remarks.

    A column that goes by its stored name is in the `stored` unit.
    """
    inputs, display = draft.inputs, Display.of(draft.inputs.study)
    units = {name: inputs.column(table.name, name).unit_in(display.money) for name in sheet.columns}
    shown = {
        n: display.for_input(unit).unit if n in table.declared and n not in stored else unit
        for n, unit in units.items()
    }
    factors: dict[str, float] = {}
    remarks = []
    for name in sheet.columns:
        unit = sheet.units[name][0].unit if name in sheet.units else shown[name]
        remarks += _read_money(draft, table, name, rows, unit, sheet.mark, factors)
    unstated = {name: "" if unit == units[name] else unit for name, unit in shown.items()}
    if refusals := [problem for problem, _ in settle_sheet(draft, table.name, sheet, rows, unstated)]:
        raise StudyError(refusals)
    return list(map(warning, dict.fromkeys(remarks)))


def _read_money(
    draft: Draft, table: Table, name: str, rows: Sequence[int], unit: str, mark: Mark, factors: dict[str, float]
) -> list[str]:
    """Currency and accounting formats, which files do not get. `factors` remembers each sign's worth."""
    column, cells, money = table.column(name), draft.cells(table.name)[name], draft.inputs.study.money
    texts = np.asarray(rows, dtype=np.int64)[unreadable(column, cells[list(rows)]) & column.is_numeric].tolist()
    found = {row: each for row in texts if (each := _MONEY.fullmatch(cells[row]))}
    figures = {row: "0" if each[4] in "-–—" else f"{each[1]}{each[3]}{each[4]}{each[6]}" for row, each in found.items()}
    signs = {row: each[2] or each[5] for row, each in found.items()}
    # Beside a dollar or a pound, a comma groups thousands.
    own = settled_mark(marks_in(figures.values()), "." if mark == "plain" and {"$", "£"} & {*signs.values()} else mark)
    is_price = bool(table.described_in) and name not in table.declared
    per = "/MWh" if is_price and not CellUnit(unit, money).is_money(unit) else "".join(unit.partition("/")[1:])
    read: dict[int, float] = {}
    for row, sign in signs.items():
        if (number := parse_number(figures[row], own)) is None:
            continue
        if not sign or not number:
            read[row] = number
        elif is_price or "{money}" in column.unit:
            if sign not in factors:
                factors[sign] = draft.asker.factor(currency_of_sign(sign, money), money)
            read[row] = float(f"{number * factors[sign]:.15g}") / float(_size(unit, money, per))
    draft.put(table.name, name, list(read), read.values())
    return ["A dash was read as 0, as in an accounting format."] if any(e[4] in "-–—" for e in found.values()) else []


def _size(unit: str, money: str, per: str) -> Fraction:
    """How much of the study's money the money of a unit is: a price is shown in EUR where the study is in kEUR."""
    measure = CellUnit(money + per, money)
    return conversion_to(measure, unit).factor if measure.is_money(unit) else Fraction(1)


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
    if known > 1 or at > 0:
        return known > 1
    return len(filled) == 1 or headings.match(heading_text(filled[0]))[0] is table.columns[0]


def _by_heading(draft: Draft, target: Target, grid: Grid, mark: Mark) -> Pasted:
    table, problems = draft.schema[target.table], list[Problem]()
    optional = replace(table, columns=tuple(replace(column, required=False) for column in table.columns))
    sheet = read_sheet(grid, optional, problems, mark)
    if has_errors(problems):
        raise StudyError(problems)
    part_series_from_units(draft.inputs, table.name, sheet, is_whole=False)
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
        sheet.columns = {name: draft.cells(table.name)[name] for name in sheet.columns}
    elif table.series or set(table.key) & set(sheet.columns):
        rows = merging.update(draft, table.name, sheet.columns)
    else:
        rows = _rows_for(draft, target, sheet.length)
        set_cells(draft, table.name, rows, sheet.columns)
    stored = [heading_text(cell) for cell in grid.rows[Headings(table).find_row(grid.rows) or 0]]
    return Pasted(rows, list(sheet.columns), problems + _settle(draft, table, sheet, rows, stored))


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
    set_cells(draft, table.name, rows, columns)
    return Pasted(rows, list(texts), _settle(draft, table, Sheet(columns, mark=mark), rows))


def _rows_for(draft: Draft, target: Target, count: int) -> list[int]:
    rows = [int(row) for row in target.rows[:count]]
    return rows + add_rows(draft, target.table, count - len(rows))
