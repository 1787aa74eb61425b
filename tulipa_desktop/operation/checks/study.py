"""All the checks of an operation study. Those of its elements are repeated after each change by period."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.checks.elements import advise, advise_on_branches, check_elements, check_initial_state
from tulipa_desktop.operation.checks.open_questions import ask_open_questions
from tulipa_desktop.operation.checks.policy import check_policy
from tulipa_desktop.operation.checks.reserves import check_deficit_steps, check_end_value, check_reserves
from tulipa_desktop.operation.checks.time import check_horizon, check_series
from tulipa_desktop.operation.tables.time import CHANGEABLE, IN_SERVICE, changeable_columns, extent
from tulipa_desktop.operation.time.stages import CHANGES, Change, Stage, changes_in, stages_of
from tulipa_desktop.study.cell_checks import check_table
from tulipa_desktop.study.parsing import why_unreadable
from tulipa_desktop.study.problems import Problem, suggestion
from tulipa_desktop.study.schema import CellType
from tulipa_desktop.study.validation import ValidationReport


def check(report: ValidationReport) -> None:
    stages = [Stage(1, report.inputs)]
    check_elements(report)
    _check_changes(report)
    if report.is_sound(CHANGES):
        stages = stages_of(report.inputs)
        _check_stages(report, stages)
    first = ValidationReport(stages[0].inputs)  # a change from period 1 also bounds the initial state
    check_initial_state(first)
    report.include(first)
    check_reserves(report)
    check_deficit_steps(report)
    check_end_value(report)
    check_policy(report)
    advise(report)
    advise_on_branches(report, stages)
    ask_open_questions(report, stages)
    if check_horizon(report):
        check_series(report, stages)


def _check_changes(report: ValidationReport) -> None:
    inputs, seen = report.inputs, set()
    for change in (each for each in changes_in(inputs) if each.table in CHANGEABLE):
        for column, message in _faults_of(report, change):
            report.cell("error", CHANGES, change.row, column, message)
        if change.column and change.element >= 0:
            if (key := (change.period, change.table, change.element, change.column.name)) in seen:
                report.cell("error", CHANGES, change.row, "column", "another row changes the same cell. Delete one.")
            seen.add(key)
            if change.period > extent(inputs)[0]:
                report.cell("warning", CHANGES, change.row, "from_period", "this is after the last period.")
            elif change.period > 1 and change.column.name.startswith("initial_"):
                report.cell("warning", CHANGES, change.row, "column", "this counts only before the first period.")


def _faults_of(report: ValidationReport, change: Change) -> list[tuple[str, str]]:
    inputs, table, faults = report.inputs, CHANGEABLE[change.table], []
    name, heading = (inputs.values(CHANGES, each)[change.row] for each in ("name", "column"))
    if change.element < 0:
        remedy = suggestion(name, inputs.names(table.name)) or " Correct it, or delete the row."
        faults.append(("name", f"there is no {table.noun} '{name}'.{remedy}"))
    if change.column is None:
        known = changeable_columns(table.name)
        remedy = suggestion(heading, known) or f" Choose one of: {', '.join(known)}."
        faults.append(("column", f"'{heading}' is not a column of {table.label} that can change.{remedy}"))
    elif isinstance(change.value, str) and change.column.type is not CellType.TEXT:
        faults.append(("value", f"'Value' holds {why_unreadable(change.column, change.value)}"))
    elif change.column is IN_SERVICE and change.element >= 0:
        operation = inputs.values(table.name, "operation")[change.element] if table.name == "hydro_units" else ""
        if operation == "reservoir" or table.name == "battery_units":
            faults.append(("column", "a reservoir or battery cannot leave service. Change its maximum output instead."))
    return faults


def _check_stages(report: ValidationReport, stages: list[Stage]) -> None:
    """An error that a stage adds is put at the change that brings it."""
    known = {(each.table, each.row, each.column) for each in report.problems if each.severity == "error"}
    for stage in (each for each in stages if each.changes):
        own = ValidationReport(stage.inputs, origins={})  # the change's own line in its file is given instead
        for table in {change.table for change in stage.changes}:
            check_table(own, CHANGEABLE[table])
        check_elements(own)
        for problem in (each for each in own.problems if (each.table, each.row, each.column) not in known):
            known.add((problem.table, problem.row, problem.column))
            cause = max(stage.changes, key=partial(_nearness, problem))
            report.add("error", CHANGES, cause.row, "value", f"From period {stage.first_period}, {problem.message}")


def _nearness(problem: Problem, change: Change) -> tuple[bool, bool, bool]:
    """Whether they have the same table, row and column."""
    column = change.column and change.column.name
    return change.table == problem.table, change.element + 1 == problem.row, column == problem.column
