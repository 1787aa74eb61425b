"""Copies a technology from a shelf into a study, and an asset from a study onto a shelf."""

from __future__ import annotations

from typing import Any

import numpy as np

from tulipa_desktop.planning.editing.rule_switch import RULE_SETS
from tulipa_desktop.planning.features.emissions.tables import EMISSIONS
from tulipa_desktop.planning.features.limits.tables import LIMITS
from tulipa_desktop.planning.tables.carriers import flow_carriers
from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, LIFETIMES, OVERNIGHT, YEARS, present_value
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.asking import Exchange
from tulipa_desktop.study.cells import empty, is_empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.editing.exchange import exchange, name_money
from tulipa_desktop.study.editing.features import switch_on
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.money import money_parts
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import Schema
from tulipa_desktop.study.variants.resolving import without_variants

_NAMED_IN = {TECHNOLOGIES: "name", TECHNOLOGY_FLOWS: TECHNOLOGY}
# Tulipa's rules know no unit size of 1 MW by default.
_UNIT_SIZE = "capacity"
# On a shelf these are yearly. With years they are paid once, as the overnight costs are.
_PAID_ONCE = {"investment_cost": OVERNIGHT, "investment_cost_storage_energy": ENERGY_OVERNIGHT}
# What a technology says for these features costs nothing by itself.
_ONLY_COUNTING = (LIMITS, EMISSIONS)


def _add(draft: Draft, table: str, cells: dict[str, Any]) -> None:
    draft.append(table, 1, {name: [cell] for name, cell in _portable(draft.schema, table, cells).items()})


def _portable(schema: Schema, table: str, cells: dict[str, Any]) -> dict[str, Any]:
    """A profile stays behind, as it belongs to its own study."""
    targets = {name: schema[table].column(name).refers_to for name in cells}
    return {
        n: cell for n, cell in cells.items() if not is_empty(cell) and not ((to := targets[n]) and schema[to].series)
    }


def _has_costs(schema: Schema, rows: list[tuple[str, dict[str, Any]]]) -> bool:
    return any(
        "{money}" in schema[table].column(name).unit and cell for table, cells in rows for name, cell in cells.items()
    )


def _rows_of(shelf: Inputs, name: str) -> list[tuple[str, dict[str, Any]]]:
    return [
        (table, _portable(shelf.schema, table, {column: each[row] for column, each in shelf.cells(table).items()}))
        for table, key in _NAMED_IN.items()
        for row in np.flatnonzero(shelf.cells(table)[key] == name).tolist()
    ]


def adopt(draft: Draft, shelf: Inputs, name: str) -> list[str]:
    """In the study's money and rules. The study's own technology of that name goes first."""
    ours, fitted = draft.inputs, Draft(shelf)
    if name in ours.names(TECHNOLOGIES):
        return []
    theirs, note = shelf.study.money, ""
    if theirs != ours.study.money and _has_costs(shelf.schema, _rows_of(shelf, name)):
        exchange(fitted, ours.study.money, factor := draft.asker.factor(theirs, ours.study.money))
        if Exchange(theirs, ours.study.money).needs_rate:
            note = f"Costs converted at 1 {theirs} = {factor:.6g} {ours.study.money}."
    RULE_SETS.carry_over(fitted, ours)
    rows = _rows_of(fitted.inputs, name)
    remarks = _switch_features_on(draft, name, rows)
    for table, cells in rows:
        if table == TECHNOLOGIES:
            cells["notes"] = f"{note} {cells.get('notes', '')}".strip()
            if cells.get("investable") and not is_physical(ours):
                cells.setdefault(_UNIT_SIZE, 1.0)
        _add(draft, table, _quoted_for(ours, name, cells, is_paid_once=shelf.is_on(YEARS)))
    return remarks


def _switch_features_on(draft: Draft, name: str, rows: list[tuple[str, dict[str, Any]]]) -> list[str]:
    """Not years, which would turn each of the study's yearly investment costs into one that is paid once."""
    features = {draft.schema[table].column(column).feature for table, cells in rows for column in cells}
    return [
        remark
        for feature in sorted(features - {"", LIFETIMES, YEARS})
        for remark in switch_on(draft, feature, name, may_stay_off=feature in _ONLY_COUNTING)
    ]


def _quoted_for(inputs: Inputs, name: str, cells: dict[str, Any], is_paid_once: bool) -> dict[str, Any]:
    """An investment cost is yearly, except with years."""
    if is_paid_once == inputs.is_on(YEARS) or not any(cells.get(each) for each in _PAID_ONCE):
        return cells
    if is_paid_once:
        return {_PAID_ONCE.get(column, column): cell for column, cell in cells.items()}
    life = cells.get("economic_lifetime") or cells.get("technical_lifetime")
    rate = cells.get("discount_rate", inputs.setting("discount_rate"))
    if not isinstance(life, float) or not isinstance(rate, float):
        raise StudyError(
            f"The investment cost of {name} is yearly, and a study with years needs what is paid once. Give the "
            "technology a lifetime and the study a discount rate, or keep it with an overnight cost."
        )
    worth = float(present_value(np.array([rate]), np.array([life]))[0])
    return {column: cell * worth if column in _PAID_ONCE else cell for column, cell in cells.items()}


def keep(shelf: Draft, inputs: Inputs, element: Element, name: str) -> None:
    """With what it inherits, and without its size and its place. It replaces a technology of that name."""
    table, row = element
    if table != "assets" or not name.strip():
        raise StudyError("Select one asset, and give the technology a name.")
    if not shelf.length(TECHNOLOGIES):
        name_money(shelf, money_parts(inputs.study.money)[0])
    fitted, money = Draft(without_variants(inputs)), shelf.inputs.study.money
    exchange(fitted, money, shelf.asker.factor(inputs.study.money, money))
    RULE_SETS.carry_over(fitted, shelf.inputs)
    inputs = fitted.inputs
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
    rows = [(TECHNOLOGIES, cells | {"name": name, "asset_type": inputs.values(table, "type")[row]})]
    for side, end in ((INPUT, "to_asset"), (OUTPUT, "from_asset")):
        own_flows, carriers = np.flatnonzero(inputs.referenced("flows", end) == row).tolist(), flow_carriers(inputs)
        flows = {carriers[flow]: flow for flow in reversed(own_flows)}
        for carrier, at in flows.items():
            named = {TECHNOLOGY: name, "direction": side, "carrier": carrier}
            rows.append((TECHNOLOGY_FLOWS, shared("flows", at, TECHNOLOGY_FLOWS) | named))
    for target, own in rows:
        _add(shelf, target, own)
