"""All checks of a planning study: of the whole, and then of each year as it will be modelled."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.planning.checks import feature_checks
from tulipa_desktop.planning.checks.assets_and_flows import check_elements
from tulipa_desktop.planning.checks.time import check_time
from tulipa_desktop.planning.checks.tulipa_rules import warn_of_tulipa_rules
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport

_FOUNDATIONS = ("years", "scenarios", "asset_vintages", "asset_scenarios", "periods", *YEAR_TABLE_OF.values())


def check(report: ValidationReport) -> None:
    feature_checks.check_switches(report)
    is_sound = all(map(report.is_sound, _FOUNDATIONS)) and report.is_sound("rep_periods_mapping", ("scenario",))
    if not is_sound or not report.is_sound(
        SETTINGS, tuple(c.name for c in report.inputs.schema[SETTINGS].columns if c.feature)
    ):
        return
    years = Years(report.inputs)
    whole = report.about(years.inputs)
    feature_checks.check_years(whole, years)
    feature_checks.check_scenarios(whole)
    feature_checks.check_ties(whole)
    if report.is_sound("assets") and report.is_sound("flows"):
        warn_of_tulipa_rules(whole, years)
    found: dict[Problem, list[int]] = {}
    for year in years.numbers:
        own = whole.about(years.view(year))
        check_elements(own, years)
        feature_checks.check_year(own, years, year)
        if whole.is_sound("scenarios") and whole.is_sound("rep_periods_mapping", ("scenario",)):
            check_time(own, years, year)
        for problem in own.problems[len(whole.problems) :]:
            found.setdefault(problem, []).append(year)
    report.problems[:] = whole.problems
    for problem, when in found.items():
        which = f" [in {', '.join(map(str, when))}]" * (len(when) < len(years.numbers))
        report.problems.append(replace(problem, message=problem.message + which))
