"""Elements on the clipboard, with what their numbers rest on, so that they mean the same in another study."""

from __future__ import annotations

import json
from typing import NamedTuple

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import fragments
from tulipa_desktop.study.editing.exchange import exchange
from tulipa_desktop.study.editing.features import changes_units, switch_on, unlike_units
from tulipa_desktop.study.editing.fragments import Fragment
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import POSITION, SETTINGS, Schema
from tulipa_desktop.study.study import Study


class Copied(NamedTuple):
    elements: Fragment
    setting: Fragment  # the tables of their study that hang on no element


def pack(inputs: Inputs, elements: Fragment) -> bytes:
    library, setting = kind_of(inputs.study).library, {}
    for table in inputs.schema.tables:
        hangs_on_others = table.belongs_to or any(each.refers_to and each.required for each in table.columns)
        is_apart = table.series or table.is_what_if or table.is_backstage or POSITION[0] in table.declared
        if not (hangs_on_others or is_apart) or (library and table.name in library.tables):
            setting[table.name] = {name: cells.tolist() for name, cells in inputs.cells(table.name).items()}
    return json.dumps([elements, setting]).encode()


def unpack(data: bytes, schema: Schema) -> Copied:
    try:
        return Copied(*(fragments.checked(each, schema) for each in json.loads(data)))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise StudyError("The clipboard holds no elements of this kind of study. Cells go into a table.") from None


def fitted(draft: Draft, copied: Copied) -> tuple[Fragment, list[str]]:
    """The elements in the study's money and rules, with remarks. It gains the technologies and features they need."""
    ours, kind = draft.inputs, kind_of(draft.inputs.study)
    theirs = Draft(Inputs(Study.of(ours.schema, copied.setting | copied.elements)))
    _leave_off_what_was_off(theirs, ours)
    named = {name for columns in copied.elements.values() for name in columns.get(TECHNOLOGY, ())}
    lacking = sorted(named & set(theirs.inputs.names(TECHNOLOGIES)) - set(ours.names(TECHNOLOGIES)))
    given = [
        (table, name)
        for table, columns in copied.elements.items()
        for name in columns
        if not empty(theirs.inputs.given(table, name) if lacking else theirs.cells(table)[name]).all()
    ]
    if any("{money}" in ours.schema[table].column(name).unit for table, name in given):
        exchange(theirs, ours.study.money, draft.asker.factor(theirs.inputs.study.money, ours.study.money))
    if kind.rule_sets:
        kind.rule_sets.carry_over(theirs, ours)
    if unlike := unlike_units(theirs.inputs, ours, given):
        raise StudyError(unlike)
    features = {ours.schema[table].column(name).feature for table, name in given}
    switches = sorted(features & set(ours.schema[SETTINGS].declared))
    needed = [each for each in switches if theirs.inputs.is_on(each) and not changes_units(ours, each)]
    remarks = [remark for each in needed for remark in switch_on(draft, each, "What you paste")]
    if kind.library:
        remarks += [remark for name in lacking for remark in kind.library.adopt(draft, theirs.inputs, name)]
    elements = {
        table: {name: theirs.cells(table)[name].tolist() for name in columns}
        for table, columns in copied.elements.items()
        if theirs.length(table)
    }
    return elements, list(dict.fromkeys(remarks))


def _leave_off_what_was_off(theirs: Draft, ours: Inputs) -> None:
    """Data that had no effect where it was copied stays behind, if it would have one here."""
    inputs = theirs.inputs
    for table in (each for each in inputs.schema.tables if each.name != SETTINGS):
        if ours.is_on(table.feature) and not inputs.is_on(table.feature):
            theirs.keep(table.name, [])
        for column in (each for each in table.columns if ours.is_on(each.feature) and not inputs.is_on(each.feature)):
            theirs.fill(table.name, column.name, range(theirs.length(table.name)), None)
