"""Fits the tables of a file to the study that they join, so that neither's numbers change their meaning."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.asking import Exchange
from tulipa_desktop.study.cells import as_stored, empty, same_cells
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging
from tulipa_desktop.study.editing.exchange import exchange, has_costs
from tulipa_desktop.study.editing.features import Affected, in_words, switches_of, unlike_units, woken_by
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import CURRENCY, NAMELESS
from tulipa_desktop.study.problems import Problem, StudyError, error, listed, warning
from tulipa_desktop.study.schema import SETTINGS, Cell


@dataclass
class Fitted:
    sheets: dict[str, Sheet]
    problems: list[Problem] = field(default_factory=list)
    asked: Exchange | None = None  # if its costs need a rate


def fitted(ours: Inputs, reading: Reading, tables: Collection[str], exactly: bool, rate: float | None) -> Fitted:
    """Only a file that takes the place of everything brings its own money, rules and features."""
    fit = Fitted({name: replace(reading.sheets[name]) for name in tables})
    stays = any(ours.length(name) and not (exactly and name in tables) for name in ours.schema.by_name)
    placed = reading.placed(ours.study)
    theirs, kept = placed.draft.inputs, dict[str, Cell]()
    takes_name = SETTINGS in tables and theirs.study.money != NAMELESS and not (stays and has_costs(ours))
    if takes_name and (not stays or ours.study.money == NAMELESS):
        kept[CURRENCY] = theirs.study.money
    else:
        kept[CURRENCY] = ours.cells(SETTINGS)[CURRENCY][0]
        _fit_money(fit, ours, reading, placed.draft, rate)
    if stays and (rule_sets := kind_of(ours.study).rule_sets):
        kept[rule_sets.setting] = ours.cells(SETTINGS)[rule_sets.setting][0]
        if SETTINGS in tables and theirs.setting(rule_sets.setting) != (rules := ours.setting(rule_sets.setting)):
            message = f"The study stays under {rule_sets.names.get(rules, rules)}, for the sake of the cells that stay."
            fit.problems.append(warning(message, SETTINGS))
        try:
            conversion = rule_sets.carry_over(placed.draft, ours, keeps_time=rule_sets.time_table in tables)
        except StudyError as refusal:
            fit.problems += refusal.problems
        else:
            fit.problems += map(warning, conversion)
    for name, sheet in fit.sheets.items():
        sheet.columns = placed.columns(name)
    if SETTINGS in tables and fit.sheets[SETTINGS].columns:
        if stays:
            kept |= _switches_kept_off(fit, ours, exactly)
        cells = {name: as_stored(ours.schema[SETTINGS].column(name), [cell]) for name, cell in kept.items()}
        fit.sheets[SETTINGS].columns = fit.sheets[SETTINGS].columns | cells
    _check_units(fit, ours, placed.draft.inputs, exactly)
    return fit


def _fit_money(fit: Fitted, ours: Inputs, reading: Reading, theirs: Draft, rate: float | None) -> None:
    change = Exchange(theirs.inputs.study.money, ours.study.money)
    if change.theirs == change.ours or not _brings_costs(fit, reading, ours):
        return
    fit.asked = change if change.needs_rate else None
    if change.needs_rate and rate is None:
        fit.problems.append(error(change.question))
        return
    factor = change.factor(rate if change.needs_rate and rate else 1.0)
    exchange(theirs, change.ours, factor)
    if factor != 1 and not change.needs_rate:
        fit.problems.append(warning(f"The file's costs are converted from {change.theirs} to {change.ours}."))


def _brings_costs(fit: Fitted, reading: Reading, ours: Inputs) -> bool:
    """Whether a rate would change anything that is taken."""
    trial = reading.placed(ours.study)
    exchange(trial.draft, trial.draft.inputs.study.money, 2.0)
    doubled = {name: trial.columns(name) for name in fit.sheets}
    return any(
        not same_cells(cells, doubled[name][column]).all()
        for name, sheet in fit.sheets.items()
        for column, cells in sheet.columns.items()
    )


def _switches_kept_off(fit: Fitted, ours: Inputs, exactly: bool) -> dict[str, Cell]:
    """Those with which the file would wake data of the study that it does not replace."""
    schema, kept = ours.schema, dict[str, Cell]()
    for switch, cells in fit.sheets[SETTINGS].columns.items():
        if switch in switches_of(schema) and cells.tolist() == [True] and not ours.is_on(switch):
            staying = [each for each in woken_by(ours, switch) if not _is_replaced(each, fit, ours, exactly)]
            if staying:
                kept[switch] = False
                dormant = listed(in_words(ours, staying))
                message = f"'{schema.label_of(switch)}' stays off, because it would switch on or change {dormant} too."
                fit.problems.append(warning(message, SETTINGS))
    return kept


def _is_replaced(affected: Affected, fit: Fitted, ours: Inputs, exactly: bool) -> bool:
    table, sheet = ours.schema[affected.table], fit.sheets.get(affected.table)
    if sheet is None or exactly:
        return sheet is not None
    if not sheet.columns or (affected.column and affected.column not in sheet.columns):
        return False
    known = merging.keys_of(table, ours.cells(table.name))
    return {known[row] for row in affected.rows} <= set(merging.keys_of(table, sheet.columns))


def _check_units(fit: Fitted, ours: Inputs, theirs: Inputs, exactly: bool) -> None:
    """Against the settings that the study will have."""
    after = Draft(ours)
    if settings := fit.sheets.get(SETTINGS, Sheet()).columns:
        (merging.replace if exactly else merging.update)(after, SETTINGS, settings)
    given = [
        (name, column)
        for name, sheet in fit.sheets.items()
        for column, cells in sheet.columns.items()
        if column in ours.schema[name].declared and (~empty(cells) & np.not_equal(cells, 0)).any()
    ]
    fit.problems += unlike_units(theirs, after.inputs, given)
