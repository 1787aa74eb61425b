"""Checks of quoted costs, and of limits on all that stands."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF, ever
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, OVERNIGHT, YEARS
from tulipa_desktop.planning.tables.storage import RATIO_ENERGY
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty, rounded_text
from tulipa_desktop.study.validation import ValidationReport

_BUILDING_COSTS = (OVERNIGHT, ENERGY_OVERNIGHT, "investment_cost", "investment_cost_storage_energy")
_FIXED_COSTS = ("fixed_cost", "fixed_cost_storage_energy")


def check_quotes(report: ValidationReport, table: str) -> None:
    inputs = report.inputs

    def is_given(column: str) -> np.ndarray:
        return np.asarray(inputs.counts(table, column) & ~empty(inputs.cells(table)[column]))

    def is_paid_off(column: str) -> np.ndarray:
        # Nothing is paid off at 0, but with years the lifetime also says when a unit retires.
        return np.asarray(is_given(column) & ((inputs.values(table, column) != 0) | inputs.is_on(YEARS)))

    is_quoted = is_paid_off(OVERNIGHT)
    if table == "assets":
        is_quoted |= is_paid_off(ENERGY_OVERNIGHT)
        report.each(
            "error",
            table,
            is_given(ENERGY_OVERNIGHT) & RATIO_ENERGY.test(inputs, table) & is_given("investment_cost"),
            ENERGY_OVERNIGHT,
            "with an energy-to-power ratio, the investment cost is that of power and energy together. Quote both as "
            "overnight costs, or empty this one.",
        )
    report.each(
        "error",
        table,
        is_quoted & ~is_given("technical_lifetime") & ~is_given("economic_lifetime"),
        "technical_lifetime",
        "an overnight cost is paid off over a lifetime. Enter one.",
    )
    has_no_rate = empty(inputs.cells("settings")["discount_rate"]).all() and not inputs.is_on(YEARS)
    report.grouped(
        table,
        is_quoted & has_no_rate & ~is_given("discount_rate"),
        OVERNIGHT,
        "without a discount rate, the overnight cost is paid off free of interest. Enter a rate in Settings, or 0.",
    )


def check_costs_of_year(report: ValidationReport, years: Years, year: int, table: str) -> None:
    """An empty cell is as in the element's own row, and not as in the year before."""
    inputs, by_year = report.inputs, YEAR_TABLE_OF[table]
    for quoted in (OVERNIGHT, ENERGY_OVERNIGHT) if table == "assets" else (OVERNIGHT,):
        both = quoted, inputs.schema[table].column(quoted).instead_of
        priced = inputs.owners(by_year)[np.any([inputs.values(by_year, each) > 0 for each in both], axis=0)]
        is_free = np.all([empty(inputs.cells(table)[each]) for each in both], axis=0) & inputs.counts(table, quoted)
        report.grouped(
            table,
            is_free & np.isin(np.arange(len(is_free)), priced) & years.investable(table, year) & years.is_physical,
            quoted,
            f"its cost is given only for other years, so it is built for nothing. Enter it for each year, or in "
            f"{inputs.schema[table].label}.",
        )


def check_costs_given(report: ValidationReport, years: Years) -> None:
    """An investment cost of 0 says that it is meant. A fixed cost counts only if it is one."""
    table = "assets"
    is_priced, is_investable = np.zeros((2, years.inputs.length(table)), dtype=bool)
    for year in years.numbers:
        view = years.view(year)
        building = [~empty(view.given(table, each)) for each in _BUILDING_COSTS]
        keeping = [view.counts(table, each) & (view.values(table, each) != 0) for each in _FIXED_COSTS]
        is_priced |= np.any([*building, *keeping], axis=0)
        is_investable |= years.investable(table, year)
    message = "it is investable but has no cost, so it is built for nothing. Enter one, or 0 if that is meant."
    report.grouped(table, is_investable & ~is_priced, OVERNIGHT, message)


def check_ranges(report: ValidationReport, years: Years, table: str) -> None:
    """With several years, earlier ones decide too, so the solver is left to explain."""
    value = partial(report.inputs.values, table)
    for column in ("capacity", "storage_capacity") if table == "assets" else ("capacity",):
        least, most, counts = (
            value(f"min_{column}"),
            value(f"max_{column}"),
            years.inputs.counts(table, f"max_{column}"),
        )
        report.each(
            "error", table, counts & (least > most), f"min_{column}", "the minimum is above the maximum. Lower it."
        )
        existing = value(f"initial_{column}" if table == "assets" else "initial_export_capacity")
        report.each(
            "error",
            table,
            counts & (existing > most * (1 + 1e-9)) & ~ever(years.inputs, table, "decommissionable"),
            f"max_{column}",
            "more than this exists already, and the maximum counts what exists. Raise it, or use 'Investment limit'.",
        )
        reach = existing + value("investment_limit")
        if column == "capacity" and len(years.numbers) == 1:
            report.each(
                "error",
                table,
                counts & (least > reach * (1 + 1e-9) + 1e-9),
                "min_capacity",
                partial(_out_of_reach, reach),
            )


def _out_of_reach(reach: np.ndarray, row: int) -> str:
    return f"the investment limit allows only {rounded_text(reach[row])} MW in all. Raise that, or lower the minimum."
