"""Copies a technology from a shelf into a study, and an asset from a study onto a shelf."""

from __future__ import annotations

from typing import Any

import numpy as np

from tulipa_desktop.planning.tables.carriers import flow_carriers
from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE, LIMITS
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, LIFETIMES, OVERNIGHT, YEARS
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.cells import empty, is_empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.money import money_parts
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import SETTINGS

_NAMED_IN = {TECHNOLOGIES: "name", TECHNOLOGY_FLOWS: TECHNOLOGY}
# Tulipa's rules know no unit size of 1 MW by default.
_UNIT_SIZE = "capacity"
# On a shelf these are yearly. With years they are paid once, as the overnight costs are.
_PAID_ONCE = {"investment_cost": OVERNIGHT, "investment_cost_storage_energy": ENERGY_OVERNIGHT}


def _add(draft: Draft, table: str, cells: dict[str, Any], money: str) -> None:
    """Thousands are converted, and currencies are not. A profile stays behind, as it belongs to its own study."""
    factor, columns = money_parts(money)[1] / money_parts(draft.inputs.study.money)[1], {}
    for name, cell in cells.items():
        column = draft.schema[table].column(name)
        if not is_empty(cell) and not (column.refers_to and draft.schema[column.refers_to].series):
            columns[name] = [cell * factor if "{money}" in column.unit and isinstance(cell, float) else cell]
            # Years would turn each of the study's yearly investment costs into one that is paid once, and
            # limits that were switched off would hold again.
            wakes_limits = column.feature == LIMITS and draft.length(LIMIT_TABLE) > 0
            if column.feature not in ("", LIFETIMES, YEARS) and not wakes_limits:
                draft.put(SETTINGS, column.feature, [0], [True])
    draft.append(table, 1, columns)


def adopt(draft: Draft, shelf: Inputs, name: str) -> list[str]:
    """The study's own technology of that name goes first."""
    if name in draft.inputs.names(TECHNOLOGIES):
        return []
    theirs, ours = (money_parts(each.study.money)[0] for each in (shelf, draft.inputs))
    has_money = is_yearly = False
    for table, key in _NAMED_IN.items():
        for row in np.flatnonzero(shelf.cells(table)[key] == name).tolist():
            cells = {column: each[row] for column, each in shelf.cells(table).items()}
            has_money |= any(
                "{money}" in shelf.schema[table].column(n).unit and not is_empty(c) for n, c in cells.items()
            )
            is_yearly |= any(not is_empty(cells.get(each)) and cells[each] != 0 for each in _PAID_ONCE)
            if (
                table == TECHNOLOGIES
                and cells["investable"]
                and is_empty(cells[_UNIT_SIZE])
                and not is_physical(draft.inputs)
            ):
                cells[_UNIT_SIZE] = 1.0
            _add(draft, table, cells, shelf.study.money)
    remarks = []
    if theirs != ours and has_money:
        remarks.append(f"The costs of {name} are in {theirs}, and have not been converted to {ours}.")
    if is_yearly and draft.inputs.is_on(YEARS):
        remarks.append(f"The investment costs of {name} are yearly, but with years they count as paid once.")
    if not (remark := " ".join(remarks)):
        return []
    row = draft.length(TECHNOLOGIES) - 1
    draft.put(TECHNOLOGIES, "notes", [row], [f"{remark} {draft.cells(TECHNOLOGIES)['notes'][row]}"])
    return [f"{remark} Correct them under Technologies."]


def keep(shelf: Draft, inputs: Inputs, element: Element, name: str) -> None:
    """With what it inherits, and without its size and its place. It replaces a technology of that name."""
    table, row = element
    if table != "assets" or not name.strip():
        raise StudyError("Select one asset, and give the technology a name.")
    if not shelf.length(TECHNOLOGIES):
        shelf.put(SETTINGS, "currency", [0], [money_parts(inputs.study.money)[0]])
    if (theirs := money_parts(shelf.inputs.study.money)[0]) != money_parts(inputs.study.money)[0]:
        raise StudyError(f"Your own technologies are in {theirs}, and this study is in {inputs.study.money}.")
    for each, key in _NAMED_IN.items():
        shelf.keep(each, np.flatnonzero(shelf.cells(each)[key] != name))

    def shared(source: str, at: int, target: str) -> dict[str, Any]:
        names = (
            c.name for c in inputs.schema[target].columns if c.is_handed_down and not c.name.startswith("initial_")
        )
        return {
            (_PAID_ONCE.get(n, n) if inputs.is_on(YEARS) else n): inputs.given(source, n)[at]
            for n in names
            if inputs.applies(source, n)[at] and not empty(inputs.given(source, n))[at]
        }

    cells, parent = shared(table, row, TECHNOLOGIES), inputs.referenced(table, TECHNOLOGY)[row]
    looks = ("icon", "colour", "follows_weather", "is_renewable", "is_unserved", "notes")
    cells |= {each: inputs.cells(TECHNOLOGIES)[each][parent] for each in looks if parent >= 0}
    cells["notes"] = inputs.cells(table)["notes"][row] or cells.get("notes")
    _add(
        shelf, TECHNOLOGIES, cells | {"name": name, "asset_type": inputs.values(table, "type")[row]}, inputs.study.money
    )
    for side, end in ((INPUT, "to_asset"), (OUTPUT, "from_asset")):
        flows = {
            flow_carriers(inputs)[at]: at
            for at in np.flatnonzero(inputs.referenced("flows", end) == row)[::-1].tolist()
        }
        for carrier, at in flows.items():
            named = {TECHNOLOGY: name, "direction": side, "carrier": carrier}
            _add(shelf, TECHNOLOGY_FLOWS, shared("flows", at, TECHNOLOGY_FLOWS) | named, inputs.study.money)
