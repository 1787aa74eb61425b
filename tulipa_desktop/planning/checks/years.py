"""Checks of milestone years, lifetimes and vintages."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.checks.asking import choices
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.planning.time.axes import rep_period_rows
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport


def check_years(report: ValidationReport, years: Years) -> None:
    inputs = report.inputs
    first = inputs.setting("discount_year")
    if first and years.numbers[0] and first > years.numbers[0]:
        message = f"The discount year is after the first milestone year. Enter {years.numbers[0]} or earlier."
        report.add("error", SETTINGS, 0, "discount_year", message)
    for year in years.numbers:
        if inputs.length("rep_periods") and not len(rep_period_rows(inputs, year)):
            message = f"No representative period is for {year}. Add one, or leave the year of some empty."
            report.add("error", "rep_periods", None, "year", message)
    is_weighted = np.isfinite(inputs.values("years", "weight"))
    report.each(
        "error",
        "years",
        ~is_weighted & is_weighted.any(),
        "weight",
        "other milestone years have a weight of their own. Give this one a weight too, or empty them all.",
    )
    known = [*years.numbers, *inputs.values("asset_vintages", "commission_year")]
    for owner, table in YEAR_TABLE_OF.items():
        report.each(
            "error",
            table,
            inputs.in_use(table) & ~np.isin(inputs.values(table, "year"), known),
            "year",
            "this is neither a milestone year nor a vintage, so the row would not count. Add it to Years, or correct "
            "it.",
        )
        has_no_life = inputs.counts(owner, "technical_lifetime") & empty(inputs.cells(owner)["technical_lifetime"])
        if len(years.numbers) > 1:
            report.each(
                "error",
                owner,
                has_no_life,
                "technical_lifetime",
                "with several years, what is built needs lifetimes. Enter them, and give the investment cost as the "
                "whole cost, paid once.",
            )
        elif years.is_physical and inputs.is_on(YEARS):
            is_paid_at_once = has_no_life & empty(inputs.cells(owner)["economic_lifetime"])
            report.each(
                "error",
                owner,
                is_paid_at_once & (inputs.values(owner, "discount_rate") > 0),
                "technical_lifetime",
                "without a lifetime, its whole investment cost and a year's interest fall in one year. Enter one.",
                choices(owner, "technical_lifetime", {"It lasts 25 years": 25.0, "The cost is for one year": 1.0}),
            )
    table, is_apart = "asset_vintages", np.append(inputs.values("assets", "vintage_method") != AGGREGATED, True)
    report.each(
        "error",
        table,
        inputs.in_use(table) & ~is_apart[inputs.owners(table)],
        "asset",
        "its vintages are aggregated, so this row would not count. Choose other 'Vintages' in Assets, or give its "
        "capacity in Assets by year.",
    )
    report.each(
        "error",
        table,
        inputs.in_use(table) & (inputs.values(table, "commission_year") > inputs.values(table, "year")),
        "commission_year",
        "it cannot be built after the year in which it exists. Correct one of the two.",
    )
