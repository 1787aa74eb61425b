"""Every way in which physical rules and Tulipa's differ, and the elements of a study that each touches."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.kind.rule_sets import Difference
from tulipa_desktop.planning.checks.asking import profile_has
from tulipa_desktop.planning.checks.both_ways import (
    BothWays,
    Touched,
    absent_lines,
    averaged_years,
    held_capacity,
    names_touched,
    one_way_at_a_time,
    repeating_periods,
    smaller_units,
    steady_inflows,
)
from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS
from tulipa_desktop.planning.features.commitment.tables import OF_STARTS, STATE_BEFORE, is_committed
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.model.sizing import WAYS
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES, YEAR_TABLE_OF, end_types, ever, is_line
from tulipa_desktop.planning.tables.quoted_costs import LIFETIMES
from tulipa_desktop.planning.tables.rules import PHYSICAL, RULES, TULIPA
from tulipa_desktop.planning.tables.storage import RATIO_ENERGY
from tulipa_desktop.planning.tables.time import LENGTH_PROFILE
from tulipa_desktop.planning.tables.years import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.planning.time.axes import scenarios_of
from tulipa_desktop.planning.time.instalments import investment_weight
from tulipa_desktop.planning.time.step_units import TO_HOURS, relationship_steps, step_hours
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import listed
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport


@dataclass(frozen=True)
class Rule:
    subject: str
    physical: str
    tulipa: str
    touches: Callable[[BothWays], Touched]


def _investment(study: BothWays) -> Touched:
    def differs(table: str, year: int) -> np.ndarray:
        own, theirs = (investment_weight(each, table, year) for each in (study.physical, study.tulipa))
        return study.physical.investable(table, year) & ~np.isclose(own, theirs, rtol=1e-9, atol=0)

    return {table: np.any([differs(table, year) for year in study.years], axis=0) for table in YEAR_TABLE_OF}


def _empty_cells(study: BothWays) -> Touched:
    def differs(table: str, name: str, year: int) -> np.ndarray:
        own, theirs = study.physical.view(year), study.tulipa.view(year)
        return own.counts(table, name) & (own.values(table, name) != theirs.values(table, name))

    found = {}
    for table in YEAR_TABLE_OF:
        implied = [column.name for column in study.inputs.schema[table].columns if column.implied]
        found[table] = np.any([differs(table, name, year) for name in implied for year in study.years], axis=0)
    for year in study.years:
        found["assets"] |= study.physical.energy_of_vintages(year) > 0
    return found


def _time(study: BothWays) -> Touched:
    in_long_blocks = np.array([steps != [1] for steps in relationship_steps(study.physical)], dtype=bool)
    return {"assets": study.has("assets", *TO_HOURS) & (step_hours(study.inputs) != [1]), RELATIONSHIPS: in_long_blocks}


def _ramps(study: BothWays) -> Touched:
    is_one_unit = ~(ever(study.inputs, "assets", "investable") | ever(study.inputs, "assets", "decommissionable"))
    for year in study.years:
        standing = study.tulipa.existing_power(year)
        is_one_unit &= np.isclose(standing, study.tulipa.inputs.values("assets", "capacity"))
    is_scaled = study.has("assets", "availability_profile", "demand_profile")
    return {"assets": study.asset("ramping") & (is_scaled | ~(is_one_unit | is_committed(study.inputs)))}


def _retirement(study: BothWays) -> Touched:
    assets, flows = (ever(study.inputs, table, "decommissionable") for table in YEAR_TABLE_OF)
    is_uneven = study.in_some_year(lambda view: np.not_equal(*(view.values("flows", way) for way in WAYS)))
    is_uneven &= study.flow("is_transport")
    return {"assets": assets, "flows": flows | (is_uneven & study.has("flows", "fixed_cost"))}


def _vintages(study: BothWays) -> Touched:
    method = study.asset("vintage_method")
    return {"assets": (method == BY_EFFICIENCY) | ((method != AGGREGATED) & (study.asset("type") != "producer"))}


def _two_way_flows(study: BothWays) -> Touched:
    has_toll = study.has("flows", "variable_cost", "commodity_price", "emission_factor")
    source, target = (end_types(study.inputs, end) for end in ("from_asset", "to_asset"))
    at_plant = np.isin(target, SIZED_TYPES) | np.isin(source, ("storage", "conversion"))
    return {"flows": study.is_two_way() & (has_toll | at_plant)}


def _dc_outages(study: BothWays) -> Touched:
    def can_be_out(view: Inputs) -> np.ndarray:
        has_outage = profile_has(view, view.values("flows", "availability_profile"), lambda shares: shares < 1e-6)
        most = np.maximum(*(view.values("flows", way) for way in WAYS))
        return view.values("flows", "dc_opf") & (has_outage | (most == 0))

    return {"flows": study.in_some_year(can_be_out) | absent_lines(study)["flows"]}


def _risk(study: BothWays) -> Touched:
    earns = study.in_some_year(lambda view: view.values("flows", "variable_cost") < 0).any()
    matters = len(scenarios_of(study.inputs)[0]) == 1 or earns
    return {SETTINGS: np.array([bool(study.inputs.setting("risk_aversion_weight_lambda") and matters)])}


EMPTY_CELLS = Rule(
    "Empty cells",
    "An empty economic lifetime is the technical one, the cost of capital is the discount rate, a unit size is 1, "
    "and existing storage is the ratio times the existing MW. Units are on whole, and an empty ramp is no limit.",
    "An empty economic lifetime is 1 year. An empty cost of capital, unit size, existing storage capacity or ramp is "
    "0, and a part of a unit may be on.",
    _empty_cells,
)
TIME = Rule(
    "Time",
    "Ramps, standing losses, inflows and a relationship's constant are per hour, and energy limits are in MWh.",
    "They count timesteps or blocks, however long those are.",
    _time,
)
HELD_CAPACITY = Rule(
    "Existing capacity by year",
    "One that is given for a year holds until another is given.",
    "A year without its own has that of Assets or Flows.",
    held_capacity,
)
DIFFERENCES = (
    Rule(
        "Seasonal store",
        "Its level stays within its limits in every timestep.",
        "Its level is limited only between periods, so within one it can move more than it holds.",
        lambda study: {"assets": study.has("assets", "is_seasonal")},
    ),
    Rule(
        "Investment cost",
        "It is paid in yearly instalments at its cost of capital, so a dearer loan costs more.",
        "It is paid at once, less a credit for the years after the last, so a dearer loan can cost less.",
        _investment,
    ),
    EMPTY_CELLS,
    TIME,
    Rule(
        "Several years of data",
        "A weight that averages over several years changes neither a seasonal level nor a period's energy limit.",
        "At the weight 0.5, a seasonal level moves half as far, and twice the energy fits within a limit.",
        averaged_years,
    ),
    Rule(
        "Ramps",
        "A ramp is a share of all the installed capacity, or of the units that are on.",
        "Without commitment, it is a share of one unit, however many there are. Availability scales it.",
        _ramps,
    ),
    Rule(
        "Commitment",
        "A unit that is off puts out nothing, and ramps hold, with either method.",
        "With 3var, a unit that is off can still put out, and ramps are ignored.",
        lambda study: {"assets": is_committed(study.inputs) & (study.asset("unit_commitment") == "3var")},
    ),
    Rule(
        "Smaller unit",
        "What is left of a capacity after its whole units is one smaller unit.",
        "It cannot run.",
        smaller_units,
    ),
    Rule(
        "Repeating period",
        "Ramps also hold from the end of a period that repeats to its start.",
        "Each period starts at any output.",
        repeating_periods,
    ),
    HELD_CAPACITY,
    Rule("Inflow", "Without a profile, an inflow is constant.", "Without a profile, there is none.", steady_inflows),
    Rule(
        "Fixed costs without years",
        "They count in every study.",
        "They count only with years, or with an overnight cost.",
        lambda study: {
            table: study.has(table, *names) & (not study.tulipa.inputs.is_on(LIFETIMES))
            for table, names in (("assets", ("fixed_cost", "fixed_cost_storage_energy")), ("flows", ("fixed_cost",)))
        },
    ),
    Rule(
        "One way at a time",
        "A store, a line or a market's meter does not run both ways in one timestep.",
        "It may, and so burns a surplus in its losses.",
        one_way_at_a_time,
    ),
    Rule(
        "Retirement",
        "Only what still stands can retire. Each direction of a line stops at 0, and the larger pays the fixed cost.",
        "What retires is subtracted for ever. A line pays the fixed cost of the mean of its directions.",
        _retirement,
    ),
    Rule(
        "Vintages",
        "Limits, costs, profiles and commitment hold whether or not vintages are kept apart.",
        "Kept apart, only a producer has an output limit. Compact efficiencies drop some limits and the fuel profile.",
        _vintages,
    ),
    Rule(
        "Two-way flows",
        "Costs, emissions and losses fall on what is sent, either way.",
        "Backwards, a flow earns its cost, takes emissions back, and turns a loss into a gain.",
        _two_way_flows,
    ),
    Rule(
        "Line losses",
        "Between two hubs or consumers, the efficiency times what is sent arrives.",
        "The efficiency of such a flow is ignored.",
        lambda study: {"flows": is_line(study.inputs) & study.has("flows", "efficiency")},
    ),
    Rule(
        "DC power flow",
        "A line with no available capacity is not there.",
        "It still ties the angles at its ends, and so blocks the lines beside it.",
        _dc_outages,
    ),
    Rule(
        "Optional demand",
        "A <= consumer takes between 0 and its limit.",
        "It can also supply energy from nothing.",
        lambda study: {"assets": (study.asset("type") == "consumer") & (study.asset("consumer_balance_sense") == "<=")},
    ),
    Rule(
        "No charging while discharging",
        "All the capacity that stands can be used, one way at a time.",
        "The limit counts what exists and that year's investment limit, so it may idle capacity or hardly bind.",
        lambda study: {"assets": study.has("assets", "use_binary_storage_method")},
    ),
    Rule(
        "Fixed cost of storage",
        "The MWh that come with new MW pay their fixed cost.",
        "Those MWh pay none.",
        lambda study: {
            "assets": RATIO_ENERGY.test(study.inputs, "assets") & study.has("assets", "fixed_cost_storage_energy")
        },
    ),
    Rule(
        "Risk weight",
        "With one scenario, the worst case is that scenario. A worst case may be a profit.",
        "With one scenario, the weight only cuts the running costs. The value at risk cannot be below 0.",
        _risk,
    ),
    Rule(
        "Rolling horizon",
        "A window starts from the last one's levels, outputs and statuses, and the final level holds at the end.",
        "A window inherits only storage levels, so ramps start afresh. The last windows wrap round to the start.",
        lambda study: {SETTINGS: np.array([study.inputs.is_on(ROLLING)])},
    ),
)


def differences(inputs: Inputs) -> list[Difference]:
    """Those that touch a study that is free of errors."""
    study, found = BothWays(inputs), []
    for rule in DIFFERENCES:
        if (names := names_touched(study, rule.touches(study))) is not None:
            found.append(Difference(rule.subject, {PHYSICAL: rule.physical, TULIPA: rule.tulipa}, names))
    return found


def warn_of_tulipa_rules(report: ValidationReport) -> None:
    if found := differences(report.inputs):
        parts = []
        for difference in found:
            subject = difference.subject.lower().replace("dc ", "DC ")
            parts.append(f"{subject} ({listed(difference.elements)})" if difference.elements else subject)
        message = (
            f"This study follows Tulipa's rules, which depart from physics or ordinary finance in: {'; '.join(parts)}. "
            "Unless you need Tulipa's own answer, switch 'Rules' to physical in Settings."
        )
        report.add("warning", SETTINGS, 0, RULES, message)


# What Tulipa has no rule for. It needs physical rules, and an export to Tulipa leaves it out.
PHYSICAL_ONLY = {
    "assets": (*OF_STARTS, *STATE_BEFORE),
    "rep_periods": (LENGTH_PROFILE,),
    "years": ("duration", "weight"),
}


def is_filled(inputs: Inputs, table: str, column: str) -> np.ndarray:
    """Rows in which a cell reaches the model, and is not as if it were empty."""
    cells = inputs.given(table, column)
    return inputs.counts(table, column) & ~empty(cells) & (cells != inputs.schema[table].column(column).default)


def refuse_physical_only(report: ValidationReport) -> None:
    for table, columns in PHYSICAL_ONLY.items():
        for column in columns:
            label = report.inputs.schema[table].column(column).label
            message = f"Tulipa's rules have no '{label}'. Empty it, or switch to physical rules in Settings."
            report.each("error", table, is_filled(report.inputs, table, column), column, message)
