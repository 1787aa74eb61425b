"""Checks of unit commitment and ramping."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.planning.time.units import UNIT_TOLERANCE, existing_units, has_smaller_unit
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.validation import ValidationReport


def check_commitment(report: ValidationReport, years: Years, year: int) -> None:
    inputs = report.inputs
    asset, used = lambda column: inputs.values("assets", column), inputs.in_use("assets")
    report.each(
        "error",
        "assets",
        used & (is_committed(inputs) | (asset("ramping") & (not is_physical(inputs)))) & (asset("capacity") == 0),
        "capacity",
        "it is run in units, so it needs a unit size. For one unit, enter its whole capacity.",
        lambda row: [
            filling("It is one unit", "assets", "capacity", [row], size)
            for size in asset("initial_capacity")[[row]]
            if size
        ],
    )
    units = existing_units(years, year)
    is_plant, on = inputs.counts("assets", "initial_units_on"), asset("initial_units_on")
    report.each(
        "error",
        "assets",
        is_plant
        & (on > np.where(has_smaller_unit(years, year), np.ceil(units), units * (1 + 1e-9) + UNIT_TOLERANCE))
        & ~ever(inputs, "assets", "investable")
        & (asset("vintage_method") == AGGREGATED)
        & (asset("capacity") > 0),
        "initial_units_on",
        "more units are on than it has. Enter at most its existing capacity over its unit size.",
    )
    for column, lacking in (
        ("initial_hours", np.isfinite(asset("initial_hours"))),
        ("initial_output", asset("initial_output") >= 0),
    ):
        report.each(
            "error",
            "assets",
            is_plant & lacking & np.isnan(on),
            "initial_units_on",
            f"'{inputs.schema['assets'].column(column).label}' needs the units that are on before. Enter them.",
        )
    for column, verb in (("start_up_ramp", "start"), ("shut_down_ramp", "stop")):
        report.grouped(
            "assets",
            used & (asset(column) < asset("min_operating_point")) & (asset("availability_profile") == ""),
            column,
            f"its ramp at a {verb} is below its minimum output, so it can never {verb}. Raise that ramp.",
        )
    report.grouped(
        "assets",
        used & asset("ramping") & ((asset("max_ramp_up") == 0) | (asset("max_ramp_down") == 0)),
        "max_ramp_up",
        "with a ramp of 0, output cannot change that way at all. Enter a share, or untick 'Ramping'.",
    )
