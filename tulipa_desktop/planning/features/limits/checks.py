"""Checks of limits and their terms."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.asking import say_of_technology
from tulipa_desktop.planning.features.limits import tables as limits
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, LINE_COLUMNS, TERMS
from tulipa_desktop.planning.tables.carriers import flow_carriers, folded
from tulipa_desktop.planning.tables.counted_carriers import CountedCarriers
from tulipa_desktop.planning.tables.technologies import has_availability, is_renewable, technology_says
from tulipa_desktop.planning.time.axes import scenarios_of
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.labels import REGION, TECHNOLOGY
from tulipa_desktop.study.problems import MOST_ALIKE, Remedy, listed, suggestion
from tulipa_desktop.study.validation import ValidationReport

_MOST_BUTTONS = 4


def check_limits(report: ValidationReport) -> None:
    inputs = report.inputs
    if not (used := inputs.in_use(LIMIT_TABLE)).any():
        return
    cell = partial(inputs.values, LIMIT_TABLE)

    def refuse(rows: np.ndarray, column: str, message: str) -> None:
        report.each("error", LIMIT_TABLE, used & rows, column, message)

    for table in (LIMIT_TABLE, TERMS):
        for column in (TECHNOLOGY, REGION):
            check_filter(report, table, column, inputs.values("assets", column))
    check_filter(report, LIMIT_TABLE, "carrier", flow_carriers(inputs))
    has_share = np.isfinite(cell("min_share")) | np.isfinite(cell("max_share"))
    is_open = ~has_share & np.isnan(cell("min_amount")) & np.isnan(cell("max_amount"))
    refuse(is_open, "max_amount", "it limits nothing yet. Enter an amount or a share, or untick 'Active'.")
    for sort in ("amount", "share"):
        refuse(cell(f"min_{sort}") > cell(f"max_{sort}"), f"min_{sort}", "the least is above the most. Lower it.")
    refuse(
        has_share & ~np.isin(cell("measure"), (*limits.OF_DEMAND, *limits.OF_PEAK)),
        "measure",
        "only energy and capacity can be a share of demand. Enter an amount instead.",
    )
    refuse(
        cell("is_budget") & np.isfinite(cell("year")), "year", "it holds over all years, so it has no year. Empty this."
    )
    refuse(
        cell("is_budget") & ~np.isin(cell("measure"), (limits.EMITTED, limits.NEW, limits.STOCK, *limits.OF_DEMAND)),
        "is_budget",
        "what stands in each year cannot be added up over the years. Untick this, or limit the new capacity.",
    )
    refuse(
        np.isfinite(cell("scenario")) & ~np.isin(cell("scenario"), scenarios_of(inputs)[0]),
        "scenario",
        "there is no such scenario. Correct it, or empty it.",
    )
    names_line = inputs.in_use(TERMS) & np.array([any(key) for key in inputs.keys(TERMS, LINE_COLUMNS)], dtype=bool)
    is_unknown = names_line & (inputs.rows_named(TERMS, LINE_COLUMNS, "flows") < 0)
    report.each("error", TERMS, is_unknown, "to_asset", "there is no such flow. Correct its ends and its circuit.")
    carriers = CountedCarriers(inputs)
    for row in np.flatnonzero(used).tolist():
        if has_one_carrier(report, LIMIT_TABLE, row, carriers.of_limit(row) or [""]) and has_share[row]:
            _check_share(report, carriers, row)
    _check_sources(report, used)
    _ask_what_is_renewable(report, carriers, used)


def check_filter(report: ValidationReport, table: str, column: str, known: np.ndarray) -> None:
    names = report.inputs.values(table, column)
    is_known = np.isin(folded(names), folded(known)) if column == "carrier" else np.isin(names, known)

    def message(row: int) -> str:
        remedy = suggestion(names[row], set(known)) or " Correct it, or empty it."
        return f"nothing in the study has the {column} '{names[row]}'.{remedy}"

    report.each("error", table, report.inputs.in_use(table) & (names != "") & ~is_known, column, message)


def _check_share(report: ValidationReport, carriers: CountedCarriers, row: int) -> None:
    carrier, types = (carriers.of_limit(row) or [""])[0], report.inputs.values("assets", "type")
    takes = carriers.touches(carrier, "to_asset") & np.isin(types, ("consumer", "conversion"))
    if not (takes & carriers.within(LIMIT_TABLE, row, REGION)).any():
        message = "no consumer has its region and carrier, so there is no demand to take a share of. Enter an amount."
        report.cell("error", LIMIT_TABLE, row, REGION, message)


def _ask_what_is_renewable(report: ValidationReport, carriers: CountedCarriers, used: np.ndarray) -> None:
    """Wind has an availability profile, and so has coal with its outages. Each technology is asked once."""
    inputs, counted = report.inputs, np.zeros(report.inputs.length("assets"), dtype=bool)
    for row in np.flatnonzero(used).tolist():
        if limits.RENEWABLE in carriers.measures(row):
            makes_it = np.any([carriers.touches(each, "from_asset") for each in carriers.of_limit(row) or ()], axis=0)
            counted |= carriers.counted_assets(row) & makes_it
    is_said = technology_says(inputs, "is_renewable")[1] | technology_says(inputs, "follows_weather")[1]
    alike: dict[str | int, list[int]] = {}
    for row in np.flatnonzero(counted & has_availability(inputs) & ~is_said).tolist():
        alike.setdefault(inputs.values("assets", TECHNOLOGY)[row] or row, []).append(row)
    for first, *others in list(alike.values())[:MOST_ALIKE]:
        names = listed([inputs.names("assets")[row] for row in (first, *others)])
        say = partial(partial, say_of_technology, first, "is_renewable")
        answers = [Remedy("It is renewable", say(True)), Remedy("It is not renewable", say(False))]
        report.add(
            "error",
            "assets",
            first,
            TECHNOLOGY,
            f"{names}: a limit counts renewable energy, and nothing says whether this is renewable. Give it a "
            "technology with 'Renewable' set to true or false.",
            [("assets", row, TECHNOLOGY) for row in others],
            answers,
        )


def _check_sources(report: ValidationReport, used: np.ndarray) -> None:
    inputs, measures = report.inputs, report.inputs.values(LIMIT_TABLE, "measure")
    is_plain = used & ~np.isin(np.arange(len(used)), inputs.owners(TERMS))
    emits = any(np.nan_to_num(inputs.values(table, "emission_factor")).any() for table in ("flows", "flow_years"))
    report.grouped(
        LIMIT_TABLE,
        is_plain & (measures == limits.EMITTED) & (not emits),
        "measure",
        "no flow has an emission factor, so nothing is emitted. Switch on 'Emissions' in Settings, and enter them.",
    )
    report.grouped(
        LIMIT_TABLE,
        used & (measures == limits.RENEWABLE) & (not (is_renewable(inputs) | has_availability(inputs)).any()),
        "measure",
        "nothing counts as renewable. Tick 'Renewable' in Technologies.",
    )


def has_one_carrier(report: ValidationReport, table: str, row: int, candidates: list[str]) -> bool:
    if len(candidates) == 1:
        return True
    spellings = {each.casefold(): each for each in flow_carriers(report.inputs)}
    named = [spellings[each] for each in candidates]
    report.cell(
        "error",
        table,
        row,
        "carrier",
        f"it could count {listed([each or 'an unnamed carrier' for each in named])}, which do not add up. Choose one "
        "carrier.",
        [filling(f"Count {each}", table, "carrier", [row], each) for each in named[:_MOST_BUTTONS] if each],
    )
    return False
