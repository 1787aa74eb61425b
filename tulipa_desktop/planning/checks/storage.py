"""Checks of storage."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.asking import ask, choices
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.storage import RATIO_ENERGY
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.validation import ValidationReport


def check_storage(report: ValidationReport) -> None:
    inputs = report.inputs
    asset, stores = partial(inputs.values, "assets"), inputs.counts("assets", "initial_storage_level")
    by_ratio = inputs.in_use("assets") & RATIO_ENERGY.test(inputs, "assets")
    can_grow, size = by_ratio & (asset("energy_to_power_ratio") > 0), asset("initial_storage_capacity")
    too_full = (asset("initial_storage_level") > size) & ~(asset("final_storage_level") <= size)
    report.each(
        "warning",
        "assets",
        stores & too_full & ~can_grow & ~inputs.applies("assets", "investment_cost_storage_energy"),
        "initial_storage_level",
        "the initial level is above the storage capacity, so the store cannot end as full as it starts. Lower it.",
    )
    gains_none = by_ratio & ever(inputs, "assets", "investable") & ~can_grow
    # A reservoir may well get more turbines and no more water.
    is_open = empty(inputs.cells("assets")["energy_to_power_ratio"]) & (size == 0) & (asset("storage_inflows") == 0)
    message = (
        "with an energy-to-power ratio of 0, new units hold no energy. Enter their hours of storage, or an overnight "
        "cost of energy for the model to choose them."
    )
    hours = choices("assets", "energy_to_power_ratio", {f"They hold {each:g} hours": each for each in (2.0, 4.0)})
    ask(report, "assets", gains_none & is_open, "energy_to_power_ratio", message, hours)
    report.grouped("assets", gains_none & ~is_open, "energy_to_power_ratio", message)
    without_profile = (asset("storage_inflows") != 0) & (asset("inflows_profile") == "")
    report.grouped(
        "assets",
        stores & without_profile & (not is_physical(inputs)),
        "inflows_profile",
        "without an inflow profile there is no inflow. Choose one, or set 'Inflows' to 0.",
    )


def check_storage_details(report: ValidationReport, years: Years, year: int) -> None:
    inputs, investable = report.inputs, years.investable("assets", year)
    asset = partial(inputs.values, "assets")
    method = asset("use_binary_storage_method")
    is_gated = method == "binary" if is_physical(inputs) else method != ""
    has_maximum = np.isfinite(asset("max_capacity")) & is_physical(inputs) & (len(years.numbers) == 1)
    report.each(
        "error",
        "assets",
        investable & is_gated & ~np.isfinite(asset("investment_limit")) & ~has_maximum,
        "investment_limit",
        "to keep charging and discharging apart, it needs an investment limit. Enter one.",
    )
    no_size = inputs.counts("assets", "investment_cost_storage_energy") & (asset("capacity_storage_energy") == 0)
    report.each(
        "error",
        "assets",
        no_size & empty(inputs.cells("assets")["capacity_storage_energy"]) & is_physical(inputs),
        "capacity_storage_energy",
        "whole units need a size. Enter the MWh of one unit.",
    )
    report.grouped(
        "assets",
        no_size,
        "capacity_storage_energy",
        "with an energy unit size of 0, no storage can be built. Enter a size, such as 1 MWh.",
    )
