"""Checks of the reserves and their offers, and of the costs that the deficit cost bounds."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.tables.reserves import DEFICIT_STEPS, OFFERING
from tulipa_desktop.operation.time.offers import OFFERS, offering_rows
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.problems import Remedy, suggestion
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
    _report_unoffered(report, inputs.in_use("reserves") & ~is_offered[:-1])


def _report_unoffered(report: ValidationReport, unoffered: np.ndarray) -> None:
    inputs, table, column = report.inputs, "reserves", "shortfall_cost_per_mwh"
    required = [name for name in inputs.series_names("reserve_mw") if (inputs.values("reserve_mw", name) > 0).any()]
    is_required = np.array([name in required for name in inputs.names(table)], dtype=bool)
    is_hopeless = unoffered & is_required & np.isnan(inputs.values(table, column))

    def remedies(row: int) -> list[Remedy]:
        cost = inputs.setting("deficit_cost_per_mwh")
        return [] if cost is None else [filling("Let it fall short at the deficit cost", table, column, [row], cost)]

    message = "it must be held, and no unit in service offers it. Add a row to Reserve offers, or a shortfall cost."
    report.each("error", table, is_hopeless, column, message, remedies)
    message = "no unit in service offers it, so all of it falls short. Add a row to Reserve offers."
    report.grouped(table, unoffered & ~is_hopeless, "name", message)


def check_end_value(report: ValidationReport) -> None:
    inputs, column = report.inputs, "end_value_per_mwh"
    if not (report.is_sound(SETTINGS) and inputs.applies(SETTINGS, column).all()):
        return
    reservoirs = inputs.in_use("hydro_units") & (inputs.values("hydro_units", "operation") == "reservoir")
    has_stores = reservoirs.any() or inputs.in_use("battery_units").any()
    deficit_cost = inputs.setting("deficit_cost_per_mwh")
    if has_stores and (inputs.setting(column) or 0.0) > deficit_cost:
        message = (
            f"The end value is above the deficit cost of {exact_text(deficit_cost)}, so load would be shed to fill "
            "the stores. Lower it."
        )
        remedy = filling("Use half the deficit cost", SETTINGS, column, [0], deficit_cost / 2)
        report.add("error", SETTINGS, 0, column, message, remedies=[remedy])


def check_deficit_steps(report: ValidationReport) -> None:
    inputs, table = report.inputs, DEFICIT_STEPS.name
    if not (inputs.length(table) and report.is_sound(table) and report.is_sound(SETTINGS, ("deficit_cost_per_mwh",))):
        return
    order, dearest = inputs.in_key_order(table), inputs.setting("deficit_cost_per_mwh")
    costs, shares = inputs.values(table, "cost_per_mwh")[order], inputs.values(table, "share_of_load")[order]
    for row in order[1:][np.diff(costs) < 0]:
        message = "this step costs less than the one before. Let the costs rise."
        report.cell("error", table, row, "cost_per_mwh", message)
    for row in order[costs > dearest]:
        message = f"this step costs more than the deficit cost of {exact_text(dearest)}. Raise that in Settings."
        report.cell("error", table, row, "cost_per_mwh", message)
    for row in order[np.cumsum(shares) > 1 + 1e-9][:1]:
        message = "with this step, the shares add up to more than the whole load. Give each step only its own share."
        report.cell("error", table, row, "share_of_load", message)
