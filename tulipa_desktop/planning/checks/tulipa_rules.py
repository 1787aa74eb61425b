"""Warnings where the model follows Tulipa's code, and that does what few would expect."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF, ever
from tulipa_desktop.planning.tables.years import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.planning.time.axes import scenarios_of
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport


def warn_of_tulipa_rules(report: ValidationReport, years: Years) -> None:
    _of_assets(report, years)
    for table in YEAR_TABLE_OF:
        _of_lifetimes(report, years, table)
    inputs = years.inputs
    if (weight := inputs.setting("risk_aversion_weight_lambda")) and len(scenarios_of(inputs)[0]) == 1:
        message = f"As in Tulipa, with one scenario the risk weight only cuts running costs by {weight:.0%}. Enter 0."
        report.add("warning", SETTINGS, 0, "risk_aversion_weight_lambda", message)
    if (inputs.values("rep_periods", "resolution") != 1).any():
        _of_resolution(report, years)


def _ever_given(years: Years, column: str) -> np.ndarray:
    values = np.array([years.view(year).values("assets", column) for year in years.numbers])
    return np.asarray((np.nan_to_num(values) != 0).any(axis=0))


def _of_assets(report: ValidationReport, years: Years) -> None:
    inputs = years.inputs
    asset, used = lambda column: inputs.values("assets", column), inputs.in_use("assets")
    method, vintages, size = asset("unit_commitment"), asset("vintage_method"), asset("capacity")
    changes = ever(inputs, "assets", "investable") | ever(inputs, "assets", "decommissionable")
    is_one_unit, is_built_earlier, is_late = ~changes, np.zeros(len(used), dtype=bool), np.zeros(len(used), dtype=bool)
    for year in years.numbers:
        cohorts, investable = years.cohorts("assets", year, "initial_capacity"), years.investable("assets", year)
        is_one_unit &= np.isclose(np.bincount(cohorts.rows, cohorts.existing, len(used)), size)
        is_late |= is_built_earlier
        is_built_earlier |= investable
    is_binary, is_split = asset("use_binary_storage_method") != "", vintages == BY_EFFICIENCY
    has_price_profile = np.any(
        [years.view(y).values("flows", "commodity_price_profile") != "" for y in years.numbers], axis=0
    )
    is_cyclic = np.any(
        [np.isnan(years.view(year).values("assets", "initial_storage_level")) for year in years.numbers], axis=0
    )
    surprises = (
        (
            asset("ramping") & (method == "none") & ~is_one_unit,
            "ramping",
            "without commitment the ramp is that of one unit, however many there are. Scale the ramp, or add "
            "commitment.",
        ),
        (
            method == "3var",
            "unit_commitment",
            "with 3var, units that are off can still put out, and ramping is ignored. Choose basic to prevent that.",
        ),
        (
            (vintages != AGGREGATED) & (asset("type") != "producer"),
            "vintage_method",
            "only a producer whose vintages are kept apart has an output limit, so this has none. Choose aggregated.",
        ),
        (
            is_split & ((method != "none") | (asset("min_operating_point") > 0)),
            "vintage_method",
            "with compact efficiencies, nothing limits the units that are on, and only they have a minimum output.",
        ),
        (
            is_split & np.isin(np.arange(len(used)), inputs.referenced("flows", "from_asset")[has_price_profile]),
            "vintage_method",
            "with compact efficiencies, the fuel price profile of its flows is ignored.",
        ),
        (
            is_binary & is_late,
            "use_binary_storage_method",
            "what keeps charging and discharging apart counts only existing capacity and that year's investment "
            "limit, so capacity from earlier years may stay idle.",
        ),
        (
            (asset("use_binary_storage_method") == "relaxed_binary") & is_built_earlier,
            "use_binary_storage_method",
            "the relaxed method shares out the investment limit, and not what is built, so it may hardly bind.",
        ),
        (
            _ever_given(years, "storage_loss_from_stored_energy") & is_cyclic & ~asset("is_seasonal"),
            "storage_loss_from_stored_energy",
            "a cyclic store also has its standing loss on the way from the last block to the first.",
        ),
        (
            inputs.counts("assets", "energy_to_power_ratio")
            & (asset("energy_to_power_ratio") > 0)
            & (asset("initial_capacity") > 0)
            & ~_ever_given(years, "initial_storage_capacity"),
            "initial_storage_capacity",
            "the energy-to-power ratio holds only for new capacity, so the existing MW hold no energy. Enter "
            "their MWh.",
        ),
    )
    for rows, column, message in surprises:
        report.grouped("assets", used & rows, column, f"as in Tulipa, {message}")


def _of_lifetimes(report: ValidationReport, years: Years, table: str) -> None:
    inputs, last = years.inputs, years.numbers[-1]
    rate, life, rows = (
        inputs.values(table, "discount_rate"),
        inputs.values(table, "economic_lifetime"),
        np.arange(inputs.length(table)),
    )
    has_salvage, expires = np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    for year in years.numbers[:-1]:
        has_salvage |= years.investable(table, year) & (rate > 0) & (year + life - last - 1 > 0)
        expires |= years.investable(table, year) & ~years.is_alive(table, rows, year, last)
    report.grouped(
        table,
        has_salvage,
        "economic_lifetime",
        f"as in Tulipa's code, payments after {last} are credited at their worth in {last}, and not in the year of "
        "building. That makes earlier investment look cheaper.",
    )
    if len(years.numbers) > 1:
        column = "initial_capacity" if table == "assets" else "initial_export_capacity"
        expires |= (np.diff([years.view(year).values(table, column) for year in years.numbers], axis=0) < 0).any(axis=0)
        is_whole = inputs.values(table, "vintage_method") == AGGREGATED if table == "assets" else True
        report.grouped(
            table,
            inputs.counts(table, "decommissionable") & ever(inputs, table, "decommissionable") & expires & is_whole,
            "decommissionable",
            "as in Tulipa, what is retired is subtracted for ever, even after it would have expired. That may rule "
            "out retiring it.",
        )


def _of_resolution(report: ValidationReport, years: Years) -> None:
    inputs = years.inputs
    limits = _ever_given(years, "max_energy_timeframe_partition") | _ever_given(years, "min_energy_timeframe_partition")
    hourly = "as in Tulipa, {} timesteps, and those are not hours here. Convert the numbers."
    report.grouped(
        "assets",
        limits & inputs.in_use("assets"),
        "max_energy_timeframe_partition",
        hourly.format("an energy limit counts MW times"),
    )
    per_step = inputs.values("assets", "ramping") | _ever_given(years, "storage_loss_from_stored_energy")
    report.grouped("assets", per_step & inputs.in_use("assets"), None, hourly.format("ramps and standing losses count"))
    constants = inputs.in_use("flow_relationships") & (inputs.values("flow_relationships", "constant") != 0)
    report.grouped("flow_relationships", constants, "constant", hourly.format("the constant is in MW times"))
