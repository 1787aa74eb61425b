"""Checks of the data that features bring."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF, ever, is_committed
from tulipa_desktop.planning.tables.settings import EMISSIONS, ROLLING, SCENARIOS, YEARS
from tulipa_desktop.planning.tables.storage import AGGREGATED
from tulipa_desktop.planning.time.axes import rep_period_rows, scenarios_of
from tulipa_desktop.planning.time.milestone_years import Years, in_year
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport

_PROBABILITY_TOLERANCE = 0.001


def check_switches(report: ValidationReport) -> None:
    """Rows of several years or scenarios would be added up as if they were one."""
    inputs = report.inputs
    for table in (each for each in inputs.schema.tables if inputs.is_on(each.feature)):
        for name, feature in (("year", YEARS), ("scenario", SCENARIOS)):
            if name in table.declared and not inputs.is_on(feature):
                label = inputs.schema[SETTINGS].column(feature).label
                for row in np.flatnonzero(~empty(inputs.cells(table.name)[name]))[:1]:
                    message = f"{table.label} names a {name}. Switch on '{label}' in Settings, or empty this column."
                    report.add("error", table.name, row, name, message)


def check_years(report: ValidationReport, years: Years) -> None:
    inputs = report.inputs
    first = inputs.study.setting("discount_year")
    if first and years.numbers[0] and first > years.numbers[0]:
        message = f"The discount year is after the first milestone year. Enter {years.numbers[0]} or earlier."
        report.add("error", SETTINGS, 0, "discount_year", message)
    for year in (
        each for each in years.numbers if inputs.length("rep_periods") and not len(rep_period_rows(inputs, each))
    ):
        message = f"No representative period is for {year}. Add one, or leave the year of some empty."
        report.add("error", "rep_periods", None, "year", message)
    for owner, table in YEAR_TABLE_OF.items():
        _check_year_rows(report, years, table)
        if len(years.numbers) > 1:
            report.each(
                "error",
                owner,
                inputs.counts(owner, "technical_lifetime") & empty(inputs.cells(owner)["technical_lifetime"]),
                "technical_lifetime",
                "with several years, what is built needs lifetimes. Enter them, and give the investment cost as the "
                "whole cost, paid once.",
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


def _check_year_rows(report: ValidationReport, years: Years, table: str) -> None:
    inputs = report.inputs
    known = [*years.numbers, *inputs.values("asset_vintages", "commission_year")]
    report.each(
        "error",
        table,
        inputs.in_use(table) & ~np.isin(inputs.values(table, "year"), known),
        "year",
        "this is neither a milestone year nor a vintage, so the row would not count. Add it to Years, or correct it.",
    )


def check_scenarios(report: ValidationReport) -> None:
    inputs = report.inputs
    numbers, probabilities = scenarios_of(inputs)
    if abs(probabilities.sum() - 1) > _PROBABILITY_TOLERANCE:
        message = f"The probabilities add up to {probabilities.sum():g}. Make them add up to 1."
        report.add("error", "scenarios", 0, "probability", message)
    for table in ("rep_periods_mapping", "asset_scenarios"):
        named = inputs.values(table, "scenario")
        for row in np.flatnonzero(np.isfinite(named) & ~np.isin(named, numbers))[:1]:
            report.add("error", table, row, "scenario", f"There is no scenario {named[row]:.0f}. Add it to Scenarios.")


def check_ties(report: ValidationReport) -> None:
    inputs, table = report.inputs, "flow_relationships"
    for at, word in ((1, "first"), (2, "second")):
        ends = (f"flow_{at}_from_asset", f"flow_{at}_to_asset")
        report.each(
            "error",
            table,
            inputs.in_use(table) & (inputs.rows_named(table, ends, "flows") < 0),
            ends[1],
            f"there is no such {word} flow. Add it to Flows, or correct its ends.",
        )
    members, groups = inputs.in_use("group_members"), inputs.referenced("group_members", "group")
    report.each(
        "error",
        "investment_groups",
        inputs.in_use("investment_groups") & ~np.isin(np.arange(inputs.length("investment_groups")), groups),
        "name",
        "it has no members. Add them to Group members, or untick 'Active'.",
    )
    is_investable = np.append(inputs.counts("assets", "investment_cost"), True)
    report.each(
        "warning",
        "group_members",
        members & ~is_investable[inputs.referenced("group_members", "asset")],
        "asset",
        "this asset is not investable, so it adds nothing to its group.",
    )


def check_year(report: ValidationReport, years: Years, year: int) -> None:
    """`report` is of that year's view."""
    inputs, investable = report.inputs, years.investable("assets", year)
    asset, used = lambda column: inputs.values("assets", column), inputs.in_use("assets")
    report.each(
        "error",
        "assets",
        used & (is_committed(inputs) | asset("ramping")) & (asset("capacity") == 0),
        "capacity",
        "commitment and ramping count in units, so it needs a unit size. For one unit, enter its whole capacity.",
    )
    report.each(
        "error",
        "assets",
        investable & (asset("use_binary_storage_method") != "") & ~np.isfinite(asset("investment_limit")),
        "investment_limit",
        "to keep charging and discharging apart, it needs an investment limit. Enter one.",
    )
    report.grouped(
        "assets",
        used & asset("ramping") & ((asset("max_ramp_up") == 0) | (asset("max_ramp_down") == 0)),
        "max_ramp_up",
        "with a ramp of 0, output cannot change that way at all. Enter a share, or untick 'Ramping'.",
    )
    report.grouped(
        "assets",
        inputs.counts("assets", "investment_cost_storage_energy") & (asset("capacity_storage_energy") == 0),
        "capacity_storage_energy",
        "with an energy unit size of 0, no storage can be built. Enter a size, such as 1 MWh.",
    )
    for side in ("max", "min"):
        report.grouped(
            "assets",
            used & (asset(f"{side}_energy_profile") != "") & np.isnan(asset(f"{side}_energy_timeframe_partition")),
            f"{side}_energy_profile",
            "this profile has no limit to multiply. Enter the limit.",
        )
    report.each(
        "error",
        "flows",
        years.investable("flows", year) & inputs.values("flows", "dc_opf"),
        "dc_opf",
        "a line that follows its reactance cannot be investable, as building would change that. Untick one of them.",
    )
    factors, setting = inputs.values("flows", "emission_factor") * inputs.in_use("flows"), inputs.study.setting
    report.grouped(
        "flows",
        (factors != 0) & inputs.values("flows", "is_transport"),
        "emission_factor",
        "a transport flow takes emissions back when it runs backwards. Put the factor on a plain flow.",
    )
    if inputs.is_on(EMISSIONS) and not factors.any() and (setting("co2_price") or setting("co2_cap") is not None):
        report.add(
            "warning", "flows", None, "emission_factor", "CO2 has a cap or price, but no flow has an emission factor."
        )
    if inputs.is_on(ROLLING):
        _check_rolling(report, year)


def _check_rolling(report: ValidationReport, year: int) -> None:
    inputs, setting = report.inputs, report.inputs.study.setting
    window, step, off = setting("rolling_window"), setting("rolling_step"), "or switch off the rolling horizon."

    def refuse(column: str, message: str) -> None:
        report.add("error", SETTINGS, 0, column, message)

    if step > window:
        refuse("rolling_step", "The step is longer than the window. Shorten it.")
    if len(rows := rep_period_rows(inputs, year)) > 1:
        refuse(ROLLING, f"A rolling horizon needs one representative period a year. Join them, {off}")
    if setting("co2_cap") not in (None, np.inf):
        refuse("co2_cap", f"No window sees the whole year, so a cap cannot hold. Use a price, {off}")
    if setting("risk_aversion_weight_lambda"):
        refuse("risk_aversion_weight_lambda", f"Windows have no scenarios to weigh. Enter 0, {off}")
    spanning = {
        "is_seasonal": inputs.counts("assets", "is_seasonal") & inputs.values("assets", "is_seasonal"),
        **{
            n: np.isfinite(inputs.values("assets", n))
            for n in (f"{s}_energy_timeframe_partition" for s in ("max", "min"))
        },
    }
    for table in YEAR_TABLE_OF:
        decided = {n: inputs.counts(table, n) & ever(inputs, table, n) for n in ("investable", "decommissionable")}
        for column, faulty in (decided | (spanning if table == "assets" else {})).items():
            label = inputs.schema[table].column(column).label
            report.each(
                "error", table, faulty & inputs.in_use(table), column, f"'{label}' spans all windows. Clear it, {off}"
            )
    if in_year(inputs, "investment_groups", year).any():
        refuse(ROLLING, f"Investment groups span all windows. Make them inactive, {off}")
    for table in ("flow_partitions", "asset_partitions"):
        numbers = inputs.values(table, "rep_period")
        own = np.isnan(numbers) | np.isin(numbers, inputs.values("rep_periods", "rep_period")[rows] if len(rows) else 1)
        sizes = np.array([float(t) if t.isdecimal() and int(t) else np.nan for t in inputs.values(table, "partition")])
        fits = (inputs.values(table, "specification") == "uniform") & (window % sizes == 0) & (step % sizes == 0)
        report.each(
            "error",
            table,
            inputs.in_use(table) & own & ~fits,
            "partition",
            f"a rolling horizon needs uniform blocks that divide both {window:g} and {step:g}. Change them, {off}",
        )
