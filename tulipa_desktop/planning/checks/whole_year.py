"""Checks that time, with its weights, makes the year that costs and demands are given for."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.checks.asking import weighing
from tulipa_desktop.planning.checks.investment import is_quoted
from tulipa_desktop.planning.features.business_case.tables import BUSINESS_CASE
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.time import MAPPING
from tulipa_desktop.planning.time.annual_demand import ANNUAL
from tulipa_desktop.planning.time.axes import YEAR_HOURS, Periods, Timesteps, is_a_year
from tulipa_desktop.study.problems import Severity, listed
from tulipa_desktop.study.validation import ValidationReport


def check_whole_year(report: ValidationReport, year: int) -> None:
    """The weights must be sound. A mapping of the analyst's own may stand for any time, unless a cost is paid once."""
    inputs = report.inputs
    periods = Periods(inputs, timesteps := Timesteps(inputs, year))
    if not (hours := periods.counted_hours) or is_a_year(hours):
        return
    is_own = periods.is_mapped and not inputs.length("full_profiles")
    has_annual = inputs.counts("assets", ANNUAL) & (inputs.values("assets", ANNUAL) > 0)
    severity: Severity = "error"
    if any(is_quoted(inputs, table).any() for table in YEAR_TABLE_OF):
        fault = f"An overnight cost is paid in yearly instalments, but running costs count for {hours:,g} h."
    elif inputs.is_on(BUSINESS_CASE):
        fault = f"The business case needs the savings of a year, but running costs count for {hours:,g} h."
    elif has_annual.any():
        names = listed([inputs.names("assets")[row] for row in np.flatnonzero(has_annual)])
        fault = f"The whole annual demand of {names} falls in the {hours:,g} h that the study counts."
        severity = "warning" if is_own else "error"
    elif not is_own and any(inputs.counts(table, "investment_cost").any() for table in YEAR_TABLE_OF):
        fault, severity = f"Investment costs are yearly, but running costs count for {hours:,g} h.", "warning"
    else:
        return
    factor = YEAR_HOURS / hours
    if periods.is_mapped:
        remedy = f"multiply the weights in Period mapping by {factor:g}"
    elif len(timesteps.numbers) > 1:
        remedy = f"give each representative period the weight {factor:g} in Period mapping"
    else:
        remedy = (
            f"add a row to Period mapping: period 1, representative period {timesteps.numbers[0]}, weight {factor:g}"
        )
    message = f"{fault} To make that a year, {remedy}."
    report.add(severity, MAPPING.name, None, "weight", message, remedies=[weighing(year, factor)])
