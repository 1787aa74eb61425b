"""Checks that the cells of an element, and the elements of a grid, fit one another."""

from __future__ import annotations

import graphlib

import numpy as np

from tulipa_desktop.operation.tables.grid import LINE_TABLES, end_columns
from tulipa_desktop.operation.tables.rules import is_physical
from tulipa_desktop.operation.tables.units import UNIT_TABLES
from tulipa_desktop.operation.time.stages import Stage
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.inputs import ARROW
from tulipa_desktop.study.validation import ValidationReport

_ORDERED = (
    ("thermal_units", "min_generation_mw", "max_generation_mw"),
    ("hydro_units", "min_generation_mw", "max_generation_mw"),
    ("hydro_units", "min_volume_hm3", "max_volume_hm3"),
    ("battery_units", "min_storage_mwh", "max_storage_mwh"),
)
_INITIAL = (
    ("hydro_units", "initial_volume_hm3", "volume_hm3"),
    ("battery_units", "initial_storage_mwh", "storage_mwh"),
)


def check_elements(report: ValidationReport) -> None:
    """What must hold in every period."""
    inputs = report.inputs
    for name, least, most in _ORDERED:
        _check_within(report, name, least, most, "above")
    for table in LINE_TABLES:
        source, target = (inputs.values(table.name, end) for end in end_columns(table.name))
        loops = inputs.in_use(table.name) & (source == target) & (source != "")
        report.each("error", table.name, loops, end_columns(table.name)[1], "it ends where it starts. Change one end.")
    _check_turbines(report)
    _check_routes(report)


def _check_within(report: ValidationReport, table: str, column: str, bound: str, side: str) -> None:
    inputs, declared = report.inputs, report.inputs.schema[table].column
    values, limits = inputs.values(table, column), inputs.values(table, bound)

    def message(row: int) -> str:
        limit = f"'{declared(bound).label}', which is {exact_text(limits[row])}"
        return f"'{declared(column).label}' is {exact_text(values[row])}, {side} {limit}. Change one of them."

    is_beyond = values > limits if side == "above" else values < limits
    report.each("error", table, inputs.counts(table, column) & is_beyond, column, message)


def _check_turbines(report: ValidationReport) -> None:
    inputs, table = report.inputs, "hydro_units"
    turbining, factor = inputs.values(table, "max_turbining_m3s"), inputs.values(table, "production_factor_mw_per_m3s")
    unlimited = inputs.in_use(table) & np.isnan(turbining) & np.isnan(inputs.values(table, "max_generation_mw"))
    message = "enter its maximum output, its maximum turbining, or both."
    report.each("error", table, unlimited, "max_generation_mw", message)
    with np.errstate(all="ignore"):
        unreachable = inputs.values(table, "min_generation_mw") > factor * turbining * (1 + 1e-9)
    message = "its turbines cannot reach its minimum output. Lower that, or raise the maximum turbining."
    report.each("error", table, inputs.counts(table, "min_generation_mw") & unreachable, "min_generation_mw", message)


def _check_routes(report: ValidationReport) -> None:
    inputs, table = report.inputs, "hydro_units"
    routes = {route: inputs.referenced(table, route).tolist() for route in ("turbine_to", "spill_to")}
    receivers = {row: set(each) - {-1} for row, each in enumerate(zip(*routes.values(), strict=True))}
    while True:
        try:
            graphlib.TopologicalSorter(receivers).prepare()
            return
        except graphlib.CycleError as cycle:
            loop = cycle.args[1][::-1]
            path = ARROW.join(inputs.names(table)[row] for row in loop)
            route = next(name for name, rows in routes.items() if rows[loop[-2]] == loop[-1])
            report.cell("error", table, loop[-2], route, f"water runs in a circle: {path}. Let it leave the system.")
            receivers[loop[-2]].remove(loop[-1])


def check_initial_state(report: ValidationReport) -> None:
    inputs, table = report.inputs, "thermal_units"
    for name, column, bound in _INITIAL:
        _check_within(report, name, column, f"max_{bound}", "above")
        _check_within(report, name, column, f"min_{bound}", "below")
    _check_within(report, table, "initial_generation_mw", "max_generation_mw", "above")
    status, committed = inputs.values(table, "initial_status"), inputs.counts(table, "initial_status")
    was_on, was_off = (~np.isnan(inputs.values(table, f"initial_{time}_h")) for time in ("uptime", "downtime"))
    ran = inputs.values(table, "initial_generation_mw") > 0
    is_on, is_off, is_unsaid = status == "on", status == "off", status == ""

    def refuse(rows: np.ndarray, column: str, message: str) -> None:
        report.each("error", table, committed & rows, column, message)

    refuse(was_on & is_off, "initial_uptime_h", "it is off at first, so it has no initial uptime. Clear that.")
    refuse(was_off & is_on, "initial_downtime_h", "it is on at first, so it has no initial downtime. Clear that.")
    refuse(was_on & was_off & is_unsaid, "initial_downtime_h", "it cannot have been both on and off. Clear one time.")
    opens_off = is_off | (was_off & ~was_on & is_unsaid)
    refuse(ran & opens_off, "initial_generation_mw", "it is off at first, so its initial output must be 0.")


def advise(report: ValidationReport) -> None:
    inputs, is_nodal = report.inputs, report.inputs.setting("network") != "zonal"
    if not inputs.length("buses"):
        report.add("error", "buses", None, None, "The study has no buses. Add one, and drop units and a demand on it.")
    elif not inputs.in_use("demands").any():
        report.add("warning", "demands", None, None, "The study has no demand, so nothing needs to run. Add one.")
    ends = [(table.name, "bus") for table in UNIT_TABLES]
    ends += [(name, end) for name in ("branches", "dc_lines") for end in end_columns(name)]
    used = np.concatenate([inputs.referenced(table, column) for table, column in ends])
    report.grouped("buses", ~np.isin(np.arange(inputs.length("buses")), used), "name", "nothing is connected to it.")
    ignored, counted = (LINE_TABLES[2:], LINE_TABLES[:2]) if is_nodal else (LINE_TABLES[:2], LINE_TABLES[2:])
    places = inputs.length("buses" if is_nodal else "zones")
    for table in ignored if places > 1 and not any(inputs.length(each.name) for each in counted) else ():
        message = f"it is ignored, because the network is {'nodal' if is_nodal else 'zonal'}. See Settings."
        report.grouped(table.name, inputs.in_use(table.name), "name", message)


def blocking_branches(stage: Stage) -> np.ndarray:
    """In IARA, a flow of 0 holds both ends of an AC branch at one angle, so nothing can pass between them."""
    inputs = stage.inputs
    is_ac = stage.in_service("branches") & (inputs.values("branches", "model") == "ac")
    return is_ac & (inputs.values("branches", "capacity_mw") == 0) & (inputs.setting("network") == "nodal")


def advise_on_branches(report: ValidationReport, stages: list[Stage]) -> None:
    if is_physical(report.inputs):
        return
    known = np.zeros(report.inputs.length("branches"), dtype=bool)
    for stage in stages:
        blocking = blocking_branches(stage) & ~known
        known |= blocking
        when = f"from period {stage.first_period}, " if stage.first_period > 1 else ""
        how = "set in_service to false in Changes by period" if when else "untick 'Active'"
        message = f"{when}a branch of 0 MW also blocks the paths in parallel with it. To take it out of service, {how}."
        report.grouped("branches", blocking, "capacity_mw", message)
