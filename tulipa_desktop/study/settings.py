"""The settings that every kind of study has."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.study.calendar import START, ZONE
from tulipa_desktop.study.money import CURRENCY
from tulipa_desktop.study.schema import SETTINGS, CellType, Column, Table

SOLVER_GROUP = "Solver"
POWER_UNIT, HYDROGEN_UNIT, POWER_UNITS = "power_unit", "hydrogen_unit", ("kW", "MW", "GW")
_remark = partial(Column, type=CellType.TEXT, group="Study", is_remark=True)
_POWER_UNIT = _remark(
    POWER_UNIT,
    "Show power in",
    help="From kW for a building to GW for a continent. Energy and costs follow it. Files keep MW and MWh.",
    default="MW",
    choices=POWER_UNITS,
)
_HYDROGEN_UNIT = _remark(
    HYDROGEN_UNIT,
    "Show hydrogen in",
    help="In the inspector and the results. A kg holds 33.33 kWh, its lower heating value.",
    default="energy",
    choices=("energy", "kg"),
)

_CALENDAR_COLUMNS = (
    Column(
        START,
        "Start date",
        CellType.TEXT,
        "When the first step begins, such as 2030-01-01 or 2030-01-01 06:00. With it, tables and charts show dates, "
        "and imported series line up by date. The first import fills it in.",
        empty_means="no dates",
        group="Calendar",
    ),
    Column(
        ZONE,
        "Time zone",
        CellType.TEXT,
        "The clock that the dates follow, such as Europe/Berlin, UTC or UTC+1. Changing it moves no data.",
        empty_means="unknown",
        group="Calendar",
    ),
)
_SOLVER_COLUMNS = (
    Column(
        "mip_gap",
        "MIP gap",
        CellType.NUMBER,
        "With whole-number decisions, stop once the cost is proven to be within this fraction of the best possible: "
        "0.01 is 1%, and 0 proves the exact optimum. The fixed costs of what exists do not count.",
        unit="fraction",
        default=1e-6,
        minimum=0,
        maximum=1,
        group=SOLVER_GROUP,
    ),
    Column(
        "time_limit",
        "Time limit",
        CellType.NUMBER,
        "Stop the search after this long, and keep the best solution found, if there is one.",
        unit="s",
        empty_means="no limit",
        minimum=0,
        allows_infinity=True,
        group=SOLVER_GROUP,
    ),
    Column(
        "algorithm",
        "Algorithm",
        CellType.TEXT,
        "How HiGHS solves linear problems. Interior point can be quicker on very large ones.",
        default="automatic",
        choices=("automatic", "simplex", "interior_point"),
        group=SOLVER_GROUP,
    ),
)


def settings_table(former_currency: str, *own: Column) -> Table:
    columns = (
        _remark("title", "Title", help="What the study is called."),
        _remark("description", "Description", help="What the study is about, and its sources."),
        Column(
            CURRENCY,
            "Currency",
            CellType.TEXT,
            "The unit of every cost in the study, such as EUR or kUSD. "
            "When you change it in the window, you are asked whether to convert the costs.",
            empty_means="no name",
            former_default=former_currency,
            group="Study",
        ),
        _POWER_UNIT,
        _HYDROGEN_UNIT,
        *own,
        *_CALENDAR_COLUMNS,
        *_SOLVER_COLUMNS,
    )
    return Table(SETTINGS, "Settings", "setting", "What holds for the whole study, and how it is solved.", columns)
