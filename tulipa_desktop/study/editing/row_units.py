"""Amounts whose unit differs from row to row, such as a limit on emissions beside one on capacity."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.parsing import Mark, parse_cell
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import Cell
from tulipa_desktop.study.units.quantities import parse_quantity


def unit_of_rows(inputs: Inputs, table: str, name: str, rows: Iterable[int]) -> str:
    """Empty unless they all have the same. A row past the end has none yet."""
    if not (rule := inputs.schema[table].column(name).row_unit):
        return ""
    chosen, known = inputs.values(table, rule.chosen_in), dict(rule.units)
    units = {known.get(chosen[row], "") if row < len(chosen) else "" for row in rows}
    return units.pop() if len(units) == 1 else ""


def read_in_row(inputs: Inputs, table: str, name: str, row: int, text: str, mark: Mark) -> Cell:
    """Raises `StudyError` for a percentage, and for a unit that is not of the row's kind."""
    declared = inputs.schema[table]
    column, unit, text = declared.column(name), unit_of_rows(inputs, table, name, [row]), text.strip()
    assert column.row_unit
    if "%" in text and not re.search("[*×]", text):  # =4000*80% is an amount
        share = declared.column(column.row_unit.share_in).label
        raise StudyError(f"'{text}' is a share, not an amount{f' in {unit}' * bool(unit)}. Enter it under '{share}'.")
    try:
        number = parse_quantity(text, unit, inputs.study.money, mark)
    except StudyError:
        if unit or text.startswith("="):
            raise
        choice = declared.column(column.row_unit.chosen_in).label
        raise StudyError(
            f"'{text}' has a unit, and this {declared.noun} has none yet. Choose '{choice}' first."
        ) from None
    return parse_cell(column, text, mark) if number is None else number
