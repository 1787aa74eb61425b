"""The checks that follow from the declarations alone, for every kind of study."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study import cells
from tulipa_desktop.study.calendar import calendar_faults
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.entries import fault_of, remedies_for
from tulipa_desktop.study.parsing import why_unreadable
from tulipa_desktop.study.problems import Remedy, suggestion
from tulipa_desktop.study.schema import SETTINGS, CellType, Column, Table
from tulipa_desktop.study.study import frame_of
from tulipa_desktop.study.validation import Message, ValidationReport

# HiGHS refuses coefficients from here on.
TOO_LARGE = 1e15


def check_declarations(report: ValidationReport) -> None:
    check_names(report)
    for table in (each for each in report.inputs.schema.tables if not each.is_what_if):
        check_table(report, table)
    for name, fault in calendar_faults(report.inputs).items():
        report.add("error", SETTINGS, 0, name, fault)


def check_table(report: ValidationReport, table: Table) -> None:
    if not report.inputs.length(table.name):
        return
    for name in report.inputs.cells(table.name):
        _check_column(report, table, table.column(name))
    _check_key(report, table)
    _check_owner(report, table)
    _check_features(report, table)


def _check_features(report: ValidationReport, table: Table) -> None:
    inputs = report.inputs
    if not inputs.is_on(table.feature):
        off = inputs.schema.label_of(table.feature)
        report.add("warning", table.name, None, None, f"{table.label} has no effect, as '{off}' is off in Settings.")
        return
    for column in (column for column in table.columns if not inputs.is_on(column.feature)):
        stored, off = inputs.cells(table.name)[column.name], inputs.schema.label_of(column.feature)
        if len(rows := np.flatnonzero(~cells.empty(stored) & (stored != column.default) & inputs.in_use(table.name))):
            message = f"'{column.label}' has no effect, as '{off}' is off in Settings."
            report.add("warning", table.name, rows[0], column.name, message)


def check_names(report: ValidationReport) -> None:
    """A script can add a table or a column that nothing would read."""
    schema = report.inputs.schema
    for name, frame in report.inputs.study.tables.items():
        if name not in schema.by_name:
            report.add("error", name, None, None, f"There is no table '{name}'.{suggestion(name, schema.by_name)}")
        elif not schema[name].series:
            known = schema[name].declared
            for column in (str(column) for column in frame if column not in known):
                report.add("error", name, None, column, f"There is no column '{column}'.{suggestion(column, known)}")
    if len(report.inputs.stored(SETTINGS)) != 1:
        report.add("error", SETTINGS, None, None, "The settings table must have exactly one row.")


def _check_column(report: ValidationReport, table: Table, column: Column) -> None:
    inputs = report.inputs
    stored = inputs.cells(table.name)[column.name]
    if (blank := cells.empty(stored)).all() and not column.required:
        return
    values, bad = inputs.values(table.name, column.name), cells.unreadable(column, stored)
    counts = inputs.counts(table.name, column.name)
    given = counts & ~blank & ~bad

    def refuse(rows: np.ndarray, message: Message) -> None:
        report.each("error", table.name, rows, column.name, message)

    def refuse_value(rows: np.ndarray, remedy: str) -> None:
        refuse(rows, lambda row: f"{label} is {exact_text(stored[row])}. {remedy}")

    label = f"'{column.label}'"
    _check_text(report, table, column, bad)
    if column.required and inputs.is_on(table.feature):
        remedy = "Fill it in, or delete the row." if column.name in table.key else "Fill it in."
        refuse(blank & (counts | (column.name in table.key)), f"{label} is empty. {remedy}")
    if column.instead_of > column.name:
        other = table.column(column.instead_of)
        has_both = given & ~cells.empty(inputs.cells(table.name)[other.name])
        refuse(has_both, f"{label} and '{other.label}' say the same in two ways. Empty one of them.")
    if column.choices:
        is_unknown, choices = given & ~np.isin(values, column.choices), ", ".join(column.choices)
        refuse(is_unknown, lambda row: f"{label} cannot be '{values[row]}'. Choose one of: {choices}.")
    if column.is_numeric:
        size = np.abs(values)
        no_limit = column.allows_infinity & (values == np.inf)
        empty_hint = f", or leave it empty for {column.empty_means}" if column.empty_means else ""
        refuse_value(given & (size >= TOO_LARGE) & ~no_limit, f"Enter a finite number below 1e15{empty_hint}.")
        if column.type is CellType.INTEGER:
            refuse_value(given & (values != np.floor(values)), "Enter a whole number.")
        if column.is_positive:
            refuse_value(given & (values <= 0), "Enter a number above 0.")
        if column.minimum is not None:
            refuse_value(given & (values < column.minimum), f"Enter {exact_text(column.minimum)} or more.")
        if column.maximum is not None:
            refuse_value(given & (values > column.maximum), f"Enter {exact_text(column.maximum)} or less.")
        is_tiny = given & (size > 0) & (size < column.smallest_nonzero)
        refuse_value(is_tiny, f"That is too small to solve reliably. Enter at least {column.smallest_nonzero:g}.")
    if column.refers_to and not column.kind_checks_reference:
        _check_reference(report, table, column, given)


def _check_text(report: ValidationReport, table: Table, column: Column, rows: np.ndarray) -> None:
    """Of cells that could not be read."""
    inputs = report.inputs

    def message(row: int) -> str:
        if column.is_numeric and (fault := fault_of(inputs, table.name, column.name, row)):
            return f"'{column.label}': {fault}"
        return f"'{column.label}' holds {why_unreadable(column, inputs.cells(table.name)[column.name][row])}"

    def remedies(row: int) -> list[Remedy]:
        return remedies_for(inputs, table.name, column.name, row) if column.is_numeric else []

    report.each("error", table.name, rows, column.name, message, remedies)


def _check_reference(report: ValidationReport, table: Table, column: Column, given: np.ndarray) -> None:
    inputs = report.inputs
    target = inputs.schema[str(column.refers_to)]
    values = inputs.values(table.name, column.name)
    if target.series:
        known = inputs.series_names(target.name)
        unknown = ~np.isin(values, np.array(known, dtype=object))
    else:
        known = inputs.names(target.name)
        unknown = inputs.referenced(table.name, column.name) < 0
        if target.implied_key is not None and not len(inputs.stored(target.name)):
            unknown &= values != target.implied_key

    def message(row: int) -> str:
        name = exact_text(values[row])
        remedy = (not column.is_numeric and suggestion(name, known)) or f" Correct it, or add it to {target.label}."
        return f"there is no {target.noun} '{name}'.{remedy}"

    report.each("error", table.name, given & unknown, column.name, message)


def _check_key(report: ValidationReport, table: Table) -> None:
    if not table.key:
        return
    inputs = report.inputs
    keys = frame_of({name: inputs.values(table.name, name) for name in table.key})
    repeated = keys.duplicated().to_numpy().copy()
    for name in table.key:
        if table.column(name).required:
            repeated &= ~cells.empty(inputs.values(table.name, name))
    if not repeated.any():
        return
    group = keys.groupby(list(table.key), dropna=False, sort=False).ngroup().to_numpy()
    named = [name for name in table.key if name != table.told_apart_by]
    labels, remedy = " and ".join(f"'{table.column(name).label}'" for name in named), "Change or delete one of them."
    if table.told_apart_by:
        remedy += f" If they are parallel, give each its own '{table.column(table.told_apart_by).label}'."

    def message(row: int) -> str:
        return f"row {np.argmax(group == group[row]) + 1} has the same {labels}. {remedy}"

    report.each("error", table.name, repeated, named[-1], message)


def _check_owner(report: ValidationReport, table: Table) -> None:
    inputs = report.inputs
    if table.belongs_to and inputs.is_on(table.feature):
        message = f"there is no such {inputs.schema[table.belongs_to].noun}. Correct the name, or delete the row."
        report.each("error", table.name, inputs.owners(table.name) < 0, table.key[0], message)
