"""Checks that periods, profiles and partitions fit one another, and make the year that costs are given for."""

from __future__ import annotations

from collections import defaultdict
from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.asking import scale_profile
from tulipa_desktop.planning.checks.investment import is_quoted
from tulipa_desktop.planning.features.business_case.tables import BUSINESS_CASE
from tulipa_desktop.planning.features.commitment.tables import SET_PROFILES
from tulipa_desktop.planning.tables.columns import SMALLEST_FACTOR
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.time import LENGTH_PROFILE, MAPPING, MOST_TIMESTEPS
from tulipa_desktop.planning.time.annual_demand import ANNUAL
from tulipa_desktop.planning.time.axes import (
    YEAR_HOURS,
    Axis,
    Periods,
    Timesteps,
    is_a_year,
    rep_period_rows,
    seasonal_profile_names,
    series_on,
)
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.planning.time.partitions import PartitionError, block_lengths, seasonal_partition_rows
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Remedy, Severity, counted, listed
from tulipa_desktop.study.validation import ValidationReport

# Flows times timesteps. Far past what HiGHS can solve, and short of exhausting the memory while building.
MOST_FLOW_STEPS = 50_000_000
# Rounding in other tools leaves shares a little above 1.
_HIGHEST_SHARE = 1.001
_NO_SHARE = 2.0  # below it, a plant may just give more than its rating in the cold
# A demand profile may be relative to the mean, or to another year.
_HIGHEST_DEMAND_SHARE = 5
_BELOW_ZERO = "level below zero"
_NO_SHARES = {
    "demand_profile",
    "inflows_profile",
    "commodity_price_profile",
    "buy_price_profile",
    "sell_price_profile",
    "efficiency_profile",
    "ratio_profile",
    "requirement_profile",
    LENGTH_PROFILE,
    _BELOW_ZERO,
    *SET_PROFILES,
    "max_energy_profile",
    "min_energy_profile",
}
_FLOORS = {
    LENGTH_PROFILE: (SMALLEST_FACTOR, "a timestep must have a length. Enter a number above 0."),
    "requirement_profile": (0, "a reserve cannot be negative. Enter 0 or more."),
    "efficiency_profile": (SMALLEST_FACTOR, "an efficiency must be above 0. To stop a plant, use its availability."),
}


def check_time(report: ValidationReport, years: Years, year: int) -> None:
    inputs = report.inputs
    is_implied = not inputs.length("rep_periods")
    profiles_are_placed = report.is_sound("profiles", columns=("rep_period", "timestep"))
    if not report.is_sound("rep_periods") or (is_implied and not profiles_are_placed) or not _fits(report):
        return
    timesteps = Timesteps(inputs, year)
    if is_implied:
        _check_implied_period(report)
    if profiles_are_placed:
        _check_profiles(report, "profiles", timesteps, _users(years, year), is_whole=len(years.numbers) == 1)
    for table in ("flow_partitions", "asset_partitions"):
        _check_partitions(report, table, inputs.in_use(table), _lengths_to_cover(report, table, timesteps), "timesteps")
    if not report.is_sound("rep_periods_mapping"):
        return
    periods = Periods(inputs, timesteps)
    _check_weights(report, timesteps, periods)
    if report.is_sound("timeframe_profiles", columns=("period",)):
        seasonal = (
            column.name for column in inputs.schema["assets"].columns if column.refers_to == "timeframe_profiles"
        )
        users = {column: set(seasonal_profile_names(inputs, periods, column).ravel()) for column in seasonal}
        _check_profiles(report, "timeframe_profiles", periods, users, is_whole=len(years.numbers) == 1)
    rows, lengths = seasonal_partition_rows(inputs, year), dict.fromkeys(filter(None, periods.lengths.tolist()), "")
    _check_partitions(report, "timeframe_partitions", rows, [lengths] * len(rows), "periods")


def _users(years: Years, year: int) -> dict[str, set[str]]:
    """The profiles that are used in that year, by the column that names them."""
    inputs, users = years.view(year), defaultdict(set)
    for owner in ("assets", "flows", "flow_relationships", "reserves"):
        for column in (each.name for each in inputs.schema[owner].columns if each.refers_to == "profiles"):
            users[column].update(inputs.values(owner, column)[inputs.counts(owner, column)])
    users[LENGTH_PROFILE].update(inputs.values("rep_periods", LENGTH_PROFILE)[rep_period_rows(inputs, year)])
    floors, is_signed = inputs.values("assets", "min_storage_level_profile"), inputs.values("assets", "may_go_negative")
    users[_BELOW_ZERO] = set(floors[is_signed & inputs.in_use("assets")])
    users["min_storage_level_profile"] &= set(floors[~is_signed])
    cohorts = years.cohorts("assets", year, "initial_capacity")
    users["availability_profile"].update(
        years.of_vintages("assets", "availability_profile", cohorts.rows, cohorts.vintages)
    )
    return users


def _fits(report: ValidationReport) -> bool:
    inputs = report.inputs
    steps = int(
        inputs.values("rep_periods", "num_timesteps").sum() or inputs.values("profiles", "timestep").max(initial=1)
    )
    flows = int(inputs.in_use("flows").sum())
    if steps <= MOST_TIMESTEPS and steps * flows <= MOST_FLOW_STEPS:
        return True
    report.add(
        "error",
        "rep_periods",
        None,
        "num_timesteps",
        f"{counted(steps, 'timestep')} for {counted(flows, 'flow')} is too much: the limits are {MOST_TIMESTEPS:,} "
        f"timesteps, and {MOST_FLOW_STEPS:,} for timesteps times flows. Use fewer or shorter representative periods.",
    )
    return False


def _check_implied_period(report: ValidationReport) -> None:
    numbers = report.inputs.values("profiles", "rep_period")
    if not len(numbers):
        message = "There are no profiles and no representative periods, so the study covers a single hour."
        report.add("warning", "profiles", None, None, message)
    for row in np.flatnonzero(numbers != 1)[:1]:
        message = f"There is no representative period {numbers[row]:.0f}. List them all in Representative periods."
        report.add("error", "profiles", row, "rep_period", message)


def _severity(report: ValidationReport) -> Severity:
    return "error" if is_physical(report.inputs) else "warning"


def _check_weights(report: ValidationReport, timesteps: Timesteps, periods: Periods) -> None:
    if not periods.is_mapped and len(timesteps.numbers) > 1:
        message = "There is no period mapping, so each representative period counts once. Add one to weight them."
        report.add("warning", "rep_periods_mapping", None, None, message)
    scenarios, severity = np.array(periods.scenarios), _severity(report)
    for number in scenarios[periods.lengths == 0][:10].tolist():
        message = f"Scenario {number} has no rows here, so it would cost nothing. Map its periods."
        copies = [
            Remedy(f"Map it like scenario {model}", partial(_map_like, number, model))
            for model in scenarios[periods.lengths > 0][:1].tolist()
        ]
        report.add(severity, "rep_periods_mapping", None, "scenario", message, remedies=copies)
    for number in timesteps.numbers[periods.rep_period_weights == 0][:10]:
        message = f"Representative period {number} has no weight, so running in it costs nothing. Map a period to it."
        report.add("warning", "rep_periods_mapping", None, "weight", message)


def _check_profiles(
    report: ValidationReport, table: str, axis: Axis, users: dict[str, set[str]], is_whole: bool
) -> None:
    """Unless the axis `is_whole`, other years may use the rows that it does not."""
    inputs = report.inputs
    names = [name for name in inputs.series_names(table) if any(name in each for each in users.values())]
    row_of = axis.rows_of_steps(inputs)
    for name, series in zip(names, series_on(axis, inputs, table, names), strict=True):
        if not report.is_sound(table, columns=(name,)):
            continue
        roles = {column for column, each in users.items() if name in each}
        if len(gaps := np.flatnonzero(np.isnan(series))) and roles - set(SET_PROFILES):
            more = f" and {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
            report.add(
                "error",
                table,
                row_of[gaps[0]] if row_of[gaps[0]] >= 0 else None,
                name,
                f"The profile '{name}' has {axis.length - len(gaps):,} of the {axis.length:,} values that it needs: "
                f"there is none for {axis.describe(gaps[0], gaps[0] + 1)}{more}. Fill them in.",
            )
        for role, (least, why) in _FLOORS.items():
            if role in roles:
                _check_floor(report, table, name, series, row_of, least, why)
        if roles - _NO_SHARES:
            _check_share(report, table, name, series, row_of)
        elif "demand_profile" in roles:
            _check_demand_share(report, table, name, series, row_of)
    if is_whole and names and len(beyond := np.setdiff1d(np.arange(inputs.length(table)), row_of)):
        message = f"{counted(len(beyond), 'row')}, from this one on, fall outside the modelled time and are not used."
        report.add("warning", table, beyond[0], None, message)


def _check_floor(
    report: ValidationReport, table: str, name: str, series: np.ndarray, row_of: np.ndarray, least: float, why: str
) -> None:
    for step in np.flatnonzero(series < least)[:1]:
        report.add("error", table, row_of[step], name, f"The profile '{name}' is {series[step]:g} here, but {why}")


def _check_share(report: ValidationReport, table: str, name: str, series: np.ndarray, row_of: np.ndarray) -> None:
    _check_floor(report, table, name, series, row_of, 0, "a share of a capacity cannot be negative. Enter 0 or more.")
    for step in np.flatnonzero(series > _HIGHEST_SHARE)[:1]:
        peak = float(np.nanmax(report.inputs.values(table, name)))
        message = (
            f"The profile '{name}' reaches {peak:g} times the capacity. If it is in MW or %, scale or normalise it."
        )
        if peak < _NO_SHARE or table != "profiles" or _is_in_mw(report.inputs, name):
            report.add("warning", table, row_of[step], name, message)
            continue
        divisors = {"It is in %": 100.0} if peak <= 100 * _HIGHEST_SHARE else {}
        remedies = [
            Remedy(label, partial(scale_profile, name, 1 / divisor))
            for label, divisor in (divisors | {"Divide it by its peak": peak}).items()
        ]
        report.add(_severity(report), table, row_of[step], name, message, remedies=remedies)


def _is_in_mw(inputs: Inputs, name: str) -> bool:
    """With a capacity of 1, that is a fair way to give an output."""
    users = inputs.counts("assets", "availability_profile") & (inputs.values("assets", "availability_profile") == name)
    is_one = (inputs.values("assets", "initial_capacity") == 1) & ~inputs.values("assets", "investable")
    return bool(users.any() and is_one[users].all())


def _check_demand_share(
    report: ValidationReport, table: str, name: str, series: np.ndarray, row_of: np.ndarray
) -> None:
    """With a peak demand of 1, a profile in MW is a fair way to give a demand."""
    inputs = report.inputs
    users = inputs.counts("assets", "demand_profile") & (inputs.values("assets", "demand_profile") == name)
    if (inputs.values("assets", "peak_demand")[users] > 1).any():
        for step in np.flatnonzero(series > _HIGHEST_DEMAND_SHARE)[:1]:
            message = f"The profile '{name}' reaches {np.nanmax(series):g} times the peak demand."
            report.add("warning", table, row_of[step], name, f"{message} If it is in MW or %, normalise it.")


def _lengths_to_cover(report: ValidationReport, table: str, timesteps: Timesteps) -> list[dict[int, str]]:
    """For each row, the lengths of the representative periods that it divides, each with one such period in words."""
    inputs = report.inputs
    numbers, owners = inputs.values(table, "rep_period"), inputs.owners(table).tolist()
    spans = timesteps.spans_of(numbers).tolist()
    overridden = set(zip(owners, spans, strict=True))
    several = len(timesteps.numbers) > 1
    covers = []
    for owner, span, number in zip(owners, spans, numbers.tolist(), strict=True):
        if np.isnan(number):
            own = [each for each in range(len(timesteps.numbers)) if (owner, each) not in overridden]
        else:
            own = [span] if span >= 0 else []
        words = "in representative period {}, " if several else ""
        covers.append({int(timesteps.lengths[each]): words.format(timesteps.numbers[each]) for each in reversed(own)})
    return covers


def _check_partitions(
    report: ValidationReport, table: str, rows: np.ndarray, covers: list[dict[int, str]], noun: str
) -> None:
    notations = report.inputs.keys(table, ("specification", "partition"))
    known = report.inputs.schema[table].column("specification").choices
    faults: dict[int, str] = {}
    for row in np.flatnonzero(rows).tolist():
        specification, text = notations[row]
        for length, where in covers[row].items() if specification in known else ():
            try:
                block_lengths(specification, text, length, noun)
            except PartitionError as fault:
                faults[row] = f"{where}{fault}"
    report.each("error", table, np.isin(np.arange(len(rows)), list(faults)), "partition", faults.__getitem__)


def _map_like(scenario: int, model: int, draft: Draft) -> None:
    cells = draft.inputs.cells(MAPPING.name)
    rows = np.flatnonzero(draft.inputs.values(MAPPING.name, "scenario") == model)
    copied = {name: column[rows] for name, column in cells.items()}
    draft.append(MAPPING.name, len(rows), copied | {"scenario": np.full(len(rows), scenario)})


def check_whole_year(report: ValidationReport, year: int) -> None:
    """The weights must be sound. A mapping of the analyst's own may stand for any time, unless a cost is paid once."""
    inputs = report.inputs
    periods = Periods(inputs, timesteps := Timesteps(inputs, year))
    if not (hours := periods.counted_hours) or is_a_year(hours):
        return
    is_own = periods.is_mapped and not inputs.length("full_profiles")
    has_annual = inputs.counts("assets", ANNUAL) & (inputs.values("assets", ANNUAL) > 0)
    severity: Severity = "error"
    if any(is_quoted(inputs, table).any() for table in YEAR_TABLE_OF):
        fault = f"An overnight cost is paid in yearly instalments, but running costs count for {hours:,g} h."
    elif inputs.is_on(BUSINESS_CASE):
        fault = f"The business case needs the savings of a year, but running costs count for {hours:,g} h."
    elif has_annual.any():
        names = listed([inputs.names("assets")[row] for row in np.flatnonzero(has_annual)])
        fault = f"The whole annual demand of {names} falls in the {hours:,g} h that the study counts."
        severity = "warning" if is_own else "error"
    elif not is_own and any(inputs.counts(table, "investment_cost").any() for table in YEAR_TABLE_OF):
        fault, severity = f"Investment costs are yearly, but running costs count for {hours:,g} h.", "warning"
    else:
        return
    factor = YEAR_HOURS / hours
    if periods.is_mapped:
        remedy = f"multiply the weights in Period mapping by {factor:g}"
    elif len(timesteps.numbers) > 1:
        remedy = f"give each representative period the weight {factor:g} in Period mapping"
    else:
        remedy = (
            f"add a row to Period mapping: period 1, representative period {timesteps.numbers[0]}, weight {factor:g}"
        )
    message = f"{fault} To make that a year, {remedy}."
    report.add(
        severity,
        MAPPING.name,
        None,
        "weight",
        message,
        remedies=[Remedy("Weigh the time to make a year", partial(_weigh, year, factor))],
    )


def _weigh(year: int, factor: float, draft: Draft) -> None:
    inputs = draft.inputs
    timesteps = Timesteps(inputs, year)
    rows = np.flatnonzero(timesteps.spans_of(inputs.values(MAPPING.name, "rep_period")) >= 0)
    if len(rows):
        draft.put(MAPPING.name, "weight", rows, inputs.values(MAPPING.name, "weight")[rows] * factor)
        return
    count = len(timesteps.numbers)
    columns = {"period": np.arange(count) + 1.0, "rep_period": timesteps.numbers, "weight": np.full(count, factor)}
    draft.append(MAPPING.name, count, columns)
