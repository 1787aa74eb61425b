"""Checks of unit commitment and ramping."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.features.commitment.units import UNIT_TOLERANCE, existing_units, has_smaller_unit
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.validation import ValidationReport


def check_commitment(report: ValidationReport, years: Years, year: int) -> None:
    inputs = report.inputs
    asset, used = partial(inputs.values, "assets"), inputs.in_use("assets")
    refuse, existing = partial(report.each, "error", "assets"), asset("initial_capacity")
    refuse(
        used & (is_committed(inputs) | (asset("ramping") & (not is_physical(inputs)))) & (asset("capacity") == 0),
        "capacity",
        "it is run in units, so it needs a unit size. For one unit, enter its whole capacity.",
        lambda row: [filling("It is one unit", "assets", "capacity", [row], existing[row])] if existing[row] else [],
    )
    units = existing_units(years, year)
    is_plant, on = inputs.counts("assets", "initial_units_on"), asset("initial_units_on")
    most = np.where(has_smaller_unit(years, year), np.ceil(units), units * (1 + 1e-9) + UNIT_TOLERANCE)
    is_fixed = ~ever(inputs, "assets", "investable") & (asset("vintage_method") == AGGREGATED)
    refuse(
        is_plant & (on > most) & is_fixed & (asset("capacity") > 0),
        "initial_units_on",
        "more units are on than it has. Enter at most its existing capacity over its unit size.",
    )
    given = {"initial_hours": np.isfinite(asset("initial_hours")), "initial_output": asset("initial_output") >= 0}
    for column, is_given in given.items():
        message = f"'{inputs.schema['assets'].column(column).label}' needs the units that are on before. Enter them."
        refuse(is_plant & is_given & np.isnan(on), "initial_units_on", message)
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
