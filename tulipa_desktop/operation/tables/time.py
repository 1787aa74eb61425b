"""The declarations of the settings, the subperiods, the time series and the changes by period."""

from __future__ import annotations

import math
from functools import partial
from itertools import count, islice

import numpy as np

from tulipa_desktop.operation.tables.columns import amount, energy_price, flag, number, text
from tulipa_desktop.operation.tables.grid import BUSES, LINE_TABLES
from tulipa_desktop.operation.tables.policy import POLICY, POLICY_COLUMNS, TRAINING_COLUMNS, cycles_of
from tulipa_desktop.operation.tables.rules import RULES, is_physical
from tulipa_desktop.operation.tables.units import ELASTIC, FLEXIBLE, UNIT_TABLES
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.schema import SETTINGS, CellType, Column, StudyView, Table, counting, where
from tulipa_desktop.study.settings import settings_table

MOST_STEPS = 1_000_000
HOURS_PER_YEAR = 8760
IN_SERVICE = flag("in_service", "In service", help="Whether it exists in the period.", default=True)

_count = partial(Column, type=CellType.INTEGER, minimum=1, maximum=MOST_STEPS, required=True)

SETTINGS_TABLE = settings_table(
    "$",
    _count("periods", "Periods", help="How many periods, such as days or months, follow one another.", group="Horizon"),
    _count("scenarios", "Scenarios", help="How many equally likely sets of time series there are.", group="Horizon"),
    text(
        "mode",
        "Mode",
        default="perfect_foresight",
        choices=("perfect_foresight", "stochastic", POLICY),
        group="Horizon",
        help="With perfect foresight, each scenario is run knowing all of it. Stochastic draws a scenario anew in "
        "every period, and suits only a few periods. Policy does so for many, by learning what water is worth.",
    ),
    amount(
        "annual_discount_rate",
        "Discount rate",
        help="Costs a year later count for 1 minus this.",
        unit="fraction",
        default=0.0,
        maximum=0.99,
        group="Horizon",
    ),
    number(
        "periods_per_year",
        "Periods per year",
        help="It is used for discounting, for the seasons of inflow memory, and for the risk of a deficit by year. "
        "With a discount rate, it must be given unless a period lasts a month.",
        default=12.0,
        is_positive=True,
        group="Horizon",
    ),
    energy_price(
        "end_value_per_mwh",
        "End value",
        help="What each MWh costs by which a reservoir or battery ends below its initial level. Above the running "
        "costs and below the deficit cost, they end as full as they began unless load would be shed.",
        empty_means="nothing",
        applies=where("horizon", "finite", called="a finite horizon"),
        group="Horizon",
        since_format=3,
    ),
    RULES,
    text(
        "network",
        "Network",
        required=True,
        choices=("nodal", "zonal"),
        group="Model",
        help="Nodal balances each bus, with branches and DC lines. Zonal balances each zone, with interconnections.",
    ),
    text(
        "power_flow",
        "Power flow",
        default="angles",
        choices=("angles", "ptdf"),
        group="Model",
        help="How the voltage law is written. Both give the same optimum; angles is usually quicker.",
        applies=where("network", "nodal", called="nodal networks"),
    ),
    energy_price(
        "deficit_cost_per_mwh",
        "Deficit cost",
        help="The cost of each MWh that is not served.",
        required=True,
        group="Model",
    ),
    text(
        "water_balance",
        "Water balance",
        default="chronological",
        choices=("chronological", "aggregated"),
        group="Model",
        help="Chronological follows the volumes through every subperiod, and aggregated only from period to period.",
    ),
    flag(
        "thermal_wraparound",
        "Thermal wraparound",
        group="Model",
        help="Each period repeats: starts, ramps and up and down times also run from its last subperiod to its first.",
    ),
    flag(
        "thermal_carry_over",
        "Thermal carry-over",
        group="Model",
        help="A thermal unit opens each period as it closed the one before. Otherwise it opens as it likes, for free.",
        applies=where("thermal_wraparound", False, called="periods without thermal wraparound"),
        since_format=3,
    ),
    *POLICY_COLUMNS,
    *TRAINING_COLUMNS,
)

_SUBPERIOD = _count("subperiod", "Subperiod", help="The number of the subperiod in its period, from 1.")
SUBPERIODS = Table(
    "subperiods",
    "Subperiods",
    "subperiod",
    "The consecutive parts of a period, such as its hours. All periods are alike.",
    (
        _SUBPERIOD,
        number(
            "duration_h",
            "Duration",
            help="How long it lasts.",
            unit="h",
            required=True,
            is_positive=True,
            smallest_nonzero=1e-6,
        ),
    ),
    key=("subperiod",),
    next_keys=counting("subperiods", "subperiod"),
    required=True,
    section="Time",
)
_STEP = {
    "period": _count("period", "Period", help="The number of the period, from 1."),
    "scenario": _count("scenario", "Scenario", help="The number of the scenario, from 1."),
    "subperiod": _SUBPERIOD,
}


def extent(inputs: StudyView, key: tuple[str, ...] = tuple(_STEP)) -> tuple[int, ...]:
    """How many periods, scenarios and subperiods there are. A setting that makes no sense counts as 1."""
    sizes = {name: next(iter(inputs.values(SETTINGS, f"{name}s")), 1) for name in ("period", "scenario")}
    sizes["subperiod"] = inputs.length(SUBPERIODS.name)
    return tuple(int(sizes[name]) if 1 <= sizes[name] <= MOST_STEPS else 1 for name in key)


def period_hours(inputs: StudyView) -> float:
    return float(inputs.values(SUBPERIODS.name, "duration_h").sum())


def periods_in_a_year(inputs: StudyView) -> float:
    """For what is shown by the year. Discounting asks instead, if the periods are not months."""
    if is_unset(inputs, "periods_per_year") and not lasts_a_month(inputs):
        return HOURS_PER_YEAR / period_hours(inputs)
    return float(inputs.setting("periods_per_year"))


def lasts_a_month(inputs: StudyView) -> bool:
    return 28 * 24 <= period_hours(inputs) <= 31 * 24


def is_unset(inputs: StudyView, setting: str) -> bool:
    return bool(empty(inputs.given(SETTINGS, setting)).all())


def wraps_round(inputs: StudyView) -> bool:
    """Whether each period repeats. The only period of a cyclic horizon does, unless the study says otherwise."""
    if is_unset(inputs, "thermal_wraparound"):
        return is_physical(inputs) and cycles_of(inputs) > 1 and extent(inputs)[0] == 1
    return inputs.setting("thermal_wraparound") is True


def carries_over(inputs: StudyView) -> bool:
    """Whether the thermal state passes from period to period. A policy passes on only stocks and inflows."""
    return inputs.setting("thermal_carry_over") is True and not wraps_round(inputs) and inputs.setting("mode") != POLICY


def _step_hours(inputs: StudyView) -> float:
    durations = np.unique(inputs.values(SUBPERIODS.name, "duration_h"))
    return float(durations[0]) if len(durations) == 1 and 0 < durations[0] < math.inf else 0.0


def _series_table(
    name: str, label: str, noun: str, help: str, owner: str, series: Column, key: tuple[str, ...] = tuple(_STEP)
) -> Table:
    def lacking(inputs: StudyView) -> int:
        sizes, taken = extent(inputs, key), set(inputs.keys(name, key))
        within = (all(1 <= part <= size and not part % 1 for part, size in zip(k, sizes, strict=True)) for k in taken)
        return math.prod(sizes) - sum(within) if math.prod(sizes) <= MOST_STEPS else 0

    def next_keys(inputs: StudyView, wanted: int) -> dict[str, np.ndarray]:
        """First the rows that the horizon still lacks, then those of later periods."""
        inner, taken = extent(inputs, key)[1:], set(inputs.keys(name, key))
        every = ((period, *(at + 1 for at in rest)) for period in count(1) for rest in np.ndindex(*inner))
        keys = np.array(list(islice((each for each in every if each not in taken), wanted)), dtype=float)
        return dict(zip(key, keys.reshape(wanted, len(key)).T, strict=True))

    return Table(
        name,
        label,
        noun,
        help,
        tuple(_STEP[part] for part in key),
        key=key,
        series=series,
        series_of=owner,
        next_keys=next_keys,
        rows_lacking=lacking,
        alternatives="scenario" if "scenario" in key else None,
        step_hours=_step_hours if series.unit else None,
        advanced=name != "demand_mw",
        section="Time",
    )


SERIES_TABLES = (
    _series_table(
        "demand_mw",
        "Loads",
        "load",
        "The average load of each demand.",
        "demands",
        number("", "Load", help="The average load in the subperiod.", unit="MW"),
    ),
    _series_table(
        "inflow_m3s",
        "Inflows",
        "inflow",
        "The water that reaches each hydro unit, apart from what comes from upstream.",
        "hydro_units",
        number("", "Inflow", help="Its own inflow, which may be negative.", unit="m³/s"),
    ),
    _series_table(
        "renewable_availability_pu",
        "Availability",
        "availability profile",
        "The share of each renewable unit's maximum output that is available.",
        "renewable_units",
        amount("", "Availability", help="The share of the maximum output that is available.", unit="p.u."),
    ),
    _series_table(
        "elastic_price_per_mwh",
        "Elastic prices",
        "elastic price",
        "What a served MWh is worth to each elastic demand.",
        "demands",
        number("", "Price", help="What a served MWh is worth.", unit="{money}/MWh", applies=ELASTIC),
    ),
    _series_table(
        "reserve_mw",
        "Reserve requirements",
        "requirement",
        "How much of each reserve must be held.",
        "reserves",
        amount("", "Requirement", help="What must be held in the subperiod.", unit="MW"),
    ),
    _series_table(
        "flexible_windows",
        "Flexible windows",
        "window column",
        "The subperiods of a period that have the same number form a window, within which a flexible demand can shift.",
        "demands",
        Column("", "Window", CellType.INTEGER, "Equal numbers in a period form a window.", applies=FLEXIBLE),
        key=("period", "subperiod"),
    ),
)

CHANGEABLE = {table.name: table for table in (*UNIT_TABLES, BUSES, *LINE_TABLES)}


def changeable_columns(table: str) -> dict[str, Column]:
    columns = CHANGEABLE[table].columns if table in CHANGEABLE else ()
    own = {c.name: c for c in columns if not c.is_remark and c.name not in ("name", "operation", "active")}
    return own | ({IN_SERVICE.name: IN_SERVICE} if columns and table != BUSES.name else {})


def _changed_tables(inputs: StudyView) -> list[str]:
    return [table if table in CHANGEABLE else "" for table in inputs.values("period_changes", "table")]


def _tables_of_values(inputs: StudyView) -> list[str]:
    changed = inputs.keys("period_changes", ("table", "column"))
    columns = (changeable_columns(table).get(name) for table, name in changed)
    return [(column and column.refers_to) or "" for column in columns]


PERIOD_CHANGES = Table(
    "period_changes",
    "Changes by period",
    "change",
    "Each row replaces one cell of another table, from a period on.",
    (
        _count("from_period", "From period", help="The first period in which the value holds."),
        text("table", "Table", help="The table of the element.", required=True, choices=tuple(CHANGEABLE)),
        text("name", "Name", help="The element that changes.", required=True, refers_by_row=_changed_tables),
        text(
            "column",
            "Column",
            required=True,
            help="The name of its column. With in_service, it leaves or returns; reservoirs and batteries cannot.",
            options_by_row=lambda inputs, row: list(changeable_columns(inputs.values("period_changes", "table")[row])),
        ),
        text(
            "value",
            "Value",
            help="The new value.",
            required=True,
            refers_by_row=_tables_of_values,
            may_hold_number=True,
        ),
    ),
    key=("from_period", "table", "name", "column"),
    advanced=True,
    section="Time",
)
