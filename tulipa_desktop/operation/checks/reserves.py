"""Checks of the reserves and their offers, and of the steps of the deficit."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.tables.reserves import DEFICIT_STEPS, OFFERING
from tulipa_desktop.operation.time.offers import OFFERS, offering_rows
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.problems import suggestion
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport


def check_reserves(report: ValidationReport) -> None:
    inputs = report.inputs
    tables, names = inputs.values(OFFERS, "table"), inputs.values(OFFERS, "name")

    def unknown(row: int) -> str:
        remedy = suggestion(names[row], inputs.names(tables[row])) or " Correct it, or delete the row."
        return f"there is no {inputs.schema[tables[row]].noun} '{names[row]}'.{remedy}"

    is_offered = np.zeros(inputs.length("reserves") + 1, dtype=bool)
    for table in OFFERING:
        rows = offering_rows(inputs, table)
        report.each("error", OFFERS, (tables == table) & (names != "") & (rows < 0), "name", unknown)
        is_offered[inputs.referenced(OFFERS, "reserve")[np.append(inputs.in_use(table), False)[rows]]] = True
    message = "no unit in service offers it, so all of it falls short. Add a row to Reserve offers."
    report.grouped("reserves", inputs.in_use("reserves") & ~is_offered[:-1], "name", message)


def check_deficit_steps(report: ValidationReport) -> None:
    inputs, table = report.inputs, DEFICIT_STEPS.name
    if not (inputs.length(table) and report.is_sound(table) and report.is_sound(SETTINGS, ("deficit_cost_per_mwh",))):
        return
    order, dearest = inputs.in_key_order(table), inputs.setting("deficit_cost_per_mwh")
    costs, shares = inputs.values(table, "cost_per_mwh")[order], inputs.values(table, "share_of_load")[order]
    for row in order[1:][np.diff(costs) < 0]:
        report.cell(
            "error", table, row, "cost_per_mwh", "this step costs less than the one before. Let the costs rise."
        )
    for row in order[costs > dearest]:
        message = f"this step costs more than the deficit cost of {exact_text(dearest)}. Raise that in Settings."
        report.cell("error", table, row, "cost_per_mwh", message)
    for row in order[np.cumsum(shares) > 1 + 1e-9][:1]:
        message = "with this step, the shares add up to more than the whole load. Give each step only its own share."
        report.cell("error", table, row, "share_of_load", message)
