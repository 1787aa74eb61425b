"""All checks of a planning study: of the whole, and then of each year as it will be modelled."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.planning.checks.assets_and_flows import (
    check_annual_demand,
    check_as_entered,
    check_elements,
    check_lost_load,
)
from tulipa_desktop.planning.checks.converters import check_converters, check_doubled_efficiency
from tulipa_desktop.planning.checks.investment import (
    check_costs_given,
    check_costs_of_year,
    check_discount_rate,
    check_quotes,
    check_ranges,
)
from tulipa_desktop.planning.checks.rule_differences import refuse_physical_only, warn_of_tulipa_rules
from tulipa_desktop.planning.checks.storage import check_storage, check_storage_details
from tulipa_desktop.planning.checks.time import check_time, check_whole_year
from tulipa_desktop.planning.checks.years import check_years
from tulipa_desktop.planning.features.coefficients.checks import check_relationships
from tulipa_desktop.planning.features.commitment.checks import check_commitment
from tulipa_desktop.planning.features.emissions.checks import check_emissions
from tulipa_desktop.planning.features.energy_limits.checks import check_energy_limits
from tulipa_desktop.planning.features.fuel.checks import check_fuel_efficiencies
from tulipa_desktop.planning.features.groups.checks import check_groups
from tulipa_desktop.planning.features.limits.checks import check_limits
from tulipa_desktop.planning.features.markets.checks import check_markets, check_spreads
from tulipa_desktop.planning.features.power_flow.checks import check_power_flow
from tulipa_desktop.planning.features.reserves.checks import check_reserves
from tulipa_desktop.planning.features.rolling_horizon.checks import check_rolling_horizon
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.features.scenarios.checks import check_scenarios
from tulipa_desktop.planning.features.scenarios.tables import SCENARIOS
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.time.axes import Timesteps
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.problems import Problem, has_errors
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport

_FOUNDATIONS = (
    "years",
    "technologies",
    "technology_flows",
    "scenarios",
    "asset_vintages",
    "asset_scenarios",
    "periods",
    *YEAR_TABLE_OF.values(),
)


def check(report: ValidationReport) -> None:
    _check_switches(report)
    of_features = tuple(column.name for column in report.inputs.schema[SETTINGS].columns if column.feature)
    is_sound = all(map(report.is_sound, _FOUNDATIONS)) and report.is_sound("rep_periods_mapping", ("scenario",))
    if not is_sound or not report.is_sound(SETTINGS, of_features):
        return
    check_as_entered(report)
    check_fuel_efficiencies(report)
    check_doubled_efficiency(report)
    years = Years(report.inputs)
    whole = report.about(years.inputs)
    check_years(whole, years)
    check_scenarios(whole)
    check_relationships(whole)
    check_groups(whole)
    check_limits(whole)
    check_reserves(whole)
    check_discount_rate(whole, years)
    for table in YEAR_TABLE_OF:
        check_costs_given(whole, years, table)
    found: dict[Problem, list[int]] = {}
    for year in years.numbers:
        own = whole.about(years.view(year))
        _check_year(own, years, year)
        if whole.is_sound("scenarios") and whole.is_sound("rep_periods_mapping", ("scenario",)):
            check_time(own, years, year)
        if not has_errors(own.problems):
            check_whole_year(own, year)
            check_annual_demand(own, year)
            check_spreads(own, Timesteps(own.inputs, year))
        for problem in own.problems[len(whole.problems) :]:
            found.setdefault(problem, []).append(year)
    report.problems[:] = whole.problems
    for problem, when in found.items():
        which = f" [in {', '.join(map(str, when))}]" if len(when) < len(years.numbers) else ""
        report.problems.append(replace(problem, message=problem.message + which))
    if not is_physical(report.inputs) and not has_errors(report.problems):
        warn_of_tulipa_rules(report)


def _check_switches(report: ValidationReport) -> None:
    """Rows of several years or scenarios would be added up as if they were one."""
    inputs = report.inputs
    for table in (each for each in inputs.schema.tables if inputs.is_on(each.feature)):
        for name, feature in (("year", YEARS), ("scenario", SCENARIOS)):
            if name in table.declared and not inputs.is_on(feature):
                label = inputs.schema.label_of(feature)
                for row in np.flatnonzero(~empty(inputs.cells(table.name)[name]))[:1]:
                    message = f"{table.label} names a {name}. Switch on '{label}' in Settings, or empty this column."
                    report.add("error", table.name, row, name, message)


def _check_year(report: ValidationReport, years: Years, year: int) -> None:
    """`report` is of that year's view."""
    check_elements(report, years)
    check_markets(report)
    check_converters(report)
    check_lost_load(report)
    for table in YEAR_TABLE_OF:
        check_quotes(report, table)
        check_costs_of_year(report, years, year, table)
        check_ranges(report, years, table)
    check_storage(report)
    check_commitment(report, years, year)
    check_storage_details(report, years, year)
    check_energy_limits(report)
    check_power_flow(report, years, year)
    check_emissions(report)
    if not years.is_physical:
        refuse_physical_only(report)
    if report.inputs.is_on(ROLLING):
        check_rolling_horizon(report, year)
