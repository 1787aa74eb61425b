"""Errors that ask: cells whose default could be far from what is meant, each with the edits that answer it."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.operation.tables.time import (
    HOURS_PER_YEAR,
    IN_SERVICE,
    extent,
    is_unset,
    lasts_a_month,
    period_hours,
)
from tulipa_desktop.operation.tables.units import COMMITMENT_GROUP
from tulipa_desktop.operation.time.stages import CHANGES, Stage
from tulipa_desktop.study.cells import empty, exact_text, rounded_text
from tulipa_desktop.study.draft import Draft, filling
from tulipa_desktop.study.problems import Remedy, listed
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport

_THERMAL = "thermal_units"


def ask_open_questions(report: ValidationReport, stages: list[Stage]) -> None:
    _ask_for_running_costs(report, stages)
    for table in (_THERMAL, "hydro_units"):
        _ask_about_commitment(report, table, stages)
    _ask_about_arrivals(report, stages)
    if report.is_sound(SETTINGS) and report.is_sound("subperiods") and report.inputs.length("subperiods"):
        _ask_for_periods_per_year(report)


def _ask_for_running_costs(report: ValidationReport, stages: list[Stage]) -> None:
    column = "om_cost_per_mwh"
    lacks = np.any([each.in_service(_THERMAL) & empty(each.inputs.given(_THERMAL, column)) for each in stages], axis=0)
    message = "'Running cost' is empty. Enter one, or 0 if it runs for nothing."
    free = partial(filling, "It costs nothing", _THERMAL, column, value=0.0)
    report.each("error", _THERMAL, lacks, column, message, lambda row: [free([row])])


def _ask_about_commitment(report: ValidationReport, table: str, stages: list[Stage]) -> None:
    inputs = report.inputs
    columns = [each for each in inputs.schema[table].columns if each.group == COMMITMENT_GROUP and each.is_numeric]
    is_unsaid = np.all([empty(each.inputs.given(table, "commitment")) for each in stages], axis=0)
    ignored = {}
    for column in columns:
        values = np.array([each.inputs.values(table, column.name) for each in stages])
        would_limit = (values >= 0 if column.name.startswith("max_") else values > 0).any(axis=0)
        ignored[f"'{column.label}'"] = inputs.in_use(table) & is_unsaid & would_limit

    def message(row: int) -> str:
        labels = listed([label for label, rows in ignored.items() if rows[row]])
        return f"{labels} can count only with commitment. Tick 'Commitment', or set it to false to do without."

    def remedies(row: int) -> list[Remedy]:
        answers = {"Tick Commitment": True, "Do without": False}
        return [filling(label, table, "commitment", [row], answer) for label, answer in answers.items()]

    report.each("error", table, np.any(list(ignored.values()), axis=0), "commitment", message, remedies)


def _ask_about_arrivals(report: ValidationReport, stages: list[Stage]) -> None:
    """An element's first change of service can only take it out, since it is there from the start."""
    seen = set()
    for change in (each for stage in stages for each in stage.changes if each.column is IN_SERVICE):
        element = change.table, change.element
        if change.value and element not in seen and change.period > 1:
            message = (
                "no earlier change takes it out of service. If it arrives only now, keep 'Active' ticked and set "
                "in_service to false from period 1. Otherwise delete this row."
            )
            remedy = Remedy("It arrives only then", partial(_keep_out_at_first, *element))
            report.cell("error", CHANGES, change.row, "value", message, [remedy])
        seen.add(element)


def _keep_out_at_first(table: str, row: int, draft: Draft) -> None:
    cells = {"table": table, "name": draft.cells(table)["name"][row], "column": IN_SERVICE.name, "value": "false"}
    draft.append(CHANGES, 1, {"from_period": [1], **{column: [cell] for column, cell in cells.items()}})
    draft.put(table, "active", [row], [True])


def _ask_for_periods_per_year(report: ValidationReport) -> None:
    inputs, column, hours = report.inputs, "periods_per_year", period_hours(report.inputs)
    has_later_periods = extent(inputs)[0] > 1 or inputs.setting("horizon") == "cyclic"
    is_known = lasts_a_month(inputs) or not is_unset(inputs, column)
    if inputs.setting("annual_discount_rate") and has_later_periods and not is_known:
        count = float(f"{HOURS_PER_YEAR / hours:.6g}")
        message = (
            f"The discount rate needs the number of periods in a year. A period lasts {rounded_text(hours)} h, so "
            f"enter {exact_text(count)}, or 12 if each stands for a month."
        )
        answers = {f"{exact_text(count)} a year": count, "12 a year": 12.0}
        remedies = [filling(label, SETTINGS, column, [0], answer) for label, answer in answers.items()]
        report.add("error", SETTINGS, 0, column, message, remedies=remedies)
