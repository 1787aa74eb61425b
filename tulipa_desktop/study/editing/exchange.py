"""Multiplies every cost of a study, to bring it into other money."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import CURRENCY, NAMELESS, UNNAMED_IN_TULIPA, money_parts
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.references import series_named
from tulipa_desktop.study.schema import SETTINGS, Table
from tulipa_desktop.study.units.dimensions import scaled
from tulipa_desktop.study.variants.tables import CHANGES, RUN_SEPARATOR, SET, row_key


def name_money(draft: Draft, money: str) -> None:
    draft.put(SETTINGS, CURRENCY, [0], [None if money == NAMELESS else money])


def exchange(draft: Draft, money: str, factor: float) -> None:
    """Also its price profiles, and the costs that variants and changes by period set."""
    inputs, exact = draft.inputs, Fraction(f"{factor:.15g}")
    costs = set(_cost_columns(inputs))
    for table, name in costs if factor != 1 else ():
        if name in inputs.cells(table):
            cells = inputs.cells(table)[name].tolist()
            draft.put(table, name, range(len(cells)), [scaled(c, exact) if isinstance(c, float) else c for c in cells])
    for changes in (each for each in inputs.schema.tables if _sets_cells(each) and factor != 1):
        rows = [row for row in range(inputs.length(changes.name)) if _cell_set(inputs, changes, row) in costs]
        texts = inputs.cells(changes.name)["value"][rows]
        draft.put(changes.name, "value", rows, [_scaled_text(text, exact) for text in texts])
    for about in (each.described_in for each in inputs.schema.tables if each.described_in):
        rows = np.flatnonzero(inputs.cells(about)["unit"] == f"{inputs.study.money}/MWh").tolist()
        draft.fill(about, "unit", rows, f"{money}/MWh")
    if money != inputs.study.money:
        name_money(draft, money)


def has_costs(inputs: Inputs) -> bool:
    exchange(draft := Draft(inputs), inputs.study.money, 2.0)
    return draft.inputs is not inputs


def offer_exchange(draft: Draft, money: str) -> None:
    """Before the currency is changed, which may correct a label or may be meant to convert."""
    old = draft.inputs.study.money
    is_unnamed = {old, money} & {"", NAMELESS, UNNAMED_IN_TULIPA}
    if is_unnamed or money_parts(old) == money_parts(money) or not has_costs(draft.inputs):
        return
    question = f"The costs are labelled {old}. Are they to be converted, or are their numbers in {money} already?"
    if draft.asker.agrees(question, "Convert them", "Keep the numbers"):
        exchange(draft, money, draft.asker.factor(old, money))


def _cost_columns(inputs: Inputs) -> Iterator[tuple[str, str]]:
    for table in inputs.schema.tables:
        yield from ((table.name, name) for name in inputs.cells(table.name) if "{money}" in table.column(name).unit)
        if table.described_in:
            in_money = f"{inputs.study.money}/MWh"
            prices = series_named(inputs, table.name, only_prices=True)
            series = inputs.series_names(table.name)
            prices |= {name for name in series if inputs.column(table.name, name).unit == in_money}
            yield from ((each, name) for each in (table.name, table.kept_whole_in) if each for name in prices)


def _sets_cells(table: Table) -> bool:
    return any(column.may_hold_number for column in table.columns)


def _cell_set(inputs: Inputs, changes: Table, row: int) -> tuple[str, str] | None:
    """The table and column that a change gives a value. A factor is the same in any money."""
    cells = {name: column[row] for name, column in inputs.cells(changes.name).items()}
    if changes.name != CHANGES.name:
        return cells["table"], cells["column"]
    target = inputs.schema.by_name.get(cells["table"])
    if cells["change"] != SET or not target:
        return None
    if _sets_cells(target) and cells["column"] == "value" and (key := row_key(target, cells["row"])):
        return key[target.key.index("table")], key[target.key.index("column")]
    return target.name, cells["column"]


def _scaled_text(text: str, factor: Fraction) -> str:
    numbers = [(part, parse_number(part)) for part in text.split(RUN_SEPARATOR)]
    return RUN_SEPARATOR.join(
        part if number is None else exact_text(scaled(number, factor)) for part, number in numbers
    )
