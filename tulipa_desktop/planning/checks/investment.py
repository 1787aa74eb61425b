"""Checks of quoted costs, and of limits on all that stands."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.asking import ask, choices
from tulipa_desktop.planning.features.business_case.tables import BUSINESS_CASE
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF, ever
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, OVERNIGHT, YEARS, has_short_loan
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.storage import RATIO_ENERGY
from tulipa_desktop.planning.tables.years import USUAL_DISCOUNT_RATE
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty, rounded_text
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Remedy, listed
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport

_BUILDING_COSTS = (OVERNIGHT, ENERGY_OVERNIGHT, "investment_cost", "investment_cost_storage_energy")
_FIXED_COSTS = ("fixed_cost", "fixed_cost_storage_energy")
_QUOTES = {"assets": (OVERNIGHT, ENERGY_OVERNIGHT), "flows": (OVERNIGHT,)}


def check_quotes(report: ValidationReport, table: str) -> None:
    inputs = report.inputs

    def is_given(column: str) -> np.ndarray:
        return inputs.counts(table, column) & ~empty(inputs.cells(table)[column])

    def is_paid_off(column: str) -> np.ndarray:
        # Nothing is paid off at 0, but with years the lifetime also says when a unit retires.
        return is_given(column) & ((inputs.values(table, column) != 0) | inputs.is_on(YEARS))

    needs_life = is_paid_off(OVERNIGHT)
    if table == "assets":
        needs_life |= is_paid_off(ENERGY_OVERNIGHT)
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
        needs_life & ~is_given("technical_lifetime") & ~is_given("economic_lifetime"),
        "technical_lifetime",
        "an overnight cost is paid off over a lifetime. Enter one.",
    )


def is_quoted(inputs: Inputs, table: str) -> np.ndarray:
    """For each row: whether it has an overnight cost other than 0."""
    quoted = [inputs.counts(table, name) & (np.nan_to_num(inputs.values(table, name)) != 0) for name in _QUOTES[table]]
    return np.any(quoted, axis=0)


def check_discount_rate(report: ValidationReport, years: Years) -> None:
    """Without years, a cost of capital of its own is all that an overnight cost needs, unless its loan is short."""
    if not empty(report.inputs.cells(SETTINGS)["discount_rate"]).all():
        return
    needing = {
        view.names(table)[row]: None
        for view in map(years.view, years.numbers)
        for table in YEAR_TABLE_OF
        for row in np.flatnonzero(
            is_quoted(view, table)
            & (empty(view.cells(table)["discount_rate"]) | has_short_loan(view, table) | view.is_on(YEARS))
        )
    }
    if needing or report.inputs.is_on(BUSINESS_CASE):
        who = f"The overnight cost of {listed(list(needing))}" if needing else "The business case"
        message = f"{who} needs a discount rate. Enter one, or 0 if money costs nothing."
        rates = [
            filling(f"Use {each:.0%}", SETTINGS, "discount_rate", [0], each) for each in (USUAL_DISCOUNT_RATE, 0.0)
        ]
        report.add("error", SETTINGS, 0, "discount_rate", message, remedies=rates)


def check_costs_of_year(report: ValidationReport, years: Years, year: int, table: str) -> None:
    """An empty cell is as in the element's own row, and not as in the year before."""
    inputs, by_year = report.inputs, YEAR_TABLE_OF[table]
    for quoted in _QUOTES[table]:
        both = quoted, inputs.schema[table].column(quoted).instead_of
        priced = inputs.owners(by_year)[np.any([inputs.values(by_year, each) > 0 for each in both], axis=0)]
        is_free = np.all([empty(inputs.cells(table)[each]) for each in both], axis=0) & inputs.counts(table, quoted)
        report.each(
            "error",
            table,
            is_free & np.isin(np.arange(len(is_free)), priced) & years.investable(table, year) & years.is_physical,
            quoted,
            f"its cost is given only for other years, so it would be built for nothing. Enter it for each year, or in "
            f"{inputs.schema[table].label}.",
            partial(_with_latest_cost, inputs, table, both),
        )


def _with_latest_cost(inputs: Inputs, table: str, columns: tuple[str, str], row: int) -> list[Remedy]:
    by_year = YEAR_TABLE_OF[table]
    year, column, cost = max(
        (inputs.values(by_year, "year")[at], column, inputs.values(by_year, column)[at])
        for column in columns
        for at in np.flatnonzero((inputs.owners(by_year) == row) & (inputs.values(by_year, column) > 0))
    )
    return [filling(f"Use the cost of {year:.0f}", table, column, [row], cost)]


def check_costs_given(report: ValidationReport, years: Years, table: str) -> None:
    """An investment cost of 0 says that it is meant. A fixed cost counts only if it is one."""
    declared = years.inputs.schema[table].declared
    is_priced, is_investable = np.zeros((2, years.inputs.length(table)), dtype=bool)
    for year in years.numbers:
        view = years.view(year)
        building = [~empty(view.given(table, each)) for each in _BUILDING_COSTS if each in declared]
        keeping = [
            view.counts(table, each) & (view.values(table, each) != 0) for each in _FIXED_COSTS if each in declared
        ]
        is_priced |= np.any([*building, *keeping], axis=0)
        is_investable |= years.investable(table, year)
    if table == "assets" or years.is_physical:
        message = (
            "it is investable but has no cost, so it would be built for nothing. Enter one, or 0 if that is meant."
        )
        free = choices(table, "investment_cost", {"It costs nothing": 0.0})
        ask(report, table, is_investable & ~is_priced, OVERNIGHT, message, free)


def check_ranges(report: ValidationReport, years: Years, table: str) -> None:
    """With several years, earlier ones decide too, so the solver is left to explain."""
    value, refuse = partial(report.inputs.values, table), partial(report.each, "error", table)
    for column in ("capacity", "storage_capacity") if table == "assets" else ("capacity",):
        least, most = value(f"min_{column}"), value(f"max_{column}")
        counts = years.inputs.counts(table, f"max_{column}")
        refuse(counts & (least > most), f"min_{column}", "the minimum is above the maximum. Lower it.")
        existing = value(f"initial_{column}" if table == "assets" else "initial_export_capacity")
        refuse(
            counts & (existing > most * (1 + 1e-9)) & ~ever(years.inputs, table, "decommissionable"),
            f"max_{column}",
            "more than this exists already, and the maximum counts what exists. Raise it, or use 'Investment limit'.",
        )
        reach = existing + value("investment_limit")
        if column == "capacity" and len(years.numbers) == 1:
            refuse(counts & (least > reach * (1 + 1e-9) + 1e-9), "min_capacity", partial(_out_of_reach, reach))


def _out_of_reach(reach: np.ndarray, row: int) -> str:
    return f"the investment limit allows only {rounded_text(reach[row])} MW in all. Raise that, or lower the minimum."


def check_unit_sizes(report: ValidationReport, table: str) -> None:
    inputs = report.inputs
    no_size = inputs.counts(table, "investment_cost") & (inputs.values(table, "capacity") == 0)
    report.each(
        "error",
        table,
        no_size & empty(inputs.cells(table)["capacity"]) & is_physical(inputs),
        "capacity",
        "whole units need a size. Enter the MW of one unit, or untick 'Whole units'.",
        choices(table, "investment_integer", {"Build any amount": False}),
    )
    report.grouped(
        table, no_size, "capacity", "with a unit size of 0, nothing can be built. Enter a size, such as 1 MW."
    )
