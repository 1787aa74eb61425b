"""Switches a feature on for new data, without waking what the analyst had switched off."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, error, listed, warning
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
                if len(rows := np.flatnonzero(~empty(cells) & (cells != column.default))):
                    found.append(Affected(table.name, column.name, rows))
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


def _has_data_for(inputs: Inputs, switch: str) -> bool:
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
    places = ((inputs.schema[table], column) for table, column, _ in affected)
    return [
        f"'{table.column(column).label}' in {table.label}" if column else f"the table {table.label}"
        for table, column in places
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


def switch_on_for_new_data(before: Inputs, draft: Draft, but: Collection[str] = ()) -> list[Problem]:
    """Whoever enters a fuel price means it to count, unless the feature has been switched off or had data waiting."""
    after = draft.inputs
    unsaid = (each for each in switches_of(draft.schema) if after.cells(SETTINGS)[each][0] is None and each not in but)
    used = [each for each in unsaid if _has_data_for(after, each) and not _is_waited_for(before, each)]
    for switch in used:
        draft.put(SETTINGS, switch, [0], [True])
    return [
        warning(f"'{draft.schema.label_of(each)}' is switched on, because the tables have data for it.", SETTINGS)
        for each in used
        if not before.is_on(each)
    ]


def _is_waited_for(inputs: Inputs, switch: str) -> bool:
    return not inputs.is_on(switch) and bool(woken_by(inputs, switch) or _variants_with_data(inputs, switch))


def confirm_what_follows(before: Inputs, draft: Draft) -> None:
    """A feature without a switch comes on with certain cells. Raises `StudyError` unless it may wake what waits."""
    after = draft.inputs
    for feature in (each.name for each in draft.schema.derived_features):
        if before.is_on(feature) or not after.is_on(feature):
            continue
        with_old_settings = replace(after.study, tables=after.study.tables | {SETTINGS: before.stored(SETTINGS)})
        if not Inputs(with_old_settings).is_on(feature):
            continue  # the analyst has chosen it
        woken = woken_by(before, draft.schema.switch_of(feature))
        waiting = [e for e in woken if e.column and draft.schema[e.table].column(e.column).feature == feature]
        if dormant := listed(in_words(before, waiting)):
            consequence = f"With this, {dormant} would come to count."
            if not draft.asker.agrees(consequence, "Go ahead", "Leave the study as it is"):
                raise StudyError(f"{consequence} So nothing was changed.")
