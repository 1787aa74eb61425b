"""Checks of limits, their terms, and reserves."""

from functools import partial

import numpy as np

from tulipa_desktop.planning.tables import limits
from tulipa_desktop.planning.tables.carriers import asset_carriers, flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.converters import folded
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE, LINE_COLUMNS, TERMS
from tulipa_desktop.planning.tables.reserves import OFFERS, RESERVE_TABLE
from tulipa_desktop.planning.tables.technologies import technology_says
from tulipa_desktop.planning.time.axes import scenarios_of
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGY
from tulipa_desktop.study.problems import listed, suggestion
from tulipa_desktop.study.validation import ValidationReport


def check_limits(report: ValidationReport) -> None:
    inputs = report.inputs
    if not (used := inputs.in_use(LIMIT_TABLE)).any():
        return
    cell = partial(inputs.values, LIMIT_TABLE)

    def refuse(rows: np.ndarray, column: str, message: str) -> None:
        report.each("error", LIMIT_TABLE, used & rows, column, message)

    for table in (LIMIT_TABLE, TERMS):
        for column in (TECHNOLOGY, REGION):
            _check_filter(report, table, column, inputs.values("assets", column))
    _check_filter(report, LIMIT_TABLE, "carrier", flow_carriers(inputs))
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
    report.each(
        "error",
        TERMS,
        inputs.in_use(TERMS)
        & np.array([any(key) for key in inputs.keys(TERMS, LINE_COLUMNS)], dtype=bool)
        & (inputs.rows_named(TERMS, LINE_COLUMNS, "flows") < 0),
        "to_asset",
        "there is no such flow. Correct its ends and its circuit.",
    )
    _check_shares(report, used & has_share)
    _check_sources(report, used)


def _check_filter(report: ValidationReport, table: str, column: str, known: np.ndarray) -> None:
    names = report.inputs.values(table, column)
    is_known = np.isin(folded(names), folded(known)) if column == "carrier" else np.isin(names, known)

    def message(row: int) -> str:
        remedy = suggestion(names[row], set(known)) or " Correct it, or empty it."
        return f"nothing in the study has the {column} '{names[row]}'.{remedy}"

    report.each("error", table, report.inputs.in_use(table) & (names != "") & ~is_known, column, message)


def _demanded(inputs: Inputs, row: int) -> list[str]:
    """The carriers that are demanded within a limit."""
    region, carrier = (inputs.values(LIMIT_TABLE, name)[row] for name in (REGION, "carrier"))
    own = inputs.counts("assets", "peak_demand") & ((inputs.values("assets", REGION) == region) | (not region))
    found = dict.fromkeys(np.array(asset_carriers(inputs), dtype=object)[own])
    return [each for each in found if not carrier or each.casefold() == carrier.casefold()]


def _check_shares(report: ValidationReport, rows: np.ndarray) -> None:
    for row in np.flatnonzero(rows).tolist():
        if not (carriers := _demanded(report.inputs, row)):
            message = (
                "no consumer has its region and carrier, so there is no demand to take a share of. Enter an amount."
            )
            report.cell("error", LIMIT_TABLE, row, REGION, message)
        elif len(carriers) > 1:
            named = listed([each or "an unnamed carrier" for each in carriers])
            message = f"the demand is for {named}, which do not add up. Choose one carrier."
            report.cell("error", LIMIT_TABLE, row, "carrier", message)


def _check_sources(report: ValidationReport, used: np.ndarray) -> None:
    inputs, measures = report.inputs, report.inputs.values(LIMIT_TABLE, "measure")
    is_plain = used & ~np.isin(np.arange(len(used)), inputs.owners(TERMS))
    report.grouped(
        LIMIT_TABLE,
        is_plain
        & (measures == limits.EMITTED)
        & (not any(np.nan_to_num(inputs.values(each, "emission_factor")).any() for each in ("flows", "flow_years"))),
        "measure",
        "no flow has an emission factor, so nothing is emitted. Switch on 'Emissions' in Settings, and enter them.",
    )
    has_profile = (inputs.values("assets", "type") == "producer") & (
        inputs.values("assets", "availability_profile") != ""
    )
    report.grouped(
        LIMIT_TABLE,
        used & (measures == limits.RENEWABLE) & (not (has_profile | technology_says(inputs, "is_renewable")[0]).any()),
        "measure",
        "nothing counts as renewable. Tick 'Renewable' in Technologies.",
    )


def check_reserves(report: ValidationReport) -> None:
    inputs = report.inputs
    offered, types = inputs.in_use(OFFERS), np.append(inputs.values("assets", "type"), SIZED_TYPES[0])
    report.each(
        "error",
        OFFERS,
        offered & ~np.isin(types[inputs.owners(OFFERS)], SIZED_TYPES),
        "asset",
        "only a producer, a converter or a store can hold reserve. Choose one, or delete the row.",
    )
    report.grouped(
        RESERVE_TABLE,
        inputs.in_use(RESERVE_TABLE)
        & ~np.isin(np.arange(inputs.length(RESERVE_TABLE)), inputs.referenced(OFFERS, "reserve")[offered]),
        "name",
        "no asset offers it, so none can be held. Add rows to Reserve offers.",
    )
