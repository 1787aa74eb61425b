"""Converts the numbers of a sheet from the units that it states, for files and the clipboard alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tulipa_desktop.files.text.headings import is_unit, split_heading
from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.files.text.stated_units import Stated
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.cells import empty, unreadable
from tulipa_desktop.study.draft import Draft, Rows
from tulipa_desktop.study.entries import Entry
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import CENTS, NAMELESS, money_parts
from tulipa_desktop.study.problems import Problem, StudyError, error
from tulipa_desktop.study.references import series_named
from tulipa_desktop.study.schema import Column
from tulipa_desktop.study.units.dimensions import read_unit
from tulipa_desktop.study.units.quantities import read_quantity

_PREFIXES = {1: "", 1000: "k", 10**6: "M"}


def part_series_from_units(inputs: Inputs, table: str, sheet: Sheet, is_whole: bool) -> None:
    """'Load (kW)' is the series Load in kW, unless something goes by the whole heading.

    A whole study must come back as it was saved, so there something has to ask for the shorter name.
    """
    headings = {name: split_heading(name) for name in inputs.schema[table].series_among(sheet.columns)}
    headings = {name: parts for name, parts in headings.items() if is_unit(parts[1])}
    known = series_named(inputs, table) | set(inputs.series_names(table)) if headings else set()
    for heading, (name, unit) in headings.items():
        if heading in known or name in sheet.columns or (is_whole and name not in known):
            continue
        if name not in known and _is_stored_so(inputs, table, unit):
            continue
        sheet.columns = {name if each == heading else each: cells for each, cells in sheet.columns.items()}
        sheet.origins[name] = origin = sheet.origins.pop(heading)
        sheet.units[name] = [Stated(unit, f"{origin.file}, '{heading}'", "heading"), *sheet.units.pop(heading, [])]


def _is_stored_so(inputs: Inputs, table: str, unit: str) -> bool:
    """Then a new series keeps its whole heading, which tells the analyst what it holds."""
    with suppress(StudyError):
        return Entry(table, "", unit).conversion(inputs).factor == 1
    return False


def settle_sheet(
    draft: Draft, table: str, sheet: Sheet, rows: Rows, unstated: Mapping[str, str] | None = None
) -> Iterator[tuple[Problem, bool]]:
    """Converts the sheet's cells where they stand, in these rows. `unstated` has the units of the other columns.

    Gives each refusal, and whether it is about a cell that keeps its text.
    """
    inputs = draft.inputs
    carriers = kind_of(inputs.study).carriers(inputs, table)
    for name, cells in sheet.columns.items():
        column = draft.schema[table].column(name)
        if not column.is_numeric or (name not in sheet.units and not unstated and cells.dtype != object):
            continue
        stated = sheet.units.get(name, [])
        entry = Entry(table, name, (unstated or {}).get(name, ""), sheet.mark, carriers)
        if stated:
            is_stale = stated[0].found_in == "label" and _is_own_wording(column, stated[0].unit, inputs.study.money)
            is_own = stated[0].unit == inputs.column(table, name).unit_in(inputs.study.money)
            entry = replace(entry, stated="" if is_stale or is_own else stated[0].unit)
        if len(stated) > 1 and len({read_unit(each.unit, inputs.study.money) for each in stated}) > 1:
            message = f"{stated[1].place} says {stated[1].unit}, and its heading {stated[0].unit}. Correct one of them."
            yield error(message, table, None, name), False
            continue
        refusals = entry.settle(draft, np.delete(rows, sheet.kept_as_text.get(name, [])), inputs)
        if column.by_month and (periods := sheet.columns.get(column.by_month.column)) is not None:
            is_stated = ~empty(periods)  # what the row itself says goes first
            draft.put(table, column.by_month.column, np.asarray(rows)[is_stated], periods[is_stated])
        is_text = {row: isinstance(draft.cells(table)[name][row], str) for row in refusals}
        for refusal in [why for row, why in refusals.items() if not is_text[row]][:1]:
            place = f"{stated[0].place}, '{column.label}': " if stated else ""
            yield error(place + refusal, table, None, name), False
        for refusal in (why for row, why in refusals.items() if is_text[row]):
            yield error(refusal, table, None, name), True
        with suppress(StudyError):  # a unit that depends on the row has no one factor
            if entry.stated and not (conversion := entry.conversion(inputs)).is_inverse:
                sheet.factors[name] = conversion.factor


def _is_own_wording(column: Column, unit: str, money: str) -> bool:
    """We label a workbook's columns for the settings of that day, which the analyst may since have changed in it."""
    return unit in (each.replace("{money}", name) for each in column.units for name in (money, NAMELESS))


def stated_money(inputs: Inputs, sheets: Mapping[str, Sheet], preferred: str) -> str:
    """For tables that come without a currency: the money that their units name, if that leaves nothing to guess."""
    in_headings, in_cells, has_bare_costs = set[tuple[str, int]](), set[tuple[str, int]](), False
    for table, sheet in sheets.items():
        for name, cells in sheet.columns.items():
            column = inputs.schema[table].column(name)
            own = inputs.column(table, name).unit
            stated = {each for said in sheet.units.get(name, []) if said.unit != own for each in _money_in(said.unit)}
            is_cost = "{money}" in column.unit
            if (is_cost or inputs.schema[table].described_in) and not empty(cells).all():
                in_headings |= stated
            if is_cost:
                is_text = unreadable(column, cells)
                texts = set(cells[is_text]) - set(cells[sheet.kept_as_text.get(name, [])])
                in_cells |= {each for text in texts for each in _money_of_cell(text, sheet)}
                has_bare_costs |= not stated and bool(np.nan_to_num(cells[~is_text].astype(float)).any())
    moneys = in_headings | in_cells
    currencies = {currency for currency, _ in moneys} - {CENTS}
    if moneys and not has_bare_costs and currencies <= {money_parts(preferred)[0]}:
        return preferred
    if len(currencies) != 1:
        return NAMELESS
    currency = currencies.pop()
    sizes = {size for each, size in moneys if each == currency}
    if len(sizes) == 1 and (size := sizes.pop()) in _PREFIXES:
        money = _PREFIXES[size] + currency
        # One cell in kEUR does not tell what the plain numbers around it are in.
        if in_headings or not has_bare_costs or money_parts(money) == money_parts(preferred):
            return money
    return NAMELESS if has_bare_costs else currency


def _money_in(unit: str) -> list[tuple[str, int]]:
    """Its currency and its size, if it names one."""
    money = read_unit(unit.replace(" per ", "/").partition("/")[0], NAMELESS)
    return [(money.currency, int(money.size))] if money and money.currency not in ("", NAMELESS) else []


def _money_of_cell(text: str, sheet: Sheet) -> list[tuple[str, int]]:
    with suppress(StudyError):
        if quantity := read_quantity(text, sheet.mark):
            return _money_in(quantity.unit)
    return []
