"""Brings what was typed, pasted or read from a file into its column's own unit. All three refuse the same."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tulipa_desktop.study.cells import exact_text, unreadable
from tulipa_desktop.study.draft import Draft, Rows, filling
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import Mark, is_percentage, parse_number
from tulipa_desktop.study.problems import Remedy, StudyError
from tulipa_desktop.study.schema import Cell
from tulipa_desktop.study.units.display import is_hydrogen
from tulipa_desktop.study.units.quantities import CellUnit, Conversion, conversion_to, parse_quantity, read_quantity

_BY_MONTH = re.compile(r"\b(?:months?|mo)\b", re.IGNORECASE)
# What a table of shares holds besides: demands and prices.
_BESIDE_SHARES = ("MW", "{money}/MWh")


def unit_of_rows(inputs: Inputs, table: str, name: str, rows: Iterable[int]) -> str:
    """Of an amount whose unit its row chooses. Empty unless they all have the same. A row past the end has none."""
    if not (rule := inputs.schema[table].column(name).row_unit):
        return ""
    chosen, known = inputs.values(table, rule.chosen_in), dict(rule.units)
    units = {known.get(chosen[row], "") if row < len(chosen) else "" for row in rows}
    return units.pop() if len(units) == 1 else ""


@dataclass(frozen=True)
class Entry:
    """Cells of one column. A number without a unit of its own is in `stated`, or else in the column's."""

    table: str
    column: str
    stated: str = ""
    mark: Mark = "plain"
    carrier_of: Callable[[int], str] = lambda _: ""  # of a row; asked only where hydrogen may be weighed

    def measure(self, inputs: Inputs, row: int) -> CellUnit:
        column, money = inputs.column(self.table, self.column), inputs.study.money
        unit = unit_of_rows(inputs, self.table, self.column, [row]) or column.unit_in(money)
        return CellUnit(unit, money, efficiency_of=column.efficiency_of)

    def read(self, inputs: Inputs, row: int, cell: float | str) -> Cell:
        """Text that is no quantity stays text. Raises `StudyError` for one that does not fit."""
        measure, text = self.measure(inputs, row), exact_text(cell)
        mark: Mark = self.mark if isinstance(cell, str) else "."
        self._check_amount(inputs, measure, text)
        try:
            number = parse_quantity(text, measure, mark, self.stated)
        except StudyError:
            if not is_hydrogen(self.carrier_of(row)):
                raise
            number = parse_quantity(text, replace(measure, is_hydrogen=True), mark, self.stated)
        return cell if number is None else number

    def _check_amount(self, inputs: Inputs, measure: CellUnit, text: str) -> None:
        table = inputs.schema[self.table]
        if not (rule := table.column(self.column).row_unit) or not (quantity := read_quantity(text, self.mark)):
            return
        if is_percentage(text) or self.stated == "%":
            amount = f"an amount in {measure.unit}" if measure.unit else "an amount"
            shares = table.column(rule.share_in).label
            raise StudyError(f"'{text}' is a share, not {amount}. Enter it under '{shares}'.")
        if not measure.unit and (quantity.unit or self.stated):
            choice = table.column(rule.chosen_in).label
            raise StudyError(f"'{text}' has a unit, and this {table.noun} has none yet. Choose '{choice}' first.")

    def conversion(self, inputs: Inputs) -> Conversion:
        """From `stated`, for a column whose rows share a unit. Raises `StudyError` if it does not fit."""
        measure, table = self.measure(inputs, 0), inputs.schema[self.table]
        if not table.described_in or self.column in table.declared:
            return conversion_to(measure, self.stated)
        for unit in (measure.unit, *(each.replace("{money}", measure.money) for each in _BESIDE_SHARES)):
            try:
                return conversion_to(replace(measure, unit=unit), self.stated)
            except StudyError:
                if unit.startswith(measure.money) and measure.is_money(self.stated):
                    raise
        return Conversion()  # the weather stays as it is

    def settle(self, draft: Draft, rows: Rows, inputs: Inputs | None = None) -> dict[int, str]:
        """Converts these cells where they stand. Gives the rows that it refuses, each with the reason.

        `inputs` saves working the draft out again for each of many columns.
        """
        column, rows = draft.schema[self.table].column(self.column), np.asarray(rows, dtype=np.int64)
        cells = draft.cells(self.table)[self.column][rows]
        is_text = unreadable(column, cells)
        if not column.is_numeric or not (self.stated or is_text.any()):
            return {}
        inputs, numbers = inputs or draft.inputs, np.where(is_text, np.nan, cells).astype(float)
        is_number, refusals = ~np.isnan(numbers), {}
        if self.stated and self.column not in draft.schema[self.table].declared and is_number.any():
            try:  # a series is too long to go through cell by cell
                converted = self.conversion(inputs).of_many(numbers)
            except StudyError as refusal:
                return {int(rows[is_number][0]): refusal.problems[0].message}
            draft.put(self.table, self.column, rows[is_number], converted[is_number])
            is_number[:] = False
        read: dict[int, Cell] = {}
        chosen = is_text | (is_number & bool(self.stated))
        for row, cell in zip(rows[chosen].tolist(), cells[chosen].tolist(), strict=True):
            try:
                read[row] = self.read(inputs, row, cell)
            except StudyError as refusal:
                refusals[row] = refusal.problems[0].message
        draft.put(self.table, self.column, list(read), read.values())
        if column.by_month:
            typed = dict(zip(rows.tolist(), cells.tolist(), strict=True))
            self._follow_months(draft, [row for row in read if self._is_by_month(typed[row])])
        return refusals

    def _is_by_month(self, cell: float | str) -> bool:
        quantity = read_quantity(exact_text(cell), self.mark if isinstance(cell, str) else ".")
        return bool(quantity and _BY_MONTH.search(quantity.unit or self.stated))

    def _follow_months(self, draft: Draft, rows: list[int]) -> None:
        """A table of years leaves the period to the row that it belongs to."""
        table = draft.schema[self.table]
        by_month = table.column(self.column).by_month
        assert by_month
        if by_month.column in table.declared:
            draft.fill(table.name, by_month.column, rows, by_month.choice)
        else:
            owners = sorted(set(draft.inputs.owners(table.name)[rows].tolist()) - {-1})
            draft.fill(str(table.belongs_to), by_month.column, owners, by_month.choice)


def fault_of(inputs: Inputs, table: str, name: str, row: int) -> str:
    """Why the unit in a cell that holds text does not fit. Empty if that is not the trouble."""
    try:
        Entry(table, name).read(inputs, row, inputs.cells(table)[name][row])
    except StudyError as refusal:
        return refusal.problems[0].message
    return ""


def remedies_for(inputs: Inputs, table: str, name: str, row: int) -> list[Remedy]:
    """For a cell that holds text in place of a number."""
    column, text = inputs.schema[table].column(name), inputs.cells(table)[name][row]
    if column.row_unit and is_percentage(text) and (share := parse_number(text)) is not None:
        label = inputs.schema[table].column(column.row_unit.share_in).label
        return [Remedy(f"Move it to '{label}'", partial(_move, table, name, column.row_unit.share_in, row, share))]
    if fault_of(inputs, table, name, row):
        return [filling("Empty the cell", table, name, [row], None)]
    if isinstance(Entry(table, name).read(inputs, row, text), float):  # the money may have got its name since
        return [Remedy("Convert it", partial(_convert, table, name, row))]
    return []


def _move(table: str, source: str, target: str, row: int, value: float, draft: Draft) -> None:
    draft.put(table, source, [row], [None])
    draft.put(table, target, [row], [value])


def _convert(table: str, name: str, row: int, draft: Draft) -> None:
    Entry(table, name).settle(draft, [row])
