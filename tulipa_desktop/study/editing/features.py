"""Switches a feature on for new data, without waking what the analyst had switched off."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, error, listed
from tulipa_desktop.study.schema import SETTINGS, Schema
from tulipa_desktop.study.variants.tables import all_changes


class Affected(NamedTuple):
    table: str
    column: str  # or none, for whole rows
    rows: np.ndarray


def woken_by(inputs: Inputs, switch: str) -> list[Affected]:
    """The cells that would come to count, or to mean something else, if that setting were switched on."""
    after, found = Inputs(inputs.study.with_settings(**{switch: True})), []
    for table in (each for each in inputs.schema.tables if inputs.length(each.name)):
        if after.is_on(table.feature) != inputs.is_on(table.feature):
            found.append(Affected(table.name, "", np.arange(inputs.length(table.name))))
            continue
        for column in table.columns:
            wakes = after.is_on(column.feature) != inputs.is_on(column.feature)
            if wakes or after.column(table.name, column.name).unit != inputs.column(table.name, column.name).unit:
                cells = inputs.cells(table.name)[column.name]
                rows = np.flatnonzero(~empty(cells) & (cells != column.default))
                found += [Affected(table.name, column.name, rows)] if len(rows) else []
    return found


def unlike_units(theirs: Inputs, ours: Inputs, columns: Iterable[tuple[str, str]]) -> list[Problem]:
    """An error for each column that means something else in the two, as an investment cost does with years."""
    found = []
    for table, name in columns:
        there, here = (each.column(table, name) for each in (theirs, ours))
        if there.unit != here.unit and name in ours.schema[table].declared:
            units = (each.unit_in(ours.study.money) for each in (there, here))
            message = "'{}' comes in {}, and this study has it in {}. Give both the same features and rules first."
            found.append(error(message.format(here.label, *units), table, None, name))
    return found


def switches_of(schema: Schema) -> list[str]:
    features = {name for table in schema.tables for name in (table.feature, *(each.feature for each in table.columns))}
    return [name for name in schema[SETTINGS].declared if name in features]


def has_data_for(inputs: Inputs, switch: str) -> bool:
    """Whether something was entered for this very feature. A way of counting needs a table of its own for that."""
    schema, needs_table = inputs.schema, changes_units(inputs, switch)
    return any(
        not column or (not needs_table and schema[table].column(column).feature == switch)
        for table, column, _ in woken_by(inputs, switch)
    )


def changes_units(inputs: Inputs, switch: str) -> bool:
    """Then it is a way of counting, which only the analyst may choose."""
    off, on = (Inputs(inputs.study.with_settings(**{switch: is_on})) for is_on in (False, True))
    worded = ((table.name, each.name) for table in inputs.schema.tables for each in table.columns if each.wording)
    return any(off.column(*each).unit != on.column(*each).unit for each in worded)


def in_words(inputs: Inputs, affected: list[Affected]) -> list[str]:
    return [
        f"'{inputs.schema[table].column(column).label}' in {inputs.schema[table].label}"
        if column
        else f"the table {inputs.schema[table].label}"
        for table, column, _ in affected
    ]


def _variants_with_data(inputs: Inputs, switch: str) -> list[str]:
    """Those that do not choose for themselves."""
    changes, names = all_changes(inputs), dict[str, None]()
    choosing = {each.variant for each in changes if (each.table, each.column) == (SETTINGS, switch)}
    for change in changes:
        if change.variant not in choosing and (table := inputs.schema.by_name.get(change.table)):
            column = table.declared.get(change.column)
            if switch in (table.feature, column and column.feature):
                names[f"the variant '{change.variant}'"] = None
    return list(names)


def switch_on(draft: Draft, switch: str, needed_by: str, may_stay_off: bool = False) -> list[str]:
    """Call it before the new data is added. Gives a remark if the feature stays off.

    The analyst is asked before anything is woken, unless the new data changes no cost while it `may_stay_off`.
    """
    inputs, label = draft.inputs, draft.schema.label_of(switch)
    if inputs.is_on(switch):
        return []
    dormant = listed([*in_words(inputs, woken_by(inputs, switch)), *_variants_with_data(inputs, switch)])
    question = (
        f"{needed_by} has figures that count only with '{label}', which is off. With it, {dormant} would count too."
    )
    is_wanted = not dormant or (not may_stay_off and draft.asker.agrees(question, "Switch it on", "Leave it off"))
    draft.put(SETTINGS, switch, [0], [is_wanted])
    return [] if is_wanted else [f"'{label}' stays off, because it would switch on {dormant} too."]
