"""Unit commitment, minimum output, ramping, and output and levels that are prescribed in time."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.columns import column_group, flag, non_negative, number, profile, switch, text
from tulipa_desktop.planning.tables.conditions import CHANGING, SHORT_TERM, SIZED
from tulipa_desktop.planning.tables.rules import is_physical, physically_implied, under_tulipa
from tulipa_desktop.study.schema import Condition, StudyView, where

COMMITMENT = "use_commitment"

COMMITMENT_SETTINGS = (
    switch(
        COMMITMENT,
        "Commitment and ramping",
        help="Units that are on or off, starts, ramps, minimum or set output, and bids.",
    ),
)


def is_committed(inputs: StudyView) -> np.ndarray:
    can_be = COMMITTABLE.test(inputs, "assets")
    return can_be & (inputs.values("assets", "unit_commitment") != "none") & inputs.is_on(COMMITMENT)


def _has_capacity(inputs: StudyView, _: str) -> np.ndarray:
    return SIZED.test(inputs, "assets") | is_committed(inputs)


def _counts_units(inputs: StudyView, table: str) -> np.ndarray:
    ramps = inputs.values(table, "ramping") & (inputs.is_on(COMMITMENT) and not is_physical(inputs))
    return SIZED.test(inputs, table) & (CHANGING.test(inputs, table) | ramps) | is_committed(inputs)


def _unlimited_ramp(inputs: StudyView, table: str) -> np.ndarray:
    """One that reaches the whole capacity within the shortest timestep."""
    hours, profiles = [1.0], inputs.cells("profiles")
    for resolution, lengths in inputs.keys("rep_periods", ("resolution", "length_profile")):
        factors = inputs.values("profiles", lengths) if lengths in profiles else np.ones(1)
        hours.append(resolution * factors[factors > 0].min(initial=1.0))
    ramp = 1 / min(each for each in hours if each > 0)
    return np.where(inputs.values(table, "ramping") & inputs.is_on(COMMITMENT) & is_physical(inputs), ramp, np.nan)


HAS_CAPACITY = Condition(SIZED.description, _has_capacity)  # bids have one too
COUNTED = Condition(
    f"{SIZED.description}, if investable or committed and, under Tulipa's rules, if ramping", _counts_units
)
COMMITTABLE = where(
    "type", "producer", "conversion", "consumer", called="producers, conversion, and consumers that bid"
)
COMMITTED = Condition("assets with commitment", lambda inputs, _: is_committed(inputs))
_PRODUCING = where("type", "producer", "conversion", called="producers and conversion")
RUNNING = Condition(
    "producers, conversion and bids", lambda inputs, table: _PRODUCING.test(inputs, table) | is_committed(inputs)
)
RAMPING = SIZED & where("ramping", True, called="with ramping")

PLANT = _PRODUCING & Condition("with commitment", COMMITTED.test)
_switching = partial(number, minimum=0, applies=PLANT, exports={"tulipa": "lost", "pypsa": "kept"})
_at_switch = partial(
    _switching, unit="p.u.", applies=PLANT & where("ramping", True, called="and ramping"), advanced=True
)

_START_COLUMNS = (
    _switching("start_up_cost", "Start cost", help="For each unit that starts.", unit="{money}", default=0.0),
    _switching(
        "shut_down_cost", "Stop cost", help="For each unit that stops.", unit="{money}", default=0.0, advanced=True
    ),
    _switching("min_up_time", "Minimum up time", help="How long a unit stays on after a start.", unit="h", default=0.0),
    _switching(
        "min_down_time", "Minimum down time", help="How long a unit stays off after a stop.", unit="h", default=0.0
    ),
)
_SWITCH_RAMPS = (
    _at_switch(
        "start_up_ramp",
        "Ramp at a start",
        help="The most that a unit puts out in its first timestep, as a share of its size.",
        empty_means="its minimum plus its ramp",
    ),
    _at_switch(
        "shut_down_ramp",
        "Ramp at a stop",
        help="The most that a unit puts out in its last timestep, as a share of its size.",
        empty_means="its minimum plus its ramp",
    ),
    _at_switch(
        "start_up_minimum",
        "Minimum at a start",
        help="The least that a unit puts out in its first timestep, as a share of its size.",
        empty_means="its minimum output",
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    _at_switch(
        "shut_down_minimum",
        "Minimum at a stop",
        help="The least that a unit puts out in its last timestep, as a share of its size.",
        empty_means="its minimum output",
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
)
_STATE_BEFORE = (
    _switching(
        "initial_units_on",
        "Units on before",
        help="How many are on just before each representative period.",
        empty_means="as at the end of a period that repeats, or else as in the first timestep",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    _switching(
        "initial_hours",
        "Hours in that state",
        help="How long they have been on by then, and the others off.",
        unit="h",
        empty_means="long enough",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    _switching(
        "initial_output",
        "Output before",
        help="What it puts out just before each representative period, from which it ramps.",
        unit="MW",
        empty_means="as at the end of a period that repeats; or else free, or 0 if no unit is on",
        applies=RAMPING,
        advanced=True,
    ),
)
SWITCH_RAMPS = tuple(each.name for each in _SWITCH_RAMPS)
# With one of these, starts and stops are counted.
OF_STARTS = (*(each.name for each in _START_COLUMNS), *SWITCH_RAMPS)
STATE_BEFORE = tuple(each.name for each in _STATE_BEFORE)
COMMITMENT_COLUMNS = column_group(
    "Commitment",
    text(
        "unit_commitment",
        "Commitment",
        default="none",
        choices=("none", "basic", "3var"),
        help="Output lies between the minimum and the full size of the units that are on. 3var also counts starts and "
        "stops.",
        wording=under_tulipa(
            help="With basic, output lies between the minimum and the full size of the units that are on. 3var counts "
            "starts and stops, and keeps only the minimum."
        ),
        applies=COMMITTABLE,
        exports="kept",
    ),
    flag(
        "unit_commitment_integer",
        "Whole units on",
        applies=COMMITTED,
        help="A unit is either on or off. Unticked, a part of one may be on. Solving is then quicker, but the "
        "minimum output hardly holds.",
        **physically_implied("true", lambda *_: 1.0),
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    non_negative(
        "min_operating_point",
        "Minimum output",
        unit="p.u.",
        maximum=1,
        help="The least share of the units that are on; without commitment, of all its capacity.",
        applies=RUNNING,
        exports="kept",
    ),
    number(
        "units_on_cost",
        "Cost of being on",
        help="For each unit that is on.",
        unit="{money}/h",
        default=0.0,
        applies=COMMITTED,
        exports="kept",
    ),
    *_START_COLUMNS,
    flag(
        "ramping",
        "Ramping",
        help="Limit how fast its output changes.",
        applies=SIZED,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    *(
        non_negative(
            f"max_ramp_{way}",
            f"Ramp {way}",
            unit="p.u./h",
            applies=RAMPING,
            help="In an hour, as a share of the units that are on; without commitment, of all its capacity.",
            empty_means="no limit",
            implied=_unlimited_ramp,
            wording=under_tulipa(
                "p.u.", "In one timestep, as a share of the units that are on; without commitment, of one unit.", ""
            ),
            exports="kept",
        )
        for way in ("up", "down")
    ),
    *_SWITCH_RAMPS,
    *_STATE_BEFORE,
    feature=COMMITMENT,
)


# A profile in one of these columns may have empty cells.
SET_PROFILES = ("set_output_profile", "set_level_profile", "set_flow_profile")
_schedule = partial(
    profile,
    feature=COMMITMENT,
    group="Schedule",
    advanced=True,
    empty_means="free",
    exports={"tulipa": "lost", "pypsa": "kept"},
)

ASSET_SCHEDULE_COLUMNS = (
    _schedule(
        "min_output_profile",
        "Minimum output profile",
        help="The least share of its capacity, or of the units that are on, in each timestep. It goes before the "
        "minimum output.",
        empty_means="constant",
        applies=_PRODUCING,
    ),
    _schedule(
        "set_output_profile",
        "Set output profile",
        help="The MW that it must put out; for a store, less what it takes in. An empty cell leaves a timestep free.",
        applies=SIZED,
    ),
    _schedule(
        "set_level_profile",
        "Set level profile",
        help="The MWh that it must hold at the end of a timestep. An empty cell leaves a timestep free.",
        applies=SHORT_TERM,
    ),
)
FLOW_SCHEDULE_COLUMNS = (
    _schedule(
        "set_flow_profile", "Set flow profile", help="The MW that it must carry. An empty cell leaves a timestep free."
    ),
)
